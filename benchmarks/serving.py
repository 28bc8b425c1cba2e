"""`opac serve` in its own processes, asked over loopback: by one reader, and by eight at once."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

import msgspec

from benchmarks.measure import Spread, cpu_seconds, median_time, opac_command, timed
from benchmarks.queries import Timings, query_mix
from benchmarks.release import Program

API, PAGE = "/api/v1/search", "/search"
READERS = 8

_MOST_REQUESTS, _MOST_SECONDS = 20_000, 300  # of one reader


class Crowd(NamedTuple):
    rate: float  # requests a second
    times: Spread
    cpu: float  # the server's seconds for a request

    def __str__(self) -> str:
        return f"{self.rate:,.0f} requests a second, {self.times}, {self.cpu * 1000:.1f} ms of CPU"


class Site(NamedTuple):
    address: str
    pid: int

    def connection(self) -> closing[HTTPConnection]:
        return closing(HTTPConnection(self.address, timeout=120))

    def alone(self, route: str) -> Timings:
        with self.connection() as connection:
            totals = [msgspec.json.decode(_get(connection, p))["total"] for p in _paths(API)]
            return Timings([median_time(_get, connection, path) for path in _paths(route)], totals)

    def crowd(self, seconds: float = _MOST_SECONDS, until: Callable[[], bool] = bool) -> Crowd:
        """Each reader asks for API calls and pages in turn, without a pause. Any error ends it."""
        paths = [path for pair in zip(_paths(API), _paths(PAGE), strict=True) for path in pair]
        start, spent = time.perf_counter(), cpu_seconds(self.pid)

        def read(reader: int) -> list[float]:
            times, first = [], reader * len(paths) // READERS
            with self.connection() as connection:
                for path in islice(cycle(paths), first, first + _MOST_REQUESTS):
                    times.append(timed(_get, connection, path))
                    if time.perf_counter() - start > seconds or until():
                        break
            return times

        with ThreadPoolExecutor(READERS) as pool:
            times = [each for own in pool.map(read, range(READERS)) for each in own]
        rate, cpu = len(times) / (time.perf_counter() - start), cpu_seconds(self.pid) - spent
        return Crowd(rate, Spread.of(times), cpu / len(times))

    def during_load(
        self, program: Program, catalog: Path, files: list[Path]
    ) -> tuple[float, Crowd]:
        """How long the load took, and how the readers fared meanwhile."""
        command = opac_command("load", *files, "--catalog", catalog, python=program.python)
        start, quiet = time.perf_counter(), subprocess.DEVNULL
        with subprocess.Popen(command, stdout=quiet, stderr=quiet) as load:
            crowd = self.crowd(until=lambda: load.poll() is not None)
        if load.returncode:
            raise RuntimeError(f"the load ended with status {load.returncode}")
        return time.perf_counter() - start, crowd


@contextmanager
def serving(program: Program, catalog: Path, **settings: str) -> Iterator[Site]:
    command = opac_command("serve", "--port", 0, "--catalog", catalog, python=program.python)
    environment: Mapping[str, str] = os.environ | settings
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            assert server.stdout
            site = Site(urlsplit(server.stdout.readline().split()[2]).netloc, server.pid)
            for _ in range(3):  # until every process has started and read its word lists
                site.crowd(2)
            yield site
        finally:
            server.terminate()


def _paths(route: str) -> list[str]:
    return [f"{route}?{urlencode(list(search.params()))}" for _, search in query_mix()]


def _get(connection: HTTPConnection, path: str) -> bytes:
    connection.request("GET", path)
    response = connection.getresponse()
    body = response.read()
    if response.status != 200:
        raise RuntimeError(f"{path}: status {response.status}")
    return body
