"""People, affiliations and bodies that one list of authors mixes, and the links that name them."""

import pytest
from lxml import html

from indexer.model import Body, Person
from indexer.model.headings.agents import with_parsed_names
from opac.formats.export.csl import csl_item
from opac.web import create_app
from tests.builders import publication

SOIL, CROPS = "Department of Soils, Example University", "Balai Penelitian Contoh"


def parsed(*authors, bodies=()):
    record = publication("Rice", authors=authors)
    record.work.bodies = [Body(name) for name in bodies]
    before = repr(record)
    once = with_parsed_names(record)
    assert repr(record) == before
    assert with_parsed_names(once) is once
    people = {one.name: [text.value for text in one.affiliations] for one in once.work.people}
    return people, [body.name for body in once.work.bodies]


def test_marks_tell_whose_affiliation_it_is():
    expected = {"Ani Contoh": [SOIL, CROPS], "Budi Teladan": [CROPS]}, []
    people = "Ani Contoh1,2*", "Budi Teladan²"
    assert parsed(*people, f"1{SOIL}", f"2 {CROPS}") == expected
    assert parsed(*people, bodies=[f"1{SOIL}", f"2{CROPS}"]) == expected


def test_without_marks_the_order_tells_or_the_body_stays_a_body():
    assert parsed("Contoh, A.", SOIL, "Misal, D.", CROPS) == (
        {"Contoh, A.": [SOIL], "Misal, D.": [CROPS]},
        [],
    )
    assert parsed("Contoh, A.", "Misal, D.", SOIL, CROPS) == (
        {"Contoh, A.": [], "Misal, D.": []},
        [SOIL, CROPS],
    )
    assert parsed(SOIL) == ({}, [SOIL])
    assert parsed("Contoh, A.", "FAO") == ({"Contoh, A.": []}, ["FAO"])


def test_entries_that_name_nobody():
    assert parsed("Anonim", "-", "Ani Contoh", "dkk.") == ({"Ani Contoh dkk.": []}, [])
    record = with_parsed_names(publication("Rice", authors=["Ani Contoh", "ani@example.org"]))
    assert record.work.people == [Person("Ani Contoh", email="ani@example.org")]


@pytest.mark.parametrize(
    ("name", "cited"),
    [
        ("Ani Contoh, S.P., M.P.", {"family": "Contoh", "given": "Ani"}),
        ("Teladan IM", {"family": "Teladan", "given": "I. M."}),
        ("Sampleton, Ann, 1950-2010", {"family": "Sampleton", "given": "Ann"}),
        ("John Exemplar, Jr.", {"family": "Exemplar", "given": "John", "suffix": "Jr."}),
        ("Sumarni, -", {"literal": "Sumarni"}),
        ("ตัวอย่าง, สมชาย", {"literal": "สมชาย ตัวอย่าง"}),
    ],
)
def test_a_cited_name(name, cited):
    assert csl_item(publication("Rice", authors=[name]))["author"] == [cited]


def test_marc_gives_jr_and_uncontrolled_names(make_library, tmp_path):
    path = tmp_path / "made-up.mrk"
    path.write_text(
        "=LDR  00000nam a2200000 i 4500\n=100  1\\$aExemplar, John,$cJr.\n=245  10$aDucks\n"
        "=720  \\\\$aAni Contoh$eeditor\n=720  1\\$aJohn Exemplar Jr.\n=720  2\\$aSeed Friends\n"
        "=700  0\\$aSumarni,$cS.P.\n"
    )
    (record,) = make_library(path).searcher().scan()
    people = [(one.name, one.role) for one in record.work.people]
    assert people == [("Exemplar, John, Jr.", ""), ("Ani Contoh", "editor"), ("Sumarni", "")]
    assert record.work.bodies == [Body("Seed Friends")]


# A name as stored, and the facet value, drawer key and researcher key that the first release gave.
LINKS = [
    ("Ani Contoh, S.P., M.P.", "ani contoh, s.p., m.p", "ani contoh s p m p", "ani contoh s p m p"),
    ("Teladan IM", "teladan im", "teladan im", "teladan i m"),
    ("Santoso DR", "santoso dr", "santoso dr", "santoso d r"),
    ("Kim HJ", "kim hj", "kim hj", "kim h j"),
    ("Smith, S.P.", "smith, s.p", "smith s p", "smith s p"),
    ("Sumarni Sumarni", "sumarni sumarni", "sumarni sumarni", "sumarni sumarni"),
    ("FNU Suparman", "fnu suparman", "suparman fnu", "suparman f n u"),
    ("Dewi Misal1", "dewi misal1", "misal11 dewi", "dewi misal1"),
    ("Budi Umpama²", "budi umpama²", "umpama12 budi", "budi umpama2"),
    (
        "Sampleton, Ann, 1950-2010",
        "sampleton, ann, 1950-2010",
        "sampleton ann 41950 42010",
        "ann sampleton",
    ),
    ("Exemplar, John, III", "exemplar, john, iii", "exemplar john iii", "exemplar john i i i"),
    ("LEE, Min", "lee, min", "lee min", "min l e e"),
    ("MAS'UDI, Eko", "mas'udi, eko", "masudi eko", "eko su m a d i"),
    ("Goridus Sukur, Eko", "goridus sukur, eko", "goridus sukur eko", "eko goridus sukur"),
    (
        "Wulandaru, Sekar; Balai Penelitian Rawa Contoh",
        "wulandaru, sekar; balai penelitian rawa contoh",
        "wulandaru sekar balai penelitian rawa contoh",
        "balai contoh penelitian rawa sekar wulandaru",
    ),
    (
        "Ir. H. Agus Rimbawana, S.E., M.M.",
        "ir. h. agus rimbawana, s.e., m.m",
        "rimbawana h agus",
        "agus rimbawana s e m m h",
    ),
    (
        "Rina Umpama rina@example.org",
        "rina umpama rina@example.org",
        "rina example org rina umpama",
        "example org rina rina umpama",
    ),
    (
        "พ.ต.ท.สมชาย ตัวอย่าง",
        "พ.ต.ท.สมชาย ตัวอย่าง",
        "พ ต ท สมชาย ตัวอยาง  00000000000000002",
        "ตัวอย่าง สมชาย พ ต ท",
    ),
    (
        "พันเอกสมปอง ตัวอย่าง",
        "พันเอกสมปอง ตัวอย่าง",
        "พันอเกสมปอง ตัวอยาง  00000000000000002",
        "ตัวอย่าง พันเอกสมปอง",
    ),
    ("ตัวอย่าง, สมศรี", "ตัวอย่าง, สมศรี", "ตัวอยาง สมศรี  00002", "ตัวอย่าง สมศรี"),
]


@pytest.fixture(scope="module")
def client(make_library):
    records = [publication(f"Work {n}x", authors=[row[0]]) for n, row in enumerate(LINKS)]
    others = ["Contoh, Ani", "Dr. Ir. Ani Contoh", "I. M. Teladan", "Sukur, Eko Goridus"]
    records += [publication(f"Other {name}", authors=[name]) for name in others]
    records.append(publication("Soils", authors=["Eko Marka1"]))
    records[-1].work.bodies = [Body(f"1{SOIL}")]
    return create_app(make_library(*records)).test_client()


@pytest.mark.parametrize("number", range(len(LINKS)))
def test_links_of_the_first_release_find_the_person(client, number):
    _, value, heading, researcher = LINKS[number]
    title = f"Work {number}x"

    def titles(**query):
        found = client.get("/api/v1/search", query_string=query | {"per_page": 100}).json
        return {hit["title"] for hit in found["hits"]}

    assert title in titles(author=value) and len(titles(author=value)) <= 3
    assert titles(not_author=value) == titles() - titles(author=value)
    query = {"by": "author", "heading": heading}
    page = client.get("/drawer", query_string=query, follow_redirects=True)
    assert "heading" in page.request.args and title in page.text
    assert title in client.get("/researchers", query_string={"person": researcher}).text


def test_one_person_is_one_value_and_one_heading(client):
    values = client.get("/api/v1/search").json["facets"]["author"]
    counts = {one["value"]: one["count"] for one in values}
    assert (counts["ani contoh"], counts["teladan i m"]) == (3, 2)
    for heading, cards in (("contoh ani", 3), ("teladan i m", 2)):
        page = html.fromstring(client.get(f"/drawer?heading={heading}").text)
        assert len(set(page.xpath("//main//a[starts-with(@href, '/records/')]/@href"))) == cards


def test_headings_of_one_name_refer_to_each_other(client):
    assert "heading=sukur+eko+goridus" in client.get("/drawer?heading=goridus sukur eko").text


def test_old_links_to_a_numbered_affiliation(client):
    for facet in ("author", "institution"):
        assert client.get(f"/api/v1/search?{facet}=1{SOIL.lower()}").json["total"] == 1
    assert "Eko Marka" in client.get(f"/institutions?institution=1{SOIL}").text


def test_a_name_that_is_not_held_finds_nobody_else(client):
    assert client.get("/api/v1/search?author=contoh, ani budi").json["total"] == 0
    assert client.get("/researchers?person=ani budi contoh").status_code == 404
