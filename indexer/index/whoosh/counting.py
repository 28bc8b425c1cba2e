"""Counting the keys of a set of hits, and choosing the commonest."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise

import numpy as np

from indexer.index.protocol import FacetCount, FacetRequest
from indexer.index.whoosh.arrays import Array, joined
from indexer.index.whoosh.columns import Column, Run

_FEW = 64  # keys, which are quicker to sort whole than to choose from


class FacetCounter:
    """For one set of documents, which are in ascending order."""

    def __init__(self, runs: Sequence[Run], docs: Array) -> None:
        self._runs, self._is_empty = runs, not len(docs)
        bounds = list(accumulate((run.size for run in runs), initial=0))
        cuts = docs.searchsorted(bounds).tolist()
        size, cut = (bounds[1], cuts[1]) if runs else (0, 0)
        self._first = docs[:cut]
        self._later = {  # by the number of the run
            n: docs[cuts[n] : cuts[n + 1]] - bounds[n]
            for n in range(1, len(runs))
            if cuts[n] < cuts[n + 1]
        }
        self._inverted = cut * 2 > size  # it is less work to count the others
        if self._inverted:
            others = np.ones(size, bool)
            others[self._first] = False
            self._first = others.nonzero()[0]

    def facet_counts(self, facet: FacetRequest) -> list[FacetCount]:
        if self._is_empty:
            return []
        columns = [run.column(facet.field) for run in self._runs]
        ends = [column.cuts[-1] for column in columns]
        if not ends[-1]:
            return []
        numbers, counts = self._count(columns)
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
        names = [columns[bisect_right(ends, number)].name(number) for number in numbers.tolist()]
        ranked = sorted(zip((-counts).tolist(), names, strict=True))[:limit]
        best = [FacetCount(*name, -count) for count, name in ranked]
        if len(tied):
            best += (FacetCount(*n, bar) for n in _in_key_order(columns, tied, limit - len(best)))
        return best

    def _count(self, columns: Sequence[Column]) -> tuple[Array, Array]:
        """The numbers of the keys that the documents have, ascending, and how many have each."""
        first, size = columns[0], columns[-1].cuts[-1]
        keys = first.keys_of(self._first)
        later = [columns[n].keys_of(docs) for n, docs in self._later.items()]
        if self._inverted:
            counts = np.bincount(keys, minlength=size)
            own = counts[: len(first.totals)]
            np.subtract(first.totals, own, out=own)
            for each in later:
                np.add.at(counts, each, 1)
        else:
            keys = np.concatenate((keys, *later)) if later else keys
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
