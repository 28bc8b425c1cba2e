"""Speed and memory at each size, and the targets that they are held to."""

import gc
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from click import echo

from benchmarks import baseline, duplicates
from benchmarks.corpus import corpus_files, write_corpus
from benchmarks.measure import Spread, Usage, run_opac, timed
from benchmarks.searching import (
    Served,
    Timings,
    query_mix,
    requests,
    time_baseline,
    time_embedded,
    time_site,
)
from benchmarks.solr import measure_peer
from indexer.catalog.feed import StoreFeed
from indexer.store import Store
from opac.library import Library

TARGET_SIZE = 100_000


@dataclass
class Size:
    records: int
    library: Library
    load: Usage
    search: Timings
    served: Served


def run(folder: Path, counts: list[int], baseline_size: int, solr: bool) -> None:
    for count in counts:
        write_corpus(folder / str(count), count)
    query_mix()
    gc.freeze()  # or collections would walk the corpus's material in the middle of a timing
    sizes = {count: _measure(folder / str(count), count) for count in counts}
    main = sizes.get(TARGET_SIZE, sizes[counts[-1]])
    echo(f"\n== Targets, at {main.records:,} records unless stated")
    _target("serving process, MB", main.served.megabytes, at_most=500)
    _target("page / API call, p50", main.served.page.p50 / main.served.api.p50, at_most=3)
    _target("page / API call, p95", main.served.page.p95 / main.served.api.p95, at_most=3)
    _target("largest load, MB", max(size.load.megabytes for size in sizes.values()), at_most=2000)
    _target("language libraries that `opac --help` imports", _imported_by_help(), at_most=0)
    if larger := sizes.get(main.records * 10):
        _growth(main, larger)
    _research_tools(sizes[counts[0]], main)
    _small_load(folder, main)
    if solr:
        _peer(main)
    if baseline_size in sizes:
        _against_baseline(folder, sizes[baseline_size], main)


def _measure(folder: Path, count: int) -> Size:
    echo(f"\n== {count:,} records")
    catalog = folder / "catalog"
    shutil.rmtree(catalog, ignore_errors=True)
    load = run_opac("load", *corpus_files(folder), "--catalog", catalog)
    disk = [_megabytes(path) for path in (catalog / "catalog.sqlite", catalog / "index")]
    echo(f"load: {load.seconds:,.1f} s, {load.megabytes:,.0f} MB")
    echo(f"disk: store {disk[0]:,.0f} MB, index {disk[1]:,.0f} MB")
    library = Library(catalog)
    search = time_embedded(library)
    _print_timings("search", search)
    served = time_site(catalog)
    echo(f"served: API {served.api}, page {served.page}, {served.megabytes:,.0f} MB")
    return Size(count, library, load, search, served)


def _growth(small: Size, large: Size) -> None:
    name = f"growth to {large.records:,}"
    _target(f"{name}: load", large.load.seconds / small.load.seconds, at_most=12)
    for state in ("cold", "warm"):
        before, after = (Spread.of(getattr(size.search, state)) for size in (small, large))
        _target(f"{name}: {state} p50", after.p50 / before.p50, at_most=12)
        _target(f"{name}: {state} p95", after.p95 / before.p95, at_most=12)


def _research_tools(small: Size, size: Size) -> None:
    each = [duplicates.measure(one.library.searcher()) / one.records for one in (small, size)]
    echo(f"duplicates: {each[0] * small.records:.1f} s and {each[1] * size.records:.1f} s")
    _target(
        f"duplicates, time a record / that at {small.records:,}", each[1] / each[0], at_most=1.5
    )


def _small_load(folder: Path, size: Size) -> None:
    files = write_corpus(folder / "hundred", 100, seed=1, first=size.records)
    full, empty = [], []
    for _ in range(3):
        shutil.rmtree(folder / "empty", ignore_errors=True)
        empty.append(run_opac("load", *files, "--catalog", folder / "empty").seconds)
        full.append(run_opac("load", *files, "--catalog", size.library.folder).seconds)
        size.library.catalog.undo()
    echo(f"100 records: {min(full):.2f} s into the full catalogue, {min(empty):.2f} s into none")
    _target("100 records, full / empty", min(full) / min(empty), at_most=3)


def _against_baseline(folder: Path, size: Size, main: Size) -> None:
    """A baseline smaller than `main` gives lower bounds: it only slows down as it grows."""
    echo(f"\n== Plain Whoosh, {size.records:,} records")
    ours = run_opac("reindex", "--catalog", main.library.folder).seconds
    shutil.rmtree(folder / "plain", ignore_errors=True)
    index, path = baseline.create(folder / "plain"), size.library.catalog.path
    with Store.open(path) as store:
        feed = StoreFeed.of(store, path, {})
    writer, theirs = index.writer(limitmb=512), 0.0
    for document in feed.documents(feed.changed(0)):
        if "public" in document.keys["state"]:
            theirs += timed(baseline.add, writer, document)
    theirs += timed(writer.commit)
    echo(f"building: {theirs:,.1f} s without analysis")
    echo(f"ours: {ours:,.1f} s with analysis, for {main.records:,} records")
    plain = time_baseline(index, requests(size.library))
    _print_timings("search", plain)
    _print_agreement(plain, size.search)
    _target(
        "records a second, ours / plain", main.records / ours * theirs / size.records, at_least=3
    )
    for state, part, wanted in (("warm", "p50", 100), ("cold", "p50", 100), ("cold", "p95", 20)):
        slow, fast = (getattr(Spread.of(getattr(t, state)), part) for t in (plain, main.search))
        _target(f"search {state} {part}, plain / ours", slow / fast, at_least=wanted)


def _peer(size: Size) -> None:
    echo(f"\n== One-shard Solr, {size.records:,} records")
    peer = measure_peer(size.library)
    index, heap = peer.index_megabytes, peer.heap_megabytes
    echo(f"indexing: {peer.indexing_seconds:,.1f} s; index {index:,.0f} MB, heap {heap:,.0f} MB")
    _print_timings("search", peer.search)
    _print_agreement(peer.search, size.search)
    for state in ("cold", "warm"):
        ours, theirs = (Spread.of(getattr(each.search, state)) for each in (size, peer))
        _target(f"search {state} p50, ours / Solr", ours.p50 / theirs.p50, at_most=1)
        _target(f"search {state} p95, ours / Solr", ours.p95 / theirs.p95, at_most=1)


def _imported_by_help() -> int:
    command = [sys.executable, "-X", "importtime", "-m", "opac", "--help"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    return len(packages & {"analyzers", "nlpo3", "pythainlp", "Sastrawi", "Stemmer", "babel"})


def _print_timings(name: str, timings: Timings) -> None:
    echo(f"{name}: cold {Spread.of(timings.cold)}, warm {Spread.of(timings.warm)}")
    kinds = [kind for kind, _ in query_mix()]
    for kind in dict.fromkeys(kinds):
        cold, warm, totals = (
            [value for each, value in zip(kinds, values, strict=True) if each == kind]
            for values in timings
        )
        hits = f"{min(totals):,} to {max(totals):,} hits"
        echo(f"  {kind:<11} cold {Spread.of(cold)}, warm {Spread.of(warm)}, {hits}")


def _print_agreement(theirs: Timings, ours: Timings) -> None:
    equal = sum(a == b for a, b in zip(theirs.totals, ours.totals, strict=True))
    echo(f"totals equal to ours: {equal} of {len(ours.totals)}")


def _target(name: str, value: float, at_least: float = 0, at_most: float | None = None) -> None:
    met = value >= at_least and (at_most is None or value <= at_most)
    wanted = f"at least {at_least}" if at_most is None else f"at most {at_most}"
    echo(f"{'met   ' if met else 'MISSED'} {name}: {value:,.2f} ({wanted})")


def _megabytes(path: Path) -> float:
    return sum(each.stat().st_size for each in (path, *path.rglob("*")) if each.is_file()) / 1e6
