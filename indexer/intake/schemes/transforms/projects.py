"""What only a CARIS project has: dates, team and budget."""

import re
from functools import partial

from indexer.intake.schemes.transforms.description import note
from indexer.intake.schemes.transforms.header import unknown_status
from indexer.intake.schemes.transforms.people import add_people
from indexer.intake.schemes.transforms.registry import TRANSFORMS, transform
from indexer.intake.schemes.worksheet import Rule, Worksheet, split_list
from indexer.model import Body, Person, Relation
from indexer.model.codes import language_code
from indexer.model.entries import Action
from indexer.model.numbers import RECORD_NUMBER

_ACTIONS: dict[str, Action] = {"N": "put", "C": "amend", "T": "amend", "D": "withdraw"}
_BIRTH_YEAR = re.compile(r"\s?-\s?[dD]\s?(\d\d(?:\d\d)?)(?!\d)")
_NATIONALITY = re.compile(
    r"(?:\s?-\s?n([A-Z]{2})|(?:\s|(?<=\.))-\s?[nN]?([A-Za-z]{2})|(?<=[a-z])-([A-Z]{2}))\.?$"
)
_AGRINDEX = re.compile(r"AGRIS ?\(? ?(\d\d) ?\)?[ -]?(\d{6})\b")
_BUDGET = re.compile(r"(?i)(?:annual )?budget ?([\d -]{0,10}): ?([^;]+)")
_FUNDER = re.compile(r"(?i)(?:funding agency|source of funds?|funded by) ?:? ?([^;]+)")


@transform
def project_status(sheet: Worksheet, rule: Rule, value: str) -> None:
    letter = value[0].upper()
    if letter in _ACTIONS:
        sheet.action = _ACTIONS[letter]
        sheet.project().completed = letter == "T"
    else:
        unknown_status(sheet, rule, value)


def _project_field(name: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    if value.strip("/ "):  # the boxes of a date not yet known are struck through
        setattr(sheet.project(), name, value)


for _name in ("start", "months", "end", "reported", "budget", "funder"):
    TRANSFORMS[_name] = partial(_project_field, _name)


@transform
def exchange_language(sheet: Worksheet, rule: Rule, value: str) -> None:
    """Tag 08 is filled in only when the work is done in another language than this one."""
    if not language_code(value):
        sheet.leave(rule.tag, value)
    sheet.exchange_language = language_code(value)


@transform
def publications(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.project().publications += split_list(value)
    numbers = RECORD_NUMBER.findall(value) + ["-".join(one) for one in _AGRINDEX.findall(value)]
    sheet.record.relations += [Relation("publication", number) for number in numbers]


@transform
def institution(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.level(rule).bodies.append(Body(value))


@transform
def address(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.address = f"{sheet.address}; {value}" if sheet.address else value


def _researchers(role: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    add_people(sheet, rule, [_researcher(one, role) for one in split_list(value)])


TRANSFORMS.update(
    leader=partial(_researchers, "leader"), co_worker=partial(_researchers, "co-worker")
)


def _researcher(name: str, role: str) -> Person:
    """`Suyasa, I.M. -d54-nID`: the year of birth and the nationality are no part of the name."""
    person = Person("", role=role)
    if born := _BIRTH_YEAR.search(name):
        person.birth_year, name = born[1], f"{name[: born.start()]} {name[born.end() :]}".strip()
    if nation := _NATIONALITY.search(name):
        person.nationality = (nation[1] or nation[2] or nation[3]).upper()
        name = name[: nation.start()]
    person.name = name.strip(" ,")
    return person


@transform
def specialities(sheet: Worksheet, rule: Rule, value: str) -> None:
    """Of the person in the tag that the rule's `of` names, wherever in the record that comes."""
    sheet.specialities.append((rule, value, split_list(value, "/")))


@transform
def project_note(sheet: Worksheet, rule: Rule, value: str) -> None:
    """The budget and its source may be given here instead of in their own tags."""
    note(sheet, rule, value)
    project = sheet.project()
    if not project.budget and (budget := _BUDGET.search(value)):
        years = budget[1].strip()
        project.budget = f"{budget[2].strip()}, {years}" if years else budget[2].strip()
    if not project.funder and (funder := _FUNDER.search(value)):
        project.funder = funder[1].strip()
