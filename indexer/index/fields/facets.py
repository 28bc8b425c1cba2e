"""The facets. One declaration here gives a facet its index field, parameter, counts and labels."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from analyzers.folding import fold
from analyzers.names import is_body, name_key, parse_name, possible_keys
from indexer.index.fields.declare import KeyField, Keys
from indexer.index.protocol import FacetCount
from indexer.index.query import Or, Query, Range, Term
from indexer.model import Person, Record
from indexer.model.codes import category_group, code_label, language_code
from indexer.model.headings.persons import plain_name
from indexer.model.status import last_ongoing_month, this_month
from indexer.vocabulary import Thesaurus
from indexer.vocabulary.analysis import Vocabulary


@dataclass(frozen=True, slots=True)
class Facet:
    name: str
    field: KeyField
    value: Callable[[str, Thesaurus], str]  # from what a user may type to the value counted
    label: Callable[[str, Thesaurus, str], str | None]  # in a language; None for "as catalogued"
    closed: bool = False  # its values are a short list, always counted in full
    select: Callable[[str, str], Query] = Term  # from field and value
    regroup: Callable[[list[FacetCount]], list[FacetCount]] = list
    readings: Callable[[str], list[str]] | None = (
        None  # the values a text may mean, likeliest first
    )


def _coded(
    name: str,
    codes: Callable[[Record], Iterable[str]],
    normal: Callable[[str], str] = str.upper,
    *,
    stubs: bool = False,
) -> Facet:
    """A facet whose values are the codes of one table in `indexer.model.codes`."""

    def keys(record: Record, _: Vocabulary) -> Keys:
        return [(normal(code), "") for code in codes(record) if code]

    return Facet(
        name,
        KeyField(name, keys, stubs=stubs),
        value=lambda text, _: normal(text.strip(" .,;")),
        label=lambda code, _, language: code_label(name, code, language),
        closed=True,
    )


def _named(name: str, names: Callable[[Record], Iterable[str]]) -> Facet:
    def keys(record: Record, _: Vocabulary) -> Keys:
        return [(_fold(each), each) for each in names(record)]

    return Facet(
        name,
        KeyField(f"{name}_key", keys),
        value=lambda text, _: fold(text),
        label=lambda *_: None,
        readings=_with_and_without_mark,
    )


def _with_and_without_mark(text: str) -> list[str]:
    """An old link may have the number that pointed to an affiliation: "1Department of Soils"."""
    name = parse_name(text)
    return [fold(text), fold(name.written)] if name.marks else []


def _conceptual(name: str, keys: Callable[[Record, Vocabulary], Keys]) -> Facet:
    return Facet(
        name,
        KeyField(f"{name}_key", keys),
        value=lambda text, thesaurus: thesaurus.key(text),
        label=lambda key, thesaurus, language: thesaurus.key_label(key, language),
    )


_fold = lru_cache(maxsize=20_000)(fold)


def _categories(record: Record) -> list[str]:
    return [*record.categories, *map(category_group, record.categories)]


def _descriptors(record: Record, vocabulary: Vocabulary) -> Keys:
    return vocabulary.thesaurus.descriptor_keys(record)


def _specialities(record: Record, vocabulary: Vocabulary) -> Keys:
    terms = [term for person in record.work.people for term in person.specialities]
    return [(vocabulary.thesaurus.key(term), term) for term in terms]


def _authors(record: Record, _: Vocabulary) -> Keys:
    names = (person.name or person.name_th for person in record.work.people)
    return [(name_key(name), plain_name(name)) for name in names]


def _author_value(text: str, _: Thesaurus) -> str:
    name = parse_name(text)
    return fold(name.plain) if name.is_body else name_key(text)


def _select_author(field: str, key: str) -> Query:
    """A body that a file listed among its authors is counted as an institution."""
    return (
        Or((Term(field, key), Term("institution_key", key))) if is_body(key) else Term(field, key)
    )


def _institutions(record: Record) -> list[str]:
    bodies = [body.name or body.name_th for body in record.work.bodies]
    return bodies + [name for person in record.work.people for name in _affiliations(person)]


def _affiliations(person: Person) -> list[str]:
    """Each affiliation once: a Thai twin names the same institution as the English form."""
    latin = [text.value for text in person.affiliations if text.language != "th"]
    return latin or [text.value for text in person.affiliations]


# Whether a project is ongoing depends on today, so the index holds the month in which that ends.
def _status_keys(record: Record, _: Vocabulary) -> Keys:
    if record.kind != "project":
        return []
    completed = record.project and record.project.completed
    return [("completed" if completed else last_ongoing_month(record), "")]


def _select_status(field: str, status: str) -> Query:
    if status == "ongoing":
        return Range(field, this_month(), "9999-12")
    if status == "unconfirmed":
        year, month = map(int, this_month().split("-"))
        return Range(field, "0000", f"{year:04}-{month - 1:02}")
    return Term(field, status)


def _regroup_status(counts: list[FacetCount]) -> list[FacetCount]:
    now = this_month()
    totals = {"ongoing": 0, "completed": 0, "unconfirmed": 0}
    for key, _, records in counts:
        status = key if key == "completed" else "ongoing" if key >= now else "unconfirmed"
        totals[status] += records
    return [FacetCount(status, "", records) for status, records in totals.items() if records]


FACETS = {
    facet.name: facet
    for facet in (
        _coded("category", _categories, stubs=True),
        _conceptual("descriptor", _descriptors),
        _conceptual("speciality", _specialities),
        _coded("kind", lambda record: [record.kind], str.lower),
        _coded("database", lambda record: record.databases, stubs=True),
        _coded("type", lambda record: [record.type]),
        _coded("form", lambda record: record.forms),
        _coded("language", lambda record: record.languages, lambda c: language_code(c) or c),
        Facet(
            "author",
            KeyField("author_key", _authors),
            value=_author_value,
            label=lambda *_: None,
            select=_select_author,
            readings=possible_keys,
        ),
        _named("institution", _institutions),
        Facet(
            "status",
            KeyField("status", _status_keys),
            value=lambda text, _: fold(text),
            label=lambda code, _, language: code_label("status", code, language),
            closed=True,
            select=_select_status,
            regroup=_regroup_status,
        ),
        _coded("country", lambda record: [record.country]),
    )
}
FIELDS = tuple(facet.field for facet in FACETS.values())
