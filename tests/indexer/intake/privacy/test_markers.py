"""A marker in each private place of each format: staff get them all, and the public gets none."""

import gzip
import json
import re
import shutil
from pathlib import Path

import pytest

import opac
from indexer.store import STORE_FILE
from opac.formats.export import FORMATS
from tests.indexer.intake.privacy.walking import file_text, protocol_paths, requests, text_of

FILES = Path(__file__).parent / "files"
INPUTS = sorted(p for p in FILES.iterdir() if p.suffix not in (".md", ".gz", ".toml"))
ISBNS = ["979-8308-01-8", "9780306406157"]
RECORDS = len(INPUTS)


def markers(text):
    return set(re.findall(r"zqx[a-z]{3,}|87\.654", text.lower()))


PLANTED = markers(" ".join(path.read_text("utf-8") for path in INPUTS))


@pytest.fixture(scope="module", params=["loaded now", "stored by the first release"])
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalog")
    if request.param == "loaded now":
        catalog = opac.Catalog(folder)
        catalog.load(*(path for path in INPUTS if path.name != "own.id"))
        catalog.load(FILES / "own.id", profile=str(FILES / "own.toml"))
    else:
        packed = (FILES / "first-release.sqlite.gz").read_bytes()
        (folder / STORE_FILE).write_bytes(gzip.decompress(packed))
    return folder


@pytest.fixture(scope="module")
def ids(folder):
    found = [hit["id"] for hit in opac.Catalog(folder).search()["hits"]]
    assert len(found) == RECORDS
    return found


@pytest.fixture
def export(run_opac, folder, tmp_path):
    """The exported file's markers and the command's notes; the file is `export.path`."""

    def run(name, *args, catalog=folder):
        run.path = tmp_path / f"exported.{FORMATS[name].extension}"
        args = ("--format", name, "--output", run.path, "--json", "--catalog", catalog, *args)
        result = run_opac("export", *args)
        assert result.exit_code == 0, result.output
        return markers(file_text(run.path.read_bytes())), json.loads(result.stdout)["warnings"]

    return run


def test_no_route_or_protocol_shows_a_marker(folder, ids):
    app = opac.create_app(folder)
    client = app.test_client()
    for _, method, path, options in requests(app, ids, ["", "zqx", "zqx*", "tomat"], ISBNS):
        assert not markers(text_of(client.open(path, method=method, **options))), (path, options)
    asking = "/export?format=csv&with_private=1&with-private=1&private_tags=Harga"
    for path in [*protocol_paths(ids), asking]:
        assert not markers(text_of(client.get(path))), path


def test_no_search_finds_a_marker(folder, ids):
    catalog = opac.Catalog(folder)
    for marker in PLANTED - {"87.654"}:
        found = catalog.search(marker)
        assert (found["total"], markers(repr(found["suggestions"]))) == (0, set()), marker
    assert not markers(repr([*map(catalog.record, ids), *map(catalog.lookup, ISBNS)]))


def test_no_command_shows_a_marker(folder, ids, run_opac, export):
    commands = [("search", ""), ("duplicates",), ("stats",), *(("show", one) for one in ids)]
    commands += [(*command, "--json") for command in commands]
    for command in [*commands, *(("show", one, "--card") for one in ids)]:
        result = run_opac(*command, "--catalog", folder)
        assert (result.exit_code, markers(result.output)) == (0, set()), command
    for name in FORMATS:
        assert export(name)[0] == set(), name
    for record_id in ids:  # on its own, a record leaves in the tags it came in
        assert export("isis", record_id)[0] == set()


def test_the_description_stays(folder):
    catalog = opac.Catalog(folder)

    def record(word):
        return catalog.record(catalog.search(word)["hits"][0]["id"])

    goats = record("keeping")
    assert [note["value"] for note in goats["work"]["notes"]] == [
        "Includes index",
        "From the library of the first director",
        "Signed by the author",
    ]
    assert [copy["barcode"] for copy in goats["copies"] if "barcode" in copy] == ["G001", "G002"]
    assert goats["urls"] == ["https://example.org/goats.pdf"]
    assert {"tag": "852", "value": "  \x1fbMain\x1fh636.39\x1fzAsk at the desk"} in goats["source"]
    assert [catalog.lookup(isbn)["total"] for isbn in ISBNS] == [1, 1]
    assert [field["value"] for field in record("kakao")["source"]] == [
        "Pengeringan kakao",
        "Andai, Rudi",
        "^aJember^bPusat Contoh^c2001",
        "Indonesia",
    ]
    assert record("shade")["unmapped"] == [{"tag": "dc:rights", "value": "Open licence"}]


@pytest.mark.parametrize("name", ["csv", "xlsx", "marc", "marcxml", "ris"])
def test_staff_get_everything_and_it_loads_back_as_private(name, export, tmp_path):
    found, notes = export(name, "--with-private")
    assert found == PLANTED
    assert not [note for note in notes if "private" in note]
    again = opac.Catalog(tmp_path / "again")
    assert again.load(export.path)["added"] == RECORDS
    assert not markers(repr([again.record(hit["id"]) for hit in again.search()["hits"]]))
    assert export(name, "--with-private", catalog=tmp_path / "again")[0] == PLANTED


@pytest.mark.parametrize("name", ["agris-ap", "isis", "dc", "bibtex", "csl-json"])
def test_a_format_says_that_it_cannot_carry_private_fields(name, export):
    assert any("no place for private fields" in note for note in export(name, "--with-private")[1])


def test_staff_can_choose_records(folder, export):
    (hit,) = opac.Catalog(folder).search("durian")["hits"]
    for choice in (
        ["--query", "durian"],
        ["--filter", "country=TH"],
        [hit["id"]],
        ["TH2003000001"],
    ):
        found, _ = export("isis", "--with-private", *choice)
        assert found == {"zqxaddress", "zqxauthorsubfield", "zqxunknowntag"}, choice


def test_a_running_site_follows_the_setting_both_ways(folder, ids, tmp_path):
    shutil.copytree(folder, tmp_path / "copy")
    client = opac.create_app(tmp_path / "copy").test_client()

    def shown(*names, page="/api/v1/records/{}"):
        (tmp_path / "copy/settings.toml").write_text(f"public_columns = {json.dumps(names)}")
        return markers(" ".join(client.get(page.format(one)).text for one in ids))

    assert shown() == set()
    opened = {"zqxrak", "zqxkohaprice", "zqxunknowntag", "zqxaction", "zqxconservator"}
    assert shown("RAK", "952 $g", 777, "583") == opened
    assert shown("Rak", page="/records/{}") == {"zqxrak"}
    assert client.get("/api/v1/search?q=zqxrak").json["total"] == 1
    assert shown("Surel", "Tgl Lahir", "100^m", "887", "*", "") == {"zqxforeign"}
    assert shown() == set()
    assert client.get("/api/v1/search?q=zqxrak").json["total"] == 0
