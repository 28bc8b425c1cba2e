"""Answering requests from one snapshot of the index."""

import heapq
import threading
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby, islice

import numpy as np

from indexer.index.documents import unpack
from indexer.index.protocol import FacetCount, Hit, IndexVersion, Request, Result, Sort
from indexer.index.whoosh.arrays import Array, joined, starts_of
from indexer.index.whoosh.codec import decoded, encoded
from indexer.index.whoosh.columns import Column
from indexer.index.whoosh.matches import Matches
from indexer.index.whoosh.scoring import Scorer
from indexer.index.whoosh.segments import Segment, SegmentTerm, Snapshot

_MISSING = 1 << 32
_REVERSED = bytes(254 - byte if byte < 255 else 0 for byte in range(256))

Ranked = tuple[bool, bytes, int, int]  # lacks the key, the key, the id, the index among matches


def first_matches(snapshot: Snapshot, matches: Matches, sort: Sort | None, count: int) -> list[int]:
    """The indexes, within `matches`, of the first `count` in order.

    Ties go by id, so pages never repeat or skip a record.
    """
    if not count or not len(matches.docs):
        return []
    if sort is None:
        return _by_score(snapshot, matches, count)
    cuts = matches.docs.searchsorted(snapshot.bounds).tolist()
    runs = [
        _by_key(segment, matches.docs[first:end] - base, first, sort, count)
        for (segment, base), first, end in zip(snapshot, cuts, cuts[1:], strict=False)
        if end > first
    ]
    return [ranked[-1] for ranked in islice(heapq.merge(*runs), count)]


def _by_score(snapshot: Snapshot, matches: Matches, count: int) -> list[int]:
    docs, scores = matches
    if len(docs) > count:
        bar = np.sort(scores)[-count]
        above, tied = np.flatnonzero(scores > bar), np.flatnonzero(scores == bar)
        chosen = np.append(above, tied[_smallest(snapshot.ids[docs[tied]], count - len(above))])
    else:
        chosen = np.arange(len(docs))
    order: list[int] = chosen[np.lexsort((snapshot.ids[docs[chosen]], -scores[chosen]))].tolist()
    return order


def _by_key(segment: Segment, docs: Array, first: int, sort: Sort, count: int) -> Iterator[Ranked]:
    """A segment's ordinals are in key order and its documents in id order."""
    starts = segment.array(sort.field, "doc_starts")
    ordinals = segment.array(sort.field, "ordinals")
    by_document = np.full(len(segment.ids), _MISSING, np.int64)
    by_document[starts[1:] != starts[:-1]] = ~ordinals if sort.descending else ordinals
    ranks = by_document[docs] << 16 | docs
    chosen = _smallest(ranks, count)
    for index in chosen[np.argsort(ranks[chosen])].tolist():
        document = docs[index]
        missing = bool(by_document[document] == _MISSING)
        key = b"" if missing else segment.dictionary.term(sort.field, ordinals[starts[document]])
        if sort.descending:
            key = key.translate(_REVERSED) + b"\xff"
        yield missing, key, int(segment.ids[document]), first + index


def _smallest(values: Array, count: int) -> Array:
    return (
        np.arange(len(values)) if len(values) <= count else np.argpartition(values, count)[:count]
    )


def keys_from(
    snapshot: Snapshot, field: str, start: str, limit: int, backwards: bool
) -> list[FacetCount]:
    """Walks a field's keys in order, across segments."""

    def walk(number: int) -> Iterator[tuple[bytes, int, int, int]]:
        segment, base = snapshot.segments[number], snapshot.bases[number]
        first = segment.dictionary.first_from(field, encoded(start))
        end = len(segment.array(field, "hashes"))
        for ordinal in range(first - 1, -1, -1) if backwards else range(first, end):
            docs = SegmentTerm(segment, base, ordinal).docs(field)
            if records := int(np.count_nonzero(snapshot.public[docs])):
                yield segment.dictionary.term(field, ordinal), number, ordinal, records

    merged = heapq.merge(*map(walk, range(len(snapshot.segments))), reverse=backwards)
    counts = []
    for key, group in islice(groupby(merged, lambda entry: entry[0]), limit):
        entries = list(group)
        _, number, ordinal, _ = min(entries)
        label = snapshot.segments[number].label(field, ordinal)
        counts.append(FacetCount(decoded(key), label, sum(entry[3] for entry in entries)))
    return counts


def commonest_words(
    snapshot: Snapshot, field: str, prefix: str, limit: int
) -> list[tuple[str, int]]:
    runs = [(each, *each.with_prefix(field, encoded(prefix))) for each in snapshot.segments]
    hashes = joined([each.array(field, "hashes")[a:b] for each, a, b in runs], np.uint64)
    counts = joined(
        [np.diff(each.array(field, "starts")[a : b + 1]) for each, a, b in runs], np.int64
    )
    _, firsts, slots = np.unique(hashes, return_index=True, return_inverse=True)
    totals = np.bincount(slots, counts).astype(np.int64)
    best = np.lexsort((firsts, -totals))[:limit]
    bounds = starts_of(np.array([end - first for _, first, end in runs], np.int64))
    homes = bounds.searchsorted(firsts[best], "right") - 1
    offsets = firsts[best] - bounds[homes]
    words = [
        (runs[home][0].dictionary.term(field, runs[home][1] + offset).decode(), total)
        for home, offset, total in zip(
            homes.tolist(), offsets.tolist(), totals[best].tolist(), strict=True
        )
    ]
    return sorted(words, key=lambda word: (-word[1], word[0]))


class WhooshReader:
    def __init__(self, version: IndexVersion, snapshot: Snapshot, vocabulary: bytes) -> None:
        self.version = version
        self._snapshot = snapshot
        self._vocabulary = vocabulary
        self._columns: dict[str, Column] = {}
        self._lock = threading.Lock()

    def search(self, request: Request) -> Result:
        snapshot, scorer = self._snapshot, Scorer(self._snapshot)
        found = scorer.matches(request.query)
        found = found.where((snapshot.alive if request.hidden else snapshot.public)[found.docs])
        passes = {name: scorer.mask(query)[found.docs] for name, query in request.filters.items()}
        hits = _filtered(found, passes.values())
        facets = {}
        for facet in request.facets:
            others = (each for name, each in passes.items() if name != facet.ignoring)
            counted = _filtered(found, others) if facet.ignoring in passes else hits
            facets[facet.field] = self._column(facet.field).facet_counts(counted.docs, facet)
        end = request.offset + request.limit if request.limit else 0
        page = [
            Hit(unpack(snapshot.payload(int(hits.docs[index]))), float(hits.scores[index]))
            for index in first_matches(snapshot, hits, request.sort, end)[request.offset :]
        ]
        return Result(len(hits.docs), page, facets)

    def keys(
        self, field: str, start: str, limit: int, *, backwards: bool = False
    ) -> list[FacetCount]:
        return keys_from(self._snapshot, field, start, limit, backwards)

    def words(self, field: str, prefix: str, limit: int) -> list[tuple[str, int]]:
        return commonest_words(self._snapshot, field, prefix, limit)

    def frequencies(self, field: str, terms: Sequence[str]) -> list[int]:
        snapshot = self._snapshot
        return [snapshot.frequency(field, snapshot.locate(field, encoded(term))) for term in terms]

    def vocabulary(self) -> bytes:
        return self._vocabulary

    def _column(self, field: str) -> Column:
        with self._lock:
            if field not in self._columns:
                self._columns[field] = Column(self._snapshot, field)
            return self._columns[field]


@cache
def empty_reader() -> WhooshReader:
    """For a catalogue into which nothing has been loaded yet."""
    return WhooshReader(IndexVersion("", 0, ""), Snapshot([], []), b"")


def _filtered(matches: Matches, passes: Iterable[Array]) -> Matches:
    kept = None
    for each in passes:
        kept = each if kept is None else kept & each
    return matches if kept is None else matches.where(kept)
