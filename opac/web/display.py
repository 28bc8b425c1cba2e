"""Small conversions between a record and what a reader sees."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

from babel.dates import get_month_names

from analyzers.dates import ERA_OFFSET, gregorian
from analyzers.language import language_of
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from indexer.common.i18n import _, current_language
from indexer.model import Level, Person, Record, Text, Title, codes
from opac.search.query.syntax import QUOTES
from opac.web.context import searcher, settings

_SAMPLE = 200  # characters from which a language is guessed
_CARIS_DATE = re.compile(r"(?P<year>[12]\d{3})[-/ ]?(?P<month>\d\d)?(?P<doubt>\??)/*")
_SUBFIELD = re.compile(r"([\^\x1f]\w)")
_QUOTE = re.compile(f"[{QUOTES}]")
_LONGEST_PHRASE = 300
_DISTINCT_FORMS = "UKPYRCG"  # thesis, conference, patent, map, report, standard, legislation
_LANGUAGE_TAG = re.compile("[a-z]{2,3}")


def library_name() -> str:
    own = {"id": settings().name_id, "th": settings().name_th}.get(current_language())
    return own or settings().name or _("Agricultural research catalogue")


def text_language(value: str, declared: str = "") -> str:
    """The language to mark text with, or "" if unknown. Its script outweighs a wrong tag."""
    return _language_of(value[:_SAMPLE], declared if _LANGUAGE_TAG.fullmatch(declared) else "")


_language_of = lru_cache(maxsize=10_000)(language_of)


def era_year(year: int) -> int:
    return year + ERA_OFFSET if current_language() == "th" else year


def year_span(first: int | None, last: int | None = None) -> str:
    """Gregorian years as the reader counts them, with the era named where it is Buddhist."""
    if first is None:
        return ""
    span = f"{era_year(first)}–{era_year(last)}" if last and last != first else era_year(first)
    return f"พ.ศ. {span}" if current_language() == "th" else str(span)


def record_years(record: Record) -> str:
    span = year_span(record.year, record.last_year)
    return f"{span}?" if span and record.year_uncertain else span


def count(number: int) -> str:
    grouped = f"{number:,}"
    return grouped.replace(",", ".") if current_language() == "id" else grouped


def code_label(table: str, code: str) -> str:
    return codes.code_label(table, code, current_language())


def concept_label(term: str) -> str:
    """A descriptor or speciality in the reader's language, if the thesaurus knows it."""
    return searcher().thesaurus.key_label(term, current_language()) or term


def kind_label(record: Record) -> str:
    """The one word that tells a patron most about what a publication is."""
    if record.material:
        return code_label("material", record.material)
    if form := next((form for form in _DISTINCT_FORMS if form in record.forms), None):
        return code_label("form", form)
    if record.type and record.type != "I" and not record.host:
        return code_label("type", record.type)
    if record.host:
        return code_label("level", "AM")
    return code_label("level", "AS") if record.levels == "AS" else code_label("kind", record.kind)


def project_date(text: str) -> str:
    """A CARIS date (200401, 200300, 2003?) in the reader's words and era; others as they are."""
    found = _CARIS_DATE.fullmatch(text.strip())
    if not found:
        return text.strip("/ ")
    month = get_month_names(locale=current_language()).get(int(found["month"] or 0), "")
    return f"{month} {year_span(gregorian(int(found['year'])))}{found['doubt']}".strip()


def day(stamp: str) -> str:
    """An ISO date in the reader's words and era."""
    when = datetime.fromisoformat(stamp)
    return f"{when.day} {project_date(f'{when:%Y%m}')}"


def moment(stamp: str) -> str:
    """A time from the store, such as 2026-01-31T12:00:00Z."""
    return f"{day(stamp)}, {datetime.fromisoformat(stamp):%H:%M} UTC"


def quoted(text: str, field: str = "") -> str:
    """The text as a phrase for the search box."""
    phrase = f'"{_QUOTE.sub(" ", text)[:_LONGEST_PHRASE].strip()}"'
    return f"{field}:{phrase}" if field else phrase


def subfield_pieces(value: str) -> list[str]:
    """A source field without markup: text and subfield codes by turns. MARC's mark is $."""
    return [
        piece.replace("\x1f", "$") if place % 2 else plain_text(piece)
        for place, piece in enumerate(_SUBFIELD.split(value))
    ]


def readers_first(texts: Sequence[Text]) -> list[Text]:
    return sorted(texts, key=lambda text: text.language != current_language())


def in_readers_script(texts: Sequence[Text]) -> Sequence[Text]:
    """Of Thai and Latin-script twins, the ones that the reader can read."""
    thai = current_language() == "th"
    return [text for text in texts if has_thai(text.value) == thai] or texts


def source_line(record: Record) -> Text:
    """Where a record appeared, or who runs a project, for one line of a list."""
    level = record.host or record.serial
    if level and level.titles:
        titles = [Text(title.value, title.language) for title in level.titles]
        return in_readers_script(titles)[0]
    if record.work.people and record.work.bodies:
        return Text(body_names(record.work)[0])
    return in_readers_script(record.work.publishers or [Text("")])[0]


def person_name(person: Person) -> str:
    return (person.name_th if current_language() == "th" else "") or person.any_name


def creators(record: Record) -> list[str]:
    names = [person_name(person) for person in record.work.people]
    return [name for name in names if name] or body_names(record.work)


def body_names(level: Level) -> list[str]:
    thai = current_language() == "th"
    return [(body.name_th if thai else "") or body.any_name for body in level.bodies]


def parallel_title(record: Record) -> Title | None:
    """A second title to show in a list: in the reader's language, or else in English."""
    titles = [title for title in record.work.titles if not title.variant]
    for wanted in (current_language(), "en"):
        for position, title in enumerate(titles):
            if title.language == wanted:
                return title if position else None
    return None
