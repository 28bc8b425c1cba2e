"""Imprint, collation, conference, languages and notes."""

from collections.abc import Callable

from analyzers.numbering import Numbering, parse_numbering
from indexer.model import Level, Relation, Text
from indexer.schemes.transforms.numbers import RECORD_NUMBER
from indexer.schemes.transforms.registry import TRANSFORMS, Transform, transform
from indexer.schemes.values import language_list
from indexer.schemes.worksheet import Rule, Worksheet


def _statement(where: Callable[[Worksheet, Rule], list[Text]]) -> Transform:
    def read(sheet: Worksheet, rule: Rule, value: str) -> None:
        where(sheet, rule).append(Text(value, rule.language))

    return read


TRANSFORMS.update(
    edition=_statement(lambda sheet, rule: sheet.level(rule).edition),
    place=_statement(lambda sheet, rule: sheet.level(rule).places),
    publisher=_statement(lambda sheet, rule: sheet.level(rule).publishers),
    date=_statement(lambda sheet, rule: sheet.level(rule).dates),
    availability=_statement(lambda sheet, rule: sheet.level(rule).availability),
    conference=_statement(lambda sheet, rule: sheet.conference(rule).names),
    conference_place=_statement(lambda sheet, rule: sheet.conference(rule).places),
    conference_date=_statement(lambda sheet, rule: sheet.conference(rule).dates),
)


@transform
def main_conference(sheet: Worksheet, rule: Rule, value: str) -> None:
    conference = sheet.conference(rule)
    conference.names.insert(0, Text(value, rule.language))
    conference.main = True


@transform
def session(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.conference(rule).session.append(value)


@transform
def collation(sheet: Worksheet, rule: Rule, value: str) -> None:
    level = sheet.level(rule)
    level.collation.append(Text(value, rule.language))
    add_numbering(level, parse_numbering(value))


def add_numbering(level: Level, found: Numbering) -> None:
    """What the level already has comes first."""
    level.volume = level.volume or found.volume
    level.issue = level.issue or found.issue
    level.pages = level.pages or found.pages


@transform
def volume(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.level(rule).volume = value


@transform
def issue(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.level(rule).issue = value


@transform
def pages(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.level(rule).pages = value


@transform
def degree(sheet: Worksheet, rule: Rule, value: str) -> None:
    level = sheet.level(rule)
    level.degree = f"{level.degree}; {value}" if level.degree else value


@transform
def languages(sheet: Worksheet, rule: Rule, value: str) -> None:
    if codes := language_list(value):
        held = sheet.level(rule).languages
        held += [code for code in codes if code not in held]
    else:
        sheet.leave(rule.tag, value)


@transform
def summary_statement(sheet: Worksheet, rule: Rule, value: str) -> None:
    level = sheet.level(rule)
    held = level.summary_statement
    level.summary_statement = f"{held}; {value}" if held else value


@transform
def note(sheet: Worksheet, rule: Rule, value: str) -> None:
    """A note may name other records: "Other articles in this group are TH1998000412"."""
    sheet.level(rule).notes.append(Text(value, rule.language))
    sheet.record.relations += [Relation("other", one) for one in RECORD_NUMBER.findall(value)]


@transform
def scale(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.record.material, sheet.record.special_area = "map", value
