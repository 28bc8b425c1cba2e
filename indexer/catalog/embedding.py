"""Giving every public record its vector. Each batch is kept, so a kill loses only seconds."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import msgspec
from filelock import FileLock, Timeout

from indexer.catalog.feed import StoreFeed
from indexer.common.errors import CatalogError
from indexer.index.protocol import IndexVersion, Progress
from indexer.meaning.neighbours import Meaning
from indexer.meaning.vector_file import VectorFile
from indexer.meaning.vectors import RECORD_TOKENS, DamagedVectors, Entry, embedded_text, pack

_BATCH = 128
_QUEUED_AT_ONCE = 2_000
_POLL_SECONDS = 1.0


class EmbedReport(NamedTuple):
    embedded: int  # records that have a vector
    waiting: int
    computed: int  # vectors, in this run


class Embedder:
    def __init__(
        self, path: Path, meaning: Meaning, current_feed: Callable[[], StoreFeed | None]
    ) -> None:
        self.path, self._meaning, self._current_feed = path, meaning, current_feed

    def is_behind(self) -> bool:
        """Quick, and it opens neither the model nor the vectors."""
        if self._meaning.model.state() != "ready" or not (feed := self._current_feed()):
            return False
        with suppress(DamagedVectors), VectorFile.open(self.path) as file:
            if file and not self._meaning.found_damage:
                return _queued(file) != feed.version or bool(file.next_waiting(1))
        return True

    def run(
        self,
        progress: Progress = lambda done, total: None,
        tell: Callable[[str], None] = lambda message: None,
        *,
        check: bool = True,
    ) -> EmbedReport:
        """Returns when nothing waits. With `check`, the file is first read through."""
        lock = FileLock(self.path.with_name("vectors.lock"))
        while not lock.is_locked:
            try:
                lock.acquire(_POLL_SECONDS)
            except Timeout:  # the server is at work on them
                with suppress(DamagedVectors), VectorFile.open(self.path) as file:
                    if file:
                        done = file.count(done=True)
                        progress(done, done + file.count(done=False))
        try:
            try:
                return self._run(progress, tell, check)
            except DamagedVectors as error:
                tell(f"{error}. The vectors are computed again.")
                VectorFile.remove(self.path)
                return self._run(progress, tell, check)
        except OSError as error:
            raise CatalogError(f"{self.path}: {error.strerror or error}") from error
        finally:
            lock.release()

    def _run(self, progress: Progress, tell: Callable[[str], None], check: bool) -> EmbedReport:
        index, computed = self._meaning.index, 0
        with VectorFile.open(self.path, create=True) as file:
            assert file and index
            if check and (damaged := file.drop_damaged()):
                tell(f"{self.path}: {damaged:,} damaged vectors are computed again.")
            self._meaning.found_damage = False
            if not index.prepare(file.count(done=True)):
                file.enqueue_all()
            done = total = 0
            while True:
                # Asked before every batch, so that a new project goes ahead of old publications.
                if self._enqueue_changes(file) or not total:
                    done = file.count(done=True)
                    total = done + file.count(done=False)
                progress(min(done, total), total)
                batch = file.next_waiting(_BATCH)
                if not batch or not (encoder := self._meaning.model.encoder()):
                    return EmbedReport(file.count(done=True), file.count(done=False), computed)
                held = file.packed({one.key for one in batch})
                texts = {one.key: one.text for one in batch if one.kind and one.key not in held}
                vectors = encoder.encode(list(texts.values()), RECORD_TOKENS)
                file.keep(new := dict(zip(texts, map(pack, vectors), strict=True)))
                held |= new
                entries = [Entry(id, kind, key, held.get(key, b"")) for id, kind, key, _ in batch]
                index.add(entries)
                file.finish(entries)
                done, computed = done + len(batch), computed + len(new)

    def _enqueue_changes(self, file: VectorFile) -> bool:
        feed, queued = self._current_feed(), _queued(file)
        if feed is None or queued == feed.version:
            return False
        since = queued.revision if queued and queued.precedes(feed.version) else 0
        ids = feed.changed(since)
        if not since:  # another store, perhaps a restored one
            file.enqueue((id, "", "") for id in file.ids().difference(ids))
        records = feed.public_parts(ids)
        while some := list(islice(records, _QUEUED_AT_ONCE)):
            file.enqueue(
                (one.id, one.kind, embedded_text(one))
                if one.state == "public"
                else (one.id, "", "")
                for one in some
            )
        file.set_note("queued", msgspec.json.encode(feed.version).decode())
        return True


def _queued(file: VectorFile) -> IndexVersion | None:
    """The state of the store that the queue shows."""
    try:
        return msgspec.json.decode(file.note("queued"), type=IndexVersion)
    except msgspec.DecodeError:
        return None
