import msgspec
import pytest

from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import Vocabulary, concept_term, pack, subject
from indexer.vocabulary.senses import listed_doubts

LOADED = [
    Concept("x1", "http://example.org/x1", {"en": "Lama"}),
    Concept("x2", labels={"en": "AIDS"}),
    Concept("x3", labels={"en": "rice museums"}),
    Concept(
        "x4",
        labels={"en": "powdery scab", "id": "getah kuning", "th": "โรคสะเก็ด"},
        synonyms={"en": ["scab"], "id": ["kuning"]},
    ),
    Concept("c_1", labels={"en": "Nerium oleander"}, synonyms={"en": ["oleander"]}),
    Concept("x5", labels={"en": "curing"}, synonyms={"en": ["bacon curing"]}),
]


@pytest.fixture(scope="module")
def vocabulary():
    return Vocabulary(pack(map(msgspec.json.encode, LOADED), {}))


def names(vocabulary, text, term):
    wanted = concept_term(vocabulary.thesaurus.find(term).id)
    return any(wanted in stack for stack in vocabulary.stacks(text))


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("Pengeringan ubikayu", "cassava"),
        ("Tanaman ketela-pohon", "cassava"),
        ("มัน สำปะหลัง", "cassava"),
        ("Use of fertilisers", "fertilizers"),
        ("Pemakaian poepoeknja", "fertilizers"),
        ("Yield of O. sativa", "rice"),
        ("รำข้าว", "rice"),
        ("Rice museums", "rice"),
        ("Wool of the genus Lama", "Lama"),
        ("Living with AIDS", "AIDS"),
        ("A scab that is powdery", "powdery scab"),
        ("Oleander hedges", "Nerium oleander"),
        ("Curing of bacon", "curing"),
        ("Blast in Oryza sativa", "rice blast"),
        ("BLAST OF RICE", "rice blast"),
        ("Bunga mawar", "flowers"),
    ],
)
def test_tagged(vocabulary, text, term):
    assert names(vocabulary, text, term)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("Limbah kelapa sawit", "coconuts"),
        ("ข้าวโพด", "rice"),
        ("Kacang tanah", "soil"),
        ("Sawah, ubi, kayu", "cassava"),
        ("Pengaruh lama penyimpanan", "Lama"),
        ("Food aid", "AIDS"),
        ("Apple scab", "powdery scab"),
        ("Warna kuning", "powdery scab"),
        ("Rice genes found with BLAST", "rice blast"),
        ("Wheat bran for goats", "rice bran"),
        ("Suku bunga kredit", "flowers"),
        ("Hasil penelitian", "yields"),
        ("Support vector machines", "vectors"),
        ("โรงไฟฟ้าถ่านหิน", "charcoal"),
        ("The air in the barn", "water"),
    ],
)
def test_not_tagged(vocabulary, text, term):
    assert not names(vocabulary, text, term)


def test_mentions_are_the_longest_and_have_their_places(vocabulary):
    text = "Kelapa sawit dan ข้าวโพด"
    assert [text[m.start : m.end] for m in vocabulary.mentions(text)] == ["Kelapa sawit", "ข้าวโพด"]


def test_a_descriptor_given_only_as_a_uri(vocabulary):
    [stack] = vocabulary.stacks(subject("", "http://example.org/x1"))
    assert {"lama", "#x1"} <= set(stack)
    assert vocabulary.stacks(subject("", "http://example.org/unknown")) == []


def test_names_are_not_tagged(vocabulary):
    assert vocabulary.stacks("Rice", concepts=False) == [("rice", "~rice")]


def test_a_loaded_synonym_that_is_narrower_than_its_concept_is_read_word_by_word(vocabulary):
    text = "bacon curing"
    assert [text[m.start : m.end] for m in vocabulary.mentions(text)] == ["curing"]


def test_every_listed_doubt_is_about_a_term(vocabulary):
    assert set(listed_doubts(vocabulary.analyzer)) - set(vocabulary.tagger.table.senses) == set()
