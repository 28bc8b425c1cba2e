"""The little of a record that identifies its work; small enough to hold for a whole catalogue."""

import re
import sys
from collections.abc import Iterable
from functools import lru_cache

from msgspec import Struct

from analyzers.folding import plain
from analyzers.markup import plain_text
from analyzers.names import name_words
from analyzers.numbering import parse_numbering
from analyzers.wordlists import stopwords
from indexer.model import Level, Record, Text
from indexer.model.headings.entry import is_analytic
from indexer.model.numbers import IDENTIFYING, doi_key, is_valid_isbn, isbn_key, number_key
from opac.overlap.duplicates.titles import NUMBERS, Title, read_title

Words = tuple[str, ...]

_DIGITS = re.compile(r"\d{1,9}")
_WORD = re.compile(r"[\w\u0e01-\u0e4e]+")
_ASIDE = re.compile(r"\([^()]*\)")
_EXTENT = re.compile(r"(\d+) ?(?:p\b|pp\b|pages|hlm|hal|leaves|หน้า)")
_PRINTING = re.compile(r"\bcet|print|impression")
_NOBODY = frozenset({"anon", "anonim", "anonymous", "unknown", "et", "al", "dkk", "and", "dan"})
_ANY_PUBLISHER = re.compile(
    r"\b(?:pt|cv|penerbit|publish\w*|press|books?|co|company|inc|ltd|sons?|s n)\b|สำนักพิมพ์"
)


class Facts(Struct, frozen=True, gc=False):
    """An empty value is unknown, and never counts for or against."""

    id: str
    kind: str
    analytic: bool
    titles: tuple[Title, ...]
    people: Words  # every word of every name, since sources cut and order names as they please
    bodies: Words
    year: int | None
    isbns: Words
    doi: str
    source: Words  # the journal or the host
    volume: str
    issue: str
    page: str  # the first
    extent: int  # pages
    edition: str
    publisher: Words
    material: str
    languages: Words
    numbers: Words
    local: Words  # its numbers in its own source
    translates: Words  # the numbers of records linked to this one as translations

    @property
    def is_book(self) -> bool:
        return not self.analytic and bool(self.publisher or self.isbns or self.extent)


def facts_of(record: Record) -> Facts:
    work = record.work
    titles = [read_title(one.value, one.language) for one in work.titles if not one.variant]
    names = [name for person in work.people for name in (person.name, person.name_th) if name]
    volume, issue, page = _place(record)
    analytic = is_analytic(record) or (record.serial is not None and bool(page or issue))
    return Facts(
        id=record.id,
        kind=record.kind,
        analytic=analytic,
        titles=tuple(title for title in titles if title.letters),
        people=tuple(dict.fromkeys(word for name in names for word in _name_words(name))),
        bodies=_words(work.bodies[0].name or work.bodies[0].name_th) if work.bodies else (),
        year=record.year,
        isbns=tuple(filter(is_valid_isbn, map(isbn_key, _numbers(record, "isbn")))),
        doi=_doi(_numbers(record, "doi")),
        source=_source(record) if analytic else (),
        volume=volume,
        issue=issue,
        page=page if analytic else "",
        extent=0 if analytic else max(map(int, _EXTENT.findall(_text(work.collation))), default=0),
        edition=_edition(_text(work.edition[:1])),
        publisher=() if analytic else _publisher(_text(work.publishers[:1])),
        material=record.material,
        languages=tuple(map(sys.intern, record.languages)),
        numbers=tuple(number_key(one.value) for one in record.numbers if one.type in IDENTIFYING),
        local=tuple(filter(None, map(number_key, _numbers(record, "local")))),
        translates=tuple(
            number_key(link.number) for link in record.relations if link.type == "translation"
        ),
    )


@lru_cache(maxsize=50_000)
def _name_words(name: str) -> Words:
    words = name_words(plain_text(name))
    return tuple(word for word in words if len(word) > 1 and word not in _NOBODY)


@lru_cache(maxsize=20_000)
def _words(name: str) -> Words:
    words = _WORD.findall(_ASIDE.sub(" ", plain(plain_text(name))))
    return tuple(word for word in words if word not in stopwords())


@lru_cache(maxsize=20_000)
def _publisher(name: str) -> Words:
    return _words(_ANY_PUBLISHER.sub(" ", " ".join(_WORD.findall(name))))


def _numbers(record: Record, type: str) -> list[str]:
    return [number.value for number in record.numbers if number.type == type]


def _doi(values: Iterable[str]) -> str:
    texts = (text for value in values for text in (value, *value.split()))
    return next(filter(None, map(doi_key, texts)), "")


def _text(texts: list[Text]) -> str:
    return plain(" ".join(text.value for text in texts))


def _source(record: Record) -> Words:
    level = record.host or record.serial
    return _words(level.titles[0].value) if level and level.titles else ()


def _place(record: Record) -> tuple[str, str, str]:
    """Volume, issue and first page, from their own fields or from "v. 12(2) p. 49-57"."""
    levels: list[Level] = [level for level in (record.work, record.serial) if level]
    collation = _text([text for level in levels for text in level.collation])
    volume, issue, pages = parse_numbering(collation)
    return (
        _first_number(*(level.volume for level in levels), volume),
        _first_number(*(level.issue for level in levels), issue),
        _first_number(*(level.pages for level in levels), pages),
    )


def _first_number(*values: str) -> str:
    return next((str(int(found[0])) for found in map(_DIGITS.search, values) if found), "")


def _edition(statement: str) -> str:
    """Its number, however it is worded. A new printing is not a new edition."""
    for part in re.split("[,;]", statement):
        if not _PRINTING.search(part):
            if found := _DIGITS.search(part):
                return str(int(found[0]))
            if number := next(filter(None, map(NUMBERS.get, _WORD.findall(part))), ""):
                return number
    return "revised" if re.search(r"\brev|ปรับปรุง", statement) else ""
