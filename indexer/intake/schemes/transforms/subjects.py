"""Subject categories, descriptors and abstracts."""

import re
from typing import Literal

from analyzers.language import language_of
from analyzers.languages.thai.spelling import has_thai
from indexer.intake.schemes.transforms.registry import transform
from indexer.intake.schemes.worksheet import Rule, Worksheet, language_list, split_list
from indexer.model import Descriptor, Text

AGROVOC = "http://aims.fao.org/aos/agrovoc/c_"

_CATEGORY = re.compile(r"[A-Z] ?\d\d\b|[^\s;,/()]+")
_CODES = re.compile(r"(?:(?:c_)?\d{1,9}[;, ]*+)+")


@transform
def categories(sheet: Worksheet, rule: Rule, value: str) -> None:
    for code in _CATEGORY.findall(value.upper()):
        if (bare := code.replace(" ", "").rstrip(".")) and sheet.is_new("category", bare):
            sheet.record.categories.append(bare)


def _add_terms(
    sheet: Worksheet, rule: Rule, value: str, kind: Literal["agrovoc", "proposed", "local"]
) -> None:
    language = rule.language or sheet.language
    terms = split_list(value, rule.split)
    if language == "th" or not value.isascii():
        other = "" if language == "th" else language
        found = [Descriptor(one, "th" if has_thai(one) else other, "", kind) for one in terms]
    else:
        found = [Descriptor(term, language, "", kind) for term in terms]
    sheet.record.descriptors += found


@transform
def descriptors(sheet: Worksheet, rule: Rule, value: str) -> None:
    if rule.language == "th" and _CODES.fullmatch(value):  # as in plain AGRIN
        descriptor_codes(sheet, rule, value)
    else:
        _add_terms(sheet, rule, value, "agrovoc")


@transform
def descriptor_codes(sheet: Worksheet, rule: Rule, value: str) -> None:
    if _CODES.fullmatch(value):
        codes = re.findall(r"\d+", value)
        sheet.record.descriptors += [Descriptor(uri=f"{AGROVOC}{int(code)}") for code in codes]
    elif has_thai(value):
        _add_terms(sheet, rule, value, "agrovoc")
    else:
        sheet.leave(rule.tag, value)


@transform
def proposed(sheet: Worksheet, rule: Rule, value: str) -> None:
    _add_terms(sheet, rule, value, "proposed")


@transform
def keywords(sheet: Worksheet, rule: Rule, value: str) -> None:
    _add_terms(sheet, rule, value, "local")


@transform
def fixed_term(sheet: Worksheet, rule: Rule, value: str) -> None:
    """The Thai centre's search word for one special collection, such as a professor's name."""
    _add_terms(sheet, rule, value, "local")


@transform
def headings(sheet: Worksheet, rule: Rule, value: str) -> None:
    for heading in split_list(value, rule.split):
        label, *subdivisions = re.split(r" ?-- ?| - ", heading)
        sheet.record.descriptors.append(
            Descriptor(label, rule.language, type="heading", subdivisions=subdivisions)
        )


@transform
def abstract(sheet: Worksheet, rule: Rule, value: str) -> None:
    language = sheet.language_of(rule) or (not rule.language_from and sheet.language) or ""
    sheet.record.abstracts.append(Text(value, language_of(value, language)))


@transform
def abstract_language(sheet: Worksheet, rule: Rule, value: str) -> None:
    """Where several are named, as in `En, In`, each abstract's words say which is its own."""
    codes = language_list(value)
    if sheet.at:
        sheet.language = codes[0] if len(codes) == 1 else ""
    if not codes:
        sheet.leave(rule.tag, value)
