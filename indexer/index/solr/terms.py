"""Listing a field's terms and keys, and finding the labels of keys."""

import math
from collections.abc import Iterable, Mapping, Sequence

from indexer.index.fields import KEY_FIELDS
from indexer.index.solr.client import Client, Json
from indexer.index.solr.facets import Counts, commonest_first
from indexer.index.solr.queries import NONE, PUBLIC, between
from indexer.index.solr.schema import JOIN, LABELS, MIRROR, mirrored, text_term, unmirrored

_REMEMBERED = 100_000  # frequencies, or labels
_AT_ONCE = 500
_SPARE = 10  # the term list also holds keys that only stubs and replaced documents have


def ask_terms(client: Client, field: str, options: Json) -> Counts:
    """Solr's list of a field's terms. It counts replaced documents until they are merged."""
    params = {f"terms.{name}": value for name, value in options.items()}
    params |= {"terms": True, "terms.fl": field, "distrib.statsCache": False}
    answer = client.select({"query": NONE, "limit": 0, "params": params})
    return commonest_first(answer["terms"].get(field, ()))


class Words:
    """The terms of text fields. Frequencies are remembered for as long as the version stands."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._known: dict[tuple[str, str], int] = {}
        self._records = 0

    def starting(self, field: str, prefix: str, limit: int) -> Counts:
        options = {"prefix": text_term(prefix), "sort": "count", "limit": limit + 1}
        found = ask_terms(self._client, field, options)
        return [(term, count) for term, count in found if term != JOIN][:limit]

    def frequencies(self, field: str, terms: Sequence[str]) -> list[int]:
        if len(self._known) > _REMEMBERED:
            self._known = {}
        known = self._known
        if missing := {term: text_term(term) for term in terms if (field, term) not in known}:
            listed = ",".join(_escaped(term) for term in missing.values() if term)
            options = {"list": listed, "limit": -1}  # shards are cut to the limit even here
            found = dict(ask_terms(self._client, field, options)) if listed else {}
            known.update({(field, term): found.get(held, 0) for term, held in missing.items()})
        return [known[field, term] for term in terms]

    def rarities(self, field: str, terms: Sequence[str]) -> dict[str, float]:
        """BM25's IDF for each of the terms that occur."""
        if not self._records:
            answer = self._client.select({"query": PUBLIC, "limit": 0})
            self._records = answer["response"]["numFound"]
        return {
            term: math.log(1 + (max(self._records - count, 0) + 0.5) / (count + 0.5))
            for term, count in zip(terms, self.frequencies(field, terms), strict=True)
            if count
        }


def _escaped(term: str) -> str:
    return term.replace("\\", "\\\\").replace(",", "\\,")


def browse(client: Client, field: str, start: str, limit: int, backwards: bool) -> Counts:
    if backwards and KEY_FIELDS[field].single:
        return _before(client, field, start, limit)
    walked, at = (field + MIRROR, mirrored(start)) if backwards else (field, start)
    including = not backwards
    found: Counts = []
    while len(found) < limit:
        wanted = min(limit - len(found) + _SPARE, _AT_ONCE)
        params = {"sort": "index", "lower": at, "lower.incl": including, "limit": wanted}
        terms = sorted(term for term, _ in ask_terms(client, walked, params))
        found += _public(client, field, list(map(unmirrored, terms)) if backwards else terms)
        if len(terms) < wanted:
            break
        at, including = terms[-1], False
    return found[:limit]


def _public(client: Client, field: str, keys: list[str]) -> Counts:
    """Those of the keys that public records have."""
    if not keys:
        return []
    params: Json = {f"key{n}": key for n, key in enumerate(keys)}
    params["facet"] = True
    params["facet.query"] = [
        f"{{!term key={n} cache=false f={field} v=$key{n}}}" for n in range(len(keys))
    ]
    counts = _counting(client, PUBLIC, params=params)["facet_counts"]["facet_queries"]
    return [(key, counts[str(n)]) for n, key in enumerate(keys) if counts[str(n)]]


def _before(client: Client, field: str, start: str, limit: int) -> Counts:
    """With one key a record, the keys before `start` are those of the records before it."""
    query = {"bool": {"filter": [PUBLIC, between(field, None, start, "}")]}}
    facet = {"keys": {"type": "terms", "field": field, "sort": "index desc", "limit": limit}}
    return _buckets(_counting(client, query, facet=facet), "keys")


class Labels:
    """The commonest label of each key, remembered for as long as the version stands."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._known: dict[tuple[str, str], str] = {}

    def of(self, keys: Mapping[str, Iterable[str]]) -> dict[tuple[str, str], str]:
        if len(self._known) > _REMEMBERED:
            self._known = {}
        known = self._known
        wanted = [(field, key) for field, each in keys.items() for key in each]
        missing = [pair for pair in wanted if pair not in known]
        for at in range(0, len(missing), _AT_ONCE):
            known.update(self._fetch(missing[at : at + _AT_ONCE]))
        return {pair: known[pair] for pair in wanted}

    def _fetch(self, pairs: list[tuple[str, str]]) -> dict[tuple[str, str], str]:
        # In this form a facet seeks straight to its prefix, and reads only that key's records.
        seek = {"type": "terms", "method": "enum", "sort": "index asc", "limit": -1}
        facet = {
            f"key{n}": seek | {"field": field + LABELS, "prefix": key + JOIN}
            for n, (field, key) in enumerate(pairs)
        }
        answer = _counting(self._client, PUBLIC, facet=facet)
        labels = {}
        for n, (field, key) in enumerate(pairs):
            best = max(_buckets(answer, f"key{n}"), key=lambda pair: pair[1], default=("", 0))
            labels[field, key] = best[0][len(key + JOIN) :]
        return labels


def _counting(client: Client, query: Json, **parts: Json) -> Json:
    params = parts.pop("params", {}) | {"distrib.statsCache": False}
    return client.select({"query": "*:*", "filter": [query], "limit": 0, "params": params} | parts)


def _buckets(answer: Json, name: str) -> Counts:
    buckets = answer.get("facets", {}).get(name, {}).get("buckets", ())
    return [(bucket["val"], bucket["count"]) for bucket in buckets]
