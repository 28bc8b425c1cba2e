import csv

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec import json

from indexer.intake.containers.marc import marc_fields
from indexer.intake.schemes.marc.mapping import marc_record
from indexer.model import Field
from tests.indexer.intake.files import iso
from tests.indexer.intake.reading import (
    PHRASES,
    causes,
    damaged,
    entries,
    reads_or_refuses,
    records,
)
from tests.paths import CASES

TWINS = [
    ("marc/brkrtest.mrc", "marc/brkrtest_UTF8.mrc"),
    ("marc/brkrtest.mrc", "marc/brkrtest.mrk"),
    ("marc/specTestRecs.mrc", "marc/specTestRecs_withBOM.xml"),
    ("marc/thai-tis620.mrc", "marc/thai-utf8.mrc"),
    ("isis/abcd-marc-win/marc.mst", "isis/abcd-marc-linux/marc.mst"),
]


def by_pymarc(title, abstract):
    record = pymarc.Record(force_utf8=True, leader="00000nam a2200000 a 4500")
    record.add_field(pymarc.Field("001", data="1"))
    for tag, text in (("245", title), ("520", abstract)):
        record.add_field(
            pymarc.Field(tag, pymarc.Indicators("0", " "), [pymarc.Subfield("a", text)])
        )
    return record


def as_xml(made):
    return b"<collection>%b</collection>" % b"".join(
        pymarc.record_to_xml(r, namespace=True) for r in made
    )


def as_mrk(pairs):
    escapes = str.maketrans({"$": "{dollar}", "{": "{lcub}", "}": "{rcub}"})
    return "\n".join(str(by_pymarc(*(text.translate(escapes) for text in pair))) for pair in pairs)


def test_real_files_give_their_counts_and_no_garbled_text(shared):
    with (shared / "real/SOURCES.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    counts = {
        row["file"]: int(row["records"]) for row in rows if "marc" in row["file"] and row["records"]
    }
    assert len(counts) == 14
    for name, count in counts.items():
        read = records(shared / "real" / name)
        assert (name, len(read), {record.scheme for record in read}) == (name, count, {"marc"})
        assert "\ufffd" not in json.encode([record.work.titles for record in read]).decode()


@pytest.mark.parametrize(("one", "other"), TWINS)
def test_twins_are_equal(shared, one, other):
    assert records(shared / "real" / one) == records(shared / "real" / other)


def test_thai_marc_has_buddhist_years_and_its_copies(shared):
    record = records(shared / "real/marc/thai-tis620.mrc")[1]
    assert (record.year, record.forms, record.languages) == (2015, ["U"], ["th"])
    assert [copy.barcode for copy in record.copies] == ["00000003", "00000004"]


@pytest.mark.parametrize("tags", [("3005", "3006", "3007", "3008"), ("300",) * 4])
def test_leader_bytes_kept_in_isis_tags(tags):
    coded = map(Field, tags, ["n", "e", "m", "0741s1987########################por#d"])
    fields = [*coded, Field("245", "#0^APeta^bJawa"), Field("300", "^a1 peta")]
    record = marc_record(marc_fields("", fields))
    assert (record.material, record.title, record.languages) == ("map", "Peta : Jawa", ["pt"])
    assert [text.value for text in record.work.collation] == ["1 peta"]


def test_marcxml_cut_short():
    data = as_xml([by_pymarc("One", "a"), by_pymarc("Two", "b")])[:-60]
    assert [entry.record.title for entry in entries(data)] == ["One"]
    assert "cut short" in causes(data)[0][1]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("lahan di Kal", "lahan\ndi Kal"),
        lambda text: "Daftar peta\n\n" + text.replace("=245  ", "=245\xa0\xa0"),
    ],
)
def test_mrk_as_people_save_it(change):
    text = (CASES / "nonbook.mrk").read_text()
    assert records(change(text)) == records(text)


@given(st.lists(st.tuples(PHRASES, PHRASES), min_size=1, max_size=4))
def test_generated_records_round_trip_in_every_container(pairs):
    made = [by_pymarc(*pair) for pair in pairs]
    read = records(b"".join(record.as_marc() for record in made))
    assert [(record.title, record.abstracts[0].value) for record in read] == pairs
    assert records(as_xml(made)) == records(as_mrk(pairs)) == read


@pytest.mark.parametrize("name", ["nonbook.mrk", "indomarc-isis.iso", "indomarc-exchange.iso", ""])
@given(data=st.data())
def test_damaged_bytes_are_reported(name, data):
    whole = (CASES / name).read_bytes() if name else as_xml([by_pymarc("ข้าว", "a")] * 2)
    assert reads_or_refuses(data.draw(damaged(whole)))


SUBFIELDS = st.tuples(st.sampled_from("abcdeghlntuvx0267"), st.text("a ก1.,:=/[(-)]", max_size=6))
TAGS = "020 035 041 072 082 100 110 111 242 245 246 250 260 300 490 513 650 653 773 852 880 887"


@given(
    st.lists(st.tuples(st.sampled_from(TAGS.split()), st.lists(SUBFIELDS, max_size=4)), max_size=30)
)
def test_any_fields_are_mapped_and_all_kept(fields):
    given = [Field(tag, "12" + "".join(f"\x1f{c}{v}" for c, v in parts)) for tag, parts in fields]
    assert len(marc_record(marc_fields("", given)).source) == len(given) + 1


def binary(*fields):
    """A made-up record in ISO 2709, with a MARC leader and its fields exactly as given."""
    data = iso([fields], ends=b"\x1e\x1d", line_end=b"")
    return data[:5] + b"nam  22" + data[12:]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ("10การเลี้ยงไหม", "การเลี้ยงไหม"),
        ("0030 years of rice", "30 years of rice"),
        ("  Padi gogo /\x1fcIda Contoh", "Padi gogo"),
        ("Padi gogo", "Padi gogo"),
    ],
)
def test_text_before_any_subfield_mark_is_the_first_subfield(written, title):
    [record] = records(binary((1, "7"), (100, "0 Sumarno"), (245, written), (650, " 0Rice")))
    assert (record.title, record.work.people[0].name) == (title, "Sumarno")
    assert [term.label for term in record.descriptors] == ["Rice"]


def test_an_export_of_ulibm(shared):
    found = records((shared / "real/exports/ulibm.mrc").read_bytes())
    assert (len(found), found[0].title, found[0].source[1].value.strip()) == (22, "test", "6042")
    assert [record.title for record in found if record.title.startswith(("00", "10"))] == []


def test_a_marcxml_field_without_a_subfield():
    xml = '<record><leader/><datafield tag="245" ind1="1" ind2="0">Padi gogo</datafield></record>'
    assert records(xml)[0].title == "Padi gogo"
