"""Which column a header names, in English, Indonesian or Thai."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

IN_LANGUAGES = ("title", "abstract", "objectives")  # these also come as title_en, abstract_th, ...

_WORD = re.compile(r"[\u0e01-\u0e4e]+|[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_GLOSS = re.compile(r"[()\[\]/\n]")
_LONGEST_HEADER = 80
# ARTICLE_ID or issue_id is some other system's counter, and need not be unique.
_EXACT_ONLY = frozenset({"id", "kind", "issue", "country", "database"})


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((files("opac_data") / "tables/spreadsheet.toml").read_text("utf-8"))


def words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", _CAMEL.sub(" ", text)).casefold())


def squeezed(text: str) -> str:
    return "".join(words(text))


def meaning(table: str, value: str) -> str:
    """The entry of a table (`kind`, `status`, `languages`) that lists this value, if any."""
    return _meanings(table).get(squeezed(value), "")


def header_in(column: str, language: str) -> str:
    """The header that a template gives a column."""
    if language == "en":
        return column
    indonesian, thai, *_ = vocabulary()["columns"][column.removesuffix("_en")]
    if column.endswith("_en"):
        return f"{indonesian} (Inggris)" if language == "id" else f"{thai} (ภาษาอังกฤษ)"
    return str(indonesian if language == "id" else thai)


def columns_of(headers: list[str]) -> list[str]:
    """The column each header names, or "". A header named outright outranks a guessed one."""
    found = [_column(header) for header in headers]
    named = {column for column, sure in found if sure}
    columns: list[str] = []
    for column, sure in found:
        columns.append(column if sure or not (column in named or column in columns) else "")
    return columns


def is_guessed(header: str) -> bool:
    column, sure = _column(header)
    return bool(column) and not sure


@cache
def _meanings(table: str) -> dict[str, str]:
    entries = vocabulary()[table].items()
    return {squeezed(name): key for key, names in entries for name in (*names, key)}


@lru_cache(maxsize=1024)
def _column(header: str) -> tuple[str, bool]:
    if len(header) > _LONGEST_HEADER:
        return "", False
    parts = words(header)
    if parts and parts[-1].isdigit():  # Author 1, Author 2
        parts.pop()
    if column := _in_language(parts, loosely=False):
        return column, True
    # "Judul (Title)" and "Authors (separate with ;)" are known by one of their parts.
    for part in (parts, *map(words, _GLOSS.split(header))):
        if column := _in_language(part, loosely=True):
            return column, False
    return "", False


def _in_language(parts: list[str], loosely: bool) -> str:
    if column := _named(parts, loosely):
        return column
    whole = " ".join(parts)
    for name, language in _meanings("languages").items():
        gap = " " if name.isascii() else ""
        for rest in (whole.removesuffix(gap + name), whole.removeprefix(name + gap)):
            if rest != whole and (column := _named(rest.split(), loosely)) in IN_LANGUAGES:
                return f"{column}_{language}"
    return ""


def _named(parts: list[str], loosely: bool) -> str:
    known = _meanings("columns")
    if (name := "".join(parts)) in known or not loosely:
        return known.get(name, "")
    qualifiers = vocabulary()["qualifiers"]
    bare = "".join(part for part in parts if part not in qualifiers)
    names = [bare, *(bare.removesuffix(end) for end in vocabulary()["thai_qualifiers"])]
    column = next((known[name] for name in names if name in known), "")
    return "" if column in _EXACT_ONLY else column
