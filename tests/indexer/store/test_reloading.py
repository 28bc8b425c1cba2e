"""A released catalogue knows its own files and repositories again.

The first release made format-1-sources.sqlite.gz from the made-up files in released/sources, from
caris.iso and then caris-update.iso, and from a harvest in MARCXML of the records in harvest-dc.xml.
It must never be made anew.
"""

import gzip
from dataclasses import replace
from pathlib import Path

import pytest

from indexer.catalog.undoing import undo_load
from indexer.intake import ReadOptions, batches
from indexer.store import Store
from tests.builders import counts
from tests.indexer.catalog.stores import load_into, public

RELEASED = Path(__file__).parent / "released"
SOURCES = RELEASED / "sources"


@pytest.fixture
def store(tmp_path):
    path = tmp_path / "catalog.sqlite"
    path.write_bytes(gzip.decompress((RELEASED / "format-1-sources.sqlite.gz").read_bytes()))
    return path


def read(path):
    (batch,) = batches([path], ReadOptions())
    return batch


@pytest.mark.parametrize("name", ["sheet.csv", "saved-dc.xml", "saved-marc.xml", "library.xml"])
def test_a_file_keeps_its_ids(store, name):
    ids = set(public(store))
    assert load_into(store, read(SOURCES / name)).added == 0
    assert set(counts(load_into(store, read(SOURCES / name)))) == {"unchanged"}
    assert set(public(store)) == ids


def test_a_file_corrected_since_keeps_its_ids(store, tmp_path):
    ids, sheet = set(public(store)), tmp_path / "sheet.csv"
    sheet.write_text((SOURCES / "sheet.csv").read_text("utf-8").replace("year", "tahun"), "utf-8")
    assert counts(load_into(store, read(sheet))) == {"updated": 2}
    assert set(public(store)) == ids


def test_a_saved_response_keeps_its_ids_when_more_of_it_is_read(store, tmp_path):
    ids, saved = set(public(store)), tmp_path / "moved.xml"
    note = '<datafield tag="500" ind1=" " ind2=" "><subfield code="a">Uji</subfield></datafield>'
    text = (SOURCES / "saved-marc.xml").read_text("utf-8")
    saved.write_text(
        text.replace("</record>\n</metadata>", f"{note}</record></metadata>", 1), "utf-8"
    )
    assert load_into(store, read(saved)).added == 0
    assert set(public(store)) == ids


def test_a_repository_harvested_in_another_format_keeps_its_ids(store):
    before, saved = public(store), read(SOURCES / "harvest-dc.xml")
    harvest = replace(saved, origin="http://tiga.example.org/oai", live=True)
    assert counts(load_into(store, harvest)) == {"updated": 2}
    (pepper,) = (id for id, title in before.items() if title == "Foot rot of pepper")
    assert public(store) == before | {pepper: "Busuk pangkal batang lada"}


def test_an_old_file_does_not_undo_later_changes(store, cases):
    before = public(store)
    for _ in range(2):
        assert load_into(store, read(cases / "caris.iso")).unchanged == 3
    assert public(store) == before


def test_records_put_back_by_undo_are_known_again(store):
    load_into(store, read(SOURCES / "sheet.csv"))
    with Store.open(store) as opened:
        undo_load(opened, None, "", dry_run=False)
    assert load_into(store, read(SOURCES / "sheet.csv")).added == 0
