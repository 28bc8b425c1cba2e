"""What AGRIS AP has no element for, as labelled notes that a person or a catalogue can read."""

import re
from collections.abc import Iterator

from analyzers.dates import parse_date
from indexer.intake.schemes import isbd
from indexer.model import Body, Number, Person, Project, Record, Relation, Text
from indexer.model.record import NumberType, RelationType

PROVISIONAL = "Provisional ARN"

_NUMBERS: dict[str, NumberType] = {
    "TRN": "trn",
    "AGRIS record number": "rn",
    "TAB number": "tab",
    "Thai AGRIS Centre number": "other",
    "CARIS number": "caris",
    "Project code": "project_code",
    "AGRIS identifier": "agris",
    "Local number": "local",
    "Secondary number": "secondary",
}
_PROJECT = {
    "Project start": "start",
    "Project end": "end",
    "Project duration in months": "months",
    "Project information dated": "reported",
    "Project budget": "budget",
    "Project funder": "funder",
}
_WORDED = {
    "Centre": "country",
    "Type of content": "content_type",
    "General material designation": "gmd",
    "Scale or file characteristics": "special_area",
}
_RELATIONS: dict[str, RelationType] = {
    "Translation of": "translation",
    "Generic relation to": "generic",
    "Replaces record": "replaces",
    "Replaced by record": "replaced_by",
    "Published as": "publication",
    "Related record": "other",
}
_FORMER = " (former)"
_STATUS, _COMPLETED = "Project status", "completed"
_ABOUT_NAME = re.compile(r"(Thai name|Role|Speciality|Affiliation|Nationality|Address) of ")
_OTHERS = (
    "Database",
    "Call number",
    "IBIC category",
    "Project publication",
    "Proposed descriptor",
    "Subject heading",
)
_LABELS = frozenset((*_NUMBERS, *_WORDED, *_RELATIONS, *_PROJECT, *_OTHERS, _STATUS, PROVISIONAL))


def labelled_notes(record: Record, arn: str) -> Iterator[str]:
    """The notes for a record that goes out under this ARN."""
    return (f"{label}: {value}" for label, value in _statements(record, arn) if value)


def _statements(record: Record, arn: str) -> Iterator[tuple[str, str]]:
    provisional = Number("trn", arn) not in record.numbers
    if provisional:
        yield PROVISIONAL, arn
    labels = {kind: label for label, kind in _NUMBERS.items()}
    for number in record.numbers:
        if number.type in labels and number != Number("trn", arn):
            yield labels[number.type], number.value + _FORMER * number.former
    related = {kind: label for label, kind in _RELATIONS.items()}
    yield from ((related[link.type], link.number) for link in record.relations)
    if record.databases != ["AGRIS"] or provisional:
        yield "Database", ", ".join(record.databases)
    for label, name in _WORDED.items():
        if name != "country" or record.country != arn[:2] or provisional:
            yield label, getattr(record, name)
    yield from (("Call number", number) for number in record.call_numbers)
    headings = (one for one in record.descriptors if one.type == "heading")
    yield from (("Subject heading", " -- ".join([d.label, *d.subdivisions])) for d in headings)
    yield from (("IBIC category", code) for code in record.categories if code.isdigit())
    yield from (
        ("Proposed descriptor", d.label) for d in record.descriptors if d.type == "proposed"
    )
    if record.kind == "project":
        project = record.project or Project()
        yield _STATUS, _COMPLETED if project.completed else "not reported as completed"
        yield from ((label, getattr(project, name)) for label, name in _PROJECT.items())
        yield from (("Project publication", one) for one in project.publications)
    yield from _about_names(record)


def _about_names(record: Record) -> Iterator[tuple[str, str]]:
    for person in record.work.people:
        name = person.any_name
        yield f"Thai name of {name}", person.name and person.name_th
        yield f"Role of {name}", person.role
        yield from ((f"Speciality of {name}", one) for one in person.specialities)
        yield from ((f"Affiliation of {name}", one.value) for one in person.affiliations)
        yield f"Nationality of {name}", person.nationality
    for body in record.work.bodies:
        yield f"Thai name of {body.name}", body.name and body.name_th
        yield f"Address of {body.any_name}", body.address


def take_notes(record: Record) -> None:
    """Put each labelled note where it belongs in the record."""
    cited, record.relations = record.relations, []
    kept = [note for note in record.work.notes if not _take(record, note.value)]
    # Labelled notes come with the whole list of relations; the numbers in them are no others.
    if not record.relations:
        taken = " ".join(note.value for note in record.work.notes if note not in kept)
        record.relations = [link for link in cited if link.number not in taken]
    if len(kept) < len(record.work.notes):  # these elements only repeat what the notes say
        repeated = {"Research project", record.gmd, *record.call_numbers}
        record.unmapped = [field for field in record.unmapped if field.value not in repeated]
        record.material = record.material or isbd.material_of(record.gmd)
    record.work.notes = kept
    if record.project and record.project.start:
        first, last = (
            parse_date(date[:4]).first for date in (record.project.start, record.project.end)
        )
        record.year = record.year or first
        record.last_year = last or record.last_year


def _take(record: Record, note: str) -> bool:
    if found := _ABOUT_NAME.match(note):
        return _take_about_name(record, found[1], note[found.end() :])
    label, _, value = note.partition(": ")
    if label not in _LABELS or not value:
        return False
    if label == PROVISIONAL:
        record.numbers = [number for number in record.numbers if number != Number("trn", value)]
        record.databases, record.country = [], ""
    elif label in _NUMBERS:
        record.numbers.append(
            Number(_NUMBERS[label], value.removesuffix(_FORMER), value.endswith(_FORMER))
        )
    elif label in _RELATIONS:
        record.relations.append(Relation(_RELATIONS[label], value))
    elif label == "Database":
        record.databases = value.split(", ")
    elif label in _WORDED:
        setattr(record, _WORDED[label], value)
    elif label == "Call number":
        record.call_numbers.append(value)
    elif label == "IBIC category":
        record.categories.append(value)
    elif label in ("Proposed descriptor", "Subject heading"):
        _retype(record, value, is_heading=label == "Subject heading")
    else:
        return _take_about_project(record, label, value)
    return True


def _retype(record: Record, term: str, is_heading: bool) -> None:
    """Such a term also stands in `dc:subject`, where it reads as a keyword."""
    for one in record.descriptors:
        if (one.label, one.type) == (term, "local"):
            one.type = "heading" if is_heading else "proposed"
            one.label, *one.subdivisions = term.split(" -- ") if is_heading else [term]


def _take_about_project(record: Record, label: str, value: str) -> bool:
    if label == _STATUS:
        record.kind, record.project = "project", Project(completed=value == _COMPLETED)
        record.type = record.levels = ""
    elif record.project is None:  # a publication's own note, which only looks like one of these
        return False
    elif label in _PROJECT:
        setattr(record.project, _PROJECT[label], value)
    else:
        record.project.publications.append(value)
    return True


def _take_about_name(record: Record, what: str, rest: str) -> bool:
    named: list[Person | Body] = [*record.work.people, *record.work.bodies]
    one = next((one for one in named if rest.startswith(f"{one.any_name}: ")), None)
    if one is None:
        return False
    value = rest[len(one.any_name) + 2 :]
    if what == "Thai name":
        one.name_th = value
    elif isinstance(one, Body):
        one.address = value
    elif what == "Speciality":
        one.specialities.append(value)
    elif what == "Affiliation":
        one.affiliations.append(Text(value, isbd.term_language(value)))
    elif what == "Role":
        one.role = value
    elif what == "Nationality":
        one.nationality = value
    else:
        return False
    return True
