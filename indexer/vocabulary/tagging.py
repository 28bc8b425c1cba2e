"""Finds the thesaurus's concepts in analysed text, by longest match.

A term's key is its words joined without spaces. So "ubi kayu" meets "ubikayu", and a Thai term
is found however the text around it was cut.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count
from operator import attrgetter
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.language import guess_language
from analyzers.languages import languages
from analyzers.memo import Memo
from analyzers.word import Word
from analyzers.wordlists import entries, listed_lines, stopwords, word_set
from indexer.model.concept import SCIENTIFIC
from indexer.vocabulary import Concept, Thesaurus
from indexer.vocabulary.senses import (
    Doubt,
    dropped_words,
    is_loaded_synonym,
    listed_doubts,
    narrows,
)

# The table in which the concept tagger looks up terms.

OWN = "own:"  # begins the id of a concept that exists only in the library's synonyms.txt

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
    def doubtful(self) -> bool:
        return bool(self.not_in or self.acronym or self.doubt)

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

    def letters_after(self, prefix: str) -> str:
        letters, beyond = "", prefix + "\0"
        while (key := self.keys[bisect_left(self.keys, beyond)]).startswith(prefix):
            letters += key[len(prefix)]
            beyond = prefix + letters[-1] + _LAST
        return letters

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
            acronym = (
                term if language and len(term) <= _SHORT_WORD and _is_acronym_term(term) else ""
            )
            sense = Sense(concept, runs, self._clash(language, key, concept), acronym, doubt)
            self.senses[key] = (*held, sense)

    def _clash(self, language: str, key: str, concept: Concept) -> str:
        """Indonesian "air" is not sought in English text, nor the genus Lama in Indonesian."""
        if not language or (len(key) > _SHORT_WORD and key not in word_set("homographs")):
            return ""
        used_in = {code for code, term in concept.terms() if term.lower() == key}
        if language == "id":
            return "en" if key in word_set("homographs") and "en" not in used_in else ""
        return "id" if key in self._analyzer.latin.roots and "id" not in used_in else ""


def _is_acronym_term(term: str) -> bool:
    return term.isalpha() and term.isupper()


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


# Finds the thesaurus's concepts in analysed text, by longest match.

_CACHED = 100_000
_SHORT_CUE = 3  # letters
_KEY = attrgetter("key")

_Match = tuple[int, int, Sequence[Sense]]


class Tag(NamedTuple):
    concept: Concept
    start: int  # positions
    end: int
    inner: bool  # inside a longer term, and still meant: rice in "upland rice"


class _Context(NamedTuple):
    keys: frozenset[str]
    concepts: frozenset[str]  # the ids of those that need no cue, and of all above them


class Tagger:
    def __init__(self, analyzer: Analyzer, thesaurus: Thesaurus, synonyms: str = "") -> None:
        self._analyzer = analyzer
        self._thesaurus = thesaurus
        self.table = TermTable(analyzer, thesaurus, synonyms)
        self._openings = Memo(self._opening, _CACHED)
        self._open_terms = {analyzer.key(term)[0] for term in listed_lines("open-terms")}
        self._implied: dict[tuple[str, str], bool] = {}  # bounded by the thesaurus's own nesting
        self._above: dict[str, frozenset[str]] = {}

    def tags(self, words: Sequence[Word], text: str = "", whole: Sequence[Word] = ()) -> list[Tag]:
        """`text` settles doubtful terms by its language, capitals and words; without it all count.

        `whole` has all the words of the text, where `words` are only a part.
        """
        tags: list[Tag] = []
        outer: Sequence[Sense] = ()
        opened = covered = 0
        language: str | None = None
        matches = self._matches(words)
        context: _Context | None = None
        for start, end, senses in matches:
            if text and (senses[0].doubtful or len(senses) > 1):
                if language is None and any(sense.not_in for sense in senses):
                    language = guess_language(text)
                senses = [
                    sense
                    for sense in senses
                    if sense.suits(text, language or "")
                    and not (sense.doubt and sense.doubt.is_other_sense(words, start, end))
                ]
                if any(sense.needs_cue for sense in senses):
                    context = context or self._context(whole or words, () if whole else matches)
                    word = words[start].text
                    senses = [s for s in senses if self._is_borne_out(s, word, text, context)]
                if not senses and end == start + 1:
                    continue
            if end > covered:
                outer, covered, opened = senses, end, start
                for sense in senses:
                    tags.append(Tag(sense.concept, start, end, False))
            else:
                is_open = "".join(map(_KEY, words[opened:covered])) in self._open_terms
                meant = (s.concept for s in senses if is_open or self._is_meant(s.concept, outer))
                tags += [Tag(concept, start, end, True) for concept in meant]
        return tags

    def _matches(self, words: Sequence[Word]) -> list[_Match]:
        """Every term in the text: from left to right, and the longest first."""
        keys = [*map(_KEY, words), " "]
        openings = list(map(self._openings.__getitem__, keys))
        matches: list[_Match] = []
        for start in compress(count(), openings):
            senses, following = openings[start] or ((), "")
            if keys[start + 1][0] in following:
                matches += self._longer(words, start)
            if senses and "-" not in words[start].stack[0]:  # kuda-kuda is no horse
                matches.append((start, start + 1, senses))
        return matches

    def _context(self, words: Sequence[Word], matches: Sequence[_Match]) -> _Context:
        matches = matches or self._matches(words)
        sure = {
            s.concept.id: s.concept for _, _, senses in matches for s in senses if not s.needs_cue
        }
        ids = frozenset().union(*map(self._with_broader, sure.values()))
        return _Context(frozenset(map(_KEY, words)), ids)

    def _with_broader(self, concept: Concept) -> frozenset[str]:
        if concept.id not in self._above:
            above = (each.id for each in self._thesaurus.broader(concept.id, deep=True))
            self._above[concept.id] = frozenset((concept.id, *concept.implies, *above))
        return self._above[concept.id]

    def _is_borne_out(self, sense: Sense, word: str, text: str, context: _Context) -> bool:
        if not sense.doubt or not (cues := sense.doubt.cues):
            return True
        if not sense.acronym and _is_acronym(word, text):
            return False
        if sense.concept.id in context.concepts or not cues.isdisjoint(context.keys):
            return True
        named = (each.concept.id for cue in cues for each in self.table.senses.get(cue, ()))
        # A Thai cue may have been cut into several words.
        return not context.concepts.isdisjoint(named) or any(
            cue in text for cue in cues if len(cue) > _SHORT_CUE and not cue.isascii()
        )

    def _longer(self, words: Sequence[Word], start: int) -> list[_Match]:
        found: list[_Match] = []
        keys, senses, key = self.table.keys, self.table.senses, words[start].key
        for last in range(start + 1, len(words)):
            key += words[last].key
            nearest = keys[bisect_left(keys, key)]
            if words[last - 1].pause or not nearest.startswith(key):
                break
            if nearest == key and _is_spelled_so(words[start : last + 1], senses[key]):
                found.insert(0, (start, last + 1, senses[key]))
        return found

    def _opening(self, key: str) -> tuple[Sequence[Sense], str] | None:
        """What a word means alone, and the letters with which a longer term goes on from it."""
        senses, following = self.table.senses.get(key, ()), self.table.letters_after(key)
        return (senses, following) if senses or following else None

    def _is_meant(self, inner: Concept, outer: Sequence[Sense]) -> bool:
        for sense in outer:
            if sense.concept is inner:
                return False
            pair = (sense.concept.id, inner.id)
            if pair not in self._implied:
                self._implied[pair] = self._implies(sense.concept, inner)
            if not self._implied[pair]:
                return False
        return True

    def _implies(self, outer: Concept, inner: Concept) -> bool:
        """The other languages tell: padi gogo is upland *rice*, but kelapa sawit is no coconut."""
        if inner.id in outer.implies:
            return True
        shared = [code for code in languages() if code in outer.labels and code in inner.labels]
        if len(shared) < 2 or outer.id.startswith(OWN):
            return True
        if inner in self._thesaurus.broader(outer.id, deep=True):
            return True
        return sum(self._holds(outer.labels[code], inner) for code in shared) >= 2

    def _holds(self, label: str, inner: Concept) -> bool:
        matches = self._matches(self._analyzer.words(label))
        return any(sense.concept is inner for _, _, senses in matches for sense in senses)


def _is_acronym(word: str, text: str) -> bool:
    """BLAST is a program, unless all the text is in capitals."""
    if not word.isascii() or word.upper() not in text or word in text or word.title() in text:
        return False
    return sum(map(str.islower, text)) > sum(map(str.isupper, text))


def _is_spelled_so(words: Sequence[Word], senses: Sequence[Sense]) -> bool:
    """A term may be written apart, but "for age" is not forage."""
    if len(words) <= senses[0].runs or not words[0].key.isascii():
        return True
    return all(len(word.key) > 1 and word.key not in stopwords() for word in words)
