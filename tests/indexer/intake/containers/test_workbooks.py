import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.common.errors import UnreadableFile
from indexer.model import Copy
from tests.indexer.intake.reading import (
    PHRASES,
    damaged,
    entries,
    notices,
    reads_or_refuses,
    records,
)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


BOOK = workbook(
    Notes=[["Filled in by the library"]],
    Books=[["Our books"], [], ["Judul", "Tahun", "ISBN"], ["Padi", 2003, 9786020000077]],
    Projects=[["title", "start"], ["Soil", datetime.date(2004, 3, 4)]],
)


def test_every_sheet_with_titles_is_read():
    book, project = entries(BOOK)
    assert book.where == "file, sheet Books, row 4"
    assert (book.record.year, book.record.numbers[0].value) == (2003, "9786020000077")
    assert project.record.project.start == "200403"
    assert notices(BOOK) == ["has no title column and was passed over"]


def test_an_opendocument_sheet():
    rows = "".join(
        '<table:table-row><table:table-cell office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
        for text in ("title", "ข้าว")
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert [record.title for record in records(file.getvalue())] == ["ข้าว"]


def test_a_workbook_cut_short_is_refused():
    with pytest.raises(UnreadableFile, match=r"damaged|cut short"):
        records(BOOK[:-300])


def test_a_workbook_that_expands_too_far_is_refused():
    file = io.BytesIO(BOOK)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 1_000_000)
    with pytest.raises(UnreadableFile, match="max_archive_ratio"):
        records(file.getvalue(), max_archive_ratio=10)


def test_inlislite_rows_of_one_book_are_its_copies():
    header = ["NO", "NO. BARCODE", "JUDUL UTAMA", "ANAK JUDUL", "TAJUK PENGARANG", "KOTA TERBIT"]
    rice = ["Padi :", "budi daya", "Contoh, Ida", "Bogor :"]
    rows = [["DATA EKSEMPLAR"], header, [1, "B1", *rice], [2, "B2", *rice], [3, "B3", "Jagung"]]
    first, second = records(workbook(Sheet1=rows))
    assert (first.title, first.work.places[0].value) == ("Padi : budi daya", "Bogor")
    assert (first.copies, second.copies) == ([Copy("B1"), Copy("B2")], [Copy("B3")])
    assert first.work.people[0].main


def test_inlislites_own_sample(shared):
    first, second = records(shared / "real/tables/sample_data_koleksi_AACR.xlsx")
    assert (first.title, first.year, first.call_numbers) == ("Mahligai Biru", 2015, ["123 PRA m"])
    assert (second.work.publishers[0].value, second.languages) == ("Prabu", ["id"])


@settings(max_examples=15)
@given(st.lists(PHRASES, min_size=1, max_size=4))
def test_generated_sheets_round_trip(titles):
    rows = [["title"], *([title] for title in titles)]
    assert [record.title for record in records(workbook(A=rows))] == titles


@given(st.data())
def test_damaged_parts_are_reported(data):
    whole, file = zipfile.ZipFile(io.BytesIO(BOOK)), io.BytesIO()
    victim = data.draw(st.sampled_from(whole.namelist()))
    with zipfile.ZipFile(file, "w") as archive:
        for name in whole.namelist():
            part = whole.read(name)
            archive.writestr(name, data.draw(damaged(part)) if name == victim else part)
    assert reads_or_refuses(file.getvalue())
