"""Folding, filing, names and language guessing."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.folding import fold
from analyzers.language import guess_language
from analyzers.names import could_be_same, name_key, without_titles
from analyzers.sorting import sort_key
from analyzers.wordlists import is_stopword

ANY_TEXT = st.text() | st.text("Aa.,; -1กขเแ่้ัำําๆ\u200b\u0301", max_size=12)


@pytest.mark.parametrize(
    "forms",
    [
        ("Agronomy", "AGRONOMY.", " agronomy ;"),
        ("Teladan, I.M.", "Teladan,I. M", "teladan , i.m."),
        ("ลำไย", "ลําไย"),
        ("Café", "Cafe\u0301"),
    ],
)
def test_one_facet_value(forms):
    assert len({fold(form) for form in forms}) == 1


def test_folding_keeps_tone_marks():
    assert len({fold(word) for word in ("ข้าว", "ข่าว", "ขาว")}) == 3


@given(ANY_TEXT)
def test_folding_twice_changes_nothing(text):
    assert fold(fold(text)) == fold(text)


@pytest.mark.parametrize(
    "order",
    [
        ["กา", "กุ้ง", "เกษตร", "แกะ", "ไก่", "ขาว", "ข่าว", "ข้าว", "ข้าว กล้อง", "ขาวดี", "เขา"],
        ["ปลา", "ปู", "เป็ด", "รำ", "ฤดู", "ลำไย"],
        ["Part 2", "part 10", "Partners"],
        ["Air tanah", "Airlangga", "École", "Ekonomi", "Zea", "กา"],
    ],
)
def test_filing_order(order):
    assert all(sort_key(one) < sort_key(following) for one, following in pairwise(order))


@given(ANY_TEXT)
def test_a_sort_key_has_no_control_characters(text):
    assert all(char >= " " for char in sort_key(text))


@pytest.mark.parametrize(
    "forms",
    [
        ("Teladan, I.M.", "I. M. Teladan", "Dr. Teladan IM", "TELADAN, I.M. (ed.)"),
        ("Budi Contoh", "Contoh, Budi", "Prof.Dr.Ir. Budi Contoh, M.Sc., Ph.D."),
        ("สมชาย สมมติ", "นายสมชาย สมมติ", "ผศ.ดร.สมชาย สมมติ", "สมชาย สมมติ, ดร."),
    ],
)
def test_one_name(forms):
    assert {name_key(form) for form in forms} == {name_key(name_key(forms[0]))}


@pytest.mark.parametrize("name", ["Drajat, M.S.", "Irawan, B.", "Contoh DR", "นายิกา สมมติ", "Ibu"])
def test_what_only_looks_like_a_title_stays(name):
    assert without_titles(name) == name


def test_an_initial_may_stand_for_a_forename():
    assert could_be_same("Teladan, I.M.", "Ida Made Teladan")
    assert not could_be_same("Teladan, I.M.", "Ida Ayu Teladan")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Pemupukan padi", "id"),
        ("Kebutuhan air tanaman tebu", "id"),
        ("Air pollution near feedlots", "en"),
        ("ผลของ Bacillus subtilis ต่อโรคข้าว", "th"),
        ("Efecto de la densidad en el maíz", ""),
        ("Кедр сибирский", ""),
        ("1999", ""),
    ],
)
def test_language(text, language):
    assert guess_language(text) == language


def test_farm_words_are_no_stopwords():
    assert all(map(is_stopword, ["The", "yang", "ของ"]))
    assert not any(map(is_stopword, ["air", "มัน", "ไหม"]))
