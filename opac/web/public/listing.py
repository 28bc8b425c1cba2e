"""A record as a list shows it. Joined here because a results page does it twenty times over."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from indexer.common.i18n import _
from indexer.model import Record, Text, Title
from indexer.model.headings.call_numbers import call_numbers
from indexer.model.status import project_status
from opac.web import display
from opac.web.display import code_label, tagged, text_language
from opac.web.links import record_url

Pieces = list[tuple[str, bool]]  # stretches of a text, and whether each matched the search
Highlighter = Callable[[str, int | None], Pieces]  # of a text, and the length to cut it to

_NAMES_SHOWN = 3
_SNIPPET = 200  # characters
_LONGEST_TITLE = 600


class Listing(NamedTuple):
    href: str
    title: Markup
    parallel: Markup
    byline: Markup
    snippet: Markup
    meta: Markup


def listing(record: Record, highlight: Highlighter | None = None, words: int = 0) -> Listing:
    """Names and abstracts are marked only if the titles show fewer than the search's `words`.

    That keeps the list short, and marking an abstract is the dearest part of the page.
    """
    titles = [*record.work.titles[:1], *filter(None, [display.parallel_title(record)])]
    pieces = [_pieces(title.value, highlight) for title in titles]
    shown = [
        _marked(each, text_language(title.value, title.language))
        for title, each in zip(titles, pieces, strict=True)
    ]
    if any(_words_marked(each) >= words for each in pieces):
        highlight = None
    return Listing(
        href=record_url(record.id),
        title=shown[0] if shown else escape(_("[Untitled]")),
        parallel=shown[1] if shown[1:] else Markup(),
        byline=_byline(display.creators(record), highlight),
        snippet=_snippet(record, titles, highlight) if highlight else Markup(),
        meta=Markup("".join(_meta(record))),
    )


def mark_markup(record: Record, marked: bool) -> Markup:
    """The title in its name tells twenty such buttons apart for a screen reader."""
    name, pressed = ("unmark", "true") if marked else ("mark", "false")
    key, label = escape(record.id), escape(_("Mark"))
    return Markup(
        f'<button class="mark" id="mark-{key}" form="marking" name="{name}" value="{key}" '
        f'aria-pressed="{pressed}" aria-label="{label}: {escape(record.title[:60])}">'
        f"{label}</button>"
    )


def _pieces(text: str, highlight: Highlighter | None) -> Pieces:
    text = text if len(text) <= _LONGEST_TITLE else f"{text[:_LONGEST_TITLE]}…"
    return highlight(text, None) if highlight else [(text, False)]


def _words_marked(pieces: Pieces) -> int:
    return len({word for text, hit in pieces if hit for word in text.casefold().split()})


def _byline(names: list[str], highlight: Highlighter | None) -> Markup:
    first = names[:_NAMES_SHOWN]
    if highlight and _words_marked(highlight("; ".join(first), None)):
        shown = [_marked(_pieces(name, highlight), text_language(name)) for name in first]
    else:
        shown = [_name(name) for name in first]
    others = f" {escape(_('et al.'))}" if names[_NAMES_SHOWN:] else ""
    return Markup("; ".join(shown) + others)


@lru_cache(maxsize=5_000)
def _name(name: str) -> Markup:
    return _marked(_pieces(name, None), text_language(name))


def _snippet(record: Record, shown: list[Title], highlight: Highlighter) -> Markup:
    """The passage of an abstract, or else the other title, that shows why the record was found."""
    others = [Text(one.value, one.language) for one in record.work.titles if one not in shown]
    for text in (*display.readers_first(record.abstracts), *others):
        pieces = highlight(text.value, _SNIPPET)
        if any(matched for _text, matched in pieces):
            return _marked(pieces, text_language(text.value, text.language))
    return Markup()


def _marked(pieces: Pieces, language: str) -> Markup:
    html = "".join(f"<mark>{escape(text)}</mark>" if hit else escape(text) for text, hit in pieces)
    return Markup(f'<span lang="{language}">{html}</span>')


def _meta(record: Record) -> Iterable[str]:
    if status := project_status(record):
        kind = f"{code_label('kind', 'project')} · {code_label('status', status)}"
    else:
        kind = display.kind_label(record)
    yield f'<span class="badge {status or ""}">{escape(kind)}</span> '
    if years := display.record_years(record):
        yield f"<span>{years}</span> "
    if (source := display.source_line(record)).value:
        yield f"{tagged(source.value, source.language)} "
    if shelved := call_numbers(record):
        yield f'<span class="number">{escape(shelved[0])}</span> '
    if record.urls:
        yield f"<span>{escape(_('Full text') if record.full_text else _('Online'))}</span>"
