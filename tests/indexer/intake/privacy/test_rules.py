import msgspec
import pytest
from lxml import html

from indexer.intake.privacy import public_part
from indexer.model import Body, Field, Number, Person, Text
from opac.web import create_app
from tests.builders import project, publication


def test_addresses_and_birth_years_go_wherever_they_stand():
    person = Person("Contoh, I.", email="x", birth_year="54", affiliations=[Text("Balai, a@b.id")])
    source = [
        Field("42", "Contoh, I. -d54-nID"),
        Field("100", "^nContoh^mcontoh at example.org^aBalai"),
        Field("Tahun lahir", "1954"),
    ]
    record = project("Padi", authors=[person], source=source, urls=["mailto:a@b.id"])
    record.work.bodies = [Body("who@example.org"), Body("Balai", address="e-mail desk@example.org")]
    shown = public_part(record)
    assert [field.value for field in shown.source] == ["Contoh, I.-nID", "^nContoh^aBalai"]
    assert shown.work.people == [Person("Contoh, I.", affiliations=[Text("Balai,")])]
    assert (shown.work.bodies, shown.urls) == (record.work.bodies[1:], [])
    assert record.work.people[0].birth_year == "54"


def test_a_marc_field_keeps_its_indicators_and_codes():
    record = publication("Rice", source=[Field("500", "  \x1faa@example.org\x1fbkept")])
    assert public_part(record).source == [Field("500", "  \x1fa\x1fbkept")]


def test_a_draft_shows_nothing_but_its_numbers():
    draft = publication(
        "Secret", "ID20030001", authors=["Secret"], abstract="Secret", state="draft"
    )
    assert b"Secret" not in msgspec.json.encode(public_part(draft))
    assert public_part(draft).numbers == draft.numbers


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("979-8308-01-8 : Rp25.000,-", "979-8308-01-8"),
        ("979-8308-01-8 (Rp. 25.000)", "979-8308-01-8"),
        ("979-8308-01-8 : 25000", "979-8308-01-8"),
        ("974-537-123-4 ราคา 120 บาท", "974-537-123-4"),
        ("9745371234 (ปกอ่อน) : 120 บาท", "9745371234 (ปกอ่อน)"),
        ("0306406152 (pbk.) : $12.95", "0306406152 (pbk.)"),
        ("0306406152 (v. 2)", "0306406152 (v. 2)"),
        ("0306406152 : 9780306406157", "0306406152 : 9780306406157"),
    ],
)
def test_a_price_is_taken_off_an_isbn(given, shown):
    record = publication("Rice", numbers=[Number("isbn", given)], source=[Field("ISBN", given)])
    public = public_part(record)
    assert (public.numbers[0].value, public.source[0].value) == (shown, shown)


def test_a_tag_is_opened_by_its_name_unless_that_is_a_birth_year():
    fields = [Field("070", "A3", "Rak"), Field("071", "1954", "Tahun lahir")]
    source = [Field(field.tag, field.value) for field in fields]
    record = publication("Rice", scheme="own", source=source, unmapped=fields)
    shown = public_part(record, {"rak", "71"})
    assert (shown.source, shown.work.notes) == (source[:1], [Text("Rak: A3")])


def test_a_name_with_many_titles_stays_in_the_source_of_a_librarys_own_scheme():
    source = [Field("010", "Rice"), Field("020", "Prof. Dr. Ir. Rudi, M.Sc."), Field("050", "Lina")]
    record = publication("Rice", authors=["Rudi"], scheme="own", source=source)
    assert public_part(record).source == source[:2]


def test_the_staff_view_shows_no_markup(make_library):
    source = [Field("dc:title", "Soils &amp; <i>crops</i>, pH <5"), Field("500", "  \x1faA &lt; B")]
    library = make_library(publication("Soils", source=source, unmapped=source[:1]))
    (record,) = library.searcher().scan()
    page = create_app(library).test_client().get(f"/records/{record.id}/staff")
    text = html.fromstring(page.text).text_content()
    assert "Soils & crops, pH <5 not mapped" in text
    assert record.unmapped == [Field("dc:title", "Soils & crops, pH <5")]
    assert "$aA < B" in text
