"""Indexing the records of a load in other processes, while the load is still reading.

Nothing that they build counts until the engine has compared it with the store. So a record may
still be changed again, or its file be given up.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from indexer.common.errors import OpacError
from indexer.index.protocol import Feed, StoredRecord
from indexer.index.whoosh.building import build_segments
from indexer.index.whoosh.manifest import SegmentEntry
from indexer.index.workers import PARALLEL_FROM, Consumer, worker_count

START_FROM = 600  # records; fewer are indexed sooner than a process starts
_CHUNK, _CHUNK_BYTES = 200, 2_000_000

_Job = tuple[Path, Feed]


class HeadStart:
    def __init__(self, folder: Path, feed: Feed) -> None:
        self._job = (folder, feed)
        self._waiting: list[StoredRecord] = []
        self._bytes = 0  # of those
        self._stamps: dict[int, int] = {}  # as numbers, since there may be millions
        self._consumers: list[Consumer[_Job, list[StoredRecord], list[SegmentEntry]]] = []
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
        if worker_count() < 2:
            return
        # One worker more for every so many records, so that a small load is one segment.
        if len(self._consumers) < min(worker_count(), 1 + len(self._stamps) // PARALLEL_FROM):
            self._job[0].mkdir(parents=True, exist_ok=True)
            self._consumers.append(Consumer(_build, self._job))
            self._shares.append(0)
        least = self._shares.index(min(self._shares))
        self._shares[least] += size
        self._consumers[least].send(chunk)


def _build(job: _Job, chunks: Iterator[Iterable[StoredRecord]]) -> list[SegmentEntry]:
    folder, feed = job
    return build_segments(folder, feed.analysed(chain.from_iterable(chunks)))
