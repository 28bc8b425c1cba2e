"""Real texts and their titles, as a test of the proposal check.

Three titles in four are held as projects, among others. Every text is then checked as a proposal.
"""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.inputs import REAL
from indexer.index.searcher import Searcher
from indexer.intake import batches
from indexer.model import Record
from opac.library import Library
from opac.settings import Settings

FOLDER = REAL / "parallel"


class Question(NamedTuple):
    text: str
    number: str  # of its own project; empty if that was left out


class Task(NamedTuple):
    name: str  # the text's language, then the project's
    projects: list[tuple[str, str]]  # title and objectives; the number of each is P and its place
    questions: list[Question]

    @property
    def across(self) -> bool:
        return self.name[:2] != self.name[3:5]


class Outcome(NamedTuple):
    held: bool
    rank: int | None  # of its own project, from 0, if that is in the first ten
    own_level: str
    best_level: str


class Figures(NamedTuple):
    """In percent: three of the texts whose title is held, then two of the others."""

    first: float
    top_ten: float
    flagged: float
    false_likely: float
    false_possible: float  # or likely

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "Figures":
        held = [one for one in outcomes if one.held]
        others = [one for one in outcomes if not one.held]
        flags = ("likely", "possible")
        return cls(
            100 * sum(one.rank == 0 for one in held) / len(held),
            100 * sum(one.rank is not None for one in held) / len(held),
            100 * sum(one.own_level in flags for one in held) / len(held),
            100 * sum(one.best_level == "likely" for one in others) / len(others),
            100 * sum(one.best_level in flags for one in others) / len(others),
        )


def tasks() -> Iterator[Task]:
    for path in sorted(FOLDER.glob("*.tsv")):
        yield _task(path.stem, [(text, (title, "")) for text, title in _pairs(path)])


def reversed_tasks() -> Iterator[Task]:
    """The title is the proposal. No weight is fitted on these."""
    pairs = _pairs(FOLDER / "th-en-theses.tsv")
    yield _task("en-th-theses", [(title, (text, "")) for text, title in pairs])
    pairs = _pairs(FOLDER / "en-id-journals.tsv")
    yield _task("id-en-journals", [(title, ("Research project", text)) for text, title in pairs])


def catalogue(task: Task, folder: Path) -> Searcher:
    """With vectors, if the model is on."""
    sheet = folder / f"{task.name}.csv"
    with sheet.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "kind", "title", "objectives"])
        writer.writerows([f"P{at}", "project", *one] for at, one in enumerate(task.projects))
    # One folder for all the tasks, since they share most of their titles and so their vectors.
    library = Library(folder / "catalog", settings=Settings())
    if library.catalog.path.exists():
        library.catalog.undo()
    library.catalog.load(batches([sheet], library.read_options()))
    if library.catalog.meaning.model.state() == "ready":
        library.catalog.embedder.run()
    return library.searcher()


def outcome(question: Question, ranked: Sequence[tuple[Record, str]]) -> Outcome:
    """`ranked` holds the first ten records, with their levels."""
    own = [at for at, (record, _) in enumerate(ranked) if is_own(question, record)]
    best = ranked[0][1] if ranked else ""
    rank, level = (own[0], ranked[own[0]][1]) if own else (None, "")
    return Outcome(bool(question.number), rank, level, best)


def is_own(question: Question, record: Record) -> bool:
    return any(number.value == question.number for number in record.numbers)


def first_by_letters(task: Task) -> float:
    """The baseline: how often TF-IDF on runs of three to five characters has it first."""

    def grams(text: str) -> Counter[str]:
        words = [f" {word} " for word in text.lower().split()]
        return Counter(
            w[at : at + n] for w in words for n in (3, 4, 5) for at in range(len(w) - n + 1)
        )

    def weighed(counts: Counter[str]) -> dict[str, float]:
        return {gram: (1 + math.log(n)) * idf[gram] for gram, n in counts.items() if gram in idf}

    documents = [grams(" ".join(project)) for project in task.projects]
    holders = Counter(gram for document in documents for gram in document)
    idf = {gram: 1 + math.log(len(documents) / count) for gram, count in holders.items()}
    postings = defaultdict(list)
    for at, vector in enumerate(map(weighed, documents)):
        length = math.hypot(*vector.values())
        for gram, weight in vector.items():
            postings[gram].append((f"P{at}", weight / length))
    right, held = 0, [question for question in task.questions if question.number]
    for text, own in held:
        scores: dict[str, float] = defaultdict(float)
        for gram, weight in weighed(grams(text)).items():
            for number, other in postings[gram]:
                scores[number] += weight * other
        right += max(scores, key=scores.__getitem__, default="") == own
    return 100 * right / len(held)


def _pairs(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8").split("\n")[1:-1]]


def _task(name: str, pairs: list[tuple[str, tuple[str, str]]]) -> Task:
    task = Task(name, [], [])
    for row, (text, project) in enumerate(pairs):
        held = row % 4 != 3
        task.questions.append(Question(text, f"P{len(task.projects)}" if held else ""))
        task.projects.extend([project] * held)
    others = (FOLDER / "background.txt").read_text("utf-8").splitlines()
    task.projects.extend((title, "") for title in others)
    return task
