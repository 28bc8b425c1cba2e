"""Spreadsheets, as text or workbooks: choose the separator and the scheme, and read the rows."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from indexer.common.i18n import _
from indexer.intake.containers import workbook
from indexer.intake.containers.table import HEADER_ROWS, SEPARATORS, Row, text_rows
from indexer.intake.containers.text import head_text, lines
from indexer.intake.declarations import Format, SheetScheme
from indexer.intake.source import Source
from indexer.model.entries import Item, Notice

Schemes = Sequence[SheetScheme]


def workbook_format(schemes: Schemes) -> Format:
    return Format("workbook", workbook.is_workbook, partial(_read_workbook, schemes), schemes)


def csv_format(schemes: Schemes) -> Format:
    def recognise(source: Source) -> bool:
        return _choose(schemes, source) is not None

    return Format("CSV", recognise, partial(_read_text, schemes), schemes, last_resort=True)


def _best_scheme(schemes: Schemes, source: Source, rows: list[Row]) -> tuple[int, SheetScheme]:
    named = [scheme for scheme in schemes if scheme.name == source.options.profile]
    return max(((scheme.fit(rows), scheme) for scheme in named or schemes), key=lambda x: x[0])


def _choose(schemes: Schemes, source: Source) -> tuple[str, SheetScheme] | None:
    """The separator under which most of a known scheme's columns appear."""
    head = head_text(source)
    best, choice = (0, 0), None
    for separator in SEPARATORS:
        text = io.StringIO(head, newline="")
        rows = list(islice(text_rows(text, separator, len(head)), HEADER_ROWS))
        known, scheme = _best_scheme(schemes, source, rows)
        # "Title (English),x" names a title uncut too, so the wider header wins a tie.
        width = max((len(row.cells) for row in rows if scheme.fit([row])), default=0)
        if known and (known, width) > best:
            best, choice = (known, width), (separator, scheme)
    return choice


def _read_text(schemes: Schemes, source: Source) -> Iterator[Item]:
    choice = _choose(schemes, source)
    if choice is None:
        first = next(iter(head_text(source).strip().splitlines()), "")
        cause = _(
            "not a known format; as a table, no column is headed title, judul or ชื่อเรื่อง "
            "(it begins %(start)s); `opac template` writes a sheet to start from",
            start=repr(first[:80]),
        )
        raise source.unreadable(cause)
    separator, scheme = choice
    source.detect(scheme.name)
    rows = text_rows(lines(source, clip=True), separator, source.options.max_record_bytes)
    first_rows = list(islice(rows, HEADER_ROWS))
    yield from scheme.read(first_rows, rows, lambda row: source.where(row.number, "row"))


def _read_workbook(schemes: Schemes, source: Source) -> Iterator[Item]:
    passed: list[str] = []
    read = False
    for title, rows in workbook.sheets(source):
        first = list(islice(rows, HEADER_ROWS))
        known, scheme = _best_scheme(schemes, source, first)
        if known:
            read = True
            source.detect(scheme.name)
            yield from scheme.read(first, rows, _in_sheet(source, title))
        elif first:
            passed.append(title)
    if not read:
        raise source.unreadable(
            _(
                "no column is headed title, judul or ชื่อเรื่อง on any sheet; "
                "`opac template` writes a sheet to start from"
            )
        )
    for title in passed:
        yield Notice(_sheet(source, title), _("has no title column and was passed over"))


def _in_sheet(source: Source, title: str) -> Callable[[Row], str]:
    sheet = _sheet(source, title)
    return lambda row: _("%(file)s, row %(number)s", file=sheet, number=row.number)


def _sheet(source: Source, title: str) -> str:
    return _("%(file)s, sheet %(title)s", file=source.name, title=title)
