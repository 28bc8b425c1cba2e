"""Where a work appeared, out of a citation: all that EPrints and DSpace say of it in oai_dc."""

import re

from analyzers.numbering import parse_citation, parse_numbering
from indexer.codes import language_code
from indexer.model import Text
from indexer.schemes import isbd
from indexer.schemes.transforms import TRANSFORMS
from indexer.schemes.transforms.description import add_numbering
from indexer.schemes.transforms.titles import add_title
from indexer.schemes.worksheet import Rule, Worksheet

_WORK, _HOST, _SERIAL = Rule(), Rule(level="M"), Rule(level="S")
_LONGEST = 3_000
_WORD = re.compile(r"[\w\u0e01-\u0e4e]+")
_YEAR = re.compile(r"[(.,] ?((?:19|20|24|25)\d\d)[a-z]?(?:\)|[.,] )")
# Authors, year and title, in a citation that words the title otherwise than the record does.
_OPENING = re.compile(r"\D+?(?:\(\d{4}[a-z]?\)[.,]?|[., ] ?\d{4}\.) \D.{10,}?[.?!] (?=\D{4})")
_NUMBER = re.compile(
    r"(IS[BS]N)[:. ]*(\d[\dXx -]{6,}[\dXx])|(?i:doi:? ?|https?://\S*?)?\b10\.\d{4,9}/\S+"
)
_STATE = re.compile(r"\((?:Unpublished|Submitted|In Press)\)", re.IGNORECASE)
_THESIS = re.compile(r"(.{0,60}?\b(?:thesis|skripsi|tesis|disertasi)), (.+)", re.IGNORECASE)
_IN = re.compile(r"(?:In|Dalam|ใน):? (?:.*?\(eds?\.\)[.,]? )?(.+)")
_MEETING = re.compile(r"(.+?), ([^,]*\d[^,]*(?:, \d{4})?)(?:, (.+))?")
_LAST_PAGES = re.compile(r"[,.] \(?((?:pp?|hlm|hal)\. ?[\w-]+)\)?$")


def is_citation(sheet: Worksheet, text: str, *, strictly: bool = False) -> bool:
    """`strictly` asks for the whole of one, with the author and title before the journal."""
    if text.count(" ") < 2 or text.startswith(("http", "ISBN", "ISSN")):
        return False
    end = _title_end(sheet, text)
    if strictly:
        return bool(_YEAR.search(text, 0, end)) and "; " not in text[end:]
    cited = parse_citation(text)
    return bool(end or (cited.title and sum(map(bool, cited.numbering)) > 1))


def add_citation(sheet: Worksheet, text: str) -> bool:
    """Whether it told anything of where the work appeared."""
    record, end = sheet.record, _title_end(sheet, text)
    if year := _YEAR.search(text, 0, end):
        sheet.cited_year = sheet.cited_year or year[1]
    for number in _NUMBER.finditer(text, end):
        TRANSFORMS[(number[1] or "doi").lower()](sheet, _WORK, number[2] or number[0])
    rest = _NUMBER.sub("", _STATE.sub("", text[end:])).lstrip(" .,?!\"'”’)]").rstrip(" .")
    work = sheet.level(_WORK)
    if thesis := _THESIS.fullmatch(rest):
        work.degree = thesis[1].removeprefix("Other ")
        work.publishers = work.publishers or isbd.statement(thesis[2])
    elif host := _IN.fullmatch(rest):
        _add_host(sheet, host[1])
    elif record.type in ("", "J"):
        return add_source(sheet, rest, "", only_numbered=not record.type)
    elif work.publishers and (
        place := re.search(rf"{re.escape(work.publishers[0].value)}, ([^\d.]+)$", rest)
    ):
        work.places = work.places or isbd.statement(place[1])
    else:
        return False
    return True


def add_source(sheet: Worksheet, text: str, language: str, *, only_numbered: bool = False) -> bool:
    """A journal or series with its numbering, or either alone. Whether it was taken."""
    title, numbering, year = parse_citation(text)
    if not any(numbering) and (only_numbered or not title):
        return False
    serial = sheet.level(_SERIAL)
    if only_numbered and serial.titles and serial.volume:
        return False
    if title and all(title.casefold() != held.value.casefold() for held in serial.titles):
        code = language_code(language)
        add_title(sheet, _SERIAL, title, "" if code == "th" else code)
    add_numbering(serial, numbering)
    if title and sheet.record.type != "B":
        sheet.cited_year = sheet.cited_year or year
    return True


def _add_host(sheet: Worksheet, text: str) -> None:
    """`Book. Publisher, Place, pp. 1-9`, or `Conference, 3-4 May 2019, Place`."""
    work = sheet.level(_WORK)
    if pages := _LAST_PAGES.search(text):
        work.pages, text = parse_numbering(pages[1]).pages, text[: pages.start()]
    if "K" in sheet.record.forms and not pages:
        conference, parts = sheet.conference(_WORK), _MEETING.fullmatch(text)
        conference.names.append(Text(parts[1] if parts else text))
        conference.dates += isbd.statement(parts[2] if parts else "")
        conference.places += isbd.statement(parts[3] or "" if parts else "")
        return
    title, _, imprint = text.partition(". ")
    add_title(sheet, _HOST, title, "")
    host = sheet.level(_HOST)
    host.publishers, work.publishers = work.publishers, []
    if host.publishers:
        host.places = isbd.statement(imprint.partition(f"{host.publishers[0].value}, ")[2])


def _title_end(sheet: Worksheet, text: str) -> int:
    """Where the work's own title ends in the citation, or 0."""
    words = list(_WORD.finditer(text[:_LONGEST]))
    spaced = f" {' '.join(word[0].casefold() for word in words)} "
    for title in sheet.level(_WORK).titles:
        own = _WORD.findall(title.value.casefold())
        start = spaced.find(f" {' '.join(own)} ") if own else -1
        end = words[spaced.count(" ", 0, start) + len(own) - 1].end() if start >= 0 else 0
        # A title at the very start may be only the first words of the journal's name.
        if start > 0 or (end and text[end : end + 2] == ". "):
            return end
    opening = _OPENING.match(text[:_LONGEST])
    return opening.end() if opening else 0
