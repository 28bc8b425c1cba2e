"""The record that the rules are applied to, and the wording of a broken rule."""

import tomllib
from functools import cache, cached_property
from importlib.resources import files
from typing import Literal, NamedTuple

import msgspec
from msgspec import Struct

from indexer.intake.schemes.scheme_file import Table, table_named, tidy
from indexer.intake.schemes.worksheet import Rule
from indexer.model import Level, Record
from indexer.vocabulary import Thesaurus

# Transforms that can stand for the one a rule asks about.
_ALSO = {
    "title": ("original_title",),
    "isbn": ("standard_number",),
    "issn": ("standard_number",),
    "bodies": ("thai_bodies",),
    "status": ("project_status",),
}
_MARC_TAGS = {"title": "245", "isbn": "020", "issn": "022", "date": "260", "descriptors": "650"}
_AP_TAGS = {
    "trn": "ags:ARN",
    "title": "dc:title",
    "isbn": "dc:identifier",
    "issn": "ags:citationIdentifier",
    "date": "dcterms:dateIssued",
    "categories": "ags:subjectClassification",
    "descriptors": "ags:subjectThesaurus",
}
_UNTABLED = {"marc": _MARC_TAGS, "agris-ap": _AP_TAGS, "indomarc-isis": {"title": "008"}}


class Case:
    """A record to be checked, with the tags that its own scheme gives each element."""

    def __init__(
        self, record: Record, thesaurus: Thesaurus | None, table: Table | None = None
    ) -> None:
        self.record, self.thesaurus = record, thesaurus
        self.table = table or table_named(record.scheme)
        self.rule_set = self.table.rules if self.table else record.scheme

    @cached_property
    def is_partial(self) -> bool:
        """A deletion, or a CARIS change, gives only some of a record's fields."""
        partial = ("C", "T", "D") if self.record.kind == "project" else ("D",)
        return any(value[:1].upper() in partial for _, value in self.given("status"))

    @cached_property
    def levels(self) -> list[tuple[str, Level]]:
        record = self.record
        pairs = [(record.levels[:1] or "M", record.work), ("M", record.host), ("S", record.serial)]
        return [(letter, level) for letter, level in pairs if level]

    def given(self, to: str) -> list[tuple[str, str]]:
        """The tags and values of the file's fields that hold this element."""
        tags = {rule.tag for rule in self._rules(to)}
        fields = ((one.tag, tidy(one.value)) for one in self.record.source if one.tag in tags)
        return [(tag, value) for tag, value in fields if value]

    def tag_holding(self, value: str, to: str, level: str = "") -> str:
        """The tag in which the file has this value; failing that, where it belongs."""
        fields = self.given(to) if self.table else []
        if not self.table and self.record.scheme != "agris-ap":
            fields = [(one.tag, one.value) for one in self.record.source]
            usual = _UNTABLED.get(self.record.scheme, {}).get(to)
            fields.sort(key=lambda field: field[0] != usual)
        found = (tag for tag, text in fields if value.lower() in text.lower())
        return next(found, "") or self.tag(to, level)

    def tag(self, to: str, level: str = "") -> str:
        """The tag for an element at this level, by default that of the thing described."""
        level = level or self.levels[0][0]
        ranked = sorted(
            self._rules(to),
            key=lambda rule: (
                rule.level not in (level, ""),
                rule.level == "S",
                rule.language == "th",
                rule.to != to,
            ),
        )
        return ranked[0].tag if ranked else _UNTABLED.get(self.record.scheme, {}).get(to, to)

    def _rules(self, to: str) -> list[Rule]:
        if self.table is None:
            return []
        names = {to, *_ALSO.get(to, ())}
        if to in ("type", "levels", "forms"):
            names.add("type_levels_forms")
        rules = (one for rule in self.table.tags.values() for one in rule.with_subfields())
        return [rule for rule in rules if rule.to in names]


# A broken rule in words, from data/rules.toml.

_LONGEST_VALUE = 200


class Violation(NamedTuple):
    rule: str
    tag: str
    value: str = ""
    hint: str = ""


class Finding(Struct):
    record: str  # its number, or else its place in the file
    tag: str
    rule: str
    severity: Literal["error", "warning"]
    message: str
    remedy: str
    where: str = ""


class Wording(Struct, forbid_unknown_fields=True):
    severity: Literal["error", "warning"]
    message: dict[str, str]
    remedy: dict[str, str]
    without_hint: dict[str, str] = {}
    sets: list[str] = []


@cache
def wordings() -> dict[str, Wording]:
    text = files("opac_data").joinpath("rules.toml").read_text("utf-8")
    return msgspec.convert(tomllib.loads(text), dict[str, Wording])


def worded(violation: Violation, record: str, where: str, language: str) -> Finding:
    rule = wordings()[violation.rule]
    language = language if language in rule.message else "en"
    remedies = rule.remedy if violation.hint else rule.without_hint or rule.remedy
    value = violation.value
    if len(value) > _LONGEST_VALUE:
        value = f"{value[: _LONGEST_VALUE // 2]}…{value[-_LONGEST_VALUE // 2 :]}"
    message, remedy = (
        text[language].format(tag=violation.tag, value=value, hint=violation.hint)
        for text in (rule.message, remedies)
    )
    return Finding(record, violation.tag, violation.rule, rule.severity, message, remedy, where)
