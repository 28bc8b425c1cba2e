"""EPrints XML (EP3), with or without the documents embedded in it."""

import re
from collections.abc import Iterator

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.xml import Document, Element, opening_tags
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.xml_paths import (
    by_path,
    element_records,
    groups,
    inverted_name,
    parts,
    path_fields,
)
from indexer.intake.source import Source
from indexer.model import Field, Person
from indexer.model.entries import Item, Rejection

# Beside a name, `id` is an e-mail address or a student's number, and so is not read.
_NAME = "(_name)?/item/(name/)?(family|given|lineage)"
_TEXT = "(/item(/(name|text))?)?"  # a field may be given in several languages
_by_path = by_path({
    "id": "eprintid", "url": "uri|official_url", "type": "type", "title": f"title{_TEXT}",
    "other_titles": "(title_(alt|en|eng|id|th)|alt_title|other_title)",
    "creators": f"creators{_NAME}",
    "editor_names": f"editors{_NAME}", "institution": "corp_creators/item(/name)?",
    "contributor_names": f"contributors{_NAME}|contributors/item/type",
    "abstract": f"abstract(_[a-z]+)?{_TEXT}", "keywords": f"keywords{_TEXT}", "date": "date",
    "dates": "dates/item/(date|date_type)", "journal": "publication", "host": "book_title",
    "series": "series", "volume": "volume", "issue": "number", "pages": "pagerange",
    "page_count": "pages", "article_number": "article_number", "publisher": "publisher",
    "university": "institution", "place": "place_of_pub", "isbn": "isbn", "issn": "issn",
    "doi": "id_number|doi", "conference": "event_title", "conference_place": "event_location",
    "conference_date": "event_dates", "degree": "thesis_name", "level": "thesis_type",
    "monograph_type": "monograph_type", "notes": "note", "language": "language(/item)?",
    "status": "eprint_status|metadata_visibility",
    "documents": "documents/document/(security|relation/item/type|files/file/url)",
})  # fmt: skip
_EMBEDDED = re.compile(rb"<data\s[^<>]*base64[^<>]*(?<!/)>")
_LONGEST_TAG = 200


def eprints_items(fields: list[Field], where: str) -> list[Item]:
    cells = _by_path(fields)
    is_live = set(cells.every("status")) <= {"archive", "show"}
    _add_people(cells)
    cells.move("university", "publisher")
    cells.move("level", "degree")
    cells.rewrite("degree", lambda degree: "" if degree == "other" else degree)
    cells.rewrite("doi", lambda number: number if "10." in number else "")
    cells.rewrite("abstract", lambda text: re.sub(r"\n\s*", "\n", text))
    if cells.peek("type") == "monograph" and cells.peek("monograph_type"):
        cells.take("type")
        cells.move("monograph_type", "type")
    if not cells.peek("date"):
        dates = groups(cells.pop("dates"), 2)
        dates.sort(key=lambda date: parts(date, "date_type") != ["published"])
        cells.give("date", next((day for date in dates for day in parts(date, "/date")), ""))
    _add_documents(cells)
    record = record_of(cells, "eprints")
    record.state = "public" if is_live else "draft"  # not yet approved, hidden or retired
    return items_of(record, cells, where)


def _add_people(cells: Cells) -> None:
    for column in ("creators", "editor_names", "contributor_names"):
        for group in groups(cells.pop(column), 2):
            name = inverted_name(group, "family", "given", "lineage")
            if column == "editor_names":
                cells.give("host_editors", name)
            elif column == "creators":
                cells.people.append(Person(name))
            else:
                advises = any(one.endswith(("/THS", "/DGS")) for one in parts(group, "type"))
                cells.give("advisors" if advises else "contributors", name)


def _add_documents(cells: Cells) -> None:
    """Only those that anybody may read. One with a relation is a preview of another."""
    for document in groups(cells.pop("documents"), 2):
        is_open = parts(document, "security") == ["public"] and not parts(document, "type")
        for cell in document:
            cells.put("url" if is_open and cell.field.tag.endswith("/url") else "", cell)


def _fields(eprint: Element) -> list[Field]:
    address = eprint.get("id", "")
    return [Field("uri", address)] * address.startswith("http") + path_fields(eprint)


def _without_files(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """An embedded document is no part of the record, and may be far larger than one may be."""
    held, skipping = b"", False
    for chunk in chunks:
        held += chunk
        while True:
            if skipping:
                end = held.find(b"<")
                held, skipping = (held[end:], False) if end >= 0 else (b"", True)
            if skipping or not (tag := _EMBEDDED.search(held)):
                break
            yield held[: tag.end()]
            held, skipping = held[tag.end() :], True
        yield held[:-_LONGEST_TAG]
        held = held[-_LONGEST_TAG:]
    yield held


def _recognise(source: Source) -> bool:
    return any(tag.rpartition("}")[2] in ("eprints", "eprint") for tag in opening_tags(source)[:2])


def _read(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return element_records(source, Document(source, {"eprint"}, sift=_without_files), _fields)


SCHEME = Scheme(name="eprints", remap=lambda held: eprints_items(held.source, ""))
FORMAT = Format("EPrints XML", _recognise, mapped(_read, eprints_items), [SCHEME], by_profile=False)
