"""Fits the weights and the cuts of the proposal check on real pairs. It needs the model.

python -m benchmarks.overlap_fit [--write]

Each text chooses among its candidates, or none of them (a conditional logit). The figures that it
prints are cross-validated: no text is judged by weights or cuts that were fitted on it.
"""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import click
import msgspec
import numpy as np
from numpy.typing import NDArray

from benchmarks import pairs
from benchmarks.pairs import Figures, Outcome, Question, Task
from indexer.meaning.neighbours import Meaning
from indexer.model import Record
from opac.likeness.evidence import Evidence, Measures
from opac.likeness.matching import Matcher
from opac.likeness.scoring import Fit, Fits, level_of
from opac.overlap.checking import FETCHED, SHOWN

WEIGHTS = Path(__file__).parents[1] / "data" / "overlap" / "weights.json"

FOLDS = 5
_RIDGE = 2e-4
_FALSE_LIKELY = 0.025  # of the texts whose title is left out
_FLAGGED = {True: 0.90, False: 0.85}  # of translations; without vectors more would cost too much
_WEAK_BELOW = 5.0  # from "possible"; a right project is seldom lower and still in the first ten

Floats = NDArray[np.float64]


class Example(NamedTuple):
    task: Task
    fold: int
    question: Question
    candidates: list[tuple[Record, Evidence]]


def examples(folder: Path) -> dict[bool, list[Example]]:
    """With vectors, and without."""
    found: dict[bool, list[Example]] = {True: [], False: []}
    for task in pairs.tasks():
        searcher = pairs.catalogue(task, folder)
        if searcher.meaning.model.state() != "ready":
            raise click.ClickException("the model is needed: run `opac model install`")
        for vectors, each in ((True, searcher), (False, replace(searcher, meaning=Meaning()))):
            for at, question in enumerate(task.questions):
                matches = Matcher.of_text(each, question.text).measured(
                    ["project"], FETCHED["project"], SHOWN
                )
                candidates = [(match.record, match.evidence) for match in matches]
                found[vectors].append(Example(task, at % FOLDS, question, candidates))
    return found


def fitted(some: Sequence[Example], vectors: bool) -> Fit:
    weights = dict(zip(Measures._fields, _logit(some).round(2).tolist(), strict=True))

    def with_cuts(possible: float, likely: float) -> Fit:
        return Fit(
            weights,
            {"likely": likely, "possible": possible, "weak": round(possible - _WEAK_BELOW, 2)},
        )

    total = with_cuts(0, 0).total
    alarms = [
        (max((total(e.measures) for _, e in one.candidates if not e.differs), default=-99), one)
        for one in some
        if not one.question.number
    ]
    own = [
        (next((total(e.measures) for r, e in one.candidates if _can_flag(one, r, e)), -99), one)
        for one in some
        if one.question.number and one.task.across
    ]
    return with_cuts(_cut(own, _FLAGGED[vectors]), _cut(alarms, _FALSE_LIKELY))


def _can_flag(example: Example, record: Record, evidence: Evidence) -> bool:
    return pairs.is_own(example.question, record) and not evidence.subject_only


def _cut(totals: Sequence[tuple[float, Example]], share: float) -> float:
    """The sum that this share reaches, when every task counts the same."""
    shares = _shares([example for _, example in totals])
    values = [total for total, _ in totals]
    return round(float(np.quantile(values, 1 - share, weights=shares, method="inverted_cdf")), 2)


def _shares(some: Sequence[Example]) -> Floats:
    _, tasks, sizes = np.unique(
        [one.task.name for one in some], return_inverse=True, return_counts=True
    )
    shares: Floats = 1 / sizes[tasks] / len(sizes)
    return shares


def _logit(some: Sequence[Example]) -> Floats:
    """By Newton's method. Choice 0 is "none", whose own weight is then left out."""
    width, most = len(Measures._fields) + 1, max(len(one.candidates) for one in some) + 1
    values, absent = np.zeros((len(some), most, width)), np.full((len(some), most), -np.inf)
    values[:, 0, 0] = 1
    chosen = np.zeros((len(some), width))
    for row, one in enumerate(some):
        absent[row, : len(one.candidates) + 1] = 0
        right = 0
        for at, (record, evidence) in enumerate(one.candidates, 1):
            values[row, at, 1:] = evidence.measures
            right = at if pairs.is_own(one.question, record) else right
        chosen[row] = values[row, right]
    shares, weights = _shares(some), np.zeros(width)
    ridge = np.diag([1e-8, *[_RIDGE] * (width - 1)])
    for _ in range(200):
        totals = values @ weights + absent
        odds = np.exp(totals - totals.max(axis=1, keepdims=True))
        chances = odds / odds.sum(axis=1, keepdims=True)
        expected = np.einsum("qn,qnk->qk", chances, values)
        weighed = (values * (chances * shares[:, None])[:, :, None]).reshape(-1, width)
        curve = weighed.T @ values.reshape(-1, width) - (expected * shares[:, None]).T @ expected
        step = np.linalg.solve(curve + ridge, shares @ (expected - chosen) + ridge @ weights)
        weights -= step / max(1.0, np.abs(step).max())  # a long step would overshoot
        if np.abs(step).max() < 1e-3:
            return weights[1:]
    raise click.ClickException("the fit did not settle")


def judged(example: Example, fit: Fit) -> Outcome:
    scored = sorted(((fit.score(e), r) for r, e in example.candidates), key=lambda pair: -pair[0])
    levels = ((record, level_of(score)) for score, record in scored[:SHOWN])
    return pairs.outcome(example.question, [(record, level) for record, level in levels if level])


def cross_validated(every: Sequence[Example], vectors: bool) -> Iterator[str]:
    folds = [fitted([one for one in every if one.fold != fold], vectors) for fold in range(FOLDS)]
    tasks = {one.task.name: one.task for one in every}
    rows = {
        name: Figures.of([judged(one, folds[one.fold]) for one in every if one.task.name == name])
        for name in tasks
    }
    across = [rows[name] for name in tasks if tasks[name].across]
    means = {"mean across languages": across, "mean of all": list(rows.values())}
    rows |= {name: Figures(*map(mean, zip(*some, strict=True))) for name, some in means.items()}
    yield f"| Set | {' | '.join(Figures._fields)} |"
    for name, figures in rows.items():
        yield f"| {name} | {' | '.join(f'{figure:.0f}' for figure in figures)} |"


@click.command()
@click.option("--write", is_flag=True, help="Replace data/overlap/weights.json.")
@click.option("--folder", type=Path, help="Keep the catalogue and its vectors here.")
def main(write: bool, folder: Path | None) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        found = examples(folder or Path(scratch))
    for vectors, every in found.items():
        click.echo(f"\n{'With' if vectors else 'Without'} the model\n")
        click.echo("\n".join(cross_validated(every, vectors)))
    fits = Fits(*(fitted(every, vectors) for vectors, every in found.items()))
    text = msgspec.json.format(msgspec.json.encode(fits)).decode() + "\n"
    click.echo(text)
    if write:
        WEIGHTS.write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
