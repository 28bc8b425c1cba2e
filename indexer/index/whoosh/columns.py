"""A key field across segments, arranged for counting its keys among any set of hits.

Keys are numbered in the order in which the segments first hold them. So the columns of a run of
segments stay valid while others are added after it, and a commit writes only those of the newest.
"""

import threading
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate, takewhile
from operator import is_
from pathlib import Path

import numpy as np

from indexer.index.fields.facets import FACETS
from indexer.index.whoosh.arrays import (
    Array,
    ArrayFile,
    ArrayWriter,
    joined,
    narrowed,
    spans,
    starts_of,
)
from indexer.index.whoosh.dictionary import decoded, encoded
from indexer.index.whoosh.segments import Segment

# What a results page counts. The column of any other field is built when it is first asked for.
_STORED = (*(facet.field.name for facet in FACETS.values()), "year", "last_year")
_NAMES_KEPT = 10_000


class Column:
    """One field in one run. It names the keys that no earlier run holds."""

    def __init__(self, field: str, segments: Sequence[Segment], arrays: Mapping[str, Array]):
        self._field, self._segments, self._arrays = field, segments, arrays
        self._keys, self._starts = self._array("keys"), self._array("starts")
        self._names: dict[int, tuple[str, str]] = {}
        self.cuts: list[int] = self._array("cuts").tolist()  # the first new key of each segment

    @cached_property
    def totals(self) -> Array:
        """The documents of each key; only in the first run."""
        return self._array("totals")

    def keys_of(self, docs: Array) -> Array:
        """The documents are numbered from the run's first."""
        if not len(self._keys):
            return self._keys
        if not len(self._starts):
            keys: Array = self._keys.take(docs)
            return keys.compress(keys != self.cuts[-1])
        firsts = self._starts.take(docs)
        return self._keys.take(spans(firsts, self._starts[1:].take(docs) - firsts))

    def name(self, number: int) -> tuple[str, str]:
        """A key and its label."""
        if (name := self._names.get(number)) is None:
            segment = self._segments[bisect_right(self.cuts, number) - 1]
            ordinal = self._array("ordinals").item(number - self.cuts[0])
            key = decoded(segment.dictionary.term(self._field, ordinal))
            if len(self._names) >= _NAMES_KEPT:
                self._names.clear()
            name = self._names[number] = key, segment.label(self._field, ordinal)
        return name

    def inherit_names(self, old: "Column") -> None:
        """Of two first runs. Keys have the same numbers, until the segments differ."""
        same = list(takewhile(bool, map(is_, self._segments, old._segments)))
        end = self.cuts[len(same)]
        self._names = {number: name for number, name in old._names.copy().items() if number < end}

    def containing(self, part: str) -> Array:
        found, offset = [], self.cuts[0]
        for segment, first, end in zip(self._segments, self.cuts, self.cuts[1:], strict=False):
            ordinals = segment.dictionary.containing(self._field, encoded(part))
            new = self._array("ordinals")[first - offset : end - offset]
            found.append(first + np.flatnonzero(np.isin(new, ordinals)))
        return joined(found, np.intp)

    def numbers_of(self, hashes: Array) -> Array:
        """-1 for a key that this column does not name."""
        known = self._array("hashes")
        if not len(known):
            return np.full(len(hashes), -1)
        slots = np.minimum(known.searchsorted(hashes), len(known) - 1)
        return np.where(known[slots] == hashes, self._array("numbers")[slots].astype(np.intp), -1)

    def _array(self, name: str) -> Array:
        return self._arrays[f"{self._field}.{name}"]


class Run:
    """Consecutive segments, which follow those of the `earlier` runs."""

    def __init__(
        self, segments: Sequence[Segment], earlier: Sequence["Run"], file: Path | None = None
    ) -> None:
        self._segments, self._earlier = segments, list(earlier)
        self._file = ArrayFile(file) if file else None
        self._columns: dict[str, Column] = {}
        self._lock = threading.Lock()
        self.size = sum(len(segment.ids) for segment in segments)

    def column(self, field: str) -> Column:
        if field not in self._columns:
            with self._lock:
                if field not in self._columns:
                    stored = self._file is not None and f"{field}.cuts" in self._file.contents
                    arrays = self._file if stored else None
                    self._columns[field] = Column(
                        field, self._segments, self._arrays(field) if arrays is None else arrays
                    )
        return self._columns[field]

    def inherit_names(self, old: "Run") -> None:
        """Reading the names of keys would be a third of the first search after a load."""
        for field, column in old._columns.copy().items():
            if field in _STORED:
                self.column(field).inherit_names(column)

    def write(self, path: Path) -> None:
        with path.open("wb") as file:
            writer = ArrayWriter(file)
            for field in _STORED:
                for name, array in self._arrays(field).items():
                    writer.add(name, array)
            writer.finish()

    def _arrays(self, field: str) -> dict[str, Array]:
        segments, earlier = self._segments, [run.column(field) for run in self._earlier]
        parts = [segment.fingerprints(field) for segment in segments]
        bounds = np.array(list(accumulate(map(len, parts), initial=0)))
        hashes, firsts, slots = np.unique(
            joined(parts, np.uint64), return_index=True, return_inverse=True
        )
        numbers = np.full(len(hashes), -1)
        for column in earlier:
            np.maximum(numbers, column.numbers_of(hashes), out=numbers)
        offset, new = earlier[-1].cuts[-1] if earlier else 0, np.flatnonzero(numbers < 0)
        homes = np.sort(firsts[new])
        numbers[new[firsts[new].argsort()]] = np.arange(offset, offset + len(new))
        cuts = homes.searchsorted(bounds)

        by_term = numbers[slots]
        keys = joined(
            [
                by_term[bound:].take(segment.array(field, "ordinals"))
                for segment, bound in zip(segments, bounds.tolist(), strict=False)
            ],
            np.intp,
        )
        counts = joined([np.diff(each.array(field, "doc_starts")) for each in segments], np.intp)
        totals = np.bincount(keys[:0] if earlier else keys)
        starts = starts_of(counts) if counts.max() > 1 else counts[:0]
        if len(keys) and not len(starts):
            # No record has two keys, as with years, so a document's key is one look-up.
            keys, held = np.full(len(counts), offset + len(new)), keys
            keys[counts > 0] = held
        arrays = {
            "cuts": cuts + offset,
            "ordinals": homes - bounds[:-1].repeat(np.diff(cuts)),
            "numbers": numbers[new],
            "keys": keys,
            "starts": starts,
            "totals": totals,
        }
        named = {f"{field}.{name}": narrowed(array) for name, array in arrays.items()}
        return named | {f"{field}.hashes": hashes[new]}
