"""Which column a header names, in any of the catalogue's languages."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from analyzers.languages import languages

IN_LANGUAGES = ("title", "abstract", "objectives")  # these also come as title_en, abstract_th, ...

_WORD = re.compile(r"[\u0e01-\u0e4e]+|[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_GLOSS = re.compile(r"[()\[\]/\n]")
_SYNTAX = re.compile(r"[`{}]|\w=|^\w+ = |</?\w+>")  # of a program or a markup language
_LONGEST_HEADER, _MOST_WORDS = 80, 20
# ARTICLE_ID or issue_id is some other system's counter, and need not be unique.
_EXACT_ONLY = frozenset({"id", "kind", "issue", "country", "database"})
_REPEATABLE = frozenset({"url", "keywords", "subjects"})
_NAMED, _CLOSE, _OF_PROJECTS, _LAST_RESORT = range(4)


class _Match(NamedTuple):
    column: str = ""
    doubt: int = _NAMED
    stem: str = ""  # the header without its number: "Nama Anggota 2" goes with "Nama Anggota 1"


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((files("opac_data") / "tables/spreadsheet.toml").read_text("utf-8"))


def words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", _CAMEL.sub(" ", text)).casefold())


@lru_cache(maxsize=4_096)
def squeezed(text: str) -> str:
    return "".join(words(text))


def meaning(table: str, value: str) -> str:
    """The entry of a table (`kind`, `status`, `languages`) that lists this value, if any."""
    return _meanings(table).get(squeezed(value), "") if value else ""


def column_names() -> list[str]:
    """Every column that a header can be read as."""
    names: list[str] = []
    for column in vocabulary()["columns"]:
        names += [column, *(f"{column}_{code}" for code in languages() if column in IN_LANGUAGES)]
    return names


def header_in(column: str, language: str) -> str:
    """What a template and a load's report call a column."""
    base, _, code = column.rpartition("_")
    known = vocabulary()["columns"]
    if language not in ("id", "th") or not (column in known or base in IN_LANGUAGES):
        return column  # the table has headers in these two
    place = ("id", "th").index(language)
    if column in known:
        return str(known[column][place])
    return f"{known[base][place]} ({vocabulary()['languages'].get(code, [code, code])[place]})"


def columns_of(headers: Sequence[str], *, projects: bool = False) -> list[str]:
    """The column each header names, or "". Of those that name one column, the surest is read.

    In a list of `projects`, more headers have a meaning.
    """
    found = [_match(header, projects) for header in headers]
    # A list of papers may name the project behind each.
    own = {m.column for m, h in zip(found, headers, strict=True) if not tells("project_title", h)}
    lent = any(tells("loan", header) for header in headers)
    for position, header in enumerate(headers):
        behind = found[position].column in own & {"title"} and tells("project_title", header)
        if behind or (lent and tells("student", header)):
            found[position] = _Match()
    best: dict[str, _Match] = {}
    for match in sorted(found, key=lambda match: match.doubt):
        best.setdefault(match.column, match)
    return [
        match.column
        if match.doubt == _NAMED or match == best[match.column] or match.column in _REPEATABLE
        else ""
        for match in found
    ]


def could_be_header(cell: str) -> bool:
    return cell.count(" ") < _MOST_WORDS and not _SYNTAX.search(cell)


def is_guessed(header: str, *, projects: bool = False) -> bool:
    return _match(header, projects).doubt != _NAMED


def telling_column(header: str) -> str:
    """The header's column in a list of projects, unless it could stand in any list."""
    match = _match(header, True)
    return "" if match.doubt == _LAST_RESORT else match.column


@lru_cache(maxsize=4_096)
def tells(sign: str, header: str) -> bool:
    """Whether the header has one of the table's `signs`."""
    return bool(_patterns("signs")[sign].search(" ".join(words(header))))


@cache
def _meanings(table: str) -> dict[str, str]:
    entries = vocabulary()[table].items()
    return {squeezed(name): key for key, names in entries for name in (*names, key)}


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    entries = vocabulary()[table].items()
    return {key: re.compile(unicodedata.normalize("NFKC", pattern)) for key, pattern in entries}


@lru_cache(maxsize=4_096)
def _match(header: str, projects: bool) -> _Match:
    if len(header) > _LONGEST_HEADER or not could_be_header(header):
        return _Match()
    parts = words(header)
    if parts and parts[-1].isdigit():  # Author 1, Author 2
        parts.pop()
    stem = " ".join(parts)
    if column := _in_language(parts, loosely=False):
        return _Match(column, _CLOSE if tells("student", header) else _NAMED, stem)
    tables = {"project_headers": _OF_PROJECTS, "lesser_project_headers": _LAST_RESORT}
    # "Judul (Title)" and "Authors (separate with ;)" are known by one of their parts.
    for part in (parts, *map(words, _GLOSS.split(header))):
        if column := _in_language(part, loosely=True):
            return _Match(column, _CLOSE, stem)
    for table, doubt in tables.items() if projects and not tells("detail", header) else ():
        for column, pattern in _patterns(table).items():
            if pattern.search(stem):
                return _Match(column, doubt, stem)
    return _Match()


def _in_language(parts: list[str], loosely: bool) -> str:
    if column := _named(parts, loosely):
        return column
    whole = " ".join(parts)
    names = _meanings("languages") | {code: code for code in languages()}
    for name, language in names.items():
        gap = " " if name.isascii() else ""
        for rest in (whole.removesuffix(gap + name), whole.removeprefix(name + gap)):
            column = _named(rest.split(), loosely) if rest != whole else ""
            if column in IN_LANGUAGES:
                return f"{column}_{language}"
            if column and loosely and name != "id" and column not in _EXACT_ONLY:
                return column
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
