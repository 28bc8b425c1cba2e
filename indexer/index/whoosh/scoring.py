"""Evaluating a query tree exhaustively: every match gets its BM25 score."""

import math
from collections.abc import Callable, Iterable
from typing import assert_never

import numpy as np

from indexer.index import query as q
from indexer.index.fields import KEY_FIELDS
from indexer.index.whoosh.arrays import Array, joined
from indexer.index.whoosh.building import MAX_POSITION
from indexer.index.whoosh.codec import encoded
from indexer.index.whoosh.matches import Matches, distinct, intersection, marked, scores_of, union
from indexer.index.whoosh.segments import Segment, SegmentTerm, Snapshot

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
        docs = joined([each.docs(field) for each in found], np.intp)
        if field in KEY_FIELDS or not found:
            return Matches.flat(docs, 1)
        weights = [
            segment.array(field, "weights")[segment.postings(field, ordinal, ordinal + 1)]
            for segment, _, ordinal in found
        ]
        return self._bm25(field, docs, joined(weights, np.float32), self._idf(field, text))

    def _run(self, field: str, ordinals: Callable[[Segment], tuple[int, int]]) -> Matches:
        """Neighbouring terms have neighbouring postings, so any number of them is one slice."""
        docs = [
            np.add(segment.array(field, "docs")[span], base, dtype=np.intp)
            for segment, base in self._snapshot
            if (span := segment.postings(field, *ordinals(segment))).stop > span.start
        ]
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
        idf = sum(min(self._idf(field, term) for term in slot) for slot in slots)
        return self._bm25(field, docs, counts, idf)

    def _by_base(self, field: str, terms: Iterable[str]) -> dict[int, list[SegmentTerm]]:
        found: dict[int, list[SegmentTerm]] = {}
        for term in terms:
            for located in self._locate(field, term):
                found.setdefault(located.base, []).append(located)
        return found

    def _idf(self, field: str, text: str) -> float:
        holders = self._snapshot.frequency(field, self._locate(field, text))
        return math.log(
            1 + (self._snapshot.lengths(field).records - holders + 0.5) / (holders + 0.5)
        )

    def _bm25(self, field: str, docs: Array, frequencies: Array, idf: float) -> Matches:
        damping = self._snapshot.lengths(field).relative[docs]
        damping *= np.float32(K1 * B)
        damping += np.float32(K1 * (1 - B))
        damping += frequencies
        frequencies *= np.float32(idf * (K1 + 1))
        frequencies /= damping
        return Matches(docs, frequencies)


def _phrase_matches(field: str, slots: list[list[SegmentTerm]], base: int) -> Matches:
    """The phrase's weighted count in one segment, tried from the places of its rarest slot."""
    places = [[each.segment.places(field, each.ordinal) for each in slot] for slot in slots]
    rarest, *others = sorted(range(len(slots)), key=lambda n: sum(len(p) for p, _ in places[n]))
    anchors, weights = places[rarest][0]
    if len(places[rarest]) > 1:
        anchors, weights = map(np.concatenate, zip(*places[rarest], strict=True))
        anchors, firsts = np.unique(anchors, return_index=True)
        weights = weights[firsts]
    positions = anchors & 0xFFFF
    fits = (positions >= rarest) & (positions <= max(0, MAX_POSITION + rarest + 1 - len(slots)))
    starts, weights = anchors[fits] - np.uint32(rarest), weights[fits]
    for offset in others:
        wanted, found = starts + np.uint32(offset), np.zeros(len(starts), bool)
        for held, _ in places[offset]:
            found |= held.take(held.searchsorted(wanted), mode="clip") == wanted
        starts, weights = starts[found], weights[found]
    counts = np.bincount(starts >> 16, weights)
    docs = np.flatnonzero(counts > 0)
    return Matches(docs + base, counts[docs])
