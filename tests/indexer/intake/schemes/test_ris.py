import pytest
import rispy
from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Body, Number
from tests.indexer.intake.reading import (
    PHRASES,
    causes,
    damaged,
    entries,
    reads_or_refuses,
    records,
)

RIS = """Provider: Example

TY  - JOUR
TI  - Rice yields
in dry years
AU  - Contoh, Ida
AU  - Food Agency,
T2  - Example Journal
PY  - 2003/05//
VL  - 12
SP  - 4
EP  - 9
SN  - 0853-0808 (Print)
KW  - rice
drought
DO  - 10.1234/a
ZZ  - kept
ER  -

TY  - CHAP
T1  - ข้าวนาปรัง
A2  - Misal, B.
T2  - Proceedings
PB  - Pustaka
PY  - 2546
ER  -
"""


def test_an_article_and_a_chapter():
    article, chapter = records(RIS)
    assert (article.title, article.year, article.levels) == ("Rice yields in dry years", 2003, "AS")
    assert (article.serial.volume, article.serial.pages) == ("12", "4-9")
    assert article.work.bodies == [Body("Food Agency")]
    assert article.numbers == [Number("issn", "0853-0808"), Number("doi", "10.1234/a")]
    assert [term.label for term in article.descriptors] == ["rice", "drought"]
    assert [field.tag for field in article.unmapped] == ["ZZ"]
    assert (chapter.year, chapter.levels, chapter.host.people[0].role) == (2003, "AM", "editor")


@pytest.mark.parametrize(
    "saved", [RIS.encode("utf-16"), RIS.replace("\n", "\r\n"), RIS.replace("  - ", " - ")]
)
def test_a_file_as_people_save_it(saved):
    assert records(saved) == records(RIS)


def test_a_file_cut_short():
    assert len(entries(RIS[:-20])) == 1
    ((where, cause),) = causes(RIS[:-20])
    assert ("record 2 (line 20)" in where, "cut short" in cause) == (True, True)


@given(st.lists(st.tuples(PHRASES, PHRASES), min_size=1, max_size=4))
def test_what_rispy_writes_round_trips(pairs):
    text = rispy.dumps([{"type_of_reference": "BOOK", "title": t, "abstract": a} for t, a in pairs])
    assert [(record.title, record.abstracts[0].value) for record in records(text)] == pairs


@given(damaged(RIS.encode()))
def test_damaged_bytes_are_reported(data):
    assert reads_or_refuses(data)
