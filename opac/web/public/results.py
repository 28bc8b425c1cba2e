"""The results page, and the page that lists one long facet."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from analyzers.wordlists import is_stopword
from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from indexer.index.fields.facets import FACETS
from indexer.model import Record
from indexer.model.concept import is_uri
from opac.search.highlight import highlight
from opac.search.numbers import is_number
from opac.search.query import ParsedQuery
from opac.search.query.syntax import OPERATORS, QUOTES
from opac.search.run import (
    Results,
    close_in_meaning,
    facet_values,
    normalised,
    run_search,
    search_query,
)
from opac.search.state import SORTS, SearchState
from opac.web.context import current_search, language, searcher, settings
from opac.web.display import era_year
from opac.web.links import search_href, search_stem
from opac.web.listing import Listing, listing
from opac.web.public import facets

blueprint = Blueprint("results", __name__)

_SORT_NAMES = {
    "relevance": N_("Relevance"),
    "newest": N_("Newest"),
    "oldest": N_("Oldest"),
    "title": N_("Title"),
    "author": N_("Author"),
}
_FACET_PAGE = 100
_QUOTE = re.compile(f"[{QUOTES}]")
_PUNCTUATION = f"{QUOTES}().,;:?!"
_MOST_WORDS = 5  # tried one by one


class BroaderSearch(NamedTuple):
    name: str  # empty when the search's own words say it
    search: SearchState
    records: int


class SortLink(NamedTuple):
    name: str
    href: str
    current: bool


@blueprint.get("/search")
def page() -> ResponseReturnValue:
    try:
        return _answer(current_search())
    except BadRequest as refusal:
        text = request.args.get("q", "")[: settings().max_query_length]
        return render_template("search/refused.html", q=text, cause=str(refusal)), 400


@blueprint.get("/search/facets/<name>")
def facet_page(name: str) -> str:
    if name not in FACETS:
        abort(404)
    search = normalised(searcher(), current_search()).changed()
    wanted = request.args.get("find", "").strip()[: settings().max_query_length]
    found = facet_values(
        searcher(), search, settings(), name, language(), containing=wanted, limit=_FACET_PAGE
    )
    values = [each for each in found if not is_uri(each.label)]
    # The boxes carry the listed values; everything else ticked is carried in hidden fields.
    listed = {(name, each.value) for each in values}
    return render_template(
        "search/facet.html",
        name=name,
        title=facets.facet_title(name),
        search=search,
        kept=search.changed(include=tuple(one for one in search.include if one not in listed)),
        wanted=wanted,
        values=values,
        cut=len(found) == _FACET_PAGE,
    )


def _answer(search: SearchState) -> ResponseReturnValue:
    if more := request.args.get("within", "").strip():
        return redirect(search_href(within(search, more)))
    if search.q and search == SearchState(q=search.q) and is_number(searcher(), search.q):
        return redirect(url_for("numbers.lookup", number=search.q, lang=request.args.get("lang")))
    results = run_search(searcher(), search, settings(), language(), years=True)
    pages = min(math.ceil(results.total / search.per_page), settings().max_page)
    if search.page > pages > 0:
        return redirect(search_href(search.changed(page=pages)))
    return _render(results, pages)


def _render(results: Results, pages: int) -> str:
    search = results.search
    return render_template(
        "search/results.html",
        search=search,
        total=results.total,
        pages=pages,
        items=_items(results),
        parsed=results.parsed,
        suggestions=results.suggestions,
        groups=facets.facet_groups(results),
        chips=facets.chips(search),
        unfiltered=unfiltered(search),
        bars=facets.bars(
            results.years, results.last_years, search.year_from, search.year_to, era_year(0)
        ),
        years_stem=search_stem(search.changed(year_from=None, year_to=None)),
        sorts=_sorts(search),
        broader=[] if results.total else broader_searches(search, results.parsed),
        close=close_in_meaning(searcher(), results),
        export_href=search_href(search.changed(), "/search/export"),
        feed_href=search_href(search.changed(sort="relevance"), "/feed.atom"),
    )


def _items(results: Results) -> list[tuple[Record, Listing]]:
    def highlighter(text: str, length: int | None) -> list[tuple[str, bool]]:
        return highlight(searcher(), text, results.parsed, length)

    words = sum(word not in OPERATORS for word in results.search.q.split())
    marker = highlighter if words else None
    return [(record, listing(record, marker, words)) for record, _score in results.hits]


def _sorts(search: SearchState) -> list[SortLink]:
    """Without words nothing is more relevant than anything else, and the newest come first."""
    current = "newest" if search.sort == "relevance" and not search.q else search.sort
    stem = search_stem(search.changed(sort="relevance"))
    return [
        SortLink(_(_SORT_NAMES.get(sort, sort)), f"{stem}sort={sort}", sort == current)
        for sort in SORTS
        if search.q or sort != "relevance"
    ]


# Searches made from another: narrower by more words, or broader when nothing was found.


def within(search: SearchState, more: str) -> SearchState:
    """Joined by AND: side by side, kelapa and sawit would become another plant."""
    if not search.q:
        return search.changed(q=more)
    return search.changed(q=f"{_operand(search.q)} AND {_operand(more)}")


def unfiltered(search: SearchState) -> SearchState:
    return search.changed(include=(), exclude=(), year_from=None, year_to=None)


def broader_searches(search: SearchState, parsed: ParsedQuery) -> list[BroaderSearch]:
    """Broader searches, of which only those that do find something are offered."""
    found: dict[SearchState, BroaderSearch] = {}
    for name, broader in _broader(search.changed(), parsed):
        if broader != search.changed() and broader not in found:
            with suppress(BadRequest):  # broadening may pass the limit on clauses
                records = searcher().count(search_query(searcher(), broader, settings()))
                found[broader] = BroaderSearch(name, broader, records)
    return [one for one in found.values() if one.records]


def _broader(search: SearchState, parsed: ParsedQuery) -> Iterator[tuple[str, SearchState]]:
    yield _("Search without the filters"), unfiltered(search)
    if not search.q or search.match == "meaning":
        return
    yield _("Include translations and synonyms"), search.changed(exact=False)
    if any(added.has_narrower for added in parsed.added):
        yield _("Include narrower terms"), search.changed(narrower=True)
    yield _("Search without the quotation marks"), search.changed(q=_QUOTE.sub("", search.q))
    yield _("Find records with any of the words"), search.changed(match="any")
    words = (word.strip(_PUNCTUATION) for word in search.q.split() if word not in OPERATORS)
    content_words = [word for word in words if word and not is_stopword(word.casefold())]
    yield from (("", search.changed(q=word)) for word in content_words[:_MOST_WORDS])


def _operand(text: str) -> str:
    """The text as one side of an AND. A stray quote or bracket must not pair with the other's."""
    if len(_QUOTE.findall(text)) % 2:
        text = _QUOTE.sub(" ", text)
    if text.count("(") != text.count(")"):
        text = text.replace("(", " ").replace(")", " ")
    return f"({text})" if re.search(r"\bOR\b", text) else text
