"""Titles, imprint, collation, conference, languages and notes."""

import re
from functools import partial

from analyzers.language import language_of
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from analyzers.numbering import Numbering, parse_numbering
from indexer.intake.schemes.transforms.registry import TRANSFORMS, transform
from indexer.intake.schemes.worksheet import SERIAL, Rule, Worksheet, closing, language_list
from indexer.model import Level, Relation, Text, Title
from indexer.model.codes import language_code
from indexer.model.numbers import RECORD_NUMBER

# Imprint, collation, conference, languages and notes.


def _statement(name: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    getattr(sheet.level(rule), name).append(Text(value, rule.language))


def _conference_statement(name: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    getattr(sheet.conference(rule), name).append(Text(value, rule.language))


def _numbering(name: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    setattr(sheet.level(rule), name, value)


def _joined(name: str, mark: str, sheet: Worksheet, rule: Rule, value: str) -> None:
    """For an element that holds one text, though its field may be repeated."""
    held = getattr(level := sheet.level(rule), name)
    setattr(level, name, f"{held}{mark}{value}" if held else value)


TRANSFORMS.update(
    edition=partial(_statement, "edition"),
    place=partial(_statement, "places"),
    publisher=partial(_statement, "publishers"),
    date=partial(_statement, "dates"),
    availability=partial(_statement, "availability"),
    conference=partial(_conference_statement, "names"),
    conference_place=partial(_conference_statement, "places"),
    conference_date=partial(_conference_statement, "dates"),
    volume=partial(_numbering, "volume"),
    issue=partial(_numbering, "issue"),
    pages=partial(_numbering, "pages"),
    degree=partial(_joined, "degree", "; "),
    summary_statement=partial(_joined, "summary_statement", "; "),
    responsibility=partial(_joined, "responsibility", " ; "),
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
def languages(sheet: Worksheet, rule: Rule, value: str) -> None:
    if codes := language_list(value):
        held = sheet.level(rule).languages
        held += [code for code in codes if code not in held]
    else:
        sheet.leave(rule.tag, value)


@transform
def note(sheet: Worksheet, rule: Rule, value: str) -> None:
    """A note may name other records: "Other articles in this group are TH1998000412"."""
    sheet.level(rule).notes.append(Text(value, rule.language))
    sheet.record.relations += [Relation("other", one) for one in RECORD_NUMBER.findall(value)]


@transform
def scale(sheet: Worksheet, rule: Rule, value: str) -> None:
    sheet.record.material, sheet.record.special_area = "map", value


# Titles, with their languages and the words that do not file.

_NONFILING = re.compile(r"<([^<>=]{1,20})>( ?)")
_FILED_AS = re.compile(r"<([^<>=]{1,60})=[^<>]{1,100}>")  # CDS/ISIS: <shown=filed as>


def add_title(sheet: Worksheet, rule: Rule, value: str, language: str) -> Title:
    value = plain_text(value)  # first, so that a tag is not taken for words that do not file
    title = Title(value, language)
    if "<" in value:
        _unmark(title)
    if value[:1] == "[" and (end := closing(value, 0, "[]")) >= len(value.rstrip(". ")) - 1:
        # Outer brackets mark the indexer's translation; inner ones are enrichment, and stay.
        title.value, title.translated = (value[1:end].strip() + value[end + 1 :]).strip(), True
    if has_thai(value):
        title.language = language_of(value, language)
    if title.value:
        sheet.level(rule).titles.append(title)
        sheet.analytic = sheet.analytic or (rule.level or sheet.at) == "A"
    sheet.last_title = title
    return title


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
    add_title(sheet, SERIAL, value, rule.language)
    sheet.analytic = True


@transform
def series(sheet: Worksheet, rule: Rule, value: str) -> None:
    add_title(sheet, SERIAL, value, rule.language)
