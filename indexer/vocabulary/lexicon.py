"""The general lexicon in data/lexicon/: the words of research prose, and how they are found.

The glossary names what farm research is about, and is part of the index. The lexicon has the
other words of a title or an abstract. It is read only when a text is compared with another.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.memo import Memo
from analyzers.word import Word
from analyzers.wordlists import stopwords

_CACHED = 60_000
_GENERAL = ("general.tsv", "research.tsv")
_THAI_NOUN_PREFIXES = ("การ", "ความ")  # they make a noun of a verb, and leave its meaning


@dataclass(frozen=True, eq=False, slots=True)
class Entry:
    """One sense: a line of a table."""

    terms: Mapping[str, tuple[str, ...]]  # by language or "scientific", the usual term first
    general: bool  # from the tables of words that belong to no field of study


class Reading(NamedTuple):
    """A word or a term of a text, with every sense that it may have."""

    entries: tuple[Entry, ...]
    start: int  # positions
    end: int


class _Sense(NamedTuple):
    entry: Entry
    language: str  # in which the term has it


@cache
def entries() -> tuple[Entry, ...]:
    found: list[Entry] = []
    for table in sorted(files("opac_data").joinpath("lexicon").iterdir(), key=lambda t: t.name):
        if table.name.endswith(".tsv"):
            header, *lines = table.read_text("utf-8").splitlines()
            columns = header.split("\t")
            for line in filter(None, lines):
                cells = zip(columns, line.split("\t"), strict=True)
                terms = {column: tuple(cell.split("; ")) for column, cell in cells if cell}
                found.append(Entry(terms, table.name in _GENERAL))
    return tuple(found)


_Table = dict[str, tuple[_Sense, ...]]


class Lexicon:
    """Safe to share between threads. Its tables are built when first needed."""

    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer = analyzer
        self._alone = Memo(self._senses_of, _CACHED)
        self._opens = Memo(self._begins_a_term, _CACHED)

    def readings(self, words: Sequence[Word], language: str = "") -> list[Reading]:
        """Every term among a text's words. Its `language` decides whether air is water."""
        return [
            Reading(_meant(senses, language), start, end)
            for start in range(len(words))
            for end, senses in self._terms_at(words, start)
        ]

    def _terms_at(self, words: Sequence[Word], start: int) -> list[tuple[int, tuple[_Sense, ...]]]:
        """Where each term that begins here ends, the longest first."""
        word = words[start]
        key, found = word.key, []
        if senses := self._alone[key]:
            found.append((start + 1, senses))
        for last in range(start + 1, len(words)):
            if words[last - 1].pause or not self._opens[key]:
                break
            key += words[last].key
            if (senses := self._by_key.get(key, ())) and self._is_term(
                key, words[start : last + 1]
            ):
                found.insert(0, (last + 1, senses))
        return found

    def _is_term(self, key: str, words: Sequence[Word]) -> bool:
        """A term may be written apart, but "in formation" is not information."""
        if not key.isascii() or key in self._phrases:
            return True
        return all(len(word.key) > 2 and word.key not in stopwords() for word in words)

    def _begins_a_term(self, key: str) -> bool:
        place = bisect_right(self._keys, key)
        return place < len(self._keys) and self._keys[place].startswith(key)

    def _senses_of(self, key: str) -> tuple[_Sense, ...]:
        """Of the word as listed; else of those with its stem or root."""
        if key in stopwords():
            return ()
        if senses := self._by_key.get(key):
            return senses
        if not key.isascii():
            return self._by_key.get(_without_noun_prefix(key), ())
        stems = self._analyzer.word(key).loose
        return tuple(dict.fromkeys(e for stem in stems for e in self._by_stem.get(stem, ())))

    @cached_property
    def _listed(self) -> list[tuple[str, int, _Sense]]:
        """Every term as its key, the number of its words, and its sense."""
        return [
            (*self._analyzer.key(term), _Sense(entry, language))
            for entry in entries()
            for language, terms in entry.terms.items()
            for term in terms
        ]

    @cached_property
    def _by_key(self) -> _Table:
        return _table(
            (form, entry)
            for key, _, entry in self._listed
            for form in {key, _without_noun_prefix(key)}
        )

    @cached_property
    def _by_stem(self) -> _Table:
        words = ((key, entry) for key, runs, entry in self._listed if runs == 1 and key.isascii())
        return _table(
            (stem, entry) for key, entry in words for stem in self._analyzer.word(key).loose
        )

    @cached_property
    def _phrases(self) -> frozenset[str]:
        return frozenset(key for key, runs, _ in self._listed if runs > 1)

    @cached_property
    def _keys(self) -> list[str]:
        return sorted(self._by_key)


def _meant(senses: tuple[_Sense, ...], language: str) -> tuple[Entry, ...]:
    own = [sense for sense in senses if sense.language == language]
    return tuple(dict.fromkeys(sense.entry for sense in own or senses))


def _without_noun_prefix(key: str) -> str:
    for prefix in _THAI_NOUN_PREFIXES:
        if key.startswith(prefix) and len(key) > len(prefix) + 2:
            return key.removeprefix(prefix)
    return key


def _table(pairs: Iterator[tuple[str, _Sense]]) -> _Table:
    table: _Table = {}
    for key, entry in pairs:
        if entry not in (senses := table.get(key, ())):
            table[key] = (*senses, entry)
    return table
