"""Vectors: their order, their upkeep, and what a check does without them."""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from indexer.catalog import embedding
from opac.overlap import check
from opac.web import create_app
from tests.builders import batch, project, publication

pytestmark = pytest.mark.usefixtures("model_on")

TEXT = "Mengapa anak muda meninggalkan kampung halaman"
RECORDS = [
    publication("Interest rates and the price of land", "ID2026000001"),
    publication("A history of harbour towns", "ID2026000002"),
    project("Why teenagers abandon the countryside", "ID202600001"),
    project("Noise of wind turbines", "ID202600002"),
]


class KilledError(Exception):
    pass


def method(library):
    return check(library.searcher(), TEXT).method


def vector_file(library):
    return next(library.folder.glob("vectors-*.sqlite"))


def test_projects_come_first_and_a_kill_loses_no_finished_batch(make_library, monkeypatch):
    def kill(done, total):
        if done:
            raise KilledError

    library = make_library(*RECORDS)
    assert method(library) == ("ready", 0, 0)
    monkeypatch.setattr(embedding, "_BATCH", 2)
    with pytest.raises(KilledError):
        library.catalog.embedder.run(kill)
    assert method(library) == ("ready", 2, 0)
    page = create_app(library).test_client()
    monkeypatch.setattr("opac.chores.in_worker", lambda *_: None)
    assert "ready for 2 of the projects and 0 of" in page.post("/overlap", data={"text": TEXT}).text
    assert library.catalog.embedder.run() == (4, 0, 2)


def test_only_a_new_text_is_computed(make_library, tmp_path):
    catalog = make_library(*RECORDS).catalog
    assert catalog.embedder.run().computed == 4
    catalog.backup(tmp_path / "backup")
    catalog.reindex()
    assert not catalog.embedder.is_behind()
    changed = project("Noise of wind turbines at night", "ID202600002")
    catalog.load([batch(changed, project("A history of harbour towns", "ID202600003"))])
    assert catalog.embedder.is_behind()
    assert catalog.embedder.run() == (5, 0, 1)
    catalog.restore(tmp_path / "backup")
    assert catalog.embedder.run() == (4, 0, 0)
    assert catalog.meaning.without_text().counts == {"project": 2, "publication": 2}


def test_a_record_that_is_gone_is_not_found_by_its_vector(make_library):
    library = make_library(*RECORDS[3:])
    library.catalog.load([batch(RECORDS[2], name="second")])
    library.catalog.embedder.run()
    assert check(library.searcher(), TEXT).projects[0].record.title == RECORDS[2].title
    library.catalog.undo()
    assert RECORDS[2].title not in [
        m.record.title for m in check(library.searcher(), TEXT).projects
    ]


@pytest.mark.parametrize("damage", ["file", "vector"])
def test_damaged_vectors_are_named_left_out_and_made_again(make_library, run_opac, damage):
    library = make_library(*RECORDS)
    library.catalog.embedder.run()
    if damage == "file":
        vector_file(library).write_bytes(b"no database " * 999)
    else:
        with closing(sqlite3.connect(vector_file(library))) as file, file:
            file.execute(
                "UPDATE vectors SET packed = x'00' WHERE key = (SELECT min(key) FROM vectors)"
            )
    report = check(library.searcher(), "Noise of wind turbines")
    assert (report.method.model, report.projects[0].level) == ("vectors_damaged", "likely")
    result = run_opac("embed", "--json", "--catalog", library.folder)
    assert "damaged" in result.stderr
    assert json.loads(result.stdout)["computed"] == (4 if damage == "file" else 1)
    assert method(library) == ("ready", 2, 2)


def test_a_server_computes_them_unasked(make_library):
    library = make_library(*RECORDS)
    client = create_app(library).test_client()
    for _ in range(600):
        answer = client.post("/api/v1/overlap", json={"text": TEXT}).json
        if answer["method"]["embedded_publications"]:
            break
        time.sleep(0.2)
    assert answer["method"] == {
        "by_meaning": True,
        "model": "ready",
        "embedded_projects": 2,
        "embedded_publications": 2,
    }


@pytest.mark.parametrize("command", [["--help"], ["search", "turbines"]], ids=["help", "search"])
def test_an_ordinary_command_does_not_load_the_model(make_library, command):
    library = make_library(*RECORDS)
    library.catalog.embedder.run()
    opac = [sys.executable, "-X", "importtime", "-m", "opac", "--catalog", library.folder]
    imported = subprocess.run([*opac, *command], capture_output=True, text=True, check=True).stderr
    assert "click" in imported and "sentencepiece" not in imported
