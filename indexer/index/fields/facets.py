"""The facets. To add one, add an entry to `FACETS`.

Its index field, search parameter, counts and labels follow from the entry: on the results page,
in the API and its OpenAPI document, in SRU and in `--filter`. Indexes are rebuilt to hold it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from analyzers.folding import fold
from analyzers.names import is_body, name_key, parse_name, possible_keys
from indexer.common.i18n import N_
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
    name: str  # of its search parameter
    title: str  # in English; translated where it is shown
    field: KeyField
    # From what a user may type to the value that is counted.
    value: Callable[[str, Thesaurus], str] = lambda text, _: fold(text)
    # A value's label in a language; None shows it as catalogued.
    label: Callable[[str, Thesaurus, str], str | None] = lambda *_: None
    closed: bool = False  # its values are a short list, always counted in full
    expanded: bool = False  # the results page shows its values without a click
    select: Callable[[str, str], Query] = Term  # from field and value
    regroup: Callable[[list[FacetCount]], list[FacetCount]] = list
    # The values that a text may mean, likeliest first. The first that the index holds is used.
    readings: Callable[[str], list[str]] | None = None


def _coded(
    name: str,
    title: str,
    codes: Callable[[Record], Iterable[str]],
    normal: Callable[[str], str] = str.upper,
    *,
    stubs: bool = False,
    expanded: bool = False,
) -> Facet:
    """A facet whose values are the codes of the table of its name in data/codes/."""

    def keys(record: Record, _: Vocabulary) -> Keys:
        return [(normal(code), "") for code in codes(record) if code]

    return Facet(
        name,
        title,
        KeyField(name, keys, stubs=stubs),
        value=lambda text, _: normal(text.strip(" .,;")),
        label=lambda code, _, language: code_label(name, code, language),
        closed=True,
        expanded=expanded,
    )


def _named(name: str, title: str, names: Callable[[Record], Iterable[str]]) -> Facet:
    """A facet of names, shown as catalogued. Case and spacing do not split a value."""

    def keys(record: Record, _: Vocabulary) -> Keys:
        return [(_fold(each), each) for each in names(record)]

    return Facet(name, title, KeyField(f"{name}_key", keys), readings=_with_and_without_mark)


def _with_and_without_mark(text: str) -> list[str]:
    """An old link may have the number that pointed to an affiliation: "1Department of Soils"."""
    name = parse_name(text)
    return [fold(text), fold(name.written)] if name.marks else []


def _conceptual(name: str, title: str, keys: Callable[[Record, Vocabulary], Keys]) -> Facet:
    """A facet of thesaurus concepts: all the terms of one concept are one value."""
    return Facet(
        name,
        title,
        KeyField(f"{name}_key", keys),
        value=lambda text, thesaurus: thesaurus.key(text),
        label=lambda key, thesaurus, language: thesaurus.key_label(key, language),
        expanded=True,
    )


_fold = lru_cache(maxsize=20_000)(fold)


def _language(code: str) -> str:
    return language_code(code) or code


def _categories(record: Record) -> list[str]:
    return [*record.categories, *map(category_group, record.categories)]


def _descriptors(record: Record, vocabulary: Vocabulary) -> Keys:
    return vocabulary.thesaurus.descriptor_keys(record)


def _specialities(record: Record, vocabulary: Vocabulary) -> Keys:
    terms = [term for person in record.work.people for term in person.specialities]
    return [(vocabulary.thesaurus.key(term), term) for term in terms]


def _authors(record: Record, _: Vocabulary) -> Keys:
    names = (person.any_name for person in record.work.people)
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
    bodies = [body.any_name for body in record.work.bodies]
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


# In the order of the results page.
FACETS = {
    facet.name: facet
    for facet in (
        _coded("kind", N_("Kind"), lambda record: [record.kind], str.lower, expanded=True),
        Facet(
            "status",
            N_("Project status"),
            KeyField("status", _status_keys),
            label=lambda code, _, language: code_label("status", code, language),
            closed=True,
            expanded=True,
            select=_select_status,
            regroup=_regroup_status,
        ),
        _coded("category", N_("Subject category"), _categories, stubs=True, expanded=True),
        _conceptual("descriptor", N_("Descriptor"), _descriptors),
        _conceptual("speciality", N_("Researcher speciality"), _specialities),
        Facet(
            "author",
            N_("Author"),
            KeyField("author_key", _authors),
            value=_author_value,
            select=_select_author,
            readings=possible_keys,
        ),
        _named("institution", N_("Institution"), _institutions),
        _coded("language", N_("Language"), lambda record: record.languages, _language),
        _coded("type", N_("Type"), lambda record: [record.type]),
        _coded("form", N_("Form"), lambda record: record.forms),
        _coded("database", N_("Database"), lambda record: record.databases, stubs=True),
        _coded("country", N_("Country"), lambda record: [record.country]),
    )
}
