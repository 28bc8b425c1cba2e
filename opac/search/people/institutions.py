"""One institution, and the directory of all."""

from typing import NamedTuple

from analyzers.folding import fold
from analyzers.names import parse_name
from indexer.engines.protocol import Count, Request, Tally
from indexer.engines.query import Or, Prefix, Query, Term, any_of
from indexer.fields.facets import FACETS
from indexer.fields.people import without_place, workplace
from indexer.view import View
from opac.search.people.roster import Researcher, roster
from opac.search.people.works import newest

LISTED = 100

_FIELD = FACETS["institution"].field.name
_SUBJECTS = FACETS["descriptor"].field.name
_SHOWN = 12
_STAFF = 40


class Institution(NamedTuple):
    name: str
    other_names: list[str]
    address: str
    query: Query  # for all its records
    subjects: list[Count]
    researchers: list[Researcher]


def institution(view: View, name: str) -> Institution | None:
    """With or without its place, and with its departments; but not in another place."""
    key = fold(name)
    exact = {key, without_place(key)}
    longer = (f"{key}, ", f"{key}. ", f"{key} (")
    query = Or((any_of(_FIELD, sorted(exact)), *(Prefix(_FIELD, start) for start in longer)))

    def is_meant(other: str) -> bool:
        return fold(other) in exact or fold(other).startswith(longer)

    records = newest(view, query)
    if not records:
        unmarked = parse_name(name)  # an old link may have an affiliation's number
        return institution(view, unmarked.written) if unmarked.is_body and unmarked.marks else None
    bodies = [b for one in records for b in one.work.bodies if is_meant(b.name or b.name_th)]
    people = [(person, record) for record in records for person in record.work.people]
    names = [name for body in bodies for name in (body.name, body.name_th)]
    for person, _ in people:
        forms = [text.value for text in person.affiliations]
        twins = [text.value for text in person.affiliations if text.language == "th"]
        names += (
            forms if len(forms) == 2 and twins and is_meant(forms[0]) else filter(is_meant, forms)
        )
    spelt = {fold(form): form for form in reversed(names) if form}
    staff = [
        one
        for one in roster(records)
        if any(is_meant(workplace(person, record)) for person, record in one.appearances)
    ]
    tally = Tally(_SUBJECTS, _SHOWN)
    return Institution(
        name=spelt.pop(key, "") or next(filter(is_meant, spelt.values()), name),
        other_names=sorted(spelt.values())[:_SHOWN],
        address=next((body.address for body in bodies if body.address), ""),
        query=query,
        subjects=view.search(Request(query, limit=0, tallies=[tally])).tallies[_SUBJECTS],
        researchers=sorted(staff, key=lambda one: -len(one.records))[:_STAFF],
    )


def institutions(view: View, containing: str = "") -> tuple[list[Count], list[Count]]:
    """Those with the most projects; and of the rest, those with the most publications."""
    tallies = [Tally(_FIELD, LISTED, containing=fold(containing))]
    running, publishing = (
        view.search(Request(Term("kind", kind), limit=0, tallies=tallies)).tallies[_FIELD]
        for kind in ("project", "publication")
    )
    listed = {without_place(count.key) for count in running}
    return running, [count for count in publishing if without_place(count.key) not in listed]
