import io

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Person
from tests.builders import publication
from tests.indexer.intake.reading import PHRASES, notices, records
from tests.opac.formats.export.exporting import content, exported, public, reloaded


def essentials(record):
    """What one catalogue must get from another."""
    work = record.work
    return (
        record.kind,
        record.year,
        sorted((number.type, number.value) for number in record.numbers),
        [(title.value, title.translated) for title in work.titles],
        [(p.name, p.name_th, p.role, p.specialities) for p in work.people],
        [(body.name, body.name_th) for body in work.bodies],
        record.categories,
        sorted((term.label, term.type, term.subdivisions) for term in record.descriptors),
    )


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("marc/pride-and-prejudice-fixed.mrc", "marc"),
        ("marc/brkrtest.mrc", "marc"),
        ("marc/thai-tis620.mrc", "marc"),
        ("marc/specTestRecs.mrc", "marcxml"),
        ("isis/abcd-marc-win/marc.mst", "marc"),
        ("isis/marcuni.iso", "marc"),
    ],
)
def test_real_marc(shared, path, name):
    held = public(shared / "real" / path)
    assert content(reloaded(held, name)) == content(held)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("agrin.iso", "cp850"), ("thai-tab.iso", "tis-620"), ("thai-tab.iso", None),
        ("caris.iso", "cp850"), ("caris-printout.txt", None), ("indomarc-isis.iso", "cp437"),
        ("indomarc-exchange.iso", None), ("nonbook.mrk", None),
    ],
)  # fmt: skip
def test_isis(cases, name, encoding):
    held = public(cases / name)
    assert content(reloaded(held, "isis", encoding=encoding)) == content(held)
    assert exported(held, "isis", encoding=encoding)[1] == []


@pytest.mark.parametrize("name", ["marc", "marcxml"])
def test_any_record_crosses_marc_whole(mixed, name):
    assert content(reloaded(mixed, name), scheme="") == content(mixed, scheme="")


def test_any_record_crosses_agris_ap_with_its_essentials(mixed):
    back = reloaded(mixed, "agris-ap")
    assert list(map(essentials, back)) == list(map(essentials, mixed))
    assert [(r.project, r.relations) for r in back] == [(r.project, r.relations) for r in mixed]


def test_input_sheets_cross_isis_with_their_former_numbers(make_library, cases, tmp_path):
    held = list(make_library(cases / "agris-sheets.txt").searcher().scan())
    (tmp_path / "out.iso").write_bytes(exported(held, "isis")[0])
    back = list(make_library(tmp_path / "out.iso").searcher().scan())
    for side in (held, back):
        side.sort(key=lambda record: record.title)
    assert content(back, scheme="", numbers=[]) == content(held, scheme="", numbers=[])
    assert [number.value for number in back[0].numbers] == ["ID20031003", "ID20030801"]


def edited(record, edit):
    (marc,) = pymarc.MARCReader(io.BytesIO(exported([record], "marc")[0]))
    edit(marc)
    return marc.as_marc()


def test_the_standard_marc_fields_alone_hold_the_essentials(cases):
    for record in public(cases / "thai-tab.iso")[:1] + public(cases / "caris.iso")[:1]:
        (back,) = records(edited(record, lambda marc: marc.remove_fields("887")))
        kept, held = essentials(back), essentials(record)
        assert set(held[2]) < set(kept[2])  # with the 001 that it went out under
        assert kept[:2] + kept[3:] == held[:2] + held[3:]


def test_a_correction_made_elsewhere_is_not_overruled(cases):
    record = public(cases / "thai-tab.iso")[0]
    (back,) = records(edited(record, lambda marc: marc["245"].__setitem__("a", "ข้าวเจ้า")))
    assert (back.title, back.databases) == ("ข้าวเจ้า", record.databases)


@pytest.mark.parametrize("text", ["{", "[]", '{"kind":[0]}', '{"year":[0,{}],"x":1}'])
def test_a_damaged_supplement_leaves_the_standard_fields(cases, text):
    record = public(cases / "agrin.iso")[0]
    data = edited(record, lambda marc: marc["887"].__setitem__("a", text))
    assert records(data)[0].title == record.title
    assert "887" in notices(data)[0]


def test_an_abstract_longer_than_a_marc_field():
    record = publication("ข้าว", abstract="ผลผลิตข้าว " * 900 + "จบ")
    assert reloaded([record], "marc")[0].abstracts == record.abstracts


@given(PHRASES, st.lists(PHRASES, max_size=3), PHRASES, st.lists(PHRASES, max_size=3))
def test_generated_records_cross_marc_whole(title, names, abstract, terms):
    people = [Person(name, specialities=terms) for name in names]
    held = [publication(title, authors=people, abstract=abstract, descriptors=terms)]
    assert content(reloaded(held, "marc"), scheme="") == content(held)
