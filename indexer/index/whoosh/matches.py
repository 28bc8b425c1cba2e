"""Sets of scored documents, and their unions and intersections."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from indexer.index.whoosh.arrays import Array, joined

_DENSE = 24  # above one document in this many, a table of all documents beats sorting


class Matches(NamedTuple):
    docs: Array  # ascending
    scores: Array

    @classmethod
    def flat(cls, docs: Array, score: float) -> "Matches":
        return cls(docs, np.full(len(docs), score, np.float32))

    def where(self, kept: Array) -> "Matches":
        indexes = np.flatnonzero(kept)
        if len(indexes) == len(self.docs):
            return self
        return Matches(self.docs[indexes], self.scores[indexes])


def marked(docs: Array, size: int) -> Array:
    marks = np.zeros(size, bool)
    marks[docs] = True
    return marks


def distinct(docs: Array, size: int) -> Array:
    return np.flatnonzero(marked(docs, size)) if len(docs) * _DENSE > size else np.unique(docs)


def union(parts: Iterable[Matches], size: int, tie: float = 1.0) -> Matches:
    """A document scores its best part plus `tie` times the others.

    Parts are folded in as they come, so memory does not grow with the number of clauses.
    """
    held: list[Matches] = []
    rest, total = iter(parts), 0
    for part in rest:
        if len(part.docs):
            held.append(part)
            total += len(part.docs)
        if len(held) > 1 and total * _DENSE > size:
            return _dense_union(chain(held, rest), size, tie)
    if len(held) == 1:
        return held[0]
    docs, slots = np.unique(joined([part.docs for part in held], np.intp), return_inverse=True)
    scores = joined([part.scores for part in held], np.float32)
    sums, best = np.zeros((2, len(docs)), np.float32)
    np.add.at(sums, slots, scores)
    np.maximum.at(best, slots, scores)
    return Matches(docs, _blend(sums, best, tie))


def _dense_union(parts: Iterable[Matches], size: int, tie: float) -> Matches:
    found, sums, best = np.zeros(size, bool), np.zeros(size, np.float32), np.zeros(size, np.float32)
    for docs, scores in parts:
        found[docs] = True
        if tie != 0:
            np.add.at(sums, docs, scores)
        if tie != 1:
            np.maximum.at(best, docs, scores)
    docs = np.flatnonzero(found)
    return Matches(
        docs, (sums if tie == 1 else best if tie == 0 else _blend(sums, best, tie))[docs]
    )


def _blend(sums: Array, best: Array, tie: float) -> Array:
    return sums if tie == 1 else best + np.float32(tie) * (sums - best)


def scores_of(docs: Array, other: Matches, size: int) -> tuple[Array, Array]:
    """For each of `docs`: whether `other` has it, and if so its score there, else 0."""
    if len(docs) * _DENSE > size or not len(other.docs):
        table = np.zeros(size, np.float32)
        table[other.docs] = other.scores
        return marked(other.docs, size)[docs], table[docs]
    slots = np.minimum(other.docs.searchsorted(docs), len(other.docs) - 1)
    found = other.docs[slots] == docs
    return found, other.scores[slots] * found


def intersection(left: Matches, right: Matches, size: int) -> Matches:
    few, many = (left, right) if len(left.docs) <= len(right.docs) else (right, left)
    found, scores = scores_of(few.docs, many, size)
    return Matches(few.docs, few.scores + scores).where(found)
