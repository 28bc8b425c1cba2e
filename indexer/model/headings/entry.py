"""The headings that a record files under: main entry, names, conferences, subjects, titles."""

import re
from typing import Literal, NamedTuple

from analyzers.dates import parse_date
from analyzers.languages.thai.spelling import has_thai
from analyzers.names import ET_AL
from indexer.model import Body, Conference, Descriptor, Level, Person, Record, Text, Title
from indexer.model.headings.persons import person_heading, plain_name

# The choice of main entry, and the other names a record files under.

MOST_AUTHORS = 3

# Whoever has one of these roles takes the entry from the original author or the interviewer.
_RESPONSIBLE_FIRST = ("adapter", "interviewee", "leader")
_AUTHORS = frozenset({
    "", "author", "creator", "cartographer", "composer", "artist", "inventor", "photographer",
    "performer",
})  # fmt: skip
_MARC_SCHEMES = ("marc", "indomarc-isis")
_BIBLIOGRAPHY = re.compile(r"bibliogra(?:f|ph)|บรรณานุกรม", re.IGNORECASE)
_ADMINISTRATIVE = re.compile(
    r"annual (?:report|budget)|financial (?:report|statement)|strategic plan|work plan"
    r"|report of the .*(?:committee|commission)|\b(?:regulations|statutes|by-?laws|treaty)\b"
    r"|laporan (?:tahunan|keuangan|kinerja|kegiatan|akuntabilitas|panitia|komisi)"
    r"|rencana (?:strategis|kerja)|\b(?:renstra|undang-undang|peraturan|keputusan menteri)\b"
    r"|anggaran dasar|^(?:perjanjian|kebijakan|kebijaksanaan)\b"
    r"|รายงาน(?:ประจำปี|การเงิน|ผลการดำเนินงาน|คณะกรรมการ)|แผนยุทธศาสตร์|พระราชบัญญัติ|ข้อบังคับ|^ระเบียบ",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    type: Literal["person", "body", "conference"]
    text: str
    twin: str = ""  # the same name in the other script


def main_entry(record: Record) -> str:
    """The main entry heading; empty when the record is entered under its title."""
    heading = main_heading(record)
    return heading.text if heading else ""


def main_heading(record: Record) -> Heading | None:
    chosen = _marked_main(record.work)
    if chosen is None and not _is_under_title_by_choice(record):
        chosen = _by_rule(record)
    heading = _heading(chosen, record) if chosen else None
    return heading if heading and heading.text else None


def name_headings(record: Record) -> list[Heading]:
    """Everyone responsible for the work itself; its host's editors are not."""
    work = record.work
    named: list[Person | Body | Conference] = [*work.people, *work.bodies]
    if work.conference:
        named.append(work.conference)
    return [heading for one in named if (heading := _heading(one, record)).text]


def is_analytic(record: Record) -> bool:
    """Some sources give no level, but a run of pages in a serial is an article."""
    if record.levels.startswith("A") or record.host is not None or record.type == "J":
        return True
    return record.serial is not None and "-" in (record.work.pages or record.serial.pages)


def has_thai_title(record: Record) -> bool:
    return has_thai(record.title)


def _marked_main(work: Level) -> Person | Body | Conference | None:
    named: list[Person | Body | Conference | None] = [*work.people, *work.bodies, work.conference]
    return next((one for one in named if one and one.main), None)


def _is_under_title_by_choice(record: Record) -> bool:
    """In MARC, headings with no 1XX among them mean a title entry."""
    people = record.work.people
    return record.scheme in _MARC_SCHEMES and (not people or any(one.heading for one in people))


def _by_rule(record: Record) -> Person | Body | Conference | None:
    work = record.work
    for person in work.people:
        if person.role in _RESPONSIBLE_FIRST:
            return person
    authors = _authors(record)
    stated = " ".join([work.responsibility, *(author.name for author in authors[:MOST_AUTHORS])])
    if 0 < len(authors) <= MOST_AUTHORS and not ET_AL.search(stated):
        return authors[0]
    if is_analytic(record) or record.kind == "project":
        return None
    if work.conference and work.conference.names and not authors:
        return work.conference
    return work.bodies[0] if work.bodies and _emanates_from_body(record) else None


def _authors(record: Record) -> list[Person]:
    people = record.work.people
    authors = [person for person in people if person.role in _AUTHORS]
    if not authors and _BIBLIOGRAPHY.search(record.title):
        return [person for person in people if person.role == "compiler"]
    return authors


def _emanates_from_body(record: Record) -> bool:
    """AACR2 21.1B2: its administration or laws; or a map, recording or file that it alone made."""
    work = record.work
    if record.material and not work.people and len(work.bodies) <= MOST_AUTHORS:
        return True
    return any(_ADMINISTRATIVE.search(title.value) for title in work.titles)


def _heading(one: Person | Body | Conference, record: Record) -> Heading:
    if isinstance(one, Person):
        heading = Heading(
            "person", person_heading(one, record), one.name_th and plain_name(one.name_th)
        )
    elif isinstance(one, Body):
        heading = Heading("body", one.any_name, one.name_th)
    else:
        heading = Heading("conference", conference_heading(one), conference_heading(one, "th"))
    if heading.twin == heading.text:
        return Heading(heading.type, heading.text)
    if heading.twin and has_thai_title(record):
        return Heading(heading.type, heading.twin, heading.text)
    return heading


# A conference as a heading: Name (number : year : place).

_NUMBERS = (
    re.compile(r"^(\d{1,3})\. +"),  # AGRIS writes "3. Seminar ..."
    re.compile(r"\b(\d{1,3}(?:st|nd|rd|th))\b,?", re.IGNORECASE),
    re.compile(r"\b(ke[- ]?(?:\d{1,3}|(?-i:[IVXL]+)))\b", re.IGNORECASE),
    re.compile(r"(ครั้งที่ ?\d{1,3})(?!\d)"),
    re.compile(r" ([IVX]{1,6})$"),
)
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_QUALIFIED = re.compile(r"\([^()]*(?:\d{4}| : )[^()]*(?:\([^()]*\))?\)\.?$")


def conference_heading(conference: Conference, language: str = "") -> str:
    """In `language` where the record has that form. A name with its qualifiers is kept."""
    names = in_language(conference.names, language)
    if not names:
        return ""
    name = " ".join(names[0].value.split())
    if _QUALIFIED.search(name):
        return name
    name, number = _without_number(name)
    year = _year(in_language(conference.dates, names[0].language))
    if last := re.search(r",? (?:tahun )?((?:1[89]|2[05])\d\d)$", name, re.IGNORECASE):
        name, year = name[: last.start()], year or last[1]
    places = in_language(conference.places, names[0].language)
    place = without_country(places[0].value) if places else ""
    qualifiers = " : ".join(part for part in (number, year, place) if part)
    return f"{name} ({qualifiers})" if qualifiers else name


def without_country(name: str) -> str:
    """AGRIS adds the country to a place or a journal's title; other sources do not."""
    return re.sub(r" *\([^()]*\)$", "", name)


def in_language(forms: list[Text], language: str) -> list[Text]:
    """One set of parallel forms: the Thai ones for Thai, the others for the rest."""
    wanted = [form for form in forms if (form.language == "th") == (language == "th")]
    return [form for form in wanted or forms if form.value.strip()]


def _without_number(name: str) -> tuple[str, str]:
    for pattern in _NUMBERS:
        found = pattern.search(name)
        if found and not name[found.end() :].lower().startswith(" century"):
            rest = " ".join(f"{name[: found.start()]} {name[found.end() :]}".split()).strip(" ,")
            number = f"K{found[1][1:]}" if found[1].startswith("k") else found[1]
            return (rest.removeprefix("The ").removeprefix("the "), number) if rest else (name, "")
    return name, ""


def _year(dates: list[Text]) -> str:
    """As catalogued, so that a Thai heading keeps its era."""
    if not dates:
        return ""
    found = _YEAR.search(dates[0].value)
    return found[0] if found else str(parse_date(dates[0].value).first or "")


# Subject headings as they are traced.


def subject_heading(descriptor: Descriptor) -> str:
    """`Ducks - Hatching`; empty when the record gives only a URI."""
    if not descriptor.label:
        return ""
    return " - ".join([descriptor.label, *descriptor.subdivisions])


# Titles as they file.

_ARTICLES = {
    "en": re.compile(r"\W*(?:the|an?) +(?=\S)(?!to z\b|and\b|or\b)", re.IGNORECASE),
    "fr": re.compile(r"\W*(?:(?:les?|la|une?) +|l['’] ?)(?=\w)", re.IGNORECASE),
    "es": re.compile(r"\W*(?:el|los|las?|una?) +(?=\w)", re.IGNORECASE),
    "pt": re.compile(r"\W*(?:[ao]s?|uma?) +(?=\w)", re.IGNORECASE),
    "de": re.compile(r"\W*(?:der|die|das|eine?) +(?=\w)", re.IGNORECASE),
    "nl": re.compile(r"\W*(?:de|het|een) +(?=\w)", re.IGNORECASE),
}


def filing_title(record: Record) -> str:
    """The title proper from its first filing word."""
    return filing_form(record.work.titles[0]) if record.work.titles else ""


def filing_form(title: Title) -> str:
    return title.value[nonfiling_length(title) :].lstrip(" [(\"'“‘«¿¡.…") or title.value


def nonfiling_length(title: Title) -> int:
    """The cataloguer's count, or else the length of an initial article."""
    if 0 < title.nonfiling < len(title.value):
        return title.nonfiling
    # Files often give the wrong language, so English articles are tried on every title.
    for language in (title.language, "en"):
        if language in _ARTICLES and (found := _ARTICLES[language].match(title.value)):
            return found.end()
    return 0
