"""The cells of one row, by column."""

import re
from collections.abc import Iterator

from analyzers.markup import plain_text
from indexer.codes import code_label
from indexer.i18n import _
from indexer.model import Field, Number
from indexer.model.numbers import number_key
from indexer.model.record import Kind
from indexer.readers.table import whole_number
from indexer.schemes.spreadsheet.headers import columns_of, vocabulary

_LIST = re.compile(r";|\r\n?|\n")
_NOTHING_GIVEN = re.compile(r"(?:no|tidak ada|tanpa) (.{3,30})")
_TRN = re.compile(r"([A-Z][A-Z0-9])(?:19[6-9]|20[0-9])\d(?:\d{4,6}|[A-Z0-9]\d{5})")
_TAB = re.compile(r"TAB\d{4}2[45]\d{6}")
_COUNTED = ("date", "volume", "issue", "months")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)


class Cells:
    """Whatever is not taken from here is kept with the record as an unmapped field."""

    def __init__(self, headers: list[str], columns: list[str], cells: list[str]) -> None:
        self.fields: list[Field] = []
        self.warnings: list[str] = []
        self._columns = columns
        self._values: dict[str, list[Field]] = {}
        for position, cell in enumerate(cells):
            if not cell:
                continue
            named = position < len(headers) and headers[position]
            column = columns[position] if named else ""
            field = Field(named or f"column {position + 1}", cell)
            self.fields.append(field)
            if not (column and _says_nothing(field.value, column)):
                self._values.setdefault(column, []).append(field)

    def has_column(self, column: str) -> bool:
        return column in self._columns

    def peek(self, column: str) -> str:
        fields = self._values.get(column)
        return fields[0].value if fields else ""

    def take(self, column: str) -> str:
        fields = self._values.get(column)
        value = fields.pop(0).value if fields else ""
        return whole_number(value) if column in _COUNTED else value

    def line(self, column: str) -> str:
        return " ".join(self.take(column).split())

    def every(self, column: str) -> list[str]:
        return [field.value for field in self._values.pop(column, [])]

    def slots(self, column: str) -> list[str]:
        """A list whose empty places count, because it runs parallel to another."""
        cells = map(plain_text, self.every(column))  # the semicolon of an entity parts nothing
        return [" ".join(item.split()) for cell in cells for item in _LIST.split(cell)]

    def items(self, column: str) -> list[str]:
        return [item for item in self.slots(column) if item]

    def numbers(self, column: str) -> Iterator[str]:
        """The items, but for those that a spreadsheet program has rounded to 9.78602E+12."""
        if _SCIENTIFIC.fullmatch(self.peek(column)):
            self.warnings.append(
                _(
                    "a spreadsheet program has rounded the number under %(column)s, "
                    "so it is not used; format that column as text and type it again",
                    column=column,
                )
            )
        else:
            yield from (re.sub(r"^(\d+)\.0$", r"\1", item) for item in self.items(column))

    def left(self) -> list[Field]:
        kept = {id(field) for fields in self._values.values() for field in fields}
        return [field for field in self.fields if id(field) in kept]


def _says_nothing(value: str, column: str) -> bool:
    if len(value) > 40:
        return False
    value = value.casefold()
    if value in vocabulary()["placeholders"]:
        return column != "title" or not value.isalpha()  # a book may be called "Null"
    found = _NOTHING_GIVEN.fullmatch(value)
    return bool(found and columns_of([found[1]]) == [column])


def record_number(value: str, kind: Kind) -> Number:
    """A TRN, TAB or CARIS number if it has that form; any other is the sheet's own."""
    key = number_key(value)
    if _TAB.fullmatch(key):
        return Number("tab", value)
    if (found := _TRN.fullmatch(key)) and _is_centre(found[1]):
        return Number("caris" if kind == "project" else "trn", value)
    return Number("local", value)


def _is_centre(code: str) -> bool:
    # International centres have X and Q codes, and a country's further centres a digit.
    return code[0] in "XQ" or code[1].isdigit() or code_label("country", code, "en") != code
