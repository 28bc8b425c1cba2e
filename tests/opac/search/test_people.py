"""Who is one person, and what belongs to an institution."""

import pytest

from indexer.model import Person, Text
from opac.search import researchers
from opac.search.institutions import institution, institutions
from opac.search.researchers import works
from tests.builders import project, publication


def at(name, place, **fields):
    return Person(name, affiliations=[Text(place)], **fields)


@pytest.fixture(scope="module")
def searcher(make_library):
    crowd = [Person(f"Contoh{n:02}, A.", specialities=["Entomology"]) for n in range(60)]
    return make_library(
        project("Rice", authors=["Sutrisno", "Teladan, I.M."], institution="Balai Padi"),
        project("Cattle", authors=["Sutrisno"], institution="Balai Ternak"),
        publication("Maize", authors=[at("Sutrisno", "Balai Padi, Subang (Indonesia)")]),
        publication("Goats", authors=["Sutrisno", "Dr. I. M. Teladan"]),
        publication("Ducks", authors=["Sutrisno", "Ida Made Teladan"]),
        publication("Tea", authors=[at("Umpama, R.", "Balai Padi, Medan (Indonesia)")]),
        publication("Durian", authors=[Person("Anan Tuayang", "อนันต์ ตัวอย่าง")]),
        publication("ลำไย", authors=["อนันต์ ตัวอย่าง"]),
        project("Mango", authors=[Person("Anan Tuayang", specialities=["HORTICULTURE"])]),
        project("Insects", authors=[*crowd, Person("", specialities=["Entomology"])]),
    ).searcher()


def titles(searcher, query):
    return {hit.record.title for result in works(searcher, query) for hit in result.hits}


def careers(searcher, name):
    found = (
        researchers.researcher_profile(searcher, one.key)
        for one in researchers.find_researchers(searcher, name)
    )
    return sorted(sorted(titles(searcher, career.query)) for career in found)


def test_a_single_name_is_one_person_only_within_one_institution(searcher):
    assert careers(searcher, "sutrisno") == [["Cattle"], ["Ducks"], ["Goats"], ["Maize", "Rice"]]


def test_order_and_titles_do_not_split_a_name_and_initials_do_not_merge_two(searcher):
    assert careers(searcher, "Teladan") == [["Ducks"], ["Goats", "Rice"]]
    career = researchers.researcher_profile(searcher, "teladan i m")
    assert [one.person.name for one in career.namesakes] == ["Ida Made Teladan"]
    assert [one.person.name for one in career.co_workers] == ["Sutrisno", "Sutrisno"]


@pytest.mark.parametrize("name", ["Tuayang, Anan", "อนันต์"])
def test_a_name_given_in_both_scripts_joins_them(searcher, name):
    assert careers(searcher, name) == [["Durian", "Mango", "ลำไย"]]


def test_specialists_are_paged_without_loss(searcher):
    first, more = researchers.specialists(searcher, "entomologi")
    rest, end = researchers.specialists(searcher, "ENTOMOLOGY", more)
    assert (len(first), len(rest), end) == (50, 10, "")
    assert len({one.key for one in first + rest}) == 60


def test_an_institution_is_found_with_or_without_its_place(searcher):
    assert titles(searcher, institution(searcher, "BALAI PADI").query) == {"Rice", "Maize", "Tea"}
    placed = institution(searcher, "Balai Padi, Subang (Indonesia)")
    assert titles(searcher, placed.query) == {"Rice", "Maize"}
    assert [one.person.name for one in placed.researchers] == ["Sutrisno", "Teladan, I.M."]
    assert institution(searcher, "Balai") is None
    running, publishing = institutions(searcher, "padi")
    assert ([one.label for one in running], publishing) == (["Balai Padi"], [])
