"""Completes the start of a search from concepts, names and titles that the catalogue holds."""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from typing import Literal, NamedTuple

from analyzers.folding import plain
from analyzers.sorting import sort_key
from indexer.index.fields import ALL_TEXT
from indexer.index.fields import keys as browse
from indexer.index.query import Prefix, Query
from indexer.index.searcher import Searcher
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import concept_term
from opac.search.query.parsed import all_of
from opac.search.query.people import AUTHOR
from opac.search.query.words import read_units, word_clause

_SHORTEST, _LONGEST = 2, 200
_CONCEPTS_WEIGHED = 300
_HEADINGS_READ = 50
_SHORTEST_INSIDE = 3  # letters of a last word before it is sought inside titles and names


class Completion(NamedTuple):
    text: str  # to put in the box
    kind: Literal["concept", "author", "title"]
    note: str = ""  # a concept's term in the reader's language, when `text` is in another


def complete(
    view: Searcher, prefix: str, language: str = "en", limit: int = 10
) -> list[Completion]:
    """Concepts, then names, then titles; each kind gets a fair share of the places."""
    prefix = " ".join(prefix.split())
    if not _SHORTEST <= len(prefix) <= _LONGEST or not sort_key(prefix):
        return []
    kinds = [
        list(islice(_distinct(found), limit))
        for found in (
            _concepts(view, prefix, language),
            _names(view, prefix),
            _titles(view, prefix),
        )
    ]
    shared = [each for row in zip_longest(*kinds) for each in row if each][:limit]
    return list(_distinct(each for kind in kinds for each in kind if each in shared))


def _distinct(completions: Iterator[Completion]) -> Iterator[Completion]:
    seen: set[str] = set()
    for completion in completions:
        if (text := plain(completion.text)) not in seen:
            seen.add(text)
            yield completion


def _concepts(view: Searcher, prefix: str, language: str) -> Iterator[Completion]:
    table, typed = view.vocabulary.tagger.table, _letters(prefix)
    starts = dict.fromkeys([typed, view.vocabulary.analyzer.key(prefix)[0]])
    keys = sorted((key for start in starts if start for key in table.starting_with(start)), key=len)
    found = {s.concept.id: s.concept for key in keys[:_CONCEPTS_WEIGHED] for s in table.senses[key]}
    terms = [concept_term(id) for id in found]
    counts = view.reader.frequencies(ALL_TEXT, terms) if terms else []
    whole = {sense.concept.id for start in starts for sense in table.senses.get(start, ())}
    held = zip(counts, found.values(), strict=True)
    for count, concept in sorted(held, key=lambda each: (each[1].id not in whole, -each[0])):
        if count and (term := _term(concept, typed, language)):
            label = view.thesaurus.label(concept, language)
            yield Completion(term, "concept", "" if plain(label) == plain(term) else label)


def _term(concept: Concept, typed: str, language: str) -> str:
    terms = sorted(concept.terms(), key=lambda term: term[0] != language)
    return next((term for _, term in terms if _letters(term).startswith(typed)), "")


def _names(view: Searcher, prefix: str) -> Iterator[Completion]:
    for name in _headings(view, browse.AUTHOR, prefix):
        yield Completion(name, "author")
    # Headings are inverted, but people type forenames first.
    if query := _inside(view, AUTHOR, prefix):
        for record in view.records(query, limit=10):
            names = (
                name for person in record.work.people for name in (person.name, person.name_th)
            )
            yield from (Completion(name, "author") for name in names if _has_words(name, prefix))


def _titles(view: Searcher, prefix: str) -> Iterator[Completion]:
    for title in _headings(view, browse.TITLE, prefix):
        yield Completion(title, "title")
    if query := _inside(view, "title", prefix):
        for record in view.records(query, limit=10):
            titles = (title.value for title in record.work.titles)
            yield from (Completion(title, "title") for title in titles if _has_words(title, prefix))


def _headings(view: Searcher, field: str, prefix: str) -> list[str]:
    # Tone marks end a key, and a leading vowel files after a consonant not yet typed.
    start = sort_key(prefix.rstrip("เแโใไ")).partition("  ")[0]
    counts = view.reader.keys(field, start, _HEADINGS_READ) if start else []
    counts.sort(key=lambda count: -count.records)
    return [c.label for c in counts if c.key.startswith(start) and _has_words(c.label, prefix)]


def _inside(view: Searcher, field: str, prefix: str) -> Query | None:
    units = read_units(view.vocabulary.analyzer, prefix, truncation=False)
    if not units or len(prefix.split()[-1]) < _SHORTEST_INSIDE:
        return None
    *before, last = units
    words = [word_clause(field, unit, exact=True) for unit in before]
    return all_of(chain(words, [Prefix(field, last.words[-1].text)] if len(last.text) > 1 else []))


def _has_words(text: str, prefix: str) -> bool:
    letters = _letters(text)
    return all(_letters(word) in letters for word in prefix.split())


def _letters(text: str) -> str:
    return "".join(char for char in plain(text) if char.isalnum() or "ก" <= char <= "์")
