from contextlib import contextmanager

import pytest

from indexer.index.solr import SolrEngine
from indexer.index.whoosh.engine import WhooshEngine
from tests.indexer.index.solr.shared_cluster import drop, new_options, shared_cluster

ENGINES = [
    "whoosh",
    pytest.param("solr, one shard", marks=pytest.mark.solr),
    pytest.param("solr, three shards", marks=pytest.mark.solr),
]


@pytest.fixture(scope="module", params=ENGINES)
def new_index(request, tmp_path_factory):
    """A context manager for an empty index. It yields a function that opens an engine on it."""

    @contextmanager
    def whoosh():
        folder = tmp_path_factory.mktemp("index") / "index"
        yield lambda: WhooshEngine(folder)

    @contextmanager
    def solr():
        options = new_options(shared_cluster(request.config), 3 if "three" in request.param else 1)
        yield lambda: SolrEngine(options)
        drop(options)

    return whoosh if request.param == "whoosh" else solr
