import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.common.errors import BadRequest
from indexer.common.i18n import using
from indexer.model.numbers import is_valid_isbn, isbn10, isbn13
from opac.search.numbers import is_number, lookup, number_query
from opac.search.numbers.checking import check, neighbours, pasted_numbers
from opac.search.numbers.decoding import decode
from opac.search.numbers.serials import serials
from tests.opac.search.numbers.collection import counting, library


@pytest.fixture(scope="module")
def searcher(make_library):
    return library(make_library).searcher()


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("ID2003000707", "Jagung"),
        (" id 2003-000707 ", "Jagung"),
        ("TRN: ID2003000707", "Jagung"),
        ("ID20030707", "Jagung"),
        ("th๑๙๙๙๐๐๐๔๑๒", "เพลี้ย"),
        ("tab 00 00 2542 0412", "เพลี้ย"),
        ("kc3701012", "เพลี้ย"),
        ("ID 08 07 06 02 000001", "Proyek"),
        ("080442957x", "Buku lama"),
        ("ISBN 978-0-8044-2957-3", "Buku lama"),
        ("ISBN-10: 0-19-852663-6", "Buku baru"),
        ("isbn9780198526636", "Buku baru"),
        ("fao ag ins 78 012", "Laporan"),
        ("b000123", "Laporan"),
        ("https://doi.org/10.1234/ABC.5", "Makalah"),
        ("ID2002000001", "Pisang"),
        ("ID2001000001", "Baru"),
        ("ID2003000720", "Kedelai"),
    ],
)
def test_a_number_in_any_form_finds_its_record(searcher, typed, title):
    assert [record.title for record in lookup(searcher, typed)] == [title]
    assert is_number(searcher, typed)


def test_a_project_and_a_publication_may_share_a_number(searcher):
    assert [record.kind for record in lookup(searcher, "ID2003000705")] == [
        "publication",
        "project",
    ]


def test_an_issn_finds_every_article(searcher):
    assert len(lookup(searcher, "ISSN 08530808")) == searcher.count(number_query("0853-0808")) == 12


@pytest.mark.parametrize(
    "typed", ["TAB000025420413", "9780306406157", "ID2003000709", "", "project"]
)
def test_lookup_gives_public_records_only(searcher, typed):
    assert lookup(searcher, typed) == []


@pytest.mark.parametrize(
    "typed",
    [
        "2003",
        "๒๕๔๖",
        "padi",
        "padi 2003",
        "IR64",
        "2003-2004",
        "in 2003-2004",
        "ID2003*",
        "NPK151515",
        '"ID2003000707"',
    ],
)
def test_a_year_or_a_word_stays_a_search(searcher, typed):
    assert not is_number(searcher, typed)


@pytest.mark.parametrize(
    "typed", ["ID2003000706", "TAB000025490001", "BUF450018", "9781402894626", "ISSN 1410-637X"]
)
def test_a_number_that_is_not_held_is_still_a_number(searcher, typed):
    assert is_number(searcher, typed)


def test_what_became_of_each_number(searcher):
    expected = {
        "ID2003000707": [("held", "")],
        "ID2003000705": [("held", ""), ("held", "")],
        "ID2003000720": [("held", ""), ("withdrawn", "")],
        "ID2002000001": [("replaced", "ID2002000002")],
        "ID2001000001": [("replaced", "ID2001000003")],
        "ID2003000709": [("withdrawn", "")],
        "TAB000025420413": [("reserved", "")],
        "9780306406157": [("unknown", "")],
        "ID2003000706": [("unknown", "")],
    }
    found = check(searcher, list(expected))
    assert {one.text: [(f.status, f.successor) for f in one.fates] for one in found} == expected


def test_a_long_list_takes_no_more_requests_than_a_short_one(searcher):
    few, many = counting(searcher), counting(searcher)
    check(few, ["ID2005000001"])
    found = check(many, ["0853-0808", *(f"ID2005{serial:06}" for serial in range(1, 400))])
    assert [one.status for one in found] == ["held"] * 13 + ["unknown"] * 387
    assert many.reader.requests == few.reader.requests


def test_an_unknown_number_stands_among_its_public_neighbours(searcher):
    rows = [(number, bool(record)) for number, record in neighbours(searcher, "ID2003000708")]
    at = rows.index(("ID2003000708", False))
    assert rows[at - 1 : at + 2 : 2] == [("ID2003000707", True), ("ID2003000720", True)]
    assert neighbours(searcher, "ZZ123") == []


def test_neighbours_go_by_the_serials_value_however_it_is_padded(searcher):
    numbers = [number for number, _ in neighbours(searcher, "ID20030706")]
    at = numbers.index("ID20030706")
    assert numbers[at - 1 : at + 2 : 2] == ["ID2003000705", "ID2003000707"]


def test_a_pasted_list_as_people_have_it():
    pasted = '1. ID2003000705\r\n\n"TH 1999 000412"; 0853-0808\t'
    pasted += "ISBN 0-8044-2957-X 0198526636,978 0 19 852663 6"
    assert pasted_numbers(pasted) == [
        "ID2003000705",
        "TH 1999 000412",
        "0853-0808",
        "0-8044-2957-X",
        "0198526636",
        "978 0 19 852663 6",
    ]


@pytest.mark.parametrize(
    ("prefix", "year", "expected"),
    [
        (
            "id",
            "๒๕๔๖",
            [
                ("publication", "ID2003000720", "ID2003000721"),
                ("publication", "ID2003100002", "ID2003100003"),
                ("project", "ID2003000720", "ID2003000721"),
            ],
        ),
        (
            "TH",
            "1999",
            [("publication", "TH1999000999", "TH1999001000"), ("project", "", "TH199900001")],
        ),
        (
            "TAB",
            "1999",
            [
                ("publication", "TAB000025420413", "TAB000025420414"),
                ("publication", "", "TAB000125420001"),
                ("publication", "TAB020325429999", ""),
            ],
        ),
        ("TAB 0001", "พ.ศ. 2549", [("publication", "", "TAB000125490001")]),
        ("BUF", "2002", [("publication", "BUF450017", "BUF450018")]),
        ("KC", "37", [("publication", "KC3701012", "KC3701013")]),
    ],
)
def test_last_used_and_next_free_count_drafts_and_withdrawals(searcher, prefix, year, expected):
    assert [(one.kind, one.last, one.next) for one in serials(searcher, prefix, year)] == expected


@pytest.mark.parametrize(
    ("prefix", "year"), [("", "2003"), ("ID", "03"), ("ID", "soon"), ("1", "2003")]
)
def test_a_senseless_prefix_or_year_is_refused(searcher, prefix, year):
    with pytest.raises(BadRequest):
        serials(searcher, prefix, year)


@pytest.mark.parametrize(
    ("key", "type_", "parts"),
    [
        ("ID20030705", "trn", ["Indonesia (ID)", "2003 (B.E. 2546)", "705"]),
        (
            "TH1999000001",
            "trn",
            ["Thailand (TH)", "1999 (B.E. 2542)", "0 (the national centre)", "1"],
        ),
        ("R12016H10607", "trn", ["R1", "2016 (B.E. 2559)", "H", "10607"]),
        (
            "TAB000125490001",
            "tab",
            ["TAB", "2006 (B.E. 2549)", "00 (Thai National AGRIS Centre)", "01 (journals)", "1"],
        ),
        ("BUF450017", "other", ["BUF", "45; as a year, 2002 (B.E. 2545)", "17"]),
        ("ID08070602000001", "project_code", ["Indonesia (ID)", "08 07 06 02", "1"]),
        ("9780804429573", "isbn", ["9780804429573", "080442957X", "Correct"]),
        ("08530809", "issn", ["Wrong: a digit may be mistyped"]),
        ("ID20030705", "barcode", []),
    ],
)
def test_decoding(key, type_, parts):
    assert [value for _, value in decode(key, [type_])[1:]] == parts


def test_thai_puts_the_buddhist_year_first():
    with using("th"):
        assert "พ.ศ. 2546 (ค.ศ. 2003)" in dict(decode("ID20030705", [])).values()


@given(st.from_regex(r"[0-9]{9}", fullmatch=True))
def test_both_forms_of_an_isbn_are_valid(digits):
    short = next(digits + check for check in "0123456789X" if is_valid_isbn(digits + check))
    long = isbn13(short)
    assert is_valid_isbn(long)
    assert is_valid_isbn(isbn10(long))
    assert isbn13(isbn10(long)) == long


def test_nine_digits_are_no_isbn():
    assert is_valid_isbn("0306406152")
    assert not is_valid_isbn("306406152")


@given(st.text(max_size=30))
def test_no_text_breaks_a_lookup(searcher, text):
    (checked,) = check(searcher, [text])
    assert is_number(searcher, text) in (True, False)
    assert bool(lookup(searcher, text)) == (checked.total > 0)
