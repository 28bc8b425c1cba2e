"""The embedded engine, each installation's in a process of its own: warm, and after a write."""

import csv
import json
import secrets
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.queries import SIX_FACETS, Timings, query_mix
from benchmarks.release import Program
from opac.search.run import FACET_VALUES

_ROUNDS = 3


class Engine:
    """The other end of `probe.py`."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process
        searches = [
            {"q": s.q, "page": s.page, "include": s.include, "year_from": s.year_from}
            for _, s in query_mix()
        ]
        self.totals: list[int] = self.call("prepare", searches, SIX_FACETS, FACET_VALUES)

    def call(self, *message: object) -> Any:
        assert self._process.stdout
        print(json.dumps(message), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


@contextmanager
def opened(program: Program, catalog: Path) -> Iterator[Engine]:
    command = [program.python, "-P", str(Path(__file__).with_name("probe.py")), str(catalog)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        yield Engine(process)


def time_in_turn(engines: dict[str, Engine], how: str = "warm") -> dict[str, Timings]:
    """They take turns at each query, so a busy moment slows all. The middle of three rounds."""
    taken: dict[str, list[list[float]]] = {name: [[] for _ in query_mix()] for name in engines}
    for _ in range(_ROUNDS):
        for number in range(len(query_mix())):
            for name, engine in engines.items():
                taken[name][number].append(engine.call(how, number))
    return {
        name: Timings([sorted(times)[_ROUNDS // 2] for times in taken[name]], engine.totals)
        for name, engine in engines.items()
    }


class Write(NamedTuple):
    update: float  # `Engine.update`
    first: float  # the search after it, with opening what has changed
    warm: float  # the same search again


def time_write(engine: Engine, sheet: Path, first: int, count: int, query: int) -> Write:
    """Change the objectives of `count` projects of the corpus, from number `first` on."""
    changed = sheet.with_name("changed.csv")
    with (
        sheet.open(encoding="utf-8", newline="") as source,
        changed.open("w", encoding="utf-8", newline="") as file,
    ):
        rows, mark = csv.DictReader(source), secrets.token_hex(4)
        writer = csv.DictWriter(file, rows.fieldnames or ())
        writer.writeheader()
        for row in islice(rows, first, first + count):
            writer.writerow(row | {"objectives": f"{row['objectives']} {mark}"})
    engine.call("once", query)  # or the system may have dropped its pages since it was last asked
    update = engine.call("load", str(changed))
    return Write(update, engine.call("once", query), engine.call("warm", query))
