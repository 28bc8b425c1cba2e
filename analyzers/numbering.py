"""Volume, issue and pages, and the journal's name before them, in English, Indonesian and Thai."""

import re
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 1_000
_PLAIN = str.maketrans("๐๑๒๓๔๕๖๗๘๙–—‐‑−", "0123456789-----")
_YEAR = r"(?:19\d\d|20[0-4]\d|24[5-9]\d|25[0-8]\d)(?!\d)"
_YEARS = rf"{_YEAR}(?: ?[-/] ?(?:{_YEAR}|\d\d(?!\d)))?"
_ROMAN = r"(?=[ivxl]|c[ivxl])c?(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})(?<=[ivxlc])(?![a-z])"
_NUMBER = (
    rf"(?:s?\d++(?:[a-z](?![a-z]|\. ?\d))?(?:[-/]\d++|\.\d(?![\d-])| ?& ?\d++)*|{_ROMAN}"
    rf"(?:[-/]{_ROMAN})?)(?! ?cm)"
)
_PAGE = rf"(?:[a-z]{{0,2}}\d++(?:[a-z](?![a-z]))?|{_ROMAN})"
_RANGE = rf"{_PAGE} ?(?:-++|s\.?d\.?|s/d|ถึง) ?{_PAGE}"
_PAGES = rf"(?:{_RANGE}|{_PAGE})(?! ?cm)(?:, (?!{_YEAR})\d++(?:-\d++)?+(?! ?\w))*"
_START = r"(?<![^\W\d_ก-๛])"  # Thai puts no space before a word
_VOLUME_WORD = rf"(?:{_START}(?:vol(?:umen?|s)?|v(?=[. ])|jil(?:id)?|bd|tome|cilt)|เล่ม(?:ที่)?)"
# These words for "year" count a journal's years, unless a year of the calendar follows.
_YEAR_WORD = rf"(?:{_START}(?:tahun|thn?)(?: ke-?)?|ปี(?:ที่)?)"
_ISSUE_WORD = (
    rf"(?:{_START}(?:nom[oe]r|n[uú]m(?:ber|ero)?|nos?|nr|n(?=\.)|iss(?:ue)?|edisi(?: ke-?)?|sayı"
    r"|bil(?:angan)?)|ฉบับ(?:ที่)?|หมายเลข|№|n[°º])"
)
_PAGE_WORD = (
    rf"(?:{_START}(?:pages?|pp?(?![a-z])|halaman|ha?lm?|h(?=\.))"
    r"|หน้า(?:ที่)?|(?<![ก-๛.])น\.)"
)
_SUPPLEMENT = (
    r"(?:(?:supp?l(?:emente?|emen)?(?![a-z])\.?|spec(?:ial|\.) ?(?:issue|no\.?|edition)"
    rf"|(?:edisi|nomor) khusus|(?:ฉบับ)?(?:พิเศษ|เพิ่มเติม))"
    rf"(?: ?(?:ที่ ?)?(?!{_YEAR})\d{{1,2}}(?![\d-]))?)"
)
_THEN = r"\.?:? ?"
_IN_BRACKETS = (
    rf"\((?:{_ISSUE_WORD}{_THEN})?(?!{_YEARS}\))"
    rf"(?P<bracketed>(?:{_NUMBER}[, ]*)?"
    rf"(?:{_SUPPLEMENT}|(?:pt|part|spec)\b[^()]{{0,12}})|{_NUMBER})\)"
)
_PART = re.compile(
    rf"{_VOLUME_WORD}{_THEN}(?P<volume>{_NUMBER})"
    rf"|{_YEAR_WORD}{_THEN}(?!{_YEAR})(?P<annual>{_NUMBER})"
    rf"|{_START}(?:{_ISSUE_WORD}{_THEN})??(?P<supplement>{_SUPPLEMENT})"
    rf"|{_ISSUE_WORD}{_THEN}(?P<issue>{_NUMBER})"
    rf"|{_PAGE_WORD}{_THEN}(?P<pages>{_PAGES})"
    rf"|{_IN_BRACKETS}"
    r"|(?P<date>\([^()]*\)|(?<![\w-])"
    rf"{_YEAR}(?:-[01]\d(?:-\d\d)?)?(?![\d-]| ?{_PAGE_WORD}\.?(?!.? ?\d)))"
    # In "24 p. 28 cm" and "2 v. 30 cm" the first number is a count.
    rf"|(?<![\w-])(?P<count>\d++\]? ?(?:{_PAGE_WORD}|v\.|jil|เล่ม)(?!{_THEN}\d+ ?-))"
    rf"|(?<![\w-])(?P<bare>{_RANGE}|e?\d++(?:/\d++)?|(?-i:[IVXL]+)(?= ?\())",
    re.IGNORECASE,
)
_LABELLED = ("volume", "annual", "issue", "pages")
_OPENS_NUMBERING = re.compile(
    r" ?(?:\((?!\D*\))[^()]{1,20}\)(?! ?[^\W\dp])|: ?[a-z]?\d|, no\. ?\d)", re.I
)
_STANDS_ALONE = re.compile(r" ?(?:[,.;(]|$)")
_BEFORE_PAGES = re.compile(rf"(?: ?\([^()]*\))?[,:.] ?(?:{_RANGE}|{_PAGE_WORD})", re.IGNORECASE)
_ONLY_PAGES = re.compile(
    rf"(?:{_PAGE_WORD}{_THEN})?({_PAGES})(?: ?{_PAGE_WORD})?\.?", re.IGNORECASE
)
_ONLY_YEARS = re.compile(_YEARS)
_OF_YEAR = re.compile(rf"(\d\d?)/({_YEAR})")  # the second issue of 2019 as 2/2019
_ANY_YEAR = re.compile(rf"(?<![\w.-]){_YEAR}")
_LAST_YEAR = re.compile(rf"(?:[,.;] ?| (?=\())\(?{_YEARS}(?: [A-Z][a-z]{{2}}(?: \d\d?)?)?\)?$")
_AGRIS_AP = re.compile(r"v\.(.*?)/n\.(.*)")
_LABELS = tuple(
    re.compile(rf"^(?:{word}(?:[.:] ?| |(?=\d)))+", re.IGNORECASE)
    for word in (f"(?:{_VOLUME_WORD}|{_YEAR_WORD})", f"(?!edisi khusus){_ISSUE_WORD}", _PAGE_WORD)
)
_DASH = re.compile(r" ?(?:-+|(?<=[\d ])(?:s\.?d\.?|s/d|ถึง)(?= ?\d)) ?")
_STANDARD_NUMBER = re.compile(
    r"(?i)(?:\b[ep]-?)?IS[BS]N[:. ]*[\dX][\dX -]{6,}|(?:\bdoi:? ?|https?://)\S+|\b10\.\d{4,9}/\S+"
)


class Numbering(NamedTuple):
    volume: str = ""
    issue: str = ""
    pages: str = ""


class Citation(NamedTuple):
    title: str  # of the journal or series
    numbering: Numbering
    year: str  # as written, so perhaps of the Buddhist era


@lru_cache(maxsize=4_096)
def parse_numbering(text: str) -> Numbering:
    """Read `v. 12(2) p. 49-57`, `Jilid XII, Nomor 2`, `12(2): 49-57` or `ปีที่ ๑๒ ฉบับที่ ๒`.

    The collation of a book, such as `2 v. ; 24 cm`, has no numbering.
    """
    text = _prepared(text)
    if fields := _AGRIS_AP.fullmatch(text):
        return Numbering(_bare(fields[1], 0).rstrip("."), _bare(fields[2], 1).rstrip("."))
    return _scan(text, cited=False)[0]


@lru_cache(maxsize=4_096)
def parse_citation(text: str) -> Citation:
    """Read a journal's name with whatever numbering follows it.

    OJS writes `Name; Vol 1 No 2 (2019): the issue's own title; 45-56`.
    """
    text = " ".join(_STANDARD_NUMBER.sub(" ", text[:_LONGEST]).split())
    plain = text.translate(_PLAIN)
    start = _numbering_start(plain)
    title, rest, pages = text[:start], plain[start:], ""
    before, semicolon, last = rest.rpartition(";")
    if semicolon and (found := _ONLY_PAGES.fullmatch(last.strip())):
        is_date = not before.strip("; ") and _ONLY_YEARS.fullmatch(found[1])
        if not is_date and (before or not found[1].isdecimal()):
            rest, pages = before, _DASH.sub("-", found[1])
    numbering, year = _scan(rest, cited=True)
    title = title.rstrip(" ;,:(-")
    # "Agronomy 2019, 9(1), 4" has its year before the volume; "Agenda 2030; Vol 1 (2019)" has not.
    dated = _LAST_YEAR.search(title.rstrip(".")) or (not year and re.search(f" {_YEAR}$", title))
    if rest and dated:
        title, year = title[: dated.start()], year or _first_year(dated[0].lstrip(" .,;"))
    if rest and not re.search(r"\. |\.\S+\.$", title):  # or it ends in an abbreviation
        title = title.rstrip(".")
    # OJS writes 0 for a volume or issue that the editor left empty, as for articles in press.
    volume, issue = ("" if number == "0" else number for number in numbering[:2])
    return Citation(title.strip(), Numbering(volume, issue, pages or numbering.pages), year)


@lru_cache(maxsize=4_096)
def tidy_numbering(volume: str, issue: str, pages: str) -> Numbering:
    """Numbering that came in three fields, without labels, and with each part in its own field."""
    given = [_bare(_prepared(text), n) for n, text in enumerate((volume, issue, pages))]
    if volume and not given[0].isalnum():
        found = _scan(f"v. {given[0]}" if given[0][:1].isalnum() else "", cited=True)[0]
        if not found.volume:
            found = parse_numbering(volume)
        if (found.issue and not issue) or (found.pages and not pages):
            given = [found.volume, given[1] or found.issue, given[2] or found.pages]
    return Numbering(given[0], given[1], _DASH.sub("-", given[2]))


def _prepared(text: str) -> str:
    return " ".join(text[:_LONGEST].translate(_PLAIN).split())


def _bare(text: str, place: int) -> str:
    return _LAST_YEAR.sub("", _LABELS[place].sub("", text.strip())).strip()


def _first_year(text: str) -> str:
    found = _ANY_YEAR.search(text)
    return found[0] if found else ""


def _numbering_start(text: str) -> int:
    """A name may hold numbers and even semicolons, so a label after a semicolon counts most."""
    semicolons = [found.start() for found in re.finditer("; ?", text)]
    for position in semicolons:
        part = _PART.match(text[position + 1 :].lstrip())
        if part and part.lastgroup in ("volume", "annual", "issue"):
            earlier = _PART.search(text, 0, position)
            if not (earlier and earlier.lastgroup in ("volume", "annual")):
                return position
    end = semicolons[0] if semicolons else len(text)
    for part in _PART.finditer(text, 0, end):
        if part.lastgroup in _LABELLED:
            return part.start()
        after_comma = text[: part.start()].rstrip().endswith((",", "."))
        if part.lastgroup == "bracketed" or (after_comma and part.lastgroup == "supplement"):
            return part.start()
        if part.lastgroup == "bare" and (
            _OPENS_NUMBERING.match(text, part.end())
            or (after_comma and _STANDS_ALONE.match(text, part.end()))
            or _BEFORE_PAGES.match(text, part.end())
        ):
            return part.start()
    return end


def _scan(text: str, *, cited: bool) -> tuple[Numbering, str]:
    """The numbering and the year. Only in a citation does a number count without a label."""
    found: dict[str, str] = {}
    end = 0  # of the last part that was understood
    for part in _PART.finditer(text):
        kind, gap = part.lastgroup or "", text[end : part.start()]
        value, follows = part[kind], not gap.strip(" .,:;")
        if kind == "bare":
            kind = _unlabelled(part, found, gap, cited=cited) if follows else ""
        elif kind == "bracketed":
            kind = "issue" if follows else ""
            if kind and list(found) == ["issue"] and part.string[:end].endswith(")"):
                found["volume"] = found.pop("issue")  # (36) (2)
            elif kind and "issue" in found and not value[0].isdigit():
                value = f"{found.pop('issue')} {value}"  # No. 1 (Suppl.)
        elif kind == "volume" and "annual" in found and part[0].startswith("เล่ม"):
            kind = "issue"  # ปีที่ 5 เล่มที่ 2
        elif kind == "supplement":
            kind = "issue" if follows or "issue" not in found else ""
            if kind and "issue" in found and "date" not in found:
                value = f"{found.pop('issue')} {value}"
        elif kind == "issue" and (dated := _OF_YEAR.fullmatch(value)):
            value, found["date"] = dated[1], found.get("date", dated[2])
        elif kind == "date":
            value = _first_year(value)
        elif kind == "issue" and _ONLY_YEARS.fullmatch(value):
            kind = "issue" if set(_ANY_YEAR.findall(text)) - {value[:4]} else "date"
        elif kind == "issue" and ":" in part[0] and part.end() == len(text):
            value, pages = _run_together(value)
            found |= {"pages": pages} if pages else {}
        if kind and value and kind != "count":
            found.setdefault(kind, value)
        if kind:
            end = part.end()
    volume = found.get("volume") or found.get("annual", "")
    numbering = Numbering(volume, found.get("issue", ""), _DASH.sub("-", found.get("pages", "")))
    return numbering, found.get("date", "")[:4]


def _unlabelled(part: re.Match[str], found: dict[str, str], gap: str, *, cited: bool) -> str:
    """What a number is by its place: `12(2): 49-57`, `12, 2, 49-57`."""
    value, after = part[0], part.string[part.end() :]
    before = part.string[: part.start() - len(gap)]
    numbered = bool(found.keys() & {"volume", "annual", "issue"})
    if not numbered and value[0] != "e":
        if _OPENS_NUMBERING.match(after) and (cited or not re.match(r" ?\(\d+ \w", after)):
            return "volume"
        if cited and _STANDS_ALONE.match(after) and "-" not in value:
            return "volume"
    if not (numbered or cited) or re.match(r" ?[^\W\dp]", after):
        return ""
    if ":" in gap and part.string.startswith(";") and re.search(r"\d{4}\)$", before):
        return ""  # the title that OJS gives an issue
    if "-" in value:
        return "" if _ONLY_YEARS.fullmatch(value) and not set(gap) & {",", ":"} else "pages"
    if cited and "issue" not in found and _BEFORE_PAGES.match(after):
        return "issue"
    return "pages" if set(gap) & {",", ":", ";"} else ""


def _run_together(value: str) -> tuple[str, str]:
    """DergiPark writes issue 2, pages 195-201 as `Issue: 2195-201`."""
    first, _, last = value.partition("-")
    if first.isdecimal() and last.isdecimal() and int(last) - int(first) != 1:
        for cut in (1, 2):
            if first[cut : cut + 1] not in ("", "0") and int(first[cut:]) <= int(last):
                return first[:cut], f"{first[cut:]}-{last}"
    return value, ""
