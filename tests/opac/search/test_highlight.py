import pytest
from hypothesis import given
from hypothesis import strategies as st

from opac.search.highlight import highlight
from opac.search.query import parse_query
from opac.settings import Settings


def marked(searcher, query, text, length=None):
    pieces = highlight(searcher, text, parse_query(searcher, query, Settings()), length)
    return "".join(f"[{piece}]" if hit else piece for piece, hit in pieces)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("pupuk", "[Pemupukan] <b>jagung</b>"),
        ("rice", "Hama [padi] dan [ข้าว]"),
        ("ข้าว", "ข่าวการปลูก[ข้าว]สีขาว"),
        ("ไนโตรเจน", "อัตราปุ๋ย[ไนโตรเจน]ในอ้อย"),
        ("อาหารสัตว์", "คุณภาพ[อาหาร สัตว์]ปีก"),
        ("แพะ ลำไย", "กุ้้งและ[เเพะ]กิน[ลําไย]สด"),
        ("ตา", "น้ำตาล"),
        ("cassava", "Tepung [ubi kayu] kering"),
        ("coconut", "Kelapa sawit dan [kelapa]"),
        ('"pupuk organik"', "Pupuk hayati dan [pupuk organik]"),
        ("pemu*", "[Pemupukan] berimbang"),
        ("padi NOT jagung", "[Padi] dan jagung"),
        ("2542", "Sensus [1999]"),
    ],
)
def test_marks(searcher, query, expected):
    assert marked(searcher, query, expected.replace("[", "").replace("]", "")) == expected


def test_an_excerpt_is_cut_between_words_around_the_most_matches(searcher):
    text = "Padi. " + "Kata pengisi lain. " * 20 + "Padi dan jagung. " + "Kata penutup. " * 20
    excerpt = marked(searcher, "padi jagung", text, 60)
    assert "[Padi] dan [jagung]" in excerpt
    assert excerpt.startswith("… ") and excerpt.endswith(" …") and len(excerpt) < 75
    assert {word.strip(".[]") for word in excerpt[1:-1].split()} <= set(
        text.replace(".", "").split()
    )


def test_an_excerpt_marks_translations_too(searcher):
    text = "Kata pengisi.\u00a0 " * 20 + "Padi\n atau rice. " + "Kata penutup. " * 20
    assert "[Padi]\n atau [rice]" in marked(searcher, "padi", text, 60)
    assert "[Padi]\n atau [rice]" in marked(searcher, "ข้าว", text, 60)


def test_a_thai_excerpt_is_cut_between_words(searcher):
    excerpt = marked(searcher, "ข้าว", "ปลาในบ่อ" * 30 + "กับข้าวโพดและข้าว" + "ปลาในบ่อ" * 30, 50)
    assert "และ[ข้าว]" in excerpt
    assert excerpt.strip("… ").startswith(("ปลา", "ใน", "บ่อ", "กับ"))
    assert excerpt.strip("… ").endswith(("ปลา", "ใน", "บ่อ"))


def test_without_a_match_the_excerpt_is_the_beginning(searcher):
    assert marked(searcher, "", "satu dua tiga empat", 10) == "satu dua …"


@given(st.text() | st.text("ข้าวเแ ํ\u200bpadi", max_size=20))
def test_the_pieces_spell_the_text(searcher, text):
    parsed = parse_query(searcher, "ข้าว OR padi OR p*", Settings())
    assert "".join(piece for piece, _ in highlight(searcher, text, parsed, 5)).strip("… ") in text
    pieces = highlight(searcher, text, parsed)
    assert "".join(piece for piece, _ in pieces) == text
