"""Keeping a folder of segments in step with the store."""

import math
import os
import secrets
import shutil
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import compress, pairwise
from pathlib import Path

import msgspec
import numpy as np

from indexer.common.files import replacing
from indexer.index.fields import KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Feed, Progress, StoredRecord
from indexer.index.whoosh.arrays import Array, trim_maps
from indexer.index.whoosh.building import SEGMENT_SIZE, build_job
from indexer.index.whoosh.columns import Run
from indexer.index.whoosh.head_start import HeadStart
from indexer.index.whoosh.manifest import (
    MANIFEST_FILE,
    Manifest,
    RunEntry,
    SegmentEntry,
    size_and_checksum,
)
from indexer.index.whoosh.reader import WhooshReader
from indexer.index.whoosh.segments import Segment, id_numbers
from indexer.index.whoosh.snapshot import Snapshot
from indexer.index.workers import PARALLEL_FROM, in_parallel, worker_count
from indexer.meaning.exhaustive import ExhaustiveIndex
from indexer.meaning.model import Release

MERGE_FACTOR = 8  # this many segments of a size are rewritten as one
SETTLED_FROM = MERGE_FACTOR**3  # documents; a smaller segment is likely to be merged soon
_RECENT_SHARE = 8  # the first run is written again once the next has an eighth of its documents

# Raise the number when the files of a segment change.
_LAYOUT = f"4 {' '.join(TEXT_FIELDS)} {' '.join(KEY_FIELDS)}"


class WhooshEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._head_start: HeadStart | None = None
        self._forget()

    def reader(self) -> WhooshReader | None:
        trim_maps()
        with self._lock:
            # A writer may remove the segments of a manifest that was read a moment ago.
            for _ in range(3):
                try:
                    return self._current()
                except Exception:  # damage can surface as anything that unpickling raises
                    self._forget()
            return None

    @contextmanager
    def loading(self, feed: Feed) -> Iterator[Callable[[StoredRecord], None]]:
        try:
            with closing(HeadStart(self._folder, feed)) as self._head_start:
                yield self._head_start.add
        finally:
            self._head_start = None
            with suppress(OSError):
                self._remove_unused()

    def update(self, feed: Feed, since: int, progress: Progress) -> None:
        manifest = Manifest.read(self._folder)
        ids = feed.changed(since)
        changed = id_numbers(ids)
        entries = []
        for entry in manifest.segments:
            held = self._segment(entry.name).ids
            entries.append(entry.deleting(held.searchsorted(changed[_among(changed, held)])))
        segments = self._extended(entries, feed, since, ids, progress)
        self._commit(feed, segments, manifest.vocabulary, manifest.runs)

    def rebuild(self, feed: Feed, progress: Progress) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        segments = self._extended([], feed, 0, feed.changed(0), progress)
        name, packed = f"vocabulary-{secrets.token_hex(6)}", feed.vocabulary
        with replacing(self._folder / name) as scratch:
            scratch.write_bytes(packed)
        self._commit(feed, segments, (name, len(packed), zlib.crc32(packed)), [])

    def check(self) -> list[str]:
        if self.reader() is None or self._manifest is None:
            return ["the index is missing, cut short or from another version"]
        return [
            f"the index file {name} is damaged"
            for name, facts in self._manifest.files().items()
            if size_and_checksum(self._folder / name) != facts
        ]

    def vector_index(self, file: Path, release: Release) -> ExhaustiveIndex:
        return ExhaustiveIndex(file)

    def _forget(self) -> None:
        self._text = b""
        self._manifest: Manifest | None = None
        self._reader: WhooshReader | None = None
        self._segments: dict[str, Segment] = {}
        self._runs: dict[str, Run] = {}
        self._sizes: list[tuple[str, int]] = []

    def _current(self) -> WhooshReader | None:
        text = (self._folder / MANIFEST_FILE).read_bytes()
        if text != self._text:
            self._manifest, self._reader = msgspec.json.decode(text, type=Manifest), None
            files = self._manifest.files()
            self._text, self._sizes = text, [(f"{self._folder}/{n}", files[n][0]) for n in files]
        # Every time, because reading a mapped file past its end would kill the process.
        if any(os.path.getsize(path) != size for path, size in self._sizes):  # noqa: PTH202
            raise ValueError("an index file has the wrong size")
        if self._reader is None and self._manifest and self._manifest.layout == _LAYOUT:
            self._reader = self._open(self._manifest)
        return self._reader

    def _open(self, manifest: Manifest) -> WhooshReader:
        name, _, crc = manifest.vocabulary
        vocabulary = (self._folder / name).read_bytes()
        if zlib.crc32(vocabulary) != crc:
            raise ValueError("the index's vocabulary is damaged")
        self._segments = {entry.name: self._segment(entry.name) for entry in manifest.segments}
        runs: list[Run] = []
        for entry in manifest.runs:
            runs.append(self._run(entry, runs))
        before = next(iter(self._runs.values()), None)
        if runs and before and runs[0] is not before:
            runs[0].inherit_names(before)
        self._runs = {entry.name: run for entry, run in zip(manifest.runs, runs, strict=True)}
        deletions = [entry.deletions() for entry in manifest.segments]
        snapshot = Snapshot(list(self._segments.values()), deletions)
        return WhooshReader(manifest.version, snapshot, runs, vocabulary)

    def _segment(self, name: str) -> Segment:
        return self._segments.get(name) or Segment(self._folder / name)

    def _run(self, entry: RunEntry, earlier: Sequence[Run]) -> Run:
        if run := self._runs.get(entry.name):
            return run
        return Run(list(map(self._segment, entry.segments)), earlier, self._folder / entry.name)

    def _extended(
        self, held: list[SegmentEntry], feed: Feed, since: int, ids: list[str], progress: Progress
    ) -> list[SegmentEntry]:
        """The segments once those records are in them, and the ones that are due are merged."""
        progress(0, len(ids))
        ready, missing = self._built_ahead(feed, since, ids)
        merged, kept = _to_merge([*held, *ready]), []
        for entry in (*held, *ready):
            if entry.name in merged:
                alive = self._segment(entry.name).ids[~entry.deletions()]
                missing += [f"{number:016x}" for number in alive.tolist()]
            else:
                kept.append(entry)
        self._remove_unused(sparing=kept)
        return [*kept, *self._build(feed, missing, progress)]

    def _built_ahead(
        self, feed: Feed, since: int, ids: list[str]
    ) -> tuple[list[SegmentEntry], list[str]]:
        """What a load's head start has built that the store bears out, and the ids left over."""
        ahead = self._head_start
        if not ahead or not (entries := ahead.finish(feed)):
            return [], ids
        changed, sound = id_numbers(ids), []
        outdated = id_numbers(
            [each for each, stamp in feed.stamps(since) if ahead.lacks(each, stamp)]
        )
        done = np.zeros(len(ids), bool)
        for entry in entries:
            held = self._segment(entry.name).ids
            own = _among(changed, held)
            # Otherwise it has records of a file that was given up, whose words must not linger.
            if own.sum() == len(held):
                sound.append(entry.deleting(held.searchsorted(outdated[_among(outdated, held)])))
                done |= own
        return sound, list(compress(ids, ~done | np.isin(changed, outdated)))

    def _build(self, feed: Feed, ids: Sequence[str], progress: Progress) -> list[SegmentEntry]:
        workers = worker_count() if len(ids) >= PARALLEL_FROM else 1
        count = math.ceil(len(ids) / SEGMENT_SIZE / workers) * workers
        cuts = [len(ids) * n // (count or 1) for n in range(count + 1)]
        jobs = [(self._folder, feed, ids[first:end]) for first, end in pairwise(cuts)]
        segments: list[SegmentEntry] = []
        try:
            for built in in_parallel(build_job, jobs):
                segments += built
                progress(sum(entry.documents for entry in segments), len(ids))
        except BaseException:
            self._remove_unused()  # give a full disk its room back
            raise
        if not jobs:
            progress(0, 0)
        return segments

    def _commit(
        self,
        feed: Feed,
        segments: list[SegmentEntry],
        vocabulary: tuple[str, int, int],
        written: list[RunEntry],
    ) -> None:
        entries: list[RunEntry] = []
        runs: list[Run] = []
        for own in _runs_of(segments, written[0].segments if written else []):
            kept = written[: len(entries) + 1]
            if kept[:-1] == entries and kept and kept[-1].segments == own:
                entries.append(kept[-1])
            else:
                path = self._folder / f"columns-{secrets.token_hex(6)}"
                with replacing(path) as scratch:
                    Run(list(map(self._segment, own)), runs).write(scratch)
                entries.append(RunEntry(path.name, own, *size_and_checksum(path)))
            runs.append(self._run(entries[-1], runs))
        Manifest(feed.version, _LAYOUT, segments, vocabulary, entries).write(self._folder)
        self._remove_unused()

    def _remove_unused(self, sparing: Sequence[SegmentEntry] = ()) -> None:
        """Remove what the manifest does not name. Windows keeps open files until later."""
        named = {entry.name for entry in sparing}
        with suppress(FileNotFoundError, msgspec.DecodeError):
            named |= {name.partition("/")[0] for name in Manifest.read(self._folder).files()}
        for path in self._folder.iterdir():
            if path.name.startswith("segment-") and path.name not in named:
                shutil.rmtree(path, ignore_errors=True)
            elif path.name.startswith(("vocabulary-", "columns-")) and path.name not in named:
                with suppress(OSError):
                    path.unlink()


def _among(ids: Array, held: Array) -> Array:
    """Whether each is one of a segment's ids, which are sorted."""
    found: Array = held.take(held.searchsorted(ids), mode="clip") == ids
    return found


def _runs_of(segments: Sequence[SegmentEntry], first: list[str]) -> list[list[str]]:
    """The `first` run as it was, then recent loads, then saves; so a change rewrites little."""
    names, sizes = [each.name for each in segments], [each.documents for each in segments]
    large = max((n for n, size in enumerate(sizes, 1) if size >= SETTLED_FROM), default=0)
    old = len(first) if first == names[: len(first)] and len(first) <= large else 0
    if sum(sizes[old:large]) * _RECENT_SHARE > sum(sizes[:old]):
        old = large
    return list(filter(None, (names[:old], names[old:large], names[large:])))


def _to_merge(entries: Sequence[SegmentEntry]) -> set[str]:
    """Segments that are half deleted, and small ones once there are many of about one size."""
    merged = set()
    tiers: dict[int, list[str]] = {}
    for entry in entries:
        alive = entry.alive
        if alive * 2 <= entry.documents:
            merged.add(entry.name)
        elif alive * 4 < SEGMENT_SIZE:
            tiers.setdefault(int(math.log(alive, MERGE_FACTOR)), []).append(entry.name)
    return merged.union(*(names for names in tiers.values() if len(names) >= MERGE_FACTOR))
