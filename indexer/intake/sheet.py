"""One table while it is read: its rows, the corrections to it, and the report on its columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b

import msgspec

from analyzers.placeholders import is_placeholder
from indexer.common.i18n import _
from indexer.intake.allow_lists import column_key
from indexer.intake.containers.table import Row, Where
from indexer.intake.source import AUTOMATIC, CORRECTIONS_NOTE, Corrections, Source
from indexer.model import Record
from indexer.model.entries import ColumnReport, SheetReport

_EXAMPLE_LENGTH = 60


@dataclass
class Sheet:
    source: Source
    first: list[Row]  # among which the header is, if there is one
    rest: Iterator[Row]
    where: Where
    report: SheetReport
    _columns: dict[str, ColumnReport] = field(default_factory=dict)

    def read_as(self, columns: Mapping[str, str]) -> None:
        """Tell the report which column of the catalogue each header is."""
        for header, column in columns.items():
            self._column(header).field = column or self._column(header).field

    def corrections(self, headers: Sequence[str]) -> Corrections:
        """Those for this sheet, by its own headers. New ones are noted for the next load."""
        given = self.source.options.corrections
        settled = corrections_for(headers, self.source)
        self.report.correctable = True
        self.report.remembered = _remembered(headers, self.source) != Corrections()
        if given != Corrections():
            self.source.notes[_note_key(headers)] = msgspec.json.encode(settled).decode()
        known = {column_key(header) for header in headers}
        for header in (header for header in given.columns if column_key(header) not in known):
            message = _("--map names %(header)s, but no column has that header", header=header)
            self.source.notice(message, self.report.name)
        self.read_as(dict.fromkeys(headers, ""))
        for header in settled.columns:
            self._column(header).corrected = True
        return settled

    def count(self, record: Record) -> None:
        self.report.projects += record.kind == "project"
        self.report.publications += record.kind == "publication"
        unused = {one.tag for one in record.unmapped}
        for tag, value in {one.tag: one.value for one in reversed(record.source)}.items():
            if not is_placeholder(value):
                column = self._column(tag)
                column.filled += 1
                column.used += tag not in unused
                column.example = column.example or value[:_EXAMPLE_LENGTH]

    def _column(self, header: str) -> ColumnReport:
        if header not in self._columns:
            self._columns[header] = ColumnReport(header)
            self.report.columns.append(self._columns[header])
        return self._columns[header]


def headers_of(row: Row) -> list[str]:
    """A column without a header is named by its position."""
    return [" ".join(cell.split()) or f"column {n}" for n, cell in enumerate(row.cells, 1)]


def corrections_for(headers: Sequence[str], source: Source) -> Corrections:
    """What is said in this load, over what was said of a sheet with the same headers."""
    given = source.options.corrections
    earlier = _remembered(headers, source)
    said = {column_key(header): to for header, to in (earlier.columns | given.columns).items()}
    columns = {header: said.get(column_key(header), AUTOMATIC) for header in headers}
    kind, dates = given.kind or earlier.kind, given.dates or earlier.dates
    return Corrections(
        {header: column for header, column in columns.items() if column != AUTOMATIC},
        "" if kind == AUTOMATIC else kind,
        "" if dates == AUTOMATIC else dates,
    )


def _remembered(headers: Sequence[str], source: Source) -> Corrections:
    notes = source.options.remembered
    note = notes.get(_note_key(headers)) if notes else None
    return msgspec.json.decode(note, type=Corrections) if note else Corrections()


def _note_key(headers: Sequence[str]) -> str:
    """The same for the same headers in any order, case or spacing."""
    named = {column_key(one) for n, one in enumerate(headers, 1) if one != f"column {n}"}
    return CORRECTIONS_NOTE + blake2b("\n".join(sorted(named)).encode(), digest_size=12).hexdigest()
