"""One two-node SolrCloud for every test that needs one, whichever folder it is in."""

import secrets
import time
from contextlib import ExitStack, closing

import pytest

from benchmarks.solr_cluster import Cluster, missing_tools, running
from indexer.common.errors import EngineUnavailable
from indexer.index.solr import SolrOptions, collections
from indexer.index.solr.client import Client

# A test run is over before the optimising compiler would pay.
QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]

_CLUSTER = pytest.StashKey[Cluster]()


def need_java():
    if missing := missing_tools():
        pytest.skip(f"Solr needs a JDK 17 and Maven; not found: {', '.join(missing)}")


def shared_cluster(config):
    need_java()
    if _CLUSTER not in config.stash:
        stack = ExitStack()
        config.add_cleanup(stack.close)
        config.stash[_CLUSTER] = stack.enter_context(running(2, java_options=QUICK_START))
    return config.stash[_CLUSTER]


def new_options(cluster, shards=2, replicas=1, **others):
    """For a catalogue of the caller's own."""
    url = cluster.url(f"opac{secrets.token_hex(4)}")
    return SolrOptions(url, shards=shards, replicas=replicas, **others)


def drop(options):
    """Every core that is left would slow each later restart of a node."""
    with closing(Client(options)) as client:
        client.write("admin/collections", {"action": "DELETEALIAS", "name": client.alias})
        collections.remove_unused(client)
        for name in collections.names(client):
            if name.startswith(f"{client.alias}_vectors_"):
                client.write("admin/collections", {"action": "DELETE", "name": name})


def wait_until_healthy(options, seconds=120):
    deadline = time.monotonic() + seconds
    with closing(Client(options)) as client:
        while time.monotonic() < deadline:
            try:
                held = collections.status(client)["collections"].values()
                if all(collection["health"] == "GREEN" for collection in held):
                    return
            except EngineUnavailable:
                pass
            time.sleep(0.25)
    pytest.fail("Solr did not recover")
