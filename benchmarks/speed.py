"""Speed, size and memory beside the release and the peers, and their targets."""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from statistics import median

from benchmarks import duplicates, overlap_speed, peers, prose, solr
from benchmarks.corpus import corpus_files, write_corpus
from benchmarks.measure import (
    Spread,
    Usage,
    disk_megabytes,
    own_megabytes,
    run_opac,
    target,
)
from benchmarks.queries import print_by_kind, query_mix
from benchmarks.release import Program, current, release
from benchmarks.saving import save_times
from benchmarks.searching import Write, opened, time_in_turn, time_write
from benchmarks.serving import API, PAGE, serving
from indexer.catalog.feed import StoreFeed
from indexer.store import Store
from opac.library import Library

PROSE = "prose"
_CROWD_SECONDS = 5
_MORE = 3_000  # records loaded while readers are served


class Bench:
    """A corpus is `PROSE` or a number of made-up records. What is in the folder is used again."""

    def __init__(self, folder: Path, size: int, rounds: int, with_solr: bool) -> None:
        self._folder, self._size, self._rounds, self._with_solr = folder, size, rounds, with_solr
        self._current = current()

    def loading(self) -> None:
        """Real prose, into an empty catalogue."""
        records, scratch = len(prose.works()), self._folder / "scratch"
        for path in (prose.write_sheet(self._file("csv")), prose.write_xml(self._file("xml"))):
            usages: dict[Program, list[Usage]] = {program: [] for program in self._programs}
            sizes = {}
            for turn in range(self._rounds):
                for program in self._programs[:: -1 if turn % 2 else 1]:
                    usages[program].append(_load(program, [path], scratch))
                    sizes[program] = disk_megabytes(scratch / "index")
            for program, own in usages.items():
                seconds, peak, cpu = map(median, zip(*own, strict=True))
                print(
                    f"{path.name}, {program.name}: {records / seconds:,.0f} records a second;"
                    f" {seconds:.1f} s, {cpu:.1f} s of CPU, {peak:,.0f} MB;"
                    f" index {sizes[program] * 1000 / records:.2f} kB a record"
                )
            ratios = [old.seconds / new.seconds for old, new in zip(*usages.values(), strict=True)]
            print("each round:", *(f"{ratio:.2f}" for ratio in ratios))
            target(f"{path.name}: load, release / current", median(ratios), at_least=2.5)
            old, new = sizes.values()
            target(f"{path.name}: index, current / release", new / old, at_most=0.5)

    def searching(self) -> None:
        """The embedded engine beside the release's."""
        for corpus in (PROSE, self._size):
            catalogs = {program: self._catalog(program, corpus) for program in self._programs}
            with ExitStack() as stack:
                engines = {p.name: stack.enter_context(opened(p, c)) for p, c in catalogs.items()}
                warm, cold = time_in_turn(engines), time_in_turn(engines, "reopened")
            print(f"-- {corpus}")
            print_by_kind(warm | {f"{name}, reopened": each for name, each in cold.items()})
            old, new = (Spread.of(each.seconds) for each in warm.values())
            target("warm p50, current / release", new.p50 / old.p50, at_most=1)
            target("warm p95, current / release", new.p95 / old.p95, at_most=1)
            before, after = (disk_megabytes(each / "index") for each in catalogs.values())
            target(f"index, {after:,.0f} MB / {before:,.0f} MB", after / before, at_most=0.5)

    def peers(self) -> None:
        """Engine against engine, and HTTP against HTTP, on real prose."""
        catalog = self._catalog(self._current, PROSE)
        library = Library(catalog)
        vocabulary = library.searcher().vocabulary
        with Store.open(library.catalog.path) as store:
            feed = StoreFeed.of(store, library.catalog.path, {})
        rows = peers.rows_of(feed.public_parts(feed.changed(0)), vocabulary)

        def report(name: str, seconds: float, megabytes: float) -> None:
            rate, each = len(rows) / seconds, megabytes * 1000 / len(rows)
            print(f"{name}: indexes {rate:,.0f} records a second, {each:.2f} kB a record")

        seconds = run_opac("reindex", "--catalog", catalog).seconds
        report("current", seconds, disk_megabytes(catalog / "index"))
        with opened(self._current, catalog) as engine:
            timings = time_in_turn({"current": engine})
        for kind in (peers.Tantivy, peers.StockWhoosh):
            shutil.rmtree(folder := self._folder / kind.__name__, ignore_errors=True)
            measured = peers.measure(kind, folder, rows, vocabulary)
            report(kind.__name__, measured.seconds, measured.megabytes)
            timings[kind.__name__] = measured.search
        if self._with_solr:
            peer = solr.measure(library)
            report("Solr", peer.seconds, peer.megabytes)
            timings["Solr, QTime"] = peer.search
            print_by_kind({"API, embedded": peer.embedded_api, "API on Solr": peer.api})
        print_by_kind(timings)

    def writing(self) -> None:
        """The first search after an edit and after a load, and the cost of a save."""
        small, queries = self._size // 100, range(len(query_mix()))
        cases = [(self._programs[0], self._size), (self._current, self._size)]
        cases.append((self._current, small))
        edits: list[list[Write]] = [[] for _ in cases]
        loads: list[list[Write]] = [[], []]
        with ExitStack() as stack:
            engines = [stack.enter_context(opened(p, self._copy(p, size))) for p, size in cases]
            sheets = [self._files(size)[1] for _, size in cases]
            for query in queries:
                for engine, sheet, own in zip(engines, sheets, edits, strict=True):
                    own.append(time_write(engine, sheet, query, 1, query))
            for turn, query in enumerate(queries):
                for engine, sheet, own in zip(engines, sheets, loads, strict=False):
                    own.append(time_write(engine, sheet, (1 + turn % 9) * small, small, query))
        for name, writes in (("an edit", edits), (f"a load of {small:,}", loads)):
            for (program, _), own in zip(cases[:2], writes, strict=False):
                _, first, warm = map(Spread.of, zip(*own, strict=True))
                ratio = median(each.first / each.warm for each in own)
                print(
                    f"after {name}, {program.name}: first {first}, warm {warm}; {ratio:.2f} times"
                )
            target(f"first search after {name} / warm", ratio, at_most=2)
        _, large, little = (Spread.of([w.update + w.first for w in own]) for own in edits)
        print(f"a save and a search: {large} at {self._size:,}, {little} at {small:,}")
        target("a save and a search, large / small", large.p50 / little.p50, at_most=2)
        many, few = save_times([self._copy(self._current, size) for size in (self._size, small)])
        print(f"the same through the API and the store: {many * 1000:.0f} and {few * 1000:.0f} ms")
        target("save to searchable, large / small", many / few, at_most=2)

    def serving(self) -> None:
        """One reader, eight readers, and eight during a load."""
        more = write_corpus(self._folder / "more", _MORE, seed=2, first=len(prose.works()))
        for corpus in (PROSE, self._size):
            print(f"-- {corpus}")
            with ExitStack() as stack:
                catalog = self._copy if corpus == PROSE else self._catalog
                catalogs = {program: catalog(program, corpus) for program in self._programs}
                sites = {p: stack.enter_context(serving(p, c)) for p, c in catalogs.items()}
                turns = range(self._rounds)
                crowds = [[site.crowd(_CROWD_SECONDS) for site in sites.values()] for _ in turns]
                for number, (program, site) in enumerate(sites.items()):
                    api, page = (Spread.of(site.alone(route).seconds) for route in (API, PAGE))
                    crowd = sorted(each[number] for each in crowds)[len(crowds) // 2]
                    print(f"{program.name}: alone, API {api}, page {page}")
                    print(f"  eight readers: {crowd}; own memory {own_megabytes(site.pid):,.0f} MB")
                    if corpus == PROSE:
                        seconds, crowd = site.during_load(program, catalogs[program], more)
                        print(f"  during a load of {_MORE:,} ({seconds:.0f} s): {crowd}")
            ratios = [new.rate / old.rate for old, new in crowds]
            print("each round:", *(f"{ratio:.2f}" for ratio in ratios))
            target("requests a second, current / release", median(ratios), at_least=1.6)
        target("page / API call, p50", page.p50 / api.p50, at_most=3)

    def growth(self) -> None:
        """Ten times the records."""
        sizes = (self._size, self._size * 10)
        catalogs = [self._catalog(self._current, size) for size in sizes]
        with opened(self._current, catalogs[0]) as few, opened(self._current, catalogs[1]) as many:
            timings = time_in_turn({f"{sizes[0]:,}": few, f"{sizes[1]:,}": many})
        print_by_kind(timings)
        before, after = (Spread.of(each.seconds) for each in timings.values())
        target("warm p50, growth", after.p50 / before.p50, at_most=12)
        target("warm p95, growth", after.p95 / before.p95, at_most=12)
        memory = []
        for size, catalog in zip(sizes, catalogs, strict=True):
            with serving(self._current, catalog) as site:
                api, samples = Spread.of(site.alone(API).seconds), []
                for _ in range(5):
                    crowd = site.crowd(2)
                    samples.append(own_megabytes(site.pid))
            memory.append(max(samples))
            print(f"{size:,}: API {api}; eight readers, {crowd}; own memory {memory[-1]:,.0f} MB")
        target("a server's own memory, growth", memory[1] / memory[0], at_most=3)

    def tools(self) -> None:
        """The proposal check, finding duplicates, a small load and `opac --help`."""
        sizes = (self._size // 10, self._size)
        small, large = (Library(self._catalog(self._current, size)).searcher() for size in sizes)
        old = self._programs[0]
        held = self._copy(self._current, self._size), old.python, self._catalog(old, self._size)
        print(*overlap_speed.report(*held), sep="\n")
        seconds = [duplicates.measure(searcher) for searcher in (small, large)]
        print(f"duplicates: {seconds[0]:.1f} s and {seconds[1]:.1f} s")
        target("duplicates, growth of the time a record", seconds[1] / seconds[0] / 10, at_most=1.5)
        files = write_corpus(self._folder / "hundred", 100, seed=1, first=self._size)
        copy, full, empty = self._copy(self._current, self._size), [], []
        for _ in range(3):
            empty.append(_load(self._current, files, self._folder / "scratch").seconds)
            full.append(run_opac("load", *files, "--catalog", copy).seconds)
            Library(copy).catalog.undo()
        target("100 records, into the catalogue / into none", min(full) / min(empty), at_most=3)
        target("language libraries that `opac --help` imports", _imported_by_help(), at_most=0)

    @cached_property
    def _programs(self) -> list[Program]:
        return [release(self._folder), self._current]

    def _file(self, extension: str) -> Path:
        return self._folder / f"{PROSE}.{extension}"

    def _files(self, corpus: int | str) -> list[Path]:
        if isinstance(corpus, str):
            return [prose.write_sheet(self._file("csv"))]
        files = corpus_files(folder := self._folder / str(corpus))
        return files if all(map(Path.exists, files)) else write_corpus(folder, corpus)

    def _catalog(self, program: Program, corpus: int | str) -> Path:
        catalog = self._folder / f"{program.name}-{corpus}"
        if not catalog.exists():
            load = _load(program, self._files(corpus), part := catalog.with_suffix(".part"))
            part.rename(catalog)
            store, index = (disk_megabytes(catalog / name) for name in ("catalog.sqlite", "index"))
            print(
                f"{catalog.name}: loaded in {load.seconds:,.0f} s;"
                f" {load.cpu_seconds:,.0f} s of CPU; store {store:,.0f} MB, index {index:,.0f} MB"
            )
            if program == self._current:
                target("memory of the load, MB", load.megabytes, at_most=2000)
        return catalog

    def _copy(self, program: Program, corpus: int | str) -> Path:
        """For what changes a catalogue."""
        shutil.rmtree(copy := self._folder / f"{program.name}-{corpus}-copy", ignore_errors=True)
        return shutil.copytree(self._catalog(program, corpus), copy)


def _load(program: Program, files: Sequence[Path], catalog: Path) -> Usage:
    shutil.rmtree(catalog, ignore_errors=True)
    return run_opac("load", *files, "--catalog", catalog, python=program.python)


def _imported_by_help() -> int:
    command = [sys.executable, "-X", "importtime", "-m", "opac", "--help"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    return len(packages & {"analyzers", "nlpo3", "pythainlp", "Sastrawi", "Stemmer", "babel"})
