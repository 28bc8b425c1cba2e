"""Query expansion: adds the concepts that the words name, to find them in any language."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, compress
from typing import NamedTuple

from analyzers.folding import fold
from analyzers.languages import languages
from analyzers.languages.thai.spelling import has_thai
from analyzers.wordlists import is_stopword
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.query import Query, Term
from indexer.index.searcher import Searcher
from indexer.model.concept import SCIENTIFIC
from indexer.vocabulary import Concept
from indexer.vocabulary.analysis import concept_term
from indexer.vocabulary.tagging import Tag
from opac.search.query.clauses import Alternative, all_of, boosted, dis_max
from opac.search.query.tokens import QueryToken

# Boosts. An inner concept is named by a part of a longer term.
CONCEPT, INNER_CONCEPT, NARROWER = 0.5, 0.25, 0.5

_SHORT_QUERY = 3  # words; in one so short, an ambiguous word is meant as the farm term
_SHOWN_LANGUAGES = (*languages(), SCIENTIFIC, "")


class AddedConcept(NamedTuple):
    """A concept that was searched beside the user's own words."""

    typed: str
    concept: Concept
    terms: tuple[tuple[str, str], ...]  # (language, term), preferred first, less the typed one
    has_narrower: bool
    narrower: tuple[Concept, ...]  # those searched too, when that was asked for


class Expansion:
    """Expands one query, and lists in `added` what the results page should report."""

    def __init__(self, searcher: Searcher, *, narrower: bool, limit: int) -> None:
        self._searcher = searcher
        self._narrower = narrower
        self._limit = limit
        self.added: dict[str, AddedConcept] = {}

    def alternatives(
        self, field: str, text: str, tokens: Sequence[QueryToken], *, report: bool
    ) -> list[Alternative]:
        starts = list(accumulate((len(token.words) for token in tokens), initial=0))
        places = {position: place for place, position in enumerate(starts)}
        tags = self._tags(text, tokens, starts)
        senses: dict[tuple[int, int], list[Query]] = {}
        for tag in tags:
            if tag.start in places and tag.end in places:
                start, end = places[tag.start], places[tag.end]
                if not any(token.truncated for token in tokens[start:end]):
                    typed = text[tokens[start].start : tokens[end - 1].end]
                    clause = self._clause(field, tag, typed if report else "")
                    senses.setdefault((start, end), []).append(clause)
        for place, token in enumerate(tokens):
            if (place, place + 1) not in senses and (parts := _parts(token, starts[place], tags)):
                typed = text[token.start : token.end] if report else ""
                senses[place, place + 1] = [all_of(self._clause(field, t, typed) for t in parts)]
        return [
            Alternative(start, end, dis_max(clauses)) for (start, end), clauses in senses.items()
        ]

    def _tags(self, text: str, tokens: Sequence[QueryToken], starts: Sequence[int]) -> list[Tag]:
        words = [word for token in tokens for word in token.words]
        short = len(tokens) <= _SHORT_QUERY
        # One word has no language: "air" is then both air and water.
        tagger = self._searcher.vocabulary.tagger
        tags = tagger.tags(words)
        is_term = has_thai(text) and any(tag.end - tag.start == len(words) for tag in tags)
        if len(tokens) > 1 and not is_term:
            tags = tagger.tags(words, text)
        for token, start in zip(tokens if short else (), starts, strict=False):
            untagged = not any(tag.start <= start < tag.end for tag in tags)
            unsure = len(tokens) > 1 and tagger.table.is_doubted(token.text)  # blast freezing
            if (
                untagged
                and not (token.optional or unsure)
                and (found := self._searcher.thesaurus.find(token.text))
            ):
                tags.append(Tag(found, start, start + len(token.words), inner=False))
        return tags

    def _clause(self, field: str, tag: Tag, typed: str) -> Query:
        concept = tag.concept
        below = self._indexed_narrower(field, concept) if self._narrower and not tag.inner else ()
        if typed and not tag.inner:
            has_narrower = bool(self._searcher.thesaurus.narrower(concept.id))
            terms = tuple(_other_terms(concept, typed))
            if terms or has_narrower:
                self.added.setdefault(
                    concept.id, AddedConcept(typed, concept, terms, has_narrower, below)
                )
        narrower = dis_max(Term(field, concept_term(each.id)) for each in below)
        clause = dis_max([Term(field, concept_term(concept.id)), boosted(narrower, NARROWER)])
        return boosted(clause, INNER_CONCEPT if tag.inner else CONCEPT)

    def _indexed_narrower(self, field: str, concept: Concept) -> tuple[Concept, ...]:
        below = self._searcher.thesaurus.narrower(concept.id, deep=True)
        terms = [concept_term(each.id) for each in below]
        held = tuple(compress(below, self._searcher.reader.frequencies(field, terms)))
        self._limit -= len(held)
        if self._limit < 0:
            raise BadRequest(_("There are too many narrower terms. Search a narrower subject."))
        return held


def _parts(token: QueryToken, start: int, tags: Sequence[Tag]) -> list[Tag]:
    """The concepts of a Thai compound that is no term itself, if they account for all of it."""
    end = start + len(token.words)
    inside = [tag for tag in tags if start <= tag.start and tag.end <= end and not tag.inner]
    covered = all(
        is_stopword(word.text) or any(tag.start <= position < tag.end for tag in inside)
        for position, word in enumerate(token.words, start)
    )
    return inside if covered and not token.truncated else []


def _other_terms(concept: Concept, typed: str) -> Iterator[tuple[str, str]]:
    seen = {fold(typed)}
    for language, term in concept.terms():
        if language in _SHOWN_LANGUAGES and fold(term) not in seen:
            seen.add(fold(term))
            yield language, term
