"""A record while its fields are being read, and the rule by which each field is read."""

import re
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from analyzers.markup import plain_text
from indexer.model import Conference, Field, Level, Number, Person, Project, Record, Title
from indexer.model.codes import language_code
from indexer.model.entries import Action
from indexer.model.record import NumberType


class Rule(Struct, frozen=True, forbid_unknown_fields=True):
    """One line of a scheme table; docs/librarians/scheme-files.md describes the keys."""

    to: str = ""  # the name of a transform; empty leaves the field unmapped
    level: Literal["", "A", "M", "S"] = ""
    language: str = ""
    language_from: str = ""
    split: str = ";"
    of: str = ""
    subfields: dict[str, "Rule"] = {}
    looks_like: str = ""
    tag: str = ""

    def with_subfields(self) -> tuple["Rule", ...]:
        return (self, *self.subfields.values())


# For a value that no line of a table reads.
WORK, HOST, SERIAL = Rule(), Rule(level="M"), Rule(level="S")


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

    def add_form(self, letter: str) -> None:
        if letter not in self.record.forms:
            self.record.forms.append(letter)

    def is_new(self, kind: str, value: str) -> bool:
        """True the first time that a value of this kind is met."""
        count = len(self._seen)
        self._seen.add((kind, value))
        return len(self._seen) > count

    def leave(self, tag: str, value: str) -> None:
        """Keep a value that no rule could use."""
        self.record.unmapped.append(Field(tag, value))


# Taking a field's value apart: subfields, lists and brackets.


_MARK = re.compile(r"[\^\x1f]([A-Za-z0-9])")
_DOLLAR_MARK = re.compile(r"\$([a-z])")
_BRACKET_OR_SEMICOLON = re.compile(r"[();]")
_ANGLED = re.compile(r"<([^<>]*)>")
_LANGUAGE_BREAK = re.compile(r"[,;/()\[\]]|\s(?:and|dan|และ)\s")


def subfields(value: str) -> list[tuple[str, str]]:
    """Codes and texts; text before the first mark has the code `_`."""
    mark = _MARK if "^" in value or "\x1f" in value else _DOLLAR_MARK
    opening, *rest = mark.split(value)
    pairs = [("_", opening), *zip(rest[::2], rest[1::2], strict=True)]
    return [(code.lower(), text.strip()) for code, text in pairs if text.strip()]


def without_marks(value: str) -> str:
    """A value for a rule that expects no subfields. A caret within text, as in m^2, stays."""
    marked = value[0] in "^$" and value[1:2].isalpha()
    if marked or "\x1f" in value:
        return ", ".join(text.rstrip(",") for _, text in subfields(value))
    return value


def split_list(value: str, separator: str = ";") -> list[str]:
    if ";" in value and separator != "<>":  # the semicolon of an entity parts nothing
        value = plain_text(value)
    if separator == "<>":
        parts = _ANGLED.findall(value) or re.split("[;,]", value)
    elif separator == "/" and "/" not in value:
        parts = value.split(";")
    elif separator == ";" and "(" in value and ";" in value:
        parts = _outside_brackets(value)
    else:
        parts = value.split(separator) if separator else [value]
    return [bare for part in parts if (bare := part.strip(" ;"))]


def _outside_brackets(value: str) -> list[str]:
    if value.count("(") != value.count(")"):
        return value.split(";")
    parts, depth, start = [], 0, 0
    for found in _BRACKET_OR_SEMICOLON.finditer(value):
        if found[0] != ";":
            depth += 1 if found[0] == "(" else -1
        elif depth <= 0:
            parts.append(value[start : found.start()])
            start = found.end()
    return [*parts, value[start:]]


def closing(text: str, start: int, pair: str) -> int:
    """Where the bracket at `start` is closed, or -1."""
    depth = 0
    for found in re.finditer(f"[{re.escape(pair)}]", text[start:]):
        depth += 1 if found[0] == pair[0] else -1
        if not depth:
            return start + found.start()
    return -1


@lru_cache(maxsize=2_000)
def language_list(value: str) -> tuple[str, ...]:
    """The languages of `(En, In)` or `(ไทย)`; none if any part is not a language."""
    parts = [part.strip(" .") for part in _LANGUAGE_BREAK.split(value) if part.strip(" .")]
    if len(parts) == 1 and not language_code(parts[0]):
        parts = parts[0].split()
    codes = [language_code(part) for part in parts]
    return tuple(dict.fromkeys(codes)) if all(codes) else ()
