"""Folding and filing order."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.folding import fold
from analyzers.sorting import sort_key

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
