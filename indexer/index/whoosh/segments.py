"""Segments on disk, the manifest that commits them, and a snapshot of those it names."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
from msgspec import Struct

from indexer.common.files import replacing
from indexer.index.protocol import IndexVersion
from indexer.index.whoosh.arrays import Array, joined, read_arrays, starts_of, string_at
from indexer.index.whoosh.codec import ARRAYS_FILE, TERMS_FILE, Dictionary, decoded

MANIFEST_FILE = "manifest.json"

_AFTER_ALL = b"\xff"  # no UTF-8 text has this byte


def id_numbers(ids: Sequence[str]) -> Array:
    """Record ids, which are 16 hexadecimal digits, as numbers in the same order."""
    return np.frombuffer(bytes.fromhex("".join(ids)), ">u8").astype(np.uint64)


class Segment:
    """It never changes; the manifest says which of its documents are deleted."""

    def __init__(self, folder: Path) -> None:
        self.dictionary = Dictionary(folder / TERMS_FILE)
        self._arrays = read_arrays(folder / ARRAYS_FILE)
        self.ids = self._arrays["ids"]

    def array(self, field: str, name: str) -> Array:
        return self._arrays[f"{field}.{name}"]

    def postings(self, field: str, first: int, end: int) -> slice:
        """Where the terms with these ordinals are in the field's `docs` and `weights`."""
        starts = self.array(field, "starts")
        return slice(int(starts[first]), int(starts[max(first, end)]))

    def places(self, field: str, ordinal: int) -> tuple[Array, Array]:
        """A term's occurrences in order, each `document << 16 | position`, and their weights."""
        first, end = self.array(field, "place_starts")[ordinal : ordinal + 2].tolist()
        weights = self.array(field, "place_weights")[first:end]
        places = self.array(field, "places")[first:end]
        return places, weights if len(weights) else np.ones(len(places), np.uint8)

    def with_prefix(self, field: str, prefix: bytes) -> tuple[int, int]:
        first_from = self.dictionary.first_from
        return first_from(field, prefix), first_from(field, prefix + _AFTER_ALL)

    def between(self, field: str, low: bytes | None, high: bytes | None) -> tuple[int, int]:
        first_from = self.dictionary.first_from
        end = _AFTER_ALL if high is None else high + b"\0"
        return first_from(field, low or b""), first_from(field, end)

    def label(self, field: str, ordinal: int) -> str:
        return decoded(string_at(self._arrays, f"{field}.labels", ordinal))

    def payload(self, document: int) -> bytes:
        return string_at(self._arrays, "payloads", document)


class SegmentEntry(Struct, frozen=True):
    name: str
    documents: int
    files: dict[str, tuple[int, int]]  # size and CRC-32
    deleted: bytes = b""  # a bit for each document

    def deletions(self) -> Array:
        if not self.deleted:
            return np.zeros(self.documents, bool)
        return np.unpackbits(np.frombuffer(self.deleted, np.uint8), count=self.documents).view(bool)

    def deleting(self, doomed: Array) -> "SegmentEntry":
        if not doomed.any():
            return self
        bits = np.packbits(self.deletions() | doomed).tobytes()
        return msgspec.structs.replace(self, deleted=bits)


class Manifest(Struct, frozen=True, rename={"version": "edition"}):  # its name on disk
    """The one file that says which segments make up the index. Replacing it is the commit."""

    version: IndexVersion
    layout: str  # of the code that wrote it: other code may not be able to read it
    segments: list[SegmentEntry]
    vocabulary: tuple[str, int, int]  # file, size and CRC-32

    def files(self) -> dict[str, tuple[int, int]]:
        """Size and CRC-32 of every file of the index, by its path in the index folder."""
        name, size, crc = self.vocabulary
        return {name: (size, crc)} | {
            f"{segment.name}/{name}": facts
            for segment in self.segments
            for name, facts in segment.files.items()
        }

    @staticmethod
    def read(folder: Path) -> "Manifest":
        return msgspec.json.decode((folder / MANIFEST_FILE).read_bytes(), type=Manifest)

    def write(self, folder: Path) -> None:
        with replacing(folder / MANIFEST_FILE) as scratch:
            scratch.write_bytes(msgspec.json.encode(self))


class SegmentTerm(NamedTuple):
    """A term in one segment."""

    segment: Segment
    base: int  # the number of the segment's first document
    ordinal: int

    def docs(self, field: str) -> Array:
        span = self.segment.postings(field, self.ordinal, self.ordinal + 1)
        docs: Array = np.add(self.segment.array(field, "docs")[span], self.base, dtype=np.intp)
        return docs


class Lengths(NamedTuple):
    """Of a text field."""

    records: int  # that have it
    relative: Array  # each record's length over the mean of those


class Snapshot:
    """The segments of one manifest, with their documents numbered end to end."""

    def __init__(self, segments: Sequence[Segment], deletions: Sequence[Array]) -> None:
        self.segments = segments
        self.bounds = starts_of(np.array([len(segment.ids) for segment in segments], np.int64))
        self.bases: list[int] = self.bounds[:-1].tolist()
        self.size = int(self.bounds[-1])
        self.alive = ~joined(deletions, np.bool_)
        self.has_deletions = not self.alive.all()
        self.public = np.zeros(self.size, bool)
        for located in self.locate("state", b"public"):
            self.public[located.docs("state")] = True
        self.public &= self.alive
        self._lengths: dict[str, Lengths] = {}

    def __iter__(self) -> Iterator[tuple[Segment, int]]:
        return zip(self.segments, self.bases, strict=True)

    @cached_property
    def ids(self) -> Array:
        return joined([segment.ids for segment in self.segments], np.uint64)

    def locate(self, field: str, term: bytes) -> list[SegmentTerm]:
        return [
            SegmentTerm(segment, base, ordinal)
            for segment, base in self
            if (ordinal := segment.dictionary.ordinal(field, term)) is not None
        ]

    def frequency(self, field: str, found: Sequence[SegmentTerm]) -> int:
        """How many records hold the term; deleted ones must not sway the ranking."""
        if self.has_deletions:
            return sum(int(np.count_nonzero(self.alive[each.docs(field)])) for each in found)
        spans = (each.segment.postings(field, each.ordinal, each.ordinal + 1) for each in found)
        return sum(span.stop - span.start for span in spans)

    def lengths(self, field: str) -> Lengths:
        if field not in self._lengths:
            lengths = joined([each.array(field, "lengths") for each in self.segments], np.float32)
            counted = lengths[self.alive & (lengths > 0)]
            mean = counted.mean(dtype=np.float64) if len(counted) else 1
            self._lengths[field] = Lengths(len(counted), lengths / np.float32(mean))
        return self._lengths[field]

    def payload(self, document: int) -> bytes:
        number = int(self.bounds.searchsorted(document, "right")) - 1
        return self.segments[number].payload(document - self.bases[number])
