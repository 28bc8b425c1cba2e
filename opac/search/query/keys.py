"""Clauses on key fields, which hold whole values: record numbers, years and subject categories."""

import re
from collections.abc import Iterator, Sequence

from analyzers.dates import parse_date
from indexer.index.fields import keys
from indexer.index.fields.facets import FACETS
from indexer.index.query import MATCH_NONE, Prefix, Query
from indexer.index.searcher import Searcher
from indexer.model.numbers import doi_key, number_key
from opac.search.numbers import number_query
from opac.search.query.clauses import Alternative, boosted, some_of
from opac.search.query.tokens import QueryToken

KEY_FIELD_NAMES = ("year", "number", "category")

_NUMBER_BOOST = 50  # a record's own number outranks any mention of it
_SHORTEST_NUMBER = 5  # so that a year is not taken for one
_LONGEST_NUMBER = 100
_DOI_PREFIX = re.compile(r"10\.\d+")


def key_clause(searcher: Searcher, field: str, text: str) -> Query:
    if field == "number":
        return some_of(map(_number, {text: None, **dict.fromkeys(text.split())}))
    if field == "year":
        return some_of(map(_years, re.sub(r"\s*(-|–|\.\.)\s*", "-", text).split()))
    facet = FACETS[field]
    codes = (facet.value(code.rstrip("*$"), searcher.thesaurus) for code in text.split())
    return some_of(facet.select(facet.field.name, code) for code in codes if code)


def number_alternatives(text: str, tokens: Sequence[QueryToken]) -> Iterator[Alternative]:
    """The whole text, and each stretch between spaces, may be a number."""
    spans = [(0, len(text)), *(chunk.span() for chunk in re.finditer(r"\S+", text))]
    for start, end in dict.fromkeys(spans):
        typed = text[start:end].strip()
        if any(map(str.isdigit, typed)) and _could_be_number(typed):
            places = [place for place, token in enumerate(tokens) if start <= token.start < end]
            if places:
                yield Alternative(places[0], places[-1] + 1, boosted(_number(typed), _NUMBER_BOOST))


def _could_be_number(text: str) -> bool:
    return _SHORTEST_NUMBER <= len(number_key(text)) <= _LONGEST_NUMBER and text.count(" ") <= 5


def _number(text: str) -> Query:
    key = number_key(text)
    if not text.endswith(("*", "$")) or len(key) < _SHORTEST_NUMBER:
        return number_query(text)
    if doi := doi_key(text):
        return Prefix(keys.NUMBER, doi.rstrip("*$"))
    starts = [key, text[:-1]] if _DOI_PREFIX.fullmatch(text[:-1]) else [key]
    return some_of(Prefix(keys.NUMBER, start) for start in starts)


def _years(text: str) -> Query:
    """1999, 1990-1999, 1990- or -1999, in either era."""
    years = parse_date(text.replace("*", "?").replace("$", "?"))
    if years.first is None:
        return MATCH_NONE
    if text.startswith(("-", "<")):
        return keys.year_range(None, years.last)
    open_ended = text.endswith("-") or text.startswith(">")
    return keys.year_range(years.first, None if open_ended else years.last)
