import os
import shutil
import sqlite3
import threading
from pathlib import Path

import pytest

from indexer.catalog import feed
from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.query import Term
from indexer.index.whoosh import engine
from indexer.store.lock import writing
from tests.builders import batch, publication, titles


@pytest.fixture
def catalog(tmp_path):
    catalog = Catalog(tmp_path / "catalog", lock_wait=0)
    catalog.load([batch(publication("Rice blast", "ID20030001"))])
    return catalog


def halve(pattern):
    def damage(index):
        (path,) = index.glob(pattern)
        os.truncate(path, path.stat().st_size // 2)

    return damage


def test_an_old_vocabulary_that_is_in_use_waits_for_a_later_sweep(catalog, monkeypatch):
    old = catalog.folder / "index" / "vocabulary-old"
    old.write_bytes(b"")
    unlink = Path.unlink

    def as_on_windows(path, **options):
        if path == old:
            raise PermissionError(13, "The file is being used by another process")
        unlink(path, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", as_on_windows)
        catalog.load([batch(publication("Cassava", "ID20030002"))])
        assert catalog.searcher().count(Term("text", "cassava")) == 1
    assert old.exists()
    catalog.load([batch(publication("Maize", "ID20030003"))])
    assert catalog.searcher().count(Term("text", "maize")) == 1
    assert not old.exists()


DAMAGE = {
    "deleted": shutil.rmtree,
    "no manifest": lambda index: (index / "manifest.json").unlink(),
    "no segment": lambda index: shutil.rmtree(next(index.glob("segment-*"))),
    **{
        name: halve(name)
        for name in ("manifest.json", "*/*.trm", "*/*.pst", "vocabulary-*", "columns-*")
    },
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("running", [False, True])
def test_a_lost_index_is_rebuilt(catalog, damage, running):
    assert titles(catalog) == ["Rice blast"]
    DAMAGE[damage](catalog.folder / "index")
    searcher = catalog.searcher(patience=60) if running else Catalog(catalog.folder).searcher()
    assert searcher.count(Term("text", "blast")) == 1


def test_an_older_copy_of_the_index_catches_up(catalog, tmp_path):
    shutil.copytree(catalog.folder / "index", tmp_path / "older")
    catalog.load([batch(publication("Goat milk", "ID20030002"))])
    shutil.rmtree(catalog.folder / "index")
    shutil.copytree(tmp_path / "older", catalog.folder / "index")
    assert titles(Catalog(catalog.folder)) == ["Goat milk", "Rice blast"]


def test_an_index_of_other_analyzers_is_rebuilt_but_not_fought_over(catalog, monkeypatch):
    before = catalog.searcher().reader.version
    with monkeypatch.context() as upgraded:
        upgraded.setattr(feed, "_analysis_digest", lambda: "another version")
        after = Catalog(catalog.folder).searcher().reader.version
    assert after.signature != before.signature
    monkeypatch.setattr("indexer.catalog.freshness.time.monotonic", lambda: float("inf"))
    assert catalog.searcher().reader.version == after


def test_verify_finds_a_flipped_bit_in_the_index_and_mends_it(catalog):
    (path,) = catalog.folder.glob("index/*/*.pst")
    with path.open("r+b") as file:
        file.seek(40)
        file.write(b"damage")
    damage, repaired = catalog.verify()
    assert (damage, len(repaired)) == ([], 1)
    assert (catalog.verify(), titles(catalog)) == (([], []), ["Rice blast"])


def test_verify_names_a_damaged_record(catalog):
    with sqlite3.connect(catalog.path) as db:
        db.execute("UPDATE records SET body = x'00'")
    db.close()
    (fault,), _ = catalog.verify()
    assert "stored record" in fault


def test_searching_goes_on_during_a_rebuild(catalog):
    reader, seen = Catalog(catalog.folder), []
    held = reader.searcher()
    catalog.progress = lambda done, total: seen.append(titles(reader))
    catalog.reindex()
    assert seen == [["Rice blast"]] * 2
    assert [record.title for record in held.scan()] == titles(reader) == ["Rice blast"]


def test_a_server_says_so_while_its_only_index_is_being_built(catalog):
    shutil.rmtree(catalog.folder / "index")
    with writing(catalog.folder, "a load", 0, print), pytest.raises(EngineUnavailable):
        catalog.searcher(patience=0.01)


def test_a_second_loader_names_the_first_or_waits_for_it(catalog):
    more, waiting = [batch(publication("Goat milk", "ID20030002"))], threading.Event()
    patient = Catalog(catalog.folder, lock_wait=60)
    patient.tell = lambda message: waiting.set()
    second = threading.Thread(target=patient.load, args=(more,))
    with writing(catalog.folder, "a load", 0, print):
        with pytest.raises(CatalogError, match=rf"locked by a load \(process {os.getpid()}"):
            catalog.load(more)
        second.start()
        assert waiting.wait(60)
        assert titles(catalog) == ["Rice blast"]
    second.join()
    assert titles(catalog) == ["Goat milk", "Rice blast"]


def test_worker_processes_build_the_same_index(catalog, monkeypatch):
    catalog.load([batch(*(publication(f"Padi ข้าว {n}", f"ID2004{n:04}") for n in range(40)))])
    before = list(catalog.searcher().scan(Term("text", "padi")))
    monkeypatch.setattr(engine, "SEGMENT_SIZE", 10)
    catalog.reindex()
    assert len(list(catalog.folder.glob("index/segment-*"))) == 5
    assert list(catalog.searcher().scan(Term("text", "padi"))) == before
