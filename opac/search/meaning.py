"""Searching by meaning: the evidence of the proposal check, for a query."""

from dataclasses import replace

from indexer.common.errors import BadRequest
from indexer.index.fields import ALL_TEXT
from indexer.index.protocol import Request
from indexer.index.query import MATCH_NONE, Boost, Not, Or, Query, Term
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.likeness.matching import KINDS, Matcher
from opac.search.query.syntax import Words, parse

CLOSEST = 100  # records that such a search finds at most; filters then narrow these

_OFFERED = 5
_WORTH_OFFERING = 0.3


def meaning_query(searcher: Searcher, text: str) -> Query:
    """The closest records with their scores, as a query that can be filtered and counted."""
    return _closest(searcher, text, CLOSEST, 0)


def close_records(searcher: Searcher, text: str, request: Request) -> list[Record]:
    """For a search that found little: others that are close in meaning, within its filters."""
    filters = {**request.filters, "not found": Not(request.query)}
    closest = _closest(searcher, text, 4 * _OFFERED, _WORTH_OFFERING)
    if closest == MATCH_NONE:
        return []
    wanted = replace(request, query=closest, filters=filters, sort=None, offset=0, limit=_OFFERED)
    return [hit.record for hit in searcher.search(wanted).hits]


def is_prose(text: str) -> bool:
    """Plain words: no operators, quotes, fields or truncation."""
    try:
        syntax = parse(text, 1)
    except BadRequest:
        return False
    return (
        isinstance(syntax, Words)
        and not syntax.quoted
        and syntax.field == ALL_TEXT
        and "*" not in text
    )


def _closest(searcher: Searcher, text: str, limit: int, least: float) -> Query:
    matches = Matcher.of_text(searcher, text).best(KINDS, limit, limit)
    close = (match for match in matches if match.exact_score >= least)
    return Or(tuple(Boost(Term("id", match.record.id), match.exact_score) for match in close))
