"""The Whoosh codec of a segment: the stock term dictionary, with postings kept as plain arrays.

The stock codec pickles postings in blocks of 128, which costs most of the time of both loading
and searching. Through this one, `whoosh.index.open_dir` still opens and searches any segment.
"""

import re
import zlib
from bisect import bisect_left
from hashlib import blake2b
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from whoosh import fields
from whoosh.analysis import SpaceSeparatedTokenizer
from whoosh.codec.whoosh3 import W3Codec
from whoosh.filedb.filestore import FileStorage
from whoosh.filedb.filetables import HashWriter, OrderedHashReader, OrderedHashWriter
from whoosh.filedb.structfile import StructFile
from whoosh.index import TOC
from whoosh.matching import ListMatcher

from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.whoosh.arrays import Array, mapped, read_arrays, starts_of

_INDEX, _SEGMENT = "MAIN", "0"
TERMS_FILE = f"{_INDEX}_{_SEGMENT}{W3Codec.TERMS_EXT}"
ARRAYS_FILE = f"{_INDEX}_{_SEGMENT}{W3Codec.POSTS_EXT}"


def schema() -> Any:
    analyzer: Any = SpaceSeparatedTokenizer()
    text = fields.TEXT(analyzer)
    return fields.Schema(
        **dict.fromkeys((ALL_TEXT, *TEXT_FIELDS), text), **dict.fromkeys(KEY_FIELDS, fields.ID())
    )


def write_contents(folder: Path, documents: int) -> None:
    """Whoosh's table of contents, which makes the folder an index of one segment."""
    storage = FileStorage(str(folder))
    segment = ArrayCodec().new_segment(storage, _INDEX)
    segment.segid, segment._fieldlengths = _SEGMENT, {}
    segment.set_doc_count(documents)
    TOC(schema(), [segment], 1).write(storage, _INDEX)


class ArrayCodec(W3Codec):
    def terms_reader(self, storage: Any, segment: Any) -> Any:
        self._arrays = read_arrays(Path(storage.folder) / ARRAYS_FILE)
        return super().terms_reader(storage, segment)

    def postings_reader(
        self, dbfile: Any, terminfo: Any, format_: Any, term: Any = None, scorer: Any = None
    ) -> Any:
        field, ordinal = term[0], terminfo.extent()[0]

        def part(name: str, starts: str = "starts") -> Any:
            first, last = self._arrays[f"{field}.{starts}"][ordinal : ordinal + 2]
            return self._arrays[f"{field}.{name}"][first:last]

        docs, weights, values = part("docs"), None, None
        if field not in KEY_FIELDS:
            places = part("places", "place_starts")
            runs = np.split(places & 0xFFFF, np.searchsorted(places >> 16, docs[1:]))
            weights = part("weights").tolist()
            values = [format_.encode(run.tolist()) for run in runs]
        return ListMatcher(
            docs.tolist(), weights, values, format_, scorer=scorer, term=term, terminfo=terminfo
        )


# Whoosh's term dictionary. Each entry points at its postings by the term's ordinal.

# `W3TermInfo.to_bytes`, for a whole field at once; its `offset` holds the ordinal.
_TERM_INFO = np.dtype(
    [
        ("inlined", "u1"),
        ("weight", ">f4"),
        ("frequency", ">u4"),
        ("min_length", "u1"),
        ("max_length", "u1"),
        ("max_weight", ">f4"),
        ("min_id", ">u4"),
        ("max_id", ">u4"),
        ("ordinal", ">i8"),
        ("extent", ">i4"),
    ]
)
_CRC32 = 1  # among Whoosh's hash functions
_ORDINAL_AT = _TERM_INFO.itemsize - 12
_TERM_AT = 10  # after an entry's two lengths and its field number


def encoded(term: str) -> bytes:
    return term.encode("utf-8", "surrogatepass")


def decoded(term: bytes) -> str:
    return term.decode("utf-8", "surrogatepass")


class DictionaryWriter(OrderedHashWriter):
    """Writes what its base class would, but a whole field at a time."""

    def __init__(self, file: Any) -> None:
        HashWriter.__init__(self, StructFile(file), hashtype=_CRC32)
        self.extras.update(fieldmap={}, bounds={})
        self._positions: list[Array] = []
        self._hashes: list[Array] = []

    def add_field(self, name: str, terms: list[str], arrays: dict[str, Array]) -> Array:
        """Returns a hash of each term, by which it is recognised in other segments."""
        number = self.extras["fieldmap"][name] = len(self.extras["fieldmap"])
        self.extras["bounds"][name] = (sum(map(len, self._positions)), len(terms))
        prefix = number.to_bytes(2, "big")
        keys = [prefix + encoded(term) for term in terms]
        lengths = np.full((len(keys), 2), _TERM_INFO.itemsize, ">i4")
        lengths[:, 0] = list(map(len, keys))
        self._positions.append(self.tell() + starts_of(lengths.sum(1) + 8)[:-1])
        self._hashes.append(np.fromiter(map(zlib.crc32, keys), np.int64))
        heads = lengths.view("V8").ravel().tolist()
        entries = zip(heads, keys, _term_infos(arrays).tolist(), strict=True)
        self.dbfile.write(b"".join(chain.from_iterable(entries)))
        return np.frombuffer(b"".join([blake2b(k, digest_size=8).digest() for k in keys]), "<u8")

    def _write_hashes(self) -> None:
        hashes, positions = np.concatenate(self._hashes), np.concatenate(self._positions)
        buckets = hashes.astype(np.uint8)
        order = np.argsort(buckets, kind="stable")
        for members in np.split(order, np.cumsum(np.bincount(buckets, minlength=256))[:-1]):
            self.directory.append((self.tell(), 2 * len(members)))
            if len(members):
                self.dbfile.write(_hash_table(hashes[members], positions[members]).tobytes())

    def _write_extras(self) -> None:
        positions = np.concatenate(self._positions)
        self.extras.update(indextype="I", indexlen=len(positions))
        HashWriter._write_extras(self)
        self.dbfile.write(positions.astype(">u4").tobytes())


def _hash_table(hashes: Array, positions: Array) -> Array:
    """Linear probing: an entry takes the first free slot from its own on, going round the end."""
    table = np.zeros(2 * len(hashes), [("hash", ">u4"), ("position", ">i8")])
    order = np.argsort((hashes >> 8) % len(table), kind="stable")
    steps = np.arange(len(hashes))
    slots = np.maximum.accumulate((hashes[order] >> 8) % len(table) - steps) + steps
    if (beyond := slots >= len(table)).any():
        slots[beyond] = np.setdiff1d(np.arange(len(table)), slots)[: beyond.sum()]
    table["hash"][slots], table["position"][slots] = hashes[order], positions[order]
    return table


def _term_infos(arrays: dict[str, Array]) -> Array:
    starts, docs = arrays["starts"].astype(np.int64), arrays["docs"]
    infos = np.zeros(len(starts) - 1, _TERM_INFO)
    if len(infos):
        weights = arrays.get("weights", np.ones(len(docs), np.uint8))
        infos["weight"] = np.add.reduceat(weights, starts[:-1], dtype=np.int32)
        infos["max_weight"] = np.maximum.reduceat(weights, starts[:-1])
        infos["frequency"] = np.diff(starts)
        infos["min_id"], infos["max_id"] = docs[starts[:-1]], docs[starts[1:] - 1]
        infos["ordinal"] = np.arange(len(infos))
    return infos.view(f"V{_TERM_INFO.itemsize}")


class _MappedFile(StructFile):
    """Reads by slicing, not seeking, so that threads can share it."""

    def get(self, position: int, length: int) -> bytes:
        return self.file[position : position + length]  # type: ignore[index,no-any-return]


class Dictionary:
    def __init__(self, path: Path) -> None:
        self._data = mapped(path)
        file: Any = self._data
        self._table = OrderedHashReader(_MappedFile(file), len(self._data))
        extras = self._table.extras
        self._prefixes = {name: n.to_bytes(2, "big") for name, n in extras["fieldmap"].items()}
        entries = np.frombuffer(
            self._data, f">{extras['indextype']}", extras["indexlen"], self._table.indexbase
        )
        self._entries = {
            name: entries[first : first + count]
            for name, (first, count) in extras["bounds"].items()
        }

    def ordinal(self, field: str, term: bytes) -> int | None:
        for position, _ in self._table.ranges_for_key(self._prefixes[field] + term):
            return int.from_bytes(self._data[position + _ORDINAL_AT : position + _ORDINAL_AT + 8])
        return None

    def term(self, field: str, ordinal: int) -> bytes:
        return self._term_at(self._entries[field][ordinal])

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
        return self._data[at + _TERM_AT : at + 8 + int.from_bytes(self._data[at : at + 4])]
