"""The facets as a results page shows them: values, chips of those in force, a year histogram."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote_plus

from indexer.common.i18n import _
from indexer.index.fields.facets import FACETS
from indexer.model.codes import category_group
from indexer.model.concept import is_uri
from opac.search.run import FacetValue, Results, facet_label
from opac.search.state import SearchState
from opac.web.context import language, searcher
from opac.web.display import text_language, year_span
from opac.web.links import search_href, search_stem

_SHOWN = 8  # values of a long facet

# Most values come again on the next page.
_category_group = lru_cache(maxsize=1_000)(category_group)
_encoded = lru_cache(maxsize=5_000)(quote_plus)


class Row(NamedTuple):
    label: str
    language: str | None  # None for a label of the interface, which is in the page's language
    code: str
    records: int
    ticked: bool
    href: str  # ticks or unticks it
    exclude_href: str
    members: Sequence["Row"]


class Group(NamedTuple):
    name: str
    title: str
    rows: list[Row]
    is_open: bool
    more_href: str  # empty when every value is shown


class Chip(NamedTuple):
    title: str
    label: str
    excluded: bool
    href: str  # removes it


def facet_title(name: str) -> str:
    return _(FACETS[name].title)


def facet_groups(results: Results) -> list[Group]:
    search = results.search.changed()
    links = _FacetLinks(search)
    used = {name for name, _value in search.include + search.exclude}
    groups = []
    for name, facet in FACETS.items():
        values = [each for each in results.facets[name] if not is_uri(each.label)]
        shown = values if facet.closed else _commonest(name, values, search)
        cut = not facet.closed and len(results.facets[name]) > len(shown)
        more = search_href(search, f"/search/facets/{name}") if cut else ""
        rows = links.tree(shown) if name == "category" else [links.row(name, one) for one in shown]
        if rows:
            groups.append(
                Group(name, facet_title(name), rows, facet.expanded or name in used, more)
            )
    return groups


class _FacetLinks:
    """Most links only add one parameter to the search, so its address is encoded once."""

    def __init__(self, search: SearchState) -> None:
        self._search = search
        self._ticked = frozenset(search.include)
        self._stem = search_stem(search)

    def tree(self, values: Sequence[FacetValue]) -> list[Row]:
        """The category groups, each with its codes. A code of no known group stands by itself."""
        families: dict[str, list[FacetValue]] = {}
        for each in values:
            families.setdefault(_category_group(each.value) or each.value, []).append(each)
        rows = []
        for group in values:
            if group.value in families:
                codes = [code for code in families[group.value] if code is not group]
                members = [self.row("category", code, [group]) for code in codes]
                rows.append(self.row("category", group, codes)._replace(members=members))
        return rows

    def row(self, name: str, each: FacetValue, rivals: Sequence[FacetValue] = ()) -> Row:
        """Ticked values are alternatives, so a code narrows only if it displaces its group."""
        search, parameter = self._search, f"{name}={_encoded(each.value)}"
        href, exclude_href = self._stem + parameter, f"{self._stem}not_{parameter}"
        if ticked := (name, each.value) in self._ticked:
            href = search_href(search.without(name, each.value))
            exclude_href = search_href(search.excluding(name, each.value))
        elif self._ticked and (displaced := self._ticked & {(name, one.value) for one in rivals}):
            kept = tuple(choice for choice in search.include if choice not in displaced)
            href = search_href(search.changed(include=(*kept, (name, each.value))))
        written_in = None if FACETS[name].closed else text_language(each.label)
        code = each.value if name == "category" and each.label != each.value else ""
        return Row(each.label, written_in, code, each.records, ticked, href, exclude_href, ())


def _commonest(name: str, values: list[FacetValue], search: SearchState) -> list[FacetValue]:
    """A long facet's first values, and any others that are ticked."""
    return values[:_SHOWN] + [one for one in values[_SHOWN:] if (name, one.value) in search.include]


def chips(search: SearchState) -> list[Chip]:
    found = [
        Chip(
            facet_title(name),
            facet_label(searcher(), name, value, language()),
            excluded,
            search_href(search.without(name, value)),
        )
        for excluded, choices in ((False, search.include), (True, search.exclude))
        for name, value in choices
    ]
    if search.year_from or search.year_to:
        everywhen = search.changed(year_from=None, year_to=None)
        found.append(Chip(_("Year"), _years(search), False, search_href(everywhen)))
    return found


def _years(search: SearchState) -> str:
    if not search.year_to:
        return _("from %(year)s", year=year_span(search.year_from))
    if not search.year_from:
        return _("until %(year)s", year=year_span(search.year_to))
    return year_span(search.year_from, search.year_to)


# The year histogram: a few wide bars, each a link that filters and a target for a thumb.

MOST_BARS = 10
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_STRAY = 0.01  # the share of oldest records that may share the first bar
_LOWEST = 4  # percent: a bar of one record can still be seen

Years = Mapping[int, int]


class Bar(NamedTuple):
    first: int
    last: int
    records: int
    height: int  # percent


def bars(starts: Years, ends: Years, low: int | None, high: int | None, shift: int) -> list[Bar]:
    """Counts the records that touch each span, as the year filter does.

    `starts` and `ends` count records by first and by last year. A filter from `low` to `high`
    is opened into finer bars. Spans begin on round years of the era that is `shift` ahead.
    """
    if not starts:
        return []
    first, last = min(starts), max(*starts, *ends)
    if low is not None and low == high:
        first, last = max(first, low - MOST_BARS // 2), min(last, low + MOST_BARS // 2 - 1)
    else:
        first, last = max(first, low or first), min(last, high or last)
    spans = _spans(first, max(first, min(_after_strays(starts), last)), last, shift)
    counts = [
        sum(n for year, n in starts.items() if year <= end)
        - sum(n for year, n in ends.items() if year < start)
        for start, end in spans
    ]
    tallest = max(counts, default=0)
    return [
        Bar(start, end, count, max(_LOWEST, round(100 * count / tallest)) if count > 0 else 0)
        for (start, end), count in zip(spans, counts, strict=True)
    ]


def _after_strays(starts: Years) -> int:
    """One book of 1850 should not squeeze a catalogue of this century into two bars."""
    spare = sum(starts.values()) * _STRAY
    for year in sorted(starts):
        spare -= starts[year]
        if spare < 0:
            break
    return year


def _spans(first: int, dense: int, last: int, shift: int) -> list[tuple[int, int]]:
    if first > last:
        return []
    if last - first < MOST_BARS:
        dense = first
    for step in _STEPS:
        edges = range(dense - (dense + shift) % step, last + 1, step)
        if len(edges) <= MOST_BARS:
            break
    return [(first if at == edges[0] else at, min(at + step - 1, last)) for at in edges]
