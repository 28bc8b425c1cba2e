"""A key field across all segments, arranged for counting its keys among any set of hits."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, islice, pairwise

import numpy as np

from indexer.index.protocol import FacetCount, FacetRequest
from indexer.index.whoosh.arrays import Array, joined, spans
from indexer.index.whoosh.codec import decoded, encoded
from indexer.index.whoosh.segments import Snapshot

_NAMES_KEPT = 10_000


class Column:
    """Numbers the segments' keys end to end; a key's number is that of its first occurrence."""

    def __init__(self, snapshot: Snapshot, field: str) -> None:
        self._snapshot, self._field = snapshot, field
        hashes = [segment.array(field, "hashes") for segment in snapshot.segments]
        self._bounds = list(accumulate(map(len, hashes), initial=0))
        self._names: dict[int, tuple[str, str]] = {}
        self._numbers = _first_occurrences(hashes)
        pairs = [len(segment.array(field, "ordinals")) for segment in snapshot.segments]
        firsts = list(accumulate(pairs, initial=0))
        self._keys = np.empty(firsts[-1], np.int32)
        self._starts = np.zeros(snapshot.size + 1, np.int32)
        single = True
        # A segment at a time and in place: whole-index temporaries would outgrow the CPU's cache.
        for (segment, base), bound, first in zip(snapshot, self._bounds, firsts, strict=False):
            ordinals, starts = segment.array(field, "ordinals"), segment.array(field, "doc_starts")
            self._keys[first : first + len(ordinals)] = self._numbers[bound:].take(ordinals)
            self._starts[base : base + len(starts)] = starts + first
            single = single and np.diff(starts).max() <= 1
        # Where no record has two keys, as with years, a document's key is one look-up.
        self._only: Array | None = None
        if single:
            self._only = np.full(snapshot.size, -1, np.int32)
            self._only[self._starts[1:] > self._starts[:-1]] = self._keys

    def facet_counts(self, docs: Array, facet: FacetRequest) -> list[FacetCount]:
        numbers, counts = self._count(docs)
        if facet.containing:
            kept = np.isin(numbers, self._containing(facet.containing))
            numbers, counts = numbers[kept], counts[kept]
        limit = len(numbers) if facet.limit is None else min(facet.limit, len(numbers))
        if not limit:
            return []
        bar = _nth_largest(counts, limit)
        above = np.flatnonzero(counts > bar)
        sure = zip(map(self._name, numbers[above].tolist()), counts[above].tolist(), strict=True)
        best = sorted(sure, key=lambda pair: (-pair[1], pair[0]))
        tied = self._in_key_order(numbers[counts == bar], limit - len(best))
        return [
            *(FacetCount(*name, count) for name, count in best),
            *(FacetCount(*n, bar) for n in tied),
        ]

    @cached_property
    def _totals(self) -> Array:
        totals = np.zeros(len(self._numbers), np.int32)
        for segment, bound in zip(self._snapshot.segments, self._bounds, strict=False):
            counts = np.diff(segment.array(self._field, "starts")).astype(np.int32)
            np.add.at(totals, self._numbers[bound : bound + len(counts)], counts)
        return totals

    def _count(self, docs: Array) -> tuple[Array, Array]:
        """The numbers of the keys that these documents have, ascending, and how many have each."""
        size = self._snapshot.size
        if len(docs) * 2 > size:  # it is less work to count the others
            others = np.ones(size, bool)
            others[docs] = False
            keys = self._keys_of(np.flatnonzero(others))
            counts = self._totals - np.bincount(keys, minlength=len(self._numbers))
        elif len(keys := self._keys_of(docs)) * 8 < len(self._numbers):
            return np.unique(keys, return_counts=True)
        else:
            counts = np.bincount(keys)
        numbers = np.flatnonzero(counts > 0)
        return numbers, counts[numbers]

    def _keys_of(self, docs: Array) -> Array:
        if self._only is not None:
            keys: Array = self._only.take(docs)
            return keys.compress(keys >= 0)
        firsts = self._starts.take(docs)
        return self._keys.take(spans(firsts, self._starts[1:].take(docs) - firsts))

    def _containing(self, part: str) -> Array:
        found = [
            self._numbers[base:][segment.dictionary.containing(self._field, encoded(part))]
            for segment, base in zip(self._snapshot.segments, self._bounds, strict=False)
        ]
        return joined(found, np.int32)

    def _name(self, number: int) -> tuple[str, str]:
        """A key and its label."""
        if (name := self._names.get(number)) is None:
            home = bisect_right(self._bounds, number) - 1
            segment, ordinal = self._snapshot.segments[home], number - self._bounds[home]
            key = decoded(segment.dictionary.term(self._field, ordinal))
            if len(self._names) >= _NAMES_KEPT:
                self._names.clear()
            name = self._names[number] = key, segment.label(self._field, ordinal)
        return name

    def _in_key_order(self, numbers: Array, limit: int) -> Iterator[tuple[str, str]]:
        """Within a segment numbers are in key order already, so few keys need be read."""
        cuts = pairwise(numbers.searchsorted(self._bounds).tolist())
        runs = [map(self._name, numbers[a : min(b, a + limit)].tolist()) for a, b in cuts if b > a]
        return islice(heapq.merge(*runs), limit)


def _nth_largest(counts: Array, n: int) -> int:
    """Most keys are rare, and `np.partition` is slow among so many equal values."""
    for floor in (32, 4, 1, 0):
        if len(high := counts[counts > floor]) >= n:
            break
    return int(np.sort(high)[-n])


def _first_occurrences(hashes: Sequence[Array]) -> Array:
    """For each hash of the arrays laid end to end, the index at which it first occurs.

    A table finds most in linear time. Only those whose slot another hash took are sorted.
    """
    every = joined(hashes, np.uint64)
    table = np.full(1 << len(every).bit_length(), len(every), np.int32)
    numbers, crowded, first = np.empty(len(every), np.int32), [], 0
    for part in hashes:
        slots, end = part.view(np.int64) & len(table) - 1, first + len(part)
        np.minimum.at(table, slots, np.arange(first, end, dtype=np.int32))
        numbers[first:end] = table.take(slots)
        crowded.append(first + np.flatnonzero(every.take(numbers[first:end]) != part))
        first = end
    rest = joined(crowded, np.intp)
    _, firsts, groups = np.unique(every[rest], return_index=True, return_inverse=True)
    numbers[rest] = rest[firsts][groups]
    return numbers
