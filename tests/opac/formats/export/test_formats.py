import csv
import io
import json
from itertools import islice, repeat

import bibtexparser
import openpyxl
import pymarc
import pytest
import rispy
from lxml import etree

from indexer.common.errors import BadRequest
from indexer.common.i18n import using
from indexer.model import Descriptor, Person
from opac.formats.export import FORMATS, export
from tests.builders import project, publication
from tests.opac.formats.export.exporting import THESAURUS, exported, public, reloaded

HOSTILE = 'A } \\ { <b>&amp; "q" 5% x_y ]]> \x01 ER  - @book{x,'
FORMULAS = ["=1+1", "+62 padi", "-5 C", "@SUM(A1)", "'=kept", "a;=b"]


def titles(records):
    return [record.title for record in records]


def test_pymarc_reads_both_kinds_of_marc(mixed):
    binary = list(pymarc.MARCReader(io.BytesIO(exported(mixed, "marc")[0])))
    xml = pymarc.parse_xml_to_array(io.BytesIO(exported(mixed, "marcxml")[0]), strict=True)
    assert [r.as_dict()["fields"] for r in binary] == [r.as_dict()["fields"] for r in xml]
    assert len(binary) == len(mixed)
    thai = next(record for record in binary if "TAB000125460101" in str(record))
    assert (thai["100"]["a"], thai["880"]["a"]) == ("Somchai Tuayang", "สมชาย ตัวอย่าง")
    assert (thai["072"]["a"], thai["773"]["g"]) == ("F04", "Vol. 37, no. 1, p. 3-10")
    assert (len(thai["008"].data), thai["008"].data[7:11], thai["008"].data[35:38]) == (
        40,
        "2003",
        "tha",
    )


def test_rispy_reads_ris(mixed):
    read = rispy.loads(exported(mixed, "ris")[0].decode().replace("\r\n", "\n"))
    assert [entry["title"] for entry in read] == titles(mixed)
    first = read[0]
    assert (first["year"], first["volume"], first["start_page"]) == ("2001", "12", "49")
    assert first["authors"][:2] == ["Sriyadi, B.", "Astika, W."]
    assert [record.kind for record in reloaded(mixed, "ris")] == [record.kind for record in mixed]


def test_bibtexparser_reads_bibtex(mixed):
    library = bibtexparser.parse_string(
        exported([*mixed, publication(HOSTILE)], "bibtex")[0].decode()
    )
    assert (len(library.entries), library.failed_blocks) == (len(mixed) + 1, [])
    assert library.entries[0]["pages"] == "49--57"
    assert library.entries[3]["author"] == "{สมชาย ตัวอย่าง} and {มาลี สมมุติ}"


def test_csl_json(mixed):
    first, paper, *_ = json.loads(exported(mixed, "csl-json")[0])
    assert (first["type"], first["issued"]) == ("article-journal", {"date-parts": [[2001]]})
    assert first["author"][0] == {"family": "Sriyadi", "given": "B."}
    assert (paper["type"], paper["editor"][0]["family"]) == ("paper-conference", "Prawati")
    assert json.loads(exported([], "csl-json")[0]) == []


def test_dublin_core_loads_again(mixed):
    back = reloaded(mixed, "dc")
    assert (titles(back), [r.year for r in back]) == (titles(mixed), [r.year for r in mixed])
    assert back[0].categories == mixed[0].categories


@pytest.mark.parametrize("name", ["agris-ap", "marcxml", "dc"])
def test_markup_stays_text_and_control_characters_are_reported(name):
    data, losses = exported([publication(HOSTILE)], name)
    assert '<b>&amp; "q" 5% x_y ]]>' in "".join(etree.fromstring(data).itertext())
    assert any("control characters" in loss for loss in losses)


def test_no_cell_is_a_formula():
    held = [publication(text) for text in FORMULAS]
    rows = list(csv.reader(io.StringIO(exported(held, "csv")[0].decode("utf-8-sig"))))
    assert [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))] == []
    sheet = openpyxl.load_workbook(io.BytesIO(exported(held, "xlsx")[0])).active
    assert {cell.data_type for cell in sheet["C"]} == {"s"}


@pytest.mark.parametrize("name", ["csv", "xlsx"])
def test_a_sheet_loads_back_to_the_same_text(mixed, name):
    def held(record):
        texts = [text.value for text in record.work.titles + record.abstracts]
        expertise = [person.specialities for person in record.work.people]
        return record.kind, record.year, texts, record.categories, expertise, record.project

    records = [*mixed, *(publication(text, abstract=text) for text in FORMULAS)]
    assert list(map(held, reloaded(records, name))) == list(map(held, records))


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "xlsx"])
def test_an_export_is_streamed(name):
    endless = repeat(publication("Padi", "ID2003000705"))
    assert all(islice(export(endless, name, thesaurus=THESAURUS, report=print), 3))


def test_a_loss_is_told_once_in_the_readers_language():
    held = [publication("Padi", f"ID200300070{n}", categories=["F01"]) for n in range(4)]
    assert exported(held, "ris")[1] == [
        "this format has no place for subject categories; in 4 records "
        "(ID2003000700, ID2003000701, ID2003000702, ...)"
    ]
    with using("id"):
        assert "kategori subjek; pada 4 cantuman" in exported(held, "ris")[1][0]


def test_a_descriptor_known_only_by_its_uri_gets_its_label():
    uri = THESAURUS.find("rice").uri
    assert b"KW  - rice" in exported([publication("A", descriptors=[Descriptor(uri=uri)])], "ris")[
        0
    ].replace(b"Rice", b"rice")


def test_isis_lines_and_what_an_encoding_lacks():
    data, losses = exported(
        [publication("ข้าว “wet” Dvořák " * 9, "TH2003000101")], "isis", encoding="cp437"
    )
    assert max(map(len, data.split(b"\r\n"))) == 80
    assert b'"wet" Dvor\xa0k' in data.replace(b"\r\n", b"")
    assert any("encoding lacks" in loss for loss in losses)


def test_isis_tells_of_records_that_its_scheme_cannot_hold():
    held = [project("Soil", "ID200400156"), publication("Padi", "ID2003000705", categories=["F01"])]
    assert titles(reloaded(held, "isis")) == ["Padi"]
    assert titles(reloaded(held, "isis", scheme="caris")) == ["Soil"]
    assert exported(held, "isis")[1][0].startswith("LEFT OUT")


@pytest.mark.parametrize("scheme", ["agrin", "thai", "marc", "indomarc-isis"])
def test_publications_convert_to_each_isis_scheme(mixed, scheme):
    held = [record for record in mixed if record.kind == "publication"]
    back = reloaded(held, "isis", scheme=scheme)
    assert [{t.value for t in r.work.titles} for r in back] == [
        {t.value for t in r.work.titles} for r in held
    ]
    assert [record.year for record in back] == [record.year for record in held]


def test_a_project_from_elsewhere_converts_to_caris(cases):
    held = public(cases / "caris.iso")
    back = reloaded(reloaded(held, "marc"), "isis")
    assert [(r.work, r.project, r.descriptors) for r in back] == [
        (r.work, r.project, r.descriptors) for r in held
    ]


def test_a_record_too_long_for_iso_2709_is_cut_and_reported():
    record = publication("Padi", authors=[Person(f"Contoh, A{'a' * 900}{n}") for n in range(150)])
    data, losses = exported([record], "marc")
    assert next(pymarc.MARCReader(io.BytesIO(data))).title == "Padi"
    assert any("99,999" in loss for loss in losses)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pdf", {}), ("isis", {"scheme": "x"}), ("isis", {"encoding": "utf-16"}),
        ("isis", {"encoding": "klingon"}), ("ris", {"encoding": "cp850"}),
    ],
)  # fmt: skip
def test_a_wrong_choice_is_refused_before_the_first_byte(name, options):
    with pytest.raises(BadRequest):
        export([], name, thesaurus=THESAURUS, report=print, **options)
