"""A record on a sheet and back: what was not touched stays as it was."""

import re
from itertools import islice

import pytest

from benchmarks.inputs import read_records
from indexer.intake.schemes.scheme_file import read_scheme_file
from indexer.model import Descriptor, Number, Person, Text
from indexer.model.differences import differing
from indexer.vocabulary.analysis import Vocabulary
from opac.cli.serve import sample_files
from opac.formats.card import card_text
from opac.sheets.choosing import as_next_part, sheet_for, sheets
from tests.builders import publication

THESAURUS = Vocabulary().thesaurus
SHEETS = sheets()


def typed(sheet, boxes):
    rows = {key: value if isinstance(value, list) else [value] for key, value in boxes.items()}
    return sheet.cleaned(
        {k: [r if isinstance(r, dict) else {"": r} for r in v] for k, v in rows.items()}
    )


def edited(record, sheet, boxes):
    values = sheet.values_of(record, THESAURUS) | dict.fromkeys(boxes, ()) | typed(sheet, boxes)
    return sheet.applied(record, sheet.cleaned(values), THESAURUS)


def assert_only_the_title_changes(records):
    assert records
    for record in records:
        sheet = sheet_for(record, SHEETS)
        values = sheet.values_of(record, THESAURUS)
        assert sheet.applied(record, values, THESAURUS) == record
        word = max(re.findall(r"\w+", record.title), key=len, default="")
        titles = [box.key for box in sheet.boxes if "title" in box.element and box.section != "S"]
        rows = (row for key in titles for row in values.get(key, ()))
        row = next(row for row in rows if word in next(iter(row.values())) + row.get("b", ""))
        row.update(
            {code: text.replace(word, f"{word}q") for code, text in row.items() if code in "ab"}
        )
        changed = sheet.applied(record, values, THESAURUS)
        assert set(differing(record, changed)) <= {"work.titles"}, record.title
        assert len(changed.work.titles) == len(record.work.titles)
        assert any(f"{word}q" in title.value for title in changed.work.titles)


def test_any_sample_record_can_be_corrected():
    assert_only_the_title_changes([one for one in read_records(sample_files()) if one.title])


@pytest.mark.parametrize("folder", ["agris", "exports", "marc"])
def test_so_can_real_records_from_any_file(shared, folder):
    files = sorted((shared / "real" / folder).iterdir())
    records = [one for file in files for one in islice(read_records([file]), 15)]
    assert_only_the_title_changes([one for one in records if one.title])


def test_what_the_sheet_does_not_show_survives_a_correction():
    person = Person("Contoh, S.", email="s@example.org", specialities=["rice"])
    rice = Descriptor("rice", "en", "http://aims.fao.org/aos/agrovoc/c_6599")
    record = publication(
        "Rice blast", authors=[person], descriptors=[rice, "soil"], type="B", levels="M"
    )
    record.numbers.append(Number("barcode", "B001"))
    changed = edited(record, SHEETS["agris"], {"M100": "Contoh, Sri; Misal", "800": "MAIZE; rice"})
    assert changed.work.people == [
        Person("Contoh, Sri", email="s@example.org", specialities=["rice"]),
        Person("Misal"),
    ]
    assert [(one.label, one.uri) for one in changed.descriptors] == [
        ("MAIZE", ""),
        ("rice", rice.uri),
    ]
    assert changed.numbers == record.numbers
    swapped = edited(record, SHEETS["agris"], {"800": "MAIZE; soil"})
    assert swapped.descriptors[0].uri == ""
    assert edited(record, SHEETS["agris"], {"800": "", "M100": ""}).work.people == []


def test_a_corrected_date_leaves_no_old_one_behind():
    sheet = SHEETS["agris"]
    record = sheet.read(typed(sheet, {"008-2": "AS", "A200": "Rice", "S230": "Zuriat"})).record
    record.work.dates, record.year = [Text("1999")], 1999
    changed = edited(record, sheet, {"S403": "2544"})
    assert (changed.year, changed.work.dates) == (2001, [])


def test_the_thai_sheet_takes_both_names_and_the_buddhist_era():
    sheet = SHEETS["thai"]
    author = {"n": "Anan Tuayang", "x": "อนันต์ ตัวอย่าง", "m": "a@example.org"}
    boxes = {
        "011": "AS",
        "100": [author, {"x": "วิชัย ทดลอง"}],
        "320": "โรคไหม้ข้าว",
        "920": "วารสารตัวอย่าง",
    }
    record = sheet.read(typed(sheet, boxes | {"963": "2565", "471": "3", "473": "5-9"})).record
    assert (record.year, record.title, len(record.work.people)) == (2022, "โรคไหม้ข้าว", 2)
    assert (record.work.people[0].name_th, record.work.people[0].email) == (
        "อนันต์ ตัวอย่าง",
        "a@example.org",
    )
    assert set(as_next_part(sheet, sheet.values_of(record, THESAURUS))) >= {"920", "963", "471"}
    assert not {"100", "320", "473"} & set(as_next_part(sheet, sheet.values_of(record, THESAURUS)))


def test_a_map_on_the_indomarc_sheet_gives_its_card():
    sheet = SHEETS["indomarc"]
    boxes = {
        "material": "map",
        "245": {
            "a": "Peta tanah Pulau Contoh",
            "h": "bahan kartografi",
            "l": "Soil map",
            "c": "Balai Contoh",
        },
        "255": {"a": "Skala 1:250.000"},
        "260": {"a": "Bogor", "b": "Balai Contoh", "c": "2009"},
        "300": {"a": "1 peta", "b": "berwarna", "c": "60 x 80 cm"},
    }
    record = sheet.read(typed(sheet, boxes)).record
    card = " ".join(card_text(record).split())
    assert record.material == "map"
    assert (
        "[bahan kartografi] = Soil map / Balai Contoh. -- "
        "Skala 1:250.000. -- Bogor : Balai Contoh, 2009" in card
    )
    assert "1 peta : berwarna ; 60 x 80 cm" in card
    assert sheet.values_of(record, THESAURUS)["300"] == [boxes["300"]]


def test_a_rule_names_the_box_that_breaks_it():
    sheet = SHEETS["agris"]
    boxes = {
        "007": "Z99",
        "008": "J",
        "008-2": "AS",
        "008-3": "E",
        "A200": "Rice.",
        "S230": "Zuriat",
    }
    found = sheet.findings(sheet.read(typed(sheet, boxes)).record, THESAURUS)
    assert (
        {"007", "A200", "A601"}
        <= {finding.tag for finding in found}
        <= {box.key for box in sheet.boxes}
    )


def test_a_scheme_file_gets_a_sheet(tmp_path):
    (path := tmp_path / "own.toml").write_text(
        'name = "rak"\n[tags]\n10 = "title"\n'
        '20 = "author"\n30 = { subfields = { a = "place", b = "publisher" } }\n'
    )
    sheet = sheets([read_scheme_file(path)])["own-rak"]
    boxes = {
        "010": "Bertanam padi",
        "020": ["Contoh, S.", "Misal"],
        "030": {"a": "Bogor", "b": "Contoh"},
    }
    record = sheet.read(typed(sheet, boxes)).record
    assert (record.title, len(record.work.people), record.work.places) == (
        "Bertanam padi",
        2,
        [Text("Bogor")],
    )
    record.source = []
    assert sheet.values_of(record, THESAURUS) == typed(sheet, boxes)
