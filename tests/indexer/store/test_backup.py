import json
import sqlite3
from contextlib import closing

import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError, UnreadableFile
from indexer.model.entries import Batch, Entry
from indexer.vocabulary import Concept
from tests.builders import batch, publication, titles


@pytest.fixture
def catalog(tmp_path):
    catalog = Catalog(tmp_path / "catalog")
    catalog.load([batch(publication("Rice blast", "ID20030001"))])
    return catalog


def test_a_backup_restores_everything_on_another_machine(catalog, tmp_path, run_opac):
    (catalog.folder / "words.txt").write_text("ข้าวทดลอง", "utf-8")
    (catalog.folder / "settings.toml").write_text('name = "Contoh"', "utf-8")
    catalog.add_concepts([Concept("c_test", labels={"en": "made-up term"})])
    backup, elsewhere = tmp_path / "copy.bak", tmp_path / "elsewhere"
    assert run_opac("backup", backup, "--catalog", catalog.folder).exit_code == 0
    restored = run_opac("restore", backup, "--catalog", elsewhere, "--json")
    assert json.loads(restored.stdout) == {"records": 1}
    searcher = Catalog(elsewhere).searcher()
    assert list(searcher.scan()) == list(catalog.searcher().scan())
    assert searcher.thesaurus.find("made-up term").id == "c_test"
    for name in ("words.txt", "settings.toml"):
        assert (elsewhere / name).read_bytes() == (catalog.folder / name).read_bytes()
    assert run_opac("verify", "--catalog", elsewhere).exit_code == 0


def test_restoring_keeps_the_replaced_store_and_a_server_follows(catalog, tmp_path):
    catalog.backup(tmp_path / "copy.bak")
    catalog.load([batch(publication("Goat milk", "ID20030002"))])
    server = Catalog(catalog.folder)
    assert len(titles(server)) == 2
    aside = catalog.restore(tmp_path / "copy.bak")
    assert titles(server) == ["Rice blast"]
    Catalog(tmp_path / "second").restore(aside)
    assert titles(Catalog(tmp_path / "second")) == ["Goat milk", "Rice blast"]


def test_a_backup_during_a_load_has_no_half_file(catalog, tmp_path):
    def read():
        yield Entry(publication("Half", "ID20030002"), "a.iso")
        Catalog(catalog.folder).backup(tmp_path / "copy.bak")

    catalog.load([Batch("a.iso", "/a.iso", read)])
    catalog.restore(tmp_path / "copy.bak")
    assert titles(catalog) == ["Rice blast"]


@pytest.mark.parametrize("kind", ["text", "cut short", "foreign", "missing"])
def test_a_bad_backup_changes_nothing(catalog, tmp_path, kind):
    path = tmp_path / "copy.bak"
    if kind == "text":
        path.write_text("title\nRice")
    elif kind == "cut short":
        catalog.backup(path)
        path.write_bytes(path.read_bytes()[:10_000])
    elif kind == "foreign":
        with closing(sqlite3.connect(path)) as db:
            db.execute("CREATE TABLE loans (who)")
    with pytest.raises(UnreadableFile, match=r"copy\.bak"):
        catalog.restore(path)
    assert titles(Catalog(catalog.folder)) == ["Rice blast"]


def test_a_ruined_store_is_named_and_can_be_restored(catalog, tmp_path):
    catalog.backup(tmp_path / "copy.bak")
    catalog.path.write_bytes(b"ruined" * 1000)
    with pytest.raises(CatalogError, match=r"damaged.*restore a backup"):
        catalog.verify()
    catalog.restore(tmp_path / "copy.bak")
    assert catalog.verify() == ([], [])


def test_a_backup_overwrites_nothing_but_a_backup(catalog, tmp_path):
    (tmp_path / "thesis.doc").write_text("precious")
    for target in (tmp_path / "thesis.doc", catalog.path):
        with pytest.raises(CatalogError):
            catalog.backup(target)
    assert (tmp_path / "thesis.doc").read_text() == "precious"


def test_a_store_in_use_is_not_replaced(catalog, tmp_path, monkeypatch):
    catalog.backup(tmp_path / "copy.bak")
    catalog.load([batch(publication("Goat milk", "ID20030002"))])
    unlink = type(tmp_path).unlink

    def as_on_windows(path, **options):
        if path.name == "catalog.sqlite-shm":
            raise PermissionError(13, "used by another process")
        unlink(path, **options)

    monkeypatch.setattr(type(tmp_path), "unlink", as_on_windows)
    with pytest.raises(CatalogError, match=r"Stop `opac serve`.*Nothing was changed"):
        catalog.restore(tmp_path / "copy.bak")
    assert titles(catalog) == ["Goat milk", "Rice blast"]
    assert not list(catalog.folder.glob("before-restore*"))
