"""What a concept or a word counts for by its kind, in any catalogue."""

from importlib.resources import files

from analyzers.wordlists import entries
from indexer.vocabulary import Concept, Thesaurus

SUBJECTS = frozenset({"crop", "tree", "animal", "fish"})  # what is studied
ENEMIES = frozenset({"pest", "disease", "weed"})
VAGUE = frozenset({"", "general", "method", "discipline"})  # may be mere boilerplate

WORD = 0.6  # outside the thesaurus
GENERAL = 0.4  # a word of everyday prose: lose, dry, site
STOCK = 0.05  # a word in which any research is described
SLIGHT = 0.15  # a general concept, or a common word
COMMON = 0.35  # a concept named by a common word: yields, varieties, farmers
TELLING = 0.5  # from here up, a topic is worth showing and following up

_BY_KIND = {
    **dict.fromkeys(SUBJECTS, 1.0),
    **dict.fromkeys(ENEMIES, 1.3),
    **dict.fromkeys(("organism", "substance", "input", "equipment"), 1.0),
    **dict.fromkeys(("product", "soil", "processing", "practice", "economics"), 0.85),
    **dict.fromkeys(("environment", "trait", ""), 0.7),
    "method": 0.5,
    "part": 0.4,
    "discipline": 0.3,
    "place": 0.25,
    "general": SLIGHT,
}
_BROAD, _BROAD_SUBJECT = 8, 20  # narrower concepts: "plant diseases" says less than "rice blast"
_BROAD_SHARE = 0.5


def is_name(concept: Concept | None) -> bool:
    """Of a crop, an animal or a place: the words of such a term say nothing apart."""
    return concept is not None and (concept.kind in SUBJECTS or concept.kind == "place")


def concept_prior(concept: Concept, thesaurus: Thesaurus) -> float:
    weight = _BY_KIND.get(concept.kind, WORD)
    # A loaded thesaurus has many more narrower terms, and must not change the glossary's weights.
    below = sum(bool(one.kind or not concept.kind) for one in thesaurus.narrower(concept.id, True))
    broad = below >= (_BROAD_SUBJECT if concept.kind in SUBJECTS else _BROAD)
    return max(weight * _BROAD_SHARE, SLIGHT) if broad else weight


def listed_words(name: str) -> list[str]:
    text = files("opac_data").joinpath("overlap", f"{name}.txt").read_text("utf-8")
    return [word for line in entries(text) for word in line.split()]
