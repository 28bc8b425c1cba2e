"""The rows of an XLSX sheet, parsed apart so that damage to one of them spares the others."""

import re
from collections.abc import Iterator
from copy import copy
from io import BytesIO
from itertools import islice, pairwise
from typing import IO, Any

_CHUNK_BYTES = 1 << 18
_ROWS_AT_ONCE = 200
_DATA = re.compile(rb"<((?:\w+:)?)sheetData\s*(/?)>")
_DATA_END = re.compile(rb"</(?:\w+:)?sheetData>")
_ROW_TAG = re.compile(rb"<(/)(?:\w+:)?row\s*>|<(?:\w+:)?row[\s>/]")
_ROW_NUMBER = re.compile(rb"""^(<(?:\w+:)?row\b[^<>]*?)\sr=["'](\d{1,7})["']""")
_TEXT = re.compile(rb">([^<>]+)<")

Cells = tuple[Any, ...]


def numbered_rows(sheet: Any) -> Iterator[tuple[int, Cells | list[str]]]:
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
