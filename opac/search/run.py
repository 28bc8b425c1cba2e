"""Running a search: hits, exact facet counts and suggestions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from analyzers.folding import fold
from indexer.index.fields.facets import FACETS, Facet
from indexer.index.fields.keys import year_key
from indexer.index.protocol import FacetCount, FacetRequest, Hit, Request
from indexer.index.query import And, Not, Or, Query, Range
from indexer.index.searcher import Searcher
from opac.search.query import ParsedQuery, parse_query
from opac.search.state import SORTS, Choice, SearchState
from opac.search.suggest import did_you_mean
from opac.settings import Settings

FACET_VALUES = 20  # listed for a facet with an open list of values
_LABELS_SEARCHED = 5_000


class FacetValue(NamedTuple):
    value: str
    label: str
    records: int


@dataclass(frozen=True, slots=True)
class Results:
    search: SearchState  # with its facet values in the form in which they are counted
    understood: ParsedQuery
    total: int
    hits: list[Hit]
    facets: dict[str, list[FacetValue]]  # a ticked facet is counted as if it were not
    years: dict[int, int]  # records by first year, whatever the year filter; if asked for
    last_years: dict[int, int]  # and by last year, since the filter takes any overlap
    suggestions: list[str]


def run_search(
    view: Searcher,
    search: SearchState,
    settings: Settings,
    language: str = "en",
    *,
    facets: Sequence[str] = tuple(FACETS),
    years: bool = False,
) -> Results:
    search = normalised(view, search)
    understood = _understood(view, search, settings)
    counted = [_facet_request(FACETS[name], FACET_VALUES) for name in facets]
    if years:
        counted += [FacetRequest(name, None, ignoring="year") for name in ("year", "last_year")]
    result = view.search(replace(_request(search, understood.query), facets=counted))
    return Results(
        search,
        understood,
        result.total,
        result.hits,
        facets={
            name: _labelled(view, FACETS[name], result.facets[FACETS[name].field.name], language)
            for name in facets
        },
        years=_by_year(result.facets.get("year", ())),
        last_years=_by_year(result.facets.get("last_year", ())),
        suggestions=did_you_mean(view, search.q, result.total) if search.q else [],
    )


def facet_values(
    view: Searcher,
    search: SearchState,
    settings: Settings,
    name: str,
    language: str = "en",
    *,
    containing: str = "",
    limit: int | None = 100,
) -> list[FacetValue]:
    """One facet's longer list, or the part of it whose value or label contains some text."""
    facet, wanted = FACETS[name], fold(containing)
    request = replace(search_request(view, search, settings), offset=0, limit=0)

    def values(counted: FacetRequest) -> list[FacetValue]:
        counts = view.search(replace(request, facets=[counted])).facets[facet.field.name]
        return _labelled(view, facet, counts, language)

    if not wanted:
        return values(_facet_request(facet, limit))
    # Labels in the reader's language are not in the index: seek those among the commonest values.
    common = values(_facet_request(facet, _LABELS_SEARCHED))
    found = {each for each in common if wanted in fold(each.label) or wanted in fold(each.value)}
    if len(common) >= _LABELS_SEARCHED:
        found.update(values(replace(_facet_request(facet, limit), containing=wanted)))
    return sorted(found, key=lambda each: (-each.records, each.value))[:limit]


def facet_label(view: Searcher, name: str, value: str, language: str = "en") -> str:
    """The label of one value, also of one that no hit has."""
    facet = FACETS[name]
    key = _counted(view, facet, value)
    if label := facet.label(key, view.thesaurus, language):
        return label
    held = view.reader.keys(facet.field.name, key, 1)
    return held[0].label or value if held and held[0].key == key else value


def search_request(view: Searcher, search: SearchState, settings: Settings) -> Request:
    return _request(normalised(view, search), _understood(view, search, settings).query)


def search_query(view: Searcher, search: SearchState, settings: Settings) -> Query:
    """The words and the filters as one query."""
    request = search_request(view, search, settings)
    return And((request.query, *request.filters.values()))


def normalised(view: Searcher, search: SearchState) -> SearchState:
    def normal(choices: Iterable[Choice]) -> tuple[Choice, ...]:
        pairs = ((name, _counted(view, FACETS[name], text) or text) for name, text in choices)
        return tuple(dict.fromkeys(pairs))

    return replace(search, include=normal(search.include), exclude=normal(search.exclude))


def _counted(view: Searcher, facet: Facet, text: str) -> str:
    """The value that a text stands for. If it can be read in several ways, the index decides."""
    for key in facet.readings(text) if facet.readings else ():
        if any(held.key == key for held in view.reader.keys(facet.field.name, key, 1)):
            return key
    return facet.value(text, view.thesaurus)


def _understood(view: Searcher, search: SearchState, settings: Settings) -> ParsedQuery:
    return parse_query(
        view, search.q, settings, match=search.match, exact=search.exact, narrower=search.narrower
    )


def _request(search: SearchState, query: Query) -> Request:
    filters: dict[str, Query] = {
        name: _selection(choice for choice in search.include if choice[0] == name)
        for name, _ in search.include
    }
    if search.exclude:
        filters["excluded"] = Not(_selection(search.exclude))
    years = []
    if search.year_from is not None:
        years.append(Range("last_year", low=year_key(search.year_from)))
    if search.year_to is not None:
        years.append(Range("year", high=year_key(search.year_to)))
    if years:
        filters["year"] = And(tuple(years))
    sort = SORTS[search.sort] or (None if search.q else SORTS["newest"])
    return Request(query, filters, sort, search.offset, search.per_page)


def _by_year(counts: Iterable[FacetCount]) -> dict[int, int]:
    return {int(count.key): count.records for count in sorted(counts)}


def _selection(choices: Iterable[Choice]) -> Query:
    return Or(tuple(FACETS[name].select(FACETS[name].field.name, key) for name, key in choices))


def _facet_request(facet: Facet, limit: int | None) -> FacetRequest:
    return FacetRequest(facet.field.name, None if facet.closed else limit, ignoring=facet.name)


def _labelled(
    view: Searcher, facet: Facet, counts: list[FacetCount], language: str
) -> list[FacetValue]:
    thesaurus = view.thesaurus
    return [
        FacetValue(key, facet.label(key, thesaurus, language) or label or key, records)
        for key, label, records in facet.regroup(counts)
    ]
