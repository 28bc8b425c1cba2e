"""Indexing the records of a load in other processes, while the load is still reading.

Nothing that they build counts until the engine has compared it with the store. So a record may
still be changed again, or its file be given up.
"""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from indexer.common.errors import OpacError
from indexer.index.protocol import Feed, Outline, StoredRecord
from indexer.index.whoosh.building import build_segments
from indexer.index.whoosh.manifest import SegmentEntry
from indexer.index.workers import PARALLEL_FROM, Consumer, core_count, worker_count

START_FROM = 400  # records; fewer are indexed sooner than a process starts
_CHUNK, _CHUNK_BYTES = 200, 2_000_000
_BEHIND = 1  # chunks waiting

_Job = tuple[Path, Feed]
_Chunk = tuple[list[StoredRecord], list[Outline]]  # the one or the other


class HeadStart:
    def __init__(self, folder: Path, feed: Feed) -> None:
        self._job = (folder, feed)
        self._waiting: list[StoredRecord] = []
        self._bytes = 0  # of those
        self._stamps: dict[int, int] = {}  # as numbers, since there may be millions
        self._consumers: list[Consumer[_Job, _Chunk, list[SegmentEntry]]] = []
        self._shares: list[int] = []  # the bytes that each was sent

    def add(self, record: StoredRecord) -> None:
        if (number := int(record.id, 16)) in self._stamps:
            return
        self._stamps[number] = hash(record.stamp)
        self._waiting.append(record)
        self._bytes += len(record.body)
        enough = len(self._stamps) >= START_FROM and len(self._waiting) >= _CHUNK
        if enough or self._bytes >= _CHUNK_BYTES:
            self._send()

    def finish(self, feed: Feed) -> list[SegmentEntry]:
        """What was built. If anything went wrong, the ordinary way will do it or say why not."""
        if not self._consumers or feed.version.signature != self._job[1].version.signature:
            self.close()
            return []
        try:
            self._send()
            for consumer in self._consumers:
                consumer.end()
            return [entry for consumer in self._consumers for entry in consumer.outcome()]
        except (OpacError, OSError):
            return []
        finally:
            self.close()

    def lacks(self, record_id: str, stamp: str) -> bool:
        """Whether the workers were given another version of the record, or none."""
        return self._stamps.get(int(record_id, 16)) != hash(stamp)

    def close(self) -> None:
        while self._consumers:
            self._consumers.pop().close()

    def _send(self) -> None:
        """By share and not by who is idle, so that a load always gives the same segments."""
        chunk, size = self._waiting, self._bytes
        self._waiting, self._bytes = [], 0
        # Each worker learns every word anew, so none shares a core, and a small load has one.
        wanted = min(worker_count(), core_count() - 1, 1 + len(self._stamps) // PARALLEL_FROM)
        if not wanted:
            return
        if len(self._consumers) < wanted:
            self._job[0].mkdir(parents=True, exist_ok=True)
            self._consumers.append(Consumer(_build, self._job))
            self._shares.append(0)
        least = self._shares.index(min(self._shares))
        self._shares[least] += size
        consumer = self._consumers[least]
        consumer.send(self._outlined(chunk) if consumer.backlog >= _BEHIND else (chunk, []))

    def _outlined(self, records: list[StoredRecord]) -> _Chunk:
        """The reader does half of a worker's job, instead of waiting for it."""
        try:
            return [], self._job[1].outlines(records)
        except Exception:  # it must not cost the load its file; the worker will meet it too
            return records, []


def _build(job: _Job, chunks: Iterator[_Chunk]) -> list[SegmentEntry]:
    folder, feed = job
    outlines = (each or feed.outlines(records) for records, each in chunks)
    return build_segments(folder, feed.analysed(chain.from_iterable(outlines)))
