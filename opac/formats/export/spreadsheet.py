"""Records as a CSV or XLSX sheet that `opac load` reads back. No cell is ever a formula."""

import csv
import io
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from indexer.common.i18n import N_
from indexer.intake.containers.marc import MARK
from indexer.intake.containers.table import guarded
from indexer.intake.schemes.spreadsheet.columns import columns_of, words
from indexer.model import Project, Record
from indexer.model.status import project_status
from opac.formats.export import facts
from opac.formats.export.job import ExportJob, all_but

COLUMNS = (
    "id", "kind", "title", "title_en", "title_id", "title_th", "abstract", "abstract_en",
    "abstract_id", "abstract_th", "leader", "authors", "editors", "affiliations", "specialities",
    "institution", "address", "date", "language", "categories", "descriptors", "keywords",
    "subjects", "journal", "host", "series", "volume", "issue", "pages", "edition", "place",
    "publisher", "collation", "call_number", "barcodes", "isbn", "issn", "doi", "url", "notes",
    "database", "country", "status", "start", "end", "months", "reported", "project_code",
    "funder", "budget", "publications",
)  # fmt: skip

_LACKS = all_but(
    "parallel titles", "corporate names beside personal ones", "affiliations", "specialities",
    "addresses", "editions", "collations", "notes", "subject categories", "further abstracts",
    "call numbers", "further links", "project details", "roles other than editor",
    "secondary numbers", "unmapped fields",
)  # fmt: skip
_ROLES = ("", "author", "editor", "leader", "co-worker")
_NUMBERS = ("trn", "tab", "caris", "local", "isbn", "issn", "doi", "project_code")
_LONGEST_CELL = 32_767

Cells = dict[str, str | list[str]]


def write_csv(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    return csv_bytes(_headers(job), (_row(record, job) for record in records))


def write_xlsx(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    def row(record: Record) -> list[str]:
        cells = _row(record, job)
        if any(len(cell) >= _LONGEST_CELL for cell in cells):
            job.lose(record, N_("a cell holds 32,767 characters, so longer ones were cut short"))
        return cells

    return xlsx_bytes(_headers(job), map(row, records))


def _headers(job: ExportJob) -> list[str]:
    """A private column must not be taken for a public one when the sheet is loaded again."""
    tags = job.private_tags or ()
    known = {tag for tag in tags if columns_of([tag], projects=True)[0]}
    return [*COLUMNS, *(_private_header(tag) if tag in known else tag for tag in tags)]


def _private_header(tag: str) -> str:
    return " ".join(["private", *words(tag), "column"])


def _row(record: Record, job: ExportJob) -> list[str]:
    job.lacks(record, _LACKS)
    if job.private_tags is None:
        job.lacks(record, ["unmapped fields"])
    if any(person.role not in _ROLES for person in record.work.people):
        job.no_place(record, "roles other than editor")
    if any(number.type not in _NUMBERS or number.former for number in record.numbers):
        job.no_place(record, "secondary numbers")
    cells = _identity(record) | _names(record) | _subjects(record, job) | _description(record)
    cells |= _project(record) if record.kind == "project" else {}
    titles = [(facts.bracketed(one), one.language) for one in record.work.titles if not one.variant]
    abstracts = [(one.value, one.language) for one in record.abstracts]
    for column, texts in (("title", titles), ("abstract", abstracts)):
        cells |= _by_language(column, texts, lambda what: job.lose(record, what))
    lists = [value for name, value in cells.items() if isinstance(value, list) and name != "url"]
    if any(";" in item for items in lists for item in items):
        job.lose(record, N_("a semicolon within an item of a list became a comma"))
    public = [_cell(column, cells.get(column, "")) for column in COLUMNS]
    return public + _private_cells(record, job)


def _private_cells(record: Record, job: ExportJob) -> list[str]:
    lines: dict[str, list[str]] = {tag: [] for tag in job.private_tags or ()}
    for field in record.unmapped:
        if field.tag in lines:
            lines[field.tag].append(field.value.replace(MARK, "$").strip())
    return ["\n".join(values) for values in lines.values()]


def _cell(column: str, value: str | list[str]) -> str:
    if isinstance(value, str):
        return value
    items = value if column == "url" else [item.replace(";", ",") for item in value]
    return "; ".join(items) if any(items) else ""


def _by_language(column: str, texts: list[tuple[str, str]], lose: Callable[[str], None]) -> Cells:
    cells: Cells = {column: texts[0][0]} if texts else {}
    for value, language in texts[1:]:
        cells.setdefault(f"{column}_{language}", value)
    if len(cells.keys() & COLUMNS) < len(texts):
        lose(N_("a sheet holds further titles and abstracts only in English, Indonesian and Thai"))
    return cells


def _identity(record: Record) -> Cells:
    return {
        "id": facts.numbers(record, "trn", "tab", "caris", "local"),
        "kind": record.kind,
        "isbn": facts.numbers(record, "isbn"),
        "issn": facts.numbers(record, "issn"),
        "doi": facts.numbers(record, "doi")[:1],
        "project_code": facts.numbers(record, "project_code"),
        "database": record.databases,
        "country": record.country,
        "call_number": record.call_numbers,
        "barcodes": [copy.barcode for copy in record.copies if copy.barcode],
        "url": record.urls,
    }


def _names(record: Record) -> Cells:
    def column(role: str) -> str:
        return {"leader": "leader", "editor": "editors"}.get(role, "authors")

    order = ("leader", "authors", "editors")
    people = sorted(record.work.people, key=lambda person: order.index(column(person.role)))
    cells: Cells = {
        name: [facts.name_of(record, one) for one in people if column(one.role) == name]
        for name in order
    }
    cells["affiliations"] = [facts.in_script(record, one.affiliations) for one in people]
    # One place for each person; a second speciality shares the place with the first.
    cells["specialities"] = [" | ".join(one.specialities) for one in people]
    cells["institution"] = [facts.name_of(record, body) for body in record.work.bodies]
    cells["address"] = next((body.address for body in record.work.bodies), "")
    return cells


def _subjects(record: Record, job: ExportJob) -> Cells:
    return {
        "categories": record.categories,
        "descriptors": job.keywords(record, "agrovoc"),
        "keywords": job.keywords(record, "proposed", "local"),
        "subjects": job.keywords(record, "heading"),
    }


def _description(record: Record) -> Cells:
    volume, issue, pages = facts.numbering(record)
    imprint = facts.imprint(record)
    return {
        "date": imprint.date if imprint.date or record.project else facts.years(record),
        "language": record.languages,
        "journal" if facts.is_article(record) else "series": facts.title_of(record, record.serial),
        "host": facts.title_of(record, record.host),
        "volume": volume,
        "issue": issue,
        "pages": pages,
        "edition": imprint.edition,
        "place": imprint.place,
        "publisher": imprint.publisher,
        "collation": facts.in_script(record, record.work.collation),
        "notes": "\n".join(facts.notes(record)),
    }


def _project(record: Record) -> Cells:
    project = record.project or Project()
    return {
        "status": project_status(record) or "",
        "start": _month(project.start),
        "end": _month(project.end),
        "months": project.months,
        "reported": _month(project.reported),
        "funder": project.funder,
        "budget": project.budget,
        "publications": project.publications,
    }


def _month(date: str) -> str:
    """200401 as 2004-01, and 200400 as 2004."""
    if len(date) != 6 or not date.isdecimal():
        return date.strip("/")
    return date[:4] if date.endswith("00") else f"{date[:4]}-{date[4:]}"


# Any rows as a file; also for templates and findings.

_MOST_ROWS = 1_048_576
_WIDE = ("title", "abstract", "objectives", "judul", "abstrak", "tujuan", "ชื่อเรื่อง", "บทคัดย่อ")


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
            quoting=csv.QUOTE_MINIMAL if row is headers else csv.QUOTE_ALL,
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
