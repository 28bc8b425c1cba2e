"""One-shard Solr as the embedded engine's peer, and its size for each record.

python -m benchmarks.solr CATALOG_FOLDER
"""

import sys
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Spread, timed
from benchmarks.searching import Timings, requests, time_embedded, time_engine
from benchmarks.solr_cluster import running
from indexer.catalog.catalog import Catalog
from indexer.index.protocol import Reader, Request
from indexer.index.solr import SolrEngine, SolrOptions, collections
from indexer.index.solr.client import Client
from opac.library import Library

_WARMING_ROUNDS = 40  # of the whole query mix, so that Java has compiled what is timed


class Peer(NamedTuple):
    indexing_seconds: float
    search: Timings
    index_megabytes: float
    heap_megabytes: float  # left after a full garbage collection


def measure_peer(library: Library) -> Peer:
    """Index the library's store in Solr, leaving its own index alone, and time the query mix."""
    mix = requests(library)
    with running(1, heap="2g") as cluster:
        options = SolrOptions(cluster.url("opac"), timeout=300)
        engine = SolrEngine(options)
        seconds = timed(Catalog(library.folder, engine).reindex)
        _warm(engine.reader(), mix)
        search = time_engine(lambda: _reopened(options), mix)
        return Peer(seconds, search, cluster.index_bytes() / 1e6, cluster.heap_bytes() / 1e6)


def _warm(reader: Reader | None, mix: list[Request]) -> None:
    assert reader is not None
    for request in mix * _WARMING_ROUNDS:
        reader.search(request)


def _reopened(options: SolrOptions) -> Reader | None:
    """A reload gives Solr a new searcher, with empty caches."""
    with closing(Client(options)) as client:
        name = collections.current(client) or ""
        client.write("admin/collections", {"action": "RELOAD", "name": name})
    return SolrEngine(options).reader()


def main(folder: Path) -> None:
    library = Library(folder)
    records, peer = library.searcher().count(), measure_peer(library)
    ours = time_embedded(library)
    index, heap = peer.index_megabytes, peer.heap_megabytes
    print(f"{records:,} records, indexed at {records / peer.indexing_seconds:,.0f} a second")
    print(f"index {index:,.1f} MB, {index * 1000 / records:.2f} kB a record; heap {heap:,.0f} MB")
    for name, timings in (("Solr", peer.search), ("embedded", ours)):
        print(f"{name}: cold {Spread.of(timings.cold)}, warm {Spread.of(timings.warm)}")
    print(f"totals equal: {peer.search.totals == ours.totals}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
