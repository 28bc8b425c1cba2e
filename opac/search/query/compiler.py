"""Turns parsed syntax into a query tree."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from analyzers.dates import parse_date
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT, TEXT_FIELDS, keys
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import year_key
from indexer.index.fields.text import WHOLE_TITLE, title_key
from indexer.index.query import (
    MATCH_ALL,
    MATCH_NONE,
    AndMaybe,
    Boost,
    Not,
    Or,
    Phrase,
    Prefix,
    Query,
    Range,
    Term,
)
from indexer.index.searcher import Searcher
from indexer.model.numbers import doi_key, number_key
from opac.search.numbers import number_query
from opac.search.query.expansion import Expansion
from opac.search.query.letters import Slots, letter_clauses, letter_spans, spellings
from opac.search.query.parsed import ParsedQuery, all_of, best_of, some_of, weighted
from opac.search.query.people import AUTHOR, name_clause
from opac.search.query.spacing import respacings
from opac.search.query.syntax import CATEGORY, NUMBER, YEAR, Group, Node, Without, Words, parse
from opac.search.query.words import (
    Span,
    Truncation,
    Unit,
    as_written,
    each_covered,
    in_sequence,
    read_units,
    word_clause,
)
from opac.settings import Settings

# Clauses on whole values: record numbers, years and subject categories.

KEY_FIELDS = (YEAR, NUMBER, CATEGORY)

_NUMBER = 50  # a record's own number outranks any mention of it
_SHORTEST_NUMBER = 5  # so that a year is not taken for one
_LONGEST_NUMBER = 100
_DOI_PREFIX = re.compile(r"10\.\d+")


def key_clause(view: Searcher, field: str, text: str) -> Query:
    if field == NUMBER:
        return some_of(map(_number, {text: None, **dict.fromkeys(text.split())}))
    if field == YEAR:
        return some_of(map(_years, re.sub(r"\s*(-|–|\.\.)\s*", "-", text).split()))
    facet = FACETS[CATEGORY]
    codes = (facet.value(code.rstrip("*$"), view.thesaurus) for code in text.split())
    return some_of(facet.select(facet.field.name, code) for code in codes if code)


def number_spans(text: str, units: Sequence[Unit]) -> Iterator[Span]:
    """The whole text, and each stretch between spaces, may be a number."""
    stretches = [(0, len(text)), *(chunk.span() for chunk in re.finditer(r"\S+", text))]
    for start, end in dict.fromkeys(stretches):
        typed = text[start:end].strip()
        if any(map(str.isdigit, typed)) and _could_be_number(typed):
            places = [place for place, unit in enumerate(units) if start <= unit.start < end]
            if places:
                yield Span(places[0], places[-1] + 1, weighted(_number(typed), _NUMBER))


def _could_be_number(text: str) -> bool:
    return _SHORTEST_NUMBER <= len(number_key(text)) <= _LONGEST_NUMBER and text.count(" ") <= 5


def _number(text: str) -> Query:
    key = number_key(text)
    if not text.endswith(("*", "$")) or len(key) < _SHORTEST_NUMBER:
        return number_query(text)
    if doi := doi_key(text):
        return Prefix(keys.NUMBER, doi.rstrip("*$"))
    starts = [key, text[:-1]] if _DOI_PREFIX.fullmatch(text[:-1]) else [key]
    return some_of(Prefix(keys.NUMBER, start) for start in starts)


def _years(text: str) -> Query:
    """1999, 1990-1999, 1990- or -1999, in either era."""
    years = parse_date(text.replace("*", "?").replace("$", "?"))
    if years.first is None:
        return MATCH_NONE
    since, until = (
        Range("last_year", low=year_key(years.first)),
        Range("year", high=year_key(years.last)),
    )
    if text.startswith(("-", "<")):
        return until
    return since if text.endswith("-") or text.startswith(">") else all_of([since, until])


# Turns parsed syntax into a query tree.

IN_TITLE = 0.5  # for the words in a row in a title


class Clause(NamedTuple):
    query: Query
    optional: bool = False  # only function words or initials: dropped if there is anything else


class Compiler:
    """One for each query."""

    def __init__(
        self, view: Searcher, settings: Settings, *, match: str, exact: bool, narrower: bool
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
            return Clause(MATCH_ALL, optional=True) if text.strip() in ("*", "$") else None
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
            spans += [Span(0, len(units), name)] if name != MATCH_NONE else []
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
                return MATCH_NONE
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
    return AndMaybe(query, weighted(Phrase("title", slots), IN_TITLE))


# The two ways in: the search box with its syntax, and one field without any.

_PASTED_TITLE = 10_000.0  # above any sum of word scores
_LONG_ENOUGH = 4  # words
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


def parse_query(
    view: Searcher,
    text: str,
    settings: Settings,
    *,
    match: str = "all",
    exact: bool = False,
    narrower: bool = False,
) -> ParsedQuery:
    """Raises `BadRequest` past a limit in `settings`, and for nothing else."""
    text = _checked(text, settings)
    if not text:
        return ParsedQuery()
    # A record with just this title comes first, even if the title reads as syntax.
    title = Boost(Term(WHOLE_TITLE, title_key(text)), _PASTED_TITLE)
    compiler = Compiler(view, settings, match=match, exact=exact, narrower=narrower)
    try:
        syntax = parse(text, settings.max_query_depth)
        clause = compiler.compile(syntax)
    except BadRequest:
        if len(text.split()) > 1 and view.count(title):
            return ParsedQuery(title)
        raise
    readings = [clause.query, title] if clause else [title]
    if not isinstance(syntax, Words):
        readings += _part_of_title(view, text)
    query = Or(tuple(readings))
    return ParsedQuery(query, tuple(compiler.expansion.added.values()))


def field_query(
    view: Searcher,
    field: str,
    text: str,
    mode: Literal["all", "any", "phrase"] = "all",
    settings: Settings | None = None,
) -> Query:
    """Words in one field. Operators and brackets are plain words; only truncation is read."""
    settings = settings or Settings()
    compiler = Compiler(view, settings, match=mode, exact=False, narrower=False)
    clause = compiler.compile(Words(field, _checked(text, settings), quoted=mode == "phrase"))
    return clause.query if clause else MATCH_NONE


def _part_of_title(view: Searcher, text: str) -> list[Query]:
    """A title pasted without its subtitle, whose capitals or colons were read as syntax."""
    words = view.vocabulary.analyzer.words(text)
    return [Phrase("title", tuple(map(as_written, words)))] if len(words) >= _LONG_ENOUGH else []


def _checked(text: str, settings: Settings) -> str:
    if len(text) > settings.max_query_length:
        limit = settings.max_query_length
        raise BadRequest(_("A search may have %(limit)d characters at most.", limit=limit))
    return _UNPRINTABLE.sub(" ", text).strip()
