"""The bibliographic export of SLiMS: 18 columns, often without a header."""

import re
from collections.abc import Iterator
from itertools import chain

from analyzers.language import language_of
from analyzers.names import is_body
from indexer.common.i18n import _
from indexer.intake.containers.table import (
    Row,
    is_total,
    misfit,
    refused,
    whole_number,
)
from indexer.intake.declarations import OWN_EXPORT, SheetScheme
from indexer.intake.schemes import isbd
from indexer.intake.schemes.spreadsheet.columns import columns_of
from indexer.intake.sheet import Sheet
from indexer.intake.source import Source
from indexer.model import Body, Copy, Field, Level, Person, Record, Text, Title
from indexer.model.codes import language_code
from indexer.model.entries import Entry, Item, Notice

COLUMNS = (
    "title", "gmd_name", "edition", "isbn_issn", "publisher_name", "publish_year", "collation",
    "series_title", "call_number", "language_name", "place_name", "classification", "notes",
    "image", "sor", "authors", "topics", "item_code",
)  # fmt: skip

_READ_AS = (
    "title", "type", "edition", "isbn", "publisher", "date", "collation", "series", "call_number",
    "language", "place", "", "abstract", "", "responsibility", "authors", "subjects", "barcodes",
)  # fmt: skip

_LIST = re.compile(r"<.*>", re.DOTALL)
_ESCAPED = re.compile(r"\\+([\"'])")  # left by PHP's addslashes


def _header(row: Row) -> list[str]:
    names = ["_".join(cell.lower().split()) for cell in row.cells]
    return names if {"title", "gmd_name"} <= set(names) else []


def _is_relabelled(row: Row) -> bool:
    """A header in the librarian's own words, above columns in SLiMS's order."""
    if row.cells[1:2] == ["Text"] or _looks_exported(row):
        return False
    if any(char.isdigit() for char in "".join(row.cells[3:6])):
        return False
    named = columns_of(row.cells[:1]) == ["title"] and sum(map(bool, columns_of(row.cells))) > 3
    return named or (len(row.cells) >= len(COLUMNS) and all(row.cells[: len(COLUMNS)]))


def _looks_exported(row: Row) -> bool:
    """Its lists are in their three columns, and in none that a librarian has added after them."""
    lists = [cell for cell in row.cells[len(COLUMNS) - 3 : len(COLUMNS)] if cell]
    pushed_on = any(map(_LIST.fullmatch, row.cells[len(COLUMNS) :]))
    return bool(lists) and all(map(_LIST.fullmatch, lists)) and not pushed_on


def _fit(rows: list[Row], source: Source) -> int:
    if any(map(_header, rows)):
        return OWN_EXPORT
    full = [row for row in rows if len(row.cells) > 3 and any(row.cells[1:])]
    labelled = bool(full) and _is_relabelled(full[0])
    full = full[labelled:]
    ours = sum(_looks_exported(row) or (row.cells[1] == "Text" and not labelled) for row in full)
    wide = any(len(row.cells) >= len(COLUMNS) - 2 for row in full)
    return OWN_EXPORT if wide and ours * 2 > len(full) else 0


def _read(sheet: Sheet) -> Iterator[Item]:
    first, where = sheet.first, sheet.where
    sheet.read_as(dict(zip(COLUMNS, _READ_AS, strict=True)))
    start = next(
        (n for n, row in enumerate(first) if _header(row)),
        next((n for n, row in enumerate(first) if row.fault or any(row.cells[1:])), 0),
    )
    columns = list(COLUMNS)
    for row in chain(first[start:], sheet.rest):
        if names := _header(row):
            columns = names
        elif _is_relabelled(row):
            continue
        elif cause := misfit(row, max(len(columns), len(row.cells) * _looks_exported(row))):
            yield refused(row, where, cause)
        elif is_total(row):
            yield Notice(where(row), _("a row of totals was passed over"))
        elif _is_shifted(row, columns):
            cause = _("its cells do not line up with SLiMS's %(count)s columns", count=len(columns))
            yield refused(row, where, cause)
        else:
            tags = columns + [f"column {n + 1}" for n in range(len(columns), len(row.cells))]
            fields = [Field(*pair) for pair in zip(tags, row.cells, strict=False) if pair[1]]
            yield Entry(slims_record(fields), where(row))


def _is_shifted(row: Row, columns: list[str]) -> bool:
    cells = dict(zip(columns, row.cells, strict=False))
    misplaced = any(_LIST.fullmatch(cells.get(name, "")) for name in ("image", "sor"))
    return misplaced or (row.delimited and len(row.cells) < len(columns) - 3)


def unescaped(value: str) -> str:
    return _ESCAPED.sub(r"\1", value)


def slims_record(fields: list[Field]) -> Record:
    cells = {field.tag: unescaped(field.value) for field in fields}
    record = Record(scheme="slims", type="B", levels="M", source=fields)
    if language := language_code(cells.get("language_name", "")):
        record.work.languages = [language]
        del cells["language_name"]
    _describe(record, cells)
    for name in map(isbd.bare, _items(cells.pop("authors", ""))):
        if is_body(name):
            record.work.bodies.append(Body(name))
        elif name:
            record.work.people.append(Person(name, heading="," in name))
    for topic in _items(cells.pop("topics", "")):
        record.descriptors.append(isbd.parse_heading(topic.strip("- ")))
    record.copies = [Copy(code) for code in _items(cells.pop("item_code", ""))]
    if call_number := cells.pop("call_number", ""):
        record.call_numbers = [" ".join(call_number.split())]
    # SLiMS labels this field "Abstract/Notes".
    if notes := re.sub(r"(?:\\r)?\\n", "\n", cells.pop("notes", "")).strip():
        record.abstracts = [Text(notes, language_of(notes))]
    record.unmapped = [field for field in fields if field.tag in cells]
    return record


def _describe(record: Record, cells: dict[str, str]) -> None:
    work = record.work
    work.titles = isbd.title_proper(record, isbd.bare(cells.pop("title", "")))
    work.responsibility = isbd.bare(cells.pop("sor", ""))
    work.edition = isbd.statement(isbd.bare(cells.pop("edition", "")))
    work.places = isbd.statement(isbd.bare(cells.pop("place_name", "")))
    work.publishers = isbd.statement(isbd.bare(cells.pop("publisher_name", "")))
    work.collation = isbd.statement(isbd.bare(cells.pop("collation", "")))
    isbd.set_date(record, isbd.bare(whole_number(cells.pop("publish_year", ""))))
    if series := isbd.bare(cells.pop("series_title", "")):
        record.serial, record.levels = Level(titles=[Title(series)]), "MS"
    if "E+" not in cells.get("isbn_issn", ""):  # rounded by a spreadsheet program
        record.numbers = isbd.standard_number(cells.pop("isbn_issn", ""))
    gmd = isbd.bare(cells.pop("gmd_name", ""))
    if gmd.casefold() not in ("", "text", "teks"):
        record.gmd, record.material = gmd, isbd.material_of(gmd)
        record.type = "T" if record.material else "B"


def _items(cell: str) -> list[str]:
    items = cell.removeprefix("<").removesuffix(">").split("><")
    return [" ".join(item.split()) for item in items if item.strip("- ")]


SCHEME = SheetScheme(
    name="slims", fit=_fit, read=_read, remap=lambda held: [Entry(slims_record(held.source), "")]
)
