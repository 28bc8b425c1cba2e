"""Rows of a workbook. XLSX is streamed; the older XLS and ODS are read a sheet at a time."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from copy import copy
from io import BytesIO
from itertools import islice, pairwise
from typing import IO, Any
from unicodedata import normalize

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers.table import Row, cleaned
from indexer.intake.source import HEAD_BYTES, Source

Sheet = tuple[str, Iterator[Row]]

_OLE = b"\xd0\xcf\x11\xe0"
_XLS_STREAM = "Workbook".encode("utf-16-le")
_ODS = b"opendocument.spreadsheet"
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how XLSX writes a control character
_PADDED = re.compile(r"0{2,}")  # a number format that shows leading zeros


def is_workbook(source: Source) -> bool:
    if source.head.startswith(_OLE):
        with source.open() as file:  # Word files and Thumbs.db start the same way
            return _XLS_STREAM in source.head or _XLS_STREAM in _tail(file, source.size)
    return _ODS in source.head[:200] or any(m.filename.startswith("xl/") for m in _members(source))


def sheets(source: Source) -> Iterator[Sheet]:
    members = _members(source)
    ratio = source.options.max_archive_ratio
    if sum(member.file_size for member in members) > ratio * max(source.size, 20_000):
        raise source.unpacks_too_far()
    streamed = any(member.filename == "xl/workbook.xml" for member in members)
    with source.open() as file:
        yield from (_xlsx_sheets if streamed else _legacy_sheets)(file, source.name)


def _members(source: Source) -> list[zipfile.ZipInfo]:
    if not source.head.startswith(b"PK"):
        return []
    try:
        with source.open() as file, zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        if b"[Content_Types].xml" in source.head or b"xl/" in source.head:
            raise _damaged(source.name, error) from None
        return []


def _tail(file: IO[bytes], size: int) -> bytes:
    file.seek(max(size - HEAD_BYTES, 0))
    return file.read(HEAD_BYTES)


def _xlsx_sheets(file: IO[bytes], name: str) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except Exception as error:  # a damaged workbook fails in any of zip, XML and openpyxl
        raise _damaged(name, error) from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
        yield sheet.title, _xlsx_rows(sheet, name)


def _xlsx_rows(sheet: Any, name: str) -> Iterator[Row]:
    try:
        for number, cells in _numbered_rows(sheet):
            if isinstance(cells, list):
                yield Row(number, cells, _("this row of the workbook is damaged"), delimited=False)
            elif any((row := _row(number, map(_shown, cells))).cells):
                yield row
    except Exception as error:
        raise _damaged(name, error) from None


def _legacy_sheets(file: IO[bytes], name: str) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(file)
        for title in book.sheet_names:
            values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            yield title, _rows(values)
    except BaseException as error:
        # A panic in calamine's Rust arrives as a class that cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise _damaged(name, error) from None
        raise


def _rows(values: Iterable[Iterable[object]]) -> Iterator[Row]:
    rows = (_row(number, cells) for number, cells in enumerate(values, 1))
    return (row for row in rows if any(row.cells))


def _row(number: int, values: Iterable[object]) -> Row:
    return Row(number, [cleaned(normalize("NFC", _text(one))) for one in values], delimited=False)


def _damaged(name: str, error: BaseException) -> UnreadableFile:
    cause = _("the workbook is damaged (%(error)s); open it and save it again", error=error)
    return UnreadableFile(f"{name}: {cause}")


def _shown(cell: Any) -> object:
    if type(cell.value) is int and _PADDED.fullmatch(cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), str(value))


# The rows of an XLSX sheet, parsed apart so that damage to one of them spares the others.

_CHUNK_BYTES = 1 << 18
_ROWS_AT_ONCE = 200
_DATA = re.compile(rb"<((?:\w+:)?)sheetData\s*(/?)>")
_DATA_END = re.compile(rb"</(?:\w+:)?sheetData>")
_ROW_TAG = re.compile(rb"<(/)(?:\w+:)?row\s*>|<(?:\w+:)?row[\s>/]")
_ROW_NUMBER = re.compile(rb"""^(<(?:\w+:)?row\b[^<>]*?)\sr=["'](\d{1,7})["']""")
_TEXT = re.compile(rb">([^<>]+)<")

Cells = tuple[Any, ...]


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Cells | list[str]]]:
    """Each row's cells, from a read-only sheet of openpyxl; a list of texts for a damaged row."""
    with sheet._get_source() as stream:  # openpyxl has no public way to a sheet's XML
        head = stream.read(_CHUNK_BYTES)
        data = _DATA.search(head)
        if data is None or data[2]:
            yield from enumerate(sheet.rows, 1)
            return
        around = head[: data.end()], b"</%ssheetData></%sworksheet>" % (data[1], data[1])
        pieces = _numbered(_pieces(head[data.end() :], stream))
        while some := list(islice(pieces, _ROWS_AT_ONCE)):
            if rows := _parsed(sheet, around, [xml for _, xml in some]):
                yield from zip((number for number, _ in some), rows, strict=True)
                continue
            for number, xml in some:
                if rows := _parsed(sheet, around, [xml]):
                    yield number, rows[0]
                else:
                    yield number, [text.decode(errors="replace") for text in _TEXT.findall(xml)]


def _pieces(rest: bytes, stream: IO[bytes]) -> Iterator[bytes]:
    while not (end := _DATA_END.search(rest)) and (
        chunk := stream.read(max(_CHUNK_BYTES, len(rest)))
    ):
        *whole, rest = _split(rest)
        yield from whole
        rest += chunk
    yield from _split(rest[: end.start()] if end else rest)
    if not end:
        yield b"<"  # the sheet is cut short, so one more row counts as damaged


def _split(xml: bytes) -> list[bytes]:
    """Before each row and after it, since either of its tags may be damaged."""
    cuts = [tag.end() if tag[1] else tag.start() for tag in _ROW_TAG.finditer(xml)]
    return [xml[start:stop] for start, stop in pairwise([0, *cuts, len(xml)])]


def _numbered(pieces: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    """Without the number in the XML: openpyxl drops the rows that follow one numbered too high."""
    number = 0
    for piece in filter(None, map(bytes.strip, pieces)):
        found = _ROW_NUMBER.match(piece)
        number = int(found[2]) if found else number + 1
        yield number, found[1] + piece[found.end() :] if found else piece


def _parsed(sheet: Any, around: tuple[bytes, bytes], pieces: list[bytes]) -> list[Cells]:
    """One row for each piece, or none at all."""
    part = copy(sheet)
    part._get_source = lambda: BytesIO(b"".join(pieces).join(around))
    try:
        rows = list(islice(part.rows, len(pieces) + 1))
    except Exception:  # a damaged row fails in any of XML, numbers, dates and shared strings
        return []
    return rows if len(rows) == len(pieces) else []
