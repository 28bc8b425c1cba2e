"""Subject categories, descriptors and abstracts."""

import re
from functools import partial
from typing import Literal

from analyzers.language import language_of
from analyzers.languages.thai.spelling import has_thai
from indexer.intake.schemes.transforms.registry import TRANSFORMS, transform
from indexer.intake.schemes.worksheet import Rule, Worksheet, language_list, split_list
from indexer.model import Descriptor, Text
from indexer.model.concept import AGROVOC

_CATEGORY = re.compile(r"[A-Z] ?\d\d\b|[^\s;,/()]+")
_CODES = re.compile(r"(?:(?:c_)?\d{1,9}[;, ]*+)+")


@transform
def categories(sheet: Worksheet, rule: Rule, value: str) -> None:
    for code in _CATEGORY.findall(value.upper()):
        if (bare := code.replace(" ", "").rstrip(".")) and sheet.is_new("category", bare):
            sheet.record.categories.append(bare)


def _add_terms(
    kind: Literal["agrovoc", "proposed", "local"], sheet: Worksheet, rule: Rule, value: str
) -> None:
    declared = rule.language or sheet.language
    for term in split_list(value, rule.split):
        language = "th" if has_thai(term) else "" if declared == "th" else declared
        sheet.record.descriptors.append(Descriptor(term, language, type=kind))


TRANSFORMS.update(
    proposed=partial(_add_terms, "proposed"),
    keywords=partial(_add_terms, "local"),
    # The Thai centre's search word for one special collection, such as a professor's name.
    fixed_term=partial(_add_terms, "local"),
)


@transform
def descriptors(sheet: Worksheet, rule: Rule, value: str) -> None:
    if rule.language == "th" and _CODES.fullmatch(value):  # as in plain AGRIN
        descriptor_codes(sheet, rule, value)
    else:
        _add_terms("agrovoc", sheet, rule, value)


@transform
def descriptor_codes(sheet: Worksheet, rule: Rule, value: str) -> None:
    if _CODES.fullmatch(value):
        codes = re.findall(r"\d+", value)
        sheet.record.descriptors += [Descriptor(uri=f"{AGROVOC}c_{int(code)}") for code in codes]
    elif has_thai(value):
        _add_terms("agrovoc", sheet, rule, value)
    else:
        sheet.leave(rule.tag, value)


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
