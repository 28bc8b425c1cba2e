"""Spreading jobs over processes.

`multiprocessing` would re-run a caller's script on Windows, and its workers outlive a killed
parent. These start from this module, and exit as soon as their input closes.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from indexer.common.errors import CatalogError

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

MAX_WORKERS = 2  # each holds a segment in memory, and a load must fit in 2 GB
PARALLEL_FROM = 3_000  # records; below this, starting workers costs more than it saves


def worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def in_parallel(function: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
    """`map`, in worker processes when there are several jobs and cores."""
    count = min(worker_count(), len(jobs))
    if count < 2:
        yield from map(function, jobs)
        return
    workers = [_Worker() for _ in range(count)]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(job: Job) -> Outcome:
        worker = idle.get()
        try:
            outcome: Outcome = worker.call(function, job)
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
            worker.process.communicate()


def in_worker(
    function: Callable[[Job], Outcome], job: Job, seconds: float | None = None
) -> Outcome:
    """One call in a process of its own, which is ended if it takes longer than `seconds`."""
    worker = _Worker()
    alarm = threading.Timer(seconds or 0, worker.process.kill)
    if seconds:
        alarm.start()
    try:
        outcome: Outcome = worker.call(function, job)
        return outcome
    finally:
        alarm.cancel()
        worker.process.kill()
        worker.process.communicate()


class _Worker:
    def __init__(self) -> None:
        # Under a WSGI server, `sys.path` may be all that tells where the package is.
        paths = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | paths,
        )

    def call(self, function: Callable[[Any], Any], job: object) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((function, job), self.process.stdin)
            self.process.stdin.flush()
            outcome, error = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise CatalogError("an indexing process stopped; memory may have run out") from None
        if error is not None:
            raise error
        return outcome


def _serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    calls: queue.SimpleQueue[tuple[Callable[[Any], Any], Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, job = calls.get()
        answer: tuple[Any, Exception | None]
        try:
            answer = (function(job), None)
        except Exception as error:
            answer = (None, error)
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    try:
        _serve()
    except KeyboardInterrupt:
        os._exit(1)
