"""The key fields other than facets: ids, dates, sort keys, numbers, people and drawers."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from analyzers.folding import fold
from analyzers.names import filing_name, name_key
from analyzers.sorting import sort_key
from indexer.index.fields.declare import KeyField, Keys
from indexer.index.query import And, Query, Range
from indexer.model import Number, Person, Record, Title
from indexer.model.headings import filing_title, name_headings, person_heading
from indexer.model.headings.call_numbers import call_numbers, shelf_key
from indexer.model.headings.entry import filing_form, subject_heading
from indexer.model.links import families, links
from indexer.model.numbers import IDENTIFYING, doi_key, isbn_key, issn_key, number_key
from indexer.vocabulary.analysis import Vocabulary

# The keys that identify, date and order a record.

_SORTED_LENGTH = 80
_sort_key = lru_cache(maxsize=20_000)(sort_key)


def _single(name: str, value: Callable[[Record], str], *, stubs: bool = False) -> KeyField:
    def keys(record: Record, _: Vocabulary) -> Keys:
        return [(value(record), "")]

    return KeyField(name, keys, single=True, stubs=stubs)


def year_key(year: int | None) -> str:
    return "" if year is None else f"{year:04}"


def year_range(first: int | None, last: int | None) -> Query:
    """The records whose years touch this span. None leaves an end open."""
    since = [] if first is None else [Range("last_year", low=year_key(first))]
    until = [] if last is None else [Range("year", high=year_key(last))]
    return And((*since, *until))


def _first_author(record: Record) -> str:
    work = record.work
    if work.people:
        return person_heading(work.people[0], record)
    return work.bodies[0].name if work.bodies else ""


# The fields that find a record by number, and its relatives.

NUMBER = "number"
LINK = "link"

# Tells the stubs of projects from those of publications. The keys of numbers are upper case.
OF_PROJECT = "project"
RECORD_NUMBERS = IDENTIFYING | {"other", "project_code"}
LONGEST_KEY = 200


def known_numbers(record: Record) -> list[Number]:
    """Of a draft, only the numbers that it keeps others from using."""
    if record.state == "draft":
        return [number for number in record.numbers if number.type in RECORD_NUMBERS]
    barcodes = (Number("barcode", copy.barcode) for copy in record.copies if copy.barcode)
    return [*record.numbers, *barcodes]


def lookup_key(number: Number) -> str:
    if number.type == "isbn":
        return isbn_key(number.value)[:LONGEST_KEY]
    if number.type == "issn":
        return issn_key(number.value)[:LONGEST_KEY]
    # Some files give a DOI as the record's own number, or with a remark after it.
    words = number.value.split() if number.type == "doi" else []
    doi = next(filter(None, map(doi_key, [number.value, *words])), "")
    return (doi or number_key(number.value))[:LONGEST_KEY]


def _numbers(record: Record, _: Vocabulary) -> Keys:
    keys = [(key, "") for number in known_numbers(record) if (key := lookup_key(number))]
    return [*keys, (OF_PROJECT, "")] if record.kind == "project" else keys


def _links(record: Record, _: Vocabulary) -> Keys:
    cited = [(number_key(link.number)[:LONGEST_KEY], "") for link in links(record)]
    return cited + [(key, "") for key in families(record).values()]


# Who did the work: the keys behind the pages of researchers and the directory of specialities.

AT = " @ "  # between a single name and what tells its bearer from others
OF = " | "  # between a speciality and a researcher

_LONGEST_PERSON_KEY = 250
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
            keys.append((key[:_LONGEST_PERSON_KEY], name))
    return keys


def _researchers(record: Record, vocabulary: Vocabulary) -> Keys:
    return [key for person in record.work.people for key in person_keys(person, record)]


def _specialists(record: Record, vocabulary: Vocabulary) -> Iterator[tuple[str, str]]:
    for person in record.work.people:
        for speciality in person.specialities:
            for key, name in person_keys(person, record)[:1]:
                yield vocabulary.thesaurus.key(speciality) + OF + key, name


# The drawers. A key is in filing order, and its label is the heading as catalogued.

AUTHOR = "browse_author"
TITLE = "browse_title"
SUBJECT = "browse_subject"
CALL_NUMBER = "browse_call_number"

LONGEST_HEADING = 250


@lru_cache(maxsize=50_000)
def heading_key(heading: str) -> str:
    return sort_key(heading[:LONGEST_HEADING])


@lru_cache(maxsize=50_000)
def person_key(heading: str) -> str:
    """One key for "Teladan IM" and "Teladan, I.M."."""
    return sort_key(filing_name(heading[:LONGEST_HEADING]))


def title_key(title: Title) -> str:
    return sort_key(filing_form(title)[:LONGEST_HEADING])


def author_keys(record: Record) -> Keys:
    return _filed(
        (person_key(name) if heading.type == "person" else heading_key(name), name)
        for heading in name_headings(record)
        for name in (heading.text, heading.twin)
        if name
    )


def title_keys(record: Record) -> Keys:
    return _filed((title_key(title), title.value) for title in record.work.titles)


def subject_keys(record: Record, vocabulary: Vocabulary) -> Keys:
    """Only what the thesaurus lacks: the drawer takes its concepts from the descriptor facet."""
    find = vocabulary.thesaurus.find
    headings = (
        subject_heading(one)
        for one in record.descriptors
        if one.subdivisions or not (find(one.label) or (one.uri and find(one.uri)))
    )
    return _filed((heading_key(heading), heading) for heading in headings)


def call_number_keys(record: Record) -> Keys:
    return _filed((shelf_key(number[:LONGEST_HEADING]), number) for number in call_numbers(record))


def _filed(keys: Keys) -> Keys:
    return [
        (key, label if len(label) <= LONGEST_HEADING else f"{label[:LONGEST_HEADING]}…")
        for key, label in keys
        if key
    ]


# Marks the records that say one thing in two languages; the proposal check learns from them.

PARALLEL = "parallel"
YES = "y"


def _parallel(record: Record, _: Vocabulary) -> Keys:
    titles = [title for title in record.work.titles if not title.variant]
    indexed_in_english = bool(titles and record.descriptors) and titles[0].language != "en"
    return [(YES, "")] if len(titles) > 1 or indexed_in_english else []


FIELDS = (
    _single("id", lambda record: record.id, stubs=True),
    _single("state", lambda record: record.state, stubs=True),
    _single("modified", lambda record: record.modified, stubs=True),
    _single("year", lambda record: year_key(record.year)),
    _single("last_year", lambda record: year_key(record.last_year or record.year)),
    _single("sort_title", lambda record: sort_key(filing_title(record)[:_SORTED_LENGTH])),
    _single("sort_author", lambda record: _sort_key(_first_author(record))),
    KeyField(AUTHOR, lambda record, _: author_keys(record)),
    KeyField(TITLE, lambda record, _: title_keys(record)),
    KeyField(SUBJECT, subject_keys),
    KeyField(CALL_NUMBER, lambda record, _: call_number_keys(record)),
    KeyField(NUMBER, _numbers, stubs=True),
    KeyField(LINK, _links, stubs=True),
    KeyField("researcher", _researchers),
    KeyField("specialist", _specialists),
    KeyField(PARALLEL, _parallel),
)
