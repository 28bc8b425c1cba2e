"""Lists that people keep in their own way. The rows are made up, and model-written."""

import pytest

from indexer.common.errors import UnreadableFile
from indexer.intake.formats import scheme_of
from indexer.model import Body
from tests.indexer.intake.reading import notices, records, table


def sheet(header, *rows):
    return table([line.split("|") for line in (header, *rows)])


@pytest.mark.parametrize(
    ("header", "year"),
    [
        ("Judul Penelitian|Ketua|Perguruan Tinggi|Sumber Dana|Tahun Pelaksanaan", "2023"),
        ("judul|nama_ketua|nama_institusi|sumber_dana|thn_pelaksanaan_kegiatan", "2023"),
        ("Judul Penelitian|Nama Dosen|Fakultas|Sumber Pendanaan|Tahun", "2023"),
        ("ชื่อโครงการ|หัวหน้าโครงการ|หน่วยงาน|แหล่งทุน|ปีงบประมาณ", "2566"),
        ("ชื่อโครงการ (ภาษาไทย)|ผู้รับผิดชอบ|หน่วยงานที่รับผิดชอบ|แหล่งทุนวิจัย|ปีงบประมาณ พ.ศ.", "66"),
        ("Project Title|Contact PI / Project Leader|Organization Name|Funded by|FY", "2023"),
        ("Title|PrincipalInvestigator|LeadROName|FundingOrgName|StartDate", "45000"),
        ("projectNameEN|owner|lead_agency|fund_source_name|Period", "Mar 2023 - Feb 2024"),
    ],
)  # fmt: skip
def test_a_list_of_projects(header, year):
    (record,) = records(sheet(header, f"Sorgum|Sari Contoh|Balai Contoh|Dana Misal|{year}"))
    assert (record.kind, record.year, record.project.funder) == ("project", 2023, "Dana Misal")
    assert [(one.name, one.role) for one in record.work.people] == [("Sari Contoh", "leader")]
    assert (record.work.bodies, record.unmapped) == ([Body("Balai Contoh")], [])
    assert scheme_of(record).remap(record)[0].record == record


@pytest.mark.parametrize(
    "header",
    [
        "Judul Penelitian|Nama Mahasiswa|Tahun",
        "Judul|Pengarang|Tahun Anggaran",
        "Title|Journal|Project name",
    ],
)
def test_a_list_that_only_looks_like_one(header):
    (record,) = records(sheet(header, "Sorgum|Contoh|2021"))
    assert (record.kind, record.title) == ("publication", "Sorgum")


@pytest.mark.parametrize("other", ["Tanggal Pinjam", "Pengarang"])
def test_a_student_who_borrows_is_no_author(other):
    (record,) = records(sheet(f"Judul|Nama Mahasiswa|{other}", "Sorgum|Lina Pinjamwati|"))
    assert (record.work.people, record.unmapped[0].value) == ([], "Lina Pinjamwati")


def test_details_of_a_leader_stay_unread():
    header = "Judul|NIDN Ketua|Email Ketua|No HP Ketua|Ketua Tim|Nama Anggota 1|Nama Anggota 2"
    (record,) = records(sheet(header, "Sorgum|001|a@example.org|0812|Ani|Budi|Citra"))
    assert [person.name for person in record.work.people] == ["Ani", "Budi", "Citra"]
    assert [field.value for field in record.unmapped] == ["001", "a@example.org", "0812"]


@pytest.mark.parametrize(
    ("dates", "read"),
    [
        (["43997", "42019.5"], ["2020-06-15", "2015-01-15"]),
        (["03/04/2004", *["5/5/2004"] * 40, "03/25/2004"], ["2004-03-04", "2004-05-05"]),
        (["03/04/04", "25/03/98"], ["2004-04-03", "1998-03-25"]),
        (["4/1/08", "2/1/08", "12/1/07"], ["2008-04-01", "2008-02-01"]),
        (["Jun-11", "15-Mar-19"], ["2011-06", "2019-03-15"]),
    ],
)
def test_the_whole_column_decides_a_date(dates, read):
    text = sheet("title|date", *(f"Rice|{date}" for date in dates))
    found = records(text)
    assert [record.work.dates[0].value for record in found[:2]] == read
    assert (len(found), notices(text)) == (len(dates), [])
    assert scheme_of(found[0]).remap(found[0])[0].record == found[0]


def test_the_end_of_a_project_shows_the_order_of_its_start():
    (record,) = records(sheet("title|start|end", "Rice|10/01/2021|09/30/2023"))
    assert (record.project.start, record.project.end) == ("202110", "202309")


def test_an_unknown_kind_is_named():
    (notice,) = notices(sheet("kind|title", "Klaster B7|Rice", "Skripsi|Soil"))
    assert ("Klaster B7" in notice, "--kind" in notice) == (True, True)


def test_a_type_says_what_the_source_is():
    header = "Title|Source title|Page start|Page end|Document Type"
    chapter, article = records(sheet(header, "A|Farming|4|9|Book chapter", "B|Crops|4|9|Review"))
    assert (chapter.levels, chapter.work.pages) == ("AM", "4-9")
    assert (article.levels, article.serial.pages) == ("AS", "4-9")


@pytest.mark.parametrize("again", ["Title|Authors|Year", "(1)|(2)|(3)", "ชื่อเรื่อง|ผู้แต่ง|ปี"])
def test_a_second_header_row_is_no_record(again):
    found = records(sheet("Judul|Pengarang|Tahun", again, "Sorgum|Contoh|2021"))
    assert [(record.title, record.year) for record in found] == [("Sorgum", 2021)]


def test_a_header_in_merged_cells():
    text = sheet("Judul|Ketua|Pendanaan|", "||Sumber|Jumlah", "Sorgum|Ani|DIPA|5000")
    (record,) = records(text)
    assert (record.project.funder, record.project.budget) == ("DIPA", "5000")


@pytest.mark.parametrize("empty", ["NA", "-", "[No abstract available]", "N/A", "ไม่ระบุ"])
def test_a_placeholder_is_empty_in_every_format(empty):
    files = (
        sheet("title|abstract|publisher", f"Rice|{empty}|{empty}"),
        f"TY  - BOOK\nTI  - Rice\nAB  - {empty}\nPB  - {empty}\nER  - \n",
        f"=LDR  00000nam a2200000   4500\n=245  10$aRice\n=520  \\\\$a{empty}\n\n",
    )
    for (record,) in map(records, files):
        assert (record.abstracts, record.work.publishers) == ([], [])


def test_sodium_is_no_placeholder():
    (record,) = records(sheet("title|keywords", "Salt|Na"))
    assert record.descriptors[0].label == "Na"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("INSERT INTO `biblio` (`id`, `title`, `year`) VALUES\n(1, 'Padi', 2014);\n", "SQL dump"),
        ("COPY x;\nCREATE TABLE biblio (\n  id,\n  title,\n  year\n);\n", "SQL dump"),
        ("%PDF-1.4\ntitle,year\nRice,2001\n", "PDF document"),
        ("<!DOCTYPE html>\n<html>\n<title>\nRice, maize\n</title></html>", "web page"),
        ("<table><tr><td>\ntitle,year\nRice,2001\n</td></tr></table>", "web page"),
        ("<letters>\n<title>One, 1960</title>\n<about>Hay, silage</about></letters>", "<letters>"),
        ('[\n{\n"title": "Rice",\n"year": 2001\n}\n]', "JSON"),
        ("Title\nRice in Java\nAuthor\nIda Contoh\nAbstract\nIt grew.\n", "not a table"),
        ("Dear all,\nthanks.\nSend the author, title, and year\nby May.\nYours\n", "not a table"),
        ("import csv\n\nfor row in rows:\n    print(a, title, b)\n    go()\n", "not a table"),
    ],
)
def test_what_is_no_table_is_named_and_refused(text, said):
    with pytest.raises(UnreadableFile, match=said) as refusal:
        records(text)
    assert "export" in str(refusal.value)
