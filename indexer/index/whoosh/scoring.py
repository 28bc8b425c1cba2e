"""Evaluating a query tree exhaustively: every match gets its BM25 score."""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from typing import assert_never

import numpy as np

from indexer.index import query as q
from indexer.index.fields import KEY_FIELDS
from indexer.index.whoosh.arrays import Array, joined
from indexer.index.whoosh.dictionary import encoded
from indexer.index.whoosh.matches import Matches, distinct, intersection, marked, scores_of, union
from indexer.index.whoosh.segments import Segment
from indexer.index.whoosh.snapshot import SegmentTerm, Snapshot

K1, B = 1.2, 0.75


class Scorer:
    """For one request. Deleted documents may be among its matches; the caller masks them."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._size = snapshot.size
        self._found: dict[tuple[str, str], list[SegmentTerm]] = {}

    def matches(self, query: q.Query) -> Matches:
        match query:
            case q.Term(field, text):
                return self._term(field, text)
            case q.Boost(clause, weight):
                docs, scores = self.matches(clause)
                return Matches(docs, scores * np.float32(weight))
            case q.Or(clauses):
                return union(map(self.matches, clauses), self._size)
            case q.DisMax(clauses, tie):
                return union(map(self.matches, clauses), self._size, tie)
            case q.And(clauses):
                return self._all(clauses)
            case q.Phrase(field, slots):
                return self._phrase(field, slots)
            case q.AndMaybe(required, wanted):
                docs, scores = self.matches(required)
                if len(docs):
                    scores = scores + scores_of(docs, self.matches(wanted), self._size)[1]
                return Matches(docs, scores)
            case q.Prefix(field, text):
                return self._run(field, lambda segment: segment.with_prefix(field, encoded(text)))
            case q.Range(field, low, high):
                ends = [None if end is None else encoded(end) for end in (low, high)]
                return self._run(field, lambda segment: segment.between(field, *ends))
            case q.Not() | q.MatchAll():
                return Matches.flat(np.flatnonzero(self.mask(query)), 0)
            case _:
                assert_never(query)

    def mask(self, query: q.Query) -> Array:
        if isinstance(query, q.MatchAll):
            return np.ones(self._size, bool)
        if isinstance(query, q.Not):
            return ~self.mask(query.clause)
        return marked(self.matches(query).docs, self._size)

    def _all(self, clauses: tuple[q.Query, ...]) -> Matches:
        ordered = sorted(clauses, key=lambda clause: isinstance(clause, q.Not | q.MatchAll))
        found = self.matches(ordered[0] if ordered else q.MATCH_ALL)
        for clause in ordered[1:]:
            if not len(found.docs):
                break
            if isinstance(clause, q.Not | q.MatchAll):
                found = found.where(self.mask(clause)[found.docs])
            else:
                found = intersection(found, self.matches(clause), self._size)
        return found

    def _locate(self, field: str, text: str) -> list[SegmentTerm]:
        if (field, text) not in self._found:
            self._found[field, text] = self._snapshot.locate(field, encoded(text))
        return self._found[field, text]

    def _term(self, field: str, text: str) -> Matches:
        found = self._locate(field, text)
        if field in KEY_FIELDS or not found:
            return Matches.flat(self._snapshot.docs(field, found), 1)
        docs, weights = self._snapshot.postings(field, found)
        return self._bm25(field, docs, weights, self._idf(field, self._snapshot.count_alive(docs)))

    def _run(self, field: str, ordinals: Callable[[Segment], tuple[int, int]]) -> Matches:
        runs = ((segment, *ordinals(segment), base) for segment, base in self._snapshot)
        docs = [each.docs_of_terms(field, a, b, base) for each, a, b, base in runs if a < b]
        return Matches.flat(distinct(joined(docs, np.intp), self._size), 1)

    def _phrase(self, field: str, slots: tuple[tuple[str, ...], ...]) -> Matches:
        by_slot = [self._by_base(field, slot) for slot in slots]
        found = [
            _phrase_matches(field, [slot[base] for slot in by_slot], base)
            for base in self._snapshot.bases
            if by_slot and all(base in slot for slot in by_slot)
        ]
        docs = joined([each.docs for each in found], np.intp)
        counts = joined([each.scores for each in found], np.float32)
        if not len(docs):
            return Matches.flat(docs, 0)
        frequency = self._snapshot.frequency
        holders = (max(frequency(field, self._locate(field, t)) for t in slot) for slot in slots)
        idf = sum(self._idf(field, count) for count in holders)
        return self._bm25(field, docs, counts, idf)

    def _by_base(self, field: str, terms: Iterable[str]) -> dict[int, list[SegmentTerm]]:
        found: dict[int, list[SegmentTerm]] = {}
        for term in terms:
            for located in self._locate(field, term):
                found.setdefault(located.base, []).append(located)
        return found

    def _idf(self, field: str, holders: int) -> float:
        return math.log(
            1 + (self._snapshot.lengths(field).records - holders + 0.5) / (holders + 0.5)
        )

    def _bm25(self, field: str, docs: Array, frequencies: Array, idf: float) -> Matches:
        damping = self._snapshot.lengths(field).relative.take(docs)
        damping *= np.float32(K1 * B)
        damping += np.float32(K1 * (1 - B))
        damping += frequencies
        frequencies *= np.float32(idf * (K1 + 1))
        frequencies /= damping
        return Matches(docs, frequencies)


def _phrase_matches(field: str, slots: list[list[SegmentTerm]], base: int) -> Matches:
    """The phrase's weighted count in one segment, tried from the places of its rarest slot."""
    places = [[each.segment.places(field, each.ordinal) for each in slot] for slot in slots]
    rarest, *others = sorted(range(len(slots)), key=lambda n: sum(map(len, places[n])))
    anchors, *more = places[rarest]
    # A start before the first place wraps round, to where the first slot has nothing.
    starts = (np.unique(np.concatenate(places[rarest])) if more else anchors) - rarest
    for offset in others:
        wanted = starts + offset
        found = [
            held.take(held.searchsorted(wanted), mode="clip") == wanted for held in places[offset]
        ]
        starts = starts[reduce(np.logical_or, found)]
    if not len(starts):
        return Matches.flat(np.empty(0, np.intp), 0)
    counts = slots[0][0].segment.counts(field, starts)
    docs = (counts > 0).nonzero()[0]
    return Matches(docs + base, counts[docs])
