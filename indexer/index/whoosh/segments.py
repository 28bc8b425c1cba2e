"""One segment on disk: its terms, their postings and places, and its records.

A place is one number for a field, a document and a position, in that order. So a term's places in
one text field are a slice of those in `text`, and only `text` needs postings of its own.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.index.fields import ALL_TEXT, TEXT_FIELDS
from indexer.index.whoosh.arrays import Array, ArrayFile, run_starts
from indexer.index.whoosh.dictionary import Dictionary, decoded

TERMS_FILE, ARRAYS_FILE = "MAIN_0.trm", "MAIN_0.pst"  # as Whoosh names them
FIELD_WEIGHTS = np.array([field.weight for field in TEXT_FIELDS.values()], np.uint8)

_FINGERPRINTS_KEPT = 2_000
_AFTER_ALL = b"\xff"  # no UTF-8 text has this byte


def id_numbers(ids: Sequence[str]) -> Array:
    """Record ids, which are 16 hexadecimal digits, as numbers in the same order."""
    return np.frombuffer(bytes.fromhex("".join(ids)), ">u8").astype(np.uint64)


class Zone(NamedTuple):
    """The places of one text field. Each document has `stride` of them, from `first` on."""

    first: int  # a multiple of the stride
    end: int
    stride: int


class Segment:
    """It never changes; the manifest says which of its documents are deleted."""

    def __init__(self, folder: Path) -> None:
        self.dictionary = Dictionary(folder / TERMS_FILE)
        self._arrays = ArrayFile(folder / ARRAYS_FILE)
        self.ids = self._arrays["ids"]
        self._places = self.array(ALL_TEXT, "places")
        self._length_sums: dict[str, tuple[int, int]] = {}
        self._fingerprints: dict[str, Array] = {}

    def array(self, field: str, name: str) -> Array:
        return self._arrays[f"{field}.{name}"]

    def span(self, field: str, ordinal: int) -> tuple[int, int]:
        """Where a term is: among the places for one text field, else among the postings."""
        if field not in TEXT_FIELDS:
            starts = self.array(field, "starts")
            return starts.item(ordinal), starts.item(ordinal + 1)
        zone, (first, end) = self._zones[field], self._place_span(ordinal, ordinal + 1)
        first = bisect_left(self._place_list, zone.first, first, end)
        return first, bisect_left(self._place_list, zone.end, first, end)

    def docs(self, field: str, first: int, end: int, base: int = 0) -> Array:
        """The documents of a span, numbered from `base`. Among places, one may come repeatedly."""
        if field in TEXT_FIELDS:
            return self._docs_in(self._zones[field], self._places[first:end], base)
        docs: Array = np.add(self.array(field, "docs")[first:end], base, dtype=np.intp)
        return docs

    def docs_of_terms(self, field: str, first: int, end: int, base: int) -> Array:
        """Neighbouring terms have neighbouring postings, so any number of them is one slice."""
        if field not in TEXT_FIELDS:
            starts = self.array(field, "starts")
            return self.docs(field, starts.item(first), starts.item(end), base)
        zone, places = self._zones[field], self._places[slice(*self._place_span(first, end))]
        return self._docs_in(zone, places[(places >= zone.first) & (places < zone.end)], base)

    def holders(self, field: str, first: int, end: int) -> Array:
        """How many documents, deleted or not, hold each of the terms with these ordinals."""
        if field not in TEXT_FIELDS:
            return np.diff(self.array(field, "starts")[first : end + 1]).astype(np.int64)
        starts = self.array(ALL_TEXT, "place_starts")[first : end + 1].astype(np.int64)
        zone, places = self._zones[field], self._places[starts[0] : starts[-1]]
        own = np.flatnonzero((places >= zone.first) & (places < zone.end))
        terms = starts.searchsorted(own + starts[0], "right") - 1
        postings = run_starts(terms << 16 | self._docs_in(zone, places[own], 0))
        return np.bincount(terms[postings], minlength=end - first)

    def places(self, field: str, ordinal: int) -> Array:
        """A term's occurrences in order. The next word of a value has the next place."""
        whole = field == ALL_TEXT
        first, end = self._place_span(ordinal, ordinal + 1) if whole else self.span(field, ordinal)
        return self._places[first:end]

    def counts(self, field: str, places: Array) -> Array:
        """How many of these places each document has; in `text`, by the weights of the fields."""
        if field != ALL_TEXT:
            return np.bincount(self._docs_in(self._zones[field], places, 0))
        docs, fields = self.owners(places)
        return np.bincount(docs, FIELD_WEIGHTS[fields])

    def owners(self, places: Array) -> tuple[Array, Array]:
        """The document of each place, and the number of its field."""
        firsts, _, strides = self._arrays["zones"].reshape(-1, 3).T
        places = places.astype(np.int64)
        fields = firsts.searchsorted(places, "right") - 1
        return (places - firsts[fields]) // strides[fields], fields

    def with_prefix(self, field: str, prefix: bytes) -> tuple[int, int]:
        first_from = self.dictionary.first_from
        return first_from(field, prefix), first_from(field, prefix + _AFTER_ALL)

    def between(self, field: str, low: bytes | None, high: bytes | None) -> tuple[int, int]:
        first_from = self.dictionary.first_from
        end = _AFTER_ALL if high is None else high + b"\0"
        return first_from(field, low or b""), first_from(field, end)

    def length_sums(self, field: str) -> tuple[int, int]:
        """How many documents have a text field, and its length in all of them."""
        if field not in self._length_sums:
            lengths = self.array(field, "lengths")
            self._length_sums[field] = int(np.count_nonzero(lengths)), int(lengths.sum())
        return self._length_sums[field]

    @cached_property
    def hidden(self) -> Array:
        """The documents that are not public."""
        first, end = self.between("state", b"public", b"public")
        others = (0, first), (end, self.dictionary.size("state"))
        return np.concatenate([self.docs_of_terms("state", *each, 0) for each in others])

    def fingerprints(self, field: str) -> Array:
        """Those of a small segment are kept, since every save asks for them."""
        if (prints := self._fingerprints.get(field)) is None:
            prints = self.dictionary.fingerprints(field)
            if len(prints) <= _FINGERPRINTS_KEPT:
                self._fingerprints[field] = prints
        return prints

    def label(self, field: str, ordinal: int) -> str:
        return decoded(self._arrays.string(f"{field}.labels", ordinal))

    def payload(self, document: int) -> bytes:
        return self._arrays.string("payloads", document)

    @cached_property
    def _zones(self) -> dict[str, Zone]:
        zones = map(Zone._make, self._arrays["zones"].reshape(-1, 3).tolist())
        return dict(zip(TEXT_FIELDS, zones, strict=True))

    @cached_property
    def _place_list(self) -> Sequence[int]:
        """`bisect` reads it several times as fast as it reads an array."""
        return self._places.data

    def _place_span(self, first: int, end: int) -> tuple[int, int]:
        starts = self.array(ALL_TEXT, "place_starts")
        return starts.item(first), starts.item(end)

    @staticmethod
    def _docs_in(zone: Zone, places: Array, base: int) -> Array:
        docs: Array = (places // zone.stride).astype(np.intp)
        docs += base - zone.first // zone.stride
        return docs
