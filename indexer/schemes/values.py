"""Taking a field's value apart: subfields, lists and brackets."""

import re
from functools import lru_cache

from analyzers.markup import plain_text
from indexer.codes import language_code

THAI = re.compile("[\u0e01-\u0e5b]")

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
