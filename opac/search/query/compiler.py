"""Turns parsed syntax into a query tree."""

from itertools import chain
from typing import NamedTuple

from indexer.engines.query import EVERYTHING, NOTHING, Not, Phrase, Prefer, Query
from indexer.errors import BadRequest
from indexer.fields import ALL_TEXT, TEXT_FIELDS
from indexer.view import View
from opac.i18n import _
from opac.search.query.expansion import Expansion
from opac.search.query.keys import KEY_FIELDS, key_clause, number_spans
from opac.search.query.letters import Slots, letter_clauses, letter_spans, spellings
from opac.search.query.people import AUTHOR, name_clause
from opac.search.query.spacing import respacings
from opac.search.query.spans import Span, each_covered
from opac.search.query.syntax import Group, Node, Without, Words
from opac.search.query.truncation import Truncation
from opac.search.query.understood import all_of, best_of, some_of, weighted
from opac.search.query.units import Unit, read_units
from opac.search.query.wording import as_written, in_sequence, word_clause
from opac.settings import Settings

IN_TITLE = 0.5  # for the words in a row in a title


class Clause(NamedTuple):
    query: Query
    optional: bool = False  # only function words or initials: dropped if there is anything else


class Compiler:
    """One for each query."""

    def __init__(
        self, view: View, settings: Settings, *, match: str, exact: bool, narrower: bool
    ) -> None:
        self._view = view
        self._any = match == "any"
        self._exact = exact
        self._max_words = settings.max_query_clauses
        self._words_seen = 0
        self._truncation = Truncation(view, settings.max_truncation_terms)
        self.expansion = Expansion(view, narrower=narrower, limit=settings.max_truncation_terms)

    def compile(self, node: Node, *, negated: bool = False) -> Clause | None:
        """None for a node without a word in it."""
        if isinstance(node, Words):
            return self._words(node, negated)
        if isinstance(node, Without):
            inner = self.compile(node.member, negated=not negated)
            return Clause(Not(inner.query)) if inner else None
        return self._group(node, negated)

    def _group(self, group: Group, negated: bool) -> Clause | None:
        clauses = [
            found for each in group.members if (found := self.compile(each, negated=negated))
        ]
        if not clauses:
            return None
        needed = [clause.query for clause in clauses if not clause.optional]
        excluded = [query for query in needed if isinstance(query, Not)]
        if group.joint or needed == excluded:
            needed = [clause.query for clause in clauses]
        if group.joint == "OR":
            query = some_of(needed)
        elif group.joint == "" and self._any and needed != excluded:
            query = all_of([some_of(each for each in needed if each not in excluded), *excluded])
        else:
            query = all_of(needed)
        return Clause(query, all(clause.optional for clause in clauses))

    def _words(self, node: Words, negated: bool) -> Clause | None:
        field, text = node.field, node.text
        if field in KEY_FIELDS:
            self._count(len(text.split()))
            return Clause(key_clause(self._view, field, text)) if text.strip() else None
        units = read_units(self._view.vocabulary.analyzer, text)
        self._count(len(units))
        if not units:
            return Clause(EVERYTHING, optional=True) if text.strip() in ("*", "$") else None
        if node.quoted:
            return Clause(self._phrase(node, units))
        letters = letter_clauses(self._view, field, text, units)
        needed = {
            place: unit for place, unit in enumerate(units) if place in letters or not unit.optional
        }
        clauses = {
            place: letters.get(place) or self._word(field, unit)
            for place, unit in (needed or dict(enumerate(units))).items()
        }
        spans = self._spans(node, units, negated)
        if self._any:
            query = some_of([*clauses.values(), *(span.clause for span in spans)])
        else:
            query = each_covered(clauses, spans)
        return Clause(query if negated else _preferring_title(query, field, units), not needed)

    def _word(self, field: str, unit: Unit) -> Query:
        if unit.truncated:
            return self._truncation.clause(field, unit)
        return word_clause(field, unit, exact=self._exact)

    def _spans(self, node: Words, units: list[Unit], negated: bool) -> list[Span]:
        field, text = node.field, node.text
        spans = list(number_spans(text, units)) if field == ALL_TEXT else []
        if self._exact:
            return spans
        concepts: list[Span] = []
        if field == ALL_TEXT or TEXT_FIELDS[field].concepts:
            concepts = self.expansion.spans(field, text, units, tell=not negated)
        # "Brown rice" is not by "Rice, B.".
        if field == AUTHOR or (field == ALL_TEXT and not _is_subject(units, concepts)):
            name = name_clause(self._view, text, units, quoted=False)
            spans += [Span(0, len(units), name)] if name != NOTHING else []
        spans += letter_spans(self._view, field, units)
        return [*spans, *concepts, *respacings(self._view, field, units)]

    def _phrase(self, node: Words, units: list[Unit]) -> Query:
        field = node.field
        slots: list[Slots] = []
        for unit in units:
            if unit.truncated and not unit.lead and len(unit.words) == 1:
                slots.append([tuple(self._truncation.terms(field, unit.text, unit.ending))])
            elif unit.truncated:
                before = [in_sequence(field, list(chain(*slots)))] if slots else []
                rest = units[units.index(unit) + 1 :]
                after = [self._phrase(node, rest)] if rest else []
                return all_of([*before, self._word(field, unit), *after])
            else:
                slots.append(list(map(as_written, unit.words)))
            if not all(slots[-1]):
                return NOTHING
        ways = [in_sequence(field, way) for way in spellings(self._view, field, units, slots)]
        if field in (ALL_TEXT, AUTHOR):
            ways.append(name_clause(self._view, node.text, units, quoted=True))
        if field == ALL_TEXT:
            ways += [s.clause for s in number_spans(node.text, units) if s[:2] == (0, len(units))]
        return best_of(ways)

    def _count(self, words: int) -> None:
        self._words_seen += words
        if self._words_seen > self._max_words:
            raise BadRequest(_("A search may have %(limit)d words at most.", limit=self._max_words))


def _is_subject(units: list[Unit], concepts: list[Span]) -> bool:
    return bool(concepts) and not any(unit.optional for unit in units)


def _preferring_title(query: Query, field: str, units: list[Unit]) -> Query:
    if len(units) < 2 or field not in (ALL_TEXT, "title") or any(u.truncated for u in units):
        return query
    slots = tuple(as_written(word) for unit in units for word in unit.words)
    return Prefer(query, weighted(Phrase("title", slots), IN_TITLE))
