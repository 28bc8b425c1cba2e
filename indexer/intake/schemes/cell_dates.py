"""Dates as typists write them, and as spreadsheet programs leave them."""

import re
from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import NamedTuple

from analyzers.dates import gregorian, named_month, parse_date
from indexer.intake.containers.table import whole_number
from indexer.model.numbers import ascii_digits
from indexer.model.record import DateOrder

_TIME = re.compile(r"(?<=\d)(?:T|,? )\d\d?:\d\d.*")
_NUMBERS = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_SHORT_NAMED = re.compile(r"(?:(\d\d?)[- /])?([A-Za-z]{3,9})[- /](\d\d)")
_SERIAL = re.compile(r"(\d{5,6})(?:[.,]\d+)?")
_DAY_ZERO = date(1899, 12, 30)
# From 1971 to 2099, and Buddhist years that were typed into a Gregorian calendar. A lower number
# is more likely a year with a digit too many, as 20007 or 25466.
_SERIAL_DAYS = (range(26_000, 73_051), range(230_000, 248_000))
_CARIS_DATE = re.compile(r"\d{4}(?:\d\d|\?)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ](\d\d?)\b|(\d\d)\d\d$)")
_MONTH_AND_YEAR = re.compile(r"(?:\d\d?[-/. ]+)?(\d\d?)[-/. ]+(\d{4})\b")
_LAST_SHORT_YEAR = 29  # as in Excel, 29 is 2029 and 30 is 1930
_LAST_PLANNED_YEAR = 49


class CellDate(NamedTuple):
    text: str  # as 2004-03-15 if it was in figures, and otherwise as it was given
    swappable: bool = False  # its day and month could change places
    short: bool = False  # its century is a guess


def read_date(
    text: str, order: DateOrder = "", *, thai: bool = False, planned: bool = False
) -> CellDate:
    """Without an `order` the day comes first. A `planned` date may lie far in the future."""

    def year(digits: str) -> int:
        number = int(digits)
        if len(digits) > 2:
            return number
        if thai and number > _LAST_SHORT_YEAR:
            return 2500 + number
        return number + (
            2000 if number <= (_LAST_PLANNED_YEAR if planned else _LAST_SHORT_YEAR) else 1900
        )

    text = _TIME.sub("", whole_number(" ".join(text.split())))
    figures = ascii_digits(text)
    if (serial := _SERIAL.fullmatch(figures)) and any(int(serial[1]) in r for r in _SERIAL_DAYS):
        return CellDate((_DAY_ZERO + timedelta(int(serial[1]))).isoformat())
    if found := _NUMBERS.fullmatch(figures):
        day, month = int(found[1]), int(found[3])
        swappable = day != month and not _order_shown(figures)
        if (_order_shown(figures) or order) == "month-first":
            day, month = month, day
        if 0 < month <= 12 and 0 < day <= 31:
            written = f"{year(found[4])}-{month:02}-{day:02}"
            return CellDate(written, swappable, short=len(found[4]) == 2)
    if (found := _SHORT_NAMED.fullmatch(figures)) and (month := named_month(found[2])):
        day_part = f"-{int(found[1]):02}" if found[1] else ""
        return CellDate(f"{year(found[3])}-{month:02}{day_part}", short=True)
    if thai and re.fullmatch("[3-9][0-9]", figures):
        return CellDate(str(year(figures)), short=True)
    return CellDate(text)


def _order_shown(text: str) -> DateOrder:
    """The order that a date proves, by a number too great for a month."""
    found = _NUMBERS.match(ascii_digits(text))
    if not found or (int(found[1]) > 12) == (int(found[3]) > 12):
        return ""
    return "day-first" if int(found[1]) > 12 else "month-first"


class OrderEvidence:
    """What the dates of a sheet show of their order."""

    def __init__(self) -> None:
        self._votes: Counter[str] = Counter()  # by column: for the day first, less those against
        self._pairs: defaultdict[str, set[tuple[int, int]]] = defaultdict(set)

    def add(self, column: str, text: str) -> None:
        if found := _NUMBERS.match(ascii_digits(text)):
            self._votes[column] += {"day-first": 1, "month-first": -1, "": 0}[_order_shown(text)]
            self._pairs[column].add((int(found[1]), int(found[3])))

    def order(self, column: str) -> DateOrder:
        """By most of the column's own dates that prove one, or else by those of the sheet."""
        if lead := self._votes[column] or self._votes.total():
            return "day-first" if lead > 0 else "month-first"
        # A date that was known only to the month is given the first day of it.
        firsts, seconds = ({pair[n] for pair in self._pairs[column]} for n in (0, 1))
        if firsts == {1} and len(seconds) > 2:
            return "day-first"
        return "month-first" if seconds == {1} and len(firsts) > 2 else ""


def caris_date(text: str) -> str:
    """The month as CARIS writes it: 200401, or 200400 for a year. Empty if there is no year."""
    text = ascii_digits(text)
    if _CARIS_DATE.fullmatch(text):
        return text
    if found := _YEAR_FIRST.match(text):
        year, month = int(found[1]), int(found[2] or found[3])
    elif found := _MONTH_AND_YEAR.match(text):
        year, month = int(found[2]), int(found[1])
    else:
        year, month = parse_date(text).first or 0, named_month(text)
    return f"{gregorian(year)}{month if month <= 12 else 0:02}" if 1000 < year < 3000 else ""
