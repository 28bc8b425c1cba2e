"""The columns that only a project has."""

import re
from unicodedata import digit

from analyzers.dates import gregorian, parse_date
from indexer.i18n import _
from indexer.model import Number, Project, Record
from indexer.readers.table import whole_number
from indexer.schemes.spreadsheet.cells import Cells
from indexer.schemes.spreadsheet.headers import meaning, vocabulary, words

_CARIS_DATE = re.compile(r"\d{4}(?:\d\d|\?)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ](\d\d?)\b|(\d\d)\d\d$)")
_YEAR_LAST = re.compile(r"(?:(\d\d?)[-/. ]+)?(\d\d?)[-/. ]+(\d{4})\b")


def add_project(record: Record, cells: Cells) -> None:
    status = meaning("status", cells.peek("status"))
    if status:
        cells.take("status")
    elif cells.peek("status"):
        cells.warnings.append(_("the status is neither ongoing nor completed, so the dates decide"))
    project = record.project = Project(
        start=_month("start", cells),
        end=_month("end", cells),
        reported=_month("reported", cells),
        months=cells.line("months"),
        completed=status == "completed",
        publications=cells.items("publications"),
        budget=cells.line("budget"),
        funder=cells.line("funder"),
    )
    record.numbers += [Number("project_code", code) for code in cells.items("project_code")]
    if not project.start and record.year:  # a date such as 2003-2005 is the project's span
        ranged = record.last_year not in (None, record.year)
        given = record.work.dates[0].value
        project.start = f"{record.year}00" if ranged else caris_date(given)[0]
        project.end = project.end or (f"{record.last_year}00" if ranged else "")
    if project.start:
        record.year = gregorian(int(project.start[:4]))
        record.last_year = gregorian(int(project.end[:4])) if project.end else record.year
        record.year_uncertain = project.start.endswith("?")


def _month(column: str, cells: Cells) -> str:
    if not cells.peek(column):
        return ""
    date, doubtful = caris_date(cells.peek(column))
    if not date:
        cells.warnings.append(
            _("the date under %(column)s has no four-digit year, so it is not used", column=column)
        )
        return ""
    if doubtful:
        cells.warnings.append(
            _(
                "a date under %(column)s could have its day or its month first, and was read day "
                "first; write it as 2004-01-31 to settle it",
                column=column,
            )
        )
    cells.take(column)
    return date


def caris_date(text: str) -> tuple[str, bool]:
    """The date as CARIS writes it (200401, or 200400), and whether day and month could swap."""
    text = "".join(str(digit(char, char)) for char in whole_number(text.strip()))
    doubtful = False
    if _CARIS_DATE.fullmatch(text):
        return text, False
    if found := _YEAR_FIRST.match(text):
        year, month = int(found[1]), int(found[2] or found[3])
    elif found := _YEAR_LAST.match(text):
        day, month, year = int(found[1] or 0), int(found[2]), int(found[3])
        doubtful = 0 < day <= 12 and month <= 12 and day != month
        month = day if month > 12 else month
    else:
        year, month = parse_date(text).first or 0, _named_month(text)
    return (f"{gregorian(year)}{month if month <= 12 else 0:02}" if year else ""), doubtful


def _named_month(text: str) -> int:
    parts = words(text.replace(".", ""))
    for month, names in enumerate(vocabulary()["months"], 1):
        if any(part.startswith(tuple(names)) for part in parts):
            return month
    return 0
