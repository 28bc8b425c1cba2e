"""The cataloguing rules for numbers, description, literary indicators, subjects and projects."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

from indexer.intake.schemes.assembly import SCALE, project_month, years_of
from indexer.intake.validation.findings import Case, Violation
from indexer.model import Level, Record, Text
from indexer.model.codes import AGRIS_TYPES, LITERARY_INDICATORS, category_group
from indexer.model.codes import categories as category_groups
from indexer.model.numbers import (
    ENTRY_YEAR,
    IDENTIFYING,
    SPECIAL_DATABASE,
    TAB,
    TRN,
    is_valid_isbn,
    is_valid_issn,
    isbn_key,
    issn_key,
)
from indexer.vocabulary import Thesaurus

# Rules for a record's numbers and codes.

_PATTERNS = {
    "trn": (TRN, "ID2003000705"),
    "caris": (TRN, "ID200400156"),
    "tab": (TAB, "TAB000025490001"),
    "other": (SPECIAL_DATABASE, "KC0100001"),
}
_THAI_TRN = (rf"[A-Z]{{2}}{ENTRY_YEAR}\d{{6}}", "TH1999000001")
_RELATED = rf"{TRN}|{TAB}|(?:\d\d-?)?\d{{6}}"  # an AGRINDEX RN is digits only
_CODES = {
    "relator": ("T", "G"),
    "checked": ("T", "C"),
    "levels": ("AS", "AM", "AMS", "M", "MS", "S"),
    "type": tuple(AGRIS_TYPES),
    "forms": tuple(LITERARY_INDICATORS),
}


def numbers(case: Case) -> Iterator[Violation]:
    held = [number for number in case.record.numbers if not number.former]
    own = "caris" if case.record.kind == "project" else "trn"
    named = any(number.type in IDENTIFYING or number.type == "other" for number in held)
    if not named and not case.given("affected"):
        yield Violation("number-missing", case.tag(own))
    for number in held:
        pattern = _PATTERNS.get(number.type)
        if number.type == "trn" and case.rule_set == "thai":
            pattern = _THAI_TRN
        if pattern and not re.fullmatch(pattern[0], number.value, re.ASCII):
            tag = case.tag("other_number" if number.type == "other" else number.type)
            yield Violation("number-pattern", tag, number.value, pattern[1])


def check_digits(case: Case) -> Iterator[Violation]:
    for number in case.record.numbers:
        kind, value = number.type, number.value
        if kind == "isbn" and not is_valid_isbn(isbn_key(value)):
            yield Violation("isbn-check-digit", case.tag_holding(value, kind), value)
        elif kind == "issn" and not is_valid_issn(issn_key(value)):
            yield Violation("issn-check-digit", case.tag_holding(value, kind), value)


def related_numbers(case: Case) -> Iterator[Violation]:
    relators, related = case.given("relator"), case.given("related")
    if relators and not related:
        yield Violation("relator-needs-number", case.tag("related"), relators[0][1])
    if related and not relators:
        yield Violation("number-needs-relator", case.tag("relator"), related[0][1])
    for tag, value in related + case.given("affected"):
        for number in re.split(r" ?[;,] ?", value):
            if not re.fullmatch(_RELATED, number, re.ASCII):
                yield Violation("number-pattern", tag, number, _PATTERNS["trn"][1])


def codes(case: Case) -> Iterator[Violation]:
    record = case.record
    statuses = tuple("NCTD" if record.kind == "project" else "NCD")
    for to, known in (("status", statuses), *((to, _CODES[to]) for to in ("relator", "checked"))):
        for tag, value in case.given(to):
            if value.upper() not in known:
                yield Violation("code-unknown", tag, value, ", ".join(known))
    unread = {field.tag: field.value for field in record.unmapped}
    read = {"type": [record.type], "levels": [record.levels], "forms": record.forms}
    for to, values in read.items():
        tag = case.tag(to) if case.given(to) else ""
        for value in values if tag else ():
            # What could not be read as a type or a level was left unmapped.
            if value not in _CODES[to] or (to == "levels" and tag in unread):
                shown = unread.get(tag, "") if not value or value in _CODES[to] else value
                if shown:
                    yield Violation("code-unknown", tag, shown, ", ".join(_CODES[to]))
    if record.content_type and not re.fullmatch("0[0-6]", record.content_type):
        yield Violation("code-unknown", case.tag("content_type"), record.content_type, "00-06")


# Rules for titles, dates and abstracts.

_LONGEST_ABSTRACT = 2_000
# A full stop that belongs to an initial, an abbreviation or the author of a species is no fault.
_ABBREVIATION = re.compile(
    r"(?:\b[^\W\d_]|\.|\w\.\w{1,4}|(?:^| )[\u0e01-\u0e4e]{2,3}"
    r"|\b(?i:spp?|ssp|cvs?|var|etc|al|eds?|inc|ltd"
    r"|co|jr|sr|dkk|dll|linn|merr|jacq|mill|roxb|muell|arg|lam|pers|sacc|rosc|hook|willd))\.$"
)
_MONTHS = (
    r"jan|ม\.? ?ค|มกรา", r"[fp]eb|ก\.? ?พ|กุมภา", r"mar|มี\.? ?ค|มีนา", r"apr|เม\.? ?ย|เมษา",
    r"may|mei|พ\.? ?ค|พฤษภา", r"jun|มิ\.? ?ย|มิถุนา", r"jul|ก\.? ?ค|กรกฎา", r"a[ug]|ส\.? ?ค|สิงหา",
    r"sep|ก\.? ?ย|กันยา", r"o[ck]t|ต\.? ?ค|ตุลา", r"no[vp]|พ\.? ?ย|พฤศจิ", r"de[cs]|ธ\.? ?ค|ธันวา",
)  # fmt: skip
_MONTH = re.compile("(?<![a-z])(?:" + "|".join(f"({names})" for names in _MONTHS) + ")")
_DAY = re.compile(r"(?<![\d/])(?<!\d{4}-)\d\d?(?![\d/])")


def title_present(case: Case) -> Iterator[Violation]:
    if not case.record.title.strip():
        yield Violation("title-missing", case.tag("title"))


def title_endings(case: Case) -> Iterator[Violation]:
    for letter, level in case.levels:
        for title in level.titles if letter != "S" else ():
            if title.value.endswith(".") and not _ABBREVIATION.search(title.value[-12:]):
                tag = case.tag_holding(title.value[:-1][-40:], "title", letter)
                yield Violation("title-full-stop", tag, title.value)


def dates(case: Case) -> Iterator[Violation]:
    for letter, level in case.levels:
        for date in level.dates:
            if years_of(date.value, date.language).slip:
                tag = case.tag_holding(date.value, "date")
                yield Violation("date-without-year", tag, date.value)
        yield from _parallel_dates(case, level.dates, "date", letter)
        if level.conference:
            yield from _parallel_dates(case, level.conference.dates, "conference_date", letter)


def _parallel_dates(case: Case, texts: list[Text], to: str, letter: str) -> Iterator[Violation]:
    thai = next((text.value for text in texts if text.language == "th"), "")
    english = next((text.value for text in texts if text.language != "th"), "")
    if thai and english:
        parts = zip(_parts(thai, "th"), _parts(english, ""), strict=True)
        if any(ours and theirs and ours != theirs for ours, theirs in parts):
            tags = (tag for tag, value in reversed(case.given(to)) if value == thai)
            yield Violation("thai-date-differs", next(tags, case.tag(to, letter)), thai, english)


def _parts(date: str, language: str) -> tuple[list[int], list[int], list[int]]:
    """The years, months and days that a date names."""
    years = [year for year in years_of(date, language)[:2] if year]
    months = [found.lastindex or 0 for found in _MONTH.finditer(date.lower())]
    full_year = re.search(r"\d{4}", date)
    return years, months, [int(day) for day in _DAY.findall(date)] if months and full_year else []


def abstracts(case: Case) -> Iterator[Violation]:
    for abstract in case.record.abstracts:
        if len(abstract.value) > _LONGEST_ABSTRACT:
            tag = case.tag_holding(abstract.value, "abstract")
            yield Violation("abstract-too-long", tag, str(len(abstract.value)))


# Rules that tie types and literary indicators to the fields they need, and the reverse.

_NEEDS = {
    "E": ("summary_statement",),
    "K": ("conference", "conference_place", "conference_date"),
    "P": ("report",),
    "R": ("bodies", "report"),
    "U": ("bodies", "degree"),
    "V": ("availability",),
}
_CALLS_FOR = {"summary_statement": "E", "conference": "K", "report": "PR", "degree": "U"}
_HAS: dict[str, Callable[[Level], object]] = {
    "summary_statement": lambda level: level.summary_statement,
    "conference": lambda level: level.conference and level.conference.names,
    "conference_place": lambda level: level.conference and level.conference.places,
    "conference_date": lambda level: level.conference and level.conference.dates,
    "bodies": lambda level: level.bodies,
    "degree": lambda level: level.degree,
    "availability": lambda level: level.availability,
    "note": lambda level: level.notes,
    "collation": lambda level: level.collation,
}
_BIBLIOGRAPHY = re.compile(r"(?i)bibliogra|บรรณานุกรม")
_REFERENCES = re.compile(r"(?i)(?<!\d)(\d{2,5}) ?refs?\b")
_MAP = re.compile(r"(?i)\b(?:maps?|peta|atlas)\b|แผนที่")
_MANY_REFERENCES = 50


def _has(record: Record, element: str) -> bool:
    if element == "report":
        return any(number.type == "report" for number in record.numbers)
    return any(_HAS[element](level) for level in record.all_levels)


def _tag(case: Case, element: str) -> str:
    """A conference or a place of deposit is recorded with the host, where there is one."""
    if element == "availability":
        return case.tag(element, "S" if case.record.levels == "AS" else "M")
    for letter, level in case.levels if element.startswith("conference") else ():
        if level.conference:
            return case.tag(element, letter)
    return case.tag(element)


def needed_fields(case: Case) -> Iterator[Violation]:
    record, thai = case.record, case.rule_set == "thai"
    for form in record.forms:
        for element in _NEEDS.get(form, ()):
            # The Thai centre has dropped the degree, and counts an address as availability.
            excused = thai and (element == "degree" or (element == "availability" and record.urls))
            if not excused and not _has(record, element):
                yield Violation("form-needs-field", _tag(case, element), form)
    for element in ("note", "collation") if record.type == "T" else ():
        if not _has(record, element):
            yield Violation("multimedia-needs-field", _tag(case, element))
    if record.type == "J" and record.levels != "AS":
        yield Violation("article-level", case.tag("levels"), record.levels or "-")


def needed_forms(case: Case) -> Iterator[Violation]:
    record = case.record
    for element, forms in _CALLS_FOR.items():
        if _has(record, element) and not set(forms) & set(record.forms):
            tag = next((tag for tag, _ in case.given(element)), case.tag(element))
            yield Violation("field-needs-form", case.tag("forms"), tag, "/".join(forms))


def non_conventional(case: Case) -> Iterator[Violation]:
    record = case.record
    if "V" in record.forms:
        for letter, level in case.levels:
            for text in level.publishers:
                yield Violation("v-forbids-publisher", case.tag("publisher", letter), text.value)
    elif case.rule_set == "thai":
        yield Violation("v-required", case.tag("forms"))
    elif given := case.given("availability"):
        yield Violation("field-suggests-form", case.tag("forms"), given[0][0], "V")


def notes(case: Case) -> Iterator[Violation]:
    forms = case.record.forms
    text = " ".join(note.value for level in case.record.all_levels for note in level.notes)
    many = any(int(count) >= _MANY_REFERENCES for count in _REFERENCES.findall(text))
    # The Thai manual accepts "500 ref." where the Indonesian one wants "Bibliography: p. ...".
    bibliography = _BIBLIOGRAPHY.search(text) or (many and case.rule_set == "thai")
    if "Y" in forms and not SCALE.search(text):
        yield Violation("y-needs-scale", case.tag("note"))
    elif "Y" not in forms and SCALE.search(text) and _MAP.search(text):
        yield Violation("field-suggests-form", case.tag("forms"), case.tag("note"), "Y")
    if "Z" in forms and "Q" in forms:
        yield Violation("z-with-q", case.tag("forms"))
    if "Z" in forms and not bibliography:
        yield Violation("z-needs-bibliography", case.tag("note"))
    elif (bibliography or many) and "Z" not in forms and "Q" not in forms:
        yield Violation("field-suggests-form", case.tag("forms"), case.tag("note"), "Z")


# Rules for subject categories, descriptors and specialities.

_MOST_CATEGORIES = 3
_NEAR_ENOUGH = 60  # of 100, by spelling


@cache
def _agris_codes() -> frozenset[str]:
    groups = category_groups().items()
    return frozenset(code for group, codes in groups if group != "IBIC" for code in codes)


def category_count(case: Case) -> Iterator[Violation]:
    held, primary = case.record.categories, case.tag("categories")
    given = [tag for tag, _ in case.given("categories")]
    if not held or (given and primary not in given):
        yield Violation("category-missing", primary)
    if len(held) > _MOST_CATEGORIES:
        yield Violation("category-too-many", primary, str(len(held)))


def category_codes(case: Case) -> Iterator[Violation]:
    """The manual names only two of IBIC's codes, so there any three digits pass."""
    ibic = "IBIC" in case.record.databases or not case.record.databases
    for code in case.record.categories:
        if code not in _agris_codes() and not (ibic and category_group(code) == "IBIC" != code):
            same_group = category_groups().get(code[:1], ["F30"])
            hint = min(same_group, key=lambda known: _distance(code, known))
            yield Violation("category-unknown", case.tag_holding(code, "categories"), code, hint)


def _distance(code: str, known: str) -> int:
    digits = code[1:4].upper().replace("O", "0").replace("I", "1")
    return abs(int(digits) - int(known[1:])) if digits.isdecimal() else 0


def terms(case: Case) -> Iterator[Violation]:
    thesaurus = case.thesaurus
    if thesaurus is None or not thesaurus.complete:
        return
    for term in case.record.descriptors:
        language = term.language or "en"
        # A thesaurus loaded in English only cannot judge the Thai or French terms.
        checkable = term.type == "agrovoc" and term.label and _covers(thesaurus, language)
        if checkable and not thesaurus.is_preferred(term.label):
            tag = case.tag_holding(term.label, "descriptors")
            hint = _nearest(thesaurus, term.label, language)
            yield Violation("descriptor-not-preferred", tag, term.label, hint)
    specialities = (one for person in case.record.work.people for one in person.specialities)
    for speciality in dict.fromkeys(specialities):
        if not thesaurus.is_preferred(speciality):
            tag = case.tag_holding(speciality, "specialities")
            hint = _nearest(thesaurus, speciality, "en")
            yield Violation("speciality-not-preferred", tag, speciality, hint)


@lru_cache(maxsize=16)
def _preferred(thesaurus: Thesaurus, language: str) -> tuple[list[str], list[str]]:
    written = thesaurus.preferred_terms(language)
    return written, [term.lower() for term in written]


def _covers(thesaurus: Thesaurus, language: str) -> bool:
    return len(_preferred(thesaurus, language)[0]) * 2 > len(_preferred(thesaurus, "en")[0])


@lru_cache(maxsize=20_000)
def _nearest(thesaurus: Thesaurus, term: str, language: str) -> str:
    from rapidfuzz import fuzz, process

    if preferred := thesaurus.preferred_for(term, language):
        return preferred
    written, folded = _preferred(thesaurus, language)
    near = process.extractOne(
        term.lower()[:100], folded, scorer=fuzz.ratio, score_cutoff=_NEAR_ENOUGH
    )
    return written[near[2]] if near else ""


# Rules for CARIS projects.

_DATE = (r"(?:19|20|25)\d\d(?:0\d|1[0-2]| ?\?)", "200401, 200300, 2003?")
_PROJECT_PATTERNS = {
    "start": _DATE,
    "end": _DATE,
    "reported": _DATE,
    "months": (r"\d\d?\??|\?\d{0,2}|XX", "12, ?, XX"),
}


def objectives(case: Case) -> Iterator[Violation]:
    if not case.record.abstracts:
        yield Violation("objectives-missing", case.tag("abstract"))


def project_dates(case: Case) -> Iterator[Violation]:
    project = case.record.project
    if project is None:
        return
    for name, (pattern, example) in _PROJECT_PATTERNS.items():
        value = getattr(project, name)
        if value and not re.fullmatch(pattern, value):
            yield Violation("project-date-pattern", case.tag(name), value, example)
        elif not value and project.completed and name in ("months", "end"):
            yield Violation("completed-needs-field", case.tag(name))
    start, end = project_month(project.start), project_month(project.end)
    if start and end and (end[0], end[1] or 12) < start[:2]:
        yield Violation("project-ends-before-start", case.tag("end"), project.end, project.start)
