"""Suggested categories and descriptors, against those that AGRIS's cataloguers gave.

python -m benchmarks.subjects [--tenths N]

Each tenth of the real AGRIS records is left out in turn, and its titles and abstracts are asked.
"""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean

import click
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from benchmarks.inputs import REAL, loaded
from indexer.index.searcher import Searcher
from indexer.meaning.neighbours import Meaning
from indexer.model import Record
from indexer.model.entries import Batch, Entry
from opac.library import Library
from opac.overlap.subjects import suggest_subjects, text_of
from opac.settings import Settings

Guess = tuple[list[str], list[str]]  # category codes, and keys of descriptors


def descriptors(searcher: Searcher, record: Record) -> set[str]:
    named = (one.label or one.uri for one in record.descriptors if one.language not in ("fr", "es"))
    return set(map(searcher.thesaurus.key, named))


def suggested(searcher: Searcher, record: Record) -> Guess:
    found = suggest_subjects(searcher, text_of(record))
    keys = [searcher.thesaurus.key(one.value) for one in found.descriptors]
    return [one.value for one in found.categories], keys


def commonest(searcher: Searcher, held: Sequence[Record]) -> Guess:
    codes = Counter(code for record in held for code in record.categories)
    keys = Counter(key for record in held for key in descriptors(searcher, record))
    return [code for code, _ in codes.most_common(3)], [key for key, _ in keys.most_common(5)]


def by_svm(held: Sequence[Record], asked: Sequence[Record]) -> list[Guess]:
    """TF-IDF and a linear SVM, trained on each record's primary category."""
    known = [record for record in held if record.categories]
    model = make_pipeline(TfidfVectorizer(sublinear_tf=True, min_df=2), LinearSVC(random_state=0))
    model.fit(list(map(text_of, known)), [record.categories[0] for record in known])
    margins = model.decision_function(list(map(text_of, asked)))
    return [(model.classes_[(-row).argsort()[:3]].tolist(), []) for row in margins]


def judged(searcher: Searcher, record: Record, guess: Guess) -> Iterator[float]:
    """First category right; one of three right; precision and recall of five descriptors."""
    codes, given = set(record.categories), descriptors(searcher, record)
    right = len(given.intersection(guess[1][:5]))
    yield from (not codes.isdisjoint(guess[0][:count]) for count in (1, 3))
    yield from (right / 5, right / max(len(given), 1))


@click.command()
@click.option("--tenths", type=click.IntRange(1, 10), default=10, help="How many to ask.")
def main(tenths: int) -> None:
    rows: dict[str, list[list[float]]] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        every = list(loaded(Path(scratch), [REAL / "agris" / "agris-ap.zip"]).scan())
        library = Library(Path(scratch) / "rest", settings=Settings())
        for tenth in range(tenths):
            held = [record for at, record in enumerate(every) if at % 10 != tenth]
            entries = [Entry(record, "") for record in held]
            library.catalog.load([Batch("held", "held", entries.__iter__)])
            searchers = {"without the model": replace(library.searcher(), meaning=Meaning())}
            if library.catalog.meaning.model.state() == "ready":
                library.catalog.embedder.run()
                searchers["with the model"] = library.searcher()
            searcher = library.searcher()
            usual = commonest(searcher, held)
            asked = [one for one in every[tenth::10] if one.categories]
            for record, svm in zip(asked, by_svm(held, asked), strict=True):
                guesses = {name: suggested(each, record) for name, each in searchers.items()}
                for name, guess in ({"the commonest": usual, "SVM": svm} | guesses).items():
                    rows.setdefault(name, []).append(list(judged(searcher, record, guess)))
            library.catalog.undo()
    click.echo(
        "| Method | Records | First category | One of three | Precision of 5 | Recall of 5 |"
    )
    for name, marks in rows.items():
        cells = " | ".join(f"{100 * mean(column):.1f}" for column in zip(*marks, strict=True))
        click.echo(f"| {name} | {len(marks)} | {cells} |")


if __name__ == "__main__":
    main()
