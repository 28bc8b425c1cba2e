"""Times the embedded engine of whichever installation runs this file, on request.

python -P benchmarks/probe.py CATALOG_FOLDER

Each line of input is a call, as JSON, and gets a line in answer. So two installations can take
turns at each query. It imports no other benchmark, since a release has its own.
"""

import json
import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

_RUNS = 7


def _named(*places: str) -> Any:
    """By today's name, or else by the one that it had in the release."""
    for place in places:
        module, _, name = place.partition(":")
        try:
            return getattr(import_module(module), name)
        except (ImportError, AttributeError):
            continue
    raise ImportError(places[0])


Engine = _named("indexer.index.whoosh:WhooshEngine", "indexer.engines.whoosh:WhooshEngine")
FacetRequest = _named("indexer.index.protocol:FacetRequest", "indexer.engines.protocol:Tally")
SearchState = _named("opac.search.state:SearchState", "opac.search.state:Search")
FACETS = _named("indexer.index.fields.facets:FACETS", "indexer.fields.facets:FACETS")
Library, batches = _named("opac.library:Library"), _named("indexer.intake:batches")
search_request = _named("opac.search.run:search_request")


class Probe:
    def __init__(self, folder: Path) -> None:
        self._library, self._index = Library(folder), folder / "index"
        self._engine = Engine(self._index)  # as a server has it, apart from whoever writes
        self._requests: list[Any] = []

    def prepare(self, searches: list[dict[str, Any]], facets: list[str], values: int) -> list[int]:
        """Returns the totals. It also brings the files into the system's cache."""
        library, wanted = self._library, [FACETS[name] for name in facets]
        searcher = library.searcher() if hasattr(library, "searcher") else library.view()
        counted = [FacetRequest(f.field.name, None if f.closed else values) for f in wanted]
        for search in searches:
            state = SearchState(**search | {"include": tuple(map(tuple, search["include"]))})
            request = search_request(searcher, state, library.settings)
            field = "facets" if hasattr(request, "facets") else "tallies"
            self._requests.append(replace(request, **{field: counted}))
        return [self._engine.reader().search(request).total for request in self._requests]

    def once(self, number: int) -> float:
        start = time.perf_counter()
        self._engine.reader().search(self._requests[number])
        return time.perf_counter() - start

    def warm(self, number: int) -> float:
        return median(self.once(number) for _ in range(_RUNS))

    def reopened(self, number: int) -> float:
        self._engine = Engine(self._index)
        return self.once(number)

    def load(self, path: str) -> float:
        """Returns the time of `Engine.update` alone."""
        engine, spent = self._library.catalog._engine, []

        def update(*arguments: object) -> None:
            start = time.perf_counter()
            Engine.update(engine, *arguments)
            spent.append(time.perf_counter() - start)

        engine.update = update
        self._library.catalog.load(batches([Path(path)], self._library.read_options()))
        (seconds,) = spent
        return seconds


def main(folder: Path) -> None:
    probe = Probe(folder)
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(getattr(probe, name)(*arguments)), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
