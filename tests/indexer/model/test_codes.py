import csv

import pytest

from indexer.model.codes import (
    agris_language,
    categories,
    category_group,
    code_label,
    language_code,
    marc_language,
)


def test_the_groups_hold_exactly_the_codes_in_use(cases):
    with (cases / "categories.tsv").open(encoding="utf-8") as file:
        subjects = {row["code"]: row["subject"] for row in csv.DictReader(file, delimiter="\t")}
    groups = categories()
    assert groups.pop("IBIC") == ["100", "103"]
    assert len(groups) == 17
    assert [code for codes in groups.values() for code in codes] == list(subjects)
    for code, subject in subjects.items():
        assert code_label("category", code, "en").lower() == subject.lower()


def test_every_category_has_three_different_labels():
    for group, codes in categories().items():
        for code in (group, *codes):
            labels = {code_label("category", code, language) for language in ("en", "id", "th")}
            assert len(labels - {code, ""}) == 3, code


@pytest.mark.parametrize(
    ("code", "group"),
    [("F30", "F"), ("f30", "F"), ("F", "F"), ("F99", "F"), ("117", "IBIC"), ("Z10", ""), ("", "")],
)
def test_a_code_knows_its_group(code, group):
    assert category_group(code) == group


@pytest.mark.parametrize(
    ("table", "code", "language", "label"),
    [
        ("form", "U", "th", "วิทยานิพนธ์"),
        ("type", "j", "id", "Artikel jurnal"),
        ("content_type", "06", "en", "Local knowledge"),
        ("status", "ongoing", "fr", "Ongoing"),
        ("language", "th", "id", "Thai"),
        ("language", "id", "th", "อินโดนีเซีย"),
        ("country", "ph", "id", "Filipina"),
        ("country", "R1", "en", "R1"),
        ("category", "F99", "th", "F99"),
        ("no such table", "x", "en", "x"),
    ],
)
def test_labels_fall_back_on_english_and_then_the_code(table, code, language, label):
    assert code_label(table, code, language) == label


@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        ("id", ["In", "IN", "ind", "(In)", "Bahasa Indonesia", "Indonesian", "id-ID"]),
        ("th", ["Th", "tha", "ภาษาไทย", "ไทย", "Thai."]),
        ("en", ["En", "eng", "en_US", "Inggris", "อังกฤษ"]),
        ("zh", ["Ch", "chi", "zho"]),
        ("sl", ["slv", "Slovenian"]),
        ("ban", ["ban", "Balinese"]),
        ("", ["", "und", "|||", "xx", "not a language"]),
    ],
)
def test_a_language_is_known_however_it_is_written(code, spellings):
    assert {language_code(spelling) for spelling in spellings} == {code}


def test_languages_go_out_in_each_format_s_own_code():
    codes = ["id", "de", "sl", "ban", ""]
    assert [marc_language(code) for code in codes] == ["ind", "ger", "slv", "ban", "und"]
    assert [agris_language(code) for code in codes] == ["In", "De", "Slovenian", "Balinese", ""]
