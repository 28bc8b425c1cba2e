"""The plain spreadsheet: a header, then one record a row."""

from collections.abc import Iterator
from itertools import chain

from indexer.i18n import _
from indexer.model import Record
from indexer.model.entries import Entry, Item, Notice
from indexer.readers.table import Row, unguarded
from indexer.readers.table_layout import Layout, Where, is_total, misfit, refused
from indexer.schemes.spreadsheet.cells import Cells
from indexer.schemes.spreadsheet.headers import columns_of, is_guessed
from indexer.schemes.spreadsheet.plain import plain_record


def _known_columns(row: Row) -> int:
    columns = set(columns_of(row.cells)) - {""}
    return len(columns) if any(column.startswith("title") for column in columns) else 0


def _fit(rows: list[Row]) -> int:
    # A lone "title" counts only at the top: further down it is a word in some other text.
    scores = (_known_columns(row) for n, row in enumerate(rows) if n < 3 or len(row.cells) > 1)
    return max(scores, default=0)


def _read(first: list[Row], rest: Iterator[Row], where: Where) -> Iterator[Item]:
    header = max(first, key=lambda row: (_known_columns(row), len(row.cells) > 1))
    headers = [" ".join(cell.split()) for cell in header.cells]
    columns = columns_of(header.cells)
    shortest = len(headers)  # some programs leave out a row's empty last cells
    for row in chain(first[first.index(header) + 1 :], rest):
        if row.cells == header.cells:  # repeated on each page, or where two files were joined
            continue
        row.last = row.last and len(row.cells) < shortest
        shortest = min(shortest, len(row.cells))
        if cause := misfit(row, len(headers)):
            yield refused(row, where, cause)
        elif is_total(row):
            yield Notice(where(row), _("a row of totals was passed over"))
        else:
            values = [unguarded(cell).replace("\r\n", "\n") for cell in row.cells]
            yield from _entry(Cells(headers, columns, values), where(row))


def stored_row_items(held: Record, where: str) -> Iterator[Item]:
    """A stored row has lost its sheet's empty columns, so the record speaks for them."""
    headers, values = [one.tag for one in held.source], [one.value for one in held.source]
    # Where no cell tells the kind, an empty column did.
    telling = ["objectives" if held.kind == "project" else "journal"]
    columns = columns_of(headers)
    # A header that is only guessed at may have given way to an empty column, named outright.
    if doubtful := {one.tag for one in held.unmapped if is_guessed(one.tag)}:
        trial = plain_record(Cells(headers, columns + telling, values))
        doubtful -= {one.tag for one in trial.unmapped}
        columns = ["" if h in doubtful else c for h, c in zip(headers, columns, strict=True)]
    return _entry(Cells(headers, columns + telling, values), where)


def _entry(cells: Cells, where: str) -> Iterator[Item]:
    record = plain_record(cells)
    local = next((number.value for number in record.numbers if number.type == "local"), "")
    yield Entry(record, where, local=local)
    yield from (Notice(where, warning) for warning in cells.warnings)


PLAIN = Layout("spreadsheet", _fit, _read)
