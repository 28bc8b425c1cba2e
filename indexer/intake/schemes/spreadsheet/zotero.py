"""Zotero's CSV export. A reader's notes, attachments and dates of use are not read."""

import re

from indexer.intake.containers.table import whole_number
from indexer.intake.schemes.cell_dates import read_date
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.spreadsheet.headed import Layout, by_header, count_among, sheet_scheme

_COLUMNS = columns_by_tag({
    "id": "Key", "type": "Item Type", "year": "Publication Year", "date": "Date", "title": "Title",
    "authors": "Author", "host_editors": "Editor", "translators": "Translator",
    "contributors": "Contributor", "journal": "Publication Title", "series": "Series",
    "isbn": "ISBN", "issn": "ISSN", "doi": "DOI", "url": "Url", "abstract": "Abstract Note",
    "pages": "Pages", "page_count": "Num Pages", "issue": "Issue", "volume": "Volume",
    "publisher": "Publisher", "place": "Place", "language": "Language", "edition": "Edition",
    "call_number": "Call Number", "keywords": "Manual Tags, Automatic Tags", "degree": "Type",
    "conference": "Conference Name, Meeting Name", "report_number": "Number", "extra": "Extra",
})  # fmt: skip
_IN_EXTRA = re.compile(r"\b(DOI|ISBN|ISSN): (\d\S+)")


def _prepare(cells: Cells) -> None:
    # A spreadsheet program may have rewritten the date, but not the year.
    year = whole_number(cells.peek("year"))
    if read_date(cells.peek("date")).text.startswith(year):
        cells.take("year")
    else:
        cells.move("date", "")
        cells.move("year", "date")
    # Zotero keeps here the numbers for which an item's type has no field, and much else.
    for label, number in _IN_EXTRA.findall(cells.peek("extra")):
        cells.give(label.lower(), number)
    kind = cells.peek("type")
    if kind != "thesis":
        cells.move("degree", "")
    if kind not in ("report", "patent", "standard"):
        cells.move("report_number", "")
    if kind in ("webpage", "blogPost", "forumPost"):
        cells.move("journal", "host")


SCHEME = sheet_scheme(
    Layout(
        "zotero",
        lambda headers: count_among(headers, "Item Type", "Title", "Abstract Note") == 3,
        by_header(_COLUMNS),
        _prepare,
        {"year": "date", "extra": ""},
    )
)
