"""Where the benchmarks' files are, and reading them into records and catalogues."""

import csv
from collections.abc import Iterator
from pathlib import Path

from indexer.index.searcher import Searcher
from indexer.intake import ReadOptions, batches
from indexer.model import Record
from indexer.model.entries import Entry
from opac.library import Library
from opac.settings import Settings

REAL = Path(__file__).parents[2] / "shared" / "real"  # see docs/reference-data.md
CASES = Path(__file__).parents[1] / "tests" / "cases"
COMMON_WORDS = ("soil", "production", "quality", "tanaman", "analisis", "padi")

Row = dict[str, str]


def table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def read_records(paths: list[Path]) -> Iterator[Record]:
    for batch in batches(paths, ReadOptions()):
        yield from (item.record for item in batch.read() if isinstance(item, Entry))


def loaded(folder: Path, paths: list[Path]) -> Searcher:
    library = Library(folder / "catalog", settings=Settings())
    library.catalog.load(batches(paths, library.read_options()))
    return library.searcher()
