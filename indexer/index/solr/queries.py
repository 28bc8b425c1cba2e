"""From the query tree to Solr's JSON query language. Users' text is only ever a value in it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from indexer.index import query as tree
from indexer.index.fields import KEY_FIELDS
from indexer.index.protocol import Request
from indexer.index.query import Query
from indexer.index.solr.client import Json
from indexer.index.solr.schema import JOIN, positions, text_term

ALL: Json = {"bool": {"filter": "*:*"}}
NONE: Json = {"bool": {"filter": "*:*", "must_not": "*:*"}}
PUBLIC: Json = {"term": {"f": "state", "query": "public"}}
RECORDS: Json = {"lucene": {"query": "state:[* TO *]"}}  # leaves out the documents of marks.py

# Lucene leaves the factor k1 + 1 out of BM25. So what the tree scores as 1 is scaled down to
# match, and every score that comes back is multiplied by this.
SCALE = 2.2

Rarities = Callable[[str, Sequence[str]], dict[str, float]]  # IDFs, of the terms that occur


class Translator:
    """Translates the queries of one request, which must also carry `named` as its "queries"."""

    def __init__(self, rarities: Rarities) -> None:
        self.named: Json = {}
        self._rarities = rarities

    def translate(self, query: Query, *, scored: bool) -> Json:
        match query:
            case tree.MatchAll():
                return ALL if scored else {"lucene": {"query": "*:*"}}
            case tree.Term(field, text):
                term = {"term": {"f": field, "query": _term(field, text)}} if text else NONE
                return self._flat(term, scored and field in KEY_FIELDS)
            case tree.Prefix(field, text):
                return self._flat({"prefix": {"f": field, "query": _term(field, text)}}, scored)
            case tree.Range(field, low, high):
                return self._flat(between(field, low, high), scored)
            case tree.Phrase():
                return self._phrase(query, scored)
            case tree.And(clauses):
                must = [self.translate(clause, scored=scored) for clause in clauses]
                return {"bool": {"must": must}} if must else ALL
            case tree.Or() | tree.DisMax() | tree.Boost() if not scored:
                return self._unscored_alternatives(query)
            case tree.Or(clauses):
                return _any([self.translate(clause, scored=True) for clause in clauses])
            case tree.DisMax(clauses, tie):
                return self._best(clauses, tie)
            case tree.Not(clause):
                return {"bool": {"filter": "*:*", "must_not": self.translate(clause, scored=False)}}
            case tree.Boost(clause, weight):
                return self._boosted(self.translate(clause, scored=True), weight)
            case tree.AndMaybe(required, wanted):
                must = [self.translate(required, scored=scored)]
                should = [self.translate(wanted, scored=True)] if scored else []
                return {"bool": {"must": must, "should": should}}
            case _:
                assert_never(query)

    def _unscored_alternatives(self, query: Query) -> Json:
        """Solr counts a list of terms as one clause, however long it is."""
        terms: dict[str, list[str]] = {}
        others = []
        for clause in _alternatives(query):
            if isinstance(clause, tree.Term) and clause.text and JOIN not in clause.text:
                terms.setdefault(clause.field, []).append(_term(clause.field, clause.text))
            else:
                others.append(self.translate(clause, scored=False))
        lists = [
            {"terms": {"f": field, "separator": JOIN, "query": JOIN.join(texts)}}
            for field, texts in terms.items()
        ]
        return _any(lists + others)

    def _best(self, clauses: Sequence[Query], tie: float) -> Json:
        alternatives = [self.translate(clause, scored=True) for clause in clauses]
        if len(alternatives) < 2:
            return _any(alternatives)
        return {"maxscore": {"tie": tie, "query": " ".join(map(self._reference, alternatives))}}

    def _phrase(self, phrase: tree.Phrase, scored: bool) -> Json:
        slots = [tuple(dict.fromkeys(filter(None, slot))) for slot in phrase.slots]
        if not slots or not all(slots):
            return NONE
        plain = {"field": {"f": phrase.field, "query": positions(slots)}}
        if not scored or len(slots) == 1 or all(len(slot) == 1 for slot in slots):
            return plain
        # Lucene adds up the IDF of every alternative; the tree counts each slot's lowest.
        known = self._rarities(phrase.field, [term for slot in slots for term in slot])
        rarities = [[known[term] for term in slot if term in known] for slot in slots]
        if not all(rarities):
            return plain
        return self._boosted(plain, sum(map(min, rarities)) / sum(map(sum, rarities)))

    def _flat(self, inner: Json, scored: bool) -> Json:
        return self._boosted(inner, 1 / SCALE) if scored else inner

    def _boosted(self, inner: Json, weight: float) -> Json:
        return {"lucene": {"query": f"{self._reference(inner)}^{weight:.9f}"}}

    def _reference(self, inner: Json) -> str:
        name = f"part{len(self.named)}"
        self.named[name] = inner
        return f"({{!query v=${name}}})"


def between(field: str, low: str | None, high: str | None, closing: str = "]") -> Json:
    """No JSON form exists for a range, so each character of its bounds is sent as a number."""
    if high == "":
        return NONE
    return {"lucene": {"query": f"{field}:[{_numbered(low)} TO {_numbered(high)}{closing}"}}


def _numbered(bound: str | None) -> str:
    units = (bound or "").encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4)) or "*"


def _any(should: list[Json]) -> Json:
    return {"bool": {"should": should}} if len(should) > 1 else should[0] if should else NONE


def _alternatives(query: Query) -> Iterator[Query]:
    if isinstance(query, tree.Or | tree.DisMax):
        for clause in query.clauses:
            yield from _alternatives(clause)
    elif isinstance(query, tree.Boost):
        yield from _alternatives(query.clause)
    else:
        yield query


def _term(field: str, text: str) -> str:
    return text if field in KEY_FIELDS else text_term(text)


# What is asked instead when Solr refuses a query for its size: 1,024 clauses unless raised.

_RANKING_CLAUSES = 600
_WHOLE_QUERY = "\0query"  # a filter's name that no caller uses


def shortened(request: Request) -> Request:
    """The same records, ranked by the weightiest words alone.

    As a filter the query needs no scores, so all the alternatives of a word are one clause.
    """
    weights: dict[Query, float] = {}
    for leaf, weight in _leaves(request.query, 1.0):
        weights[leaf] = weights.get(leaf, 0.0) + weight
    chosen, room = [], _RANKING_CLAUSES
    for leaf in sorted(weights, key=weights.__getitem__, reverse=True):
        size = sum(map(len, leaf.slots)) if isinstance(leaf, tree.Phrase) else 1
        if size <= room:
            chosen.append(tree.Boost(leaf, weights[leaf]))
            room -= size
    ranking = tree.AndMaybe(tree.MATCH_ALL, tree.Or(tuple(chosen)))
    return replace(request, query=ranking, filters={**request.filters, _WHOLE_QUERY: request.query})


def _leaves(query: Query, weight: float) -> Iterator[tuple[Query, float]]:
    match query:
        case tree.And(clauses) | tree.Or(clauses) | tree.DisMax(clauses):
            for clause in clauses:
                yield from _leaves(clause, weight)
        case tree.AndMaybe(required, wanted):
            yield from _leaves(required, weight)
            yield from _leaves(wanted, weight)
        case tree.Boost(clause, factor):
            yield from _leaves(clause, weight * factor)
        case tree.Term() | tree.Phrase() | tree.Prefix():
            yield query, weight
