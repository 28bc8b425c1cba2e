"""A person's name as a heading, in the order of a title page, and in the parts of a citation."""

import re
from functools import lru_cache
from typing import NamedTuple

from analyzers.languages.thai.spelling import has_thai
from analyzers.names import order, parse_name
from indexer.model import Person, Record

# Repositories invert Thai names. After the comma of a true heading stands a rank or "pseudonym".
_INVERTED_THAI = re.compile(r"([ก-๎]+), (?!พระ|สมเด็จ|หลวง|เจ้า|ขุน|กรม|นามแฝง)([ก-๎]+)")


class CitedName(NamedTuple):
    family: str  # the whole name, if it is never cut or shortened
    given: str = ""
    suffix: str = ""


def person_heading(person: Person, record: Record | None = None) -> str:
    """The record, when given, tells whether its names are in filing order already."""
    name = parse_name(person.any_name)
    if person.heading and name.written == name.plain:
        heading = name.written
    else:
        heading = _joined(_entered(person, record), name.suffix, name.aside)
    dates = person.dates or name.dates
    return f"{heading}, {dates}" if dates and heading else heading


def cited_name(person: Person, record: Record) -> CitedName:
    """A name that files in direct order, as every Thai one does, stays whole."""
    name, entered = parse_name(person.any_name), _entered(person, record)
    if not (name.is_body or has_thai(entered)):
        family, _, given = entered.partition(", ")
        if given:
            return CitedName(family, given.title() if given.islower() else given, name.suffix)
        if parts := order.surname_and_initials(entered):
            return CitedName(*parts, name.suffix)
    return CitedName(_joined(entered, name.suffix))


def direct_order(text: str) -> str:
    """`Sriyadi, B.` as `B. Sriyadi`, for a statement of responsibility."""
    name = parse_name(text)
    if name.is_body or has_thai(name.plain):
        return _joined(_INVERTED_THAI.sub(_thai_order, name.plain), name.aside)
    return _joined(order.direct(name.plain), name.suffix, name.aside)


@lru_cache(maxsize=50_000)
def plain_name(text: str) -> str:
    """In the order given, without titles, degrees and "et al."."""
    name = parse_name(text)
    gap = ", " if "," in name.plain else " "
    return _joined(gap.join(filter(None, (name.plain, name.suffix))), name.aside)


def _entered(person: Person, record: Record | None) -> str:
    text = person.any_name
    if person.heading:
        return parse_name(text).plain
    return _entry_order(text, _is_in_filing_order(person, record))


def _is_in_filing_order(person: Person, record: Record | None) -> bool:
    if person.name_th or person.nationality == "TH":
        return True
    if record is None:
        return False
    # AGRIS AP puts the surname first, with a comma or without.
    return has_thai(record.title) or (
        record.scheme in ("agris-ap", "thai") or record.country == "TH" or "th" in record.languages
    )


@lru_cache(maxsize=50_000)
def _entry_order(text: str, kept: bool) -> str:
    name = parse_name(text)
    if has_thai(name.plain):
        return name.plain if name.is_body else _INVERTED_THAI.sub(_thai_order, name.plain)
    if name.is_body or "," in name.plain or (kept and not order.leads_with_initial(name.plain)):
        return name.plain
    return order.inverted(name.plain)


def _thai_order(found: re.Match[str]) -> str:
    return f"{found[2]} {found[1]}" if found[0] == found.string else found[0]


def _joined(*parts: str) -> str:
    return " ".join(filter(None, parts))
