import json
import socket
import subprocess
import sys

import pytest

import opac
from opac.cli import COMMANDS


@pytest.fixture(scope="module")
def ask(make_library, cases, run_opac):
    library = make_library(*(cases / name for name in ("agrin.iso", "thai-tab.iso", "caris.iso")))

    def run(*arguments, status=0):
        result = run_opac(*arguments, "--catalog", library.folder, "--json")
        assert result.exit_code == status, result.output
        return json.loads(result.stdout)

    run.folder = library.folder
    return run


def facet(found, name):
    return {each["label"].casefold(): each["count"] for each in found["facets"][name]}


def test_stats_counts_only_public_records(ask):
    assert ask("stats")["records"] == 10


@pytest.mark.parametrize("value", ["Agronomy", "AGRONOMY", "agronomy."])
def test_case_and_end_punctuation_do_not_split_a_value(ask, value):
    assert facet(ask("search"), "speciality")["agronomy"] == 2
    assert ask("search", "--filter", f"speciality={value}")["total"] == 2


@pytest.mark.parametrize(
    ("filters", "total"),
    [
        (["category=F30"], 2),
        (["category=f"], 4),
        (["category=F30", "category=M12"], 3),
        (["category=F", "not_category=F04"], 2),
        (["category=F", "database=TAB"], 1),
        (["category=103"], 1),
        (["kind=project", "status=unconfirmed"], 3),
        (["status=ongoing"], 0),
        (["year_to=2542"], 2),
        (["year_from=1999", "year_to=1999"], 1),
        (["descriptor=ข้าว"], 3),
        (["language=In", "kind=publication"], 2),
    ],
)
def test_filters(ask, filters, total):
    assert ask("search", *(f"--filter={each}" for each in filters))["total"] == total


def test_every_facet_count_is_the_total_of_its_filter(ask):
    catalog = opac.Catalog(ask.folder)
    for name, values in catalog.search()["facets"].items():
        assert values, name
        for each in values:
            assert catalog.search(**{name: each["value"]})["total"] == each["count"], (name, each)


def test_a_ticked_facet_still_counts_its_other_values(ask):
    found = ask("search", "--filter", "kind=project")
    assert {each["value"]: each["count"] for each in found["facets"]["kind"]} == {
        "publication": 7,
        "project": 3,
    }


def test_sorting_and_paging(ask):
    years = [hit["year"] for hit in ask("search", "--sort", "oldest")["hits"]]
    assert years == sorted(years)
    page = ask("search", "--sort", "oldest", "--per-page", 3, "--page", 2)
    assert [hit["year"] for hit in page["hits"]] == years[3:6]


def test_one_number_may_name_a_project_and_a_publication(ask):
    assert {r["kind"] for r in ask("show", "ID2003000705")["records"]} == {"project", "publication"}
    assert ask("show", "ID1999000001", status=1) == {"total": 0, "records": []}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["search", "--filter", "colour=red"], "colour"),
        (["search", "--per-page", "101"], "per_page"),
        (["search", "--page", "9000"], "1000"),
        (["search", "x" * 2001], "2000"),
        (["search", "--filter", "year_to=soon"], "year_to"),
        (["load", "absent.iso"], "absent.iso"),
        (["log", "99"], "99"),
    ],
)
def test_a_bad_call_names_its_cause(ask, arguments, cause):
    assert cause in ask(*arguments, status=2)["error"]


def test_load_statuses_log_and_undo(run_opac, cases, tmp_path):
    def run(*arguments):
        return run_opac("--catalog", tmp_path / "c", *arguments)

    (tmp_path / "noise.bin").write_bytes(bytes(range(256)) * 9)
    unreadable = run("load", tmp_path / "noise.bin")
    assert (unreadable.exit_code, "noise.bin" in unreadable.stderr) == (2, True)
    assert run("load", cases / "caris-update.iso").exit_code == 1
    assert run("load", cases / "agrin.iso", tmp_path / "noise.bin").exit_code == 1
    assert "3 added" in run("load", cases / "caris.iso").stdout
    assert [each["added"] for each in json.loads(run("log", "--json").stdout)["loads"]] == [
        3,
        3,
        0,
        0,
    ]
    assert "not held" in run("log", 2).stdout
    assert "Undid load 4" in run("undo").stdout
    assert run("stats").stdout.startswith("3 records")


def test_reading_an_empty_catalogue_creates_nothing(run_opac, tmp_path):
    found = run_opac("search", "rice", "--json", "--catalog", tmp_path / "none")
    assert json.loads(found.stdout)["total"] == 0
    assert not (tmp_path / "none").exists()


def test_the_python_api(tmp_path, cases):
    assert opac.__all__ == ["Catalog", "OpacError", "create_app"]
    catalog = opac.Catalog(tmp_path)
    assert catalog.load(cases / "agrin.iso")["added"] == 3
    (hit,) = catalog.search("padi", category=["F04", "F01"], year_from=2003)["hits"]
    assert [catalog.record(hit["id"])] == catalog.lookup("ID2003000706")["records"]
    assert opac.create_app(tmp_path).test_client().get("/healthz").status_code == 200
    with pytest.raises(opac.OpacError, match="sort"):
        catalog.search(sort="sideways")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(run_opac, name):
    assert f" {name} " in run_opac(name, "--help").stdout


def test_help_imports_no_language_data():
    command = [sys.executable, "-X", "importtime", "-m", "opac", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert not [name for name in ("analyzers", "pythainlp", "numpy", "flask") if name in imported]


def test_a_busy_port_is_refused(run_opac):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = run_opac("serve", "--port", busy.getsockname()[1])
    assert result.exit_code == 2
    assert "try another --port" in result.stderr
