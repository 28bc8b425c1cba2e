"""Nested XML as fields, each tagged with its path: `name[personal]#2/role/roleTerm`.

Brackets hold the attributes that qualify an element. `#2` tells apart groups of the same name.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import lru_cache

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.xml import Document, Element, local_name
from indexer.intake.schemes.cells import Cell, Cells
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Rejection

_INLINE = frozenset({"style", "i", "b", "u", "em", "strong", "sub", "sup", "p", "br", "math"})
_ORDINAL = re.compile(r"#\d+")
_SYNTAX = re.compile(r"[][/#]")


def element_records(
    source: Source, document: Document, fields: Callable[[Element], list[Field]]
) -> Iterator[TaggedRecord | Rejection]:
    for position, found in enumerate(document, 1):
        if isinstance(found, Rejection):
            yield found
        else:
            yield TaggedRecord(source.where(position), fields(found))


def path_fields(record: Element, attributes: Collection[str] = (), above: str = "") -> list[Field]:
    """Every element that holds text. Only the named `attributes` are kept."""
    fields = []
    groups: Counter[str] = Counter()
    for element in record.iterchildren("*"):
        name = local_name(element)
        given = (_SYNTAX.sub(" ", element.get(one, "")).strip() for one in attributes)
        qualifiers = " ".join(filter(None, given))
        tag = f"{above}{name}[{qualifiers}]" if qualifiers else above + name
        if all(local_name(child) in _INLINE for child in element):
            if text := "".join(element.itertext()).replace("\r", "\n").strip():
                fields.append(Field(tag, text))
            continue
        if text := (element.text or "").strip():
            fields.append(Field(tag, text))
        groups[name] += 1
        ordinal = f"#{groups[name]}" if groups[name] > 1 else ""
        fields += path_fields(element, attributes, f"{tag}{ordinal}/")
    return fields


def by_path(columns: Mapping[str, str]) -> Callable[[list[Field]], Cells]:
    """Sorts fields under the first column whose pattern fits their path, without its ordinals.

    In a pattern, `*` after a name stands for any qualifiers.
    """
    patterns = {
        column: re.compile(re.sub(r"(?<=[\w)])\*", r"(?:\\[[^]]*\\])?", pattern), re.IGNORECASE)
        for column, pattern in columns.items()
    }

    @lru_cache(maxsize=2_048)
    def column_of(tag: str) -> str:
        path = _ORDINAL.sub("", tag)
        return next((column for column, one in patterns.items() if one.fullmatch(path)), "")

    return lambda fields: Cells(fields, (column_of(field.tag) for field in fields))


def groups(cells: list[Cell], depth: int) -> list[list[Cell]]:
    """The cells of each element at this depth, such as the parts of one name."""
    found: dict[tuple[str, ...], list[Cell]] = {}
    for cell in cells:
        found.setdefault(tuple(cell.field.tag.split("/")[:depth]), []).append(cell)
    return list(found.values())


def parts(group: list[Cell], ending: str) -> list[str]:
    """The values whose paths end so."""
    return [" ".join(one.value.split()) for one in group if re.search(f"{ending}$", one.field.tag)]


def inverted_name(group: list[Cell], *endings: str) -> str:
    """From its surname, forenames and suffix."""
    return ", ".join(filter(None, (" ".join(parts(group, ending)) for ending in endings)))
