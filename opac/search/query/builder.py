"""Builds the query tree from parsed syntax."""

import re
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT, TEXT_FIELDS
from indexer.index.fields.text import WHOLE_TITLE, title_key
from indexer.index.query import MATCH_ALL, MATCH_NONE, AndMaybe, Boost, Not, Or, Phrase, Query, Term
from indexer.index.searcher import Searcher
from opac.search.query.abbreviations import letter_alternatives, letter_clauses, phrase_variants
from opac.search.query.clauses import (
    Alternative,
    Slot,
    all_matched,
    all_of,
    boosted,
    dis_max,
    exact_slot,
    phrase,
    some_of,
    token_clause,
)
from opac.search.query.expansion import AddedConcept, Expansion
from opac.search.query.keys import KEY_FIELD_NAMES, key_clause, number_alternatives
from opac.search.query.names import name_clause
from opac.search.query.syntax import Group, Negation, Node, Words, parse
from opac.search.query.tokens import QueryToken, tokenize
from opac.search.query.truncation import Truncation
from opac.search.query.word_breaks import word_break_alternatives
from opac.settings import Settings

_TITLE_PHRASE_BOOST = 0.5  # for the words in a row in a title, as with Solr's `pf`
_EXACT_TITLE_BOOST = 10_000.0  # above any sum of word scores
_SHORTEST_TITLE_PHRASE = 4  # words
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


@dataclass(frozen=True, slots=True, eq=False)  # hashed by identity, once for each highlight
class ParsedQuery:
    query: Query = MATCH_ALL
    added: tuple[AddedConcept, ...] = ()


def parse_query(
    searcher: Searcher,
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
    title = Boost(Term(WHOLE_TITLE, title_key(text)), _EXACT_TITLE_BOOST)
    builder = QueryBuilder(searcher, settings, match=match, exact=exact, narrower=narrower)
    try:
        syntax = parse(text, settings.max_query_depth)
        clause = builder.build(syntax)
    except BadRequest:
        if len(text.split()) > 1 and searcher.count(title):
            return ParsedQuery(title)
        raise
    options = [clause.query, title] if clause else [title]
    if not isinstance(syntax, Words):
        options += _part_of_title(searcher, text)
    return ParsedQuery(Or(tuple(options)), tuple(builder.expansion.added.values()))


def field_query(
    searcher: Searcher,
    field: str,
    text: str,
    mode: Literal["all", "any", "phrase"] = "all",
    settings: Settings | None = None,
) -> Query:
    """Words in one field. Operators and brackets are plain words; only truncation is read."""
    settings = settings or Settings()
    builder = QueryBuilder(searcher, settings, match=mode, exact=False, narrower=False)
    clause = builder.build(Words(field, _checked(text, settings), quoted=mode == "phrase"))
    return clause.query if clause else MATCH_NONE


class _Clause(NamedTuple):
    query: Query
    optional: bool = False  # only function words or initials: dropped if there is anything else


class QueryBuilder:
    """Builds one query, and counts its words and terms against the limits."""

    def __init__(
        self, searcher: Searcher, settings: Settings, *, match: str, exact: bool, narrower: bool
    ) -> None:
        self._searcher = searcher
        self._any = match == "any"
        self._exact = exact
        self._max_words = settings.max_query_clauses
        self._words_seen = 0
        self._truncation = Truncation(searcher, settings.max_truncation_terms)
        self.expansion = Expansion(searcher, narrower=narrower, limit=settings.max_truncation_terms)

    def build(self, node: Node, *, negated: bool = False) -> _Clause | None:
        """None for a node without a word in it."""
        if isinstance(node, Words):
            return self._words(node, negated)
        if isinstance(node, Negation):
            inner = self.build(node.operand, negated=not negated)
            return _Clause(Not(inner.query)) if inner else None
        return self._group(node, negated)

    def _group(self, group: Group, negated: bool) -> _Clause | None:
        clauses = [found for each in group.operands if (found := self.build(each, negated=negated))]
        if not clauses:
            return None
        required = [clause.query for clause in clauses if not clause.optional]
        excluded = [query for query in required if isinstance(query, Not)]
        if group.operator or required == excluded:
            required = [clause.query for clause in clauses]
        if group.operator == "OR":
            query = some_of(required)
        elif group.operator == "" and self._any and required != excluded:
            query = all_of([some_of(each for each in required if each not in excluded), *excluded])
        else:
            query = all_of(required)
        return _Clause(query, all(clause.optional for clause in clauses))

    def _words(self, node: Words, negated: bool) -> _Clause | None:
        """Each token must match, by its own clause or by an alternative; with `any`, one must."""
        field, text = node.field, node.text
        if field in KEY_FIELD_NAMES:
            self._count(len(text.split()))
            return _Clause(key_clause(self._searcher, field, text)) if text.strip() else None
        tokens = tokenize(self._searcher.vocabulary.analyzer, text)
        self._count(len(tokens))
        if not tokens:
            return _Clause(MATCH_ALL, optional=True) if text.strip() in ("*", "$") else None
        if node.quoted:
            return _Clause(self._phrase(node, tokens))
        letters = letter_clauses(self._searcher, field, text, tokens)
        required = {
            place: token
            for place, token in enumerate(tokens)
            if place in letters or not token.optional
        }
        clauses = {
            place: letters.get(place) or self._word(field, token)
            for place, token in (required or dict(enumerate(tokens))).items()
        }
        alternatives = self._alternatives(node, tokens, negated)
        if self._any:
            query = some_of([*clauses.values(), *(each.clause for each in alternatives)])
        else:
            query = all_matched(clauses, alternatives)
        return _Clause(query if negated else _with_title_boost(query, field, tokens), not required)

    def _word(self, field: str, token: QueryToken) -> Query:
        if token.truncated:
            return self._truncation.clause(field, token)
        return token_clause(field, token, exact=self._exact)

    def _alternatives(
        self, node: Words, tokens: list[QueryToken], negated: bool
    ) -> list[Alternative]:
        field, text = node.field, node.text
        alternatives = list(number_alternatives(text, tokens)) if field == ALL_TEXT else []
        if self._exact:
            return alternatives
        concepts: list[Alternative] = []
        if field == ALL_TEXT or TEXT_FIELDS[field].concepts:
            concepts = self.expansion.alternatives(field, text, tokens, report=not negated)
        # "Brown rice" is not by "Rice, B.".
        is_subject = concepts and not any(token.optional for token in tokens)
        if field == "author" or (field == ALL_TEXT and not is_subject):
            name = name_clause(self._searcher, text, tokens, quoted=False)
            alternatives += [Alternative(0, len(tokens), name)] if name != MATCH_NONE else []
        alternatives += letter_alternatives(self._searcher, field, tokens)
        return [*alternatives, *concepts, *word_break_alternatives(self._searcher, field, tokens)]

    def _phrase(self, node: Words, tokens: list[QueryToken]) -> Query:
        field = node.field
        slots: list[list[Slot]] = []
        for token in tokens:
            if token.truncated and not token.lead and len(token.words) == 1:
                slots.append([tuple(self._truncation.terms(field, token.text, token.suffix))])
            elif token.truncated:
                before = [phrase(field, list(chain(*slots)))] if slots else []
                rest = tokens[tokens.index(token) + 1 :]
                after = [self._phrase(node, rest)] if rest else []
                return all_of([*before, self._word(field, token), *after])
            else:
                slots.append(list(map(exact_slot, token.words)))
            if not all(slots[-1]):
                return MATCH_NONE
        options = [
            phrase(field, each) for each in phrase_variants(self._searcher, field, tokens, slots)
        ]
        if field in (ALL_TEXT, "author"):
            options.append(name_clause(self._searcher, node.text, tokens, quoted=True))
        if field == ALL_TEXT:
            numbers = number_alternatives(node.text, tokens)
            options += [clause for start, end, clause in numbers if end - start == len(tokens)]
        return dis_max(options)

    def _count(self, words: int) -> None:
        self._words_seen += words
        if self._words_seen > self._max_words:
            raise BadRequest(_("A search may have %(limit)d words at most.", limit=self._max_words))


def _with_title_boost(query: Query, field: str, tokens: list[QueryToken]) -> Query:
    if len(tokens) < 2 or field not in (ALL_TEXT, "title") or any(t.truncated for t in tokens):
        return query
    slots = tuple(exact_slot(word) for token in tokens for word in token.words)
    return AndMaybe(query, boosted(Phrase("title", slots), _TITLE_PHRASE_BOOST))


def _part_of_title(searcher: Searcher, text: str) -> list[Query]:
    """A title pasted without its subtitle, whose capitals or colons were read as syntax."""
    words = searcher.vocabulary.analyzer.words(text)
    slots = tuple(map(exact_slot, words))
    return [Phrase("title", slots)] if len(slots) >= _SHORTEST_TITLE_PHRASE else []


def _checked(text: str, settings: Settings) -> str:
    if len(text) > settings.max_query_length:
        limit = settings.max_query_length
        raise BadRequest(_("A search may have %(limit)d characters at most.", limit=limit))
    return _UNPRINTABLE.sub(" ", text).strip()
