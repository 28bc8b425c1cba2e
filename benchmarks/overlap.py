"""The proposal check: whether the right project comes first, and at which level.

python -m benchmarks.overlap
"""

import csv
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks import inputs, pairs
from benchmarks.inputs import REAL, Row, loaded, table
from benchmarks.pairs import Figures, Task
from indexer.index.searcher import Searcher
from indexer.meaning.model import SentenceModel
from indexer.meaning.neighbours import Meaning
from opac.library import Library
from opac.overlap import check

HERE = Path(__file__).parent / "proposals"
CASES = inputs.CASES / "proposals.tsv"

_ABSTRACTS = ("indonesian-abstracts.csv", "thai-abstracts-a.csv", "thai-abstracts-b.csv")


class Outcome(NamedTuple):
    row: Row
    first: bool  # its own project came first
    level: str  # of its own project; of the closest one, if it has none
    false_alarm: bool  # another project was called likely


def write_projects(rows: Sequence[Row], path: Path) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "kind", "title", "title_en", "objectives", "descriptors"])
        columns = ("title_other", "title_en", "objectives_en", "descriptors")
        writer.writerows([row["number"], "project", *map(row.get, columns)] for row in rows)
    return path


def distractors(folder: Path) -> list[Path]:
    """The real AGRIS files, and the real abstracts as one plain spreadsheet."""
    path = folder / "abstracts.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["title", "abstract"])
        for name in _ABSTRACTS:
            with (REAL / "text" / name).open(encoding="utf-8-sig", newline="") as source:
                for row in csv.DictReader(source):
                    title = row.get("title") or row.get("ARTICLE_TITLE")
                    if title:
                        abstract = row.get("abstract_clean") or row.get("ARTICLE_ABSTRACT")
                        writer.writerow([title, abstract])
    return [REAL / "agris", path]


def proposals() -> Iterator[Row]:
    """Each as written, and again with a long paragraph on methods that names no subject."""
    methods = {row["language"]: row["text"] for row in table(HERE / "methods.tsv")}
    for row in table(CASES):
        kind = "title" if row["number"] else "unrelated"
        yield row | {"kind": kind, "text": row["proposal"]}
    for row in table(HERE / "proposals.tsv"):
        yield row
        if row["language"] in methods:
            longer = f"{row['text']} {methods[row['language']]}"
            yield row | {"kind": f"{row['kind']} + methods", "text": longer}


def outcome(searcher: Searcher, row: Row) -> Outcome:
    matches = check(searcher, row["text"]).projects
    own = [m for m in matches if any(n.value == row["number"] for n in m.record.numbers)]
    shown = own if row["number"] else matches
    return Outcome(
        row,
        first=bool(own) and own[0] is matches[0],
        level=(shown and shown[0].level) or "none",
        false_alarm=any(match.level == "likely" and match not in own for match in matches),
    )


def quality_table(outcomes: Sequence[Outcome]) -> Iterator[str]:
    levels = ("likely", "possible", "weak", "none")
    yield f"| Proposals | Number | Own project first | {' | '.join(levels)} | Wrongly likely |"
    yield "|---" * 8 + "|"
    for kind in sorted({one.row["kind"] for one in outcomes}):
        found = [one for one in outcomes if one.row["kind"] == kind]
        first = sum(one.first for one in found) if found[0].row["number"] else "-"
        counts = [sum(one.level == level for one in found) for level in levels]
        cells = (kind, len(found), first, *counts, sum(one.false_alarm for one in found))
        yield f"| {' | '.join(map(str, cells))} |"


def real_figures(task: Task, searcher: Searcher) -> Figures:
    reports = ((one, check(searcher, one.text)) for one in task.questions)
    return Figures.of(
        [
            pairs.outcome(one, [(match.record, match.level or "") for match in report.projects])
            for one, report in reports
        ]
    )


def real_table(folder: Path) -> Iterator[str]:
    """The sets that the weights were fitted on are cross-validated in `overlap_fit`."""
    yield f"| Set | first by letters | {' | '.join(Figures._fields)} | the same without the model |"
    for task in (*pairs.tasks(), *pairs.reversed_tasks()):
        searcher = pairs.catalogue(task, folder)
        both = (real_figures(task, one) for one in (searcher, replace(searcher, meaning=Meaning())))
        cells = [" | ".join(f"{figure:.0f}" for figure in figures) for figures in both]
        yield f"| {task.name} | {pairs.first_by_letters(task):.0f} | {' | '.join(cells)} |"


@click.command()
@click.option("--real/--no-real", default=REAL.is_dir(), help="Also the real pairs.")
@click.option("--folder", type=Path, help="Keep the catalogues and their vectors here.")
def main(real: bool, folder: Path | None) -> None:
    click.echo(f"The model is {SentenceModel.configured().state()}.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = folder or Path(scratch)
        if real:
            click.echo("\n".join(real_table(folder)))
        (folder := folder / "made-up").mkdir(exist_ok=True)
        rows = table(HERE / "projects.tsv") + [row for row in table(CASES) if row["number"]]
        projects = write_projects(rows, folder / "projects.csv")
        searcher = loaded(folder, [projects, *(distractors(folder) if REAL.is_dir() else [])])
        if searcher.meaning.model.state() == "ready":
            Library(folder / "catalog").catalog.embedder.run()
        click.echo(f"\nMade-up near neighbours, among {searcher.count():,} records\n")
        click.echo("\n".join(quality_table([outcome(searcher, row) for row in proposals()])))


if __name__ == "__main__":
    main()
