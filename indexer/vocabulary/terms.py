"""The table in which the tagger looks up terms: the thesaurus's, and the library's synonyms.

A term's key is its words joined without spaces. So "ubi kayu" meets "ubikayu", and a Thai term
is found however the text around it was cut.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.languages import languages
from analyzers.wordlists import entries, stopwords, word_set
from indexer.model.concept import SCIENTIFIC
from indexer.vocabulary import Concept, Thesaurus
from indexer.vocabulary.senses import (
    Doubt,
    dropped_words,
    is_loaded_synonym,
    listed_doubts,
    narrows,
)

OWN = "own:"  # begins the id of a concept that exists only in the library's synonyms.txt
NEXT_LETTERS = 3

_SEPARATOR = re.compile(r"=>|[,;=|\t]")
_BINOMIAL = re.compile(r"([A-Z])[a-z]{2,} ([a-z]{4,})")
_NOMINALIZED = re.compile("(?:การ|ความ)(.{4,})")
_SHORT_WORD = 4
_LAST = "\U0010ffff"  # files after every term


class Sense(NamedTuple):
    concept: Concept
    runs: int  # how many words the term is written as
    not_in: str = ""  # the language in which these letters are another word
    acronym: str = ""  # sought only in capitals: AIDS is no aid
    doubt: Doubt | None = None  # what the words around it must show

    @property
    def needs_cue(self) -> bool:
        return bool(self.doubt and self.doubt.cues)

    def suits(self, text: str, language: str) -> bool:
        return self.acronym in text and not (language and language == self.not_in)


class TermTable:
    def __init__(self, analyzer: Analyzer, thesaurus: Thesaurus, synonyms: str = "") -> None:
        self._analyzer = analyzer
        self.senses: dict[str, tuple[Sense, ...]] = {}
        self._doubts = listed_doubts(analyzer)
        terms = list(thesaurus.text_terms())
        for language, term, concept in (*terms, *_homographs(thesaurus)):
            self._add(language, term, concept)
        for term, concept in _own_terms(synonyms, thesaurus):
            self._add("", term, concept)
        for term, concept in _short_forms(terms):
            key, runs = analyzer.key(term)
            self.senses.setdefault(key, (Sense(concept, runs, doubt=self._doubts.get(key)),))
        self.keys = [*sorted(self.senses), _LAST]

    def starting_with(self, prefix: str) -> Iterator[str]:
        for place in range(bisect_left(self.keys, prefix), len(self.keys) - 1):
            if not self.keys[place].startswith(prefix):
                return
            yield self.keys[place]

    def letters_after(self, prefix: str) -> set[str]:
        """Each way in which a term goes on from the prefix, for up to `NEXT_LETTERS` letters."""
        found, beyond, at = set[str](), prefix + "\0", len(prefix)
        while (key := self.keys[bisect_left(self.keys, beyond)]).startswith(prefix):
            letters = key[at : at + NEXT_LETTERS]
            found.update(letters[:end] for end in range(1, len(letters) + 1))
            beyond = prefix + letters + (_LAST if len(letters) == NEXT_LETTERS else "\0")
        return found

    def is_doubted(self, term: str) -> bool:
        return any(sense.doubt for sense in self.senses.get(self._analyzer.key(term)[0], ()))

    def needs_cue(self, term: str) -> bool:
        senses = self.senses.get(self._analyzer.key(term)[0], ())
        return bool(senses) and all(sense.needs_cue for sense in senses)

    def _add(self, language: str, term: str, concept: Concept) -> None:
        key, runs = self._analyzer.key(term)
        too_short = len(key) < (3 if key.isascii() and language else 2)
        if too_short or key.isdigit() or key in stopwords():
            return
        doubt = self._doubts.get(key) if language else None
        if is_loaded_synonym(language, term, concept):
            if narrows(language, term, concept):
                return  # its words are tagged one by one, so a query needs them all
            if dropped := dropped_words(language, term, concept):
                cues = frozenset(self._analyzer.key(word)[0] for word in dropped)
                doubt = (doubt or Doubt())._replace(cues=cues)
        held = self.senses.get(key, ())
        if all(sense.concept is not concept for sense in held):
            is_acronym = len(term) <= _SHORT_WORD and term.isalpha() and term.isupper()
            acronym = term if language and is_acronym else ""
            sense = Sense(concept, runs, self._not_in(language, key, concept), acronym, doubt)
            self.senses[key] = (*held, sense)

    def _not_in(self, language: str, key: str, concept: Concept) -> str:
        """Indonesian "air" is not sought in English text, nor the genus Lama in Indonesian."""
        if not language or (len(key) > _SHORT_WORD and key not in word_set("homographs")):
            return ""
        used_in = {code for code, term in concept.terms() if term.lower() == key}
        if language == "id":
            return "en" if key in word_set("homographs") and "en" not in used_in else ""
        return "id" if key in self._analyzer.latin.roots and "id" not in used_in else ""


def own_groups(synonyms: str) -> list[list[str]]:
    """The lines of synonyms.txt: terms that mean the same, between commas."""
    lines = (_SEPARATOR.split(line) for line in entries(synonyms))
    groups = ([term.strip(' "') for term in line] for line in lines)  # quoted by a spreadsheet
    return [[term for term in group if term] for group in groups]


def _own_terms(synonyms: str, thesaurus: Thesaurus) -> Iterator[tuple[str, Concept]]:
    """A line that names a known concept joins it, and so gains its other languages."""
    for number, terms in enumerate(own_groups(synonyms)):
        if len(terms) > 1:
            own = Concept(f"{OWN}{number}", labels={"": terms[0]}, synonyms={"": terms[1:]})
            known = [concept for term in terms if (concept := thesaurus.find(term))]
            yield from ((term, concept) for concept in (own, *known) for term in terms)


def _homographs(thesaurus: Thesaurus) -> Iterator[tuple[str, str, Concept]]:
    """The thesaurus gives a term to one concept; here the text's language can choose."""
    for word in sorted(word_set("homographs")):
        for language in languages():
            concept = thesaurus.find(word, language)
            if concept and (language, word) in concept.terms():
                yield language, word, concept


def _short_forms(terms: Iterable[tuple[str, str, Concept]]) -> Iterator[tuple[str, Concept]]:
    """O. sativa for Oryza sativa, and a Thai verb for its noun."""
    for language, term, concept in terms:
        if language == SCIENTIFIC and (name := _BINOMIAL.fullmatch(term)):
            yield f"{name[1]} {name[2]}", concept
        elif language == "th" and (noun := _NOMINALIZED.fullmatch(term)):
            yield noun[1], concept
