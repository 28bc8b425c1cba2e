"""What became of a spreadsheet's columns, as lines of a load's report."""

from collections.abc import Iterator

from indexer.common.i18n import _, current_language
from indexer.intake.schemes.spreadsheet.columns import header_in
from indexer.model.entries import ColumnReport, SheetReport


def sheet_lines(sheet: SheetReport, *, named: bool) -> Iterator[str]:
    """`named` is for a sheet of a workbook, or a file in an archive."""
    if not sheet.publications + sheet.projects:
        return
    counts = _(
        "Publications: %(publications)s. Projects: %(projects)s.",
        publications=f"{sheet.publications:,}",
        projects=f"{sheet.projects:,}",
    )
    yield f"  {sheet.name}: {counts}" if named else f"  {counts}"
    if sheet.remembered:
        yield "  " + _("The corrections of an earlier load were applied.")
    yield from (f"    {_used(column)}" for column in sheet.columns if column.used)
    if unused := [column.header for column in sheet.columns if column.filled and not column.used]:
        yield "  " + _("Not used, and kept private: %(columns)s", columns=", ".join(unused))
        if sheet.correctable:
            yield "  " + _('To use one, load the file again with --map "HEADER=field".')


def _used(column: ColumnReport) -> str:
    line = f"{column.header} -> {header_in(column.field, current_language())}"
    if column.used == column.filled:
        return line
    share = _(
        "in %(used)s of %(filled)s rows", used=f"{column.used:,}", filled=f"{column.filled:,}"
    )
    return f"{line} ({share})"
