"""The Gregorian years of a record."""

import re
from functools import lru_cache

from analyzers.dates import Years, gregorian, parse_date
from indexer.i18n import _
from indexer.model import Project, Record
from indexer.schemes.worksheet import Worksheet

_PROJECT_DATE = re.compile(r"(\d{4})[-/ ]?(\d\d)?(?:\d\d)? ?(\?*)")

years_of = lru_cache(maxsize=20_000)(parse_date)


def settle_years(sheet: Worksheet) -> None:
    record = sheet.record
    if record.kind == "project":
        _project_years(sheet, record.project or Project())
        if record.year:
            return
    # An article's own date is a patent's filing date; it was published with its host.
    levels = (record.host, record.serial, record.work)
    for level in levels if record.levels[:1] == "A" else (record.work, record.serial):
        for date in level.dates if level else ():
            years = years_of(date.value, date.language)
            if years.slip:
                sheet.warnings.append(_slip(date.value))
            if years.first and not record.year:
                _set(record, years)


def _set(record: Record, years: Years) -> None:
    record.year, record.last_year, record.year_uncertain = years[:3]


def _slip(date: str) -> str:
    return _("the date %(date)s gives no year that can be right", date=repr(date[:40]))


def project_month(text: str) -> tuple[int, int, bool] | None:
    """The year, the month or 0, and whether it is a guess, of `200401`, `200300` or `2003?`."""
    if not (found := _PROJECT_DATE.fullmatch(text)):
        years = years_of(text, "")
        return (years.first, 0, years.uncertain) if years.first else None
    year, month = gregorian(int(found[1])), int(found[2] or 0)
    return (year, month, bool(found[3])) if 1800 < year < 2200 and month <= 12 else None


def _project_years(sheet: Worksheet, project: Project) -> None:
    dates = [project.start, project.end, project.reported]
    start, end, reported = months = [date and project_month(date) for date in dates]
    for date, month in zip(dates, months, strict=True):
        if month is None and date.strip("?0 "):
            sheet.warnings.append(_slip(date))
    span = int(project.months) - 1 if re.fullmatch("[0-9]{1,3}", project.months) else -1
    if start:
        last = end[0] if end else start[0] + ((start[1] or 1) - 1 + max(span, 0)) // 12
        _set(sheet.record, Years(start[0], max(last, start[0]), start[2]))
    elif end:  # a printout has no starting date
        first = end[0] + ((end[1] or 12) - 1 - max(span, 0)) // 12
        _set(sheet.record, Years(first, end[0], span < 0 or not end[1]))
    elif reported:
        _set(sheet.record, Years(reported[0], reported[0], True))
