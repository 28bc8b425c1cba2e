"""The fields that are searched by word, and the key by which a pasted title is known."""

import re
from collections.abc import Iterator
from hashlib import blake2b

from analyzers.folding import plain
from analyzers.languages.thai.spelling import LETTERS
from analyzers.names import without_titles
from indexer.index.fields.declare import KeyField, Keys, TextField
from indexer.model import Record
from indexer.vocabulary.analysis import Vocabulary, subject

WHOLE_TITLE = "whole_title"

_NOT_LETTERS = re.compile(f"[^\\w{LETTERS}]+")
_ASCII_NOT_LETTERS = bytes(code for code in range(128) if _NOT_LETTERS.match(chr(code)))
_LONGEST_RUN_OF_YEARS = 10


def title_key(title: str) -> str:
    """The same for titles that differ only in case, accents, spacing and punctuation."""
    if (text := plain(title)).isascii():
        letters = text.encode().translate(None, _ASCII_NOT_LETTERS)
    else:
        letters = _NOT_LETTERS.sub("", text).encode(errors="replace")
    return blake2b(letters or title.strip().encode(errors="replace"), digest_size=8).hexdigest()


def _titles(record: Record) -> list[str]:
    return [title.value for title in record.work.titles]


def _whole_titles(record: Record, _: Vocabulary) -> Keys:
    return [(title_key(title), "") for title in _titles(record)]


def _authors(record: Record) -> Iterator[str]:
    for level in record.all_levels:
        for person in level.people:
            yield without_titles(person.name)
            if person.name_th:
                yield without_titles(person.name_th)
        for body in level.bodies:
            yield from (body.name, body.name_th)


def _descriptors(record: Record) -> Iterator[str]:
    for descriptor in record.descriptors:
        yield subject(descriptor.label, descriptor.uri)
        yield from descriptor.subdivisions


def _abstracts(record: Record) -> list[str]:
    return [abstract.value for abstract in record.abstracts]


def _specialities(record: Record) -> list[str]:
    terms = (term for person in record.work.people for term in person.specialities)
    return [subject(term) for term in dict.fromkeys(terms)]


def _institutions(record: Record) -> list[str]:
    people = (person for level in record.all_levels for person in level.people)
    names = [place.value for person in people for place in person.affiliations]
    for body in record.work.bodies:
        names += (body.name, body.name_th, body.address)
    if record.project:
        names.append(record.project.funder)
    return list(dict.fromkeys(names))


def _sources(record: Record) -> Iterator[str]:
    for level in record.all_levels:
        if level is not record.work:
            yield from (title.value for title in level.titles)
        if meeting := level.conference:
            yield from (text.value for text in (*meeting.names, *meeting.places))


def _imprint(record: Record) -> Iterator[str]:
    for level in record.all_levels:
        yield from (text.value for text in (*level.publishers, *level.places))


def _notes(record: Record) -> Iterator[str]:
    """Also the rest of the description, and the years, so that a year in the box finds them."""
    work = record.work
    yield from (note.value for level in record.all_levels for note in level.notes)
    yield from (edition.value for edition in work.edition)
    yield from (work.responsibility, work.degree, record.gmd, *record.call_numbers)
    if record.year:
        last = record.last_year or record.year
        short = 0 <= last - record.year <= _LONGEST_RUN_OF_YEARS
        yield " ".join(map(str, range(record.year, last + 1) if short else (record.year, last)))


FIELDS = (
    TextField("title", _titles, weight=3),
    TextField("author", _authors, weight=2, concepts=False),
    TextField("descriptor", _descriptors, weight=2),
    TextField("abstract", _abstracts),
    TextField("speciality", _specialities),
    TextField("institution", _institutions, concepts=False),
    TextField("source", _sources),
    TextField("publisher", _imprint, concepts=False),
    TextField("note", _notes, concepts=False),
    KeyField(WHOLE_TITLE, _whole_titles),
)
