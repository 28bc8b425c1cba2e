"""A DOI finds its own record only, however it is written. The records are made up."""

import pytest

from indexer.model import Number
from indexer.model.numbers import number_key
from opac.overlap.duplicates.facts import facts_of
from opac.search.numbers import lookup
from opac.search.numbers.checking import check, pasted_numbers
from opac.search.run import search_query
from opac.search.state import SearchState
from tests.builders import publication

SICI = "10.5555/(SICI)1097-0010(199601)70:1<11::AID-X>3.0.CO;2-K"
HELD = {"Goats": "10.5555/abc.1.23", "Ducks": "doi.org/10.5555%2Fabc.12.3", "Onions": SICI}
FORMS = [
    "10.5555/abc.1.23",
    "10.5555/ABC.1.23.",
    "doi:10.5555/abc.1.23",
    "DOI: 10.5555/abc.1.23",
    "(doi:10.5555/abc.1.23)",
    "doi.org/10.5555/abc.1.23",
    "dx.doi.org/10.5555/abc.1.23",
    "http://www.doi.org/10.5555/abc.1.23/",
    "https://doi.org/10.5555%2fabc.1.23",
    "https://doi.org/10.5555/abc.1.23?via=ihub",
    "DOI: https://doi.org/10.5555/abc.1.23",
    "https://doi-org.proxy.example.edu:2048/10.5555/abc.1.23",
    "https://journal.example.org/doi/full/10.5555/abc.1.23",
    "info:doi/10.5555/abc.1.23",
    "urn:doi:10.5555/abc.1.23",
]


def with_doi(title, doi):
    return publication(title, numbers=[Number("doi", doi)])


@pytest.fixture(scope="module")
def library(make_library):
    return make_library(*(with_doi(*each) for each in HELD.items()))


def searched(library, text):
    searcher = library.searcher()
    found = searcher.records(search_query(searcher, SearchState(text), library.settings), 9)
    return sorted(record.title for record in found)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_finds_one_record(library, form):
    assert [record.title for record in lookup(library.searcher(), form)] == ["Goats"]
    assert searched(library, form) == ["Goats"]
    assert facts_of(with_doi("Goats", form)).doi == "10.5555/ABC.1.23"


def test_punctuation_tells_dois_apart(library):
    assert searched(library, "10.5555/abc.12.3") == ["Ducks"]
    assert searched(library, "10.5555/abc.123") == []
    assert lookup(library.searcher(), "10.5555/abc-1-23") == []


def test_the_start_of_a_doi_finds_its_records(library):
    assert searched(library, "doi:10.5555/abc.1.*") == ["Goats"]
    assert searched(library, "doi:10.5555*") == sorted(HELD)


def test_a_pasted_list_keeps_each_doi_whole(library):
    numbers = pasted_numbers(f"{SICI}; 10.5555/abc.1.23;10.5555/abc.123")
    assert [each.status for each in check(library.searcher(), numbers)] == [
        "held",
        "held",
        "unknown",
    ]


def test_thai_numbers_keep_their_vowels_and_tones():
    assert len({number_key(each) for each in ("วจ 12", "วิจ 12", "วิจ่ 12")}) == 3
    assert number_key("วิจ. ๑๒") == number_key("วิจ12")


def test_a_record_is_shown_by_its_id(library, run_opac):
    (record,) = lookup(library.searcher(), SICI)
    assert "Onions" in run_opac("show", record.id, "--catalog", library.catalog.folder).stdout
