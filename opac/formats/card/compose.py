"""What a card says: heading, description, notes and tracings, not yet set in lines."""

import re
from dataclasses import dataclass, replace

from analyzers.languages.thai.spelling import has_thai
from indexer.common.i18n import _, current_language
from indexer.model import Record, Text
from indexer.model.headings import Heading, main_heading, name_headings
from indexer.model.headings.call_numbers import call_lines, call_numbers
from indexer.model.headings.entry import MOST_AUTHORS, has_thai_title, is_analytic, subject_heading
from indexer.vocabulary import Thesaurus
from opac.formats.card.description import Run, description, notes, piece, plain, words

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
    return Card(
        call_number=next(map(call_lines, call_numbers(record)), []),
        heading=piece(_in_capitals(heading)) if heading else [],
        description=description(record, title_entry=heading is None),
        notes=[note for note in notes(record) if not heading or plain(note) != heading.text],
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
    for one in sorted(record.descriptors, key=lambda one: has_thai(one.label) != thai):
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
    roles = [person.role for person in record.work.people if person.any_name]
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
