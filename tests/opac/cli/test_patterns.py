"""Commands that take paths expand patterns themselves, since no Windows shell does."""

import json

import pytest
from click.testing import CliRunner

from opac.cli import main
from tests.indexer.intake.files import book, iso


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "[old]").mkdir()
    for number, name in enumerate(["part10.iso", "part9.iso", "[old]/a.iso", "[old]/a[1].iso"]):
        (tmp_path / name).write_bytes(iso([book(number, f"Title {number}")]))
    (tmp_path / "terms.csv").write_text("en,id\nsago palm,rumbia\n")

    def run(*words):
        return json.loads(CliRunner().invoke(main, [*words, "--catalog", "c", "--json"]).stdout)

    return run


def test_files_load_in_the_order_of_their_numbers(run):
    assert [file["name"] for file in run("load", "*.iso")["files"]] == ["part9.iso", "part10.iso"]


@pytest.mark.parametrize(
    ("pattern", "records"),
    [
        ("part?.iso", 1),
        ("[old]/*.iso", 2),
        ("[old]/a[1].iso", 1),
        ("**/*.iso", 4),
        ("*[0-8].iso", 1),
    ],
)
def test_patterns_and_names_with_brackets(run, pattern, records):
    assert run("validate", pattern)["records"] == records


def test_vocabularies(run):
    assert run("thesaurus", "load", "*.csv")["concepts"] == 1


def test_a_pattern_that_matches_nothing_is_named(run):
    assert run("load", "*.mrc") == {"error": "*.mrc: no such file or folder"}
