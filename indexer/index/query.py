"""The query tree. Its leaves hold analysed terms, so no engine ever parses a user's text."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class MatchAll:
    """Every record; scores 0."""


@dataclass(frozen=True, slots=True)
class Term:
    """One term: scored by BM25 in a text field, and as 1 in a key field."""

    field: str
    text: str


@dataclass(frozen=True, slots=True)
class Prefix:
    """Any term that starts with `text`; scores 1."""

    field: str
    text: str


@dataclass(frozen=True, slots=True)
class Range:
    """Any key from `low` to `high` in code-point order, both included; scores 1."""

    field: str
    low: str | None = None
    high: str | None = None


@dataclass(frozen=True, slots=True)
class Phrase:
    """One term of each slot, at consecutive positions of one value of a text field.

    Scored by BM25 on the weighted number of occurrences, with the sum of the slots' lowest IDFs.
    """

    field: str
    slots: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class And:
    """All clauses; their scores add up."""

    clauses: tuple[Query, ...]


@dataclass(frozen=True, slots=True)
class Or:
    """Any clause; their scores add up. With no clauses it matches nothing."""

    clauses: tuple[Query, ...]


@dataclass(frozen=True, slots=True)
class DisMax:
    """Any clause; the best score counts, and `tie` times each of the others."""

    clauses: tuple[Query, ...]
    tie: float = 0.0


@dataclass(frozen=True, slots=True)
class Not:
    """Every record that the clause does not match; scores 0."""

    clause: Query


@dataclass(frozen=True, slots=True)
class Boost:
    """The clause's records, with their scores multiplied."""

    clause: Query
    weight: float


@dataclass(frozen=True, slots=True)
class AndMaybe:
    """The records of `required`; `wanted` only adds to their scores."""

    required: Query
    wanted: Query


Query = MatchAll | Term | Prefix | Range | Phrase | And | Or | DisMax | Not | Boost | AndMaybe

MATCH_ALL = MatchAll()
MATCH_NONE = Or(())


def any_of(field: str, terms: Iterable[str]) -> Or:
    return Or(tuple(Term(field, term) for term in terms))
