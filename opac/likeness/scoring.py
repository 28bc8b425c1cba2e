"""From the evidence on a pair to a score from 0 to 1, and a level.

`python -m benchmarks.overlap_fit` fits the weights and the cuts on real pairs.
"""

import math
from functools import cache
from importlib.resources import files
from typing import Literal

import msgspec
import numpy as np

from opac.likeness.evidence import Evidence, Measures

Level = Literal["likely", "possible", "weak"]
LEVELS: dict[Level, float] = {"likely": 0.6, "possible": 0.38, "weak": 0.1}

_STEP = 4.0  # of the sum, in which a score goes most of the way to its ceiling
_PARAPHRASE = 1.0  # of the sum; within a language more words meet by chance
_HELD_BACK = 0.04  # of the score: the room below a ceiling in which records keep their order


class Fit(msgspec.Struct, frozen=True):
    weights: dict[str, float]  # by the names of `Measures`
    cuts: dict[Level, float]  # the weighted sum from which each level begins

    def total(self, measures: Measures) -> float:
        """In the real pairs a text and its title have one author, and so the same phrases. Another
        author's words for the same thing must count nearly as a translation does."""
        if measures.across:
            return self._sum(measures)
        return max(self._sum(measures), self._sum(measures.as_translation()) - _PARAPHRASE)

    def _sum(self, measures: Measures) -> float:
        return sum(
            self.weights[name] * value
            for name, value in zip(measures._fields, measures, strict=True)
        )

    def score(self, evidence: Evidence) -> float:
        total, top = self.total(evidence.measures), self.cuts["likely"]
        if evidence.retold:
            total = max(total, top + _STEP)
        elif evidence.same_enemy:  # a rising curve, so that such records keep their order
            total = float(np.logaddexp(total, self.cuts["possible"]))
        if total >= top:
            score = 1 - (1 - LEVELS["likely"]) * math.exp((top - total) / _STEP)
        else:
            cuts = [self.cuts["weak"] - _STEP, *(self.cuts[level] for level in reversed(LEVELS))]
            score = float(np.interp(total, cuts, [0, *reversed(LEVELS.values())]))
        if evidence.retold:
            return score
        if evidence.subject_only:
            return _below(LEVELS["possible"], score)
        return _below(LEVELS["likely"], score) if evidence.differs else score


class Fits(msgspec.Struct, frozen=True):
    """Two fits on one scale, so that records with and without a vector stand in one list."""

    with_vectors: Fit
    without: Fit


@cache
def fits() -> Fits:
    text = files("opac_data").joinpath("overlap", "weights.json").read_bytes()
    return msgspec.json.decode(text, type=Fits)


def score_of(evidence: Evidence) -> float:
    return (fits().with_vectors if evidence.has_vectors else fits().without).score(evidence)


def level_of(score: float) -> Level | None:
    return next((level for level, least in LEVELS.items() if score >= least), None)


def _below(ceiling: float, score: float) -> float:
    start = ceiling - _HELD_BACK
    return score if score <= start else start + (score - start) / (1 - start) * _HELD_BACK * 0.75
