"""References from the library's own names.txt, and between one name's headings."""

import logging
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from analyzers.names import name_key
from indexer.engines.protocol import Request, Tally
from indexer.engines.query import Term, any_of
from indexer.fields.browse import AUTHOR, heading_key, person_key
from indexer.fields.facets import FACETS
from indexer.headings import person_heading
from indexer.model import Person
from indexer.view import View
from opac.search.drawer.entries import Entry, Reference

NAMES_FILE = "names.txt"

_FORMS = "'Old name = New name' or 'Variant => Heading'"
_SEE = re.compile(r"=>|->|→")
_SEE_ALSO = re.compile(r"[=\t]")


class NameLine(NamedTuple):
    unused: list[str]  # each gets a "see" reference
    used: list[str]  # these refer to one another with "see also"


def read_names(text: str) -> tuple[list[NameLine], list[str]]:
    """The lines of names.txt, and a message for each line that makes no reference."""
    lines, faults = [], []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        *before, last = _SEE.split(line)
        found = NameLine(_names("=".join(before)), _names(last))
        if found.used and len(found.unused) + len(found.used) > 1:
            lines.append(found)
        else:
            faults.append(f"{NAMES_FILE}, line {number}: expected {_FORMS}")
    return lines, faults


def name_references(view: View) -> Iterator[Entry]:
    """Only to headings that have cards: a blind reference wastes the reader's time."""
    lines, faults = read_names(view.vocabulary.files.get(NAMES_FILE, ""))
    for fault in faults:
        logging.getLogger(__name__).warning(fault)
    held = _held(view, {key for line in lines for name in line.used for key in _keys(name)})
    for line in lines:
        targets = {
            name: next((held[k] for k in _keys(name) if k in held), None) for name in line.used
        }
        for name in (*line.unused, *line.used):
            own = targets.get(name) or Reference(heading_key(name), name)
            others = tuple(one for one in targets.values() if one and one.key != own.key)
            if others:
                yield Entry(own.key, own.heading, references=others, preferred=name in targets)


def with_other_headings(view: View, entry: Entry) -> Entry:
    """Cataloguers may enter one name under different words. Each heading refers to the others."""
    key = name_key(entry.heading)
    if " " not in key:
        return entry
    tally = Tally(AUTHOR, None)
    request = Request(Term(FACETS["author"].field.name, key), limit=0, tallies=[tally])
    others = [
        Reference(one.key, one.label)
        for one in view.search(request).tallies[AUTHOR]
        if one.key != entry.key and name_key(one.label) == key
    ]
    return replace(entry, references=tuple(dict.fromkeys((*entry.references, *others))))


def _names(text: str) -> list[str]:
    return [name for part in _SEE_ALSO.split(text) if (name := " ".join(part.split()))]


def _keys(name: str) -> tuple[str, str]:
    """A person may be listed in direct order."""
    return heading_key(name), person_key(person_heading(Person(name)))


def _held(view: View, keys: set[str]) -> dict[str, Reference]:
    if not keys:
        return {}
    request = Request(any_of(AUTHOR, sorted(keys)), limit=0, tallies=[Tally(AUTHOR, None)])
    counts = view.search(request).tallies[AUTHOR]
    return {key: Reference(key, label or key) for key, label, _ in counts if key in keys}
