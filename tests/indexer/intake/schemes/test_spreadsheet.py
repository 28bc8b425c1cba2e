import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.common.errors import UnreadableFile
from indexer.intake.schemes.spreadsheet.columns import columns_of, squeezed, vocabulary
from indexer.model import Field, Number, Project
from indexer.model.entries import Entry
from tests.indexer.intake.reading import (
    PHRASES,
    causes,
    damaged,
    entries,
    items,
    notices,
    reads_or_refuses,
    records,
    table,
)

ROWS = [
    ["id", "title", "authors", "date", "abstract"],
    ["1", "ปุ๋ยไนโตรเจนในนาข้าว", "สมชาย ตัวอย่าง; มาลี สมมุติ", "2546", "ศึกษาผลผลิต\nและคุณภาพ"],
    ["2", 'Rice, "wet" and dry', "Contoh, I.", "2001", "Yields; costs"],
]
CLEAN = table(ROWS)


def one(**cells):
    (record,) = records(table([cells, cells.values()]))
    return record


def test_every_documented_column_reaches_the_model():
    record = one(
        id="ID2003000705", kind="publication", title="Pemupukan padi sawah", title_en="[Rice]",
        abstract="The yield of rice rose.", authors="Contoh, I.; Misal", year="2003",
        language="Indonesia", categories="F04; f01", descriptors="Oryza sativa; Urea",
        journal="Jurnal Contoh", volume="12", issue="2", pages="4-9", publisher="Pustaka",
        institution="Balai Contoh", specialities="Agronomy; Soil", call_number="633.18 CON p",
        isbn="ISBN 979-514-202-X", doi="https://doi.org/10.1234/a", url="https://example.org/a;b",
        shelf="3",
    )  # fmt: skip
    titles = [(t.value, t.language, t.translated) for t in record.work.titles]
    assert titles == [("Pemupukan padi sawah", "id", False), ("Rice", "en", True)]
    assert record.numbers == [
        Number("trn", "ID2003000705"), Number("isbn", "979-514-202-X"), Number("doi", "10.1234/a"),
    ]  # fmt: skip
    people = [(person.name, person.specialities) for person in record.work.people]
    assert people == [("Contoh, I.", ["Agronomy"]), ("Misal", ["Soil"])]
    assert (record.year, record.languages, record.categories) == (2003, ["id"], ["F04", "F01"])
    assert (record.serial.volume, record.serial.issue, record.serial.pages) == ("12", "2", "4-9")
    assert (record.levels, record.databases, record.country) == ("AS", ["AGRIS"], "ID")
    assert [term.label for term in record.descriptors] == ["Oryza sativa", "Urea"]
    assert (record.urls, record.call_numbers) == (["https://example.org/a;b"], ["633.18 CON p"])
    assert record.unmapped == [Field("shelf", "3")]


@pytest.mark.parametrize(
    ("header", "column"),
    [
        (" TITLE ", "title"), ("Judul", "title"), ("ชื่อเรื่อง", "title"), ("dc.title", "title"),
        ("ARTICLE_TITLE", "title"), ("Judul (Title)", "title"), ("Judul Penelitian*", "title"),
        ("JOURNAL_TITLE", "journal"), ("abstract_clean", "abstract"), ("Author 2", "authors"),
        ("English title", "title_en"), ("ชื่อเรื่องภาษาอังกฤษ", "title_en"), ("ปีที่", "volume"),
        ("Judul (Bahasa Inggris)", "title_en"), ("authors_full_name", "authors"), ("ปี", "date"),
        ("issue_date_published", "date"), ("วัตถุประสงค์โครงการ", "objectives"),
        ("ARTICLE_ID", ""), ("issue_id", ""), ("clean_text", ""), ("No.", ""),
    ],
)  # fmt: skip
def test_headers(header, column):
    assert columns_of([header]) == [column]


def test_a_named_header_outranks_a_guessed_one():
    assert columns_of(["title_clean", "title"]) == ["", "title"]


def test_no_header_names_two_columns():
    names = [{squeezed(n) for n in (k, *more)} for k, more in vocabulary()["columns"].items()]
    assert sum(map(len, names)) == len(set().union(*names))


@pytest.mark.parametrize(
    ("value", "kind", "number_type"),
    [
        ("TH 2003-000101", "publication", "trn"), ("ID200400156", "project", "caris"),
        ("TAB000125460101", "publication", "tab"), ("17", "project", "local"),
        ("BK20190001", "publication", "local"),
    ],
)  # fmt: skip
def test_an_id_has_the_type_of_its_form(value, kind, number_type):
    (entry,) = entries(table([["id", "kind", "title"], [value, kind, "Padi"]]))
    assert entry.record.numbers == [Number(number_type, value)]
    assert entry.local == (value if number_type == "local" else "")


def test_a_project():
    record = one(
        judul="Pemetaan tanah", tujuan="Memetakan tanah", status="Selesai", mulai="15/03/2004",
        selesai="ธ.ค. 2548", ketua="Contoh", anggota="Misal", keahlian=";Agronomy", sponsor="ETP",
    )  # fmt: skip
    assert (record.kind, record.year, record.last_year) == ("project", 2004, 2005)
    assert record.project == Project("200403", end="200512", completed=True, funder="ETP")
    team = [(person.name, person.role, person.specialities) for person in record.work.people]
    assert team == [("Contoh", "leader", []), ("Misal", "co-worker", ["Agronomy"])]


def test_a_projects_date_is_its_span():
    assert one(kind="โครงการ", title="Soil", date="2003-2005").project == Project(
        "200300", end="200500"
    )


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"start": "03/04/2004"}, "day or its month first"),
        ({"kind": "project", "status": "paused"}, "neither ongoing nor completed"),
        ({"isbn": "9.78602E+12"}, "rounded the number under isbn"),
    ],
)
def test_doubts_are_told(cells, words):
    (notice,) = notices(table([["title", *cells], ["Soil", *cells.values()]]))
    assert words in notice


@pytest.mark.parametrize("year", ["2003.0", "2,003", "๒๕๔๖", "2003-05-06T10:00:00+0000"])
def test_a_year_as_programs_write_it(year):
    assert one(title="Soil", year=year).year == 2003


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("tis-620"),
        table(ROWS, "\t").encode("utf-16"),
        "sep=;\n" + table(ROWS, ";"),
        CLEAN.replace("\r\n", "\r"),
        CLEAN.removesuffix("\r\n"),
        table([["Title"], ["Daftar koleksi", "2003"], [], ROWS[0], [""] * 5, *ROWS[1:], []]),
        table([*ROWS[:2], ROWS[0], ROWS[2], ["Total", "", "", "4547"]]),
    ],
)
def test_a_file_as_people_save_it(saved):
    assert records(saved) == records(CLEAN)
    assert [record.year for record in records(saved)] == [2003, 2001]


def test_a_list_of_titles_is_not_cut_at_commas():
    assert [r.title for r in records("title\nRice, maize; beans\n")] == ["Rice, maize; beans"]


def test_a_stray_quote_costs_only_its_row():
    text = 'title,date\nOne,2001\n"Two,2002\nThree,2003\n"Four",2004\n'
    assert [entry.record.title for entry in entries(text)] == ["One", "Three", "Four"]
    assert [where for where, _ in causes(text)] == ["file, row 3"]


def test_plain_tsv_may_hold_a_lone_quote():
    assert records('title\tdate\n"Two\t2002\nThree\t2003\n')[0].title == '"Two'


def test_shifted_cells_are_refused():
    ((_, cause),) = causes("title,date\nRice, maize,2001\nSoil,2002\n")
    assert "3 cells for 2 columns" in cause


@pytest.mark.parametrize("end", ["Two,20", 'Two,2002,"An abstract\nin two li'])
def test_a_file_cut_short(end):
    text = f"title,date,abstract\nOne,2001,Text\n{end}"
    assert [entry.record.title for entry in entries(text)] == ["One"]
    assert "cut short" in causes(text)[0][1]


def test_a_sheet_without_a_title_column_is_explained():
    with pytest.raises(UnreadableFile, match="no column is headed title"):
        records("name,year\nSoil,2001\n")


def test_placeholders_are_not_data():
    record = one(title="Soil", abstract="no abstract", authors="no author name", journal="N/A")
    assert (record.abstracts, record.work.people, record.serial) == ([], [], None)


@pytest.mark.parametrize(
    ("name", "count", "rejected"),
    [("indonesian-abstracts", 2732, 0), ("thai-abstracts-b", 20, 10)],
)
def test_scraped_tables(shared, name, count, rejected):
    read = items(shared / f"real/text/{name}.csv")
    found = [item for item in read if isinstance(item, Entry)]
    assert (len(found), len(read) - len(found)) == (count, rejected)
    assert found[0].record.abstracts
    assert not any(entry.local for entry in found)


@given(st.lists(st.tuples(PHRASES, PHRASES), min_size=1, max_size=5), st.sampled_from(",;\t|"))
def test_generated_rows_round_trip(rows, separator):
    read = records(table([("title", "abstract"), *rows], separator))
    assert [(record.title, record.abstracts[0].value) for record in read] == rows


@given(damaged(CLEAN.encode()))
def test_damaged_bytes_are_reported(data):
    assert reads_or_refuses(data)
