"""What a list shows of a record: titles, names and a snippet, with the search's words marked."""

from collections.abc import Callable
from typing import NamedTuple

from indexer.model import Record, Text, Title
from opac.web.display import creators, parallel_title, readers_first, text_language

Pieces = list[tuple[str, bool]]  # stretches of a text, and whether each matched the search
Highlighter = Callable[[str, int | None], Pieces]  # of a text, and the length to cut it to

_NAMES_SHOWN = 3
_SNIPPET = 200  # characters
_LONGEST_TITLE = 600


class Highlighted(NamedTuple):
    pieces: Pieces
    language: str


class Listing(NamedTuple):
    titles: list[Highlighted]  # the first title, and perhaps a parallel one
    names: list[Highlighted]
    more_names: bool
    snippet: Highlighted | None


def listing(record: Record, highlight: Highlighter | None = None, words: int = 0) -> Listing:
    """Names and abstracts are marked only if the titles show fewer than the search's `words`.

    That keeps the list short, and marking an abstract is the slowest part of the page.
    """
    titles = [*record.work.titles[:1], *filter(None, [parallel_title(record)])]
    shown = [_highlighted(title.value, title.language, highlight) for title in titles]
    if any(_words_marked(title.pieces) >= words for title in shown):
        highlight = None
    snippet = _snippet(record, titles, highlight) if highlight else None
    names = creators(record)
    first = names[:_NAMES_SHOWN]
    if highlight and not _words_marked(highlight("; ".join(first), None)):
        highlight = None  # one look at all the names is quicker than one at each
    return Listing(
        shown, [_highlighted(one, "", highlight) for one in first], names != first, snippet
    )


def _highlighted(text: str, language: str, highlight: Highlighter | None) -> Highlighted:
    cut = text if len(text) <= _LONGEST_TITLE else f"{text[:_LONGEST_TITLE]}…"
    pieces = highlight(cut, None) if highlight else [(cut, False)]
    return Highlighted(pieces, text_language(text, language))


def _words_marked(pieces: Pieces) -> int:
    return len({word for text, hit in pieces if hit for word in text.casefold().split()})


def _snippet(record: Record, shown: list[Title], highlight: Highlighter) -> Highlighted | None:
    """The passage of an abstract, or else the other title, that shows why the record was found."""
    others = [Text(one.value, one.language) for one in record.work.titles if one not in shown]
    for text in (*readers_first(record.abstracts), *others):
        pieces = highlight(text.value, _SNIPPET)
        if any(matched for _text, matched in pieces):
            return Highlighted(pieces, text_language(text.value, text.language))
    return None
