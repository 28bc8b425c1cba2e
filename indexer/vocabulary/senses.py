"""What the text around a doubtful term must show before the term counts for its concept.

The glossary's doubtful terms are listed in data/words. A loaded vocabulary has no such list, so
there the way that a concept's terms contain one another tells.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.languages.english import singular
from analyzers.word import Word
from analyzers.wordlists import listed_lines, stopwords
from indexer.model.concept import is_agrovoc
from indexer.vocabulary import Concept
from indexer.vocabulary.glossary import glossary

# These only name a class, so "rice plants" and "ikan nila" say no more than rice and nila.
_CLASS_WORDS = frozenset({
    "crop", "disease", "plant", "tree", "buah", "ikan", "penyakit", "pohon", "tanaman", "ต้น",
    "ปลา", "โรค",
})  # fmt: skip
_WORD = re.compile(r"[^\s,()/-]+")
_LONGEST_NEIGHBOUR = 3  # words


class Doubt(NamedTuple):
    """The conditions on an ambiguous term. Each set holds keys, as `Analyzer.key` makes them."""

    cues: frozenset[str] = frozenset()  # if there are any, the text must have one
    before: frozenset[str] = frozenset()  # beside one of these, the term means something else
    after: frozenset[str] = frozenset()

    def is_other_sense(self, words: Sequence[Word], start: int, end: int) -> bool:
        if not (self.before or self.after):
            return False
        following = preceding = ""
        for place in range(end, min(end + _LONGEST_NEIGHBOUR, len(words))):
            if words[place - 1].pause:
                break
            if (following := following + words[place].key) in self.after:
                return True
        for word in reversed(words[max(0, start - _LONGEST_NEIGHBOUR) : start]):
            if word.pause:
                break
            if (preceding := word.key + preceding) in self.before:
                return True
        return False


def listed_doubts(analyzer: Analyzer) -> dict[str, Doubt]:
    """By the key of the term."""

    def keys(terms: Iterable[str]) -> frozenset[str]:
        return frozenset(analyzer.key(term)[0] for term in terms)

    doubts: dict[str, Doubt] = {}
    for terms, cues in _lists("cues"):
        doubts |= dict.fromkeys(keys(terms), Doubt(keys(cues)))
    for terms, expressions in _lists("other-senses"):
        before = keys(each.removesuffix("_") for each in expressions if each.endswith("_"))
        after = keys(each.removeprefix("_") for each in expressions if each.startswith("_"))
        for key in keys(terms):
            doubts[key] = doubts.get(key, Doubt())._replace(before=before, after=after)
    return doubts


def is_loaded_synonym(language: str, term: str, concept: Concept) -> bool:
    return term != concept.labels.get(language, term) and term not in _glossary_terms()


def narrows(language: str, synonym: str, concept: Concept) -> bool:
    """Whether a synonym is the preferred term and more: "stubble burning" under burning."""
    label = concept.labels[language]
    if _CLASS_WORDS.issuperset(_rest(synonym, label, language)):
        return False
    # Only in a row is the preferred term still found: "sesame seed oil" has no "sesame oil".
    return " ".join(_words(label)) in " ".join(_words(synonym))


def dropped_words(language: str, synonym: str, concept: Concept) -> list[str]:
    """The words that a one-word synonym leaves out: "powdery" for scab under powdery scab."""
    label = concept.labels[language]
    if language == "th":
        return _rest(label, synonym, language)
    if len(_words(synonym)) > 1 or len(_words(label)) == 1 or _is_name(synonym, label, concept):
        return []
    terms = (label, *concept.synonyms.get(language, ()))
    return [word for term in terms for word in _rest(term, synonym, language)]


def _is_name(synonym: str, label: str, concept: Concept) -> bool:
    """AGROVOC gives capitals only to names, whose short forms are clear: oleander, Tanzania."""
    if concept.kind == "place":
        return True
    mixed = is_agrovoc(concept.id) and label[0].isupper() and not label.isupper()
    return mixed and (synonym.islower() or synonym in label[1:])


def _rest(term: str, part: str, language: str) -> list[str]:
    """The other words of a term; none unless it holds `part`."""
    if language == "th":
        pieces = term.replace(" ", "").split(part.replace(" ", ""))
        return [p for p in pieces if len(p) > 1 and p not in stopwords()] if pieces[1:] else []
    words, inner = _words(term), _words(part)
    if not set(words).issuperset(inner):
        return []
    return [word for word in words if word not in inner and word not in stopwords()]


def _words(term: str) -> list[str]:
    return [singular(word) for word in _WORD.findall(term.lower())]


def _lists(name: str) -> Iterator[tuple[list[str], list[str]]]:
    for line in listed_lines(name):
        terms, _, values = line.partition(": ")
        yield terms.split(", "), values.split(", ")


@cache
def _glossary_terms() -> frozenset[str]:
    return frozenset(term for concept in glossary() for _, term in concept.terms())
