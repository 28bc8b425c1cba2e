import json

import pytest

from indexer.common.errors import EngineUnavailable
from opac.cli.output import write_output
from opac.formats.export import FORMATS
from tests.indexer.intake.reading import records


@pytest.fixture(scope="module")
def opac(make_library, run_opac, cases):
    library = make_library(cases / "agrin.iso", cases / "thai-tab.iso", cases / "caris.iso")
    return lambda *args: run_opac("export", *args, "--catalog", library.folder)


@pytest.mark.parametrize(
    ("choice", "count"),
    [
        ((), 10),
        (("--query", "RAPD"), 1),
        (("--filter", "kind=project"), 3),
        (("TAB000025420412",), 1),
    ],
)
def test_all_a_search_or_a_record(opac, choice, count):
    result = opac("--format", "marc", *choice)
    assert (result.exit_code, len(records(result.stdout_bytes))) == (0, count)


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "xlsx"])
def test_nothing_private_goes_out(opac, name):
    scheme = [("--scheme", "caris"), ()] if name == "isis" else [()]
    data = b"".join(opac("--format", name, *more).stdout_bytes for more in scheme).replace(
        b"\r\n", b""
    )
    assert b"Teladan" in data
    assert b"somchai@" not in data
    assert b"-d54" not in data


def test_a_file_and_its_report(opac, tmp_path):
    result = opac("--format", "xlsx", "--output", tmp_path / "all.xlsx", "--json")
    report = json.loads(result.stdout)
    assert report["records"] == len(records(tmp_path / "all.xlsx")) == 10
    assert any("conferences" in warning for warning in report["warnings"])


@pytest.mark.parametrize(
    "args", [("--format", "isis", "--encoding", "x"), ("--format", "ris", "XX1900000000")]
)
def test_a_refusal_writes_nothing(opac, tmp_path, args):
    assert opac(*args, "--output", tmp_path / "out").exit_code == 2
    assert list(tmp_path.iterdir()) == []


def test_a_missing_folder_is_named(opac, tmp_path):
    result = opac("--format", "ris", "--output", tmp_path / "none" / "out.ris")
    assert (result.exit_code, "out.ris: cannot be written" in result.stderr) == (2, True)


def test_a_failure_half_way_leaves_the_old_file(tmp_path):
    def pieces():
        yield b"new"
        raise EngineUnavailable("gone")

    path = tmp_path / "out.ris"
    path.write_bytes(b"old")
    with pytest.raises(EngineUnavailable):
        write_output(pieces(), path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("out.ris", b"old")]
