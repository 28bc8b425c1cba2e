"""Whether a project is still going on. This changes with the calendar, so it is never stored."""

import re
from datetime import date
from typing import Literal

from analyzers.dates import ERA_OFFSET
from indexer.model.record import Project, Record

Status = Literal["ongoing", "completed", "unconfirmed"]

TRUSTED_MONTHS = 36  # how long a record with no known end is taken at its word
_LONG_PROJECT_MONTHS = 100  # a duration of XX means "over 99"
_YEAR_MONTH = re.compile(r"(?<!\d)(\d{4})[-/ ]?(\d\d)?")


def project_status(record: Record, today: date | None = None) -> Status | None:
    if record.kind != "project":
        return None
    if record.project and record.project.completed:
        return "completed"
    return "ongoing" if last_ongoing_month(record) >= this_month(today) else "unconfirmed"


def this_month(today: date | None = None) -> str:
    return (today or date.today()).strftime("%Y-%m")


def last_ongoing_month(record: Record) -> str:
    """The last month, as 2004-12, in which the project counts as ongoing."""
    project = record.project or Project()
    start = _month(project.start) or (record.year or 0) * 12
    month = _month(project.end, default=12)
    if not month and start and project.months.isdecimal():
        month = start + int(project.months) - 1
    if not month and (heard := max(start, _month(project.reported))):
        month = heard + TRUSTED_MONTHS
        if start and project.months.upper() == "XX":
            month = max(month, start + _LONG_PROJECT_MONTHS - 1)
    return f"{min(month // 12, 9999):04}-{month % 12 + 1:02}"


def _month(text: str, default: int = 1) -> int:
    """Months since year 0 of a CARIS date in either era, or 0 if it has none."""
    found = _YEAR_MONTH.search(text)
    if not found or not int(found[1]):
        return 0
    year, month = int(found[1]), int(found[2] or 0)
    year -= ERA_OFFSET if year > 2400 else 0
    return year * 12 + (month if 1 <= month <= 12 else default) - 1
