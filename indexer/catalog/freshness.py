"""Handing out searchers, and noticing when the index has been lost or has fallen behind.

An index that is behind is served while it is repaired. One that shows what is private never is.
"""

import logging
import threading
import time
from collections.abc import Callable

from indexer.catalog.feed import StoreFeed, vocabulary_of
from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.protocol import Engine, Reader
from indexer.index.searcher import Searcher
from indexer.index.whoosh.reader import empty_reader
from indexer.meaning.neighbours import Meaning
from indexer.store.lock import Busy

CHECK_SECONDS = 2.0
RETRY_SECONDS = 60.0  # after a repair has failed

_NO_INDEX = "the search server has no index of this catalogue; run `opac reindex`"
_SHOWS_TOO_MUCH = (
    "the index holds fields that are now private, so it is not used until it has been rebuilt; "
    "try again shortly, or run `opac reindex` where the catalogue is stored"
)

_log = logging.getLogger("opac")


class FreshnessCheck:
    def __init__(
        self,
        engine: Engine,
        current_feed: Callable[[], StoreFeed | None],
        repair: Callable[[bool], None],
        public_columns: Callable[[], tuple[str, ...]],
        meaning: Meaning,
        *,
        repairs: bool,
    ) -> None:
        self._meaning = meaning
        self._engine, self._current_feed = engine, current_feed
        self._repair, self._repairs, self._public_columns = repair, repairs, public_columns
        self._lock = threading.Lock()
        self._searcher: Searcher | None = None
        self._next_check = 0.0
        self._repairer: threading.Thread | None = None
        self._failure: CatalogError | None = None

    def searcher(self, patience: float | None) -> Searcher:
        reader, opened = self._engine.reader(), self._public_columns()
        # A search server's index is otherwise left to the commands that write.
        other_columns = reader is not None and reader.version.public_columns != opened
        due = reader is None or time.monotonic() >= self._next_check
        if other_columns or (self._repairs and due):
            usable = None if reader is None or _shows_too_much(reader, opened) else reader
            reader = self._repaired(usable, patience) or reader
        if reader is None and self._repairs and not self._failure and self._current_feed() is None:
            reader = empty_reader()
        elif reader is not None and _shows_too_much(reader, opened):
            raise EngineUnavailable(_SHOWS_TOO_MUCH) from self._failure
        if reader is None:
            cause = "the index is being built; try again shortly" if self._repairs else _NO_INDEX
            raise self._failure or EngineUnavailable(cause)
        with self._lock:
            if self._searcher is None or self._searcher.reader is not reader:
                self._searcher = Searcher(reader, vocabulary_of(reader.vocabulary()), self._meaning)
            return self._searcher

    def _repaired(self, reader: Reader | None, patience: float | None) -> Reader | None:
        if self._failure and time.monotonic() < self._next_check:
            return reader
        self._next_check = time.monotonic() + CHECK_SECONDS
        try:
            feed = self._current_feed()
        except CatalogError as error:
            # A folder that this process may only read is still served.
            if reader is None or not _is_read_only(error):
                self._next_check = 0.0
                raise
            return reader
        if feed is None:
            return reader
        if reader is not None and not self._is_behind(reader, feed):
            return reader
        if patience is None:
            self._try_repair(wait=reader is None)
        else:
            repairer, started = self._background_repair(wait=reader is None)
            repairer.join(patience if started or reader is None else 0)
        return self._engine.reader()

    def _is_behind(self, reader: Reader, feed: StoreFeed) -> bool:
        held, wanted = reader.version, feed.version
        # A server left running through an upgrade must not keep undoing the new version's index.
        outdated = self._searcher is None and held.signature != wanted.signature
        outdated = outdated or held.public_columns != wanted.public_columns
        return outdated or (held.store, held.revision) != (wanted.store, wanted.revision)

    def _background_repair(self, *, wait: bool) -> tuple[threading.Thread, bool]:
        with self._lock:
            if self._repairer and self._repairer.is_alive():
                return self._repairer, False
            self._repairer = threading.Thread(target=self._try_repair, args=(wait,), daemon=True)
            self._repairer.start()
            return self._repairer, True

    def _try_repair(self, wait: bool) -> None:
        try:
            self._repair(wait)
            self._failure = None
        except Busy:
            pass  # whoever holds the lock leaves a sound index
        except CatalogError as error:
            _log.warning("The index could not be brought up to date: %s", error)
            self._failure, self._next_check = error, time.monotonic() + RETRY_SECONDS


def _shows_too_much(reader: Reader, opened: tuple[str, ...]) -> bool:
    held = reader.version.public_columns
    return held is None or not set(held).issubset(opened)


def _is_read_only(error: CatalogError) -> bool:
    name = getattr(error.__cause__, "sqlite_errorname", "")
    return name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN"))
