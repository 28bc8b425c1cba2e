"""From a filled worksheet to a record: what depends on more than one field."""

import re
from functools import lru_cache

from msgspec.structs import replace

from analyzers.dates import Years, gregorian, parse_date
from analyzers.language import guess_language
from indexer.common.i18n import _
from indexer.intake.schemes.transforms.description import add_title
from indexer.intake.schemes.worksheet import Rule, Worksheet
from indexer.model import Body, Level, Project, Record, Relation, Title
from indexer.model.codes import is_country
from indexer.model.entries import Entry, Item, Notice
from indexer.model.record import Material, RelationType

_CENTRE = re.compile(r"[A-Za-z]{2}(?= ?\d\d)")
_RELATORS: dict[str, RelationType] = {"T": "translation", "G": "generic"}
_COUNTRY_NUMBERS = ("trn", "caris", "rn")


def assemble(sheet: Worksheet, where: str, local: str = "") -> list[Item]:
    record = sheet.record
    for rule, value in sheet.fallback_titles:
        if any(level.titles for letter, level in sheet.levels.items() if letter != "S"):
            sheet.leave(rule.tag, value)
        else:
            add_title(sheet, rule, value, rule.language)
    _settle_levels(sheet)
    _settle_people(sheet)
    _settle_titles(sheet)
    _settle_links(sheet)
    _settle_years(sheet)
    _settle_material(record)
    centres = (_country(one.value[:5]) for one in record.numbers if one.type in _COUNTRY_NUMBERS)
    record.country = next(centres, "") or record.country
    entry = Entry(record, where, sheet.action, sheet.affected, local=sheet.local or local)
    return [entry, *(Notice(where, warning) for warning in sheet.warnings)]


def _settle_levels(sheet: Worksheet) -> None:
    """The lowest level with a title is the work; a level without one lends it its fields."""
    record = sheet.record
    part, book, record.serial = (sheet.levels.get(letter) for letter in "AMS")
    is_serial = record.levels == "S"  # or an article that lost its title would pass for its journal
    if part and part.titles:
        record.work, letters = part, "A" if sheet.analytic else "M"
        if book and (book.titles or (record.levels.startswith("AM") and sheet.analytic)):
            record.host, letters = book, "AM"
        elif book:
            _merge(part, book)
    elif record.serial and record.serial.titles and not (book and book.titles) and is_serial:
        record.work, record.serial, letters = record.serial, None, "S"
        for other in filter(None, (book, part)):
            _merge(record.work, other)
    elif part and (part.people or part.pages) and record.levels.startswith("AM"):
        record.work, record.host, letters = part, book, "AM"  # untitled: it is not its host
    else:
        record.work, letters = book or part or record.work, "M"
        if book and part:
            _merge(book, part)
    if not record.levels and record.kind == "publication" and record.work.titles:
        in_serial = record.serial or (letters == "A" and record.type == "J")
        record.levels = letters + ("S" if in_serial else "")


def _merge(level: Level, other: Level) -> None:
    for name in Level.__struct_fields__:
        held, given = getattr(level, name), getattr(other, name)
        if not given or held == given:
            continue
        if isinstance(held, list):
            held += [item for item in given if item not in held]
        elif not held:
            setattr(level, name, given)
        elif isinstance(held, str):
            setattr(level, name, f"{held}; {given}")
        else:
            for part in ("names", "places", "dates", "session"):
                getattr(held, part).extend(getattr(given, part))


def _settle_people(sheet: Worksheet) -> None:
    work = sheet.record.work
    if sheet.thai_bodies:
        if len(work.bodies) == len(sheet.thai_bodies):
            for body, name in zip(work.bodies, sheet.thai_bodies, strict=True):
                body.name_th = name
        else:  # which is whose cannot be told
            work.bodies += [Body(name) for name in sheet.thai_bodies]
    if sheet.address and work.bodies:
        work.bodies[0].address = sheet.address
    elif sheet.address:
        sheet.leave("031", sheet.address)
    if sheet.specialities:
        _settle_specialities(sheet)
        work.people.sort(key=lambda person: person.role != "leader")


def _settle_specialities(sheet: Worksheet) -> None:
    by_tag: dict[str, list[tuple[Rule, str, list[str]]]] = {}
    for given in sheet.specialities:
        by_tag.setdefault(given[0].of, []).append(given)
    for tag, fields in by_tag.items():
        people = sheet.named_in.get(tag, []) if tag else sheet.record.work.people
        for position, (rule, value, terms) in enumerate(fields):
            if people:
                people[min(position, len(people) - 1)].specialities += terms
            else:
                sheet.leave(rule.tag, value)


def _settle_titles(sheet: Worksheet) -> None:
    record = sheet.record
    if record.kind == "project" and not record.work.languages and sheet.exchange_language:
        record.work.languages = [sheet.exchange_language]
    spoken = record.languages
    originals = sheet.original_titles
    for title in originals:
        title.language = title.language or _original_language(title, spoken)
    for level in record.all_levels:
        for title in level.titles if level is not record.serial else ():
            title.language = title.language or guess_language(title.value)
        if len(level.titles) > 1:
            level.titles.sort(key=lambda one: _rank(one, level.languages or spoken, originals))


def _original_language(title: Title, spoken: list[str]) -> str:
    """Its tag is for languages other than English, French and Spanish, which have their own."""
    others = [code for code in spoken if code not in ("en", "fr", "es")]
    return others[0] if len(others) == 1 else ""


def _rank(title: Title, spoken: list[str], originals: list[Title]) -> tuple[bool, bool, int]:
    if title.language in spoken:
        place = spoken.index(title.language)
    else:
        original = not spoken and (title.language == "th" or title in originals)
        place = len(spoken) + (not original)
    return title.variant, title.translated, place


def _settle_links(sheet: Worksheet) -> None:
    record = sheet.record
    if not (sheet.related or record.relations):
        return
    kind = _RELATORS.get(sheet.relator, "other")
    links = [Relation(kind, number) for number in sheet.related]
    seen = {number.value for number in record.numbers if number.type != "caris"}
    links, record.relations = links + record.relations, []
    for link in links:
        if link.number not in seen:
            seen.add(link.number)
            record.relations.append(link)


@lru_cache(maxsize=1_024)
def _country(number: str) -> str:
    """The centre's code, where it is a country's: XF is FAO, and R1 a second Russian centre."""
    centre = _CENTRE.match(number)
    code = centre[0].upper() if centre else ""
    return code if is_country(code) else ""


# The Gregorian years of a record.

_PROJECT_DATE = re.compile(r"(\d{4})[-/ ]?(\d\d)?(?:\d\d)? ?(\?*)")

years_of = lru_cache(maxsize=20_000)(parse_date)


def _settle_years(sheet: Worksheet) -> None:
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


def with_years(record: Record, held: Record) -> Record:
    """For a record that came as a model: its years follow its dates, unless they are given."""

    def dates(one: Record) -> object:
        project = one.project or Project()
        return [level.dates for level in one.all_levels], project.start, project.months, project.end

    if dates(record) == dates(held) or record.year not in (None, held.year):
        return record
    sheet = Worksheet(replace(record, year=None, last_year=None, year_uncertain=False))
    _settle_years(sheet)
    return sheet.record if sheet.record.year else record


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


# Maps, recordings and computer files among AGRIS records, which say so only in words.

SCALE = re.compile(r"(?i)(?:s[ck]al[ae]|มาตรา?ส่วน|มาตรฐาน)?\s*\b1 ?: ?\d{1,3}(?:[., ]?\d{3})+")

_MAP = re.compile(r"(?i)\b(?:maps?|atlas(?:es)?|peta|sheets?|lembar)\b|แผนที่")
_PAGED = re.compile(r"\bv?p\.|หน้า|\bh[a]?lm?\b")
# Video comes first: a videocassette is also a cassette, and a film has sound.
_MEDIA: dict[Material, re.Pattern[str]] = {
    "video": re.compile(r"(?i)video|\bfilms?\b(?! ?strip)|\b(?:vhs|vcd|dvd)\b|วี[ดิี]+โอ|วีดิทัศน์"),
    "computer": re.compile(r"(?i)cd-?rom|dis[ck]ette|disket|comput|komputer|\bdisks?\b|ซีดีรอม"),
    "sound": re.compile(r"(?i)sound|audio|cassette|kaset|\btapes?\b|rekaman suara|บันทึกเสียง"),
    "graphic": re.compile(r"(?i)slides?\b|photograph|film ?strip|poster|สไลด์"),
}


def _settle_material(record: Record) -> None:
    if record.material or not (record.type == "T" or "Y" in record.forms):
        return
    collation = " ".join(text.value for text in record.work.collation)
    notes = " ".join(text.value for text in record.work.notes)
    if record.type == "T":
        kinds = (
            kind for text in (collation, notes) for kind in _MEDIA if _MEDIA[kind].search(text)
        )
        record.material = next(kinds, "")
    elif record.levels[:1] != "A" and _is_map(collation, notes):
        scale = SCALE.search(notes)
        record.material, record.special_area = "map", scale[0].strip() if scale else ""


def _is_map(collation: str, notes: str) -> bool:
    """Y also marks a book that merely holds maps."""
    if not collation:
        return bool(SCALE.search(notes))
    return "atlas" in collation.lower() or bool(
        _MAP.search(collation) and not _PAGED.search(collation)
    )
