"""One-shard Solr as the embedded engine's peer, and its size for each record.

python -m benchmarks.solr CATALOG_FOLDER
"""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Spread, timed
from benchmarks.searching import Timings, requests, time_embedded, time_engine
from benchmarks.solr_cluster import Cluster, running
from indexer.catalog.catalog import Catalog
from indexer.index.protocol import Reader, Request
from indexer.index.solr import SolrEngine, SolrOptions, collections
from indexer.index.solr.client import Client
from opac.library import Library

_WARMING_ROUNDS = 40  # of the whole query mix, so that Java has compiled what is timed


class Footprint(NamedTuple):
    index_megabytes: float
    heap_megabytes: float  # left after a full garbage collection

    @classmethod
    def of(cls, cluster: Cluster) -> "Footprint":
        return cls(cluster.index_bytes() / 1e6, cluster.heap_bytes() / 1e6)


class Peer(NamedTuple):
    indexing_seconds: float
    search: Timings
    footprint: Footprint


@contextmanager
def one_shard(heap: str = "2g") -> Iterator[tuple[str, Cluster]]:
    """Yields the `solr_url` and its node. The collection it gets has no result cache."""
    with running(1, heap) as cluster:
        yield cluster.url("opac"), cluster


def measure_peer(library: Library) -> Peer:
    """Index the library's store in Solr, leaving its own index alone, and time the query mix."""
    mix = requests(library)
    with one_shard() as (url, cluster):
        options = SolrOptions(url, timeout=300)
        engine = SolrEngine(options)
        seconds = timed(Catalog(library.folder, engine).reindex)
        _warm(engine.reader(), mix)
        search = time_engine(lambda: _reopened(options), mix)
        return Peer(seconds, search, Footprint.of(cluster))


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
    records, peer = library.view().count(), measure_peer(library)
    ours = time_embedded(library)
    index, heap = peer.footprint
    print(f"{records:,} records, indexed at {records / peer.indexing_seconds:,.0f} a second")
    print(f"index {index:,.1f} MB, {index * 1000 / records:.2f} kB a record; heap {heap:,.0f} MB")
    for name, timings in (("Solr", peer.search), ("embedded", ours)):
        print(f"{name}: cold {Spread.of(timings.cold)}, warm {Spread.of(timings.warm)}")
    print(f"totals equal: {peer.search.totals == ours.totals}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
