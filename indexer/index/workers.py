"""Spreading jobs over processes.

`multiprocessing` would re-run a caller's script on Windows, and its workers outlive a killed
parent. These start from this module, and exit as soon as their input closes.
"""

import atexit
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Generic, TypeVar

from indexer.common.errors import CatalogError

Job = TypeVar("Job")
Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")

# Each holds a segment in memory, and a load must fit in 2 GB. Two keep up with its reading.
MAX_WORKERS = 2
PARALLEL_FROM = 3_000  # records; below this, starting workers costs more than it saves
_BACKLOG = 25  # chunks that may wait for one consumer
_STOPPED = "an indexing process stopped; memory may have run out"
_GC_THRESHOLD = 1_000_000


def collect_seldom() -> None:
    """Indexing makes millions of small objects and no cycles; looking for those is waste."""
    gc.set_threshold(_GC_THRESHOLD)
    atexit.register(gc.freeze)  # nor on the way out


def core_count() -> int:
    return (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()) or 1


def worker_count() -> int:
    return min(core_count(), MAX_WORKERS)


def in_parallel(function: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
    """`map`, in worker processes when there are several jobs and cores."""
    count = min(worker_count(), len(jobs))
    if count < 2:
        yield from map(function, jobs)
        return
    workers = [Worker() for _ in range(count)]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(job: Job) -> Outcome:
        worker = idle.get()
        try:
            outcome: Outcome = worker.call(_in_bulk, (function, job))
            return outcome
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(count)
    try:
        yield from pool.map(run, jobs)
    finally:
        for worker in workers:
            worker.process.kill()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


def in_worker(
    function: Callable[[Job], Outcome], job: Job, seconds: float | None = None
) -> Outcome:
    """One call in a process of its own, which is ended if it takes longer than `seconds`."""
    worker = Worker()
    alarm = threading.Timer(seconds or 0, worker.process.kill)
    if seconds:
        alarm.start()
    try:
        outcome: Outcome = worker.call(function, job)
        return outcome
    finally:
        alarm.cancel()
        worker.close()


class Consumer(Generic[Job, Chunk, Outcome]):
    """`function(job, chunks)` in a process of its own, with chunks that are sent as they come."""

    def __init__(self, function: Callable[[Job, Iterator[Chunk]], Outcome], job: Job) -> None:
        self._worker = Worker()
        self._queue: queue.Queue[object] = queue.Queue(_BACKLOG)
        self._queue.put((_consume, (function, job)))
        self._sender = threading.Thread(target=self._forward, daemon=True)
        self._sender.start()

    @property
    def backlog(self) -> int:
        """The chunks that the process has not yet taken."""
        return self._queue.qsize()

    def send(self, chunk: Chunk) -> None:
        """Waits while the process is far behind. If it has stopped, `outcome` will say so."""
        self._queue.put(chunk)

    def end(self) -> None:
        self._queue.put(None)

    def outcome(self) -> Outcome:
        """After `end`."""
        outcome: Outcome = self._worker.answer()
        return outcome

    def close(self) -> None:
        self._worker.process.kill()
        if self._sender.is_alive():
            self.end()
        self._sender.join()
        self._worker.close()

    def _forward(self) -> None:
        while True:
            message = self._queue.get()
            with suppress(CatalogError):
                self._worker.send(message)
            if message is None:
                return


class Worker:
    def __init__(self, inherited: Sequence[int] = ()) -> None:
        """`inherited` are file descriptors, which Windows cannot pass on."""
        # Under a WSGI server, `sys.path` may be all that tells where the package is.
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            pass_fds=inherited,
        )

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()

    def call(self, function: Callable[[Any], Any], job: object) -> Any:
        self.send((function, job))
        return self.answer()

    def send(self, message: object) -> None:
        assert self.process.stdin
        try:
            self.process.stdin.write(pickle.dumps(message))
            self.process.stdin.flush()
        except OSError:
            raise CatalogError(_STOPPED) from None

    def answer(self) -> Any:
        assert self.process.stdout
        try:
            outcome, error = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise CatalogError(_STOPPED) from None
        if error is not None:
            raise error
        return outcome


# What runs in a worker.

_received: queue.Queue[Any] = queue.Queue(2)


def _in_bulk(call: tuple[Callable[[Job], Outcome], Job]) -> Outcome:
    collect_seldom()
    return call[0](call[1])


def _consume(call: tuple[Callable[[Job, Iterator[Any]], Outcome], Job]) -> Outcome:
    (function, job), chunks = call, iter(_received.get, None)
    collect_seldom()
    try:
        return function(job, chunks)
    finally:
        deque(chunks, maxlen=0)  # after a failure too, or the sender would wait for ever


def serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr

    def listen() -> None:
        try:
            while True:
                _received.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, job = _received.get()
        answer: tuple[Any, Exception | None]
        try:
            answer = (function(job), None)
        except Exception as error:
            answer = (None, error)
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    from indexer.index import workers  # the copy of this module in which pickled calls are found

    try:
        workers.serve()
    except KeyboardInterrupt:
        os._exit(1)
