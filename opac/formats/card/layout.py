"""A card set in lines: as text, and on 7.5 x 12.5 cm stock with continuation cards."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, zip_longest
from typing import NamedTuple

from analyzers.languages.thai.segmentation import Thai
from indexer.common.i18n import _
from indexer.model import Record, Text
from indexer.vocabulary import Thesaurus
from opac.formats.card.compose import Card, main_card
from opac.formats.card.description import Run, joined, plain, words

TEXT_COLUMNS = 88
# What the stock holds above its rod hole, in the type that templates/static/cards.css sets.
STOCK_COLUMNS = 62
STOCK_LINES = 15

_MARGIN = 6  # the first indention; the call number's marks stand left of it
_WIDEST_MARGIN = 12
_STEP = 2


class Line(NamedTuple):
    mark: str  # a line of the call number
    column: int  # where the text starts
    text: Run


def card_text(record: Record, thesaurus: Thesaurus | None = None) -> str:
    return "\n".join(map(line_text, _set_lines(main_card(record, thesaurus), TEXT_COLUMNS)))


def line_text(line: Line) -> str:
    return f"{line.mark}{' ' * (line.column - width(line.mark))}{plain(line.text)}".rstrip()


def _set_lines(card: Card, columns: int) -> list[Line]:
    above, marks, margin = _call_number(card, columns)
    body = list(_body(card, margin, columns, run_on=False))
    return [*_added_heading(card, margin, columns), *above, *_beside(marks, body)]


def faces(card: Card) -> list[list[Line]]:
    """The card and its continuation cards. Each repeats the call number and the entry."""
    above, marks, margin = _call_number(card, STOCK_COLUMNS)
    top = [*_added_heading(card, margin, STOCK_COLUMNS, most=2), *above]
    body = list(_body(card, margin, STOCK_COLUMNS, run_on=True))
    room = STOCK_LINES - len(top)
    found: list[list[Line]] = []
    while len(body) > room:
        found.append([*top, *_beside(marks, body[: room - 1]), _continued()])
        rest = body[room - 1 :]
        body = [*_running_head(card, margin, len(found) + 1), *(rest if rest[0][1] else rest[1:])]
    return [*found, [*top, *_beside(marks, body)]]


def _call_number(card: Card, columns: int) -> tuple[list[Line], list[str], int]:
    """The class on a line of its own, the marks that go down the margin, and its width."""
    if not card.call_number:
        return [], [], 0
    first, *marks = card.call_number
    widest = max(map(width, marks), default=0)
    if widest + _STEP > _WIDEST_MARGIN or len(marks) > 5:
        first, marks, widest = " ".join(card.call_number), [], 0
    whole = plain(_shortened([Text(first)], columns, 1)[0])
    return [Line(whole, 0, [])], marks, max(_MARGIN, widest + _STEP)


def _added_heading(card: Card, margin: int, columns: int, most: int = 9) -> list[Line]:
    if not card.added_heading:
        return []
    indent = margin + _STEP
    return [Line("", indent, run) for run in _shortened(card.added_heading, columns - indent, most)]


def _body(card: Card, margin: int, columns: int, *, run_on: bool) -> Iterator[tuple[int, Run]]:
    """Under a heading each paragraph is indented; under a title all but the first line hangs."""
    inner = margin + _STEP
    runover = margin if card.heading else inner
    if card.heading:
        yield from _paragraph(card.heading, margin, inner + _STEP, columns)
    for index, run in enumerate(card.description):
        yield from _paragraph(run, inner if card.heading or index else margin, runover, columns)
    tracings = [[Text(f"{one.number}.\u00a0"), *one.text] for one in card.tracings]
    for block in (card.notes, [joined("  ", tracings)] if run_on and tracings else tracings):
        if block:
            yield 0, []
        for run in block:
            yield from _paragraph(run, inner, runover, columns)


def _paragraph(run: Run, first: int, rest: int, columns: int) -> Iterator[tuple[int, Run]]:
    for index, line in enumerate(wrapped(run, columns - first, columns - rest)):
        spaced = [Text(text.value.replace("\u00a0", " "), text.language) for text in line]
        yield rest if index else first, spaced


def _beside(marks: list[str], body: list[tuple[int, Run]]) -> list[Line]:
    return [Line(mark or "", *(line or (0, []))) for mark, line in zip_longest(marks, body)]


def _running_head(card: Card, margin: int, number: int) -> list[tuple[int, Run]]:
    label = [Text(" "), *words(_("(Card %(number)s)", number=number))]
    indent = margin + _STEP if card.heading else margin
    title = _shortened(card.description[0], STOCK_COLUMNS - indent - width(plain(label)), 1)[0]
    heading = _shortened(card.heading, STOCK_COLUMNS - margin, 1) if card.heading else []
    return [*((margin, run) for run in heading), (indent, [*title, *label]), (0, [])]


def _continued() -> Line:
    text = words(_("(Continued on next card)"))
    return Line("", STOCK_COLUMNS - width(plain(text)), text)


def _shortened(run: Run, columns: int, most: int) -> list[Run]:
    lines = wrapped(run, columns, columns)
    if len(lines) <= most:
        return lines
    lines = wrapped(run, columns - 4, columns - 4)[:most]
    return [*lines[:-1], [*lines[-1], Text(" ...")]]


# Breaking a run of text into lines of a typewriter's columns.

# A line may break at a space, but never before a mark of ISBD punctuation.
_BREAK = re.compile(r" (?!(?:--|[:;/=+]|\.\.\.)(?: |$))")
_THAI_RUN = re.compile("[\u0e01-\u0e4e]{2,}")


def width(text: str) -> int:
    """Thai vowel and tone marks take no column, and Chinese characters take two."""
    return len(text) if text.isascii() else sum(map(_columns, text))


def wrapped(run: Run, first: int, rest: int) -> list[Run]:
    """Lines of at most `first` columns, then `rest`."""
    text = plain(run)
    lines: list[Run] = []
    start = end = 0
    for stop in _stops(text, min(first, rest)):
        if end > start and width(text[start:stop].rstrip()) > (rest if lines else first):
            lines.append(_slice(run, start, start + len(text[start:end].rstrip())))
            start = end
        end = stop
    return [*lines, _slice(run, start, end)]


def _columns(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1


def _stops(text: str, room: int) -> Iterator[int]:
    """Where a line may end. A word longer than a line is cut where it must be."""
    stops = {found.end() for found in _BREAK.finditer(text)} | {len(text)}
    start = 0
    for stop in sorted(stops.union(_between_thai_words(text))):
        used = 0
        for at in range(start, stop):
            columns = _columns(text[at])
            if used + columns > room and text[at:stop] != " ":
                yield at
                used = 0
            used += columns
        yield stop
        start = stop


def _between_thai_words(text: str) -> Iterator[int]:
    for found in _THAI_RUN.finditer(text):
        ends = accumulate(map(len, _thai().cut(found[0])[:-1]), initial=found.start())
        yield from (end for end in ends if end > found.start() and text[end] not in "ๆฯ")


@cache
def _thai() -> Thai:
    return Thai()


def _slice(run: Run, start: int, end: int) -> Run:
    sliced, at = [], 0
    for text in run:
        if part := text.value[max(start - at, 0) : max(end - at, 0)]:
            sliced.append(Text(part, text.language))
        at += len(text.value)
    return sliced
