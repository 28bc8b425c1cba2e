"""A record's fields, each under the column of the plain spreadsheet that it stands for.

A format that names its fields says only which column each is, and mends what is peculiar to it.
`cell_mapping.record_of` then makes the record.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from analyzers.markup import plain_text
from analyzers.placeholders import is_placeholder
from indexer.common.i18n import _
from indexer.intake.containers.table import whole_number
from indexer.model import Body, Field, Person
from indexer.model.record import DateOrder

_LIST = re.compile(r";|\r\n?|\n")
_COUNTED = ("date", "volume", "issue", "months", "first_page", "last_page")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)
_FLOAT = re.compile(r"\d+\.0")
_MAY_BE_MEANT = {"title": ("null", "none", "nan"), "country": ("na",)}  # a book, and Namibia


class Cell(NamedTuple):
    field: Field
    value: str


class Cells:
    """Whatever is not taken from here is kept with the record as an unmapped field."""

    def __init__(self, fields: list[Field], columns: Iterable[str]) -> None:
        self.fields = fields
        self.warnings: list[str] = []
        self.people: list[Person] = []  # those whom the format has read by itself
        self.bodies: list[Body] = []
        self.date_orders: Mapping[str, DateOrder] = {}  # by tag
        self._cells: dict[str, list[Cell]] = {}
        for field, column in zip(fields, columns, strict=True):
            self.put(column, Cell(field, field.value))

    @classmethod
    def by_tag(cls, fields: list[Field], columns: Mapping[str, str]) -> "Cells":
        return cls(fields, (columns.get(field.tag, "") for field in fields))

    def put(self, column: str, cell: Cell) -> None:
        """Under no column, a cell stays unmapped."""
        if cell.value and not (
            column
            and is_placeholder(cell.value)
            and cell.value.casefold() not in _MAY_BE_MEANT.get(column, ())
        ):
            self._cells.setdefault(column, []).append(cell)

    def give(self, column: str, value: str) -> None:
        """A value that the format implies, or has put together from fields that it has taken."""
        self.put(column, Cell(Field("", value), value))

    def pop(self, column: str) -> list[Cell]:
        return self._cells.pop(column, [])

    def rewrite(self, column: str, change: Callable[[str], str | Iterable[str]]) -> None:
        """Each value becomes one or several. If it becomes none, its field stays unmapped."""
        for cell in self.pop(column):
            changed = change(cell.value)
            values = [one.strip() for one in ([changed] if isinstance(changed, str) else changed)]
            for value in values:
                self.put(column, cell._replace(value=value))
            if not any(values):
                self.put("", cell)

    def move(self, column: str, to: str) -> None:
        """Behind what is there already, so that it serves where that is lacking."""
        if column in self._cells:
            self._cells.setdefault(to, []).extend(self.pop(column))

    def columns(self) -> list[str]:
        """Those that hold something, in the order of the fields."""
        return [column for column, cells in self._cells.items() if column and cells]

    def first(self, column: str) -> Cell | None:
        cells = self._cells.get(column)
        return cells[0] if cells else None

    def peek(self, column: str) -> str:
        cells = self._cells.get(column)
        return cells[0].value if cells else ""

    def take(self, column: str) -> str:
        cells = self._cells.get(column)
        value = cells.pop(0).value if cells else ""
        return whole_number(value) if value and column in _COUNTED else value

    def line(self, column: str) -> str:
        return " ".join(self.take(column).split()) if column in self._cells else ""

    def every(self, column: str) -> list[str]:
        return [cell.value for cell in self._cells.pop(column)] if column in self._cells else []

    def slots(self, column: str) -> list[str]:
        """A list whose empty places count, because it runs parallel to another."""
        cells = map(plain_text, self.every(column))  # the semicolon of an entity parts nothing
        return [" ".join(item.split()) for cell in cells for item in _LIST.split(cell)]

    def items(self, column: str) -> list[str]:
        return [item for item in self.slots(column) if item] if column in self._cells else []

    def numbers(self, column: str) -> list[str]:
        """The items, but for those that a spreadsheet program has rounded to 9.78602E+12."""
        if column not in self._cells:
            return []
        if _SCIENTIFIC.fullmatch(self.peek(column)):
            self.warnings.append(
                _(
                    "a spreadsheet program has rounded the number under %(column)s, "
                    "so it is not used; format that column as text and type it again",
                    column=column,
                )
            )
            return []
        return [item[:-2] if _FLOAT.fullmatch(item) else item for item in self.items(column)]

    def left(self) -> list[Field]:
        kept = {id(cell.field) for cells in self._cells.values() for cell in cells}
        return [field for field in self.fields if id(field) in kept]


def columns_by_tag(table: Mapping[str, str]) -> dict[str, str]:
    """From each column with its tags, parted by commas, to each tag with its column."""
    return {tag: column for column, tags in table.items() for tag in tags.split(", ")}
