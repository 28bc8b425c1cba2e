"""From a typed number to the records known by it."""

import re
from collections.abc import Iterable

from indexer.index.fields.keys import NUMBER, known_numbers, lookup_key
from indexer.index.protocol import Request, Sort
from indexer.index.query import Or, Prefix, Query, any_of
from indexer.index.searcher import Searcher
from indexer.model import Record, Relation
from indexer.model.codes import is_country
from indexer.model.numbers import is_valid_isbn, number_key, shape_of
from opac.search.numbers.shapes import other_paddings, split_label, typed_keys

MOST_RECORDS = 100  # an ISSN is shared by every article of its journal
LONGEST_CHAIN = 5  # of replacements followed

_SEARCH_SYNTAX = re.compile(r'["*$]|\b(?:AND|OR|NOT)\b')
_YEAR = re.compile(r"(?:1[5-9]|2[0-6])\d\d")
_SPACED_YEARS = re.compile(r"\D*\s(?:19|20)\d\d\D+(?:19|20)\d\d\s*")
_LONGEST_NUMBER = 120
_SHORTEST_LOCAL = 6


def number_query(text: str) -> Query:
    """The records that carry the number, however it is spaced or labelled."""
    return any_of(NUMBER, typed_keys(text))


def lookup(searcher: Searcher, number: str) -> list[Record]:
    """The public records known by a number or an id, or that took the place of one that was."""
    found = holders(searcher, typed_keys(number))
    found = found or searcher.records(any_of("id", [number.strip()]), 1, hidden=True)
    records = [record for record in found if record.state == "public"]
    records += (successor for line in successors(searcher, found).values() for successor in line)
    return list({record.id: record for record in records}.values())


def holders(searcher: Searcher, keys: list[str]) -> list[Record]:
    """Records and stubs with one of the keys; failing that, with the serial padded otherwise."""
    for tried in (keys, [other for key in keys for other in other_paddings(key)]):
        if tried:
            request = Request(
                any_of(NUMBER, tried), sort=Sort("id"), limit=MOST_RECORDS, hidden=True
            )
            if hits := searcher.search(request).hits:
                return sorted((hit.record for hit in hits), key=lambda one: one.kind == "project")
    return []


def successors(searcher: Searcher, stubs: list[Record]) -> dict[str, list[Record]]:
    """By a stub's id, the public records at the end of its chain of replacements."""
    ends: dict[str, list[Record]] = {}
    steps = [(stub.id, stub) for stub in stubs if replaced_by(stub)]
    seen = {(stub.id, stub.id) for stub in stubs}
    for _ in range(LONGEST_CHAIN):
        links = [(first, stub, link) for first, stub in steps for link in _replacements(stub)]
        if not links:
            break
        keys = sorted({number_key(link.number) for _, _, link in links if not link.id})
        ids = sorted({link.id for _, _, link in links if link.id})
        wanted = Or((any_of(NUMBER, keys), any_of("id", ids)))
        found = searcher.records(wanted, MOST_RECORDS + 3 * len(links), hidden=True)
        held = by_key(found) | {record.id: [record] for record in found}
        steps = [
            (first, successor)
            for first, stub, link in links
            for successor in held.get(link.id or number_key(link.number), ())
            if successor.kind == stub.kind and (first, successor.id) not in seen
        ]
        for first, successor in steps:
            seen.add((first, successor.id))
            if successor.state == "public":
                ends.setdefault(first, []).append(successor)
    return ends


def by_key(records: Iterable[Record]) -> dict[str, list[Record]]:
    held: dict[str, list[Record]] = {}
    for record in records:
        for key in keys_of(record):
            held.setdefault(key, []).append(record)
    return held


def replaced_by(stub: Record) -> list[str]:
    return [link.number for link in _replacements(stub)]


def survivor_of(searcher: Searcher, record_id: str) -> Record | None:
    """The public record into which this one was merged."""
    stubs = searcher.records(any_of("id", [record_id]), 1, hidden=True)
    merged = [stub for stub in stubs if any(link.id for link in _replacements(stub))]
    return next(iter(successors(searcher, merged).get(record_id, ())), None)


def _replacements(stub: Record) -> list[Relation]:
    if stub.state not in ("replaced", "withdrawn"):
        return []
    return [relation for relation in stub.relations if relation.type == "replaced_by"]


def keys_of(record: Record) -> set[str]:
    return {lookup_key(number) for number in known_numbers(record)}


def is_number(searcher: Searcher, text: str) -> bool:
    """Whether text in the search box is a number to look up. A year or a word is not."""
    if len(text) > _LONGEST_NUMBER or _SEARCH_SYNTAX.search(text):
        return False
    label, bare = split_label(text)
    key = number_key(bare)
    if not any(map(str.isdigit, key)) or (_YEAR.fullmatch(key) and label != "barcode"):
        return False
    keys = typed_keys(text)
    if any(_is_telling(record, keys) for record in holders(searcher, keys)):
        return True
    return _is_unmistakable(searcher, label, bare)


def _is_telling(record: Record, keys: Iterable[str]) -> bool:
    """A short local id (12, IR64) is more likely meant as a word."""
    matched = [number for number in known_numbers(record) if lookup_key(number) in keys]
    return not matched or any(
        len(lookup_key(number)) >= (_SHORTEST_LOCAL if number.type == "local" else 4)
        or number.type == "barcode"
        for number in matched
    )


def _is_unmistakable(searcher: Searcher, label: str, bare: str) -> bool:
    """For a number that is not held, which gets a page with its neighbours."""
    key = number_key(bare)
    if label.endswith(("isbn", "issn")):
        return re.fullmatch(r"\d{7,12}[\dX]", key) is not None
    if is_valid_isbn(key):
        return True
    shape = shape_of(key)
    if shape is None or _SPACED_YEARS.fullmatch(bare):  # "in 2003-2004" is no Indian TRN
        return False
    if shape.prefix == "TAB" or (shape.type != "other" and is_country(shape.prefix)):
        return True
    return searcher.count(Prefix(NUMBER, shape.series)) > 0
