"""The header of a record: its status, type, level and databases."""

import re

from indexer.codes import language_code
from indexer.i18n import _
from indexer.model.entries import Action
from indexer.schemes.transforms.registry import transform
from indexer.schemes.values import split_list
from indexer.schemes.worksheet import Rule, Worksheet

_ACTIONS: dict[str, Action] = {"N": "put", "C": "replace", "D": "withdraw"}
_LEVELS = re.compile("A?M?S?")
_SWITCH = re.compile(r"([AMSC])|X ?/? ?([A-Z ]*)")


@transform
def ignore(sheet: Worksheet, rule: Rule, value: str) -> None:
    """The field stays in the record's source only."""


@transform
def status(sheet: Worksheet, rule: Rule, value: str) -> None:
    if action := _ACTIONS.get(value[0].upper()):
        sheet.action = action
    else:
        unknown_status(sheet, rule, value)


def unknown_status(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.leave(rule.tag, value)
    sheet.warnings.append(
        _(
            "the status %(value)s in tag %(tag)s is unknown; read as new",
            value=repr(value[:20]),
            tag=rule.tag,
        )
    )


@transform
def checked(sheet: Worksheet, rule: Rule, value: str) -> None:
    """T is temporary, and stays hidden until the checker makes it C."""
    letter = value.lstrip("(")[:1].upper()
    if letter == "T":
        sheet.record.state = "draft"
    elif letter != "C":
        unknown_status(sheet, rule, value)


@transform
def type_(sheet: Worksheet, rule: Rule, value: str) -> None:
    if len(value) == 1:
        sheet.record.type = value.upper()
    else:
        sheet.leave(rule.tag, value)


@transform
def levels(sheet: Worksheet, rule: Rule, value: str) -> None:
    letters = "".join(filter(str.isalpha, value)).upper()
    if _LEVELS.fullmatch(letters):
        sheet.record.levels = letters
    else:
        sheet.leave(rule.tag, value)


@transform
def forms(sheet: Worksheet, rule: Rule, value: str) -> None:
    held = sheet.record.forms
    held += [letter for letter in dict.fromkeys(value.upper()) if letter.isalpha()]
    held[:] = dict.fromkeys(held)


@transform
def type_levels_forms(sheet: Worksheet, rule: Rule, value: str) -> None:
    """An input sheet's 008, as in `J/AS/EK`."""
    for read, part in zip((type_, levels, forms), value.split("/", 2), strict=False):
        if part.strip():
            read(sheet, rule, part.strip())


@transform
def switch(sheet: Worksheet, rule: Rule, value: str) -> None:
    """An input sheet's 009: a level, or X and the language of the subject terms that follow."""
    found = _SWITCH.fullmatch(value.upper())
    if not found:
        sheet.leave(rule.tag, value)
        sheet.warnings.append(
            _(
                "%(value)s in tag %(tag)s is none of A, M, S and X/..",
                value=repr(value[:20]),
                tag=rule.tag,
            )
        )
    elif found[1]:
        sheet.at = "S" if found[1] == "C" else found[1]  # a collection is described as a series
    else:
        sheet.language = language_code(found[2].replace(" ", ""))


@transform
def databases(sheet: Worksheet, rule: Rule, value: str) -> None:
    held = sheet.record.databases
    held[:] = dict.fromkeys(held + split_list(value.upper().replace(",", ";")))


@transform
def content_type(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.record.content_type = value.zfill(2) if value.isdecimal() else value


@transform
def full_text(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.record.full_text = value[0] in "Yy"
