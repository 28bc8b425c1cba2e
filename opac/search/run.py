"""Running a search: hits, exact facet counts and suggestions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from analyzers.folding import fold
from indexer.index.fields.facets import FACETS, Facet
from indexer.index.fields.keys import year_range
from indexer.index.protocol import FacetCount, FacetRequest, Hit, Request
from indexer.index.query import And, Not, Or, Query
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.search.meaning import close_records, is_prose, meaning_query
from opac.search.query import ParsedQuery, parse_query
from opac.search.state import SORTS, FacetFilter, SearchState
from opac.search.suggest import did_you_mean
from opac.settings import Settings

FACET_VALUES = 20  # listed for a facet with an open list of values
_FEW = 3  # results
_LABELS_SEARCHED = 5_000


class FacetValue(NamedTuple):
    value: str
    label: str
    records: int


@dataclass(frozen=True, slots=True)
class Results:
    search: SearchState  # with its facet values in the form in which they are counted
    parsed: ParsedQuery
    total: int
    hits: list[Hit]
    facets: dict[str, list[FacetValue]]  # a facet's own filter does not narrow its counts
    years: dict[int, int]  # records by first year, whatever the year filter; if asked for
    last_years: dict[int, int]  # and by last year, since the filter takes any overlap
    suggestions: list[str]


def run_search(
    searcher: Searcher,
    search: SearchState,
    settings: Settings,
    language: str = "en",
    *,
    facets: Sequence[str] = tuple(FACETS),
    years: bool = False,
) -> Results:
    search = normalised(searcher, search)
    parsed = _parsed(searcher, search, settings)
    requests = [_facet_request(FACETS[name], FACET_VALUES) for name in facets]
    if years:
        requests += [FacetRequest(name, None, ignoring="year") for name in ("year", "last_year")]
    result = searcher.search(replace(_request(search, parsed.query), facets=requests))
    return Results(
        search,
        parsed,
        result.total,
        result.hits,
        facets={
            name: _labelled(
                searcher, FACETS[name], result.facets[FACETS[name].field.name], language
            )
            for name in facets
        },
        years=_by_year(result.facets.get("year", ())),
        last_years=_by_year(result.facets.get("last_year", ())),
        suggestions=did_you_mean(searcher, search.q, result.total) if search.q else [],
    )


def close_in_meaning(searcher: Searcher, results: Results) -> list[Record]:
    """What to offer beside few results. Whoever asks for exact words or uses syntax gets none."""
    search = results.search
    if results.total > _FEW or search.match == "meaning" or search.exact or not is_prose(search.q):
        return []
    return close_records(searcher, search.q, _request(search, results.parsed.query))


def facet_values(
    searcher: Searcher,
    search: SearchState,
    settings: Settings,
    name: str,
    language: str = "en",
    *,
    containing: str = "",
    limit: int | None = 100,
) -> list[FacetValue]:
    """One facet's longer list, or the part of it whose value or label contains some text."""
    facet, text = FACETS[name], fold(containing)
    request = replace(search_request(searcher, search, settings), offset=0, limit=0)

    def values(wanted: FacetRequest) -> list[FacetValue]:
        counts = searcher.search(replace(request, facets=[wanted])).facets[facet.field.name]
        return _labelled(searcher, facet, counts, language)

    if not text:
        return values(_facet_request(facet, limit))
    # Labels in the reader's language are not in the index: seek those among the commonest values.
    common = values(_facet_request(facet, _LABELS_SEARCHED))
    found = {each for each in common if text in fold(each.label) or text in fold(each.value)}
    if len(common) >= _LABELS_SEARCHED:
        found.update(values(replace(_facet_request(facet, limit), containing=text)))
    return sorted(found, key=lambda each: (-each.records, each.value))[:limit]


def facet_label(searcher: Searcher, name: str, value: str, language: str = "en") -> str:
    """The label of one value, also of one that no hit has."""
    facet = FACETS[name]
    key = _facet_key(searcher, facet, value)
    if label := facet.label(key, searcher.thesaurus, language):
        return label
    held = searcher.reader.keys(facet.field.name, key, 1)
    return held[0].label or value if held and held[0].key == key else value


def search_request(searcher: Searcher, search: SearchState, settings: Settings) -> Request:
    return _request(normalised(searcher, search), _parsed(searcher, search, settings).query)


def search_query(searcher: Searcher, search: SearchState, settings: Settings) -> Query:
    """The words and the filters as one query."""
    request = search_request(searcher, search, settings)
    return And((request.query, *request.filters.values()))


def normalised(searcher: Searcher, search: SearchState) -> SearchState:
    """With each facet value as the index keys it."""

    def normal(filters: Iterable[FacetFilter]) -> tuple[FacetFilter, ...]:
        pairs = ((name, _facet_key(searcher, FACETS[name], text) or text) for name, text in filters)
        return tuple(dict.fromkeys(pairs))

    return replace(search, include=normal(search.include), exclude=normal(search.exclude))


def _facet_key(searcher: Searcher, facet: Facet, text: str) -> str:
    """The value that a text stands for. If it can be read in several ways, the index decides."""
    for key in facet.readings(text) if facet.readings else ():
        if any(held.key == key for held in searcher.reader.keys(facet.field.name, key, 1)):
            return key
    return facet.value(text, searcher.thesaurus)


def _parsed(searcher: Searcher, search: SearchState, settings: Settings) -> ParsedQuery:
    if search.match == "meaning" and search.q:
        return ParsedQuery(meaning_query(searcher, search.q))
    return parse_query(
        searcher,
        search.q,
        settings,
        match=search.match,
        exact=search.exact,
        narrower=search.narrower,
    )


def _request(search: SearchState, query: Query) -> Request:
    filters: dict[str, Query] = {
        name: _any_value(each for each in search.include if each[0] == name)
        for name, _ in search.include
    }
    if search.exclude:
        filters["excluded"] = Not(_any_value(search.exclude))
    if (search.year_from, search.year_to) != (None, None):
        filters["year"] = year_range(search.year_from, search.year_to)
    sort = SORTS[search.sort] or (None if search.q else SORTS["newest"])
    return Request(query, filters, sort, search.offset, search.per_page)


def _by_year(counts: Iterable[FacetCount]) -> dict[int, int]:
    return {int(count.key): count.records for count in sorted(counts)}


def _any_value(filters: Iterable[FacetFilter]) -> Query:
    return Or(tuple(FACETS[name].select(FACETS[name].field.name, key) for name, key in filters))


def _facet_request(facet: Facet, limit: int | None) -> FacetRequest:
    return FacetRequest(facet.field.name, None if facet.closed else limit, ignoring=facet.name)


def _labelled(
    searcher: Searcher, facet: Facet, counts: list[FacetCount], language: str
) -> list[FacetValue]:
    thesaurus = searcher.thesaurus
    return [
        FacetValue(key, facet.label(key, thesaurus, language) or label or key, records)
        for key, label, records in facet.regroup(counts)
    ]
