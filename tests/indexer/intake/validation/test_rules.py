import csv
import json
import re

import openpyxl
import pytest

from indexer.intake.validation import findings
from indexer.intake.validation.findings import wordings
from indexer.vocabulary import Concept, Thesaurus
from tests.indexer.intake.files import ap, ap_resource, book, iso, one, read, read_paths
from tests.paths import ROOT

THAI = [(1, "TH2003000101"), (7, "F01"), (12, "V"), (620, "ข้าว"), (683, "สำนักหอสมุด")]
CARIS = [(1, "ID200400156"), (2, "N"), (10, "Rice"), (11, "To breed rice"), (20, "F30")]
CLEAN = {"agrin": book(), "thai": THAI, "caris": CARIS}


def broken(scheme, changes, thesaurus=None):
    fields = [(tag, value) for tag, value in (dict(CLEAN[scheme]) | changes).items() if value]
    return [(found.tag, found.rule) for found in findings(one(fields, scheme), thesaurus)]


@pytest.mark.parametrize(
    ("scheme", "changes", "expected"),
    [
        ("agrin", {}, []),
        ("agrin", {7: "", 8: "F01"}, [("007", "category-missing")]),
        ("agrin", {8: "F99"}, [("008", "category-unknown")]),
        ("agrin", {7: "103"}, [("007", "category-unknown")]),
        ("agrin", {220: ""}, [("220", "title-missing")]),
        ("agrin", {220: "[Rice in Java.]"}, [("220", "title-full-stop")]),
        ("agrin", {226: "Padi di Jawa."}, [("226", "title-full-stop")]),
        ("agrin", {220: "Oryza sativa L."}, []),
        ("agrin", {1: ""}, [("001", "number-missing")]),
        ("agrin", {1: "ID2546000001"}, [("001", "number-pattern")]),
        ("agrin", {3: "X"}, [("003", "code-unknown")]),
        ("agrin", {10: "Q"}, [("010", "code-unknown")]),
        ("agrin", {11: "MA"}, [("011", "code-unknown")]),
        ("agrin", {12: "W"}, [("012", "code-unknown")]),
        ("agrin", {5: "T"}, [("006", "relator-needs-number")]),
        ("agrin", {6: "ID2003000002"}, [("005", "number-needs-relator")]),
        ("agrin", {252: "ISBN 90-7000-234-5"}, []),
        ("agrin", {252: "ISBN 90-7000-234-6"}, [("252", "isbn-check-digit")]),
        ("agrin", {252: "Int.cl. G21d3/02; G21d3/05"}, []),
        ("agrin", {420: "Series", 450: "ISSN 1234-5678"}, [("450", "issn-check-digit")]),
        ("agrin", {12: "E"}, [("281", "form-needs-field")]),
        ("agrin", {281: "Summary (En)"}, [("012", "field-needs-form")]),
        ("agrin", {250: "R-12"}, [("012", "field-needs-form")]),
        ("agrin", {283: "*ID"}, [("012", "field-suggests-form")]),
        ("agrin", {12: "Y", 282: "2 maps, scala 1:600.000"}, []),
        ("agrin", {12: "Z", 282: "500 ref."}, [("282", "z-needs-bibliography")]),
        ("agrin", {12: "QZ", 282: "Bibliography: p. 5-9"}, [("012", "z-with-q")]),
        ("agrin", {10: "T", 282: "Film"}, [("270", "multimedia-needs-field")]),
        ("agrin", {10: "J"}, [("011", "article-level")]),
        ("agrin", {263: "203"}, [("263", "date-without-year")]),
        ("thai", {}, []),
        ("thai", {12: ""}, [("012", "v-required")]),
        ("thai", {683: ""}, [("283", "form-needs-field")]),
        ("thai", {12: "UV", 210: "มหาวิทยาลัย", 662: "สำนักพิมพ์"}, []),
        ("thai", {12: "VZ", 282: "500 ref."}, []),
        ("thai", {7: "103", 19: "IBIC"}, []),
        ("thai", {899: "TAB000020030001"}, [("899", "number-pattern")]),
        ("thai", {263: "8 Mar 2003", 663: "8 มี.ค. 2546"}, []),
        ("thai", {263: "2003", 663: "2545"}, [("663", "thai-date-differs")]),
        ("thai", {263: "Jan 2003", 663: "มี.ค. 2546"}, [("663", "thai-date-differs")]),
        ("thai", {814: "ก" * 2_000}, []),
        ("thai", {814: "ก" * 2_001}, [("814", "abstract-too-long")]),
        ("caris", {}, []),
        ("caris", {11: ""}, [("011", "objectives-missing")]),
        ("caris", {10: ""}, [("010", "title-missing")]),
        ("caris", {2: "C", 10: "", 11: "", 20: ""}, []),
        ("caris", {2: "T", 5: "12", 6: "//////"}, [("006", "completed-needs-field")]),
        ("caris", {4: "200413"}, [("004", "project-date-pattern")]),
        ("caris", {4: "200405", 6: "200401"}, [("006", "project-ends-before-start")]),
    ],
)
def test_rules(scheme, changes, expected):
    assert broken(scheme, changes) == expected


def test_the_sheet_that_breaks_the_rules_on_purpose(cases):
    first, second, third = map(findings, read_paths(cases / "agris-sheets.txt").records)
    assert first == third == []
    tags = "007 110 110 111 200 210 211 213 300 300 402 610 611"
    assert [found.tag for found in second] == tags.split()
    assert {found.record for found in second} == {"ID20030802"}


def test_agris_ap_findings_name_elements():
    [record] = read(ap(ap_resource(1, "Rice in Java."))).records
    assert [found.tag for found in findings(record)] == ["ags:subjectClassification", "dc:title"]


def test_terms_are_checked_only_against_a_whole_thesaurus():
    concept = Concept("c_1", labels={"en": "nitrogen fertilizers"}, synonyms={"en": ["N dressing"]})
    thesaurus = Thesaurus([concept])
    record = one(
        book(1, "Rice", (501, "NITROGEN FERTILIZERS; N DRESSING; NITROGN FERTILIZER")), "agrin"
    )
    assert findings(record, thesaurus) == []
    thesaurus.complete = True
    assert [
        (one.tag, "“nitrogen fertilizers”" in one.remedy) for one in findings(record, thesaurus)
    ] == [("501", True)] * 2
    assert broken("caris", {40: "Misal", 41: "Xyz"}, thesaurus) == [
        ("041", "speciality-not-preferred")
    ]


def test_every_rule_is_worded_in_three_languages_and_documented():
    manual = (ROOT / "docs" / "librarians" / "validation.md").read_text("utf-8")
    for name, rule in wordings().items():
        assert f"`{name}`" in manual
        for texts in (rule.message, rule.remedy):
            assert len(set(texts.values())) == 3
            assert re.search("[ก-ฮ]", texts["th"])
            assert len({frozenset(re.findall(r"{\w+}", text)) for text in texts.values()}) == 1


def test_the_command_prints_json_and_stores_nothing(run_opac, cases, tmp_path):
    folder = tmp_path / "catalog"
    result = run_opac("validate", cases / "agris-sheets.txt", "--json", "--catalog", folder)
    report = json.loads(result.stdout)
    assert (result.exit_code, report["records"], len(report["findings"])) == (1, 3, 13)
    assert {"record", "tag", "rule", "severity", "message"} <= report["findings"][0].keys()
    assert not folder.exists()


def test_exit_statuses(run_opac, cases, tmp_path):
    clean = run_opac("validate", cases / "caris.iso", cases / "caris-update.iso", "--json")
    assert (clean.exit_code, json.loads(clean.stdout)["findings"]) == (0, [])
    (tmp_path / "empty").touch()
    unreadable = run_opac("validate", tmp_path / "empty", "--json")
    assert (unreadable.exit_code, "empty" in json.loads(unreadable.stdout)["error"]) == (2, True)


def test_the_table_is_in_the_language_asked_for(run_opac, tmp_path):
    (tmp_path / "a.iso").write_bytes(iso([book(1, "Rice in Java."), book(2, ""), book(3)])[:-20])
    printed = run_opac("validate", tmp_path / "a.iso", "--lang", "id").stdout
    for expected in ("ID2003000001", "Hapus tanda titiknya", "title-missing", "record-unreadable"):
        assert expected in printed
    assert "Cantuman diperiksa: 3. Kesalahan: 3." in printed


def test_spreadsheets_of_findings_hold_no_formulas(run_opac, tmp_path):
    (tmp_path / "a.iso").write_bytes(iso([book(), [(1, "=1+1"), *book()[1:]]]))
    for name in ("out.xlsx", "out.csv"):
        run_opac("validate", tmp_path / "a.iso", "--lang", "th", "--output", tmp_path / name)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["A1"].value, sheet["A2"].value, sheet["A2"].data_type) == ("ระเบียน", "=1+1", "s")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:2] == ["'=1+1", "001"]
