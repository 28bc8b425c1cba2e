"""Birth years and personal e-mail addresses, which no setting makes public."""

import re
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec.structs import replace

from indexer.model.record import Field, Level, Record

# Bounded, so that a long run of letters is not rescanned from each of them.
_EMAIL = re.compile(
    r" ?(?<![\w.+-])(?:mailto:)?[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})*\.[A-Za-z]{2,}", re.ASCII
)
_EMAIL_SUBFIELD = re.compile(r"[\^$\x1f][mM][^\^$\x1f]*")
_BIRTH_YEAR = re.compile(r"\s*-\s*d\s?\d{2}(?:\d\d)?(?!\d)", re.IGNORECASE)
PERSONAL_COLUMN = re.compile(
    r"e[- ]?mail|surel|birth|\b(?:born|dob|ttl)\b|lahir|อีเมล|(?:ปี|วัน|ศ\.? ?)เกิด", re.IGNORECASE
)
_KEPT_WHOLE = frozenset({"urls", "address"})  # an institution's address is meant to be written to


def without_personal_data(record: Record) -> Record:
    shown = replace(
        record,
        work=_public_level(record.work),
        host=record.host and _public_level(record.host),
        serial=record.serial and _public_level(record.serial),
        urls=[url for url in record.urls if not url.casefold().startswith("mailto:")],
        source=_public_fields(record.source, record),
        unmapped=_public_fields(record.unmapped, record),
    )
    if b"@" not in msgspec.json.encode(shown):
        return shown
    return msgspec.convert(_without_emails(msgspec.to_builtins(shown)), Record)


def personal_fields(record: Record) -> Iterator[Field]:
    """Each person's address and birth year as a field, for formats that have no place for them."""
    for person in (person for level in record.all_levels for person in level.people):
        for tag, value in (("e-mail", person.email), ("birth year", person.birth_year)):
            if value:
                yield Field(tag, f"{person.name or person.name_th}: {value}")


def _public_level(level: Level) -> Level:
    if not any(person.email or person.birth_year for person in level.people):
        return level
    return replace(level, people=[replace(one, email="", birth_year="") for one in level.people])


def _public_fields(fields: list[Field], record: Record) -> list[Field]:
    people = [person for level in record.all_levels for person in level.people]
    born = record.kind == "project" or any(person.birth_year for person in people)
    mailed = any(person.email for person in people)
    named = {field.tag for field in record.unmapped if PERSONAL_COLUMN.search(field.name)}
    shown = []
    for field in fields:
        if field.tag in named or (not field.tag.isdigit() and PERSONAL_COLUMN.search(field.tag)):
            continue
        value = _BIRTH_YEAR.sub("", field.value) if born else field.value
        if mailed and field.tag in ("100", "200"):
            value = _EMAIL_SUBFIELD.sub("", value)
        shown.append(field if value == field.value else replace(field, value=value))
    return shown


def _without_emails(node: Any) -> Any:
    if isinstance(node, str):
        return _unmailed(node) if "@" in node else node
    if isinstance(node, list):
        return [_without_emails(item) for item in node if not _is_only_an_email(item)]
    if isinstance(node, dict):
        return {k: v if k in _KEPT_WHOLE else _without_emails(v) for k, v in node.items()}
    return node


def _unmailed(text: str) -> str:
    head, *subfields = text.split("\x1f")
    if subfields:  # indicators and subfield codes are not part of any address
        return "\x1f".join([head, *(each[:1] + _EMAIL.sub("", each[1:]) for each in subfields)])
    return _EMAIL.sub("", text).strip()


def _is_only_an_email(item: Any) -> bool:
    """Some files give an address in the place of a name."""
    name = item.get("name") if isinstance(item, dict) and "tag" not in item else None
    return isinstance(name, str) and "@" in name and not _unmailed(name)
