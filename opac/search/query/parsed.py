"""A parsed query, and small makers of lean query trees."""

from collections.abc import Iterable
from dataclasses import dataclass

from indexer.index.query import MATCH_ALL, MATCH_NONE, And, Boost, DisMax, Or, Query
from indexer.vocabulary import Concept


@dataclass(frozen=True, slots=True)
class AddedConcept:
    """A concept that was searched beside the user's own words."""

    typed: str
    concept: Concept
    terms: tuple[tuple[str, str], ...]  # (language, term), preferred first, less the typed one
    has_narrower: bool = False
    narrower: tuple[Concept, ...] = ()  # those searched too, when that was asked for


@dataclass(frozen=True, slots=True, eq=False)  # hashed by identity, once for each highlight
class ParsedQuery:
    query: Query = MATCH_ALL
    added: tuple[AddedConcept, ...] = ()


def all_of(clauses: Iterable[Query]) -> Query:
    kept = tuple(dict.fromkeys(clauses))
    if MATCH_NONE in kept:
        return MATCH_NONE
    return kept[0] if len(kept) == 1 else And(kept)


def some_of(clauses: Iterable[Query]) -> Query:
    flat = (each.clauses if isinstance(each, Or) else (each,) for each in clauses)
    kept = tuple(dict.fromkeys(clause for group in flat for clause in group))
    return kept[0] if len(kept) == 1 else Or(kept)


def best_of(clauses: Iterable[Query]) -> Query:
    kept = tuple(clause for clause in dict.fromkeys(clauses) if clause != MATCH_NONE)
    return DisMax(kept) if len(kept) > 1 else some_of(kept)


def weighted(clause: Query, weight: float) -> Query:
    return clause if weight == 1 or clause == MATCH_NONE else Boost(clause, weight)
