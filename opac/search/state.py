"""A search as one immutable value, read from and written as URL parameters."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from analyzers.dates import gregorian
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields.facets import FACETS
from indexer.index.protocol import Sort
from opac.settings import Settings

MAX_PER_PAGE = 100
LAST_YEAR = 2999
SORTS: dict[str, Sort | None] = {
    "relevance": None,
    "newest": Sort("year", descending=True),
    "oldest": Sort("year"),
    "title": Sort("sort_title"),
    "author": Sort("sort_author"),
}
MATCHES = ("all", "any", "meaning")
SWITCH = {"1": True, "true": True, "on": True, "0": False, "false": False, "off": False}
_DIGITS = re.compile(r"\d{1,9}")

FacetFilter = tuple[str, str]  # a facet and one of its values


@dataclass(frozen=True, slots=True)
class SearchState:
    q: str = ""
    match: str = "all"  # one of MATCHES
    sort: str = "relevance"
    page: int = 1
    per_page: int = 20
    year_from: int | None = None  # Gregorian
    year_to: int | None = None
    include: tuple[FacetFilter, ...] = ()
    exclude: tuple[FacetFilter, ...] = ()
    exact: bool = False  # the user's own words only
    narrower: bool = False  # narrower concepts too

    @classmethod
    def from_params(cls, pairs: Iterable[tuple[str, str]], settings: Settings) -> Self:
        """Empty and unknown parameters are passed over; a wrong value raises `BadRequest`."""
        given = list(dict.fromkeys((name, text.strip()) for name, text in pairs if text.strip()))
        last = dict(given)
        search = cls(
            q=last.get("q", ""),
            match=_one_of("match", last.get("match", "all"), MATCHES),
            sort=_one_of("sort", last.get("sort", "relevance"), SORTS),
            page=_number("page", last.get("page", "1"), settings.max_page),
            per_page=_number("per_page", last.get("per_page", "20"), MAX_PER_PAGE),
            year_from=_year("year_from", last.get("year_from")),
            year_to=_year("year_to", last.get("year_to")),
            include=tuple((name, text) for name, text in given if name in FACETS),
            exclude=tuple((name[4:], text) for name, text in given if name in _EXCLUSIONS),
            exact=SWITCH[_one_of("exact", last.get("exact", "0").lower(), SWITCH)],
            narrower=SWITCH[_one_of("narrower", last.get("narrower", "0").lower(), SWITCH)],
        )
        search._check_limits(settings)
        return search

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.per_page

    def params(self) -> list[tuple[str, str]]:
        """The parameters that differ from their defaults."""
        values = ((name, getattr(self, name)) for name in _SCALARS)
        return [
            *(
                (name, "1" if value is True else str(value))
                for name, value in values
                if value != getattr(_DEFAULT, name)
            ),
            *self.include,
            *((f"not_{facet}", value) for facet, value in self.exclude),
        ]

    def changed(self, **fields: Any) -> Self:
        """Any change but that of the page leads to the first page."""
        return replace(self, **{"page": 1, **fields})

    def without(self, facet: str, value: str) -> Self:
        return self.changed(
            include=tuple(each for each in self.include if each != (facet, value)),
            exclude=tuple(each for each in self.exclude if each != (facet, value)),
        )

    def excluding(self, facet: str, value: str) -> Self:
        rest = self.without(facet, value)
        return rest.changed(exclude=(*rest.exclude, (facet, value)))

    def _check_limits(self, settings: Settings) -> None:
        if len(self.q) > (limit := settings.max_query_length):
            raise BadRequest(
                _("%(name)s is longer than %(limit)s characters", name="q", limit=limit)
            )
        if len(self.include) + len(self.exclude) > (limit := settings.max_filters):
            raise BadRequest(_("A search may have at most %(limit)s facet values", limit=limit))


_DEFAULT = SearchState()
_EXCLUSIONS = {f"not_{name}" for name in FACETS}
_SCALARS = ("q", "match", "sort", "page", "per_page", "year_from", "year_to", "exact", "narrower")


def _one_of(name: str, text: str, choices: Iterable[str]) -> str:
    if text not in choices:
        raise BadRequest(
            _(
                "%(name)s must be one of %(choices)s, not “%(text)s”",
                name=name,
                choices=", ".join(choices),
                text=text[:40],
            )
        )
    return text


def _number(name: str, text: str, high: int) -> int:
    if not (_DIGITS.fullmatch(text) and 1 <= int(text) <= high):
        raise BadRequest(
            _(
                "%(name)s must be a whole number from 1 to %(limit)s, not “%(text)s”",
                name=name,
                limit=high,
                text=text[:40],
            )
        )
    return int(text)


def _year(name: str, text: str | None) -> int | None:
    return None if text is None else gregorian(_number(name, text, LAST_YEAR))
