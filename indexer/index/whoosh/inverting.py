"""Documents into sorted postings, with a few sorts instead of a loop per word."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from analyzers.word import Stack
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Document
from indexer.index.whoosh.arrays import Array, narrowed, run_starts, spans, starts_of
from indexer.index.whoosh.segments import FIELD_WEIGHTS, Zone, id_numbers
from indexer.index.whoosh.snapshot import MAX_WEIGHT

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
        self._stack_numbers: defaultdict[Stack, int] = defaultdict(count().__next__)
        self._stream = array("i")  # the stack at each position of each value
        self._values = array("i")  # of each value: document, field, first position, length
        self._keys = {name: _KeyColumn() for name in KEY_FIELDS}

    def __len__(self) -> int:
        return len(self._ids)

    @property
    def positions(self) -> int:
        return len(self._stream)

    def add(self, document: Document) -> None:
        number, numbered = len(self._ids), self._stack_numbers.__getitem__
        self._ids.append(document.id)
        self._payloads.append(document.payload)
        for name, values in document.texts.items():
            field, position = _FIELD_NUMBERS[name], 0
            for stacks in values:
                self._stream.fromlist(list(map(numbered, stacks)))
                self._values.fromlist([number, field, position, len(stacks)])
                position += len(stacks) + 1  # the gap keeps a phrase within one value
        for name, keys in document.keys.items():
            column = self._keys[name]
            column.keys += keys
            column.labels += keys.values()
            column.docs += [number] * len(keys)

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

    def _text(self, ranks: Array) -> Inverted:
        docs, fields, firsts, lengths = np.array(self._values, np.int64).reshape(-1, 4).T
        docs, weights = ranks[docs], FIELD_WEIGHTS[fields]
        zones = _zones(fields, firsts + lengths + 1, len(self))
        terms, ordinals, heights = self._occurrences()

        # Each sort is of one number an occurrence, with the term in its highest bits.
        postings = ordinals.astype(np.int64)
        postings <<= 20
        # How many occurrences each value has.
        sizes = np.diff(starts_of(heights)[starts_of(lengths)])
        postings |= (docs << 4 | weights).astype(np.int32).repeat(sizes)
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
        width = np.uint32 if bits == 32 else np.uint64
        own: Array = spans(zones[fields, 0] + docs * zones[fields, 2] + firsts, lengths).astype(
            width
        )
        places = ordinals.astype(np.uint64)
        places <<= bits
        del ordinals
        places |= own.repeat(heights)
        places.sort()
        arrays["place_starts"] = narrowed(
            places.searchsorted(np.arange(len(terms) + 1, dtype=np.uint64) << bits)
        )
        places &= (1 << bits) - 1
        arrays["places"] = places.astype(width)
        del places, own, heights

        arrays = {f"{ALL_TEXT}.{name}": each for name, each in arrays.items()}
        for name, number in _FIELD_NUMBERS.items():
            own_lengths = np.bincount(docs, lengths * (fields == number), len(self))
            arrays[f"{name}.lengths"] = narrowed(own_lengths)
        return Inverted(ALL_TEXT, terms, arrays | {"zones": zones.ravel()})

    def _occurrences(self) -> tuple[list[str], Array, Array]:
        """The terms, the ordinals of those at each position, and how many each position has."""
        stacks = [each if len(each) < 2 else tuple(set(each)) for each in self._stack_numbers]
        terms, members = _sorted_and_numbered(chain.from_iterable(stacks))
        sizes = np.fromiter(map(len, stacks), np.int32)
        stream = np.frombuffer(self._stream, np.int32)
        heights = sizes[stream]
        firsts = starts_of(sizes).astype(np.int32)[stream]
        return terms, members[spans(firsts, heights, np.int32)], heights


def _sorted_and_numbered(texts: Iterable[str]) -> tuple[list[str], Array]:
    """The distinct texts in order, and the place among them of each that was given."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    given = np.fromiter(map(numbers.__getitem__, texts), np.int32)
    distinct = list(numbers)
    order = sorted(range(len(distinct)), key=distinct.__getitem__)
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    return list(map(distinct.__getitem__, order)), ranks[given]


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
        self.keys: list[str] = []
        self.labels: list[str] = []
        self.docs: list[int] = []

    def inverted(self, name: str, ranks: Array) -> Inverted:
        docs = ranks[np.array(self.docs, np.intp)].astype(np.uint16)
        order = docs.argsort(kind="stable")
        terms, ordinals = _sorted_and_numbered(self.keys)
        docs, ordinals = docs[order], narrowed(ordinals[order])
        arrays = {
            "starts": narrowed(starts_of(np.bincount(ordinals, minlength=len(terms)))),
            "docs": docs[ordinals.argsort(kind="stable")],
            # The same pairs by document, for counting and sorting.
            "doc_starts": narrowed(starts_of(np.bincount(docs, minlength=len(ranks)))),
            "ordinals": ordinals,
        }
        labels = self._commonest_labels(order) if any(self.labels) else dict.fromkeys(terms, "")
        named = {f"{name}.{part}": each for part, each in arrays.items()}
        return Inverted(name, terms, named, list(map(labels.__getitem__, terms)))

    def _commonest_labels(self, order: Array) -> dict[str, str]:
        """Of two spellings that are equally common, that of the first record."""
        pairs = list(zip(self.keys, self.labels, strict=True))
        spellings = Counter(map(pairs.__getitem__, order.tolist()))
        return dict(pair for pair, _ in reversed(spellings.most_common()))
