"""Institutions, as their records show them. There is no authority file."""

from typing import NamedTuple

from analyzers.folding import fold
from analyzers.names import parse_name
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import without_place, workplace
from indexer.index.protocol import FacetCount
from indexer.index.query import Or, Prefix, Query, Term, any_of
from indexer.index.searcher import Searcher
from opac.search.researchers import Researcher, newest, researchers_in

LISTED = 100

_FIELD = FACETS["institution"].field.name
_SHOWN = 12
_STAFF = 40


class Institution(NamedTuple):
    name: str
    other_names: list[str]
    address: str
    query: Query  # for all its records
    subjects: list[FacetCount]
    researchers: list[Researcher]


def institution(searcher: Searcher, name: str) -> Institution | None:
    """With or without its place, and with its departments; but not in another place."""
    key = fold(name)
    exact = {key, without_place(key)}
    longer = (f"{key}, ", f"{key}. ", f"{key} (")
    query = Or((any_of(_FIELD, sorted(exact)), *(Prefix(_FIELD, start) for start in longer)))

    def is_meant(other: str) -> bool:
        return fold(other) in exact or fold(other).startswith(longer)

    records = newest(searcher, query)
    if not records:
        unmarked = parse_name(name)  # an old link may have an affiliation's number
        return (
            institution(searcher, unmarked.written) if unmarked.is_body and unmarked.marks else None
        )
    bodies = [b for one in records for b in one.work.bodies if is_meant(b.any_name)]
    names = [name for body in bodies for name in (body.name, body.name_th)]
    for person in (person for record in records for person in record.work.people):
        forms = [text.value for text in person.affiliations]
        # One institution named in two languages.
        is_pair = len(forms) == 2 and any(text.language == "th" for text in person.affiliations)
        names += forms if is_pair and is_meant(forms[0]) else filter(is_meant, forms)
    spellings = {fold(form): form for form in reversed(names) if form}
    staff = [
        one
        for one in researchers_in(records)
        if any(is_meant(workplace(person, record)) for person, record in one.appearances)
    ]
    return Institution(
        name=spellings.pop(key, "") or next(filter(is_meant, spellings.values()), name),
        other_names=sorted(spellings.values())[:_SHOWN],
        address=next((body.address for body in bodies if body.address), ""),
        query=query,
        subjects=searcher.facet_counts(FACETS["descriptor"].field.name, query, _SHOWN),
        researchers=sorted(staff, key=lambda one: -len(one.records))[:_STAFF],
    )


def institutions(
    searcher: Searcher, containing: str = ""
) -> tuple[list[FacetCount], list[FacetCount]]:
    """Those with the most projects; and of the rest, those with the most publications."""
    running, publishing = (
        searcher.facet_counts(_FIELD, Term("kind", kind), LISTED, fold(containing))
        for kind in ("project", "publication")
    )
    listed = {without_place(count.key) for count in running}
    return running, [count for count in publishing if without_place(count.key) not in listed]
