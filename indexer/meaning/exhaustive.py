"""The vector index that goes with Whoosh: every vector of the file is compared, in memory."""

import threading
from collections.abc import Collection, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexer.meaning.vector_file import VectorFile
from indexer.meaning.vectors import Entry, Vectors, as_bytes

_BLOCK = 256  # rows; as floats they still fit in the processor's cache
_READ_AT_ONCE = 80 * _BLOCK


class _Part(NamedTuple):
    """Some vectors of one kind of record."""

    kind: str
    ids: NDArray[np.bytes_]
    rows: NDArray[np.int8]
    scales: Vectors  # what brings each row to length 1

    def where(self, kept: NDArray[np.bool_]) -> "_Part":
        if kept.all():
            return self
        return _Part(self.kind, self.ids[kept], self.rows[kept], self.scales[kept])

    def followed_by(self, other: "_Part") -> "_Part":
        ids, rows = np.concatenate([self.ids, other.ids]), np.concatenate([self.rows, other.rows])
        return _Part(self.kind, ids, rows, np.concatenate([self.scales, other.scales]))


class ExhaustiveIndex:
    """It reads the file when it is first asked, and from then on only what is new in it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._name, self._batch = "", 0
        self._parts: list[_Part] = []

    def nearest(self, vector: Vectors, kind: str, limit: int) -> list[str]:
        parts = [part for part in self._current() if part.kind == kind]
        if not parts:
            return []
        cosines = np.concatenate([_cosines(part, vector) for part in parts])
        best = np.argpartition(-cosines, min(limit, len(cosines) - 1))[:limit]
        ids = np.concatenate([part.ids for part in parts])[best]
        return [id.decode() for id in ids[np.lexsort((ids, -cosines[best]))].tolist()]

    def packed(self, keys: Collection[int]) -> dict[int, bytes]:
        with VectorFile.open(self._path) as file:
            return file.packed(keys) if file else {}

    def counts(self) -> dict[str, int]:
        counts: dict[str, int] = {}
        for part in self._current():
            counts[part.kind] = counts.get(part.kind, 0) + len(part.ids)
        return counts

    def prepare(self, expected: int) -> bool:
        return True  # the file itself is this index

    def add(self, entries: Sequence[Entry]) -> None:
        pass

    def _current(self) -> list[_Part]:
        with self._lock, VectorFile.open(self._path) as file:
            name, last = (file.note("name"), file.last_batch()) if file else ("", 0)
            parts, read = (self._parts, self._batch) if name == self._name else ([], 0)
            if file and last > read:
                news = file.finished(read, last)
                while entries := list(islice(news, _READ_AT_ONCE)):
                    parts = _with(_without(parts, entries) if read else parts, entries)
            self._name, self._batch, self._parts = name, last, parts
            return parts


def _without(parts: list[_Part], entries: Sequence[Entry]) -> list[_Part]:
    ids = np.array([entry.id for entry in entries], np.bytes_)
    kept = (part.where(~np.isin(part.ids, ids)) for part in parts)
    return [part for part in kept if len(part.ids)]


def _with(parts: list[_Part], entries: Sequence[Entry]) -> list[_Part]:
    """Small parts are joined, so that many small batches do not slow the search."""
    parts = list(parts)
    for kind in {entry.kind for entry in entries} - {""}:
        own = [entry for entry in entries if entry.kind == kind]
        rows = np.ascontiguousarray(as_bytes([entry.packed for entry in own]))
        lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows, dtype=np.float32))
        new = _Part(kind, np.array([entry.id for entry in own], np.bytes_), rows, 1 / lengths)
        for at, part in enumerate(parts):
            if part.kind == kind and len(part.ids) + len(own) <= _READ_AT_ONCE:
                parts[at] = part.followed_by(new)
                break
        else:
            parts.append(new)
    return parts


def _cosines(part: _Part, vector: Vectors) -> Vectors:
    cosines = np.empty(len(part.ids), np.float32)
    for at in range(0, len(cosines), _BLOCK):
        cosines[at : at + _BLOCK] = part.rows[at : at + _BLOCK].astype(np.float32) @ vector
    cosines *= part.scales
    return cosines
