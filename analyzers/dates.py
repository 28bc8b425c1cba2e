"""The Gregorian years of a date as catalogued, in three languages and both eras."""

import re
from typing import NamedTuple

from analyzers.folding import plain
from analyzers.languages.thai.spelling import has_thai

ERA_OFFSET = 543
GREGORIAN_YEARS = range(1400, 2101)
BUDDHIST_YEARS = range(2200, 2101 + ERA_OFFSET)
_FIRST_JANUARY_YEAR = 2484  # until then the Thai year began on 1 April

_ERAS = {
    "buddhist": r"พ\.? ?ศ\b\.?|พ\.?ศ|พุทธศักราช|\bb\.? ?e(?![a-z])\.?",
    "christian": r"ค\.? ?ศ\b\.?|ค\.?ศ|คริสต์?ศักราช|\ba\.? ?d(?![a-z])\.?",
    "rattanakosin": r"ร\.? ?ศ\.?",
}
_ERA = re.compile("|".join(f"(?P<{era}>{pattern})" for era, pattern in _ERAS.items()))
_NO_DATE = re.compile(
    r"^(?:s ?a|s ?d|s ?n|n ?d|n ?p|n ?a|t ?th?n?|ม ?ป ?[ปพท]|)$|no date|undated|unknown|sine anno"
    r"|not identified|in press|forthcoming|tanpa (?:tahun|tanggal)|tidak (?:di|ter|ada)"
    r"|ไม่(?:ปรากฏ|ระบุ|ทราบ)|ม ?ป ?[ปพ]"
)
_DOUBT = re.compile(
    r"\?|\b(?:ca|circa|about|approx|between|or|sekitar|kira|antara|atau)(?![a-z])|ประมาณ|ราว|หรือ"
)
_CORRECTION = re.compile(r"\d{4}\W*(?:i\. ?e\.?|yaitu|คือ)\s*(?=\d{4})")
_TIME = re.compile(r"(?<=\d)[t ]\d\d:\d\d\S*")
_DECADE = re.compile(
    r"(?<![\d/.-])([12]\d\d)[-_ux?](?![\da-z])|(?<![\d/.-])([12]\d)(?:--|__|uu|xx)"
)
_COMPACT = re.compile(r"(?<!\d)(\d{4})(0\d|1[0-2])(?:[0-2]\d|3[01])?(?!\d)")
_YEAR = re.compile(
    r"(?<!\d)(?P<year>\d{4})(?!\d)"
    r"(?:\s*(?:[-–—/]|s[/.]d\.?)\s*(?P<short>\d\d)(?![\d/-]|\.\d|\s*[^\W\d]))?"
)
_THAI_MONTH = (
    r"(?:ม\.?ค|ก\.?พ|มี\.?ค|เม\.?ย|พ\.?ค|มิ\.?ย|ก\.?ค|ส\.?ค|ก\.?ย|ต\.?ค|พ\.?ย|ธ\.?ค|คม|ายน|พันธ์)\.?"
)
_HIJRI = re.compile(r"(?<!\d)(1[2-4]\d\d) ?(?:a\.? ?)?h(?:ijri\w*)?\b")
_SHORT_THAI_YEAR = re.compile(rf"((?:{_THAI_MONTH}|พ\.?ศ\.?)\s*)(\d\d)(?!\d|\s*[^\W\d])")
_MONTH = re.compile(
    r"(?P<early>ม\.? ?ค|ก\.? ?พ|มี\.? ?ค|มกรา(?:คม)?|กุมภา(?:พันธ์)?|มีนา(?:คม)?"
    r"|jan|[fp]eb|mar|(?<!\d)\d\d?[/.]0?[123][/.]$)"
    rf"|{_THAI_MONTH}|apr|ma[yi]|mei|ju[nl]|a[ug]|sep|o[ck]t|no[vp]|de[cs]"
)
# How the names of the months begin, and their Thai abbreviations without full stops.
_MONTH_NAMES = (
    ("jan", "มกรา", "มค"), ("feb", "peb", "กุมภา", "กพ"), ("mar", "มีนา", "มีค"),
    ("apr", "เมษา", "เมย"), ("may", "mei", "พฤษภา", "พค"), ("jun", "มิถุนา", "มิย"),
    ("jul", "กรกฎา", "กค"), ("aug", "agu", "agt", "สิงหา", "สค"), ("sep", "กันยา", "กย"),
    ("oct", "okt", "ตุลา", "ตค"), ("nov", "nop", "พฤศจิกา", "พย"), ("dec", "des", "ธันวา", "ธค"),
)  # fmt: skip
_ROMAN = re.compile(r"\bm[mdclxvi]{2,14}\b")
_ROMAN_VALUES = {"m": 1000, "d": 500, "c": 100, "l": 50, "x": 10, "v": 5, "i": 1}


class Years(NamedTuple):
    first: int | None = None
    last: int | None = None
    uncertain: bool = False
    slip: bool = False  # the text should have had a year, and has none that can be right


def gregorian(year: int) -> int:
    """A year of either era. No catalogue holds a Gregorian year as late as a Buddhist one."""
    return year - ERA_OFFSET if year >= BUDDHIST_YEARS.start else year


def parse_date(text: str, language: str = "") -> Years:
    """Read the years of a date. The era is told by its name or the year's size, not `language`."""
    text = _spelled_out(plain(text[:500]), thai=language == "th" or has_thai(text))
    doubtful = _DOUBT.search(text) is not None
    years = _years(text)
    if years:
        return Years(min(years), max(years), doubtful)
    if decade := _DECADE.search(text):
        digits = decade[1] or decade[2]
        first, last = (_year(int(digits.ljust(4, filler)), "") for filler in "09")
        if first:
            return Years(first, last or first, uncertain=True)
    words = " ".join(re.sub(r"[\[\]().,/?_–—-]", " ", text).split())
    return Years(slip=not _NO_DATE.search(words))


def named_month(text: str) -> int:
    """The first month that the text names, from 1 to 12; 0 if it names none."""
    for word in re.findall(r"[a-z]+|[ก-๎]+", text.replace(".", "").casefold()):
        for month, names in enumerate(_MONTH_NAMES, 1):
            if word.startswith(names):
                return month
    return 0


def _spelled_out(text: str, *, thai: bool) -> str:
    """Rewrite the rarer forms so that every year stands as four digits."""
    text = _COMPACT.sub(r"\1 ", _CORRECTION.sub("", _TIME.sub("", text)))
    if re.search(r"\d{4}", others := _HIJRI.sub(" ", text)):
        return others
    text = _HIJRI.sub(lambda year: str(round(int(year[1]) * 0.970224 + 621.57)), text)
    if thai:
        text = _SHORT_THAI_YEAR.sub(r"\g<1>25\2", text)
        text = re.sub(rf"{_ERAS['rattanakosin']}\s*(\d{{2,3}})", _rattanakosin, text)
    return _ROMAN.sub(_arabic, text)


def _years(text: str) -> list[int]:
    found: list[tuple[int, int]] = []  # as written, and Gregorian
    start = 0
    for match in _YEAR.finditer(text):
        written, before = int(match["year"]), text[start : match.start()]
        start = match.end()
        if (year := _year(written, before)) is None:
            continue
        found.append((written, year))
        if match["short"] and (span := _span(written, int(match["short"]), match[0])):
            found.append((written + span, year + span))
    # "2480 [1938]" names one year twice: the old Thai year ran on into the next.
    christian = {year for written, year in found if written == year}
    return [
        year
        for written, year in found
        if written == year or written >= _FIRST_JANUARY_YEAR or year + 1 not in christian
    ]


def _year(written: int, before: str) -> int | None:
    eras = [match.lastgroup for match in _ERA.finditer(before)]
    named = eras[-1] if eras else None
    if written in BUDDHIST_YEARS:
        months = [match.lastgroup for match in _MONTH.finditer(before)]
        old_calendar = written < _FIRST_JANUARY_YEAR - 1 and months[-1:] == ["early"]
        return written - ERA_OFFSET + old_calendar
    # "พ.ศ. 1998" is a mislabelled Gregorian year far more often than a date in 1455.
    if written in GREGORIAN_YEARS or (named == "christian" and 1000 <= written < 1400):
        return written
    return None


def _span(year: int, short: int, text: str) -> int:
    """How many years "1998/99" covers beyond the first. "2003-04" is a month."""
    span = (short - year) % 100
    if short <= 12 and ("/" not in text or span != 1) and year not in BUDDHIST_YEARS:
        return 0
    return span if span <= 30 and (short > 12 or span <= 5) else 0


def _rattanakosin(match: re.Match[str]) -> str:
    return str(int(match[1]) + 2324)


def _arabic(numeral: re.Match[str]) -> str:
    values = [_ROMAN_VALUES[letter] for letter in numeral[0]]
    following = [*values[1:], 0]
    return str(sum(-v if v < after else v for v, after in zip(values, following, strict=True)))
