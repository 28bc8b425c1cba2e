"""Who did the work: the keys behind the pages of researchers and the directory of specialities."""

import re
from collections.abc import Iterator

from analyzers.folding import fold
from analyzers.names import name_key
from indexer.fields.declare import KeyField, Keys
from indexer.model import Person, Record
from indexer.vocabulary import Vocabulary

AT = " @ "  # between a single name and what tells its bearer from others
OF = " | "  # between a speciality and a researcher

_LONGEST_KEY = 250
_PLACE = re.compile(r"(?:,[^,()]{1,60})? ?\([^()]{1,60}\)$")


def without_place(institution: str) -> str:
    """AGRIS ends a name with ", Bogor (Indonesia)"; CARIS keeps that for the address."""
    return _PLACE.sub("", institution).strip() or institution


def workplace(person: Person, record: Record) -> str:
    """The person's own affiliation, or else the institution that runs the project."""
    if person.affiliations:
        return person.affiliations[0].value
    if record.kind == "project" and record.work.bodies:
        return record.work.bodies[0].name or record.work.bodies[0].name_th
    return ""


def person_keys(person: Person, record: Record) -> list[tuple[str, str]]:
    """A key and the name, for each script the name is given in.

    Many Indonesians have one name only, and share it with thousands. Such a name is one person
    within one institution, and where no institution is given, within one record.
    """
    keys = []
    for name in (person.name, person.name_th):
        key = name_key(name)
        if key and " " not in key:
            key += AT + (without_place(fold(workplace(person, record))) or record.id)
        if key:
            keys.append((key[:_LONGEST_KEY], name))
    return keys


def _researchers(record: Record, vocabulary: Vocabulary) -> Keys:
    return [key for person in record.work.people for key in person_keys(person, record)]


def _specialists(record: Record, vocabulary: Vocabulary) -> Iterator[tuple[str, str]]:
    for person in record.work.people:
        for speciality in person.specialities:
            for key, name in person_keys(person, record)[:1]:
                yield vocabulary.thesaurus.key(speciality) + OF + key, name


FIELDS = (KeyField("researcher", _researchers), KeyField("specialist", _specialists))
