"""The report on a sheet's columns, and corrections to it. The rows are made up."""

import json

import pytest

import opac

LIST = "Uraian,Oleh,Tahun,Warna\nSeleksi galur sorgum,Sari Contoh,2021,hijau\n"
BOOKS = "Judul,Pengarang,Catatan,Warna Sampul,Kosong\nTalas,Contoh,zqxnote,hijau,\n"


@pytest.fixture
def run(run_opac, tmp_path):
    def run(command, *words, text=None, name="a.csv"):
        if text:
            (tmp_path / name).write_text(text, "utf-8")
            words = (tmp_path / name, *words)
        return run_opac(command, *words, "--catalog", tmp_path / "c")

    return run


@pytest.fixture
def found(tmp_path):
    def found(word):
        catalog = opac.Catalog(tmp_path / "c")
        return [catalog.record(hit["id"]) for hit in catalog.search(word)["hits"]]

    return found


@pytest.mark.parametrize(
    ("language", "used", "unused"),
    [
        ("en", "Pengarang -> authors", "Not used, and kept private: Warna Sampul\n"),
        ("id", "Catatan -> catatan", "tanpa ditampilkan: Warna Sampul\n"),
        ("th", "Pengarang -> ผู้แต่ง", "ไม่เผยแพร่: Warna Sampul\n"),
    ],
)
def test_the_report_says_what_each_column_became(run, language, used, unused):
    output = run("load", "--lang", language, text=BOOKS).output
    assert (used in output, unused in output) == (True, True)


def test_a_dry_run_is_a_preview_even_of_a_refused_sheet(run, tmp_path):
    result = run("load", "--dry-run", "--json", text=LIST)
    (sheet,) = json.loads(result.stdout)["files"][0]["sheets"]
    columns = [(one["header"], one["field"], one["example"]) for one in sheet["columns"]]
    assert columns[1:3] == [("Oleh", "", "Sari Contoh"), ("Tahun", "date", "2021")]
    assert (result.exit_code, '--map "HEADER=title"' in result.stderr) == (2, True)
    assert not (tmp_path / "c").exists()


def test_corrections_are_applied_remembered_and_kept_by_a_remap(run, found):
    run("load", "--map", "uraian=title", "--map", "Oleh=ketua", "--kind", "project", text=LIST)
    later = "tahun;Warna;URAIAN;Oleh\n2022;biru;Uji kedelai;Budi Misal\n"
    assert "earlier load" in run("load", text=later, name="b.csv").output
    assert "0 updated, 2 unchanged" in run("remap").output
    for word in ("sorgum", "kedelai"):
        (record,) = found(word)
        assert (record["kind"], record["work"]["people"][0]["role"]) == ("project", "leader")
        assert "reading" not in record


def test_a_correction_mends_the_records_and_can_be_forgotten(run, found):
    run("load", text=BOOKS)
    corrected = run("load", "--map", "Catatan=ignore", "--kind", "project", text=BOOKS)
    assert "0 added, 1 updated" in corrected.output
    assert (found("zqxnote"), found("talas")[0]["kind"]) == ([], "project")
    run("load", "--map", "Catatan=auto", "--kind", "auto", text=BOOKS)
    assert "earlier load" not in run("load", text=BOOKS).output
    assert found("zqxnote")[0]["kind"] == "publication"


def test_a_dry_run_remembers_nothing(run):
    run("load", text=BOOKS)
    run("load", "--dry-run", "--map", "Uraian=title", text=LIST)
    assert run("load", text=LIST).exit_code == 2


def test_a_flag_settles_an_ambiguous_date(run, found):
    text = "title,start\nRice,03/04/2004\n"
    assert "--dates month-first" in run("load", text=text).output
    assert "--dates" not in run("load", "--dates", "month-first", text=text).output
    assert [record["project"]["start"] for record in found("rice")] == ["200403"]


@pytest.mark.parametrize(
    ("given", "status", "said"),
    [
        ("Judul=colour", 2, "must be one of"),
        ("Judul", 2, "HEADER=field"),
        ("Jduul=title", 0, "no column has that header"),
    ],
)
def test_a_mistyped_correction(run, given, status, said):
    result = run("load", "--map", given, text=BOOKS)
    assert (result.exit_code, said in result.output) == (status, True)


def test_the_python_api_takes_corrections(tmp_path):
    (tmp_path / "a.csv").write_text(LIST)
    catalog = opac.Catalog(tmp_path / "c")
    report = catalog.load(tmp_path / "a.csv", columns={"Uraian": "title"}, kind="project")
    assert report["files"][0]["sheets"][0]["projects"] == 1
    with pytest.raises(opac.OpacError, match="thesis"):
        catalog.load(tmp_path / "a.csv", kind="thesis")


def test_a_repeated_row_is_one_record_even_where_it_resembles_another(run):
    run("load", text="title,year\nSeleksi galur sorgum tahan kering,1999\n")
    row = "Seleksi galur sorgum tahan kering,2021,http://hdl.handle.net/1234/5\n"
    result = run("load", text=f"title,year,handle\n{row * 3}", name="b.csv")
    assert "repeats the row above" in result.output
    assert "2 unchanged" in result.output
