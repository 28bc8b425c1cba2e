"""Suggested categories and descriptors."""

import pytest

from indexer.model.codes import IBIC, categories, category_scopes
from opac.web import create_app
from tests.builders import batch, publication


def suggest(library, text, query=""):
    return create_app(library).test_client().post(f"/api/v1/suggest{query}", json={"text": text})


@pytest.mark.parametrize(
    "text",
    [
        "Control of the brown planthopper in rice",
        "Pengendalian wereng cokelat pada padi",
        "การควบคุมเพลี้ยกระโดดสีน้ำตาลในข้าว",
    ],
)
def test_in_any_language(sample_library, text):
    answer = suggest(sample_library, text, "?lang=id").json
    assert (answer["categories"][0]["value"], answer["categories"][0]["label"]) == (
        "H10",
        "Hama tanaman",
    )
    assert {"rice", "brown planthopper"} <= {one["value"] for one in answer["descriptors"][:4]}
    assert "padi" in [one["label"] for one in answer["descriptors"]]
    for found in answer.values():
        assert [one["score"] for one in found] == sorted(
            (one["score"] for one in found), reverse=True
        )


def test_it_learns_from_a_record_as_soon_as_that_is_held(make_library):
    library = make_library(publication("Soil erosion", categories=["P36"]))
    assert "Q02" not in suggest(library, "Blorvex").text
    library.catalog.load(
        [batch(publication("Blorvex flakes", categories=["Q02"], descriptors=["FLAKERY"]))]
    )
    answer = suggest(library, "Blorvex").json
    assert answer["categories"][0]["value"] == "Q02" and "FLAKERY" in [
        one["value"] for one in answer["descriptors"]
    ]


def test_an_empty_catalogue_goes_by_the_thesaurus(make_library):
    answer = suggest(make_library(), "Erosi tanah").json
    assert (answer["categories"][0]["value"], answer["descriptors"][0]["value"]) == (
        "P36",
        "erosion",
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Herbicides against grasses", "H60"),
        ("Pemupukan urea dan pupuk kandang", "F04"),
        ("การให้น้ำแบบหยดและชลประทาน", "F06"),
        ("Vaccination against brucellosis", "L73"),
    ],
)
def test_an_empty_catalogue_goes_by_the_scopes(make_library, text, code):
    assert suggest(make_library(), text).json["categories"][0]["value"] == code


def test_the_library_outweighs_the_scopes(make_library):
    titles = [f"Herbicides against {weed}" for weed in ("grasses", "sedges", "ferns")]
    library = make_library(*(publication(title, categories=["H01"]) for title in titles))
    found = suggest(library, "Herbicides against grasses").json["categories"]
    first, *others = (one["value"] for one in found)
    assert first == "H01" and "H60" in others


def test_a_phrase_of_small_words_alone_is_passed_over(make_library):
    library = make_library(publication("Erosi tanah di lahan kering saat ini", categories=["P36"]))
    text = "Keadaan erosi tanah pada saat ini"
    assert suggest(library, text).json["categories"][0]["value"] == "P36"
    checked = create_app(library).test_client().post("/api/v1/overlap", json={"text": text})
    assert checked.json["categories"][0]["value"] == "P36"


def test_every_agris_category_has_a_scope():
    codes = [code for group, codes in categories().items() if group != IBIC for code in codes]
    assert list(category_scopes()) == codes


@pytest.mark.parametrize("text", ["?!", "of the\n\n\n", "a\n" * 9_000], ids=len)
def test_a_text_that_says_nothing_gets_nothing(sample_library, text):
    assert suggest(sample_library, text).json == {"categories": [], "descriptors": []}


@pytest.mark.parametrize("text", [" ", "x" * 20_001], ids=["empty", "long"])
def test_limits(sample_library, text):
    assert suggest(sample_library, text).status_code == 400
