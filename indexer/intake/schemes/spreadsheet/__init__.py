"""Tables, as text or workbooks: the plain spreadsheet, SLiMS and INLISLite."""

import io
from collections.abc import Callable, Iterator
from itertools import islice

from indexer.common.i18n import _
from indexer.intake.containers import workbook
from indexer.intake.containers.table import HEADER_ROWS, SEPARATORS, Layout, Row, text_rows
from indexer.intake.containers.text import head_text, lines
from indexer.intake.schemes.spreadsheet.inlislite import INLISLITE
from indexer.intake.schemes.spreadsheet.plain import PLAIN
from indexer.intake.schemes.spreadsheet.slims import SLIMS
from indexer.intake.source import Format, Source
from indexer.model.entries import Item, Notice

LAYOUTS = (INLISLITE, SLIMS, PLAIN)

_PROFILES = tuple(layout.name for layout in LAYOUTS)


def _best_layout(source: Source, rows: list[Row]) -> tuple[int, Layout]:
    named = [layout for layout in LAYOUTS if layout.name == source.options.profile]
    return max(((layout.fit(rows), layout) for layout in named or LAYOUTS), key=lambda x: x[0])


def _choose(source: Source) -> tuple[str, Layout] | None:
    """The separator under which most of a known layout's columns appear."""
    head = head_text(source)
    best, choice = (0, 0), None
    for separator in SEPARATORS:
        text = io.StringIO(head, newline="")
        rows = list(islice(text_rows(text, separator, len(head)), HEADER_ROWS))
        known, layout = _best_layout(source, rows)
        # "Title (English),x" names a title uncut too, so the wider header wins a tie.
        width = max((len(row.cells) for row in rows if layout.fit([row])), default=0)
        if known and (known, width) > best:
            best, choice = (known, width), (separator, layout)
    return choice


def _read_text(source: Source) -> Iterator[Item]:
    choice = _choose(source)
    if choice is None:
        first = next(iter(head_text(source).strip().splitlines()), "")
        cause = _(
            "not a known format; as a table, no column is headed title, judul or ชื่อเรื่อง "
            "(it begins %(start)s); `opac template` writes a sheet to start from",
            start=repr(first[:80]),
        )
        raise source.unreadable(cause)
    separator, layout = choice
    source.detect(layout.name)
    rows = text_rows(lines(source, clip=True), separator, source.options.max_record_bytes)
    first_rows = list(islice(rows, HEADER_ROWS))
    yield from layout.read(first_rows, rows, lambda row: source.where(row.number, "row"))


def _read_workbook(source: Source) -> Iterator[Item]:
    passed: list[str] = []
    read = False
    for title, rows in workbook.sheets(source):
        first = list(islice(rows, HEADER_ROWS))
        known, layout = _best_layout(source, first)
        if known:
            read = True
            source.detect(layout.name)
            yield from layout.read(first, rows, _in_sheet(source, title))
        elif first:
            passed.append(title)
    if not read:
        raise source.unreadable(
            _(
                "no column is headed title, judul or ชื่อเรื่อง on any sheet; "
                "`opac template` writes a sheet to start from"
            )
        )
    for title in passed:
        yield Notice(_sheet(source, title), _("has no title column and was passed over"))


def _in_sheet(source: Source, title: str) -> Callable[[Row], str]:
    sheet = _sheet(source, title)
    return lambda row: _("%(file)s, row %(number)s", file=sheet, number=row.number)


def _sheet(source: Source, title: str) -> str:
    return _("%(file)s, sheet %(title)s", file=source.name, title=title)


FORMATS = (
    Format("workbook", workbook.is_workbook, _read_workbook, _PROFILES),
    Format("CSV", lambda source: bool(_choose(source)), _read_text, _PROFILES, last_resort=True),
)
