"""Adds to a query the concepts that its words name, so that it finds the other languages."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from analyzers.folding import fold
from analyzers.languages.thai.spelling import has_thai
from analyzers.wordlists import is_stopword
from indexer.common.errors import BadRequest
from indexer.common.i18n import LANGUAGES, _
from indexer.index.query import Query, Term
from indexer.index.searcher import Searcher
from indexer.model.concept import SCIENTIFIC
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import concept_term
from indexer.vocabulary.tagging import Tag
from opac.search.query.parsed import AddedConcept, all_of, best_of, weighted
from opac.search.query.words import Span, Unit

CONCEPT, INNER_CONCEPT, NARROWER = 0.5, 0.25, 0.5

_SHORT_QUERY = 3  # words; in one so short, an ambiguous word is meant as the farm term
_SHOWN_LANGUAGES = (*LANGUAGES, SCIENTIFIC, "")


class Expansion:
    """One for each query: it gathers what was added."""

    def __init__(self, view: Searcher, *, narrower: bool, limit: int) -> None:
        self._view = view
        self._narrower = narrower
        self._limit = limit
        self.added: dict[str, AddedConcept] = {}

    def spans(self, field: str, text: str, units: Sequence[Unit], *, tell: bool) -> list[Span]:
        starts = list(accumulate((len(unit.words) for unit in units), initial=0))
        places = {position: place for place, position in enumerate(starts)}
        tags = self._tags(text, units, starts)
        senses: dict[tuple[int, int], list[Query]] = {}
        for tag in tags:
            if tag.start in places and tag.end in places:
                start, end = places[tag.start], places[tag.end]
                if not any(unit.truncated for unit in units[start:end]):
                    typed = text[units[start].start : units[end - 1].end]
                    clause = self._clause(field, tag, typed if tell else "")
                    senses.setdefault((start, end), []).append(clause)
        for place, unit in enumerate(units):
            if (place, place + 1) not in senses and (parts := _parts(unit, starts[place], tags)):
                typed = text[unit.start : unit.end] if tell else ""
                senses[place, place + 1] = [all_of(self._clause(field, t, typed) for t in parts)]
        return [Span(start, end, best_of(clauses)) for (start, end), clauses in senses.items()]

    def _tags(self, text: str, units: Sequence[Unit], starts: Sequence[int]) -> list[Tag]:
        words = [word for unit in units for word in unit.words]
        short = len(units) <= _SHORT_QUERY
        # One word has no language: "air" is then both air and water.
        tagger = self._view.vocabulary.tagger
        tags = tagger.tags(words)
        is_term = has_thai(text) and any(tag.end - tag.start == len(words) for tag in tags)
        if len(units) > 1 and not is_term:
            tags = tagger.tags(words, text)
        for unit, start in zip(units if short else (), starts, strict=False):
            untagged = not any(tag.start <= start < tag.end for tag in tags)
            unsure = len(units) > 1 and tagger.table.is_doubted(unit.text)  # blast freezing
            if (
                untagged
                and not (unit.optional or unsure)
                and (found := self._view.thesaurus.find(unit.text))
            ):
                tags.append(Tag(found, start, start + len(unit.words), inner=False))
        return tags

    def _clause(self, field: str, tag: Tag, typed: str) -> Query:
        concept = tag.concept
        below = self._held_below(field, concept) if self._narrower and not tag.inner else ()
        if typed and not tag.inner:
            has_narrower = bool(self._view.thesaurus.narrower(concept.id))
            terms = tuple(_other_terms(concept, typed))
            if terms or has_narrower:
                self.added.setdefault(
                    concept.id, AddedConcept(typed, concept, terms, has_narrower, below)
                )
        narrower = best_of(Term(field, concept_term(each.id)) for each in below)
        clause = best_of([Term(field, concept_term(concept.id)), weighted(narrower, NARROWER)])
        return weighted(clause, INNER_CONCEPT if tag.inner else CONCEPT)

    def _held_below(self, field: str, concept: Concept) -> tuple[Concept, ...]:
        below = self._view.thesaurus.narrower(concept.id, deep=True)
        terms = [concept_term(each.id) for each in below]
        counts = self._view.reader.frequencies(field, terms) if terms else []
        held = tuple(each for each, count in zip(below, counts, strict=True) if count)
        self._limit -= len(held)
        if self._limit < 0:
            raise BadRequest(_("There are too many narrower terms. Search a narrower subject."))
        return held


def _parts(unit: Unit, start: int, tags: Sequence[Tag]) -> list[Tag]:
    """The concepts of a Thai compound that is no term itself, if they account for all of it."""
    end = start + len(unit.words)
    inside = [tag for tag in tags if start <= tag.start and tag.end <= end and not tag.inner]
    covered = all(
        is_stopword(word.text) or any(tag.start <= position < tag.end for tag in inside)
        for position, word in enumerate(unit.words, start)
    )
    return inside if covered and not unit.truncated else []


def _other_terms(concept: Concept, typed: str) -> Iterator[tuple[str, str]]:
    seen = {fold(typed)}
    for language, term in concept.terms():
        if language in _SHOWN_LANGUAGES and fold(term) not in seen:
            seen.add(fold(term))
            yield language, term
