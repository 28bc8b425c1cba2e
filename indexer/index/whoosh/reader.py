"""Answering requests from one snapshot of the index."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby, islice
from operator import itemgetter

import numpy as np

from indexer.index.documents import unpack
from indexer.index.protocol import FacetCount, Hit, IndexVersion, Request, Result, Sort
from indexer.index.whoosh.arrays import Array, joined, starts_of
from indexer.index.whoosh.columns import Run
from indexer.index.whoosh.counting import FacetCounter
from indexer.index.whoosh.dictionary import decoded, encoded
from indexer.index.whoosh.matches import Matches
from indexer.index.whoosh.scoring import Scorer
from indexer.index.whoosh.segments import Segment
from indexer.index.whoosh.snapshot import Snapshot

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
    keyed = ordinals.astype(np.uint32)
    by_document[starts[1:] != starts[:-1]] = ~keyed if sort.descending else keyed
    ranks = by_document[docs] << 16 | docs
    chosen = _smallest(ranks, count)
    for index in chosen[np.argsort(ranks[chosen])].tolist():
        document = docs[index]
        missing = bool(by_document[document] == _MISSING)
        key = b"" if missing else segment.dictionary.term(sort.field, keyed.item(starts[document]))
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
        end = segment.dictionary.size(field)
        for ordinal in range(first - 1, -1, -1) if backwards else range(first, end):
            docs = segment.docs(field, *segment.span(field, ordinal), base)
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
    hashes = joined([each.dictionary.fingerprints(field, a, b) for each, a, b in runs], np.uint64)
    counts = joined([each.holders(field, a, b) for each, a, b in runs], np.int64)
    held = np.flatnonzero(counts)
    _, firsts, slots = np.unique(hashes[held], return_index=True, return_inverse=True)
    firsts, totals = held[firsts], np.bincount(slots, counts[held]).astype(np.int64)
    best = np.lexsort((firsts, -totals))[:limit]
    bounds = starts_of(np.array([end - first for _, first, end in runs], np.int64))
    homes = bounds.searchsorted(firsts[best], "right") - 1
    offsets = firsts[best] - bounds[homes]
    words: list[tuple[str, int]] = []
    for home, (segment, first, _) in enumerate(runs):
        if len(own := (homes == home).nonzero()[0]):
            terms = segment.dictionary.terms(field, offsets[own] + first)
            words += zip(terms, totals[best[own]].tolist(), strict=True)
    words.sort(key=itemgetter(0))
    return sorted(words, key=itemgetter(1), reverse=True)


class WhooshReader:
    def __init__(
        self, version: IndexVersion, snapshot: Snapshot, runs: Sequence[Run], vocabulary: bytes
    ) -> None:
        self.version = version
        self._snapshot = snapshot
        self._runs = runs
        self._vocabulary = vocabulary

    def search(self, request: Request) -> Result:
        snapshot, scorer = self._snapshot, Scorer(self._snapshot)
        found = scorer.matches(request.query)
        found = found.where((snapshot.alive if request.hidden else snapshot.public)[found.docs])
        passes = {name: scorer.mask(query)[found.docs] for name, query in request.filters.items()}
        hits = _filtered(found, passes.values())
        facets, counters = {}, dict[str | None, FacetCounter]()
        for facet in request.facets:
            ignored = facet.ignoring if facet.ignoring in passes else None
            if ignored not in counters:
                others = (each for name, each in passes.items() if name != ignored)
                counted = hits if ignored is None else _filtered(found, others)
                counters[ignored] = FacetCounter(self._runs, counted.docs)
            facets[facet.field] = counters[ignored].facet_counts(facet)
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


@cache
def empty_reader() -> WhooshReader:
    """For a catalogue into which nothing has been loaded yet."""
    return WhooshReader(IndexVersion("", 0, ""), Snapshot([], []), [], b"")


def _filtered(matches: Matches, passes: Iterable[Array]) -> Matches:
    kept = None
    for each in passes:
        kept = each if kept is None else kept & each
    return matches if kept is None else matches.where(kept)
