"""The query mix, and its timing on an engine, on plain Whoosh and through the site.

python -m benchmarks.searching CATALOG_FOLDER...
"""

import gc
import random
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from benchmarks import baseline
from benchmarks.corpus import coined, material
from benchmarks.inputs import COMMON_WORDS
from benchmarks.measure import Spread, median_time, opac_command, resident_megabytes, timed
from indexer.index.documents import unpack
from indexer.index.fields.facets import FACETS
from indexer.index.protocol import FacetRequest, Reader, Request
from indexer.index.query import And
from indexer.index.whoosh import WhooshEngine
from opac.library import Library
from opac.search.run import FACET_VALUES, search_request
from opac.search.state import SearchState

SIX_FACETS = ("category", "descriptor", "speciality", "language", "author", "institution")
_EACH = 6


class Timings(NamedTuple):
    cold: list[float]  # on an index just opened, with nothing kept from another query
    warm: list[float]
    totals: list[int]


@cache
def query_mix() -> list[tuple[str, SearchState]]:
    rng, titles = random.Random(1), material().titles

    def words(count: int) -> str:
        latin = titles["en"] + titles["id"]
        title = rng.choice([t for t in latin if len(t) > 5 and all(w.isalpha() for w in t[:5])])
        return " ".join(title[:count]).lower()

    texts = {
        "rare": [coined(rng.randrange(200, 5_000)) for _ in range(_EACH)],
        "common": list(COMMON_WORDS),
        "multi-word": [words(3) for _ in range(_EACH)],
        "phrase": [f'"{words(2)}"' for _ in range(_EACH)],
        "Thai": ["ข้าว", "การผลิต", "ปุ๋ยอินทรีย์", "เกษตรกร", "คุณภาพน้ำ", "การเจริญเติบโตของพืช"],
        "truncated": ["fert*", "agri*", "peng*", "produk*", "micro*", "เกษต*"],
    }
    empty = [
        SearchState(),
        SearchState(page=5),
        SearchState(include=(("kind", "project"),)),
        SearchState(year_from=2015),
    ]
    empty += [SearchState(include=(("category", "F"),)), SearchState(include=(("language", "th"),))]
    mix = [(kind, SearchState(text)) for kind, each in texts.items() for text in each]
    return mix + [("empty", search) for search in empty]


def requests(library: Library) -> list[Request]:
    """The top 20, the exact total and six facets of each query of the mix."""
    facets = [FACETS[name] for name in SIX_FACETS]
    counted = [
        FacetRequest(each.field.name, None if each.closed else FACET_VALUES) for each in facets
    ]
    return [
        replace(search_request(library.searcher(), search, library.settings), facets=counted)
        for _, search in query_mix()
    ]


def time_engine(reopened: Callable[[], Reader | None], mix: list[Request]) -> Timings:
    reader = reopened()
    assert reader is not None
    # This also brings the files into the system's cache, which a long load leaves to chance.
    totals = [reader.search(request).total for request in mix]
    cold = []
    for request in mix:
        reader = reopened()
        assert reader is not None
        cold.append(timed(reader.search, request))
    return Timings(cold, [median_time(reader.search, request) for request in mix], totals)


def time_embedded(library: Library) -> Timings:
    return time_engine(lambda: WhooshEngine(library.folder / "index").reader(), requests(library))


def time_baseline(index: Any, mix: list[Request]) -> Timings:
    timings = Timings([], [], [])

    def search(searcher: Any, request: Request) -> int:
        filters = request.filters.values()
        query = And((request.query, *filters)) if filters else request.query
        names = [facet.field for facet in request.facets]
        found = searcher.search(
            baseline.translated(query),
            limit=request.offset + request.limit,
            groupedby=baseline.groups(names),
        )
        for hit in found[request.offset :]:
            unpack(hit["payload"])
        for name in names if len(found) else ():
            found.groups(name)
        return len(found)

    for request in mix:
        with index.searcher() as searcher:
            timings.cold.append(timed(search, searcher, request))
            timings.warm.append(
                timed(lambda s, r: timings.totals.append(search(s, r)), searcher, request)
            )
    return timings


class Served(NamedTuple):
    api: Spread
    page: Spread
    megabytes: float


def time_site(folder: Path) -> Served:
    """`opac serve` in a process of its own, asked over loopback for every facet."""
    command = opac_command("serve", "--port", 0, "--catalog", folder)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().split()[2]
            times: dict[str, list[float]] = {"api/v1/search": [], "search": []}
            peak = 0.0
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:

                def get(path: str, search: SearchState) -> None:
                    client.get(path, params=tuple(search.params())).raise_for_status()

                for _, search in query_mix():
                    for path, taken in times.items():
                        taken.append(median_time(get, path, search))
                    peak = max(peak, resident_megabytes(server.pid))
        finally:
            server.terminate()
    return Served(Spread.of(times["api/v1/search"]), Spread.of(times["search"]), peak)


def main(folders: list[Path]) -> None:
    query_mix()
    gc.freeze()
    for folder in folders:
        search, served = time_embedded(Library(folder)), time_site(folder)
        print(f"{folder}: cold {Spread.of(search.cold)}, warm {Spread.of(search.warm)}")
        print(f"served: API {served.api}, page {served.page}, {served.megabytes:,.0f} MB")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
