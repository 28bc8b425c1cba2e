"""What ties a record to others: the numbers it cites, and the whole it is a part of."""

import re
from collections.abc import Iterator
from hashlib import blake2b
from typing import Literal, NamedTuple

from indexer.model import Level, Record
from indexer.model.headings.entry import is_analytic, without_country
from indexer.model.numbers import CENTRE, ENTRY_YEAR, SERIAL, SPECIAL_DATABASE, number_key

Family = Literal["book", "conference", "issue"]

_CITED = re.compile(
    r"(?<![A-Za-z0-9/])(?:TAB[ -]?\d{12}|[A-Z]{2}\d{11,14}"
    rf"|{CENTRE}[ -]?{ENTRY_YEAR}-?{SERIAL}|{CENTRE}{ENTRY_YEAR} \d{{4,6}}"
    rf"|(?!ISBN|ISSN){SPECIAL_DATABASE})(?![A-Za-z0-9])"
    r"|(?:(?<=AGRIS \()|(?<=AGRIS\())\d\d[- ]?\d{6}(?=\))"
)
_DIGITS = re.compile(r"\d{4}")
_NUMBERING = re.compile(r"\d+")
_PAGES = re.compile(r"(?:\b(?:pp?|hal|hlm)\b|หน้า).*|: *\d+ *-.*", re.IGNORECASE)


class Link(NamedTuple):
    type: str  # that of a `Relation`, or "cited"
    number: str


def links(record: Record) -> list[Link]:
    """The record's relations, then the other numbers that its notes name."""
    found = [Link(relation.type, relation.number) for relation in record.relations]
    if record.project:
        found += (Link("publication", n) for n in _cited(record.project.publications))
    notes = [note.value for level in record.all_levels for note in level.notes]
    found += (Link("cited", number) for number in _cited(notes))
    if not found:
        return found
    own = {number_key(number.value) for number in record.numbers}
    unique: dict[str, Link] = {}
    # A note says more about a link than a relation of type "other" does.
    for link in sorted(found, key=lambda link: link.type == "other"):
        key = number_key(link.number)
        if key and (key not in own or link.type in ("replaces", "publication")):
            unique.setdefault(key, link)
    return list(unique.values())


def families(record: Record) -> dict[Family, str]:
    """A key for each whole that the record belongs to; its other parts have the same key."""
    found: dict[Family, str] = {}
    if record.host and record.host.titles:
        found["book"] = book_key(record.host.titles[0].value, record.host.volume, record.year)
    elif record.serial and record.serial.titles and is_analytic(record):
        numbering = _numbering(record.serial, record.work)
        if numbering:
            journal = without_country(record.serial.titles[0].value)
            found["issue"] = _key("issue", journal, numbering, record.year)
    for level in record.all_levels:
        if level.conference and level.conference.names:
            held = _DIGITS.search(" ".join(date.value for date in level.conference.dates))
            name = level.conference.names[0].value
            found["conference"] = _key("conference", name, held[0] if held else record.year)
            break
    return found


def book_key(title: str, volume: str, year: int | None) -> str:
    return _key("book", title, volume, year)


def _cited(texts: list[str]) -> Iterator[str]:
    for text in texts:
        if _DIGITS.search(text):
            yield from _CITED.findall(text)


def _numbering(serial: Level, work: Level) -> str:
    text = f"{serial.volume or work.volume} {serial.issue or work.issue}".strip()
    if not text and serial.collation:
        text = _PAGES.sub("", serial.collation[0].value)
    return "x".join(number.lstrip("0") for number in _NUMBERING.findall(text))


def _key(family: Family, *parts: str | int | None) -> str:
    # Lower case, so that it never equals the key of a number.
    plain = "|".join(number_key(str(part or "")) for part in parts)
    return f"{family[0]}:{blake2b(plain.encode(), digest_size=8).hexdigest()}"
