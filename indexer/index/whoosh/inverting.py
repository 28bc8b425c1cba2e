"""Documents into sorted postings, with a few sorts instead of a loop per word."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, compress, count
from operator import ne
from typing import NamedTuple

import numpy as np

from analyzers.word import Stack
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Document
from indexer.index.whoosh.arrays import Array, joined, narrowed, run_starts, spans, starts_of
from indexer.index.whoosh.segments import FIELD_WEIGHTS, Zone, id_numbers
from indexer.index.whoosh.snapshot import MAX_WEIGHT
from indexer.vocabulary.codebook import CodedText, StackTable

_FIELD_NUMBERS = {name: number for number, name in enumerate(TEXT_FIELDS)}
assert FIELD_WEIGHTS.max() < 16  # four bits, while postings are sorted


class Inverted(NamedTuple):
    """One field. Its `starts` divides its `docs` among the sorted terms."""

    name: str
    terms: list[str]
    arrays: dict[str, Array]  # by their names in the segment
    labels: list[str] | None = None


class Inverter:
    """Documents may come in any order. They are numbered in order of id, which breaks ties."""

    def __init__(self) -> None:
        self._ids: list[str] = []
        self._payloads: list[bytes] = []
        self._stream = array("I")  # the number of the stack at each position of each value
        self._tables: list[tuple[int, StackTable]] = []  # each from a place in the stream on
        self._own_table = StackTable()
        self._values = array("i")  # of each value: document, field, first position, length
        self._keys = {name: _KeyColumn() for name in KEY_FIELDS}

    def __len__(self) -> int:
        return len(self._ids)

    @property
    def positions(self) -> int:
        return len(self._stream)

    def add(self, document: Document) -> None:
        number = len(self._ids)
        self._ids.append(document.id)
        self._payloads.append(document.payload)
        for name, values in document.texts.items():
            field, position = _FIELD_NUMBERS[name], 0
            for value in values:
                text = value if isinstance(value, CodedText) else self._coded(value)
                if not self._tables or text.table is not self._tables[-1][1]:
                    self._tables.append((len(self._stream), text.table))
                self._stream.extend(text.numbers)
                self._values.fromlist([number, field, position, length := len(text.numbers)])
                position += length + 1  # the gap keeps a phrase within one value
        for name, keys in document.keys.items():
            self._keys[name].add(number, keys)

    def records(self) -> tuple[Array, list[bytes]]:
        """The ids and the payloads."""
        ids = id_numbers(self._ids)
        order = ids.argsort()
        return ids[order], [self._payloads[number] for number in order.tolist()]

    def fields(self) -> Iterator[Inverted]:
        ranks = id_numbers(self._ids).argsort().argsort()
        yield self._text(ranks)
        for name, column in self._keys.items():
            yield column.inverted(name, ranks)

    def _coded(self, stacks: list[Stack]) -> CodedText:
        return CodedText.of(map(self._own_table.add, stacks), self._own_table)

    def _text(self, ranks: Array) -> Inverted:
        docs, fields, firsts, lengths = np.array(self._values, np.int64).reshape(-1, 4).T
        docs, weights = ranks[docs], FIELD_WEIGHTS[fields]
        zones = _zones(fields, firsts + lengths + 1, len(self))
        terms, ordinals, heights = self._occurrences()

        # Each sort is of one number an occurrence, with the term in its highest bits.
        postings = ordinals.astype(np.int64)
        postings <<= 20
        postings |= (docs << 4 | weights).astype(np.int32).repeat(lengths).repeat(heights)
        postings.sort()
        own_weights = postings.astype(np.uint8) & 15
        postings >>= 4
        starts = run_starts(postings)
        sums = np.add.reduceat(own_weights, starts, dtype=np.int32) if terms else own_weights
        postings = postings[starts]
        arrays = {
            "starts": narrowed(postings.searchsorted(np.arange(len(terms) + 1) << 16)),
            "docs": postings.astype(np.uint16),
            "weights": np.minimum(sums, MAX_WEIGHT).astype(np.uint8),
            "lengths": narrowed(np.bincount(docs, lengths * weights, len(self))),
        }
        del postings, starts, sums

        bits = max(32, int(zones[-1, 1]).bit_length())  # more only beside an enormous record
        places = ordinals.astype(np.int64)
        places <<= bits
        del ordinals
        places |= spans(zones[fields, 0] + docs * zones[fields, 2] + firsts, lengths).repeat(
            heights
        )
        places.sort()
        arrays["place_starts"] = narrowed(places.searchsorted(np.arange(len(terms) + 1) << bits))
        places &= (1 << bits) - 1
        arrays["places"] = places.astype(np.uint32 if bits == 32 else np.uint64)

        arrays = {f"{ALL_TEXT}.{name}": each for name, each in arrays.items()}
        for name, number in _FIELD_NUMBERS.items():
            own_lengths = np.bincount(docs, lengths * (fields == number), len(self))
            arrays[f"{name}.lengths"] = narrowed(own_lengths)
        return Inverted(ALL_TEXT, terms, arrays | {"zones": zones.ravel()})

    def _occurrences(self) -> tuple[list[str], Array, Array]:
        """The terms, the ordinals of those at each position, and how many each position has."""
        stream, end = np.frombuffer(self._stream, np.uint32), len(self._stream)
        names: list[str] = []
        numbers, heights = [], []
        for first, table in reversed(self._tables):
            ends, own = np.array(table.ends, np.int32), stream[first:end]
            heights.append(np.diff(ends)[own])
            members = np.array(table.members, np.int32)[spans(ends[own], heights[-1])]
            used = np.zeros(len(table.terms), bool)
            used[members] = True
            numbers.append((used.cumsum(dtype=np.int32) + (len(names) - 1))[members])
            names += compress(table.terms, used.tolist())
            end = first
        terms, ordinals = _sorted_and_numbered(names)
        return terms, ordinals[joined(numbers[::-1], np.int32)], joined(heights[::-1], np.int32)


def _sorted_and_numbered(texts: list[str]) -> tuple[list[str], Array]:
    """The distinct texts in order, and the place among them of each that was given."""
    order = sorted(range(len(texts)), key=texts.__getitem__)
    ordered = list(map(texts.__getitem__, order))
    is_new = list(map(ne, ordered, chain([None], ordered)))
    places = np.empty(len(order), np.int32)
    places[order] = np.cumsum(is_new) - 1
    return list(compress(ordered, is_new)), places


def _zones(fields: Array, ends: Array, documents: int) -> Array:
    strides = np.ones(len(TEXT_FIELDS), np.int64)
    np.maximum.at(strides, fields, ends)
    zones, end = [], 0
    for stride in strides.tolist():
        first = end + -end % stride
        zones.append(Zone(first, end := first + documents * stride, stride))
    return np.array(zones, np.int64)


class _KeyColumn:
    def __init__(self) -> None:
        self._spellings: defaultdict[tuple[str, str], int] = defaultdict(count().__next__)
        self._given: list[int] = []  # the numbers of those keys with their labels
        self._docs: list[int] = []

    def add(self, document: int, keys: dict[str, str]) -> None:
        for spelling in keys.items():
            self._given.append(self._spellings[spelling])
            self._docs.append(document)

    def inverted(self, name: str, ranks: Array) -> Inverted:
        docs = ranks[np.array(self._docs, np.intp)].astype(np.uint16)
        order = docs.argsort(kind="stable")
        terms, by_spelling = _sorted_and_numbered([key for key, _ in self._spellings])
        docs, given = docs[order], np.array(self._given, np.intp)[order]
        ordinals = narrowed(by_spelling[given])
        arrays = {
            "starts": narrowed(starts_of(np.bincount(ordinals, minlength=len(terms)))),
            "docs": docs[ordinals.argsort(kind="stable")],
            # The same pairs by document, for counting and sorting.
            "doc_starts": narrowed(starts_of(np.bincount(docs, minlength=len(ranks)))),
            "ordinals": ordinals,
        }
        named = {f"{name}.{part}": each for part, each in arrays.items()}
        return Inverted(name, terms, named, self._commonest_labels(given, by_spelling))

    def _commonest_labels(self, given: Array, ordinals: Array) -> list[str]:
        """Of two spellings that are equally common, that of the first record."""
        _, firsts, counts = np.unique(given, return_index=True, return_counts=True)
        order = np.lexsort((firsts, -counts, ordinals))
        labels = [label for _, label in self._spellings]
        return list(map(labels.__getitem__, order[run_starts(ordinals[order])].tolist()))
