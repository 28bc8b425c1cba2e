"""A record's relatives, both ways: by number, and as parts of one book, conference or issue."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from indexer.index.fields.keys import (
    LINK,
    NUMBER,
    RECORD_NUMBERS,
    TITLE,
    known_numbers,
    lookup_key,
    title_key,
)
from indexer.index.protocol import Request, Sort
from indexer.index.query import And, Not, Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Record
from indexer.model.headings.entry import is_analytic
from indexer.model.links import Link, book_key, families, links
from indexer.model.numbers import number_key, shape_of
from opac.search.numbers.finding import by_key, keys_of, successors
from opac.search.numbers.shapes import other_paddings

MOST_RELATED = 100  # of one relation

# What the other record is to this one: when this one holds the link, and when the other does.
_RELATIONS = {
    "translation": ("translation_of", "translation"),
    "generic": ("generic_of", "generic"),
    "replaces": ("replaces", "replaced_by"),
    "replaced_by": ("replaced_by", "replaces"),
    "publication": ("publication", "project"),
    "project": ("project", "publication"),
    "cited": ("cites", "cited_by"),
    "other": ("other", "other"),
}

_ByNumber = dict[str, list[Record]]  # by the key of a number


class Related(NamedTuple):
    relation: str
    number: str
    record: Record | None  # None when the number is not held


class Relatives(NamedTuple):
    related: list[Related]
    totals: Counter[str]  # by relation; more than are listed, for a large family


def related(searcher: Searcher, record: Record) -> list[Related]:
    return relatives(searcher, record).related


def project_publications(searcher: Searcher, project: Record) -> list[Record]:
    """Those that the project names, and those that name it."""
    found = _distinct(_by_number(searcher, project), project)
    return [one.record for one in found if one.relation == "publication" and one.record]


def relatives(searcher: Searcher, record: Record, most: int = MOST_RELATED) -> Relatives:
    found = _distinct([*_by_number(searcher, record), *_hosts(searcher, record)], record)
    totals = Counter(one.relation for one in found)
    known = [record.id, *(one.record.id for one in found if one.record)]
    left: Query = Not(any_of("id", known))
    for relation, family in _families(record):
        result = searcher.search(Request(And((family, left)), sort=Sort("sort_title"), limit=most))
        found += (_relative(relation, hit.record) for hit in result.hits)
        totals[relation] += result.total
        # A conference's papers in the same book are listed once, with the book's.
        left = And((left, Not(family)))
    return Relatives(found, +totals)


def chief_number(record: Record) -> str:
    """The number to call a record by; empty when it has none of its own."""
    own = [one for one in record.numbers if not one.former and one.type != "issn"]
    own.sort(key=lambda number: number.type not in RECORD_NUMBERS)
    return own[0].value if own else ""


def _by_number(searcher: Searcher, record: Record) -> Iterator[Related]:
    outgoing = links(record)[:MOST_RELATED]
    own = _with_paddings(lookup_key(one) for one in known_numbers(record) if one.type != "issn")
    incoming = searcher.records(any_of(LINK, own), MOST_RELATED, hidden=True) if own else []
    # Other holders of this record's numbers are fetched too: a link may mean one of them.
    keys = _with_paddings(number_key(link.number) for link in outgoing) + (own if incoming else [])
    held = by_key(
        searcher.records(any_of(NUMBER, keys), 5 * MOST_RELATED, hidden=True) if keys else []
    )
    yield from _outgoing(searcher, record, outgoing, held)
    for other in incoming:
        # A stub whose numbers all live on in this record is only its own earlier self.
        if other.state == "draft" or (
            other.state != "public" and keys_of(other) <= keys_of(record)
        ):
            continue
        for link in links(other):
            if any(target.id == record.id for target in _targets(other, link, held)):
                yield _relative(_relation(other, link, record)[1], other)
    yield from (Related("replaces", one.value, None) for one in record.numbers if one.former)


def _outgoing(
    searcher: Searcher, record: Record, outgoing: list[Link], held: _ByNumber
) -> Iterator[Related]:
    found = [(link, _targets(record, link, held)) for link in outgoing]
    replacements = successors(searcher, [target for _, targets in found for target in targets])
    for link, targets in found:
        current = [one for target in targets for one in replacements.get(target.id, [target])]
        shown = [one for one in current if one.state == "public" and one.id != record.id]
        for target in shown:
            yield Related(_relation(record, link, target)[0], link.number, target)
        if not shown and _is_surely_a_record(link):
            yield Related(_RELATIONS[link.type][0], link.number, None)


def _targets(source: Record, link: Link, held: _ByNumber) -> list[Record]:
    """The records that a link means. CARIS and AGRIS may share a number: the kind decides."""
    key = number_key(link.number)
    for keys in ([key], other_paddings(key)):
        named = [one for each in keys for one in held.get(each, ())]
        if link.type == "publication":
            named = [one for one in named if one.kind != source.kind]
        elif link.type != "cited" or any(one.kind == source.kind for one in named):
            named = [one for one in named if one.kind == source.kind]
        if named:
            return named
    return []


def _relation(source: Record, link: Link, target: Record) -> tuple[str, str]:
    if source.kind == target.kind:
        return _RELATIONS[link.type]
    return _RELATIONS[target.kind]


def _is_surely_a_record(link: Link) -> bool:
    """A few letters and digits in a note may be a grant or a strain, unless they are held."""
    shape = shape_of(number_key(link.number))
    return link.type != "cited" or shape is None or shape.type != "other"


def _hosts(searcher: Searcher, record: Record) -> Iterator[Related]:
    """The record of the whole book that holds an analytic."""
    key = families(record).get("book")
    if key and record.host:
        for book in searcher.records(Term(TITLE, title_key(record.host.titles[0]))):
            if key in _book_keys(book):
                yield _relative("part_of", book)


def _book_keys(record: Record) -> list[str]:
    """The keys that chapters of this record would have, whichever of its titles they cite."""
    if record.kind == "project" or is_analytic(record):
        return []
    return [book_key(title.value, record.work.volume, record.year) for title in record.work.titles]


def _families(record: Record) -> Iterator[tuple[str, Query]]:
    if keys := _book_keys(record):
        yield "part", any_of(LINK, keys)
    yield from ((f"same_{name}", Term(LINK, key)) for name, key in families(record).items())


def _relative(relation: str, record: Record) -> Related:
    return Related(relation, chief_number(record), record if record.state == "public" else None)


def _with_paddings(keys: Iterable[str]) -> list[str]:
    return sorted({form for key in keys if key for form in (key, *other_paddings(key))})


def _distinct(found: Iterable[Related], record: Record) -> list[Related]:
    unique: dict[tuple[str, str], Related] = {}
    for one in found:
        name = one.record.id if one.record else number_key(one.number)
        if name != record.id:
            unique.setdefault((one.relation, name), one)
    return list(unique.values())
