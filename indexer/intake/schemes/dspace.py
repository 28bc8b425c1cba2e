"""DSpace's metadata: its CSV export, and the `dublin_core.xml` of its Simple Archive Format."""

import re
from collections.abc import Iterator
from functools import lru_cache

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text
from indexer.intake.containers.xml import Document, Element, opening_tags
from indexer.intake.declarations import Format, mapped
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.spreadsheet.columns import columns_of
from indexer.intake.schemes.spreadsheet.headed import Layout, sheet_scheme
from indexer.intake.schemes.xml_paths import element_records
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Item, Rejection

# A field is schema.element.qualifier[language]. Each site adds its own, so these patterns are
# for what follows the schema.
_FIELD = re.compile(r"[a-z]+\.([\w.-]+?)(?:\.none)? ?(?:\[[^\]]*\])?", re.IGNORECASE)
_SOURCE = r"((identifier|source|citation|relation|bibliographiccitation)\.)?"
_PATTERNS = {
    "title": "title",
    "other_titles": r"title\.(alternative|translated|other)|alternative",
    "authors": r"contributor\.author|creator(\.author)?",
    "editors": r"contributor\.editor",
    "advisors": r"contributor\.(advis[eo]r|supervisor)",
    "translators": r"contributor\.translator",
    "unqualified_names": r"contributor(\.other)?",
    "institution": r"contributor\.corporate(author)?",
    "date": r"(date\.)?issued",
    "other_date": r"date(\.(created|copyright|published))?",
    "abstract": r"(description\.)?abstract(alternative)?",
    "description": "description",
    "keywords": r"subject(\.(other|keywords?|agrovoc|none))?|keywords?",
    "subjects": r"subject\.(lcsh|mesh)",
    "type": "type",
    "language": r"language(\.(iso|rfc\d+))?",
    "publisher": r"publisher|degree\.grantor",
    "place": r"publisher\.place|place",
    "degree": r"degree\.name|description\.degree",
    "citation": r"identifier\.(bibliographic)?citation|bibliographiccitation",
    "journal": rf"{_SOURCE}(journal|journaltitle|jtitle)|source\.title|citation\.title",
    "whole": r"(relation\.)?ispartof",
    "series": r"relation\.ispartofseries",
    "volume": f"{_SOURCE}volume",
    "issue": f"{_SOURCE}issue",
    "first_page": f"{_SOURCE}(begin|start|first|s)page",
    "last_page": f"{_SOURCE}(end|last|e)page",
    "pages": rf"{_SOURCE}pages|format\.pagerange",
    "collation": r"(format\.)?extent",
    "doi": r"(identifier\.)?doi",
    "isbn": r"(identifier\.)?isbn",
    "issn": r"(identifier\.)?[ep]?issn",
    "url": r"identifier\.ur[il]",
}
_REPORTED = {
    "unqualified_names": "contributors", "other_date": "date", "description": "notes",
    "whole": "journal",
}  # fmt: skip
_AUTHORITY = re.compile(r"::[^:]*::-?\d+$")  # a name's key, and the confidence in it
_SHORTEST_ABSTRACT = 200


@lru_cache(maxsize=1_024)
def _column(header: str) -> str:
    if not (field := _FIELD.fullmatch(header)):
        return columns_of([header])[0]
    name = field[1].lower()
    return next((column for column, one in _PATTERNS.items() if re.fullmatch(one, name)), "")


def _prepare(cells: Cells) -> None:
    for column in cells.columns():
        cells.rewrite(column, lambda value: [_AUTHORITY.sub("", one) for one in value.split("||")])
    for title in cells.pop("title"):
        cells.put("other_titles" if cells.peek("title") else "title", title)
    cells.move("unqualified_names", "contributors" if cells.peek("authors") else "authors")
    if not cells.peek("date"):
        cells.move("other_date", "date")
    if not cells.peek("journal"):
        cells.rewrite("whole", lambda title: "" if title.startswith("http") else title)
        cells.move("whole", "journal")
    # Sites that do not qualify their fields have the abstract here.
    is_abstract = not cells.peek("abstract") and len(cells.peek("description")) > _SHORTEST_ABSTRACT
    cells.move("description", "abstract" if is_abstract else "notes")
    cells.rewrite("collation", lambda extent: "" if extent.endswith("bytes") else extent)
    cells.rewrite("series", lambda series: series.replace(";", " ; ").strip(" ;"))


def _is_own(headers: list[str]) -> bool:
    fields = [header for header in headers if header.lower().startswith(("dc.", "dcterms."))]
    return len(fields) > 1 and "title" in map(_column, fields)


def _fields(item: Element) -> list[Field]:
    """Tagged as the CSV export heads them."""
    fields = []
    for value in item.iterchildren("{*}dcvalue"):
        qualifier, language = value.get("qualifier", "none"), value.get("language", "")
        tag = f"{item.get('schema', 'dc')}.{value.get('element', '')}"
        tag += f".{qualifier}" * (qualifier not in ("", "none")) + f"[{language}]" * bool(language)
        if text := "".join(value.itertext()).strip():
            fields.append(Field(tag, text))
    return fields


def _items(fields: list[Field], where: str) -> list[Item]:
    cells = Cells(fields, (_column(field.tag) for field in fields))
    _prepare(cells)
    return items_of(record_of(cells, SCHEME.name), cells, where)


def _recognise(source: Source) -> bool:
    """An item's other schemas have files of the same form beside it, which are not records."""
    other = re.search(r"""<dublin_core[^>]*schema=["'](?!dc["'])""", head_text(source))
    return "dcvalue" in opening_tags(source) and not other


def _read(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return element_records(source, Document(source, {"dublin_core"}), _fields)


SCHEME = sheet_scheme(Layout("dspace", _is_own, _column, _prepare, _REPORTED))
FORMAT = Format("DSpace XML", _recognise, mapped(_read, _items), [SCHEME], by_profile=False)
