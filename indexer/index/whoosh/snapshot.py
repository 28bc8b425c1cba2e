"""The segments of one manifest, with their documents numbered end to end."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from indexer.index.fields import ALL_TEXT, TEXT_FIELDS
from indexer.index.whoosh.arrays import Array, joined, run_starts
from indexer.index.whoosh.dictionary import Key
from indexer.index.whoosh.segments import Segment

MAX_WEIGHT = 255  # of a posting; BM25 is flat long before


class SegmentTerm(NamedTuple):
    """A term in one segment."""

    segment: Segment
    base: int  # the number of the segment's first document
    ordinal: int
    first: int  # its span
    end: int


class Lengths(NamedTuple):
    """Of a text field."""

    records: int  # that have it
    relative: Array  # each record's length over the mean of those


class Snapshot:
    def __init__(self, segments: Sequence[Segment], deletions: Sequence[Array]) -> None:
        self.segments = segments
        self.bounds = list(accumulate((len(segment.ids) for segment in segments), initial=0))
        *self.bases, self.size = self.bounds
        self.alive = ~joined(deletions, np.bool_)
        self._deleted = np.flatnonzero(~self.alive)
        cuts = self._deleted.searchsorted(self.bounds).tolist()
        self._deletions = {
            self.bases[n]: each for n, each in enumerate(deletions) if cuts[n] < cuts[n + 1]
        }
        self.public = self.alive.copy()
        for segment, base in self:
            if len(segment.hidden):
                self.public[segment.hidden + base] = False
        self._lengths: dict[str, Lengths] = {}

    def __iter__(self) -> Iterator[tuple[Segment, int]]:
        return zip(self.segments, self.bases, strict=True)

    @cached_property
    def ids(self) -> Array:
        return joined([segment.ids for segment in self.segments], np.uint64)

    def locate(self, field: str, term: bytes) -> list[SegmentTerm]:
        found, key = [], Key.of(field, term)
        for segment, base in self:
            if (ordinal := segment.dictionary.ordinal(key)) is not None:
                first, end = segment.span(field, ordinal)
                if first < end:
                    found.append(SegmentTerm(segment, base, ordinal, first, end))
        return found

    def docs(self, field: str, found: Sequence[SegmentTerm]) -> Array:
        """As `Segment.docs` gives them."""
        parts = [segment.docs(field, first, end, base) for segment, base, _, first, end in found]
        return parts[0] if len(parts) == 1 else joined(parts, np.intp)

    def postings(self, field: str, found: Sequence[SegmentTerm]) -> tuple[Array, Array]:
        """The documents that hold a term of a text field, and how often each does."""
        docs = self.docs(field, found)
        if field == ALL_TEXT:
            weights = [
                each.segment.array(field, "weights")[each.first : each.end] for each in found
            ]
            return docs, joined(weights, np.float32)
        firsts = run_starts(docs)
        counts = np.empty(len(firsts), np.float32)
        counts[:-1], counts[-1:] = firsts[1:] - firsts[:-1], len(docs) - firsts[-1:]
        return docs[firsts], np.minimum(counts, MAX_WEIGHT, out=counts)

    def count_alive(self, docs: Array) -> int:
        """Deleted records must not sway the ranking."""
        return int(np.count_nonzero(self.alive.take(docs))) if self._deletions else len(docs)

    def frequency(self, field: str, found: Sequence[SegmentTerm]) -> int:
        """How many records hold the term."""
        if found and field in TEXT_FIELDS:
            docs = self.docs(field, found)
            return self.count_alive(docs[run_starts(docs)])
        count = 0
        for segment, base, _, first, end in found:
            count += end - first
            if (deleted := self._deletions.get(base)) is not None:
                count -= int(
                    np.count_nonzero(deleted.take(segment.array(field, "docs")[first:end]))
                )
        return count

    def lengths(self, field: str) -> Lengths:
        if field not in self._lengths:
            lengths = joined([each.array(field, "lengths") for each in self.segments], np.float32)
            sums, gone = [each.length_sums(field) for each in self.segments], lengths[self._deleted]
            records = sum(count for count, _ in sums) - np.count_nonzero(gone)
            total = sum(words for _, words in sums) - gone.sum(dtype=np.float64)
            lengths /= np.float32(total / records if records else 1)
            self._lengths[field] = Lengths(int(records), lengths)
        return self._lengths[field]

    def payload(self, document: int) -> bytes:
        number = bisect_right(self.bounds, document) - 1
        return self.segments[number].payload(document - self.bases[number])
