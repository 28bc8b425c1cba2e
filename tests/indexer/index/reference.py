"""What indexer/engines/query.py and protocol.py promise, worked out one document at a time."""

import math
from collections import Counter
from functools import cache

from indexer.index import query as q
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS


class Reference:
    def __init__(self, documents):
        self.documents = {document.id: document for document in documents}
        self.public = {n for n, each in self.documents.items() if "public" in each.keys["state"]}
        self.values = cache(self._values)
        self.terms = cache(self._terms)

    def hits(self, request, ignoring=None):
        """Each hit's id and score."""
        filters = [self.scores(each) for name, each in request.filters.items() if name != ignoring]
        return {
            n: score
            for n, score in self.scores(request.query).items()
            if (request.hidden or n in self.public) and all(n in each for each in filters)
        }

    def facet_counts(self, request, facet):
        counts = self.counts(facet.field, self.hits(request, facet.ignoring))
        kept = [(key, count) for key, count in counts.items() if facet.containing in key]
        return sorted(kept, key=lambda pair: (-pair[1], pair[0]))[: facet.limit]

    def counts(self, field, ids):
        return Counter(term for n in ids for term in self.terms(field)[n])

    def scores(self, query):
        match query:
            case q.MatchAll() | q.And(()):
                return dict.fromkeys(self.documents, 0.0)
            case q.Term(field, text) if field in KEY_FIELDS:
                return self._flat(field, lambda key: key == text)
            case q.Term(field, text):
                return self._phrase(field, [[text]])
            case q.Prefix(field, text):
                return self._flat(field, lambda term: term.startswith(text))
            case q.Range(field, low, high):
                return self._flat(field, lambda k: (low or "") <= k and (high is None or k <= high))
            case q.Phrase(field, slots):
                return self._phrase(field, slots)
            case q.And(clauses):
                parts = self._parts(clauses).items()
                return {n: sum(each) for n, each in parts if len(each) == len(clauses)}
            case q.Or(clauses):
                return {n: sum(each) for n, each in self._parts(clauses).items()}
            case q.DisMax(clauses, tie):
                parts = self._parts(clauses).items()
                return {n: max(each) + tie * (sum(each) - max(each)) for n, each in parts}
            case q.Not(clause):
                return dict.fromkeys(self.documents.keys() - self.scores(clause), 0.0)
            case q.Boost(clause, weight):
                return {n: score * weight for n, score in self.scores(clause).items()}
            case q.AndMaybe(required, wanted):
                extra = self.scores(wanted)
                return {n: score + extra.get(n, 0) for n, score in self.scores(required).items()}

    def _parts(self, clauses):
        parts = {}
        for clause in clauses:
            for n, score in self.scores(clause).items():
                parts.setdefault(n, []).append(score)
        return parts

    def _flat(self, field, test):
        return {n: 1.0 for n, terms in self.terms(field).items() if any(map(test, terms))}

    def _phrase(self, field, slots):
        held = {n: values for n, values in self.values(field).items() if values}
        lengths = {n: sum(map(len, values)) for n, values in held.items()}
        mean = sum(lengths.values()) / len(held)
        holders = self.counts(field, held)
        commonest = [max(holders[term] for term in slot) for slot in slots]
        idf = sum(math.log(1 + (len(held) - n + 0.5) / (n + 0.5)) for n in commonest)
        found = {n: sum(_occurrences(each, slots) for each in values) for n, values in held.items()}
        return {
            n: idf * times * 2.2 / (times + 1.2 * (0.25 + 0.75 * lengths[n] / mean))
            for n, times in found.items()
            if times
        }

    def _values(self, field):
        weights = {name: each.weight for name, each in TEXT_FIELDS.items()}
        sources = weights if field == ALL_TEXT else {field: 1}
        return {
            n: [v for name, times in sources.items() for v in each.texts.get(name, []) * times]
            for n, each in self.documents.items()
        }

    def _terms(self, field):
        if field in KEY_FIELDS:
            return {n: set(each.keys.get(field, ())) for n, each in self.documents.items()}
        values = self.values(field).items()
        return {n: {t for value in each for stack in value for t in stack} for n, each in values}


def _occurrences(value, slots):
    return sum(
        all(set(slot) & set(stack) for slot, stack in zip(slots, value[start:], strict=False))
        for start in range(len(value) - len(slots) + 1)
    )
