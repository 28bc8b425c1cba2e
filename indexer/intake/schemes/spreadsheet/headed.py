"""Sheets with a header and then one record a row. A `Layout` says what the headers mean."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, zip_longest

from msgspec.structs import replace

from indexer.common.i18n import _
from indexer.intake.allow_lists import ONLY_WHAT_IS_MAPPED, AllowList
from indexer.intake.containers.spool import replayed
from indexer.intake.containers.table import Row, is_total, misfit, refused, unguarded
from indexer.intake.declarations import OWN_EXPORT, SheetScheme
from indexer.intake.schemes.cell_dates import OrderEvidence, read_date
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.spreadsheet.columns import columns_of, is_guessed, squeezed
from indexer.intake.schemes.spreadsheet.kinds import KindRule, take_kind
from indexer.intake.sheet import Sheet, corrections_for, headers_of
from indexer.intake.source import IGNORE, Source
from indexer.model import Field, Record
from indexer.model.entries import Entry, Item, Notice
from indexer.model.record import DateOrder, Kind, Reading

_DATES = ("date", "start", "end", "reported")
_LONGEST_NAME = 40
_COLUMN_NUMBER = re.compile(r"[(\[-]?(\d\d?)[)\]]?")


@dataclass(frozen=True)
class Layout:
    name: str
    is_own: Callable[[list[str]], bool] | None = None  # by its headers; none for anybody's sheet
    column: Callable[[str], str] | None = None  # of a header; none to go by the plain headers
    prepare: Callable[[Cells], None] = lambda cells: None  # mends what is peculiar to the program
    reported: Mapping[str, str] = field(default_factory=dict)  # for columns that `prepare` takes


def by_header(columns: Mapping[str, str]) -> Callable[[str], str]:
    """For a program's headers, whatever has been done to their case and punctuation."""
    known = {squeezed(header): column for header, column in columns.items()}
    return lambda header: known.get(squeezed(header), "")


def count_among(headers: list[str], *names: str) -> int:
    short = {squeezed(header) for header in headers if len(header) < _LONGEST_NAME}
    return sum(squeezed(name) in short for name in names)


def sheet_scheme(layout: Layout, allow_list: AllowList = ONLY_WHAT_IS_MAPPED) -> SheetScheme:
    return SheetScheme(
        name=layout.name,
        fit=partial(_fit, layout),
        read=partial(_read, layout),
        remap=partial(_remap, layout),
        allow_list=lambda record, opened: replace(allow_list(record, opened), reading=None),
    )


class RowReader:
    """Reads rows under these headers, as the librarian has corrected them."""

    def __init__(self, layout: Layout, headers: Sequence[str], reading: Reading) -> None:
        self._layout, self._reading = layout, reading
        self.rule = KindRule(headers, reading.columns)
        self.columns: dict[Kind, dict[str, str]] = {
            "publication": _columns(layout, headers, reading.columns, projects=False),
            "project": _columns(layout, headers, reading.columns, projects=True),
        }

    def items(self, fields: list[Field], where: str) -> list[Item]:
        record, cells = self.read(fields)
        return items_of(record, cells, where)

    def read(self, fields: list[Field]) -> tuple[Record, Cells]:
        reading = self._reading
        cells = Cells.by_tag(fields, self.columns["publication"])
        kind = reading.kind or ("publication" if self._layout.column else self.rule.kind_of(cells))
        if kind == "project":
            cells = Cells.by_tag(fields, self.columns[kind])
        cells.date_orders = reading.dates
        self._layout.prepare(cells)
        take_kind(cells, kind, told=bool(reading.kind))
        record = record_of(cells, self._layout.name, kind)
        dates = {
            one.tag: reading.dates[one.tag]
            for one in fields
            if one.tag in reading.dates and read_date(one.value).swappable
        }
        if reading.columns or reading.kind or dates:
            record.reading = replace(reading, dates=dates)
        return record, cells


def _columns(
    layout: Layout, headers: Sequence[str], corrected: dict[str, str], *, projects: bool
) -> dict[str, str]:
    """A header that the librarian names for a column takes the place of those found for it."""
    free = [header for header in headers if header not in corrected]
    found = map(layout.column, free) if layout.column else columns_of(free, projects=projects)
    taken = set(corrected.values()) - {"authors", "keywords", "subjects", "notes", "url"}
    columns = {h: "" if column in taken else column for h, column in zip(free, found, strict=True)}
    return columns | {h: "" if column == IGNORE else column for h, column in corrected.items()}


def _remap(layout: Layout, held: Record) -> list[Item]:
    """A stored row has lost its sheet's empty columns, so the record speaks for them."""
    reader = RowReader(layout, [one.tag for one in held.source], held.reading or Reading())
    reader.rule.usual = held.kind
    # A header that is only guessed at may have given way to an empty column, named outright.
    projects = held.kind == "project"
    if doubtful := {one.tag for one in held.unmapped if is_guessed(one.tag, projects=projects)}:
        doubtful -= {one.tag for one in reader.read(held.source)[0].unmapped}
        for columns in () if layout.column else reader.columns.values():
            columns.update(dict.fromkeys(doubtful, ""))
    return reader.items(held.source, "")


# Finding the header.


def _known_columns(layout: Layout, row: Row, source: Source) -> int:
    headers = headers_of(row)
    if layout.is_own:
        return OWN_EXPORT * layout.is_own(headers)
    corrected = corrections_for(headers, source).columns
    columns = set(_columns(layout, headers, corrected, projects=True).values()) - {""}
    return len(columns) if any(column.startswith("title") for column in columns) else 0


def _fit(layout: Layout, rows: list[Row], source: Source) -> int:
    # A lone "title" counts only at the top: further down it is a word in some other text.
    rows = [row for n, row in enumerate(rows) if n < 3 or len(row.cells) > 1]
    return max((_known_columns(layout, row, source) for row in rows), default=0)


def _with_subheads(header: Row, below: Row, title: int) -> Row | None:
    """A header over two rows, as "Dana" in merged cells above "Sumber" and "Jumlah"."""
    pairs = list(zip_longest(header.cells, below.cells, fillvalue=""))
    figures = any(char.isdigit() for cell in below.cells for char in cell)
    if figures or not any(lower and not upper for upper, lower in pairs[: len(header.cells)]):
        return None
    cells, group = [], ""
    for upper, lower in pairs:
        group = upper or group
        names = [f"{group} {lower}", f"{lower} {group}", lower] if lower else [upper]
        known = (name for name in names if columns_of([name], projects=True)[0])
        cells.append(next(known, names[0]))
    if pairs[title][1] and not columns_of([cells[title]])[0].startswith("title_"):
        return None
    return Row(header.number, cells)


def _is_header_again(row: Row, header: Row, title: int) -> bool:
    """Repeated on each page, given in a second language, or a row that numbers the columns."""
    if row.cells == header.cells:
        return True
    cell = row.cells[title] if title < len(row.cells) else ""
    filled = [one for one in row.cells if one]
    if _COLUMN_NUMBER.fullmatch(cell):
        numbers = [int(found[1]) if (found := _COLUMN_NUMBER.fullmatch(c)) else 0 for c in filled]
        return len(filled) > 2 and numbers == list(range(1, len(filled) + 1))
    is_short = len(cell) <= _LONGEST_NAME and cell.count(" ") <= 3
    if not (is_short and columns_of([cell])[0].startswith("title")):
        return False
    return sum(map(bool, columns_of(filled, projects=True))) * 2 > len(filled) > 1


# Reading the rows.


def _read(layout: Layout, sheet: Sheet) -> Iterator[Item]:
    known = partial(_known_columns, layout, source=sheet.source)
    top = header = max(sheet.first, key=lambda row: (known(row), len(row.cells) > 1))
    below = sheet.first[sheet.first.index(header) + 1 :]
    title = _title_position(layout, headers_of(header), sheet.source)
    if below and not layout.is_own and (merged := _with_subheads(header, below[0], title)):
        header, below = merged, below[1:]
    headers = headers_of(header)
    corrections = sheet.corrections(headers)
    reading = Reading(corrections.columns)
    if corrections.kind in ("project", "publication"):
        reading.kind = corrections.kind
    reader = RowReader(layout, headers, reading)
    dated = {n: h for n, h in enumerate(headers) if reader.columns["project"][h] in _DATES}
    if corrections.dates in ("day-first", "month-first"):
        reading.dates = dict.fromkeys(dated.values(), corrections.dates)
    rows: Iterator[Row] = chain(below, sheet.rest)
    if dated and not reading.dates:
        rows = _settling_dates(rows, dated, reading.dates)
    shortest = len(top.cells)  # some programs leave out a row's empty last cells
    previous: list[str] = []
    for row in rows:
        if _is_header_again(row, top, title):
            continue
        row.last = row.last and len(row.cells) < shortest
        shortest = min(shortest, len(row.cells))
        if cause := misfit(row, len(headers)):
            yield refused(row, sheet.where, cause)
        elif is_total(row):
            yield Notice(sheet.where(row), _("a row of totals was passed over"))
        else:
            items = reader.items(_fields(headers, row), sheet.where(row))
            if row.cells == previous and isinstance(items[0], Entry) and items[0].local:
                items.append(Notice(sheet.where(row), _("it repeats the row above it")))
            previous = row.cells
            yield from items
    columns = reader.columns["project" if sheet.report.projects else "publication"]
    sheet.read_as({header: layout.reported.get(one, one) for header, one in columns.items()})


def _title_position(layout: Layout, headers: list[str], source: Source) -> int:
    columns = _columns(layout, headers, corrections_for(headers, source).columns, projects=True)
    return next((n for n, one in enumerate(headers) if columns[one].startswith("title")), 0)


def _fields(headers: list[str], row: Row) -> list[Field]:
    return [
        Field(
            headers[n] if n < len(headers) else f"column {n + 1}",
            unguarded(cell).replace("\r\n", "\n"),
        )
        for n, cell in enumerate(row.cells)
        if cell
    ]


def _settling_dates(
    rows: Iterator[Row], dated: dict[int, str], orders: dict[str, DateOrder]
) -> Iterator[Row]:
    """The rows. Before the first whose date could be read both ways, `orders` is filled in."""
    evidence = OrderEvidence()

    def dates(row: Row) -> list[tuple[str, str]]:
        given = ((header, row.cells[n]) for n, header in dated.items() if n < len(row.cells))
        return [(header, cell) for header, cell in given if cell and not cell[:4].isdecimal()]

    def weighed(row: Row) -> Row:
        for header, cell in dates(row):
            evidence.add(header, cell)
        return row

    for row in map(weighed, rows):
        if any(read_date(cell).swappable for _header, cell in dates(row)):
            rest = replayed(chain([row], map(weighed, rows)))
            first = next(rest)
            orders.update({one: order for one in dated.values() if (order := evidence.order(one))})
            yield from chain([first], rest)
            return
        yield row
