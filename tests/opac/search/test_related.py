import pytest

from indexer.model import Conference, Level, Number, Project, Relation, Text, Title
from opac.search.numbers import lookup
from opac.search.related import project_publications, related, relatives
from tests.builders import project, publication
from tests.opac.search.numbers.collection import counting, library

SEMINAR = Conference([Text("3. Seminar Pangan")], dates=[Text("5 Jan 2003")])


def noted(record, note):
    record.work.notes = [Text(note)]
    return record


def paper(title, number, book, year=2003):
    host = Level([Title(book)], conference=SEMINAR if year == 2003 else None)
    return publication(title, number, host=host, levels="AM", year=year)


@pytest.fixture(scope="module")
def searcher(make_library, cases):
    trial = project(
        "Trial",
        "ID201000001",
        project=Project(publications=["Publ. (In)-AGRIS (98-012345); ID2010000002"]),
    )
    trial.numbers.append(Number("project_code", "ID08070602000001"))
    return make_library(
        *(cases / name for name in ("agrin.iso", "caris.iso", "thai-tab.iso")),
        trial,
        publication("Result", "ID2010000002"),
        noted(publication("Funded", "ID2010000003"), "Proyek ID08070602000001, hibah ABC123456"),
        publication("Supplement", "ID2010000004", relations=[Relation("generic", "ID20100002")]),
        noted(publication("Review", "ID2010000005"), "ดูID2003000705และ TAB000025490007"),
        noted(publication("Draft", "ID2010000006", state="draft"), "See ID2010000002"),
        publication(
            "Old",
            "ID2010000007",
            state="replaced",
            relations=[Relation("replaced_by", "ID2010000008")],
        ),
        publication("New", "ID2010000008"),
        noted(publication("Reply", "ID2010000009"), "Answers ID2010000007"),
        publication("Prosiding I", "ID2011000001", levels="M", year=2003),
        paper("Paper A", "ID2011000002", "Prosiding I"),
        paper("Paper B", "ID2011000003", "PROSIDING I."),
        paper("Paper C", "ID2011000004", "Prosiding II"),
        paper("Another year", "ID2011000005", "Prosiding I", 2004),
    ).searcher()


def links(searcher, number, kind="publication"):
    (record,) = [one for one in lookup(searcher, number) if one.kind == kind]
    return {(one.relation, one.number, bool(one.record)) for one in related(searcher, record)}


def test_a_translation_is_linked_both_ways_and_not_to_the_project_of_that_number(searcher):
    assert links(searcher, "ID2003000707") == {("translation_of", "ID2003000705", True)}
    assert links(searcher, "ID2003000705") == {
        ("translation", "ID2003000707", True),
        ("cited_by", "ID2010000005", True),
    }
    assert links(searcher, "ID2003000705", "project") == set()


def test_numbers_in_notes_are_linked_and_one_not_held_is_named(searcher):
    assert links(searcher, "KC3701012") == {
        ("cites", "TH2003000101", True),
        ("cites", "TH1998001845", False),
    }
    assert links(searcher, "TH2003000101") == {("cited_by", "TH1999000412", True)}


def test_a_draft_is_no_relative(searcher):
    assert ("cites", "TAB000025490007", False) in links(searcher, "ID2010000005")
    assert links(searcher, "ID2010000002") == {
        ("project", "ID201000001", True),
        ("generic", "ID2010000004", True),
    }


def test_a_project_and_its_publications(searcher):
    assert links(searcher, "ID201000001", "project") == {
        ("publication", "98-012345", False),
        ("publication", "ID2010000002", True),
        ("publication", "ID2010000003", True),
    }
    assert links(searcher, "ID2010000003") == {("project", "ID08070602000001", True)}
    found = project_publications(searcher, lookup(searcher, "ID08070602000001")[0])
    assert [record.title for record in found] == ["Result", "Funded"]


def test_a_link_to_a_replaced_record_leads_to_its_successor(searcher):
    assert ("replaces", "ID2010000007", False) in links(searcher, "ID2010000008")
    (link,) = related(searcher, lookup(searcher, "ID2010000009")[0])
    assert link.record.title == "New"


def test_chapters_of_a_book_and_papers_of_a_conference(searcher):
    assert links(searcher, "ID2011000002") == {
        ("part_of", "ID2011000001", True),
        ("same_book", "ID2011000003", True),
        ("same_conference", "ID2011000004", True),
    }
    assert links(searcher, "ID2011000001") == {
        ("part", "ID2011000002", True),
        ("part", "ID2011000003", True),
    }


def test_a_large_issue_is_counted_whole_in_a_few_requests(make_library):
    searcher = library(make_library).searcher()
    counted = counting(searcher)
    found = relatives(counted, lookup(searcher, "ID2005000001")[0], most=3)
    assert [one.record.title for one in found.related] == ["Artikel 2", "Artikel 3", "Artikel 4"]
    assert found.totals == {"same_issue": 7}
    assert counted.reader.requests <= 3
