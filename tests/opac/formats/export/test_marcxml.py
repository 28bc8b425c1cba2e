"""MARCXML against the restrictions of the Library of Congress's MARC 21 slim schema."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from indexer.intake.schemes.marc.mapping import marc_record
from indexer.model import Field
from tests.opac.formats.export.exporting import exported, public

ALLOWED = {
    "leader": r"[\d ]{5}[\dA-Za-z ][\dA-Za-z][\dA-Za-z ]{3}[2 ]{2}[\d ]{5}[\dA-Za-z ]{3}4500",
    "controlfield/@tag": r"00[1-9A-Za-z]",
    "datafield/@tag": r"0[1-9A-Z][\dA-Z]|0[1-9a-z][\da-z]|[1-9A-Z][\dA-Z]{2}|[1-9a-z][\da-z]{2}",
    "datafield/@ind1": r"[\da-z ]",
    "datafield/@ind2": r"[\da-z ]",
    "datafield/subfield/@code": r"""[\dA-Za-z!"#$%&'()*+,\-./:;<=>?{}_^`~\[\]\\]""",
}
INCOMPLETE = (
    "datafield[not(subfield and @tag and @ind1 and @ind2)] | datafield/subfield[not(@code)]"
    " | controlfield[preceding-sibling::datafield] | self::*[count(leader) != 1]"
)


def faults(data):
    found = []
    for record in etree.fromstring(re.sub(rb' xmlns="[^"]*"', b"", data, count=1)):
        found += [etree.tostring(element) for element in record.xpath(INCOMPLETE)]
        for path, pattern in ALLOWED.items():
            values = record.xpath(path if "@" in path else f"{path}/text()")
            found += [(path, one) for one in values if not re.fullmatch(pattern, one, re.ASCII)]
    return found


def as_marcxml(*fields, leader="00000nam a2200000   4500"):
    record = marc_record([Field("LDR", leader), Field("245", "00\x1faPadi"), *fields])
    return exported([record], "marcxml")


def test_records_of_every_scheme_are_valid(mixed):
    data, _ = exported(mixed, "marcxml")
    assert faults(data) == []
    assert faults(data.replace(b'ind1=" "', b'ind1="-"', 1)) == [("datafield/@ind1", "-")]


@pytest.mark.parametrize(
    "path",
    [
        "marc/specTestRecs.mrc",
        "marc/brkrtest.mrk",
        "marc/loongboonmee.mrc",
        "marc/pride-and-prejudice-fixed.mrc",
        "marc/thai-tis620.mrc",
        "isis/abcd-marc-win/marc.mst",
        "isis/marcuni.iso",
        "isis/cds-cisis/CDS.mst",
        "agris/FAO_Farmers.xml",
    ],
)
def test_real_records_are_valid(shared, path):
    assert faults(exported(public(shared / "real" / path), "marcxml")[0]) == []


def test_text_without_a_code_is_kept_and_an_impossible_tag_is_reported():
    data, losses = as_marcxml(Field("500", "-|Catatan"), Field("650", " 0"), Field("5?0", "  x"))
    assert faults(data) == []
    assert b'<subfield code="a">Catatan<' in data
    assert b'"650"' not in data
    assert any("5?0" in loss for loss in losses)


TEXT = st.text("\x1f\x00 -|@#aZ1ก", max_size=8)


@given(
    st.lists(st.builds(Field, st.text("059aZ-", min_size=3, max_size=3), TEXT), max_size=4),
    st.text("0am -^ก", min_size=24, max_size=24),
)
def test_any_fields_and_leader_come_out_valid(fields, leader):
    assert faults(as_marcxml(*fields, leader=leader)[0]) == []
