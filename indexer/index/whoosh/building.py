"""Writing segments. Each is complete and on disk before a manifest names it."""

import os
import secrets
import zlib
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analyzers.word import Stack
from indexer.common.files import sync_folder
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Document, Feed
from indexer.index.whoosh.arrays import Array, ArrayWriter, spans, starts_of
from indexer.index.whoosh.codec import (
    ARRAYS_FILE,
    TERMS_FILE,
    DictionaryWriter,
    encoded,
    write_contents,
)
from indexer.index.whoosh.segments import SegmentEntry, id_numbers

MAX_DOCUMENTS = 1 << 16  # a posting's document is 16 bits
MAX_POSITION = (1 << 16) - 2  # later words of a record are found, but not as part of a phrase
MAX_POSITIONS = 4_000_000  # in a segment; bounds a worker's memory when records are long

# An occurrence is one 64-bit number: term (28 bits), document (16), position (16), field (4).
_FIELD_NUMBERS = {name: number for number, name in enumerate(TEXT_FIELDS)}
_FIELD_WEIGHTS = np.array([field.weight for field in TEXT_FIELDS.values()], np.uint8)
assert len(_FIELD_NUMBERS) <= 16


class Inverted(NamedTuple):
    """One field. `arrays["starts"]` divides `arrays["docs"]` among the sorted terms."""

    name: str
    terms: list[str]
    arrays: dict[str, Array]
    labels: list[str] | None = None


class Inverter:
    """Turns documents into sorted postings, with one sort instead of a loop per word."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.payloads: list[bytes] = []
        self._stack_numbers: defaultdict[Stack, int] = defaultdict(count().__next__)
        self._stream = array("i")  # the stack at each position of each value
        self._values = array("i")  # of each value: document, field, first position, length
        self._keys = {name: _KeyColumn() for name in KEY_FIELDS}

    @property
    def positions(self) -> int:
        return len(self._stream)

    def add(self, document: Document) -> None:
        number, position = len(self.ids), 0
        self.ids.append(document.id)
        self.payloads.append(document.payload)
        for name, values in document.texts.items():
            for stacks in values:
                self._stream.extend(map(self._stack_numbers.__getitem__, stacks))
                self._values.extend((number, _FIELD_NUMBERS[name], position, len(stacks)))
                position += len(stacks) + 1  # the gap keeps a phrase within one value
        for name, keys in document.keys.items():
            self._keys[name].add(number, keys)

    def fields(self) -> Iterator[Inverted]:
        yield from self._text_fields()
        for name, column in self._keys.items():
            yield column.inverted(name, len(self.ids))

    def _text_fields(self) -> Iterator[Inverted]:
        values = np.array(self._values, np.int64).reshape(-1, 4).T
        terms, occurrences = self._occurrences(values)
        docs, fields, _, lengths = values
        owners = occurrences.astype(np.uint8) & 15
        weighted = np.bincount(docs, lengths * _FIELD_WEIGHTS[fields], len(self.ids))
        yield _text_field(ALL_TEXT, terms, occurrences, _FIELD_WEIGHTS[owners], weighted)
        for name, number in _FIELD_NUMBERS.items():
            own = occurrences[owners == number]
            own_lengths = np.bincount(docs, lengths * (fields == number), len(self.ids))
            yield _text_field(name, terms, own, np.ones(len(own), np.uint8), own_lengths)

    def _occurrences(self, values: Array) -> tuple[list[str], Array]:
        docs, fields, firsts, lengths = values
        stacks = [set(stack) for stack in self._stack_numbers]
        terms = sorted(set().union(*stacks))
        ordinals = dict(zip(terms, count()))
        members = np.fromiter(map(ordinals.__getitem__, chain.from_iterable(stacks)), np.int64)
        heights = np.fromiter(map(len, stacks), np.int64)
        stream = np.array(self._stream, np.int32)
        places = np.minimum(spans(firsts, lengths), MAX_POSITION + 1) << 4
        places |= np.repeat(docs << 20 | fields, lengths)
        occurrences: Array = (members << 36).view(np.uint64)[
            spans(starts_of(heights)[stream], heights[stream])
        ]
        occurrences |= np.repeat(places.view(np.uint64), heights[stream])
        occurrences.sort()
        return terms, occurrences


def _text_field(
    name: str, terms: list[str], occurrences: Array, weights: Array, lengths: Array
) -> Inverted:
    firsts = _run_starts(occurrences >> 20)
    postings = occurrences[firsts] >> 20
    term_firsts = _run_starts(postings >> 16)
    frequencies = np.add.reduceat(weights, firsts, dtype=np.int32) if len(firsts) else weights
    arrays: dict[str, Array] = {
        "starts": np.append(term_firsts, len(postings)).astype(np.uint32),
        "docs": postings.astype(np.uint16),
        "weights": np.minimum(frequencies, 255).astype(np.uint8),  # BM25 is flat long before
        "place_starts": np.append(firsts[term_firsts], len(occurrences)).astype(np.uint32),
        "places": (occurrences >> 4).astype(np.uint32),  # document and position
        "place_weights": weights if name == ALL_TEXT else weights[:0],  # else all 1
        "lengths": lengths.astype(np.float32),
    }
    return Inverted(name, [terms[n] for n in (postings[term_firsts] >> 16).tolist()], arrays)


def _run_starts(values: Array) -> Array:
    changes = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return np.flatnonzero(changes)


class _KeyColumn:
    def __init__(self) -> None:
        self._keys: list[str] = []
        self._labels: list[str] = []
        self._docs: list[int] = []

    def add(self, document: int, keys: dict[str, str]) -> None:
        self._keys.extend(keys)
        self._labels.extend(keys.values())
        self._docs.extend([document] * len(keys))

    def inverted(self, name: str, documents: int) -> Inverted:
        spellings = Counter(zip(self._keys, self._labels, strict=True))
        labels = dict(pair for pair, _ in reversed(spellings.most_common()))  # the commonest wins
        terms = sorted(labels)
        numbers = dict(zip(terms, count()))
        ordinals = np.fromiter(map(numbers.__getitem__, self._keys), np.uint32)
        docs = np.array(self._docs, np.uint16)
        arrays: dict[str, Array] = {
            "starts": starts_of(np.bincount(ordinals, minlength=len(terms))).astype(np.uint32),
            "docs": docs[np.argsort(ordinals, kind="stable")],
            # The same pairs by document, for counting and sorting.
            "doc_starts": starts_of(np.bincount(docs, minlength=documents)).astype(np.uint32),
            "ordinals": ordinals,
        }
        return Inverted(name, terms, arrays, [labels[term] for term in terms])


def build_job(job: tuple[Path, Feed, Sequence[str]]) -> list[SegmentEntry]:
    folder, feed, ids = job
    return build_segments(folder, feed.documents(sorted(ids)))


def build_segments(folder: Path, documents: Iterable[Document]) -> list[SegmentEntry]:
    """The documents must come in order of id, by which ties are broken within a segment."""
    entries, inverter = [], Inverter()
    for document in documents:
        inverter.add(document)
        if inverter.positions >= MAX_POSITIONS or len(inverter.ids) == MAX_DOCUMENTS:
            entries.append(_write(folder, inverter))
            inverter = Inverter()
    return [*entries, _write(folder, inverter)] if inverter.ids else entries


def checksum(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc


def _write(index_folder: Path, inverter: Inverter) -> SegmentEntry:
    folder = index_folder / f"segment-{secrets.token_hex(6)}"
    folder.mkdir()
    with (folder / ARRAYS_FILE).open("wb") as file, (folder / TERMS_FILE).open("wb") as terms:
        arrays, dictionary = ArrayWriter(file), DictionaryWriter(terms)
        arrays.add("ids", id_numbers(inverter.ids))
        arrays.add_strings("payloads", inverter.payloads)
        for field in inverter.fields():
            hashes = dictionary.add_field(field.name, field.terms, field.arrays)
            for name, values in {**field.arrays, "hashes": hashes.view(np.uint64)}.items():
                arrays.add(f"{field.name}.{name}", values)
            if field.labels is not None:
                arrays.add_strings(f"{field.name}.labels", list(map(encoded, field.labels)))
        arrays.finish()
        dictionary.close()
    write_contents(folder, len(inverter.ids))
    files = {path.name: _flushed(path) for path in folder.iterdir()}
    sync_folder(folder)
    return SegmentEntry(folder.name, len(inverter.ids), files)


def _flushed(path: Path) -> tuple[int, int]:
    """Whoosh never calls fsync, and a power cut must not leave a named segment half written."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    return path.stat().st_size, checksum(path)
