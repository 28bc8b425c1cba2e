"""Counting the keys of a set of hits, and choosing the commonest."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from indexer.index.protocol import FacetCount, FacetRequest
from indexer.index.whoosh.arrays import Array, joined
from indexer.index.whoosh.columns import Column, Run

_FEW = 64  # keys, which are quicker to sort whole than to choose from


class FacetCounter:
    """For one set of documents, which are in ascending order."""

    def __init__(self, runs: Sequence[Run], docs: Array) -> None:
        self._runs, self._is_empty = runs, not len(docs)
        size = runs[0].size if runs else 0
        cut = docs.searchsorted(size)
        self._first, self._later = docs[:cut], docs[cut:] - size
        self._inverted = cut * 2 > size  # it is less work to count the others
        if self._inverted:
            others = np.ones(size, bool)
            others[self._first] = False
            self._first = others.nonzero()[0]

    def facet_counts(self, facet: FacetRequest) -> list[FacetCount]:
        if self._is_empty:
            return []
        columns = [run.column(facet.field) for run in self._runs]
        first, last = columns[0], columns[-1]
        if not last.cuts[-1]:
            return []
        numbers, counts = self._count(first, last)
        if facet.containing:
            found = joined([column.containing(facet.containing) for column in columns], np.intp)
            kept = np.isin(numbers, found)
            numbers, counts = numbers[kept], counts[kept]
        limit = len(numbers) if facet.limit is None else min(facet.limit, len(numbers))
        if not limit:
            return []
        bar, tied = 0, numbers[:0]
        if len(numbers) > max(limit, _FEW):
            bar = _nth_largest(counts, limit)
            above = (counts > bar).nonzero()[0]
            tied, numbers, counts = numbers[counts == bar], numbers[above], counts[above]
        end = first.cuts[-1]
        names = [(first if number < end else last).name(number) for number in numbers.tolist()]
        ranked = sorted(zip((-counts).tolist(), names, strict=True))[:limit]
        best = [FacetCount(*name, -count) for count, name in ranked]
        if len(tied):
            best += (FacetCount(*n, bar) for n in _in_key_order(columns, tied, limit - len(best)))
        return best

    def _count(self, first: Column, last: Column) -> tuple[Array, Array]:
        """The numbers of the keys that the documents have, ascending, and how many have each."""
        keys, size = first.keys_of(self._first), last.cuts[-1]
        later = last.keys_of(self._later) if len(self._later) else None
        if self._inverted:
            counts = np.bincount(keys, minlength=size)
            own = counts[: len(first.totals)]
            np.subtract(first.totals, own, out=own)
            if later is not None:
                np.add.at(counts, later, 1)
        else:
            keys = keys if later is None else np.concatenate((keys, later))
            if len(keys) * 8 < size - 4_000:
                return np.unique(keys.astype(np.int32), return_counts=True)
            counts = np.bincount(keys)
        numbers = (counts > 0).nonzero()[0]
        return numbers, counts[numbers]


def _in_key_order(
    columns: Sequence[Column], numbers: Array, limit: int
) -> Iterator[tuple[str, str]]:
    """Within a segment numbers are in key order already, so few keys need be read."""
    runs = [
        map(column.name, numbers[first : min(end, first + limit)].tolist())
        for column in columns
        for first, end in pairwise(numbers.searchsorted(column.cuts).tolist())
        if end > first
    ]
    return islice(heapq.merge(*runs), limit)


def _nth_largest(counts: Array, n: int) -> int:
    """Most keys are rare, and `np.partition` is slow among so many equal values."""
    for floor in (32, 4, 1, 0):
        if len(high := counts[counts > floor]) >= n:
            break
    return int(np.sort(high)[-n])
