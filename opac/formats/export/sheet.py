"""The plain spreadsheet, as CSV or XLSX. No cell is ever a formula."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from indexer.model import Record
from indexer.readers.table import guarded
from opac.formats.export.job import Job
from opac.formats.export.sheet_rows import record_row, sheet_headers
from opac.i18n import N_

_LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576
_WIDE = ("title", "abstract", "objectives", "judul", "abstrak", "tujuan", "ชื่อเรื่อง", "บทคัดย่อ")


def write_csv(records: Iterable[Record], job: Job) -> Iterator[bytes]:
    return csv_bytes(sheet_headers(job), (record_row(record, job) for record in records))


def write_xlsx(records: Iterable[Record], job: Job) -> Iterator[bytes]:
    def row(record: Record) -> list[str]:
        cells = record_row(record, job)
        if any(len(cell) >= _LONGEST_CELL for cell in cells):
            job.lose(record, N_("a cell holds 32,767 characters, so longer ones were cut short"))
        return cells

    return xlsx_bytes(sheet_headers(job), map(row, records))


def csv_bytes(
    headers: Sequence[str], rows: Iterable[Sequence[str]], separator: str = ","
) -> Iterator[bytes]:
    yield b"\xef\xbb\xbf"  # without the mark, Excel does not read Thai as UTF-8
    for row in chain([headers], rows):
        line = io.StringIO()
        # Quoted, so that a program that splits at semicolons finds no formula after one.
        writer = csv.writer(
            line,
            delimiter=separator,
            quoting=csv.QUOTE_ALL if row is not headers else csv.QUOTE_MINIMAL,
        )
        writer.writerow(map(guarded, row))
        yield line.getvalue().encode()


def xlsx_bytes(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    """A workbook is a zip file, so it is built on disk and sent when it is whole."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        _write_workbook(file, folder, headers, rows)
        file.seek(0)
        yield from iter(lambda: file.read(1 << 16), b"")


def _write_workbook(
    file: object, folder: str, headers: Sequence[str], rows: Iterable[Sequence[str]]
) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
    with xlsxwriter.Workbook(file, options) as book:
        bold = book.add_format({"bold": True, "num_format": "@"})
        text = book.add_format({"num_format": "@"})  # so that 007 and ISBNs stay as typed
        general = book.add_format()  # Excel shows a long cell in the text format as ####

        def new_sheet() -> xlsxwriter.worksheet.Worksheet:
            sheet = book.add_worksheet()
            sheet.freeze_panes(1, 0)
            for column, header in enumerate(headers):
                wide = header.startswith(_WIDE)
                sheet.set_column(column, column, 50 if wide else 18, general if wide else text)
                sheet.write_string(0, column, header, bold)
            return sheet

        sheet = new_sheet()
        for count, row in enumerate(rows):
            number = count % (_MOST_ROWS - 1) + 1
            if number == 1 and count:
                sheet = new_sheet()
            for column, cell in enumerate(row):
                if cell:  # a typed cell needs no guard, but one that looks guarded must read back
                    sheet.write_string(number, column, guarded(cell) if cell[0] == "'" else cell)
