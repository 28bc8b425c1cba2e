"""More processes that answer on a server's sockets, since one Python process uses one core.

They are started afresh rather than forked, so they share no connection or lock with the first.
"""

import logging
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import NamedTuple

from indexer.common.errors import CatalogError
from indexer.index.workers import Worker
from opac.settings import Settings
from opac.web.guards import RateLimiter

_RESTART_SECONDS = 2.0

_log = logging.getLogger("opac")


class Sibling(NamedTuple):
    """What a process is told. The numbers are descriptors that it inherits."""

    folder: Path
    settings: Settings
    listeners: list[int]
    line: int  # to the first process

    def sockets(self) -> list[socket.socket]:
        return [socket.socket(fileno=descriptor) for descriptor in self.listeners]


class SharedLimiter:
    """Asks the first process, so that a client has one allowance whichever process it reaches."""

    def __init__(self, line: int) -> None:
        self._line, self._lock = Connection(line), threading.Lock()

    def wait(self, client: str) -> int:
        with self._lock:
            self._line.send(client)
            return int(self._line.recv())


@contextmanager
def siblings(
    count: int,
    serve: Callable[[Sibling], None],
    folder: Path,
    settings: Settings,
    sockets: Sequence[socket.socket],
    limiter: RateLimiter | None,
) -> Iterator[None]:
    """Keeps `count` processes running `serve`. They end with this one, even if it is killed."""
    listeners = [each.fileno() for each in sockets]
    stopping, starting = threading.Event(), threading.Lock()
    running: set[Worker] = set()

    def run_one() -> None:
        ours, theirs = Pipe()
        with ours:
            with theirs, starting:
                if stopping.is_set():
                    return
                sibling = Sibling(folder, settings, listeners, theirs.fileno())
                running.add(worker := Worker(inherited=[*listeners, sibling.line]))
            try:
                worker.send((serve, sibling))
                while True:
                    client = ours.recv()
                    ours.send(limiter.wait(client) if limiter else 0)
            finally:
                with starting:
                    running.discard(worker)
                worker.close()

    def keep_running() -> None:
        while True:
            with suppress(EOFError, OSError, CatalogError):
                run_one()
            if stopping.wait(_RESTART_SECONDS):
                return
            _log.warning("A serving process has stopped; another is being started.")

    keepers = [threading.Thread(target=keep_running, daemon=True) for _ in range(count)]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        with starting:
            stopping.set()
            for worker in running:
                worker.process.kill()
        for keeper in keepers:
            keeper.join()
