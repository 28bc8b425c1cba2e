"""CARIS statuses C and T, which change only the fields they give."""

from typing import TypeVar

from msgspec.structs import replace

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.schemes.scheme_file import Table, read_tagged, table_named
from indexer.model import Field, Level, Project, Record, Text, Title
from indexer.model.entries import Entry

_OF_THE_STORE = ("id", "state", "modified")

_Part = TypeVar("_Part", Level, Project)
_Worded = TypeVar("_Worded", Text, Title)


def amend(held: Record, change: Record) -> Record:
    """The held record with the change made. Making it twice gives the same record."""
    table = table_named(change.scheme)
    if table and held.source and held.scheme in (table.name, table.extends):
        amended = _by_tag(table, held, change)
    else:
        amended = _by_part(held, change)
    numbers = amended.numbers + [one for one in held.numbers if one.former]
    amended = replace(amended, numbers=[n for at, n in enumerate(numbers) if n not in numbers[:at]])
    return replace(amended, **{name: getattr(held, name) for name in _OF_THE_STORE})


def _by_tag(table: Table, held: Record, change: Record) -> Record:
    """Tag by tag, so that a change to the second co-worker leaves the first alone."""
    status = {tag for tag, rule in table.tags.items() if rule.to == "project_status"}
    given = [field for field in change.source if field.value.strip("/ \t\r\n")]
    # A correction does not set a completed project going again.
    if not (change.project and change.project.completed):
        given = [field for field in given if field.tag not in status]
    tags = {field.tag for field in given}
    fields = [field for field in held.source if field.tag not in tags] + given
    if sorted(fields, key=_by_number) == sorted(held.source, key=_by_number):
        return held
    entry = read_tagged(table, TaggedRecord("", sorted(fields, key=_by_number)))[0]
    assert isinstance(entry, Entry)
    return entry.record


def _by_number(field: Field) -> tuple[int, str]:
    return len(field.tag), field.tag


def _by_part(held: Record, change: Record) -> Record:
    """For a project that came from elsewhere, such as a spreadsheet, and so has no tags."""
    work = _overlaid(held.work, change.work)
    work.titles = _by_language(held.work.titles, change.work.titles)
    roles = {person.role for person in change.work.people}
    people = [person for person in held.work.people if person.role not in roles]
    work.people = sorted(people + change.work.people, key=lambda one: one.role != "leader")
    new = change.project or Project()
    amended = replace(
        held,
        work=work,
        project=_overlaid(held.project or Project(), new),
        abstracts=_by_language(held.abstracts, change.abstracts),
        categories=change.categories or held.categories,
        descriptors=change.descriptors or held.descriptors,
        relations=held.relations + [one for one in change.relations if one not in held.relations],
    )
    if new.start or not held.year:
        amended.year, amended.year_uncertain = change.year, change.year_uncertain
    if new.start or new.end or not held.year:
        amended.last_year = change.last_year
    return amended


def _overlaid(held: _Part, change: _Part) -> _Part:
    given = {name: getattr(change, name) for name in change.__struct_fields__}
    return replace(held, **{name: value for name, value in given.items() if value})


def _by_language(held: list[_Worded], given: list[_Worded]) -> list[_Worded]:
    new = {text.language: text for text in given}
    return [new.pop(text.language, text) for text in held] + list(new.values())
