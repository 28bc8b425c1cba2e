"""Finds the thesaurus's concepts in analysed text, by longest match."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import compress, count
from operator import attrgetter
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.language import guess_language
from analyzers.languages import languages
from analyzers.memo import Memo
from analyzers.word import Word
from analyzers.wordlists import listed_lines, stopwords
from indexer.vocabulary import Concept, Thesaurus
from indexer.vocabulary.terms import NEXT_LETTERS, OWN, Sense, TermTable

_CACHED = 150_000
_OPENING = 5  # letters, after which most words are known to begin no term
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
        self._prefixes = Memo(self._prefix, _CACHED)
        self._beginnings = {key[:end] for key in self.table.keys for end in range(1, _OPENING + 1)}
        self._open_terms = {analyzer.key(term)[0] for term in listed_lines("open-terms")}
        self._implied: dict[tuple[str, str], bool] = {}  # bounded by the thesaurus's own nesting
        self._above: dict[str, frozenset[str]] = {}

    def tags(self, words: Sequence[Word], text: str = "", whole: Sequence[Word] = ()) -> list[Tag]:
        """A doubtful term is judged by the language, capitals and words of `text`, if given.

        `whole` has all the words of the text, where `words` are only a part.
        """
        tags: list[Tag] = []
        outer: Sequence[Sense] = ()
        opened = covered = 0
        language: str | None = None
        matches = self._matches(words)
        context: _Context | None = None
        for start, end, senses in matches:
            first = senses[0]
            if text and (first.doubt or first.not_in or first.acronym or len(senses) > 1):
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
                    senses = [s for s in senses if self._has_cue(s, word, text, context)]
                if not senses and end == start + 1:
                    continue
            if end > covered:
                outer, covered, opened = senses, end, start
                for sense in senses:  # `Tag(...)` would take twice as long
                    tags.append(tuple.__new__(Tag, (sense.concept, start, end, False)))
            else:
                is_open = "".join(map(_KEY, words[opened:covered])) in self._open_terms
                meant = (s.concept for s in senses if is_open or self._is_meant(s.concept, outer))
                tags += [Tag(concept, start, end, True) for concept in meant]
        return tags

    def _matches(self, words: Sequence[Word]) -> list[_Match]:
        """Every term in the text: from left to right, and the longest first."""
        keys = [*map(_KEY, words), " "]
        prefixes = list(map(self._prefixes.__getitem__, keys))
        matches: list[_Match] = []
        for start in compress(count(), prefixes):
            senses, following = prefixes[start] or ((), None)
            if following and keys[start + 1][:NEXT_LETTERS] in following:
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

    def _has_cue(self, sense: Sense, word: str, text: str, context: _Context) -> bool:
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

    def _prefix(self, key: str) -> tuple[Sequence[Sense], set[str]] | None:
        """What a word means alone, and the letters with which a longer term goes on from it."""
        if key[:_OPENING] not in self._beginnings:
            return None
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
