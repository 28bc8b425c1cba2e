"""The drawers. A key is in filing order, and its label is the heading as catalogued."""

from functools import lru_cache

from analyzers.names import filing_name
from analyzers.sorting import sort_key
from indexer.fields.declare import KeyField, Keys
from indexer.headings import name_headings
from indexer.headings.call_numbers import call_numbers, shelf_key
from indexer.headings.subjects import subject_heading
from indexer.headings.titles import filing_form
from indexer.model import Record, Title
from indexer.vocabulary import Vocabulary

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


FIELDS = (
    KeyField(AUTHOR, lambda record, _: author_keys(record)),
    KeyField(TITLE, lambda record, _: title_keys(record)),
    KeyField(SUBJECT, subject_keys),
    KeyField(CALL_NUMBER, lambda record, _: call_number_keys(record)),
)
