"""Nodes that stop, shards that are lost, and names that are taken."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from benchmarks.solr_cluster import running
from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index import query as q
from indexer.index.protocol import Request
from indexer.index.solr import SolrEngine, SolrOptions, collections, marks
from indexer.index.solr import engine as writing
from indexer.index.solr.client import Client
from indexer.index.solr.schema import configset, solr_document
from opac.web import create_app
from tests.builders import batch, publication
from tests.indexer.index.corpus import ListFeed, made, quietly, random_documents
from tests.indexer.index.solr.machines import machine
from tests.indexer.index.solr.shared_cluster import (
    QUICK_START,
    need_java,
    new_options,
    wait_until_healthy,
)

pytestmark = pytest.mark.solr


def records(word, first, count):
    return batch(
        *(
            publication(f"{word} trial {n}", f"ID2020{n:06}", authors=[f"Misal, {'ABC'[n % 3]}."])
            for n in range(first, first + count)
        )
    )


def search(site, text):
    return site.test_client().get("/api/v1/search", query_string={"q": text, "per_page": 100})


def answer(site, text):
    response = search(site, text)
    assert response.status_code == 200
    found = response.json
    return found["total"], sorted(hit["id"] for hit in found["hits"]), found["facets"]


@contextmanager
def searched_throughout(site, text):
    """Three patrons keep asking. Every answer must be the first one, and none an error."""
    expected, over = answer(site, text), threading.Event()

    def patron():
        count = 0
        while not over.wait(0.05) or not count:
            assert answer(site, text) == expected
            count += 1

    with ThreadPoolExecutor(3) as pool:
        patrons = [pool.submit(patron) for _ in range(3)]
        try:
            yield
        finally:
            over.set()
        for each in patrons:
            each.result()


@contextmanager
def stopped(cluster, options, *nodes):
    for node in nodes:
        cluster.stop(node)
    try:
        yield
    finally:
        for node in nodes:
            cluster.start(node)
        wait_until_healthy(options)


def test_either_node_may_stop_during_searches_and_a_load(cluster, options, tmp_path):
    loader = machine(tmp_path / "loader", options)
    site = create_app(machine(tmp_path / "web", options))
    loader.catalog.load([records("rice", 0, 90)])
    assert answer(site, "rice")[0] == 90

    for node in (0, 1):
        stopping = threading.Thread(target=cluster.stop, args=(node,))
        loader.catalog.progress = lambda done, _, stopping=stopping: (
            done == writing.BATCH and stopping.start()
        )
        with searched_throughout(site, "rice"):
            try:
                loader.catalog.load([records("maize", 1_000 * (node + 1), 1_000)])
                stopping.join()
                # In the second round, this node was down for the first load.
                assert answer(site, "maize")[0] == 1_000 * (node + 1)
            finally:
                stopping.join()
                cluster.start(node)
                wait_until_healthy(options)
    assert loader.catalog.verify() == ([], [])


def test_the_leader_s_process_may_be_killed_during_searches_and_a_load(tmp_path):
    need_java()
    java = [*QUICK_START, "-Dsolr.zkclienttimeout=8000"]  # how long a crash goes unnoticed
    with running(1, java_options=java) as survivor:
        system = Client(new_options(survivor)).read("admin/info/system", {})
        joining = f"-Djoin={system['zkHost'].removesuffix('/solr')}"
        with running(1, java_options=[*java, joining]) as doomed:
            url = f"{doomed.url('opac')},{survivor.url('opac')}"
            options = SolrOptions(url, shards=2, replicas=2)
            loader = machine(tmp_path / "loader", options)
            loader.catalog.load([records("rice", 0, 90)])
            with stopped(survivor, options, 0):
                pass  # which leaves the other node leading both shards

            killer = threading.Timer(0.3, doomed.process.kill)
            loader.catalog.progress = lambda done, _: done == writing.BATCH and killer.start()
            site = create_app(machine(tmp_path / "web", options))
            with searched_throughout(site, "rice"):
                loader.catalog.load([records("maize", 1_000, 2_000)])
                assert doomed.process.poll() is not None
            assert answer(site, "maize")[0] == 2_000
            assert loader.catalog.verify() == ([], [])


def test_with_solr_down_the_site_says_503_and_a_later_load_catches_up(
    cluster, options, tmp_path, run_opac, cases
):
    loader = machine(tmp_path / "loader", options)
    site = create_app(machine(tmp_path / "web", options))
    assert search(site, "").status_code == 503  # nothing is indexed yet
    loader.catalog.load([records("rice", 0, 10)])

    with stopped(cluster, options, 0, 1):
        for path in ("/healthz", "/api/v1/search", "/search?q=rice", "/drawer"):
            response = site.test_client().get(path)
            assert (response.status_code, "Retry-After" in response.headers) == (503, True)
            assert "127.0.0.1" not in response.text
        result = run_opac("load", cases / "agrin.iso", "--catalog", loader.folder)
        assert result.exit_code != 0
        assert "cannot be reached" in result.stderr and "stored" in result.stderr

    assert answer(site, "")[0] == 10
    loader.catalog.load([records("maize", 10, 1)])
    assert answer(site, "")[0] == 14


def test_half_a_catalogue_is_never_shown_as_the_whole(cluster, options):
    single = replace(options, replicas=1)
    engine = SolrEngine(single)
    engine.rebuild(ListFeed().put(random_documents(50)), quietly)
    reader = engine.reader()
    with stopped(cluster, single, 1):
        for ask in (
            engine.reader,
            lambda: reader.search(Request()),
            lambda: reader.keys("year", "", 5),
            lambda: reader.words("text", "r", 5),
            lambda: reader.frequencies("text", ["rice"]),
        ):
            with pytest.raises(EngineUnavailable):
                ask()
        with pytest.raises(EngineUnavailable, match="solr_replicas is 2"):
            SolrEngine(options).rebuild(ListFeed(), quietly)
    assert reader.search(Request(hidden=True)).total == 50


def test_reindex_changes_the_layout_without_downtime(options, tmp_path):
    machine(tmp_path / "loader", options).catalog.load([records("rice", 0, 90)])
    site = create_app(machine(tmp_path / "web", options))
    with closing(Client(options)) as client:
        collections.create(client, configset())  # as a rebuild that was killed leaves it
        with searched_throughout(site, "rice"):
            for shards, replicas in ((1, 1), (3, 2)):
                layout = replace(options, shards=shards, replicas=replicas)
                machine(tmp_path / "loader", layout).catalog.reindex()
        name, held = collections.current(client), collections.status(client)["collections"]
        configs = client.read("admin/configs", {"action": "LIST"})["configSets"]
    assert [each for each in (*held, *configs) if each.startswith(client.alias)] == [name, name]
    shards = held[name]["shards"].values()
    assert [len({r["node_name"] for r in s["replicas"].values()}) for s in shards] == [2, 2, 2]


def test_a_silent_node_is_passed_over(options):
    SolrEngine(options).rebuild(ListFeed().put(random_documents(5)), quietly)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        first = f"http://127.0.0.1:{silent.getsockname()[1]}/solr/{Client(options).alias}"
        engine = SolrEngine(replace(options, url=f"{first},{options.url}", timeout=3))
        assert engine.reader().search(Request()).total == 5


def test_damage_is_noticed(options):
    engine, client = SolrEngine(options), Client(options)
    feed = ListFeed().put(random_documents(20))
    engine.rebuild(feed, quietly)
    first = engine.reader().state.mark
    engine.update(feed.put([made(30)]), 1, quietly)
    assert engine.check() == []

    def change(documents=(), command=b""):
        collections.post(client, first.collection, list(documents))
        if command:
            client.write(f"{first.collection}/update", {}, command)
        collections.commit(client, first.collection)

    change([solr_document(made(30)._replace(payload=b"junk"))])
    assert engine.check() == [f"Solr's copy of record {made(30).id} cannot be read"]

    change(marks.mark_documents(first)[:1])  # as on a shard that missed the last load
    assert engine.reader().version == first.version
    engine.update(feed, first.version.revision, quietly)
    assert engine.reader().search(Request(q.Term("id", made(30).id))).hits[0].record.id

    change(command=b'{"delete": "edition 0"}')  # as on a shard that lost its disk
    assert engine.reader() is None
    assert engine.check() == ["the index in Solr is missing or incomplete"]


def test_replicas_that_differ_are_noticed(options):
    engine = SolrEngine(replace(options, shards=1))
    engine.rebuild(ListFeed().put(random_documents(5)), quietly)
    name = engine.reader().state.mark.collection
    collections.post(Client(options), name, [solr_document(made(30))])
    shard = collections.status(Client(options))["collections"][name]["shards"]["shard1"]
    follower = next(each for each in shard["replicas"].values() if "leader" not in each)
    core = Client(replace(options, url=f"{follower['base_url']}/{follower['core']}"))
    core.write(f"{core.alias}/update", {"commit_end_point": "replicas"}, b'{"commit": {}}')
    assert engine.check() == ["the replicas of Solr's shard1 hold different records"]


def test_another_application_s_name_is_refused(cluster, options):
    with closing(Client(options)) as client:
        theirs = collections.create(client, configset())
    with pytest.raises(CatalogError, match="already uses the name"):
        SolrEngine(replace(options, url=cluster.url(theirs))).rebuild(ListFeed(), quietly)

    with closing(Client(replace(options, url=cluster.url("biblio")))) as other:
        collections.point_alias(other, theirs)
        with pytest.raises(CatalogError, match="already uses the name"):
            SolrEngine(other.options).rebuild(ListFeed(), quietly)
        other.write("admin/collections", {"action": "DELETEALIAS", "name": "biblio"})


def test_a_load_on_a_web_machine_does_not_replace_the_catalogue(options, tmp_path):
    machine(tmp_path / "loader", options).catalog.load([records("rice", 0, 10)])
    web = machine(tmp_path / "web", options)
    with pytest.raises(CatalogError):
        web.catalog.reindex()
    with pytest.raises(CatalogError, match="another catalogue"):
        web.catalog.load([records("maize", 0, 1)])
    assert web.searcher().count() == 10
