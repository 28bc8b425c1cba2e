import pytest
from lxml import html

from indexer.model import Body, Descriptor, Person
from opac.library import Library
from opac.search.drawers import DRAWERS, browse_page, shelf
from opac.search.numbers import lookup
from opac.search.references import NameLine, read_names
from opac.web import create_app
from tests.builders import batch, publication
from tests.opac.search.numbers.collection import counting

OLD, NEW = "Pusat Contoh dan Biologi", "Pusat Contoh dan Teknologi"
NAMES = f"""# Made-up names
{OLD} = {NEW}
PUCON => {NEW}
Pena Emas => Ida Nyoman Contoh
Nobody => Not Held
"""
THAI = ["กาแฟ", "ไก่ไข่", "ขาว", "ข่าว", "ข้าว", "ข้าวโพด", "ไข่เป็ด", "เงาะ"]


def by_body(name, title):
    record = publication(title)
    record.work.bodies = [Body(name)]
    return record


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("drawer"))
    (library.folder / "names.txt").write_text(NAMES, encoding="utf-8")
    hatching = Descriptor("Ducks", type="heading", subdivisions=["Hatching"])
    somchai = Person("Somchai Tuayang", name_th="สมชาย ตัวอย่าง")
    records = [
        publication(
            "The rice plant",
            "ID2003000001",
            authors=["Ida Nyoman Contoh", somchai],
            descriptors=["RICE"],
            call_numbers=["633.18"],
        ),
        publication(
            "Padi sawah",
            authors=["Contoh, Ida Nyoman"],
            descriptors=["ข้าว", "SUKAMANDI"],
            call_numbers=["633.2 A"],
        ),
        publication("Itik <b>", descriptors=[hatching], call_numbers=["63 A"]),
        publication("Secret", authors=["Zed Draft"], descriptors=["MAIZE"], state="draft"),
        by_body(OLD, "Laporan lama"),
        by_body(NEW, "Laporan baru"),
        *map(publication, THAI),
        *(
            publication(f"Buletin {n}", authors=["Misal"], call_numbers=["630.5 BUL"])
            for n in range(1, 46)
        ),
    ]
    library.catalog.load([batch(*records)])
    return library


@pytest.fixture(scope="module")
def client(library):
    return create_app(library).test_client(use_cookies=False)


def opened(library, by, at="", language="en"):
    return browse_page(library.searcher(), DRAWERS[by], DRAWERS[by].key(at), language).entries


def references(entry):
    return entry.preferred, [one.heading for one in entry.references]


def test_titles_file_without_articles_and_thai_in_dictionary_order(library):
    headings = [entry.heading for entry in opened(library, "title", "the p")]
    assert headings == ["Padi sawah", "The rice plant", *THAI]


def test_one_person_has_one_heading_in_each_script(library):
    counts = {entry.heading: entry.records for entry in opened(library, "author") if entry.records}
    assert counts == {
        "Contoh, Ida Nyoman": 2,
        "Misal": 45,
        OLD: 1,
        NEW: 1,
        "Somchai Tuayang": 1,
        "สมชาย ตัวอย่าง": 1,
    }


def test_the_librarys_names_make_references_but_no_blind_ones(library):
    found = {
        entry.heading: references(entry) for entry in opened(library, "author") if entry.references
    }
    assert found == {
        OLD: (True, [NEW]),
        NEW: (True, [OLD]),
        "PUCON": (False, [NEW]),
        "Pena Emas": (False, ["Contoh, Ida Nyoman"]),
    }


def test_a_line_of_names_that_makes_no_reference_is_reported():
    lines, faults = read_names("A\tB = C\r\n\r\nOnly one name\r\nX -> Y\r\nZ =>")
    assert lines == [NameLine([], ["A", "B", "C"]), NameLine(["X"], ["Y"])]
    assert [fault.split(":")[0] for fault in faults] == ["names.txt, line 3", "names.txt, line 5"]


def test_a_concept_is_one_heading_in_the_readers_language(library):
    assert opened(library, "subject", "rice")[0].records == 2
    assert references(opened(library, "subject", "padi")[0]) == (False, ["Rice"])
    assert references(opened(library, "subject", "rice", "th")[0]) == (False, ["ข้าว"])
    assert opened(library, "subject", "ข้าว", "th")[0].records == 2


def test_a_broader_term_leads_to_what_is_held(library):
    thesaurus = library.searcher().thesaurus
    above = thesaurus.broader(thesaurus.find("rice").id)[0]
    assert references(opened(library, "subject", above.labels["en"])[0]) == (True, ["Rice"])


def test_free_terms_and_subdivisions_are_filed_and_a_drafts_are_not(library):
    assert opened(library, "subject", "ducks - h")[0].heading == "Ducks - Hatching"
    assert opened(library, "subject", "suka")[0].heading == "SUKAMANDI"
    assert opened(library, "subject", "maize")[0].heading != "Maize"


def test_the_shelf_runs_both_ways_past_a_crowded_number(library):
    searcher = counting(library.searcher())
    entries = shelf(searcher, lookup(library.searcher(), "ID2003000001")[0])
    assert [(entry.heading, entry.records, len(entry.shown)) for entry in entries] == [
        ("63 A", 1, 1),
        ("630.5 BUL", 45, 0),
        ("633.18 CON r", 1, 1),
        ("633.2 A", 1, 1),
    ]
    assert searcher.reader.requests == 3


def walk(client, address, rel):
    while address:
        page = html.fromstring(client.get(address).text)
        yield address, [link.text_content() for link in page.xpath("//p[@class='filed']/a")]
        address = next(iter(page.xpath(f"//a[contains(@rel, '{rel}')]/@href")), None)


def test_flipping_either_way_meets_every_title_once(client):
    forwards = list(walk(client, "/drawer?by=title", "next"))
    backwards = list(walk(client, forwards[-1][0], "prev"))
    titles = [title for _, page in forwards for title in page]
    assert titles[:46] == [*(f"Buletin {n}" for n in range(1, 46)), "Itik <b>"]
    assert len(titles) == len(set(titles)) == 58
    assert [page for _, page in backwards[::-1]] == [page for _, page in forwards]


def test_a_heading_opens_on_its_cards_a_page_at_a_time(client):
    page = html.fromstring(client.get("/drawer?by=author&heading=misal&page=5").text)
    assert len(page.find_class("card")) == 5
    assert not page.find_class("card-added")


def test_under_a_second_author_stands_an_added_entry_card(client):
    page = html.fromstring(client.get("/drawer?by=author&heading=somchai tuayang").text)
    assert page.find_class("card-added")[0].text_content() == "Somchai Tuayang"


def test_an_open_concept_survives_a_change_of_language(client):
    response = client.get("/drawer?by=subject&heading=rice&lang=th", follow_redirects=True)
    assert len(html.fromstring(response.text).find_class("card")) == 2


def test_a_name_typed_in_direct_order_is_pointed_to(client):
    notice = html.fromstring(client.get("/drawer?at=ida nyoman contoh").text).find_class("notice")
    assert "filed as Contoh, Ida Nyoman" in notice[0].text_content()


@pytest.mark.parametrize("by", DRAWERS)
@pytest.mark.parametrize("at", ["\U0010ffff", "...", "\x00"])
def test_any_point_gives_a_page_with_entries(client, by, at):
    for name in ("at", "start", "before", "heading"):
        response = client.get("/drawer", query_string={"by": by, name: at}, follow_redirects=True)
        assert html.fromstring(response.text).xpath("//ul[@class='entries']/li")


def test_an_unknown_drawer_is_refused(client):
    assert client.get("/drawer?by=colour").status_code == 400
