"""What a card says, before it is set in lines."""

import re
from dataclasses import dataclass, replace

from indexer.common.i18n import _, current_language, ngettext
from indexer.model import Project, Record, Text
from indexer.model.codes import code_label
from indexer.model.headings import Heading, main_heading, name_headings
from indexer.model.headings.call_numbers import call_lines, call_numbers
from indexer.model.headings.entry import MOST_AUTHORS, has_thai_title, is_analytic, subject_heading
from indexer.model.headings.persons import is_thai
from indexer.model.status import project_status
from indexer.vocabulary import Thesaurus
from opac.formats.card.description import (
    Run,
    areas,
    description,
    designation,
    joined,
    notes,
    piece,
    plain,
    sentence,
    title_area,
    words,
)

# A project on a card: its institution and dates stand where an imprint would.


def project_description(record: Record, title: Run) -> list[Run]:
    project, thai = record.project or Project(), has_thai_title(record)
    bodies = (piece((thai and body.name_th) or body.name) for body in record.work.bodies)
    imprint = joined(", ", [joined(" ; ", bodies), piece(_years(record, project))])
    status = code_label("status", project_status(record) or "", current_language())
    return [sentence(areas(title, imprint)), sentence(areas(words(status), _duration(project)))]


def project_notes(record: Record) -> list[Run]:
    project = record.project or Project()
    language = record.work.titles[0].language if record.work.titles else ""
    objectives = sorted(record.abstracts, key=lambda text: text.language != language)[:1]
    labelled = [
        *((_("Objectives:"), piece(text.value, text.language)) for text in objectives),
        *((_("Address:"), piece(body.address)) for body in record.work.bodies),
        (_("Funded by:"), piece(project.funder)),
    ]
    found = [joined(" ", [words(label), run]) for label, run in labelled if run]
    found += (piece(note.value, note.language) for note in record.work.notes)
    found += map(piece, project.publications)
    numbers = (one.value for one in record.numbers if one.type == "caris" and not one.former)
    return [*(sentence(run) for run in found if run), *(piece(f"CARIS {n}") for n in numbers)]


def _years(record: Record, project: Project) -> str:
    """Left open until the project is known to be over, as for a serial."""
    if record.year is None:
        return ""
    start = f"{record.year}{'?' if record.year_uncertain else ''}"
    if not project.completed:
        return f"{start}-"
    return start if record.last_year in (None, record.year) else f"{start}-{record.last_year}"


def _duration(project: Project) -> Run:
    if project.months.upper() == "XX":
        return words(_("Over 99 months"))
    if not project.months.isdecimal() or len(project.months) > 4:
        return []
    months = int(project.months)
    return words(ngettext("%(num)s month", "%(num)s months", months) % {"num": months})


# What a card says, before it is set in lines.

_ROMAN = ((10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I"))
_QUALIFIERS = re.compile(r" \([^()]*\)$")


@dataclass(frozen=True, slots=True)
class Tracing:
    """One more place where the card is filed."""

    number: str  # 1, 2 for subjects; I, II for the rest
    drawer: str  # author, title or subject; a series has none
    text: Run  # as traced
    heading: Run  # as typed at the head of its own card

    @property
    def filed(self) -> str:
        return plain(self.heading)


@dataclass(frozen=True, slots=True)
class Card:
    call_number: list[str]  # by line
    heading: Run  # empty under a title entry, which takes a hanging indent
    description: list[Run]
    notes: list[Run]
    tracings: list[Tracing]
    added_heading: Run


def main_card(record: Record, thesaurus: Thesaurus | None = None) -> Card:
    """The thesaurus names the subjects that a record gives only by URI."""
    heading = main_heading(record)
    title = title_area(record.work, designation(record), as_entry=heading is None)
    is_project = record.kind == "project"
    return Card(
        call_number=next(map(call_lines, call_numbers(record)), []),
        heading=piece(_in_capitals(heading)) if heading else [],
        description=(project_description if is_project else description)(record, title),
        notes=[
            note
            for note in (project_notes if is_project else notes)(record)
            if not heading or plain(note) != heading.text
        ],
        tracings=[*_subjects(record, thesaurus), *_added_entries(record, heading)],
        added_heading=[],
    )


def added_cards(card: Card) -> list[Card]:
    """The same card under each traced heading; only the main card carries the tracings."""
    return [replace(card, added_heading=one.heading, tracings=[]) for one in card.tracings]


def _in_capitals(heading: Heading) -> str:
    """A person's entry element, or the whole name of a body."""
    text = heading.text
    if heading.type == "person":
        entry, comma, rest = text.partition(",")
        return entry.upper() + comma + rest
    qualifiers = _QUALIFIERS.search(text)
    end = qualifiers.start() if qualifiers else len(text)
    return text[:end].upper() + text[end:]


def _subjects(record: Record, thesaurus: Thesaurus | None) -> list[Tracing]:
    found: dict[str, Run] = {}
    # The Thai centre gives each descriptor twice; the card takes the form in the title's script.
    thai = has_thai_title(record)
    for one in sorted(record.descriptors, key=lambda one: is_thai(one.label) != thai):
        run = piece(subject_heading(one), one.language)
        same = plain(run).casefold()
        if thesaurus is not None and not one.subdivisions:
            concept = thesaurus.find(one.uri or one.label) or thesaurus.find(one.label)
            if concept:
                run, same = run or piece(thesaurus.label(concept, current_language())), concept.id
        if run:
            found.setdefault(same, run)
    return [
        Tracing(str(number), "subject", run, [Text(t.value.upper(), t.language) for t in run])
        for number, run in enumerate(found.values(), 1)
    ]


def _added_entries(record: Record, main: Heading | None) -> list[Tracing]:
    names = [piece(one.text) for one in _traced_names(record) if one != main]
    entries = [
        ("author", name, name) for name in {plain(run): run for run in names if run}.values()
    ]
    for index, title in enumerate(record.work.titles):
        heading = piece(title.value, title.language)
        if index == 0 and main:
            entries.append(("title", words(_("Title")), heading))
        elif index and not title.translated and heading:
            entries.append(("title", [*words(_("Title")), Text(": "), *heading], heading))
    if record.serial and record.serial.titles and not is_analytic(record):
        series = record.serial.titles[0]
        entries.append(("", words(_("Series")), piece(series.value, series.language)))
    return [Tracing(_roman(number), *entry) for number, entry in enumerate(entries, 1)]


def _traced_names(record: Record) -> list[Heading]:
    """Of more than three with one function, only the first is traced."""
    roles = [person.role for person in record.work.people if person.name or person.name_th]
    crowded = {role for role in set(roles) if roles.count(role) > MOST_AUTHORS}
    headings = name_headings(record)
    people = [one for one in headings if one.type == "person"]
    bodies = [one for one in headings if one.type == "body"]
    traced = [
        heading
        for index, (heading, role) in enumerate(zip(people, roles, strict=False))
        if role not in crowded or roles.index(role) == index
    ]
    traced += bodies[:1] if len(bodies) > MOST_AUTHORS else bodies
    return traced + [one for one in headings if one.type == "conference"]


def _roman(number: int) -> str:
    numeral = ""
    for value, letters in _ROMAN:
        count, number = divmod(number, value)
        numeral += letters * count
    return numeral
