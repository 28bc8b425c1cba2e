"""Named arrays in one file, read back through a memory map without copying.

Every page that a search has touched counts as the process's memory from then on, though it is
only the system's file cache. Limits and monitors do not know the difference.
"""

import mmap
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO
from weakref import WeakSet

import msgspec
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_ALIGNMENT = 8
_FOOTER = 8  # the length of the table of contents, which precedes it
_LEAST_KEPT = 200_000_000  # bytes
_SHARE_KEPT = 0.15  # of a large index

_maps: WeakSet[mmap.mmap] = WeakSet()
_lock = threading.Lock()


def mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    if sys.platform == "linux":
        with suppress(OSError):  # or reading one term would map the two megabytes around it
            data.madvise(mmap.MADV_NOHUGEPAGE)
    with _lock:
        _maps.add(data)
    return data


def trim_maps() -> None:
    """Let go of the pages once they are many. They stay cached, and are mapped again on use."""
    if sys.platform == "linux":
        with _lock, suppress(OSError):
            resident = int(Path("/proc/self/statm").read_bytes().split()[2]) * mmap.PAGESIZE
            if resident > _LEAST_KEPT and resident > _SHARE_KEPT * sum(map(len, _maps)):
                for data in _maps:
                    data.madvise(mmap.MADV_DONTNEED)


class ArrayWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._contents: dict[str, tuple[str, int, int]] = {}

    def add(self, name: str, array: Array) -> None:
        self._file.write(bytes(-self._file.tell() % _ALIGNMENT))
        self._contents[name] = (array.dtype.str, len(array), self._file.tell())
        self._file.write(np.ascontiguousarray(array).data)

    def add_strings(self, name: str, strings: Sequence[bytes]) -> None:
        self.add(name, np.frombuffer(b"".join(strings), np.uint8))
        self.add(f"{name}.starts", narrowed(starts_of(np.fromiter(map(len, strings), np.int64))))

    def finish(self) -> None:
        contents = msgspec.json.encode(self._contents)
        self._file.write(contents + len(contents).to_bytes(_FOOTER, "little"))


class ArrayFile(dict[str, Array]):
    """An array is looked for when it is first asked for, so opening a file costs little."""

    def __init__(self, path: Path) -> None:
        self._data = data = mapped(path)
        length = int.from_bytes(data[-_FOOTER:], "little")
        self.contents: dict[str, Any] = msgspec.json.decode(data[-_FOOTER - length : -_FOOTER])

    def __missing__(self, name: str) -> Array:
        array = self[name] = np.frombuffer(self._data, *self.contents[name])
        return array

    def string(self, name: str, index: int) -> bytes:
        starts, at = self[f"{name}.starts"], self.contents[name][2]
        return self._data[at + starts.item(index) : at + starts.item(index + 1)]


def narrowed(counts: Array) -> Array:
    """Whole numbers from 0 up, in the smallest type that holds them."""
    return counts.astype(np.min_scalar_type(int(counts.max(initial=0))))


def run_starts(values: Array) -> Array:
    """Where each run of equal values begins."""
    changes = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes.nonzero()[0]


def starts_of(lengths: Array) -> Array:
    """Where each of some consecutive runs starts, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def spans(starts: Array, lengths: Array, dtype: type[np.integer] = np.int64) -> Array:
    """The indexes of all the runs `start : start + length`, end to end."""
    ends = lengths.cumsum(dtype=dtype)
    indexes: Array = (starts - ends + lengths).repeat(lengths)
    indexes += np.arange(len(indexes), dtype=dtype)
    return indexes


def joined(parts: Sequence[Array], dtype: type[np.generic]) -> Array:
    return np.concatenate(parts, dtype=dtype) if parts else np.empty(0, dtype)
