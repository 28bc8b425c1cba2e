"""What a kind of sheet gives to detection."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from indexer.i18n import _
from indexer.model import Field
from indexer.model.entries import Item, Rejection
from indexer.readers.table import Row

Where = Callable[[Row], str]

HEADER_ROWS = 30  # a header is looked for this far down, below any title and notes


@dataclass(frozen=True, slots=True)
class Layout:
    name: str
    fit: Callable[[list[Row]], int]  # how many columns it knows in the first rows; 0 if not its own
    read: Callable[[list[Row], Iterator[Row], Where], Iterator[Item]]  # first rows, other rows


def refused(row: Row, where: Where, cause: str) -> Rejection:
    fields = (Field(f"column {n}", cell) for n, cell in enumerate(row.cells, 1) if cell)
    return Rejection(where(row), cause, tuple(fields))


def misfit(row: Row, width: int) -> str:
    """Why the cells of a row cannot be matched with the columns, if they cannot."""
    if row.fault:
        return row.fault
    if row.delimited and any(row.cells[width:]):
        return _(
            "it has %(cells)s cells for %(columns)s columns; "
            "a cell that holds the separator needs quotation marks around it",
            cells=len(row.cells),
            columns=width,
        )
    if row.last and len(row.cells) < width:
        return _(
            "the file is cut short here, after %(cells)s of %(columns)s cells",
            cells=len(row.cells),
            columns=width,
        )
    return ""


def is_total(row: Row) -> bool:
    label, *sums = [cell for cell in row.cells if cell]
    named = label.casefold().rstrip(" :") in ("total", "grand total", "jumlah", "รวม")
    return named and bool(sums) and not any(char.isalpha() for cell in sums for char in cell)
