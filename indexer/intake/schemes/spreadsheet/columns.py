"""Which column a header names, in any of the catalogue's languages, and a row's cells by column."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from analyzers.languages import languages
from analyzers.markup import plain_text
from indexer.common.i18n import _
from indexer.intake.containers.table import whole_number
from indexer.model import Field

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
    if language not in ("id", "th"):  # the table has headers in these two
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
    names = _meanings("languages") | {code: code for code in languages()}
    for name, language in names.items():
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


# The cells of one row, by column.

_LIST = re.compile(r";|\r\n?|\n")
_NOTHING_GIVEN = re.compile(r"(?:no|tidak ada|tanpa) (.{3,30})")
_COUNTED = ("date", "volume", "issue", "months")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)


class Cells:
    """Whatever is not taken from here is kept with the record as an unmapped field."""

    def __init__(self, headers: list[str], columns: list[str], cells: list[str]) -> None:
        self.fields: list[Field] = []
        self.warnings: list[str] = []
        self._columns = columns
        self._values: dict[str, list[Field]] = {}
        for position, cell in enumerate(cells):
            if not cell:
                continue
            named = position < len(headers) and headers[position]
            column = columns[position] if named else ""
            field = Field(named or f"column {position + 1}", cell)
            self.fields.append(field)
            if not (column and _says_nothing(field.value, column)):
                self._values.setdefault(column, []).append(field)

    def has_column(self, column: str) -> bool:
        return column in self._columns

    def peek(self, column: str) -> str:
        fields = self._values.get(column)
        return fields[0].value if fields else ""

    def take(self, column: str) -> str:
        fields = self._values.get(column)
        value = fields.pop(0).value if fields else ""
        return whole_number(value) if column in _COUNTED else value

    def line(self, column: str) -> str:
        return " ".join(self.take(column).split())

    def every(self, column: str) -> list[str]:
        return [field.value for field in self._values.pop(column, [])]

    def slots(self, column: str) -> list[str]:
        """A list whose empty places count, because it runs parallel to another."""
        cells = map(plain_text, self.every(column))  # the semicolon of an entity parts nothing
        return [" ".join(item.split()) for cell in cells for item in _LIST.split(cell)]

    def items(self, column: str) -> list[str]:
        return [item for item in self.slots(column) if item]

    def numbers(self, column: str) -> Iterator[str]:
        """The items, but for those that a spreadsheet program has rounded to 9.78602E+12."""
        if _SCIENTIFIC.fullmatch(self.peek(column)):
            self.warnings.append(
                _(
                    "a spreadsheet program has rounded the number under %(column)s, "
                    "so it is not used; format that column as text and type it again",
                    column=column,
                )
            )
        else:
            yield from (re.sub(r"^(\d+)\.0$", r"\1", item) for item in self.items(column))

    def left(self) -> list[Field]:
        kept = {id(field) for fields in self._values.values() for field in fields}
        return [field for field in self.fields if id(field) in kept]


def _says_nothing(value: str, column: str) -> bool:
    if len(value) > 40:
        return False
    value = value.casefold()
    if value in vocabulary()["placeholders"]:
        return column != "title" or not value.isalpha()  # a book may be called "Null"
    found = _NOTHING_GIVEN.fullmatch(value)
    return bool(found and columns_of([found[1]]) == [column])
