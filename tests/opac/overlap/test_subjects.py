"""Suggested categories and descriptors."""

import pytest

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
    assert "Q02" not in suggest(library, "Drying of blorvex").text
    library.catalog.load(
        [batch(publication("Blorvex flakes", categories=["Q02"], descriptors=["FLAKERY"]))]
    )
    answer = suggest(library, "Drying of blorvex").json
    assert answer["categories"][0]["value"] == "Q02" and "FLAKERY" in [
        one["value"] for one in answer["descriptors"]
    ]


def test_an_empty_catalogue_goes_by_the_thesaurus(make_library):
    answer = suggest(make_library(), "Erosi tanah").json
    assert (answer["categories"][0]["value"], answer["descriptors"][0]["value"]) == (
        "P36",
        "erosion",
    )


@pytest.mark.parametrize("text", [" ", "x" * 20_001], ids=["empty", "long"])
def test_limits(sample_library, text):
    assert suggest(sample_library, text).status_code == 400
