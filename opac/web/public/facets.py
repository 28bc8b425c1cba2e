"""The facets as a results page shows them, and the chips of those in force."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote_plus, urlencode

from markupsafe import Markup, escape

from indexer.common.i18n import _
from indexer.index.fields.facets import FACETS
from indexer.model.codes import category_group
from indexer.model.concept import is_uri
from opac.search.run import FacetValue, Results, facet_label
from opac.search.state import SearchState
from opac.web.context import language, view
from opac.web.display import count, tagged, year_span
from opac.web.links import search_href, search_stem, site_url, with_query

# A facet's values as a list of links. A page has some 200, so they are joined, not templated.


class _Escaped(NamedTuple):
    parameter: str
    label: str
    shown: str


@lru_cache(maxsize=5_000)
def _escaped(name: str, value: str, label: str) -> _Escaped:
    shown = escape(label) if FACETS[name].closed else tagged(label)
    if name == "category" and label != value:
        shown = Markup('<span><span class="code">{}</span> {}</span>').format(value, label)
    return _Escaped(f"{name}={quote_plus(value)}", str(escape(label)), str(shown))


_group = lru_cache(maxsize=1_000)(category_group)


class FacetRows:
    """Most links only add one parameter to the search, so its address is encoded once."""

    def __init__(self, search: SearchState) -> None:
        self.query = with_query("", urlencode(search.params()))
        self._search = search
        self._ticked = frozenset(search.include)
        self._stem = str(escape(search_stem(search)))
        self._exclude = str(escape(_("Exclude")))
        self._codes = str(escape(_("Subcategories")))

    def plain(self, name: str, values: Sequence[FacetValue]) -> Markup:
        rows = "".join([f"<li>{self._links(name, each)}</li>" for each in values])
        return Markup(f'<ul class="facet">{rows}</ul>')

    def tree(self, values: Sequence[FacetValue]) -> Markup:
        """The groups, each opening into its codes. A code of no known group stands by itself."""
        members: dict[str, list[FacetValue]] = {}
        for each in values:
            members.setdefault(_group(each.value) or each.value, []).append(each)
        rows = "".join(
            self._branch(each, [code for code in members[each.value] if code is not each])
            for each in values
            if each.value in members
        )
        return Markup(f'<ul class="facet tree">{rows}</ul>')

    def _branch(self, group: FacetValue, codes: list[FacetValue]) -> str:
        links = self._links("category", group, codes)
        if not codes:
            return f"<li>{links}</li>"
        rows = "".join([f"<li>{self._links('category', code, [group])}</li>" for code in codes])
        used = self._ticked and any(("category", c.value) in self._ticked for c in (group, *codes))
        name = f"{self._codes}: {_escaped('category', group.value, group.label).label}"
        return (
            f'<li>{links}<details{" open" if used else ""}><summary aria-label="{name}"></summary>'
            f'<ul class="facet">{rows}</ul></details></li>'
        )

    def _links(self, name: str, each: FacetValue, rivals: Sequence[FacetValue] = ()) -> str:
        """Ticked values are alternatives, so a code narrows only if it displaces its group."""
        parameter, label, shown = _escaped(name, each.value, each.label)
        tick, exclude, state = self._stem + parameter, f"{self._stem}not_{parameter}", ""
        if (name, each.value) in self._ticked:
            tick = escape(search_href(self._search.without(name, each.value)))
            exclude = escape(search_href(self._search.excluding(name, each.value)))
            state = ' aria-current="true"'
        elif self._ticked and (displaced := self._ticked & {(name, one.value) for one in rivals}):
            kept = tuple(choice for choice in self._search.include if choice not in displaced)
            tick = escape(search_href(self._search.changed(include=(*kept, (name, each.value)))))
        return (
            f'<a class="tick" href="{tick}"{state}>{shown} '
            f'<span class="count">{count(each.records)}</span></a>'
            f'<a class="exclude" href="{exclude}" title="{self._exclude}" '
            f'aria-label="{self._exclude}: {label}"></a>'
        )


# The facets as a results page shows them, and the chips of those in force.

_SHOWN = 8


class Group(NamedTuple):
    name: str
    title: str
    values: Markup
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
    rows = FacetRows(search)
    used = {name for name, _value in search.include + search.exclude}
    groups = []
    for name, facet in FACETS.items():
        values = [each for each in results.facets[name] if not is_uri(each.label)]
        shown = values if facet.closed else _commonest(name, values, search)
        cut = not facet.closed and len(results.facets[name]) > len(shown)
        more = f"{site_url('/search/facets/')}{name}{rows.query}" if cut else ""
        if shown:
            html = rows.tree(shown) if name == "category" else rows.plain(name, shown)
            is_open = facet.expanded or name in used
            groups.append(Group(name, facet_title(name), html, is_open, more))
    return groups


def _commonest(name: str, values: list[FacetValue], search: SearchState) -> list[FacetValue]:
    """A long facet's first values, and any others that are ticked."""
    return values[:_SHOWN] + [one for one in values[_SHOWN:] if (name, one.value) in search.include]


def chips(search: SearchState) -> list[Chip]:
    found = [
        Chip(
            facet_title(name),
            facet_label(view(), name, value, language()),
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
