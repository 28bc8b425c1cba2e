"""Catalogues stored by releases. Those in released/ must never be made anew."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import msgspec
import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError
from indexer.intake import ReadOptions, batches
from indexer.store import STORE_FILE, Store, schema

RELEASED = Path(__file__).parent / "released"


def released(folder, version=1):
    packed = (RELEASED / f"format-{version}.sqlite.gz").read_bytes()
    (folder / STORE_FILE).write_bytes(gzip.decompress(packed))
    return Catalog(folder)


def holds(now, then):
    """Whether all that was there still is; later releases may add to it."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def version_of(catalog):
    with closing(sqlite3.connect(catalog.path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("version", range(1, schema.format_version()))
def test_a_released_catalogue_opens_whole(tmp_path, cases, version):
    catalog = released(tmp_path, version)
    lines = (RELEASED / f"format-{version}.jsonl").read_text("utf-8").splitlines()
    records = msgspec.to_builtins(list(catalog.searcher().scan(hidden=True)))
    assert holds(records, [json.loads(line) for line in lines])
    assert catalog.searcher().thesaurus.find("kutu contoh") is not None
    assert catalog.verify() == ([], [])
    assert catalog.undo().records == 3
    sheet = tmp_path / "sheet.csv"
    sheet.write_text('id,title,authors\n1,Budidaya padi gogo,"Contoh, A."\n,Tanpa nomor,\n')
    again = [cases / "agrin.iso", cases / "nonbook.mrk", sheet]
    assert catalog.load(batches(again, ReadOptions())).added == 0


def test_a_newer_format_is_refused_untouched(tmp_path, cases):
    catalog = released(tmp_path)
    with closing(sqlite3.connect(catalog.path)) as db:
        db.execute("PRAGMA user_version = 99")
    before = catalog.path.read_bytes()
    for action in (catalog.searcher, catalog.reindex, lambda: catalog.load([])):
        with pytest.raises(CatalogError, match=r"format 99 by a newer opac.*Upgrade"):
            action()
    assert catalog.path.read_bytes() == before


def test_a_migration_is_made_wholly_or_not_at_all(tmp_path, monkeypatch):
    catalog, steps = released(tmp_path), ["ALTER TABLE loads ADD remark", "NOT SQL"]
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, steps])
    with pytest.raises(CatalogError):
        catalog.searcher()
    assert version_of(catalog) == 1
    steps.pop()
    with Store.open(catalog.path) as store:
        assert store.execute("SELECT count(*), count(remark) FROM loads").fetchone() == (2, 0)
    assert version_of(catalog) == schema.format_version()
