import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Copy
from indexer.model.headings.call_numbers import call_lines, call_numbers, shelf_key
from tests.builders import publication

SHELVES = {
    "Dewey": "304.6 ABC|304.602 PEN|304.602 1 PEN|304.61 A|633 ZUL|633.18 CON a|633.18 CON p"
    "|633.18 CON p v.2|633.18 CON p v.10|633.18 COR|633.189 A|633.2 A",
    "Islam in Indonesia": "296 A|2X0 NAS|2x4 adz|2X4.122 9 MUB|2X4.13 ALH|297.42 A|2x43 lat|298 A",
    "UDC": "63 A|63.001.6 BAD|631 A|633.18 PUS|633.18+633.15|633.18:631.8|633.18(594) A"
    "|633.18-15 PUS|633.18-2 A|633.18.03 A|633.181 A|64 A",
    "LC": "S 21 .A3|S99 A1|S751 R5|S751 R5 ป173|S751 R52|S751 R6|S751.5 A1|S1000 A1|SB9 A1"
    "|SB191.R5 C421 1998|SB191.R5 C421 2003|SB191.R5 C5",
    "Thai": "HD2105.6 ก912|HD2105.6 ศ57 ล.2 2543|HD2105.6 ศ57 ล.10 2543|HD2105.6 ศ6",
    "collections": "633 A|912 A|REF 030 ENS|Ref. 63.001.6 BAD|REF LB1028 C421|ปพ TJ1483 ก58"
    "|วพ SH380 ก912|วพ TD467 ก912",
    "running numbers": "CD 9|CD 10|CD 100|CD 1000|KASET 2|KASET 11",
}


@pytest.mark.parametrize("shelf", SHELVES.values(), ids=SHELVES)
def test_shelf_order(shelf):
    numbers = shelf.split("|")
    assert sorted(numbers, key=shelf_key) == numbers
    assert len(set(map(shelf_key, numbers))) == len(numbers)


@pytest.mark.parametrize(
    ("one", "other"),
    [("SB191.R5 C4", "sb 191 r5 c4"), ("633.18 CON p", "633.18  con P"), ("๖๓๓.๑๘", "633.18")],
)
def test_spacing_case_and_thai_digits_do_not_move_a_book(one, other):
    assert shelf_key(one) == shelf_key(other)


@pytest.mark.parametrize(
    ("number", "lines"),
    [
        ("633.18 CON p", ["633.18", "CON", "p"]),
        ("304.602 1 PEN", ["304.602 1", "PEN"]),
        ("Ref. 63.001.6 BAD a", ["Ref. 63.001.6", "BAD", "a"]),
        ("วพ SH380 ก912", ["วพ SH380", "ก912"]),
        ("SB191.R5 C4 v. 2", ["SB191", ".R5", "C4", "v. 2"]),
        ("R 2X9.6598 HAS", ["R 2X9.6598", "HAS"]),
    ],
)
def test_lines(number, lines):
    assert call_lines(number) == lines


def test_a_bare_class_gets_an_author_mark():
    assert call_numbers(publication("The rice", authors=["Ida Oka"], call_numbers=["633"])) == [
        "633 OKA r"
    ]
    assert call_numbers(publication("The rice", copies=[Copy(call_number="633")])) == ["633 RIC"]
    assert call_numbers(publication("Rice", call_numbers=["633 XYZ", "S5"])) == ["633 XYZ", "S5"]


@given(st.text("0123456789 .:/()-ABcกเ่", max_size=30))
def test_any_text_has_a_key_and_keeps_its_characters(text):
    assert all(char >= " " for char in shelf_key(text))
    assert "".join(call_lines(text)).replace(" ", "") == text.replace(" ", "")
