"""EndNote's two exports: tagged text (`%0 Journal Article`), and XML, which Mendeley writes too."""

import re
from collections.abc import Iterator

from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.tagged_lines import Syntax, unwrapped
from indexer.intake.containers.xml import Document, Element, opening_tags
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes.cell_mapping import items_of
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.genres import Genre, genre_of
from indexer.intake.schemes.references import reference_record
from indexer.intake.schemes.xml_paths import by_path, element_records, path_fields
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Item, Rejection

_SYNTAX = Syntax(
    line=re.compile(r" ?(%[!-~])(?:\s+(.*)|$)"),
    sign=re.compile(r"^ *%0 +\w.*\n\s*%\S\s", re.MULTILINE),
    opening=re.compile(r"%0 (?:Journal Article|Book(?: Section)?|Thesis|Report|Conference \w+) *$"),
    first="%0",
    once=("%T", "%D"),
)
_TAGS = columns_by_tag({
    "reference_type": "%0", "title": "%T", "other_titles": "%Q", "authors": "%A",
    "host_editors": "%E", "tertiary_authors": "%Y", "contributors": "%?", "affiliations": "%+",
    "periodical": "%J", "source": "%B", "series": "%S", "date": "%D", "day": "%8", "volume": "%V",
    "issue": "%N", "pages": "%P", "edition": "%7", "place": "%C", "publisher": "%I",
    "work_type": "%9", "isbn": "%@", "doi": "%R", "id": "%M", "url": "%U", "call_number": "%L",
    "abstract": "%X", "keywords": "%K", "notes": "%Z", "language": "%G",
})  # fmt: skip
_by_path = by_path({
    "reference_type": "ref-type", "title": "titles/title", "source": "titles/secondary-title",
    "other_titles": "titles/translated-title", "series": "titles/tertiary-title",
    "periodical": "periodical/full-title", "authors": "contributors/authors/author",
    "host_editors": "contributors/secondary-authors/author",
    "tertiary_authors": "contributors/tertiary-authors/author",
    "contributors": "contributors/subsidiary-authors/author", "affiliations": "auth-address",
    "date": "dates/year", "day": "dates/pub-dates/date", "volume": "volume",
    "issue": "number|issue", "pages": "pages", "edition": "edition", "place": "pub-location",
    "publisher": "publisher", "work_type": "work-type", "isbn": "isbn",
    "doi": "electronic-resource-num", "id": "accession-num", "call_number": "call-num",
    "url": "urls/(related|web)-urls/url", "abstract": "abstract", "keywords": "keywords/keyword",
    "notes": "notes", "language": "language",
})  # fmt: skip
# The numbers of the types, for XML that does not name them.
_TYPES = {
    "5": "Book Section", "6": "Book", "10": "Conference Proceedings", "17": "Journal Article",
    "27": "Report", "28": "Edited Book", "32": "Thesis", "47": "Conference Paper",
}  # fmt: skip


def endnote_items(fields: list[Field], where: str) -> list[Item]:
    is_tagged = any(field.tag.startswith("%") for field in fields)
    cells = Cells.by_tag(fields, _TAGS) if is_tagged else _by_path(fields)
    kind = cells.line("reference_type")
    genre = genre_of(kind) or Genre()
    if cells.peek("periodical") and (genre == Genre() or genre.type == "J"):
        kind = kind if genre.type else "article"
        if cells.peek("periodical") == cells.peek("source"):
            cells.take("source")
    cells.move("periodical", "source")
    if genre.in_book and not cells.peek("source"):
        cells.move("series", "source")
    if genre.form == "U":
        cells.move("work_type", "degree")
        cells.move("tertiary_authors", "advisors")
        cells.move("source", "")  # the department
    if genre.type == "J" or kind == "Electronic Article":
        cells.move("edition", "")  # the day on which it was put online
    if not cells.peek("date"):
        cells.move("day", "date")
    cells.rewrite("doi", lambda doi: doi if "10." in doi else "")
    cells.rewrite("url", str.split)
    cells.rewrite("affiliations", lambda text: [unwrapped(one) for one in text.splitlines()])
    return items_of(reference_record(cells, "endnote", kind), cells, where)


def _is_xml(source: Source) -> bool:
    tags = opening_tags(source)
    own = {"ref-type", "rec-number", "contributors", "titles"}
    return "records" in tags[:2] and "record" in tags and not own.isdisjoint(tags)


def _fields(record: Element) -> list[Field]:
    for kind in record.iterchildren("ref-type"):
        kind.text = kind.get("name") or _TYPES.get((kind.text or "").strip(), kind.text)
    return path_fields(record)


def _read_xml(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return element_records(source, Document(source, {"record"}), _fields)


SCHEME = Scheme(name="endnote", remap=lambda held: endnote_items(held.source, ""))
TAGGED = Format("EndNote", _SYNTAX.recognise, mapped(_SYNTAX.read, endnote_items), [SCHEME])
XML = Format("EndNote XML", _is_xml, mapped(_read_xml, endnote_items), [SCHEME], by_profile=False)
