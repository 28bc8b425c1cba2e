"""The lexicon and loan words, and the reasons that rest on them. The examples are model-written."""

import pytest

from analyzers.loans import sound_key, spelling_key
from indexer.vocabulary.lexicon import entries
from opac.overlap import check, overlap_json
from tests.builders import project

TITLES = {
    "en": "Customer satisfaction with hotel websites",
    "id": "Kepuasan pelanggan terhadap situs web hotel",
    "th": "ความพึงพอใจของลูกค้าต่อเว็บไซต์โรงแรม",
}


def test_the_lexicon_keeps_each_script_in_its_column():
    assert len(entries()) > 7_000
    for entry in entries():
        assert set(entry.terms) <= {"en", "id", "th", "scientific"} and "en" in entry.terms
        for language, terms in entry.terms.items():
            for term in terms:
                assert term == term.strip() != ""
                assert any("ก" <= letter <= "๛" for letter in term) == (language == "th"), term


@pytest.mark.parametrize("held", TITLES)
@pytest.mark.parametrize("asked", TITLES)
def test_general_prose_meets_in_every_pair_of_languages(make_library, asked, held):
    others = [project(title) for title in ("Hotel taxes", "Kepuasan kerja guru", "เว็บไซต์ข่าว")]
    best = check(make_library(project(TITLES[held]), *others).searcher(), TITLES[asked]).projects[0]
    assert (best.record.title, best.level) == (TITLES[held], "likely")


@pytest.mark.parametrize(
    ("english", "indonesian"),
    [
        ("scarification", "skarifikasi"),
        ("phytotoxicity", "fitotoksisitas"),
        ("xylanases", "xilanase"),
    ],
)
def test_a_respelt_loan_keeps_its_key(english, indonesian):
    assert spelling_key(english) == spelling_key(indonesian) != ""


def test_words_that_only_begin_alike_do_not():
    assert spelling_key("community") != spelling_key("communication")


@pytest.mark.parametrize(
    ("latin", "thai"), [("carbendazim", "คาร์เบนดาซิม"), ("ratchasima", "ราชสีมา")]
)
def test_a_word_in_thai_letters_keeps_its_sound(latin, thai):
    assert sound_key(latin) == sound_key(thai) != ""


def answer(make_library, record, text):
    searcher = make_library(record).searcher()
    return overlap_json(searcher, check(searcher, text))


def test_phrases_stand_side_by_side_as_each_text_writes_them(make_library):
    held = project("Brown Planthopper resistance in swamps", descriptors=["ORYZA SATIVA"])
    match = answer(make_library, held, "Padi kami. Ketahanan terhadap wereng coklat")["projects"][0]
    assert [tuple(phrase.values()) for phrase in match["phrases"]] == [
        ("Ketahanan terhadap wereng coklat", "Brown Planthopper resistance", "title"),
        ("Padi", "ORYZA SATIVA", "descriptor"),
    ]


def test_a_term_is_not_shared_because_its_words_are(make_library):
    held = project("Drought tolerance of lowland rice", abstract="Rice is grown below the upland.")
    text = "Drought tolerance of upland rice. Farmers lose their crop at dry sites."
    found = answer(make_library, held, text)
    match = found["projects"][0]
    assert match["shared"] == ["drought tolerance", "rice"]
    assert (match["only_in_proposal"], match["only_in_record"]) == (
        ["upland rice"],
        ["lowland rice"],
    )
    assert "upland" not in str(match["phrases"])
    assert not {"lose", "dry", "sites"} & {*found["concepts"], *found["words"]}


@pytest.mark.parametrize("model", [False, True], ids=["words", "model"])
@pytest.mark.parametrize(
    "text",
    [
        "Selection of rice varieties tolerant of drought in coastal lowland",
        "Seleksi varietas padi tahan wereng cokelat di dataran rendah pesisir",
        "Selection of maize varieties tolerant of salinity in coastal lowland",
    ],
)
def test_the_same_words_for_another_problem_are_not_likely(make_library, request, model, text):
    if model:
        request.getfixturevalue("model_on")
    library = make_library(
        project("Selection of rice varieties tolerant of salinity in coastal lowland")
    )
    if model:
        library.catalog.embedder.run()
    assert check(library.searcher(), text).level in ("possible", "weak")


@pytest.mark.parametrize("model", [False, True], ids=["words", "model"])
def test_real_thai_titles_find_their_english_ones(shared, request, tmp_path, model):
    from benchmarks import overlap, pairs

    if model:
        request.getfixturevalue("model_on")
    task = next(one for one in pairs.tasks() if one.name == "th-en-theses")
    task = task._replace(projects=task.projects[:300])
    figures = overlap.real_figures(task, pairs.catalogue(task, tmp_path))
    assert figures.first >= (90 if model else 84) and figures.flagged >= (85 if model else 70)
    assert figures.false_likely <= 5
