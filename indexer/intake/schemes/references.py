"""What reference managers have in common: a field's meaning depends on the type of reference."""

import re

from indexer.intake.schemes import isbd
from indexer.intake.schemes.cell_mapping import record_of
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.genres import Genre, genre_of
from indexer.model import Body, Record

# What a database says of its own export, in the field for notes.
_HOUSEKEEPING = re.compile(
    r"(?i)(?:export date|cited by|times cited|cited references? count|correspondence address"
    r"|references|coden|query date|isi document delivery no|funding (?:details|text)[ \d]*)"
    r"(?:[.:]| [:\d(])|\d+ cites:"
)


def reference_record(cells: Cells, scheme: str, kind: str) -> Record:
    """`kind` names the type in words. The column `source` holds a journal, a book or a series."""
    cells.rewrite("notes", lambda note: "" if _HOUSEKEEPING.match(note) else note)
    _take_bodies(cells)
    if kind.lower() == "grant":
        return record_of(cells, scheme, "project")
    genre = genre_of(kind) or Genre()
    cells.give("type", kind)
    cells.move("source", "host" if genre.in_book else "journal" if genre.type == "J" else "series")
    if genre.type == "J":
        cells.move("isbn", "issn")
    elif genre.form in ("R", "P") and not isbd.is_standard(cells.peek("isbn").partition(";")[0]):
        cells.move("isbn", "report_number")
    if genre.type != "J" and not cells.peek("host") and not genre.in_book:
        ends = (cells.line(column) for column in ("pages", "first_page", "last_page"))
        pages = "-".join(filter(None, ends))  # of a whole book, the number of its pages
        cells.give("collation", f"{pages} p." if pages.isdigit() else pages)
    return record_of(cells, scheme)


def _take_bodies(cells: Cells) -> None:
    """EndNote ends a corporate name with a comma, and doubles the commas within it."""
    cells.rewrite("authors", str.splitlines)
    for cell in cells.pop("authors"):
        if cell.value.endswith(","):
            cells.bodies.append(Body(cell.value[:-1].replace(",,", ",")))
        else:
            cells.put("authors", cell)
