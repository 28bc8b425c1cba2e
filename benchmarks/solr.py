"""One-shard Solr as the embedded engine's peer, and its size for each record.

python -m benchmarks.solr CATALOG_FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.measure import timed
from benchmarks.queries import SIX_FACETS, Timings, print_by_kind, query_mix
from benchmarks.release import current
from benchmarks.serving import API, serving
from benchmarks.solr_cluster import running
from indexer.catalog.catalog import Catalog
from indexer.index.fields.facets import FACETS
from indexer.index.protocol import FacetRequest, Reader, Request
from indexer.index.solr import SolrEngine, SolrOptions
from indexer.index.solr.client import Client
from opac.library import Library
from opac.search.run import FACET_VALUES, search_request

_WARMING_ROUNDS = 40  # of the whole query mix, so that Java has compiled what is timed
_RUNS = 10  # QTime is in whole milliseconds, rounded down


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    heap_megabytes: float  # left after a full garbage collection
    search: Timings  # QTime
    api: Timings  # our site on Solr, over HTTP
    embedded_api: Timings  # and on the embedded engine, just after


def measure(library: Library) -> Measured:
    """Index the library's store in Solr, leaving its own index alone, and time the query mix."""
    mix = _requests(library)
    with running(1, heap="2g") as cluster:
        engine = SolrEngine(SolrOptions(cluster.url("opac"), timeout=300))
        seconds = timed(Catalog(library.folder, engine).reindex)
        reader = engine.reader()
        assert reader is not None
        totals = [reader.search(request).total for request in mix * _WARMING_ROUNDS][: len(mix)]
        search = Timings([_query_time(reader, request) for request in mix], totals)
        with (
            serving(current(), library.folder, OPAC_SOLR_URL=cluster.url("opac")) as on_solr,
            serving(current(), library.folder) as embedded,
        ):
            calls = on_solr.alone(API), embedded.alone(API)
        size, heap = cluster.index_bytes() / 1e6, cluster.heap_bytes() / 1e6
        return Measured(seconds, size, heap, search, *calls)


def _requests(library: Library) -> list[Request]:
    facets = [FACETS[name] for name in SIX_FACETS]
    counted = [FacetRequest(f.field.name, None if f.closed else FACET_VALUES) for f in facets]
    return [
        replace(search_request(library.searcher(), search, library.settings), facets=counted)
        for _, search in query_mix()
    ]


def _query_time(reader: Reader, request: Request) -> float:
    """What Solr says that it spent, which leaves out HTTP and reading the stored records."""
    select, spent = Client.select, [0] * _RUNS

    def noting(*arguments: Any) -> Any:
        answer = select(*arguments)
        spent[run] += answer["responseHeader"]["QTime"]
        return answer

    with patch.object(Client, "select", noting):
        for run in range(_RUNS):  # noqa: B007
            reader.search(request)
    return mean(sorted(spent)[1:-1]) / 1000


def main(folder: Path) -> None:
    library = Library(folder)
    records, solr = library.searcher().count(), measure(library)
    index, heap = solr.megabytes, solr.heap_megabytes
    print(f"{records:,} records, indexed at {records / solr.seconds:,.0f} a second")
    print(f"index {index:,.1f} MB, {index * 1000 / records:.2f} kB a record; heap {heap:,.0f} MB")
    print_by_kind({"QTime": solr.search, "API on Solr": solr.api, "embedded": solr.embedded_api})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
