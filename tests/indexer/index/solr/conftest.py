import pytest

from tests.indexer.index.solr.shared_cluster import drop, new_options, shared_cluster


@pytest.fixture(scope="session")
def cluster(pytestconfig):
    return shared_cluster(pytestconfig)


@pytest.fixture
def options(cluster):
    """Two shards with two replicas each, under an alias that is not yet in use."""
    chosen = new_options(cluster, replicas=2)
    yield chosen
    drop(chosen)
