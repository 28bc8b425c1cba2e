import json

import pytest

from tests.indexer.vocabulary.vocabularies import BASE, CSV, TURTLE


@pytest.fixture
def opac(run_opac, tmp_path):
    def opac(*args, content=None):
        if content is not None:
            (tmp_path / "given.csv").write_text(content, "utf-8")
            args = (*args, str(tmp_path / "given.csv"))
        return run_opac(*args, "--catalog", str(tmp_path / "catalog"), "--json")

    return opac


def test_records_already_loaded_benefit(opac):
    records = f"title,descriptors\nDrying lunettes,crescents\nการปลูกถั่วจันทร์แคระ,{BASE}2\n"
    assert opac("load", content=records).exit_code == 0
    assert json.loads(opac("search", "lunettes").stdout)["total"] == 1

    loaded = opac("thesaurus", "load", content=TURTLE)
    assert (loaded.exit_code, json.loads(loaded.stdout)["concepts"]) == (0, 2)
    found = json.loads(opac("search", "lunettes").stdout)
    assert found["total"] == 2
    facet = [(value["value"], value["count"]) for value in found["facets"]["descriptor"]]
    assert facet == [("dwarf moon beans", 2)]


def test_rows_left_out_are_reported_and_the_rest_load(opac):
    result = opac("thesaurus", "load", content=CSV + ",,,orphan,\n")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["concepts"], report["rejected"]) == (1, 2, 1)
    assert "given.csv, row 4" in result.stderr


def test_one_unreadable_file_changes_nothing(opac, tmp_path):
    (tmp_path / "good.csv").write_text(CSV, "utf-8")
    result = opac("thesaurus", "load", str(tmp_path / "good.csv"), content=TURTLE[:-20])
    assert result.exit_code == 2
    assert "given.csv: faulty Turtle" in result.stderr
    assert not (tmp_path / "catalog").exists()
