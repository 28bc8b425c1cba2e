"""Completes the start of a search from concepts, names and titles that the catalogue holds."""

from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Literal, NamedTuple

from analyzers.folding import plain
from analyzers.sorting import primary_key, sort_key
from indexer.index.fields import ALL_TEXT, keys
from indexer.index.query import Prefix
from indexer.index.searcher import Searcher
from indexer.model import Record
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import concept_term
from opac.search.query.clauses import all_of, token_clause
from opac.search.query.tokens import tokenize

_SHORTEST, _LONGEST = 2, 200
_CONCEPTS_READ = 300
_HEADINGS_READ = 50
_SHORTEST_INSIDE = 3  # letters of a last word before it is sought inside titles and names


class Completion(NamedTuple):
    text: str  # to put in the box
    kind: Literal["concept", "author", "title"]
    note: str = ""  # a concept's term in the reader's language, when `text` is in another


def complete(
    searcher: Searcher, prefix: str, language: str = "en", limit: int = 10
) -> list[Completion]:
    """Concepts, then names, then titles; each kind gets a fair share of the places."""
    prefix = " ".join(prefix.split())
    if not _SHORTEST <= len(prefix) <= _LONGEST or not sort_key(prefix):
        return []
    kinds = [
        list(islice(_distinct(found), limit))
        for found in (
            _concepts(searcher, prefix, language),
            (Completion(name, "author") for name in names(searcher, prefix)),
            (Completion(title, "title") for title in _titles(searcher, prefix)),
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


def concepts_starting(searcher: Searcher, prefix: str) -> list[tuple[Concept, int]]:
    """Each with the number of records that name it; a whole term first, then the commonest."""
    table, typed = searcher.vocabulary.tagger.table, _letters(prefix)
    starts = dict.fromkeys([typed, searcher.vocabulary.analyzer.key(prefix)[0]])
    labels = sorted(
        (key for start in starts if start for key in table.starting_with(start)), key=len
    )
    found = {s.concept.id: s.concept for key in labels[:_CONCEPTS_READ] for s in table.senses[key]}
    counts = searcher.reader.frequencies(ALL_TEXT, list(map(concept_term, found)))
    whole = {sense.concept.id for start in starts for sense in table.senses.get(start, ())}
    held = zip(found.values(), counts, strict=True)
    return sorted(held, key=lambda each: (each[0].id not in whole, -each[1]))


def _concepts(searcher: Searcher, prefix: str, language: str) -> Iterator[Completion]:
    for concept, count in concepts_starting(searcher, prefix):
        if count and (term := _term(concept, _letters(prefix), language)):
            label = searcher.thesaurus.label(concept, language)
            yield Completion(term, "concept", "" if plain(label) == plain(term) else label)


def _term(concept: Concept, typed: str, language: str) -> str:
    terms = sorted(concept.terms(), key=lambda term: term[0] != language)
    return next((term for _, term in terms if _letters(term).startswith(typed)), "")


def names(searcher: Searcher, prefix: str) -> Iterator[str]:
    yield from _headings(searcher, keys.AUTHOR, prefix)
    # Headings are inverted, but people type forenames first.
    for record in records_with(searcher, "author", prefix):
        for person in record.work.people:
            yield from (name for name in (person.name, person.name_th) if has_words(name, prefix))


def _titles(searcher: Searcher, prefix: str) -> Iterator[str]:
    yield from _headings(searcher, keys.TITLE, prefix)
    for record in records_with(searcher, "title", prefix):
        yield from (title.value for title in record.work.titles if has_words(title.value, prefix))


def _headings(searcher: Searcher, field: str, prefix: str) -> list[str]:
    # A Thai leading vowel files after a consonant not yet typed.
    start = primary_key(sort_key(prefix.rstrip("เแโใไ")))
    counts = searcher.reader.keys(field, start, _HEADINGS_READ) if start else []
    counts.sort(key=lambda count: -count.records)
    return [c.label for c in counts if c.key.startswith(start) and has_words(c.label, prefix)]


def records_with(searcher: Searcher, field: str, prefix: str, limit: int = 10) -> list[Record]:
    tokens = tokenize(searcher.vocabulary.analyzer, prefix, truncation=False)
    if not tokens or len(prefix.split()[-1]) < _SHORTEST_INSIDE:
        return []
    *before, last = tokens
    words = [token_clause(field, token, exact=True) for token in before]
    if len(last.text) > 1:
        words.append(Prefix(field, last.words[-1].text))
    return searcher.records(all_of(words), limit)


def has_words(text: str, prefix: str) -> bool:
    letters = _letters(text)
    return all(_letters(word) in letters for word in prefix.split())


def _letters(text: str) -> str:
    return "".join(char for char in plain(text) if char.isalnum() or "ก" <= char <= "์")
