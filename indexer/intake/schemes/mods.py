"""MODS, as repositories, Zotero and SLiMS write it."""

import re
from collections.abc import Iterator

from analyzers.names import role_of
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.xml import Document, Element, opening_tags
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cell, Cells
from indexer.intake.schemes.genres import Genre, genre_of
from indexer.intake.schemes.xml_paths import (
    by_path,
    element_records,
    groups,
    inverted_name,
    parts,
    path_fields,
)
from indexer.intake.source import Source
from indexer.model import Body, Copy, Field, Person
from indexer.model.entries import Item, Rejection

_HOST = r"relatedItem\[host\]"
_EITHER = f"({_HOST}/)?"
_PART, _ORIGIN = f"{_EITHER}part*", f"{_EITHER}originInfo*(/place)?"  # SLiMS closes <place> late
_TITLE = "(nonSort|title|subTitle|partNumber|partName)"
_by_path = by_path(
    {
        "titles": rf"titleInfo(\[(?!abbreviated)[^]]*\])?/{_TITLE}",
        "names": r"name*/(namePart(\[(family|given)\])?|displayForm|affiliation|role/roleTerm*)",
        "host_names": rf"{_HOST}/name*/(namePart(\[(family|given)\])?|role/roleTerm*)",
        "host_titles": f"{_HOST}/titleInfo/{_TITLE}",
        "host_type": f"{_HOST}/(genre*|originInfo*/issuance)",
        "series": rf"{_EITHER}relatedItem\[series\]/titleInfo/title",
        "type": "genre*",
        "abstract": "abstract*",
        "responsibility": r"note\[statement of responsibility\]",
        "degree": r"note\[thesis\]|extension/(.*/)?degree/name",
        "notes": r"note(\[(general|bibliography|language|funding|content)\])?|tableOfContents*",
        "last_date": rf"{_ORIGIN}/dateIssued\[end\]",
        "date": f"{_ORIGIN}/dateIssued*",
        "other_date": rf"{_PART}/date*|{_ORIGIN}/(copyrightDate|dateCreated)(\[start\])?",
        "publisher": f"{_ORIGIN}/(publisher|agent/namePart)",
        "place": rf"{_ORIGIN}/place/placeTerm(\[text\])?",
        "edition": f"{_ORIGIN}/edition",
        "language": "language*(/languageTerm*)?",
        "collation": "physicalDescription/extent*",
        "form": "physicalDescription/form*",
        "volume": rf"{_PART}/detail\[volume\]/number",
        "issue": rf"{_PART}/detail\[(issue|number)\]/number",
        "pages": rf"{_PART}/(extent\[pages?\]/list|detail\[pages?\]/number)",
        "first_page": f"{_PART}/extent*/start",
        "last_page": f"{_PART}/extent*/end",
        "headings": "subject*/(topic|geographic|temporal|genre|occupation|name*(/namePart)?)",
        "isbn": rf"{_EITHER}identifier\[isbn\]",
        "issn": rf"{_EITHER}identifier\[[ep]?-?issn\]",
        "doi": r"identifier\[doi\]",
        "url": r"location/url(\[(?!preview|thumb)[^]]*\])?|identifier\[(uri|url|hdl|handle)\]",
        "call_number": "location/shelfLocator",
        "class_number": "classification*",
        "copies": "location/holdingSimple/copyInformation/"
        "(numerationAndChronology*|itemIdentifier*|subLocation|shelfLocator)",
        "id": "recordInfo/recordIdentifier",
        "local": r"identifier\[local\]",
    }
)
# MARC's relator codes and terms, and the "levels" of SLiMS.
_ROLES = {
    "": "aut|cre|dis|.*author|creator|dissertant|pengarang.*",
    "editor": "edt",
    "translator": "trl",
    "advisor": "ths|dgs|.*advis[eo]r|.*supervisor|.*pembimbing.*",
    "illustrator": "ill|illustrator",
}


def mods_fields(record: Element) -> list[Field]:
    for related in record.iterchildren("{*}relatedItem"):
        if related.get("displayLabel", "").lower() in ("project", "collection"):
            related.set("type", "collection")  # a digital library's own grouping, not a source
    fields = path_fields(record, ("type", "unit", "point", "access"))
    if any("slims" in str(namespace).lower() for namespace in record.nsmap.values()):
        fields.append(Field("xmlns", "slims"))
    return fields


def mods_items(fields: list[Field], where: str) -> list[Item]:
    cells = _by_path(fields)
    if from_slims := Field("xmlns", "slims") in fields:
        # SLiMS calls everything a bibliography, and keeps the abstract in a note.
        cells.move("type", "")
        cells.give("type", "book")
        cells.move("notes", "abstract")
        cells.rewrite("class_number", lambda number: "" if number == "NONE" else number)
    _add_titles(cells)
    _add_names(cells)
    _add_host(cells)
    for heading in groups(cells.pop("headings"), 1):
        cells.give("subjects", " -- ".join(parts(heading, "")))
    for column, lesser in (
        ("date", "other_date"),
        ("call_number", "class_number"),
        ("id", "local"),
    ):
        if not cells.peek(column) and (cell := cells.first(lesser)):
            cells.take(lesser)
            cells.put(column, cell)
    if cells.peek("date") and cells.peek("last_date"):
        span = f"{cells.take('date')[:4]}-{cells.take('last_date')[:4]}"
        cells.move("date", "")
        cells.give("date", span)
    cells.rewrite("abstract", lambda text: " ".join(text.split()))
    copies = [_copy(group) for group in groups(cells.pop("copies"), 3)]
    # Elsewhere "electronic" is the form of a scanned book.
    material = isbd.material_of(cells.peek("form")) if from_slims else ""
    gmd = cells.line("form") if material else ""
    record = record_of(cells, "mods")
    record.copies = copies
    if material:
        record.gmd, record.material, record.type = gmd, material, "T"
    return items_of(record, cells, where)


def _title(group: list[Cell]) -> str:
    article = "".join(parts(group, "nonSort"))
    gap = "" if article.endswith(("'", "’")) else " "
    title = " : ".join(filter(None, map(isbd.trimmed, parts(group, "/(?:title|subTitle)"))))
    return ". ".join([f"{article}{gap}{title}".strip(), *parts(group, "/part(?:Number|Name)")])


def _add_titles(cells: Cells) -> None:
    """The title without a type is the main one."""
    titles = sorted(groups(cells.pop("titles"), 1), key=lambda group: "[" in group[0].field.tag)
    for position, group in enumerate(titles):
        cells.give("other_titles" if position else "title", _title(group))


def _name(group: list[Cell]) -> str:
    return (
        inverted_name(group, r"namePart\[family\]", r"namePart\[given\]")
        or (". " if "[corporate" in group[0].field.tag else ", ").join(parts(group, "namePart"))
        or "".join(parts(group, "displayForm")[:1])
    )


def _role(group: list[Cell]) -> str:
    terms = [term.lower().rstrip(".") for term in parts(group, r"roleTerm(?:\[.*\])?")]
    for term in terms:
        for role, pattern in _ROLES.items():
            if re.fullmatch(pattern, term):
                return role
        if role_of(term):
            return role_of(term)
    return "contributor" if terms else ""


def _add_names(cells: Cells) -> None:
    for group in groups(cells.pop("names"), 1):
        name, kind = _name(group), group[0].field.tag.partition("/")[0].lower()
        if not name:
            continue
        if "conference" in kind:
            cells.give("conference", name)
        elif "corporate" in kind or "organi" in kind:
            cells.bodies.append(Body(name))
        else:
            places = [text for one in parts(group, "affiliation") for text in isbd.statement(one)]
            cells.people.append(Person(name, role=_role(group), affiliations=places))
    for group in groups(cells.pop("host_names"), 2):
        cells.give("host_editors", _name(group))


def _add_host(cells: Cells) -> None:
    said = " ".join(cells.every("host_type")).lower()
    genre = genre_of(cells.peek("type")) or genre_of(said) or Genre()
    numbered = cells.peek("issn") or cells.peek("issue") or cells.peek("volume")
    in_journal = re.search("periodical|journal|continuing|serial|newspaper", said) or (
        not said and not genre.in_book and (genre.type == "J" or numbered)
    )
    if genre.form == "K" and not cells.peek("type"):
        cells.give("type", "conference")
    for group in groups(cells.pop("host_titles"), 2)[:1]:
        cells.give("journal" if in_journal else "host", _title(group))


def _copy(group: list[Cell]) -> Copy:
    endings = (r"(?:numerationAndChronology|itemIdentifier).*", "sub[lL]ocation", "shelfLocator")
    return Copy(*(", ".join(parts(group, ending)) for ending in endings))


def _recognise(source: Source) -> bool:
    names = [tag.rpartition("}")[2] for tag in opening_tags(source)]
    return "mods" in names or names[:1] == ["modsCollection"]


def _read(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return element_records(source, Document(source, {"mods"}), mods_fields)


SCHEME = Scheme(name="mods", remap=lambda held: mods_items(held.source, ""), whole_subjects=True)
FORMAT = Format("MODS", _recognise, mapped(_read, mods_items), [SCHEME], by_profile=False)
