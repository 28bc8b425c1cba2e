"""A language that another package adds. The registry is read once, so each step is a process."""

import json
import os
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

VIETNAMESE = Path(__file__).with_name("opac_vietnamese.py").read_text("utf-8")
# Made-up titles: rice, silk, fire.
RICE, SILK, FIRE = "Năng suất lúa ở miền núi", "Nghề dệt lụa của làng", "Phòng chống lửa rừng"
ENGLISH = "Irrigation of rice"

SEARCH = """
import json, sys, opac
catalog = opac.Catalog(sys.argv[1])
answers = [catalog.search(query)["hits"] for query in json.load(sys.stdin)]
print(json.dumps([sorted(hit["title"] for hit in hits) for hits in answers]))
"""


def install(folder, source):
    """Leave what pip leaves: the module, and the metadata that names its entry point."""
    info = folder / "opac_added-1.0.dist-info"
    info.mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: opac-added\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[opac.languages]\nadded = opac_added\n")
    (folder / "opac_added.py").write_text(source, "utf-8")
    return folder


def python(site, *arguments, given=None):
    """What the program prints, with the packages of `site` installed."""
    env = os.environ | {"PYTHONPATH": str(site or ""), "PYTHONUTF8": "1"}
    command = [sys.executable, "-B", *map(str, arguments)]
    run = subprocess.run(
        command, env=env, input=json.dumps(given), capture_output=True, encoding="utf-8"
    )
    if run.returncode:
        raise RuntimeError(run.stderr)
    return run.stdout


def search(site, catalog, *queries):
    return json.loads(python(site, "-c", SEARCH, catalog, given=queries))


@pytest.fixture
def vietnamese(tmp_path):
    return install(tmp_path / "site", VIETNAMESE)


@pytest.fixture
def records(tmp_path):
    path = tmp_path / "records.csv"
    path.write_text("\n".join(["title", RICE, SILK, FIRE, ENGLISH]), "utf-8")
    return path


def test_the_index_follows_the_installed_languages(tmp_path, vietnamese, records):
    catalog, all_three = tmp_path / "catalog", sorted([RICE, SILK, FIRE])
    python(
        None,
        "-c",
        "import sys, opac; opac.Catalog(sys.argv[1]).load(sys.argv[2])",
        catalog,
        records,
    )
    assert search(None, catalog, "lúa") == [all_three]

    expected = {
        "lúa": [RICE],
        "lụa": [SILK],
        "LỬA": [FIRE],
        unicodedata.normalize("NFD", "lụa"): [SILK],
        '"dệt lụa"': [SILK],
        "lúa và núi": [RICE],  # và is a stop word
        "lua": all_three,  # as typed on a keyboard without the accents
        '"det lua"': [SILK],
        "padi": [ENGLISH],
    }
    assert dict(zip(expected, search(vietnamese, catalog, *expected), strict=True)) == expected


def test_a_thesaurus_bridges_to_the_added_language(tmp_path, vietnamese, records):
    catalog, terms = tmp_path / "catalog", tmp_path / "terms.csv"
    terms.write_text("en,vi\nrice,lúa\n", "utf-8")
    for command in (["thesaurus", "load", terms], ["load", records]):
        python(vietnamese, "-m", "opac", *command, "--catalog", catalog)
    assert search(vietnamese, catalog, "lúa", "ข้าว", "lụa") == [[ENGLISH, RICE]] * 2 + [[SILK]]


def test_a_spreadsheet_has_columns_for_the_added_language(tmp_path, vietnamese):
    path = tmp_path / "parallel.csv"
    path.write_text(f"title,title_vi\n{ENGLISH},{RICE}\n", "utf-8")
    python(vietnamese, "-m", "opac", "load", path, "--catalog", tmp_path / "catalog")
    assert search(vietnamese, tmp_path / "catalog", "title:núi") == [[ENGLISH]]


def test_guessing_and_filing_ask_the_registry(vietnamese):
    code = f"""
from analyzers.language import guess_language
from analyzers.languages import languages
from analyzers.sorting import sort_key
from indexer.common.i18n import LANGUAGES
print(*languages(), "/", *LANGUAGES)
print(*map(guess_language, {[RICE, ENGLISH, "Pemupukan padi"]}))
print(*sorted(["đất", "lửa", "em", "dừa", "luật", "lụa", "lúa"], key=sort_key))
"""
    assert python(vietnamese, "-c", code).splitlines() == [
        "en id th vi / en id th",  # the interface offers only what is translated
        "vi en id",
        "dừa đất em lúa lụa luật lửa",
    ]


def test_an_added_language_may_stem_its_words(tmp_path):
    russian = """
import re, Stemmer
from analyzers.languages import Language
stem = Stemmer.Stemmer("russian").stemWord
LANGUAGE = Language("ru", "Русский", owns=re.compile("[а-яё]+").fullmatch, stem=stem)
"""
    code = "from analyzers.analyzer import Analyzer; print(*Analyzer().words('Почвами')[0].loose)"
    assert python(install(tmp_path, russian), "-c", code).split() == ["~почв"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [("", "has no LANGUAGE"), (VIETNAMESE.replace('"vi"', '"id"'), "id is already registered")],
    ids=["empty", "twice"],
)
def test_a_faulty_language_is_named(tmp_path, source, cause):
    with pytest.raises(RuntimeError, match=f"opac_added.*{cause}"):
        python(install(tmp_path, source), "-c", "import analyzers.languages as l; l.languages()")
