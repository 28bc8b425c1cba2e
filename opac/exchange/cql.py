"""CQL 1.2: its syntax, and what each index and relation means in this catalogue."""

import re
from collections import deque
from typing import Literal, NamedTuple

from analyzers.dates import gregorian
from indexer.common.errors import BadRequest
from indexer.index.fields import ALL_TEXT
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import year_key
from indexer.index.fields.text import WHOLE_TITLE, title_key
from indexer.index.protocol import Sort
from indexer.index.query import MATCH_ALL, And, Not, Or, Query, Range, Term
from indexer.index.searcher import Searcher
from opac.search.numbers import number_query
from opac.search.query import field_query
from opac.settings import Settings

# The SRU diagnostics by which a request is refused.
_MESSAGES = {
    4: "Unsupported operation",
    5: "Unsupported version",
    6: "Unsupported parameter value",
    7: "Mandatory parameter not supplied",
    8: "Unsupported parameter",
    10: "Query syntax error",
    12: "Too many characters in query",
    13: "Invalid or unsupported use of parentheses",
    14: "Invalid or unsupported use of quotes",
    15: "Unsupported context set",
    16: "Unsupported index",
    19: "Unsupported relation",
    20: "Unsupported relation modifier",
    27: "Empty term unsupported",
    28: "Masking character not supported",
    31: "Anchoring character not supported",
    36: "Term in invalid format for index or relation",
    38: "Too many boolean operators in query",
    39: "Proximity not supported",
    46: "Unsupported boolean modifier",
    47: "Cannot process query; reason unknown",
    49: "Masking character in unsupported position",
    61: "First record position out of range",
    66: "Unknown schema for retrieval",
    71: "Unsupported record packing",
    72: "XPath retrieval unsupported",
    80: "Sort not supported",
    84: "Too many sort keys to sort",
    110: "Stylesheets not supported",
}
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|<>|[<>=]=|[<>=()/"]|[^\s<>=()/"]+', re.DOTALL)
_COMPARISONS = frozenset({"=", "==", "<>", "<", ">", "<=", ">="})
_BOOLEANS = frozenset({"and", "or", "not", "prox"})
_SIGNS = _COMPARISONS | {"(", ")", "/", ""}


class Diagnostic(Exception):
    def __init__(self, number: int, details: str = "") -> None:
        super().__init__(_MESSAGES[number])
        self.number, self.details = number, details[:200]


class Clause(NamedTuple):
    name: str  # of the index
    relation: str
    modifiers: list[str]
    term: str  # with its backslashes


class Combination(NamedTuple):
    """CQL's booleans have no precedence: they apply from left to right."""

    first: "Clause | Combination"
    rest: "list[tuple[str, Clause | Combination]]"


class Cql(NamedTuple):
    query: Combination
    sort: list[tuple[str, list[str]]]  # index and modifiers


def parse_cql(text: str, settings: Settings) -> Cql:
    if len(text) > settings.max_query_length:
        raise Diagnostic(12, str(settings.max_query_length))
    return _Parser(text, settings).whole()


class _Parser:
    def __init__(self, text: str, settings: Settings) -> None:
        self._tokens = deque(_TOKEN.findall(text))
        self._settings, self._clauses = settings, 0
        if '"' in self._tokens:
            raise Diagnostic(14, "a quote is not closed")

    def whole(self) -> Cql:
        query, sort = self._combination(0), []
        if self._skip("sortby"):
            sort.append((self._term().lower(), self._modifiers()))
            while self._tokens:
                sort.append((self._term().lower(), self._modifiers()))
        if self._tokens:
            raise Diagnostic(13 if self._next == ")" else 10, f"unexpected {self._next}")
        return Cql(query, sort)

    @property
    def _next(self) -> str:
        return str(self._tokens[0]).lower() if self._tokens else ""

    def _skip(self, token: str) -> bool:
        return self._next == token and bool(self._tokens.popleft())

    def _term(self) -> str:
        if self._next in _SIGNS:
            raise Diagnostic(10, f"expected a term, not {self._next or 'the end'}")
        token: str = self._tokens.popleft()
        return token[1:-1] if token[0] == '"' else token

    def _combination(self, depth: int) -> Combination:
        if depth > self._settings.max_query_depth:
            raise Diagnostic(13, f"nested more than {self._settings.max_query_depth} deep")
        while self._skip(">"):  # a prefix assignment; indexes are known by their usual prefixes
            self._term()
            if self._skip("="):
                self._term()
        found = Combination(self._clause(depth), [])
        while self._next in _BOOLEANS:
            operator = self._tokens.popleft().lower()
            if operator == "prox":
                raise Diagnostic(39)
            if modifiers := self._modifiers():
                raise Diagnostic(46, modifiers[0])
            found.rest.append((operator, self._clause(depth)))
        return found

    def _clause(self, depth: int) -> Clause | Combination:
        if self._skip("("):
            inner = self._combination(depth + 1)
            if not self._skip(")"):
                raise Diagnostic(13, "a bracket is not closed")
            return inner
        self._clauses += 1
        if self._clauses > self._settings.max_query_clauses:
            raise Diagnostic(38, str(self._settings.max_query_clauses))
        first = self._term()
        if self._next in _BOOLEANS or self._next in ("", ")", "sortby"):
            return Clause("cql.serverchoice", "=", [], first)
        relation = self._tokens.popleft() if self._next in _COMPARISONS else self._term().lower()
        return Clause(first.lower(), relation.removeprefix("cql."), self._modifiers(), self._term())

    def _modifiers(self) -> list[str]:
        names = []
        while self._skip("/"):
            names.append(self._term().lower().rpartition(".")[2])
            if self._next in _COMPARISONS:
                self._tokens.popleft()
                self._term()
        return names


# What each CQL index and relation means in this catalogue.

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
    "opac": "urn:x-opac:cql-context-set",
}
# index: what sort of index it is, and its field or facet
INDEXES = {
    "cql.serverChoice": ("words", ALL_TEXT),
    "cql.anywhere": ("words", ALL_TEXT),
    "cql.keywords": ("words", ALL_TEXT),
    "cql.allRecords": ("all", ""),
    "dc.title": ("words", "title"),
    "dc.creator": ("words", "author"),
    "dc.author": ("words", "author"),
    "dc.subject": ("words", "descriptor"),
    "dc.description": ("words", "abstract"),
    "dc.publisher": ("words", "publisher"),
    "dc.source": ("words", "source"),
    "dc.date": ("year", ""),
    "dc.language": ("facet", "language"),
    "dc.identifier": ("number", ""),
    "bath.isbn": ("number", ""),
    "bath.issn": ("number", ""),
    "bath.name": ("words", "author"),
    "rec.id": ("id", ""),
    "rec.identifier": ("id", ""),
    **{f"opac.{name}": ("facet", name) for name in FACETS if name not in ("author", "language")},
}
_KNOWN = {name.lower().partition(".")[2]: meaning for name, meaning in reversed(INDEXES.items())}
_KNOWN |= {name.lower(): meaning for name, meaning in INDEXES.items()}
_SORTS = {"title": "sort_title", "creator": "sort_author", "author": "sort_author", "date": "year"}
_MODES: dict[str, Literal["all", "any", "phrase"]] = {"all": "all", "any": "any", "adj": "phrase"}
_EQUAL = ("=", "==", "exact", "scr")
_HARMLESS = {"relevant", "stem", "word", "string", "ignorecase", "ignoreaccents", "masked"}
_SPECIAL = re.compile(r"\\(.)|([*?^])", re.DOTALL)


def cql_query(searcher: Searcher, node: Clause | Combination, settings: Settings) -> Query:
    if isinstance(node, Clause):
        return _clause(searcher, node, settings)
    query, depth = cql_query(searcher, node.first, settings), 0
    for operator, operand in node.rest:
        other = cql_query(searcher, operand, settings)
        kind = Or if operator == "or" else And
        before = query.clauses if isinstance(query, And | Or) and type(query) is kind else (query,)
        depth += len(before) == 1
        query = kind((*before, Not(other) if operator == "not" else other))
        if depth > settings.max_query_depth:
            raise Diagnostic(38, f"and and or alternate more than {settings.max_query_depth} times")
    return query


def cql_sort(keys: list[tuple[str, list[str]]]) -> Sort | None:
    if len(keys) > 1:
        raise Diagnostic(84, "1")
    for index, modifiers in keys:
        if (field := _SORTS.get(index.removeprefix("dc."))) is None:
            raise Diagnostic(16, index)
        return Sort(field, descending="descending" in modifiers)
    return None


def _clause(searcher: Searcher, clause: Clause, settings: Settings) -> Query:
    index, relation, modifiers, term = clause
    if index not in _KNOWN:
        prefix, dot, _ = index.partition(".")
        if dot and prefix not in CONTEXT_SETS:
            raise Diagnostic(15, prefix)
        raise Diagnostic(16, index)
    if unknown := set(modifiers) - _HARMLESS:
        raise Diagnostic(20, min(unknown))
    kind, field = _KNOWN[index]
    if kind == "all":
        return MATCH_ALL
    if relation == "<>":
        return Not(_clause(searcher, clause._replace(relation="=="), settings))
    if not (text := _unescaped(term, masks=kind == "words").strip()):
        raise Diagnostic(27)
    if kind == "year":
        return _years(relation, text)
    if relation not in (*_EQUAL, *_MODES):
        raise Diagnostic(19, relation)
    if kind == "words":
        return _words(searcher, field, relation, text, settings)
    values = text.split() if relation in ("any", "all") else [text]
    return (And if relation == "all" else Or)(
        tuple(_value(searcher, kind, field, v) for v in values)
    )


def _words(searcher: Searcher, field: str, relation: str, text: str, settings: Settings) -> Query:
    if relation in ("==", "exact") and field == "title":
        return Term(WHOLE_TITLE, title_key(text))
    mode = "phrase" if relation in ("==", "exact") else _MODES.get(relation, "all")
    try:
        return field_query(searcher, field, text, mode, settings)
    except BadRequest as error:
        raise Diagnostic(47, str(error)) from None


def _value(searcher: Searcher, kind: str, name: str, text: str) -> Query:
    if kind == "facet":
        facet = FACETS[name]
        return facet.select(facet.field.name, facet.value(text, searcher.thesaurus))
    return Term("id", text) if kind == "id" else number_query(text)


def _years(relation: str, text: str) -> Query:
    if relation not in (*_EQUAL, "<", ">", "<=", ">=", "within"):
        raise Diagnostic(19, relation)
    if not re.fullmatch(r"\d{4}\s+\d{4}" if relation == "within" else r"\d{4}", text):
        raise Diagnostic(36, text)
    years = [gregorian(int(year)) for year in text.split()]
    since = Range("last_year", low=year_key(years[0] + (relation == ">")))
    until = Range("year", high=year_key(years[-1] - (relation == "<")))
    return since if relation[0] == ">" else until if relation[0] == "<" else And((since, until))


def _unescaped(term: str, *, masks: bool) -> str:
    def plain(found: re.Match[str]) -> str:
        if found[1]:
            return " " if found[1] == "*" else found[1]
        if found[2] != "*" or not masks:
            raise Diagnostic(31 if found[2] == "^" else 28, found[2])
        if not term[: found.start()][-1:].strip() or term[found.end() :][:1].strip():
            raise Diagnostic(49, "* may only end a word")
        return "*"

    return _SPECIAL.sub(plain, term)
