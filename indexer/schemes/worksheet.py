"""A record while its fields are being read, and the rule by which each field is read."""

from typing import Literal

from msgspec import Struct

from indexer.codes import language_code
from indexer.model import Conference, Field, Level, Number, Person, Project, Record, Title
from indexer.model.entries import Action
from indexer.model.record import NumberType


class Rule(Struct, frozen=True, forbid_unknown_fields=True):
    """One line of a scheme table; docs/scheme-files.md describes the keys."""

    to: str = ""  # the name of a transform; empty leaves the field unmapped
    level: Literal["", "A", "M", "S"] = ""
    language: str = ""
    language_from: str = ""
    split: str = ";"
    of: str = ""
    subfields: dict[str, "Rule"] = {}
    looks_like: str = ""
    tag: str = ""


class Worksheet:
    """Transforms write here; `assembly.assemble` then settles what depends on several fields."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.levels: dict[str, Level] = {}
        self.at = ""  # the level that an input sheet's tag 009 has switched to
        self.language = ""  # likewise, of the subject terms and the abstract
        self.exchange_language = ""
        self.analytic = False
        self.action: Action = "put"
        self.affected = ""
        self.local = ""
        self.cited_year = ""  # the year of issue, as a citation of the work gives it
        self.relator = ""
        self.related: list[str] = []
        self.last_title: Title | None = None
        self.original_titles: list[Title] = []
        self.fallback_titles: list[tuple[Rule, str]] = []
        self.thai_bodies: list[str] = []
        self.address = ""
        self.named_in: dict[str, list[Person]] = {}  # by tag
        self.specialities: list[tuple[Rule, str, list[str]]] = []
        self.warnings: list[str] = []
        self._seen: set[tuple[str, str]] = set()

    def level(self, rule: Rule) -> Level:
        letter = rule.level or self.at or "A"
        level = self.levels.get(letter)
        if level is None:
            level = self.levels[letter] = Level()
        return level

    def conference(self, rule: Rule) -> Conference:
        level = self.level(rule)
        if level.conference is None:
            level.conference = Conference()
        return level.conference

    def project(self) -> Project:
        if self.record.project is None:
            self.record.project = Project()
        return self.record.project

    def language_of(self, rule: Rule) -> str:
        if rule.language_from:
            given = (one.value for one in self.record.source if one.tag == rule.language_from)
            return language_code(next(given, "")) or rule.language
        return rule.language

    def add_number(self, kind: NumberType, value: str) -> None:
        if value and self.is_new(kind, value):
            self.record.numbers.append(Number(kind, value))

    def is_new(self, kind: str, value: str) -> bool:
        """True the first time that a value of this kind is met."""
        count = len(self._seen)
        self._seen.add((kind, value))
        return len(self._seen) > count

    def leave(self, tag: str, value: str) -> None:
        """Keep a value that no rule could use."""
        self.record.unmapped.append(Field(tag, value))
