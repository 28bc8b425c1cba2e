"""The header of a record: its status, type, level, databases and numbers."""

import re
from functools import partial

from indexer.common.i18n import _
from indexer.intake.schemes.transforms.registry import TRANSFORMS, transform
from indexer.intake.schemes.worksheet import Rule, Worksheet, split_list
from indexer.model import Copy
from indexer.model.codes import language_code
from indexer.model.entries import Action
from indexer.model.numbers import DOI, RECORD_NUMBER
from indexer.model.record import NumberType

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
    for letter in filter(str.isalpha, value.upper()):
        sheet.add_form(letter)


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


# A record's own numbers, and those by which it points at other records.

_LABEL = re.compile(r"(?i)\s*(?:e-?|p-?)?(ISBN|ISSN)(?:[- ]1[03](?=[: ]))?[\s:.]*")
_PATENT_CLASS = re.compile(r"(?i)(?:int|nat)\.? ?cl\.? ?|[A-H]\d\d ?[A-Z]")
_ISSN = re.compile(r"(\d{4}) ?-? ?(\d{3}[\dXx])")
_DOI = re.compile(rf"\b{DOI}")
_URL = re.compile(r"(?i)(?:https?|ftp)://|www\.")


def _number(kind: NumberType, sheet: Worksheet, rule: Rule, value: str) -> None:
    for number in split_list(value) if ";" in value else (value,):
        sheet.add_number(kind, number)


_NAMED_AS_TYPES: tuple[NumberType, ...] = (
    "trn", "rn", "tab", "caris", "project_code", "report", "secondary",
)  # fmt: skip
TRANSFORMS.update({kind: partial(_number, kind) for kind in _NAMED_AS_TYPES})
TRANSFORMS["other_number"] = partial(_number, "other")


@transform
def id_(sheet: Worksheet, rule: Rule, value: str) -> None:
    """A number that is unique in this database only."""
    sheet.local = value
    sheet.add_number("local", value)


@transform
def standard_number(sheet: Worksheet, rule: Rule, value: str) -> None:
    """An ISBN, ISSN or patent class, told apart by the word before it or by its shape."""
    is_patent_class = False
    for part in split_list(value):
        label = _LABEL.match(part)
        is_patent_class = not label and (is_patent_class or bool(_PATENT_CLASS.match(part)))
        if is_patent_class:
            sheet.add_number("ipc", part)
        elif label[1].upper() == "ISSN" if label else _ISSN.fullmatch(part):
            issn(sheet, rule, part)
        else:
            isbn(sheet, rule, part)


def _unlabelled(kind: NumberType, sheet: Worksheet, rule: Rule, value: str) -> None:
    for part in split_list(value):
        label = _LABEL.match(part)
        sheet.add_number(kind, part[label.end() :] if label else part)


isbn = TRANSFORMS["isbn"] = partial(_unlabelled, "isbn")
issn = TRANSFORMS["issn"] = partial(_unlabelled, "issn")


@transform
def doi(sheet: Worksheet, rule: Rule, value: str) -> None:
    if found := _DOI.search(value):
        sheet.add_number("doi", found[0].rstrip(".,;"))
    else:
        sheet.leave(rule.tag, value)


@transform
def url(sheet: Worksheet, rule: Rule, value: str) -> None:
    for address in re.split(r"[;,]?\s+(?=https?://)", value):
        if not _URL.match(address):
            sheet.leave(rule.tag, address)
            continue
        whole = f"http://{address}" if address[:4].lower() == "www." else address
        if sheet.is_new("url", whole):
            sheet.record.urls.append(whole)
        if "doi.org/10." in whole:
            doi(sheet, rule, whole)


@transform
def identifier(sheet: Worksheet, rule: Rule, value: str) -> None:
    """Dublin Core's identifier: an address, a DOI, an ISBN, an ISSN or a record number."""
    bare = value.removeprefix("urn:").removeprefix("URN:")
    digits = re.sub(r"[- ]", "", bare)
    if _URL.match(value):
        url(sheet, rule, value)
    elif _DOI.search(value):
        doi(sheet, rule, value)
    elif _LABEL.match(bare) or re.fullmatch(r"97[89]\d{10}|\d{4}-\d{3}[\dX]", bare):
        standard_number(sheet, rule, bare)
    elif "-" in bare and re.fullmatch(r"(?:97[89])?\d{9}[\dX]", digits):
        isbn(sheet, rule, bare)
    elif RECORD_NUMBER.fullmatch(value):
        # Dublin Core does not say whose number this is, so it must not identify the record.
        sheet.add_number("other", value)
    else:
        sheet.leave(rule.tag, value)


@transform
def call_number(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.record.call_numbers.append(value)


@transform
def barcode(sheet: Worksheet, rule: Rule, value: str) -> None:
    for number in split_list(value, rule.split):
        sheet.add_number("barcode", number)
        sheet.record.copies.append(Copy(barcode=number))


@transform
def affected(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.affected = value


@transform
def relator(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.relator = value.upper()


@transform
def related(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.related += split_list(value.replace(",", ";"))
