"""Rows of delimited text: CSV with any common separator, and TSV."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from indexer.common.i18n import _
from indexer.intake.source import ZEROS, lost_to_zeros
from indexer.model import Field
from indexer.model.entries import Rejection

ONE_COLUMN = "\x1e"  # never in text, so a list of titles is not cut at its commas
SEPARATORS = (ONE_COLUMN, ",", ";", "\t", "|")

# A spreadsheet program runs a cell that starts with one of these, unless an apostrophe leads.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0c\x0e-\x1f\x7f\ufeff]")
_FENCE = "```"  # around a table that was copied from a web page
_REFORMATTED = re.compile(r"(\d+)[.,]00?|([12])[.,\s](\d{3})(?:[.,]00?)?")


@dataclass(slots=True)
class Row:
    number: int  # as a spreadsheet program counts
    cells: list[str]
    fault: str = ""  # why the cells cannot be trusted
    last: bool = False  # the file ends in this row, with no line end
    delimited: bool = True  # cut at separators, so that cells may have shifted


def guarded(text: str) -> str:
    """The cell as it must be written if it is never to be run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def cleaned(cell: str) -> str:
    return (cell if cell.isprintable() else _CONTROL.sub("", cell.replace("\x0b", "\n"))).strip()


def whole_number(cell: str) -> str:
    """A year or a count as typed, after a program has made 2003.0 or 2,003 of it."""
    found = _REFORMATTED.fullmatch(cell)
    return "".join(filter(None, found.groups())) if found else cell


def text_rows(lines: Iterable[str], separator: str, max_length: int) -> Iterator[Row]:
    """Each row that is not empty. A stray quotation mark costs its own row at most."""
    csv.field_size_limit(max(csv.field_size_limit(), min(max_length, 2**31 - 1)))
    feed = _Feed(_parted_at_zeros(lines), max_length)
    reader = csv.reader(feed, delimiter=separator, strict=True, skipinitialspace=True)
    number = width = 0
    widths: set[int] = set()  # of sound rows: some programs leave out a row's empty last cells
    while True:
        number += 1
        doubtful = feed.start_row()
        try:
            row = Row(number, next(reader))
            if _swallowed_rows(row.cells, feed.taken, separator, width):
                row = _loose_row(number, feed.give_back(), separator)
        except StopIteration:
            if not feed.taken:
                return
            row = _loose_row(number, feed.give_back(), separator)
        except csv.Error:
            row = _loose_row(number, feed.give_back(), separator)
        line = feed.taken[0]
        row.last = not feed.taken[-1].endswith(("\n", "\r"))
        if separator == "\t" and len(row.cells) == width and not row.last:
            row.fault = ""  # plain TSV has no quoting, so a lone quotation mark is text
        short = len(row.cells) < width and len(row.cells) not in widths
        if len(line) > max_length:
            cause = _("longer than %(limit)s characters", limit=f"{max_length:,}")
            row = Row(number, [line[:200]], cause)
        elif ZEROS in line:
            row.fault = lost_to_zeros()
        elif (
            short and not row.fault and any(row.cells) and (doubtful or _closes_unopened(row.cells))
        ):
            row.fault = _("it seems to continue a cell whose quotation mark is missing")
        elif not row.fault and any(row.cells):
            widths = {len(row.cells)} if len(row.cells) > width else widths | {len(row.cells)}
            width = max(width, len(row.cells))
        row.cells = [cleaned(cell) for cell in row.cells]
        if (row.fault or any(row.cells)) and not line.lstrip().startswith(_FENCE):
            yield row


def _swallowed_rows(cells: list[str], taken: list[str], separator: str, width: int) -> bool:
    """Whether two stray quotation marks have made one cell of several rows."""
    if len(taken) < 2 or width < 2:
        return False
    tight = re.compile(f"{re.escape(separator)}(?! )")  # in prose, a space follows
    for cell in (cell for cell in cells if "\n" in cell or "\r" in cell):
        parts = re.split(r"[\r\n]+", cell)
        if len(tight.findall(cell)) >= (len(parts) - 1) * (width - 1) and (
            width > 2 or tight.search(parts[0])
        ):
            lines = (line for line in taken if line.strip())
            return all(len(_loose_row(0, line, separator).cells) >= width for line in lines)
    return False


def _closes_unopened(cells: list[str]) -> bool:
    return any(cell.endswith('"') and cell.count('"') % 2 for cell in cells)


def _parted_at_zeros(lines: Iterable[str]) -> Iterator[str]:
    """Zeros in place of a row have taken its line end too, and the next row follows them."""
    for line in lines:
        if line.startswith(ZEROS) and (rest := line.lstrip("\0")).strip():
            yield from (f"{ZEROS}\n", rest)
        else:
            yield line


class _Feed:
    """Lines for the CSV parser, which can be given back when a quoted cell never ends."""

    def __init__(self, lines: Iterator[str], max_length: int) -> None:
        self._lines = lines
        self._max_length = max_length
        self._again: deque[str] = deque()
        self._length = 0
        self._ran_out = False
        self.taken: list[str] = []

    def start_row(self) -> bool:
        """Whether the coming row was first read as part of a faulty one."""
        self.taken, self._length = [], 0
        self._ran_out = self._ran_out and bool(self._again)
        return bool(self._again)

    def give_back(self) -> str:
        self._again.extendleft(reversed(self.taken[1:]))
        del self.taken[1:]
        return self.taken[0]

    def __iter__(self) -> "_Feed":
        return self

    def __next__(self) -> str:
        # Lines already searched in vain for a closing quote are not searched again.
        if self.taken and (self._ran_out or self._length > self._max_length):
            self._ran_out = True
            raise StopIteration
        line = self._again.popleft() if self._again else next(self._lines, None)
        if line is None:
            self._ran_out = True
            raise StopIteration
        self.taken.append(line)
        self._length += len(line)
        return line


def _loose_row(number: int, line: str, separator: str) -> Row:
    """A line whose inner quotation marks are not doubled, as SLiMS wrote them before 9.6."""
    line = line.strip("\r\n ")
    between = f'"{separator}"'
    if between in line and line[0] == line[-1] == '"':
        cells = line[1:-1].split(between)
        if not any(re.search(f'"{re.escape(separator)}\\S', cell) for cell in cells):
            return Row(number, cells)
    row = Row(number, [])
    cut = re.escape(separator)
    for quoted, bare in re.findall(f'(?:^|{cut}) *(?:"(.*?)" *(?={cut}|$)|([^{cut}]*))', line):
        row.cells.append(quoted.replace('""', '"') or bare)
        if bare.startswith('"') and bare.count('"') == 1:
            row.fault = _("a quotation mark is never closed, or the file is cut short here")
    return row


# What every kind of sheet needs to know of a row.

Where = Callable[[Row], str]

HEADER_ROWS = 30  # a header is looked for this far down, below any title and notes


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
