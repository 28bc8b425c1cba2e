"""Titles, with their languages and the words that do not file."""

import re

from analyzers.markup import plain_text
from indexer.codes import language_code
from indexer.model import Title
from indexer.schemes.transforms.registry import transform
from indexer.schemes.values import THAI, closing
from indexer.schemes.worksheet import Rule, Worksheet

_NONFILING = re.compile(r"<([^<>=]{1,20})>( ?)")
_FILED_AS = re.compile(r"<([^<>=]{1,60})=[^<>]{1,100}>")  # CDS/ISIS: <shown=filed as>
_ON_SERIAL = Rule(level="S")


def add_title(sheet: Worksheet, rule: Rule, value: str, language: str) -> Title:
    value = plain_text(value)  # first, so that a tag is not taken for words that do not file
    title = Title(value, language)
    if "<" in value:
        _unmark(title)
    if value[:1] == "[" and closing(value, 0, "[]") >= len(value.rstrip(". ")) - 1:
        # Outer brackets mark the indexer's translation; inner ones are enrichment, and stay.
        end = closing(value, 0, "[]")
        title.value, title.translated = (value[1:end].strip() + value[end + 1 :]).strip(), True
    if not value.isascii() and language != "th" and _is_thai(value):
        title.language = "th"
    if title.value:
        sheet.level(rule).titles.append(title)
        sheet.analytic = sheet.analytic or (rule.level or sheet.at) == "A"
    sheet.last_title = title
    return title


def _is_thai(value: str) -> bool:
    return len(THAI.findall(value)) * 2 > len(value)


def _unmark(title: Title) -> None:
    value = _FILED_AS.sub(r"\1", title.value)
    if article := _NONFILING.match(value):
        value = article[1] + article[2] + value[article.end() :]
        title.nonfiling = len(article[1] + article[2])
    title.value = value


@transform
def title(sheet: Worksheet, rule: Rule, value: str) -> None:
    add_title(sheet, rule, value, sheet.language_of(rule))


@transform
def original_title(sheet: Worksheet, rule: Rule, value: str) -> None:
    """The title in the item's own language, which the record may name in a later field."""
    sheet.original_titles.append(add_title(sheet, rule, value, sheet.language_of(rule)))


@transform
def fallback_title(sheet: Worksheet, rule: Rule, value: str) -> None:
    """Such as the name of a file: the title of a record that has no other."""
    sheet.fallback_titles.append((rule, value))


@transform
def variant_title(sheet: Worksheet, rule: Rule, value: str) -> None:
    add_title(sheet, rule, value, rule.language).variant = True


@transform
def subtitle(sheet: Worksheet, rule: Rule, value: str) -> None:
    if sheet.last_title:
        sheet.last_title.value = f"{sheet.last_title.value.rstrip(' :')}: {value}"
    else:
        sheet.leave(rule.tag, value)


@transform
def title_language(sheet: Worksheet, rule: Rule, value: str) -> None:
    if sheet.last_title and (code := language_code(value)):
        sheet.last_title.language = code
    else:
        sheet.leave(rule.tag, value)


@transform
def journal(sheet: Worksheet, rule: Rule, value: str) -> None:
    add_title(sheet, _ON_SERIAL, value, rule.language)
    sheet.analytic = True


@transform
def series(sheet: Worksheet, rule: Rule, value: str) -> None:
    add_title(sheet, _ON_SERIAL, value, rule.language)
