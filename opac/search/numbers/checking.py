"""What has become of each of a list of numbers, in a handful of requests."""

import re
from dataclasses import dataclass
from typing import Literal

from indexer.index.fields.keys import NUMBER, known_numbers, lookup_key
from indexer.index.protocol import FacetRequest, Request
from indexer.index.query import And, Not, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Number, Record
from indexer.model.numbers import number_key
from opac.search.drawers import records_by_key
from opac.search.numbers.finding import by_key, keys_of, replaced_by, successors
from opac.search.numbers.shapes import other_paddings, split_label, typed_keys

Status = Literal["held", "replaced", "withdrawn", "reserved", "unknown"]

MOST_SHOWN = 5
EACH_SIDE = 3

_SEPARATORS = re.compile(r"(?:[\r\n\t,|]|;(?!2-[\w#](?![\w-])))+")  # older DOIs end in ";2-X"
_BULLET = re.compile(r"\s*(?:\d{1,4}[.)]|[-*•])\s+")
_SHORTEST_WHOLE = 8  # an ISSN
_SHARED_START = 4


@dataclass(frozen=True, slots=True)
class NumberStatus:
    """A number may name a project and a publication, and each has its own fate."""

    status: Status
    kind: str = ""  # empty for a draft, of which nothing is told
    record: Record | None = None  # the record itself, or the one that took its place
    successor: str = ""  # the number to use instead


@dataclass(frozen=True, slots=True)
class Checked:
    text: str
    key: str
    total: int  # of public records; past MOST_SHOWN they are not among the fates
    fates: list[NumberStatus]
    numbers: list[Number]  # as its holders have it

    @property
    def crowded(self) -> bool:
        return self.total > MOST_SHOWN

    @property
    def status(self) -> Status:
        return "held" if self.crowded else self.fates[0].status


def pasted_numbers(text: str) -> list[str]:
    """One a line or a cell. Spaces part two numbers only when each could be whole."""
    numbers = []
    for cell in _SEPARATORS.split(text):
        bullet = _BULLET.match(cell)
        cell = cell[bullet.end() if bullet else 0 :].strip().strip("\"'\ufeff")
        words = [word for word in cell.split() if split_label(f"{word} 0")[1] != "0"]
        if len(words) > 1 and all(len(number_key(word)) >= _SHORTEST_WHOLE for word in words):
            numbers += words
        elif number_key(cell):
            numbers.append(cell)
    return numbers


def check(searcher: Searcher, numbers: list[str]) -> list[Checked]:
    tried = [candidates(text) for text in numbers]
    query = any_of(NUMBER, sorted({key for keys in tried for key in keys}))
    counted = searcher.search(Request(query, limit=0, facets=[FacetRequest(NUMBER, None)])).facets[
        NUMBER
    ]
    counts = {key: records for key, _, records in counted}
    hidden = And((query, Not(Term("state", "public"))))
    found = searcher.records(hidden, MOST_SHOWN * len(numbers), hidden=True)
    stubs, replacements = by_key(found), successors(searcher, found)
    keys = [next((k for k in each if k in counts or k in stubs), each[0]) for each in tried]
    wanted = {key: counts.get(key, 0) for key in keys}
    public = records_by_key(searcher, NUMBER, wanted, keys_of, MOST_SHOWN)
    checked = []
    for text, key in zip(numbers, keys, strict=True):
        holders = [*public.get(key, ()), *stubs.get(key, ())]
        own = [_own(one, key) for one in holders if one.state != "draft"]
        checked.append(Checked(text, key, wanted[key], _fates(key, holders, replacements), own))
    return checked


def neighbours(searcher: Searcher, key: str) -> list[tuple[str, Record | None]]:
    """The nearest numbers that begin alike, in order; `key` stands among them with no record."""
    counts = {
        other: records
        for start in (key, *other_paddings(key))
        for backwards in (True, False)
        for other, _, records in searcher.reader.keys(NUMBER, start, EACH_SIDE, backwards=backwards)
        if other != key and other.startswith(key[:_SHARED_START])
    }
    ordered = sorted({key, *counts}, key=_in_sequence)
    at = ordered.index(key)
    near = ordered[max(at - EACH_SIDE, 0) : at + EACH_SIDE + 1]
    wanted = {other: counts.get(other, 0) for other in near}
    found = records_by_key(searcher, NUMBER, wanted, keys_of, MOST_SHOWN)
    rows: list[tuple[str, Record | None]] = []
    for other in near if found else ():
        rows += [(key, None)] if other == key else []
        rows += ((_own(one, other).value, one) for one in found.get(other, ()))
    return rows


def _in_sequence(key: str) -> tuple[str, str]:
    """By the value of the serial, however it is padded."""
    return min((key, *other_paddings(key)), key=lambda form: -len(form)), key


def candidates(text: str) -> list[str]:
    """Every key that a typed number may mean, the likeliest first."""
    keys = typed_keys(text) or ["-"]
    return [*keys, *(other for key in keys for other in other_paddings(key))]


def _own(record: Record, key: str) -> Number:
    numbers = [number for number in known_numbers(record) if lookup_key(number) == key]
    return min(numbers, key=lambda number: number.former)


def _fates(
    key: str, holders: list[Record], replacements: dict[str, list[Record]]
) -> list[NumberStatus]:
    fates = [fate for one in holders for fate in _fates_of(one, key, replacements.get(one.id, []))]
    fates.sort(key=lambda fate: (fate.status != "held", fate.kind == "project"))
    unique: dict[str, NumberStatus] = {}
    for fate in fates:
        unique.setdefault(fate.record.id if fate.record else fate.kind, fate)
    return list(unique.values()) or [NumberStatus("reserved" if holders else "unknown")]


def _fates_of(record: Record, key: str, replacements: list[Record]) -> list[NumberStatus]:
    if record.state == "public":
        number = _own(record, key)
        if number.former:
            return [NumberStatus("replaced", record.kind, record, _current(record, number))]
        return [NumberStatus("held", record.kind, record)]
    if record.state not in ("withdrawn", "replaced"):
        return []
    status: Status = "withdrawn" if record.state == "withdrawn" else "replaced"
    fates = [
        NumberStatus(status, record.kind, successor, _current(successor, _own(record, key)))
        for successor in replacements
    ]
    return fates or [NumberStatus(status, record.kind, None, ", ".join(replaced_by(record)))]


def _current(record: Record, old: Number) -> str:
    current = [number for number in record.numbers if not number.former]
    return min(current, key=lambda one: one.type != old.type).value if current else ""
