"""Keeping a folder of segments in step with the store."""

import math
import secrets
import shutil
import threading
import zlib
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import msgspec
import numpy as np

from indexer.common.files import replacing
from indexer.index.fields import KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Feed, Progress
from indexer.index.whoosh.arrays import trim_maps
from indexer.index.whoosh.building import build_job, checksum
from indexer.index.whoosh.reader import WhooshReader
from indexer.index.whoosh.segments import (
    MANIFEST_FILE,
    Manifest,
    Segment,
    SegmentEntry,
    Snapshot,
    id_numbers,
)
from indexer.index.workers import PARALLEL_FROM, in_parallel, worker_count
from indexer.meaning.exhaustive import ExhaustiveIndex
from indexer.meaning.model import Release

SEGMENT_SIZE = 20_000
MERGE_FACTOR = 8  # this many segments of a size are rewritten as one

# Raise the number when the files of a segment change.
_LAYOUT = f"2 {' '.join(TEXT_FIELDS)} {' '.join(KEY_FIELDS)}"


class WhooshEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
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

    def update(self, feed: Feed, since: int, progress: Progress) -> None:
        manifest = Manifest.read(self._folder)
        ids = feed.changed(since)
        changed, kept = id_numbers(ids), []
        held = {entry.name: Segment(self._folder / entry.name).ids for entry in manifest.segments}
        entries = [each.deleting(np.isin(held[each.name], changed)) for each in manifest.segments]
        merged = _to_merge(entries)
        for entry in entries:
            if entry.name in merged:
                ids += [f"{n:016x}" for n in held[entry.name][~entry.deletions()].tolist()]
            else:
                kept.append(entry)
        del held
        self._commit(feed, [*kept, *self._build(feed, ids, progress)], manifest.vocabulary)

    def rebuild(self, feed: Feed, progress: Progress) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        segments = self._build(feed, feed.changed(0), progress)
        name, packed = f"vocabulary-{secrets.token_hex(6)}", feed.vocabulary
        with replacing(self._folder / name) as scratch:
            scratch.write_bytes(packed)
        self._commit(feed, segments, (name, len(packed), zlib.crc32(packed)))

    def check(self) -> list[str]:
        if self.reader() is None or self._manifest is None:
            return ["the index is missing, cut short or from another version"]
        return [
            f"the index file {name} is damaged"
            for name, (_, crc) in self._manifest.files().items()
            if checksum(self._folder / name) != crc
        ]

    def vector_index(self, file: Path, release: Release) -> ExhaustiveIndex:
        return ExhaustiveIndex(file)

    def _forget(self) -> None:
        self._text = b""
        self._manifest: Manifest | None = None
        self._reader: WhooshReader | None = None
        self._segments: dict[str, Segment] = {}
        self._sizes: list[tuple[Path, int]] = []

    def _current(self) -> WhooshReader | None:
        text = (self._folder / MANIFEST_FILE).read_bytes()
        if text != self._text:
            self._manifest, self._reader = msgspec.json.decode(text, type=Manifest), None
            files = self._manifest.files()
            self._text, self._sizes = text, [(self._folder / n, files[n][0]) for n in files]
        # Every time, because reading a mapped file past its end would kill the process.
        if any(path.stat().st_size != size for path, size in self._sizes):
            raise ValueError("an index file has the wrong size")
        if self._reader is None and self._manifest and self._manifest.layout == _LAYOUT:
            self._reader = self._open(self._manifest)
        return self._reader

    def _open(self, manifest: Manifest) -> WhooshReader:
        name, _, crc = manifest.vocabulary
        vocabulary = (self._folder / name).read_bytes()
        if zlib.crc32(vocabulary) != crc:
            raise ValueError("the index's vocabulary is damaged")
        self._segments = {
            entry.name: self._segments.get(entry.name) or Segment(self._folder / entry.name)
            for entry in manifest.segments
        }
        deletions = [entry.deletions() for entry in manifest.segments]
        snapshot = Snapshot(list(self._segments.values()), deletions)
        return WhooshReader(manifest.version, snapshot, vocabulary)

    def _build(self, feed: Feed, ids: Sequence[str], progress: Progress) -> list[SegmentEntry]:
        self._remove_unused()
        workers = worker_count() if len(ids) >= PARALLEL_FROM else 1
        count = math.ceil(len(ids) / SEGMENT_SIZE / workers) * workers
        cuts = [len(ids) * n // (count or 1) for n in range(count + 1)]
        jobs = [(self._folder, feed, ids[first:end]) for first, end in pairwise(cuts)]
        segments: list[SegmentEntry] = []
        progress(0, len(ids))
        try:
            for built in in_parallel(build_job, jobs):
                segments += built
                progress(sum(entry.documents for entry in segments), len(ids))
        except BaseException:
            self._remove_unused()  # give a full disk its room back
            raise
        return segments

    def _commit(
        self, feed: Feed, segments: list[SegmentEntry], vocabulary: tuple[str, int, int]
    ) -> None:
        Manifest(feed.version, _LAYOUT, segments, vocabulary).write(self._folder)
        self._remove_unused()

    def _remove_unused(self) -> None:
        """Remove what the manifest does not name. Windows keeps open files until later."""
        named = set()
        with suppress(FileNotFoundError, msgspec.DecodeError):
            named = {name.partition("/")[0] for name in Manifest.read(self._folder).files()}
        for path in self._folder.iterdir():
            if path.name.startswith("segment-") and path.name not in named:
                shutil.rmtree(path, ignore_errors=True)
            elif path.name.startswith("vocabulary-") and path.name not in named:
                with suppress(OSError):
                    path.unlink()


def _to_merge(entries: Sequence[SegmentEntry]) -> set[str]:
    """Segments that are half deleted, and small ones once there are many of about one size."""
    merged = set()
    tiers: dict[int, list[str]] = {}
    for entry in entries:
        alive = entry.documents - int(entry.deletions().sum())
        if alive * 2 <= entry.documents:
            merged.add(entry.name)
        elif alive * 4 < SEGMENT_SIZE:
            tiers.setdefault(int(math.log(alive, MERGE_FACTOR)), []).append(entry.name)
    return merged.union(*(names for names in tiers.values() if len(names) >= MERGE_FACTOR))
