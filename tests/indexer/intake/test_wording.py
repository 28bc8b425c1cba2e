"""Causes, warnings and refusals reach the librarian in English, Indonesian or Thai."""

import ast
import json
import re

import pytest
from click.testing import CliRunner

from opac.cli import main
from tests.indexer.intake.files import book, iso
from tests.paths import ROOT

SOURCES = ("intake/**/*.py", "catalog/*ing.py")
IN_ENGLISH = "thesauri"  # `opac thesaurus load` is not translated
TELLERS = {
    "Rejection",
    "Notice",
    "UnreadableFile",
    "notice",
    "unreadable",
    "refused",
    "warn",
    "Row",
}
NAMES = {"cause", "message", "fault", "doubt"}
MARKERS = {"_", "N_", "ngettext"}


def name_of(node):
    return getattr(node, "id", getattr(node, "attr", ""))


def told(tree):
    """The expressions that become a cause, a warning or a refusal."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            to_warnings = name_of(getattr(node.func, "value", None)) == "warnings"
            if name_of(node.func) in TELLERS or to_warnings:
                yield from node.args
        elif isinstance(node, ast.Assign) and name_of(node.targets[0]) in NAMES:
            yield node.value


def bare(node):
    if isinstance(node, ast.Constant) and re.search(
        r"[a-z]{2} | [a-z]{2}|[a-z]: ", str(node.value)
    ):
        yield node.value
    elif isinstance(node, ast.Call) and name_of(node.func) == "where":
        return  # it translates its unit
    elif not (isinstance(node, ast.Call) and name_of(node.func) in MARKERS):
        for child in ast.iter_child_nodes(node):
            yield from bare(child)


def bare_words(source):
    return [words for node in told(ast.parse(source)) for words in bare(node)]


def test_bare_words_are_noticed():
    source = 'Rejection(at, f"no title in {x}"); Notice(at, _("is fine")); cause = "cut short"'
    assert sorted(bare_words(source)) == ["cut short", "no title in "]


def test_no_cause_bypasses_translation():
    """That each marked message has both translations is tested with the site's messages."""
    paths = [path for pattern in SOURCES for path in (ROOT / "indexer").glob(pattern)]
    paths = [path for path in paths if IN_ENGLISH not in path.parts]
    found = {path.relative_to(ROOT).as_posix(): bare_words(path.read_bytes()) for path in paths}
    assert {name: words for name, words in found.items() if words} == {}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.iso").write_bytes(iso([book(1), book(2)])[:-20])
    (tmp_path / "a.pdf").write_bytes(b"%PDF-1.4")
    return lambda *words: CliRunner().invoke(main, [*words, "--catalog", str(tmp_path / "c")])


@pytest.mark.parametrize("command", ["load", "validate"])
@pytest.mark.parametrize(
    ("language", "place", "cause", "refusal"),
    [
        ("en", "a.iso, record 2", "the file is cut short", "a PDF document"),
        ("id", "a.iso, cantuman 2", "berkas terpotong", "dokumen PDF"),
        ("th", "a.iso, ระเบียนที่ 2", "แฟ้มไม่ครบ", "เอกสาร PDF"),
    ],
)
def test_the_language_asked_for(run, command, language, place, cause, refusal):
    output = run(command, "a.iso", "a.pdf", "--lang", language).output
    assert [words for words in (place, cause, refusal) if words not in output] == []


def test_the_catalogue_s_language_is_used_and_logged(run, tmp_path, monkeypatch):
    monkeypatch.setenv("OPAC_LANGUAGE", "id")
    report = json.loads(run("load", "a.iso", "--json").stdout)
    assert (report["added"], report["rejected"]) == (1, 1)
    assert "ditolak: berkas terpotong" in report["warnings"][0]
    assert "berkas terpotong" in run("log", "1").output
    assert "berkas terpotong" in (tmp_path / report["rejected_file"]).read_text("utf-8")
