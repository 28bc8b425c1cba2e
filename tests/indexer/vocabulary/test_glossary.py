"""Rules that whoever edits data/glossary/ must keep."""

import re
from collections import Counter

import pytest

from analyzers.languages.thai.spelling import normalize
from indexer.vocabulary import Thesaurus
from indexer.vocabulary.glossary import KINDS, glossary
from indexer.vocabulary.thesaurus import term_key

THAI = re.compile("[ก-๛]")


@pytest.fixture(scope="module")
def thesaurus():
    return Thesaurus()


def test_over_a_thousand_concepts_each_have_a_kind_and_three_languages():
    assert len(glossary()) >= 1000
    assert {concept.kind for concept in glossary()} == set(KINDS)
    for concept in glossary():
        assert list(concept.labels) == ["en", "id", "th"], concept.id


def test_terms_are_clean_and_in_their_language_s_script():
    for concept in glossary():
        for language, term in concept.terms():
            assert term == normalize(" ".join(term.split())), term
            assert not set(term) & set(";~"), term
            assert bool(THAI.match(term)) == (language == "th"), term


def test_no_id_or_uri_is_used_twice():
    used = Counter(name for concept in glossary() for name in (concept.id, *concept.uris))
    assert [name for name, count in used.items() if count > 1] == []


def test_a_term_names_one_concept_unless_marked_as_ambiguous():
    named = {
        (term_key(term), concept.id)
        for concept in glossary()
        for _, term in concept.terms()
        if term not in concept.ambiguous
    }
    assert [term for term, count in Counter(term for term, _ in named).items() if count > 1] == []


def test_every_term_and_uri_leads_to_its_concept_and_one_facet_value(thesaurus):
    for concept in glossary():
        key = thesaurus.key(concept.labels["en"])
        assert thesaurus.key(key) == key
        assert thesaurus.key_label(key, "th") == concept.labels["th"]
        assert {thesaurus.key(uri) for uri in concept.uris} <= {key}
        for language, term in concept.terms():
            assert thesaurus.find(term.upper(), language) is concept, term


def test_links_have_targets_and_make_no_cycle(thesaurus):
    for concept in glossary():
        assert all(map(thesaurus.get, concept.broader + concept.implies)), concept.id
        above = thesaurus.broader(concept.id, deep=True)
        assert not any(concept.id in parent.broader for parent in above), concept.id


@pytest.mark.parametrize(
    ("term", "other", "implied"),
    [
        ("รำข้าว", "rice", True),
        ("beras ketan", "rice", True),
        ("sapi perah", "cattle", True),
        ("ทนเค็ม", "salinity", True),
        ("ข้าวโพด", "rice", False),
        ("kelapa sawit", "coconuts", False),
        ("ubi jalar", "potatoes", False),
        ("rumput gajah", "elephants", False),
    ],
)
def test_a_compound_implies_only_what_it_means(thesaurus, term, other, implied):
    assert (other in thesaurus.find(term).implies) is implied
