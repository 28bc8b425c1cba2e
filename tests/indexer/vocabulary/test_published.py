"""AGROVOC as other people have published it."""

import pytest

from indexer.intake.thesauri import read_concepts
from indexer.vocabulary import Thesaurus, merge
from indexer.vocabulary.glossary import glossary


@pytest.fixture(scope="module")
def files(shared):
    paths = sorted((shared / "real" / "agrovoc").iterdir())
    return [{concept.id: concept for concept in _merged(read_concepts([path]))} for path in paths]


def _merged(concepts):
    held = {}
    for concept in concepts:
        held[concept.id] = merge(held[concept.id], concept) if concept.id in held else concept
    return held.values()


def test_every_concept_of_each_file_is_read(files):
    # Eight of the third file's concepts have no term.
    assert [len(file) for file in files] == [41_289, 41_409, 32_035, 268]


def test_each_agrovoc_id_of_the_glossary_is_in_a_published_release(files):
    published = {concept.uri for file in files for concept in file.values()}
    assert {uri for concept in glossary() for uri in concept.uris} <= published


def test_together_they_are_one_vocabulary_that_leaves_the_glossary_s_values_alone(files):
    thesaurus = Thesaurus(_merged(concept for file in files for concept in file.values()))
    assert thesaurus.complete
    assert thesaurus.key("Oryza japonica") == "rice"
    assert thesaurus.key("เส้นเขตแดน") == thesaurus.key("territorial boundaries") == "boundaries"
    assert thesaurus.preferred_for("miscarriage") == "abortion"
    assert thesaurus.find("Oryza") in thesaurus.broader("rice")
    alone = Thesaurus()
    for concept in glossary():
        for name in (*concept.uris, *(term for _, term in concept.terms())):
            assert thesaurus.key(name) == alone.key(name), name
