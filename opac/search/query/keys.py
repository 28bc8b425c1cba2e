"""Clauses on whole values: record numbers, years and subject categories."""

import re
from collections.abc import Iterator, Sequence

from analyzers.dates import parse_date
from indexer.engines.query import NOTHING, Prefix, Query, Range
from indexer.fields import lookup
from indexer.fields.core import year_key
from indexer.fields.facets import FACETS
from indexer.model.numbers import doi_key, number_key
from indexer.view import View
from opac.search.numbers import number_query
from opac.search.query.fields import CATEGORY, NUMBER, YEAR
from opac.search.query.spans import Span
from opac.search.query.understood import all_of, some_of, weighted
from opac.search.query.units import Unit

KEY_FIELDS = (YEAR, NUMBER, CATEGORY)

_NUMBER = 50  # a record's own number outranks any mention of it
_SHORTEST_NUMBER = 5  # so that a year is not taken for one
_LONGEST_NUMBER = 100
_DOI_PREFIX = re.compile(r"10\.\d+")


def key_clause(view: View, field: str, text: str) -> Query:
    if field == NUMBER:
        return some_of(map(_number, {text: None, **dict.fromkeys(text.split())}))
    if field == YEAR:
        return some_of(map(_years, re.sub(r"\s*(-|–|\.\.)\s*", "-", text).split()))
    facet = FACETS[CATEGORY]
    codes = (facet.value(code.rstrip("*$"), view.thesaurus) for code in text.split())
    return some_of(facet.select(facet.field.name, code) for code in codes if code)


def number_spans(text: str, units: Sequence[Unit]) -> Iterator[Span]:
    """The whole text, and each stretch between spaces, may be a number."""
    stretches = [(0, len(text)), *(chunk.span() for chunk in re.finditer(r"\S+", text))]
    for start, end in dict.fromkeys(stretches):
        typed = text[start:end].strip()
        if any(map(str.isdigit, typed)) and _could_be_number(typed):
            places = [place for place, unit in enumerate(units) if start <= unit.start < end]
            if places:
                yield Span(places[0], places[-1] + 1, weighted(_number(typed), _NUMBER))


def _could_be_number(text: str) -> bool:
    return _SHORTEST_NUMBER <= len(number_key(text)) <= _LONGEST_NUMBER and text.count(" ") <= 5


def _number(text: str) -> Query:
    key = number_key(text)
    if not text.endswith(("*", "$")) or len(key) < _SHORTEST_NUMBER:
        return number_query(text)
    if doi := doi_key(text):
        return Prefix(lookup.NUMBER, doi.rstrip("*$"))
    starts = [key, text[:-1]] if _DOI_PREFIX.fullmatch(text[:-1]) else [key]
    return some_of(Prefix(lookup.NUMBER, start) for start in starts)


def _years(text: str) -> Query:
    """1999, 1990-1999, 1990- or -1999, in either era."""
    years = parse_date(text.replace("*", "?").replace("$", "?"))
    if years.first is None:
        return NOTHING
    since, until = (
        Range("last_year", low=year_key(years.first)),
        Range("year", high=year_key(years.last)),
    )
    if text.startswith(("-", "<")):
        return until
    return since if text.endswith("-") or text.startswith(">") else all_of([since, until])
