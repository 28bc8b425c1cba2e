"""The proposal check: whether the right project comes first, and what a check costs.

python -m benchmarks.overlap [--catalog DIR]
"""

import csv
import random
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks import inputs
from benchmarks.corpus import material
from benchmarks.inputs import COMMON_WORDS, REAL, Row, loaded, table
from benchmarks.measure import median_time, timed
from indexer.index.searcher import Searcher
from opac.library import Library
from opac.overlap import check, overlap_json
from opac.search.run import run_search
from opac.search.state import SearchState
from opac.search.summary import search_json
from opac.settings import Settings

HERE = Path(__file__).parent / "proposals"
CASES = inputs.CASES / "proposals.tsv"
WORDS = 250

_ABSTRACTS = ("indonesian-abstracts.csv", "thai-abstracts-a.csv", "thai-abstracts-b.csv")
_THAI_WORD = 4  # letters, on average
_TEXTS = 8  # in each language


class Outcome(NamedTuple):
    row: Row
    first: bool  # its own project came first
    level: str  # of its own project; of the closest one, if it has none
    false_alarm: bool  # another project was called likely


class Speed(NamedTuple):
    """Median seconds, each with its JSON."""

    first_check: float  # of a text never seen before
    repeated_check: float
    search: float

    def __str__(self) -> str:
        return (
            f"{WORDS}-word check {self.first_check * 1000:.1f} ms"
            f" ({self.repeated_check * 1000:.1f} ms repeated), faceted search"
            f" {self.search * 1000:.1f} ms: {self.first_check / self.search:.1f} times (target 10)"
        )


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
        yield row | {"half": "cases", "kind": kind, "text": row["proposal"]}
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


def long_texts(seed: int) -> list[str]:
    """Runs of consecutive passages from abstracts, in the three languages."""
    rng, texts = random.Random(seed), []
    for language in ("en", "id", "th"):
        passages = material().passages[language]
        for _ in range(_TEXTS):
            start = rng.randrange(len(passages))
            text = " ".join((passages[start:] + passages)[:100])
            words = " ".join(text.split()[:WORDS])
            texts.append(text[: WORDS * _THAI_WORD] if language == "th" else words)
    return texts


def measure(searcher: Searcher, texts: Sequence[str] = ()) -> Speed:
    def checked(text: str) -> object:
        return overlap_json(searcher, check(searcher, text))

    def searched(word: str) -> object:
        return search_json(run_search(searcher, SearchState(word), Settings(), "en"))

    for text in long_texts(seed=1):  # other texts, to stand for a server that has been in use
        checked(text)
    texts = texts or long_texts(seed=2)
    return Speed(
        statistics.median(timed(checked, text) for text in texts),
        statistics.median(timed(checked, text) for text in texts),
        statistics.median(median_time(searched, word) for word in COMMON_WORDS),
    )


@click.command()
@click.option("--catalog", type=Path, help="Time the check on this catalogue instead.")
def main(catalog: Path | None) -> None:
    if catalog:
        click.echo(measure(Library(catalog).searcher()))
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        rows = table(HERE / "projects.tsv") + [row for row in table(CASES) if row["number"]]
        projects = write_projects(rows, folder / "projects.csv")
        searcher = loaded(folder, [projects, *(distractors(folder) if REAL.is_dir() else [])])
        click.echo(f"{searcher.count():,} records")
        outcomes = [outcome(searcher, row) for row in proposals()]
        for half in ("cases", "tuning", "held-out"):
            click.echo(f"\n{half}\n")
            click.echo("\n".join(quality_table([o for o in outcomes if o.row["half"] == half])))


if __name__ == "__main__":
    main()
