import pytest
from hypothesis import given
from hypothesis import strategies as st

from opac.search.suggest import Completion, complete, did_you_mean


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("jagnug", "jagung"),
        ("kagung", "jagung"),
        ("pupk orgnik", "pupuk organik"),
        ("title:marekting AND rice", "title:marketing AND rice"),
        ("Teldan", "Teladan"),
        ("การปลุกข้าว", "การปลูกข้าว"),
        ("ข้าวโพต", "ข้าวโพด"),
        ("-hk;", "ข้าว"),
        ("x6Jp", "ปุ๋ย"),
        ("X6Jp", "ปุ๋ย"),
        ("พรแำ", "rice"),
    ],
)
def test_did_you_mean(searcher, find, typed, meant):
    assert did_you_mean(searcher, typed, len(find(typed)))[:1] == [meant]


@pytest.mark.parametrize("typed", ["jagung", "ข้าว", "Teladan", "zzzzqq", "survey cair"])
def test_nothing_better_to_suggest(searcher, find, typed):
    assert did_you_mean(searcher, typed, len(find(typed))) == []


def test_a_search_emptied_by_filters_gets_no_suggestion(searcher):
    assert did_you_mean(searcher, "laba", 0) == []


@pytest.mark.parametrize(
    ("prefix", "expected"),
    [
        ("jag", Completion("jagung", "concept", "maize")),
        ("ข้า", Completion("ข้าว", "concept", "rice")),
        ("tela", Completion("Teladan, I.M.", "author")),
        ("budi con", Completion("Contoh, Budi", "author")),
        ("สมช", Completion("สมชาย สมมติ", "author")),
        ("padi da", Completion("Padi dan jagung", "title")),
        ("organ", Completion("Pupuk organik cair", "title")),
        ("การปลู", Completion("การปลูกข้าว", "title")),
    ],
)
def test_completions_lead_to_records(searcher, find, prefix, expected):
    found = complete(searcher, prefix, "en", 8)
    assert expected in found
    assert all(find(each.text) for each in found)


def test_a_concept_that_no_record_has_is_not_offered(searcher):
    assert complete(searcher, "duri", "id", 8) == []


@given(st.text(max_size=12) | st.text("ข้าวเ pad*(", max_size=8))
def test_any_text(searcher, find, text):
    assert len(complete(searcher, text, "th", 3)) <= 3
    assert all(find(each) for each in did_you_mean(searcher, text, 0))
