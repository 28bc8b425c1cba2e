"""A segment's terms, in Whoosh's ordered hash table. An entry holds only the term's ordinal.

The text fields share the terms of `text`, so a word is listed once however many of them hold it.
"""

import re
import struct
import zlib
from bisect import bisect_left
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from whoosh.filedb.filetables import HashWriter, OrderedHashReader, OrderedHashWriter
from whoosh.filedb.structfile import StructFile

from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.whoosh.arrays import Array, mapped, starts_of

_CRC32 = 1  # among Whoosh's hash functions
_TABLES = 256
_SLOT = np.dtype([("hash", ">u4"), ("position", ">i8")])
_HEAD = np.dtype([("key", ">i4"), ("value", ">i4"), ("field", "u1")])
_SLOT_SIZE = _SLOT.itemsize
_read_slot, _write_lengths = struct.Struct(">Iq").unpack_from, struct.Struct(">ii").pack
_LENGTHS = 8  # an entry begins with those of its key and its value
_ORDINAL = 4
_TERM_AT = _LENGTHS + 1  # after the field's number
_ODD = np.uint64(0xD6E8FEB86659FD93)
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)

_PREFIXES = {name: bytes([number]) for number, name in enumerate((ALL_TEXT, *KEY_FIELDS))}
_PREFIXES |= dict.fromkeys(TEXT_FIELDS, _PREFIXES[ALL_TEXT])


def encoded(term: str) -> bytes:
    return term.encode("utf-8", "surrogatepass")


def decoded(term: bytes) -> str:
    return term.decode("utf-8", "surrogatepass")


class DictionaryWriter(OrderedHashWriter):
    """Writes what its base class would, but a whole field at a time."""

    def __init__(self, file: Any) -> None:
        HashWriter.__init__(self, StructFile(file), hashtype=_CRC32)
        self.extras.update(bounds={})
        self._positions: list[Array] = []
        self._hashes: list[Array] = []

    def add_field(self, name: str, terms: list[str]) -> None:
        prefix = _PREFIXES[name]
        self.extras["bounds"][prefix] = (sum(map(len, self._positions)), len(terms))
        keys = list(map(str.encode, terms, repeat("utf-8"), repeat("surrogatepass")))
        lengths = np.fromiter(map(len, keys), np.int64, len(keys)) + len(prefix)
        heads = np.empty(len(keys), _HEAD)
        heads["key"], heads["value"], heads["field"] = lengths, _ORDINAL, prefix[0]
        self._positions.append(self.tell() + starts_of(lengths + _ORDINAL + _LENGTHS)[:-1])
        hashes = map(zlib.crc32, keys, repeat(zlib.crc32(prefix)))
        self._hashes.append(np.fromiter(hashes, np.int64, len(keys)))
        pieces = [b""] * (3 * len(keys))
        pieces[::3], pieces[1::3] = heads.view(f"V{_TERM_AT}").tolist(), keys
        pieces[2::3] = np.arange(len(keys), dtype=">u4").view(f"V{_ORDINAL}").tolist()
        self.dbfile.write(b"".join(pieces))

    def _write_hashes(self) -> None:
        """Linear probing: an entry takes the first free slot of its table from its own on."""
        hashes, positions = np.concatenate(self._hashes), np.concatenate(self._positions)
        tables = hashes % _TABLES
        counts = np.bincount(tables, minlength=_TABLES)
        sizes = counts + (counts + 1) // 2  # two thirds full, where Whoosh leaves them half empty
        starts, firsts = starts_of(sizes), starts_of(counts)
        homes = tables << 32 | (hashes >> 8) % sizes[tables]  # so far apart that none runs on
        order = np.argsort(homes)
        tables, steps = tables[order], np.arange(len(order))
        slots = np.maximum.accumulate(homes[order] - steps) + steps - (tables << 32)
        for table in np.unique(tables[slots >= sizes[tables]]).tolist():  # go round the end
            own = slots[firsts[table] : firsts[table + 1]]
            beyond, free = own >= sizes[table], np.ones(sizes[table], bool)
            free[own[~beyond]] = False
            own[beyond] = free.nonzero()[0][: beyond.sum()]
        filled = np.zeros(starts[-1], _SLOT)
        slots += starts[tables]
        filled["hash"][slots], filled["position"][slots] = hashes[order], positions[order]
        places = self.tell() + starts[:-1] * _SLOT_SIZE
        self.directory += zip(places.tolist(), sizes.tolist(), strict=True)
        self.dbfile.write(filled.tobytes())

    def _write_extras(self) -> None:
        positions = np.concatenate(self._positions)
        self.extras.update(indextype="I", indexlen=len(positions))
        HashWriter._write_extras(self)
        self.dbfile.write(positions.astype(">u4").tobytes())


class Key(NamedTuple):
    """A term as every segment's table is asked for it."""

    hash: int
    entry: bytes  # up to the ordinal

    @classmethod
    def of(cls, field: str, term: bytes) -> "Key":
        key = _PREFIXES[field] + term
        return cls(zlib.crc32(key), _write_lengths(len(key), _ORDINAL) + key)


class Dictionary:
    def __init__(self, path: Path) -> None:
        self._data = mapped(path)
        file: Any = self._data
        table = OrderedHashReader(StructFile(file), len(self._data))
        extras, self._tables = table.extras, table.tables
        entries = np.frombuffer(self._data, ">u4", extras["indexlen"], table.indexbase)
        # The four and the eight bytes that begin at any offset.
        self._integers: Array = np.ndarray(len(self._data) - 7, ">u4", self._data, strides=(1,))
        self._words: Array = np.ndarray(len(self._data) - 7, "<u8", self._data, strides=(1,))
        bounds = ((name, *extras["bounds"][prefix]) for name, prefix in _PREFIXES.items())
        self._entries = {name: entries[first : first + count] for name, first, count in bounds}

    def size(self, field: str) -> int:
        return len(self._entries[field])

    def ordinal(self, key: Key) -> int | None:
        """`ranges_for_key`, without the calls that take most of its time."""
        data, (wanted, entry) = self._data, key
        start, size = self._tables[wanted & 255]
        slot = (wanted >> 8) % (size or 1)
        while size:
            held, position = _read_slot(data, start + slot * _SLOT_SIZE)
            if not position:
                break
            if held == wanted and data[position : (end := position + len(entry))] == entry:
                return int.from_bytes(data[end : end + _ORDINAL])
            slot = (slot + 1) % size
        return None

    def term(self, field: str, ordinal: int) -> bytes:
        return self._term_at(self._entries[field].item(ordinal))

    def terms(self, field: str, ordinals: Array) -> list[str]:
        entries = self._entries[field][ordinals].astype(np.intp)
        firsts, ends = entries + _TERM_AT, entries + _LENGTHS + self._integers[entries]
        data = self._data
        return [data[a:b].decode() for a, b in zip(firsts.tolist(), ends.tolist(), strict=True)]

    def fingerprints(self, field: str, first: int = 0, end: int | None = None) -> Array:
        """A 64-bit hash of each of these terms, by which it is recognised in other segments."""
        starts = self._entries[field][first:end].astype(np.intp) + _TERM_AT
        left = self._integers[starts - _TERM_AT].astype(np.intp) - 1  # bytes
        prints, unfinished = left.astype(np.uint64), np.arange(len(starts))
        while len(unfinished):
            mixed = prints[unfinished] * _ODD ^ self._words[starts] & _MASKS.take(left, mode="clip")
            for _ in range(2):
                mixed *= _ODD
                mixed ^= mixed >> 32
            prints[unfinished] = mixed
            longer = (left > 8).nonzero()[0]
            unfinished, starts, left = unfinished[longer], starts[longer] + 8, left[longer] - 8
        return prints

    def first_from(self, field: str, term: bytes) -> int:
        """The ordinal of the first term that is not before this one."""
        return bisect_left(self._entries[field], term, key=self._term_at)

    def containing(self, field: str, part: bytes) -> list[int]:
        entries = self._entries[field].astype(np.int64)
        if not len(entries):
            return []
        end = int(entries[-1]) + _TERM_AT + len(self._term_at(entries[-1]))
        found = re.compile(re.escape(part)).finditer(self._data, int(entries[0]), end)
        near = np.unique(np.searchsorted(entries, [each.end() - 1 for each in found], "right") - 1)
        return [n for n in near.tolist() if part in self._term_at(entries[n])]

    def _term_at(self, entry: Any) -> bytes:
        at = int(entry)
        return self._data[at + _TERM_AT : at + _LENGTHS + int.from_bytes(self._data[at : at + 4])]
