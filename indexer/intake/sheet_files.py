"""Spreadsheets, as text or workbooks: choose the separator and the scheme, and read the rows."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers import workbook
from indexer.intake.containers.table import (
    HEADER_ROWS,
    ONE_COLUMN,
    SEPARATORS,
    Row,
    Where,
    text_rows,
)
from indexer.intake.containers.text import head_text, lines
from indexer.intake.declarations import OWN_EXPORT, Format, SheetScheme
from indexer.intake.foreign import foreign_kind
from indexer.intake.schemes.spreadsheet.columns import columns_of, could_be_header
from indexer.intake.sheet import Sheet, headers_of
from indexer.intake.source import Corrections, Source
from indexer.model.entries import ColumnReport, Entry, Item, Notice, SheetReport

Schemes = Sequence[SheetScheme]

_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|([\w:.-]+)[^<>]*>\s*<[\w!])")
_HEADERS_SHOWN = 12


def workbook_format(schemes: Schemes) -> Format:
    return Format("workbook", workbook.is_workbook, partial(_read_workbook, schemes), schemes)


def csv_format(schemes: Schemes) -> Format:
    def recognise(source: Source) -> bool:
        is_other = foreign_kind(source) or _XML.match(head_text(source))
        return not is_other and _choose(schemes, source) is not None

    return Format("CSV", recognise, partial(_read_text, schemes), schemes, last_resort=True)


def _best_scheme(schemes: Schemes, source: Source, rows: list[Row]) -> tuple[int, SheetScheme]:
    named = [scheme for scheme in schemes if scheme.name == source.options.profile]
    fits = ((scheme.fit(rows, source), scheme) for scheme in named or schemes)
    return max(fits, key=lambda fit: fit[0])


def _first_rows(source: Source, separator: str) -> list[Row]:
    head = head_text(source)
    return list(islice(text_rows(io.StringIO(head, newline=""), separator, len(head)), HEADER_ROWS))


def _choose(schemes: Schemes, source: Source) -> tuple[str, SheetScheme] | None:
    """The separator under which most of a known scheme's columns appear."""
    best, choice = (0, 0), None
    for separator in SEPARATORS:
        if separator != ONE_COLUMN and separator not in head_text(source):
            continue
        rows = _first_rows(source, separator)
        known, scheme = _best_scheme(schemes, source, rows)
        if not known or known < best[0]:
            continue
        # "Title (English),x" names a title uncut too, so the wider header wins a tie.
        header = max(rows, key=lambda row: (scheme.fit([row], source), len(row.cells)))
        is_table = known >= OWN_EXPORT or _is_table(header, rows, known)
        if is_table and (known, len(header.cells)) > best:
            best, choice = (known, len(header.cells)), (separator, scheme)
    return choice


def _is_table(header: Row, rows: list[Row], known: int) -> bool:
    """Prose and programs have lines that look like a header, but no rows to go with them."""
    below = [row for row in rows if row.number > header.number]
    width = len(header.cells)
    if width == 1:  # in a form, other labels follow: "Title", the title, "Author", the author
        lone = [row.cells[0] for row in below if row.cells != header.cells]
        return not any(columns_of([cell for cell in lone if " " not in cell]))
    if known == 1 and not all(map(could_be_header, header.cells)):
        return False
    if known > 1 and header is rows[0]:
        return True  # its faulty rows are rejected one by one
    # Under a doubtful header, a row counts only if it is whole.
    least = width if known == 1 and header is not rows[0] else 2
    fitting = sum(len(row.cells) >= least and not any(row.cells[width:]) for row in below)
    return fitting * 2 >= len(below)


def _read_text(schemes: Schemes, source: Source) -> Iterator[Item]:
    choice = _choose(schemes, source)
    if choice is None:
        headers = (_likely_header(_first_rows(source, one)) for one in SEPARATORS)
        if report := _untitled(source, source.name, max(headers, key=len)):
            raise _no_title(source, report)
        first = next(iter(head_text(source).strip().splitlines()), "")
        cause = _(
            "not a known format, and not a table (it begins %(start)s); "
            "export the records as CSV, RIS, BibTeX or MARC",
            start=repr(first[:80]),
        )
        raise source.unreadable(cause)
    separator, scheme = choice
    rows = text_rows(lines(source, clip=True), separator, source.options.max_record_bytes)
    first_rows = list(islice(rows, HEADER_ROWS))
    where = _in_sheet(source.name)
    yield from _read_sheet(scheme, Sheet(source, first_rows, rows, where, SheetReport(source.name)))


def _read_workbook(schemes: Schemes, source: Source) -> Iterator[Item]:
    passed: dict[str, SheetReport | None] = {}
    read = False
    for title, rows in workbook.sheets(source):
        name = _("%(file)s, sheet %(title)s", file=source.name, title=title)
        first = list(islice(rows, HEADER_ROWS))
        known, scheme = _best_scheme(schemes, source, first)
        if known:
            read = True
            sheet = Sheet(source, first, rows, _in_sheet(name), SheetReport(name))
            yield from _read_sheet(scheme, sheet)
        elif first:
            passed[name] = _untitled(source, name, _likely_header(first))
    if not read:
        raise _no_title(source, next(filter(None, passed.values()), SheetReport("")))
    for name in passed:
        yield Notice(name, _("has no title column and was passed over"))


def _in_sheet(sheet: str) -> Where:
    return lambda row: _("%(file)s, row %(number)s", file=sheet, number=row.number)


def _read_sheet(scheme: SheetScheme, sheet: Sheet) -> Iterator[Item]:
    source, report = sheet.source, sheet.report
    source.detect(scheme.name)
    report.scheme = scheme.name
    source.sheets.append(report)
    for item in scheme.read(sheet):
        if isinstance(item, Entry):
            sheet.count(item.record)
        yield item
    if not report.correctable and source.options.corrections != Corrections():
        message = _("its columns are fixed, so --map, --kind and --dates were not applied")
        yield Notice(report.name, message)


# A table in which no column is known to hold the titles.


def _likely_header(rows: list[Row]) -> list[tuple[str, str]]:
    """Each header with the cell below it; none unless most rows have the same width."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not widths or (rows[0].delimited and widths.most_common(1)[0][1] * 2 <= len(rows)):
        return []
    at = max(range(len(rows)), key=lambda n: sum(map(bool, rows[n].cells)))
    if not all(map(could_be_header, rows[at].cells)):
        return []
    below = rows[at + 1].cells if rows[at + 1 :] else []
    return [(one, "".join(below[n : n + 1])) for n, one in enumerate(headers_of(rows[at]))]


def _untitled(source: Source, name: str, headers: list[tuple[str, str]]) -> SheetReport | None:
    """Its report, from which the librarian can choose the title column."""
    if not headers:
        return None
    columns = columns_of([header for header, _example in headers])
    report = SheetReport(name, correctable=True)
    for (header, example), column in zip(headers, columns, strict=True):
        report.columns.append(ColumnReport(header, column, example=example[:60]))
    source.sheets.append(report)
    return report


def _no_title(source: Source, report: SheetReport) -> UnreadableFile:
    headers = [column.header[:40] for column in report.columns]
    return source.unreadable(
        _(
            "no column is headed title, judul or ชื่อเรื่อง (its headers are %(headers)s); "
            'name the one that holds the titles with --map "HEADER=title", '
            "or start from the sheet that `opac template` writes",
            headers=", ".join(headers[:_HEADERS_SHOWN] + ["..."] * (len(headers) > _HEADERS_SHOWN)),
        )
    )
