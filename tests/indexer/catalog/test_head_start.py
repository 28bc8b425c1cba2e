"""Workers index a load while it is read. The index must still show just what the store does."""

import psutil
import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import UnreadableFile
from indexer.index.protocol import FacetRequest, Request
from indexer.index.query import Term
from indexer.index.whoosh import engine, head_start
from indexer.model.entries import Batch
from tests.builders import batch, publication


@pytest.fixture(params=[0, 1000], ids=["outlined by the reader", "by the workers"])
def built_later(monkeypatch, request):
    """The ids that were indexed in the ordinary way."""
    ids, build = [], engine.build_job
    monkeypatch.setattr(head_start, "START_FROM", 10)
    monkeypatch.setattr(head_start, "_CHUNK", 4)
    monkeypatch.setattr(head_start, "PARALLEL_FROM", 16)
    monkeypatch.setattr(head_start, "_BEHIND", request.param)
    monkeypatch.setattr(head_start, "core_count", lambda: 3)
    monkeypatch.setattr(head_start, "worker_count", lambda: 2)
    monkeypatch.setattr(engine, "build_job", lambda job: ids.extend(job[2]) or build(job))
    return ids


def file(name, numbers, title="Padi ข้าว"):
    return batch(*(publication(f"{title} {n}", f"ID2004{n:05}") for n in numbers), name=name)


def followed_by(first, action):
    def read():
        yield from first.read()
        action()

    return Batch(first.name, first.origin, read)


def answers(catalog):
    request = Request(Term("text", "padi"), limit=100, facets=[FacetRequest("number", None)])
    return list(catalog.searcher().scan(hidden=True)), catalog.searcher().search(request)


def assert_as_if_rebuilt(catalog, records):
    before = answers(catalog)
    assert len(before[0]) == records
    assert catalog.verify() == ([], [])
    catalog.reindex()
    assert answers(catalog) == before


def test_what_the_workers_built_is_used(tmp_path, built_later):
    catalog = Catalog(tmp_path)
    catalog.load([file("first", range(30))])
    catalog.load([file("second", range(29, 50), "Padi ข้าว gogo")])
    assert built_later == []
    assert_as_if_rebuilt(catalog, 50)


def test_a_record_that_the_load_changes_again_is_indexed_as_it_ends(tmp_path, built_later):
    catalog = Catalog(tmp_path)
    catalog.load([file("first", range(30)), file("second", [3, 4], "Padi ข้าว gogo")])
    assert len(built_later) == 2
    assert catalog.searcher().count(Term("text", "gogo")) == 2
    assert_as_if_rebuilt(catalog, 30)


@pytest.mark.parametrize("given_up", [range(30, 34), range(20, 90)])
def test_nothing_is_indexed_of_a_file_that_is_given_up(tmp_path, built_later, given_up):
    def fail():
        raise UnreadableFile("cut short")

    catalog = Catalog(tmp_path)
    bad = followed_by(file("bad", given_up, "Padi ข้าว jagung"), fail)
    assert catalog.load([file("good", range(30)), bad]).errors == ["cut short"]
    assert catalog.searcher().count(Term("text", "jagung")) == 0
    assert catalog.searcher().reader.words("text", "jagung", 5) == []
    assert_as_if_rebuilt(catalog, 30)


def test_a_load_outlives_its_workers(tmp_path, built_later):
    others = set(psutil.Process().children())

    def kill_one():
        (set(psutil.Process().children()) - others).pop().kill()

    catalog = Catalog(tmp_path)
    catalog.load([file("first", range(30)), followed_by(file("second", range(30, 300)), kill_one)])
    assert len(built_later) == 300
    assert_as_if_rebuilt(catalog, 300)


def test_an_interrupted_load_leaves_no_worker(tmp_path, built_later):
    def interrupt():
        assert len(set(psutil.Process().children()) - others) == 2
        raise KeyboardInterrupt

    others = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt):
        Catalog(tmp_path).load(
            [file("first", range(30)), followed_by(file("second", []), interrupt)]
        )
    assert set(psutil.Process().children()) <= others
    assert list(tmp_path.glob("index/segment-*")) == []
