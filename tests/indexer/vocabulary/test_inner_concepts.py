import pytest

from indexer.vocabulary.analysis import Vocabulary


@pytest.fixture(scope="module")
def vocabulary():
    return Vocabulary()


@pytest.mark.parametrize(
    ("text", "concept", "meant"),
    [
        ("Rendemen tebu rakyat", "sugarcane", True),
        ("Control of rice weevils", "rice", True),
        ("การกรีดยางในฤดูฝน", "rubber", True),
        ("Golden apple snail", "apples", False),
    ],
)
def test_a_crop_inside_a_longer_term(vocabulary, text, concept, meant):
    labels = [found.concept.labels["en"] for found in vocabulary.mentions(text, inner=True)]
    assert (concept in labels) == meant
