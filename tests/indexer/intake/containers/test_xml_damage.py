from random import Random

import pytest

from indexer.intake.containers import text
from tests.indexer.intake.files import read
from tests.indexer.intake.xml_documents import (
    CONTAINERS,
    DC,
    MENDED,
    STRAY_OUTPUT,
    TITLES,
    damaged,
    document,
    marc,
    oai_record,
    oai_response,
    records_of,
)

each_container = pytest.mark.parametrize("container", CONTAINERS)


@each_container
def test_damage_to_one_record_costs_no_other_and_every_record_is_counted(container):
    random = Random(container)
    for _ in range(150):
        records, victim = records_of(container), random.randrange(len(TITLES))
        records[victim] = damaged(records[victim], random)
        outcome = read(document(container, records))
        others = TITLES[:victim] + TITLES[victim + 1 :]
        assert [title for title in outcome.titles if title in others] == others, records[victim]
        assert len(outcome.entries) + len(outcome.rejections) == len(TITLES), records[victim]
        assert all(f"record {victim + 1}" in one.where for one in outcome.rejections)


@each_container
def test_slips_in_text_cost_nothing(container):
    for slip, meant in MENDED.items():
        records = records_of(container)
        records[0] = records[0].replace(b" in ", slip)
        titles = read(document(container, records)).titles
        assert titles == [f"Rice{meant}Java", *TITLES[1:]], slip


@each_container
def test_stray_output_before_between_and_after_costs_nothing(container):
    for stray in STRAY_OUTPUT:
        records = [record + stray for record in records_of(container)]
        outcome = read(stray + document(container, records) + stray)
        assert (outcome.titles, outcome.rejections) == (TITLES, []), stray[:80]
        assert not any("cut short" in notice for notice in outcome.notices)


@each_container
def test_a_file_cut_anywhere_keeps_its_whole_records_and_says_so(container):
    records = records_of(container)
    whole = document(container, records)
    start = whole.index(records[3])
    for end in range(start, start + len(records[3]), 7):
        outcome = read(whole[:end])
        assert outcome.titles == TITLES[:3]
        said = [*outcome.notices, *(one.cause for one in outcome.rejections)]
        assert ["cut short" in message for message in said] == [True]


@each_container
def test_comments_and_cdata_hide_records_wherever_a_chunk_ends(container, monkeypatch):
    records = records_of(container)
    quoted = b"<![CDATA[" + records[4] + b"]]>"
    records[0] += b"<!-- " + records[4] + b" -->"
    records[3] = records[3].replace(b"Goats", b"Goats " + quoted)
    for size in (7, 64, 301):
        monkeypatch.setattr(text, "_CHUNK_BYTES", size)
        outcome = read(document(container, records))
        assert (len(outcome.titles), outcome.rejections) == (len(TITLES), [])
        assert outcome.titles[3].endswith("and ducks")


@each_container
@pytest.mark.parametrize(
    ("declared", "used"),
    [("UTF-16", "utf-8"), ("ISO-8859-1", "utf-8"), ("UTF-8", "utf-16"), ("UTF-8", "cp874")],
)
def test_a_wrong_declaration_costs_nothing(container, declared, used):
    xml = document(container, records_of(container)).decode().replace("UTF-8", declared)
    assert read(xml.encode(used)).titles == TITLES


@pytest.mark.parametrize("container", ["AGRIS AP", "Dublin Core", "OAI-PMH, Dublin Core"])
def test_a_usual_prefix_need_not_be_declared(container):
    xml = document(container, records_of(container))
    assert read(xml.replace(DC.encode(), b"")).records == read(xml).records


def test_html_that_is_left_open_in_a_field_costs_nothing():
    records = records_of("AGRIS AP")
    records[0] = records[0].replace(b"Rice in ", b"<p class=MsoNormal><i>Rice in<br>")
    assert read(document("AGRIS AP", records)).titles == TITLES


def test_a_record_that_is_too_long_is_one_rejection():
    records = records_of("OAI-PMH, MARCXML")
    records[1] = records[1].replace(b"Pupuk", b"x" * 20_000)
    outcome = read(document("OAI-PMH, MARCXML", records), max_record_bytes=5_000)
    assert outcome.titles == [TITLES[0], *TITLES[2:]]
    assert ["max_record_bytes" in one.cause for one in outcome.rejections] == [True]


def test_a_table_with_xml_in_a_cell_is_a_table():
    table = 'title,year,note\nRice in Java,2003,"<?xml version=""1.0""?><record><leader/>"\n'
    assert read(table, "a.csv").titles == ["Rice in Java"]


def test_marc_in_a_saved_response_is_known_by_its_header():
    records = oai_record(1, marc("Rice"), "2024-05-06T14:08:09.5+07:00") + oai_record(2, "", "x")
    live, deleted = read(oai_response(records)).entries
    assert (live.record.title, live.keys) == ("Rice", ("oai:repo.example.org:1",))
    assert (live.repository, live.datestamp) == (
        "https://repo.example.org/oai",
        "2024-05-06T07:08:09Z",
    )
    assert (deleted.action, deleted.keys) == ("withdraw", ("oai:repo.example.org:2",))
    assert deleted.datestamp == ""
