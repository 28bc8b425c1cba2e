"""`opac duplicates`: its precision and recall on a labelled set, and how its time grows.

python -m benchmarks.duplicates [--catalog SMALL --catalog LARGE]
"""

import csv
import tempfile
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.inputs import REAL, loaded
from benchmarks.measure import timed
from indexer.index.searcher import Searcher
from opac.library import Library
from opac.overlap.duplicates import find_duplicates

JUDGED = REAL / "judged" / "dblp-acm"

Pair = frozenset[str]


class Quality(NamedTuple):
    found: int
    right: int
    labelled: int

    @property
    def precision(self) -> float:
        return self.right / max(self.found, 1)

    @property
    def f1(self) -> float:
        return 2 * self.right / (self.found + self.labelled)

    def __str__(self) -> str:
        return (
            f"{self.found:,} pairs found, {self.right:,} of them among the {self.labelled:,}"
            f" labelled: precision {self.precision:.3f}, recall"
            f" {self.right / self.labelled:.3f}, F1 {self.f1:.3f}"
        )


def found_pairs(searcher: Searcher) -> set[Pair]:
    """Every two records of a group, those from one source too."""
    return {
        frozenset((one.numbers[0].value, other.numbers[0].value))
        for group in find_duplicates(searcher).duplicates
        for one, other in combinations(group.records, 2)
    }


def labelled_pairs() -> set[Pair]:
    with (JUDGED / "DBLP-ACM_perfectMapping.csv").open(encoding="utf-8", newline="") as file:
        return {frozenset(row) for row in csv.reader(file) if row and row[1].isdigit()}


def judged_catalogue(folder: Path) -> Searcher:
    """The two sources as plain spreadsheets."""
    paths = []
    for name in ("DBLP2.csv", "ACM.csv"):
        data = (JUDGED / name).read_bytes()
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252")
        paths.append(folder / name)
        with paths[-1].open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["id", "title", "authors", "journal", "year"])
            for row in csv.DictReader(text.splitlines()):
                authors = row["authors"].replace(", ", "; ")
                writer.writerow([row["id"], row["title"], authors, row["venue"], row["year"]])
    return loaded(folder, paths)


def quality(searcher: Searcher) -> Quality:
    found, labelled = found_pairs(searcher), labelled_pairs()
    return Quality(len(found), len(found & labelled), len(labelled))


def measure(searcher: Searcher) -> float:
    """Seconds for the whole catalogue, once the language data is loaded."""
    searcher.vocabulary.mentions("rice padi ข้าว")
    return timed(find_duplicates, searcher)


@click.command()
@click.option("--catalog", "catalogs", type=Path, multiple=True, help="Time these instead.")
def main(catalogs: tuple[Path, ...]) -> None:
    for folder in catalogs:
        searcher = Library(folder).searcher()
        size, seconds = searcher.count(), measure(searcher)
        click.echo(f"{size:,} records: {seconds:.1f} s, {seconds / size * 1e6:.0f} µs a record")
    if catalogs:
        return
    if not JUDGED.is_dir():
        click.echo("Skipped: the labelled set in ../shared/real/judged is absent.")
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        click.echo(f"DBLP-ACM: {quality(judged_catalogue(Path(name)))}")


if __name__ == "__main__":
    main()
