"""Completing a box of an input sheet, from the thesaurus and from what the catalogue holds."""

from collections.abc import Iterator
from itertools import chain, islice

from analyzers.folding import fold, plain
from indexer.index.fields.facets import FACETS
from indexer.index.searcher import Searcher
from indexer.model.codes import categories, code_label
from opac.search.suggest.completion import concepts_starting, has_words, names, records_with

LISTS = ("descriptor", "speciality", "author", "institution", "journal", "category")

_READ = 30

Choice = tuple[str, str]  # the text for the box, and a note on it


def authorities(
    searcher: Searcher, name: str, typed: str, box_language: str, language: str, limit: int
) -> list[Choice]:
    """`box_language` is that of the terms wanted, whichever they were typed in."""
    found: Iterator[Choice]
    if name == "category":
        found = _categories(typed, language)
    elif name == "author":
        found = ((one, "") for one in names(searcher, typed))
    elif name == "journal":
        found = _journals(searcher, typed)
    elif name == "institution":
        found = _held(searcher, name, typed)
    else:
        found = chain(
            _terms(searcher, typed, box_language or "en", language), _held(searcher, name, typed)
        )
    seen: dict[str, Choice] = {}
    for choice in islice(found, _READ):
        seen.setdefault(plain(choice[0]), choice)
    return list(seen.values())[:limit]


def _categories(typed: str, language: str) -> Iterator[Choice]:
    for code in chain.from_iterable(categories().values()):
        labels = " ".join(code_label("category", code, one) for one in {language, "en"})
        if code.startswith(typed.upper()) or has_words(labels, typed):
            yield code, code_label("category", code, language)


def _terms(searcher: Searcher, typed: str, box_language: str, language: str) -> Iterator[Choice]:
    label = searcher.thesaurus.label
    for concept, _count in concepts_starting(searcher, typed):
        term, note = label(concept, box_language), label(concept, language)
        yield term, "" if note == term else note


def _held(searcher: Searcher, facet: str, typed: str) -> Iterator[Choice]:
    for count in searcher.facet_counts(
        FACETS[facet].field.name, limit=_READ, containing=fold(typed)
    ):
        if count.label and has_words(count.label, typed):
            yield count.label, ""


def _journals(searcher: Searcher, typed: str) -> Iterator[Choice]:
    for record in records_with(searcher, "source", typed, 4 * _READ):
        issn = next((number.value for number in record.numbers if number.type == "issn"), "")
        titles = (title for level in record.all_levels[1:] for title in level.titles)
        yield from (
            (one.value, issn) for one in titles if not one.variant and has_words(one.value, typed)
        )
