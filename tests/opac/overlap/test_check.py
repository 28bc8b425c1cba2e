"""The proposal check: what comes first, at which level, and why."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import overlap as benchmark
from indexer.common.errors import BadRequest
from opac.likeness.topics import topic_reader
from opac.overlap import check, overlap_json, similar_records
from opac.overlap.report import timeline
from tests.builders import project, publication

CASES = benchmark.table(benchmark.CASES)
METHODS = {row["language"]: row["text"] for row in benchmark.table(benchmark.HERE / "methods.tsv")}
PLANTHOPPER = "Ketahanan varietas padi terhadap wereng cokelat"


@pytest.fixture(scope="module")
def searcher(sample_library):
    return sample_library.searcher()


@pytest.fixture(scope="module")
def case_view(make_library, tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "projects.csv"
    return make_library(
        benchmark.write_projects([r for r in CASES if r["number"]], path)
    ).searcher()


def number(match):
    return match.record.numbers[0].value


def levels(matches):
    return {number(match): match.level for match in matches}


@pytest.mark.parametrize("row", CASES, ids=range(len(CASES)))
def test_cases(case_view, row):
    report = check(case_view, row["proposal"])
    if row["number"]:
        assert number(report.projects[0]) == row["number"]
        assert report.projects[0].level != "weak"
        assert all(match.level != "likely" for match in report.projects[1:])
    else:
        assert report.level != "likely"


def test_other_records_do_not_change_the_level_of_a_translation(make_library):
    wanted = project("Resistance of rice varieties to brown planthopper", "ID202600001")
    crowd = [project(f"Rice varieties of district {n}", f"ID2026001{n:02}") for n in range(60)]
    for library in (make_library(wanted), make_library(wanted, *crowd)):
        best = check(library.searcher(), PLANTHOPPER).projects[0]
        assert (number(best), best.level) == ("ID202600001", "likely")


@pytest.mark.parametrize(("common", "rare"), [("churches", "mosques"), ("mosques", "churches")])
def test_the_word_that_is_rare_in_this_catalogue_decides(make_library, common, rare):
    pair = [
        project(f"Acoustics of {one}", f"ID20260000{n}") for n, one in enumerate((common, rare))
    ]
    crowd = [publication(f"Register {n} of {common}") for n in range(40)]
    report = check(make_library(*pair, *crowd).searcher(), "Akustik gereja dan masjid")
    assert report.projects[0].record.title == f"Acoustics of {rare}"


@pytest.mark.parametrize(
    "text",
    [
        PLANTHOPPER,
        "Resistance of rice varieties to the brown planthopper",
        "ความต้านทานของพันธุ์ข้าวต่อเพลี้ยกระโดดสีน้ำตาล",
        f"{PLANTHOPPER}. {METHODS['id']}",
        f"{PLANTHOPPER}. {METHODS['id']} " * 13,
    ],
    ids=["id", "en", "th", "abstract", "longest"],
)
def test_language_and_length_do_not_change_the_level(searcher, text):
    report = check(searcher, text)
    assert (number(report.projects[0]), report.projects[0].level) == ("ID202200012", "likely")
    assert levels(report.publications)["ID2024000101"] != "weak"


@pytest.mark.parametrize("text", ["Cadmium in rice grain", "ข้าว", "Ekspor dan harga ubi kayu"])
def test_the_same_crop_is_not_the_same_research(searcher, text):
    assert set(levels(check(searcher, text).projects).values()) <= {"weak"}


@pytest.mark.parametrize(
    ("text", "neighbour"),
    [
        ("Resistance of rice varieties to blast", "ID202200012"),
        ("Drip irrigation and fertigation of maize on sandy soils", "TH202500016"),
    ],
)
def test_another_pest_or_crop_is_never_likely(searcher, text, neighbour):
    assert levels(check(searcher, text).projects)[neighbour] in ("possible", "weak")


@pytest.mark.parametrize(
    "text",
    [
        "This study aims to determine the effect of several factors, and results will be analysed.",
        "Penelitian ini bertujuan untuk mengetahui pengaruh beberapa perlakuan.",
        "งานวิจัยนี้มีวัตถุประสงค์เพื่อศึกษาผลของปัจจัยต่าง ๆ",
    ],
)
def test_boilerplate_counts_for_nothing(searcher, text):
    answer = overlap_json(searcher, check(searcher, text))
    assert (answer["level"], answer["concepts"], answer["projects"]) == (None, [], [])
    assert answer["searched"]["projects"] == 45


def test_a_match_says_why_and_whom_to_ask(searcher):
    answer = overlap_json(searcher, check(searcher, f"{PLANTHOPPER} dan kekeringan"))
    match = answer["projects"][0]
    assert {"rice", "brown planthopper"} <= set(match["shared"])
    assert match["only_in_proposal"] == ["drought"]
    assert (match["status"], match["year"], match["last_year"]) == ("completed", 2022, 2024)
    assert (match["leader"], match["funder"]) == ("Teladan, D.", "Dana Riset Pertanian Contoh")
    assert "SUBANG" in match["address"]
    assert {one["numbers"][0] for one in match["publications"]} == {"ID2024000101", "ID2025000102"}
    assert answer["categories"][0]["value"] == "H10"
    assert "brown planthopper" in answer["descriptors"]
    assert "Teladan, D." in [one["name"] for one in answer["researchers"][:2]]


def test_concepts_can_be_dropped_and_added_in_any_language(searcher):
    report = check(searcher, PLANTHOPPER, drop=["เพลี้ยกระโดดสีน้ำตาล"], add=["drought tolerance"])
    assert [topic.text for topic in report.dropped] == ["brown planthopper"]
    assert number(report.projects[0]) == "ID202600011"


def test_drafts_and_withdrawn_projects_are_never_matched(searcher):
    for text in ("Keeping stingless bees in fruit orchards", "Noodles from sago starch"):
        assert set(levels(check(searcher, text).projects).values()) <= {"weak"}


# Coined words, so that no glossary can ever hold them.
WANTED = project("Traps against the blorvex of sugarcane", "ID202600001")
DECOY = project("Traps against the quindle of sugarcane", "ID202600002")
PROPOSAL = "Perangkap untuk kelumbrak tebu"


@pytest.mark.parametrize(
    ("bridge", "text"),
    [
        (publication(["Kelumbrak pada jagung", "The blorvex in maize"]), PROPOSAL),
        (publication("Kelumbrak pada jagung", descriptors=["BLORVEX", "ZEA MAYS"]), PROPOSAL),
        (publication(["จิ้งเหลนฟ้าในข้าวโพด", "The blorvex in maize"]), "กับดักจิ้งเหลนฟ้าในอ้อย"),
    ],
    ids=["parallel title", "descriptor", "Thai"],
)
def test_the_catalogue_bridges_terms_that_the_glossary_lacks(make_library, bridge, text):
    before = make_library(WANTED, DECOY).searcher()
    assert not before.vocabulary.mentions("blorvex kelumbrak จิ้งเหลนฟ้า")
    assert len({match.score for match in check(before, text).projects}) == 1
    first, second = check(make_library(WANTED, DECOY, bridge).searcher(), text).projects
    assert (number(first), first.level) == ("ID202600001", "likely")
    assert first.score > second.score + 0.1


def test_the_bridge_leads_from_english_too(make_library):
    bridge = publication(["Kelumbrak pada jagung", "The blorvex in maize"])
    searcher = make_library(project("Kelumbrak dan telurnya", "ID202600001"), bridge).searcher()
    assert levels(check(searcher, "Eggs of the blorvex").projects) == {"ID202600001": "likely"}


def test_objectives_stand_in_for_a_title_that_says_nothing(make_library):
    vague = project(
        "Research report", "ID202600001", abstract="To control brown planthopper in rice"
    )
    assert check(make_library(vague).searcher(), "Wereng cokelat pada padi").level == "likely"


def test_an_abstract_that_is_already_catalogued_is_found_under_any_title(make_library):
    abstract = (
        "Spiders, dragonflies and frogs were counted in ditches, bunds and nurseries. Sesame,"
        " marigold and okra sheltered wasps, while herbicides, burning and drainage harmed them."
    )
    searcher = make_library(publication("Friends of the paddy", abstract=abstract)).searcher()
    assert check(searcher, abstract).level == "likely"


def test_a_shared_paragraph_on_methods_is_not_shared_research(make_library):
    template = f"{METHODS['id']} Petak dipagari, disiram, dicangkul, dipetik, ditimbang, dijemur."
    held = project("Pemupukan kalium pada kakao", "ID202600001", abstract=template)
    report = check(make_library(held).searcher(), f"Wereng cokelat pada padi. {template}")
    assert report.level in (None, "weak")


@pytest.mark.parametrize("line_end", ["\r", "\r\n"], ids=["CR", "CRLF"])
def test_any_line_end_sets_the_title_apart(searcher, line_end):
    text = "Wereng cokelat\nKetahanan varietas padi terhadap kekeringan dan tikus"
    scores = [
        [match.score for match in check(searcher, text.replace("\n", end)).projects]
        for end in (line_end, "\n", " ")
    ]
    assert scores[0] == scores[1] != scores[2]


def test_an_empty_catalogue_says_so(make_library):
    assert check(make_library().searcher(), PLANTHOPPER).searched == (0, 0, None, None, "")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [(" \n", {}, "empty"), ("x" * 20_001, {}, "20000"), ("rice", {"add": ["a"] * 61}, "60 terms")],
    ids=["empty", "long", "terms"],
)
def test_limits(searcher, text, options, cause):
    with pytest.raises(BadRequest, match=cause):
        check(searcher, text, **options)


@given(st.text(st.characters() | st.sampled_from("ข้าวเำ๒ padi\n"), min_size=1).filter(str.strip))
def test_any_text_gets_ordered_scores(searcher, text):
    scores = [match.score for match in check(searcher, f"{text} rice methane").projects]
    assert scores == sorted(scores, reverse=True)
    assert all(0 < score <= 1 for score in scores)


def test_no_cache_keeps_a_proposal(searcher):
    check(searcher, PLANTHOPPER)
    cached = topic_reader(searcher.vocabulary).catalogued
    misses = cached.cache_info().misses
    check(searcher, f"{PLANTHOPPER}.")
    assert cached.cache_info().misses == misses


def test_similar_records_leave_the_record_itself_out(searcher):
    record = check(searcher, "Pengairan berselang menekan emisi metana sawah").projects[0].record
    similar = similar_records(searcher, record)
    assert {number(match) for match in similar[:3]} == {
        "TH202600012",
        "ID2021000105",
        "XS2021000309",
    }


def test_the_timeline_runs_from_the_oldest_match_to_the_last_planned_year(searcher):
    report = check(searcher, "Methane emission from rice under alternate wetting and drying")
    line = timeline(
        [one for one in report.projects + report.publications if one.level == "likely"], 2026
    )
    assert (line.first, line.last, line.now) == (2020, 2029, 65)
    assert [(bar.left, bar.width) for bar in line.bars[-2:]] == [(50, 40), (60, 40)]
