"""The item export of SLiMS: one copy a row, with nothing of the book but its title."""

import re
from collections.abc import Iterator
from itertools import chain

from indexer.common.i18n import _
from indexer.intake.containers.spool import grouped
from indexer.intake.containers.table import Row, misfit, refused
from indexer.intake.declarations import OWN_EXPORT, SheetScheme
from indexer.intake.schemes import isbd
from indexer.intake.schemes.spreadsheet.columns import columns_of
from indexer.intake.schemes.spreadsheet.slims import unescaped
from indexer.intake.sheet import Sheet
from indexer.intake.source import Source
from indexer.model import Copy, Field, Record
from indexer.model.entries import Entry, Item

COLUMNS = (
    "item_code", "call_number", "coll_type_name", "inventory_code", "received_date",
    "supplier_name", "order_no", "location_name", "order_date", "item_status_name", "site",
    "source", "invoice", "price", "price_currency", "invoice_date", "input_date", "last_update",
    "title",
)  # fmt: skip

_READ_AS = {
    "title": "title", "item_code": "barcodes", "call_number": "call_number",
    "location_name": "copy_location", "site": "copy_location",
}  # fmt: skip
_DATE = re.compile(r"(?=.*\d\d).{5,30}")  # in any form that a spreadsheet program gives it
_SOURCE = re.compile(r"[012](?:[.,]0+)?")  # unknown, bought or given


def _header(row: Row) -> list[str]:
    names = ["_".join(cell.lower().split()) for cell in row.cells]
    return names if {"item_code", "coll_type_name", "title"} <= set(names) else []


def _looks_exported(row: Row) -> bool:
    if len(row.cells) < len(COLUMNS) or any(row.cells[len(COLUMNS) :]):
        return False
    cells = dict(zip(COLUMNS, row.cells, strict=False))
    dated = _DATE.fullmatch(cells["input_date"] or cells["last_update"])
    return bool(dated and _SOURCE.fullmatch(cells["source"] or "0"))


def _fit(rows: list[Row], source: Source) -> int:
    if any(map(_header, rows)):
        return OWN_EXPORT
    full = [row for row in rows if any(row.cells[2:])]
    if sum(map(_looks_exported, full)) * 2 <= len(full):
        return 0
    # A header of the librarian's own must have the title where SLiMS has it.
    columns = columns_of(full[0].cells, projects=True)
    titles = [n for n, column in enumerate(columns) if column.startswith("title")]
    return OWN_EXPORT if titles in ([], [len(COLUMNS) - 1]) else 0


def _is_header(row: Row) -> bool:
    if _header(row):
        return True
    return not _looks_exported(row) and columns_of(row.cells[len(COLUMNS) - 1 :][:1]) == ["title"]


def _read(sheet: Sheet) -> Iterator[Item]:
    """The copies of a title may lie anywhere in the file."""
    start = next((n for n, row in enumerate(sheet.first) if _header(row) or any(row.cells[2:])), 0)
    names = next(filter(None, map(_header, sheet.first)), list(COLUMNS))
    while not names[-1]:
        names.pop()
    sheet.read_as({name: _READ_AS.get(name, "") for name in names})
    at = names.index("title")

    def title(row: Row) -> str:
        is_sound = len(row.cells) > at and not misfit(row, len(names))
        return " ".join(row.cells[at].split()) if is_sound else ""

    rows = (row for row in chain(sheet.first[start:], sheet.rest) if not _is_header(row))
    for copies in grouped(rows, title):
        fields, where = [], ""
        for row in copies:
            if not title(row):
                yield refused(row, sheet.where, misfit(row, len(names)) or _("it has no title"))
                continue
            where = where or sheet.where(row)
            cells = dict(zip(names, row.cells, strict=False))
            # Each copy's fields end with the title, which shows a remap where the next begins.
            fields += [Field(*pair) for pair in cells.items() if pair[1] and pair[0] != "title"]
            fields.append(Field("title", cells["title"]))
        if fields:
            yield Entry(_record(fields), where)


def _record(fields: list[Field]) -> Record:
    record = Record(scheme="slims-items", type="B", levels="M", source=fields)
    cells: dict[str, str] = {}
    for field in fields:
        cells[field.tag] = " ".join(unescaped(field.value).split())
        if field.tag == "title":
            place = ", ".join(filter(None, map(cells.get, ("location_name", "site"))))
            copy = Copy(cells.get("item_code", ""), place, cells.get("call_number", ""))
            record.copies.append(copy)
            cells = {}
    title = " ".join(unescaped(fields[-1].value).split())
    record.work.titles = isbd.title_proper(record, isbd.bare(title))
    record.call_numbers = [copy.call_number for copy in record.copies if copy.call_number][:1]
    record.unmapped = [field for field in fields if field.tag not in _READ_AS]
    return record


SCHEME = SheetScheme(
    name="slims-items",
    fit=_fit,
    read=_read,
    remap=lambda held: [Entry(_record(held.source), "")],
)
