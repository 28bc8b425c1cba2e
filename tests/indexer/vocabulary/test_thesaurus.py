import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Descriptor, Record
from indexer.model.concept import AGROVOC
from indexer.vocabulary import Concept, Thesaurus, merge

GLOSSARY = Thesaurus()


def agrovoc(code, label="", synonyms=(), th="", **links):
    labels = {language: term for language, term in (("en", label), ("th", th)) if term}
    return Concept(code, AGROVOC + code, labels, {"en": [*synonyms]} if synonyms else {}, **links)


LOADED = Thesaurus(
    [
        agrovoc("c_6599", "rice", ["paddy", "rough rice"]),
        agrovoc("c_5438", "Oryza sativa", ["Oryza indica"], broader=["c_90001"]),
        agrovoc("c_90001", "Oryza", narrower=["c_90002"], related=["c_6599"]),
        agrovoc("c_90002", "Oryza nivara", ["wild paddy", "maize"], th="ข้าวป่า"),
        agrovoc("c_90003", "Nila"),  # an English term that is also an Indonesian one
        agrovoc("c_90004", "Bawang merah"),
        agrovoc("c_90005", "manioc", broader=["c_90006"]),
        agrovoc("c_90006", broader=["c_90005"]),
    ]
)


def ids(concepts):
    return [concept.id for concept in concepts]


def keys(*descriptors, thesaurus=GLOSSARY):
    return [key for key, _ in thesaurus.descriptor_keys(Record(descriptors=list(descriptors)))]


def labels(language, *terms):
    return [Descriptor(term, language) for term in terms]


def uris(*codes):
    return [Descriptor(uri=AGROVOC + code) for code in codes]


@pytest.mark.parametrize("thesaurus", [GLOSSARY, LOADED])
@pytest.mark.parametrize(
    "form",
    [
        "RICE.",
        "Oryza  sativa L.",
        "padi",
        "ข้าว",
        "c_5438",
        AGROVOC + "c_6599",
        "https://aims.fao.org/aos/agrovoc/c_5438.html",
        "https://agrovoc.fao.org/browse/agrovoc/en/page/c_6599",
    ],
)
def test_one_concept_is_one_facet_value_before_and_after_a_load(thesaurus, form):
    assert thesaurus.key(form) == "rice"


def test_an_unknown_term_is_its_folded_self():
    assert GLOSSARY.key(" Widget  Farming. ") == "widget farming"
    assert GLOSSARY.key_label("widget farming", "th") is None


@given(st.text())
def test_a_key_is_its_own_key(text):
    assert LOADED.key(LOADED.key(text)) == LOADED.key(text)


def test_loaded_terms_add_to_the_glossary_but_do_not_overrule_it():
    assert LOADED.key("Oryza indica") == "rice"
    assert LOADED.key("maize") == "maize"
    assert LOADED.key(AGROVOC + "c_90005") == "cassava"
    assert LOADED.key("ข้าวป่า") == LOADED.key("wild paddy") == "oryza nivara"
    assert LOADED.key_label("oryza nivara", "id") == "Oryza nivara"
    assert GLOSSARY.find("Oryza indica") is None


def test_a_homograph_goes_by_its_language():
    assert [GLOSSARY.find("air", language).id for language in ("en", "id")] == ["air", "water"]
    assert LOADED.key("nila") == "tilapia"
    key = LOADED.key(AGROVOC + "c_90003")
    assert keys(Descriptor("NILA", "en"), thesaurus=LOADED) == [key] == [LOADED.key(key)]
    assert key != "tilapia"


def test_text_terms_name_one_concept_each_and_leave_out_ambiguous_ones():
    found = [(term.lower(), concept.id) for _, term, concept in LOADED.text_terms()]
    assert len(found) == len(dict(found))
    assert dict(found)["air"] == "air"
    assert dict(found)["wild paddy"] == "c_90002"
    assert "ชา" not in dict(found)
    assert LOADED.find("ชา").id == "tea"


def test_the_hierarchy_joins_both_sources_and_survives_a_cycle():
    assert ids(LOADED.broader("rice")) == ["cereals", "c_90001"]
    assert ids(LOADED.narrower("c_90001")) == ["rice", "c_90002"]
    assert "upland-rice" in ids(LOADED.narrower("c_90001", deep=True))
    assert ids(LOADED.related("c_90001")) == ["rice"]
    assert ids(LOADED.broader("cassava", deep=True)) == ["root-crops", "crops"]
    assert LOADED.narrower("no such id") == []


def test_preferred_terms_are_the_loaded_vocabulary_s():
    assert LOADED.is_preferred("ORYZA SATIVA")
    assert not LOADED.is_preferred("paddy")
    assert not LOADED.is_preferred("cassava")
    suggested = [LOADED.preferred_for(term) for term in ("Oryza indica", "padi", "widgets")]
    assert suggested == ["Oryza sativa", "rice", None]


def test_only_a_large_agrovoc_with_terms_is_complete(monkeypatch):
    assert not LOADED.complete
    monkeypatch.setattr("indexer.vocabulary.thesaurus._FULL_AGROVOC", 20)
    assert not Thesaurus(agrovoc(f"c_9000{n}") for n in range(30)).complete
    assert Thesaurus(agrovoc(f"c_9000{n}", f"term {n}") for n in range(30)).complete


def test_two_releases_merge_alike_in_either_order():
    old = agrovoc("c_1", "Climatic change", broader=["c_2"])
    new = agrovoc("c_1", "climate change", ["climatic change"], broader=["c_3"])
    for merged in (merge(old, new), merge(new, old)):
        assert merged.labels == {"en": "climate change"}
        assert merged.former == ["Climatic change"]
        assert sorted(merged.broader) == ["c_2", "c_3"]
        assert merge(merge(merged, old), new) == merged
        assert msgspec.json.decode(msgspec.json.encode(merged), type=Concept) == merged


def test_a_corrected_term_replaces_the_held_one():
    merged = merge(agrovoc("c_1", "widgts"), agrovoc("c_1", "widgets"))
    assert (merged.labels, merged.synonyms) == ({"en": "widgets"}, {"en": ["widgts"]})


def test_labels_and_their_uris_count_once_with_no_vocabulary_loaded():
    given = labels("en", "Rice", "widgets", "Zea mais") + uris("c_5438", "c_90009", "c_12332")
    assert keys(*given) == ["rice", "widgets", "maize"]


def test_a_label_is_kept_when_the_uri_in_its_place_is_another_s():
    assert keys(*labels("en", "widgets", "rice"), *uris("c_6599", "c_90009")) == ["widgets", "rice"]


def test_a_bare_uri_shows_only_where_there_is_no_label():
    assert keys(*labels("en", "widgets"), *uris("c_90008", "c_90009")) == ["widgets"]
    assert keys(*uris("c_90009", "c_")) == [AGROVOC + "c_90009"]
    assert keys(Descriptor("widgets", uri=AGROVOC + "c_90009")) == ["widgets"]


def test_parallel_lists_in_other_languages_add_no_subjects():
    english = labels("en", "RICE", "WIDGETS")
    given = labels("fr", "RIZ", "MACHIN") + english + labels("th", "ข้าว", "วิดเจ็ต")
    assert keys(*given) == ["rice", "widgets"]
    assert keys(*labels("fr", "MACHIN")) == ["machin"]
    assert keys(*english, *labels("th", "วิดเจ็ต")) == ["rice", "widgets", "วิดเจ็ต"]


def test_local_terms_are_never_taken_for_translations():
    local = [Descriptor(term, "id", type="local") for term in ("padi", "Ciherang")]
    assert keys(*labels("en", "RICE", "WIDGETS"), *local) == ["rice", "widgets", "ciherang"]
