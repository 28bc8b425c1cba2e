"""AGRIS AP XML, as FAO and its data providers write it."""

import re

from analyzers.numbering import parse_numbering
from indexer.intake.allow_lists import PUBLISHED_ELEMENTS
from indexer.intake.containers.xml import Element, opening_tags
from indexer.intake.declarations import Format, Scheme
from indexer.intake.schemes.agris_notes import take_notes
from indexer.intake.schemes.assembly import assemble
from indexer.intake.schemes.transforms.description import add_numbering
from indexer.intake.schemes.worksheet import HOST, SERIAL, WORK, Worksheet
from indexer.intake.schemes.xml_fields import (
    Piece,
    Value,
    add_texts,
    apply,
    element_fields,
    joined_abstracts,
    joined_titles,
    leave,
    read_type,
    reader,
    values,
)
from indexer.intake.source import Source
from indexer.model import Descriptor, Field, Record, Relation, Text
from indexer.model.codes import language_code
from indexer.model.entries import Item
from indexer.model.numbers import DOI
from indexer.model.record import NumberType, RelationType

# Elements that a transform reads as they are, and the level they describe.
_PLAIN = {
    "creatorPersonal": ("author", ""),
    "creator": ("author", ""),
    "creatorCorporate": ("institution", ""),
    "contributor": ("contributors", ""),
    "publisherName": ("publisher", ""),
    "publisher": ("publisher", ""),
    "publisherPlace": ("place", ""),
    "dateIssued": ("date", ""),
    "date": ("date", ""),
    "descriptionEdition": ("edition", ""),
    "extent": ("collation", ""),
    "language": ("languages", ""),
    "availabilityLocation": ("availability", ""),
    "citationTitle": ("series", "S"),
    "citationChronology": ("date", "S"),
    "citationIdentifier": ("issn", "S"),
}
_IDENTIFIERS: dict[str, NumberType] = {
    "rn": "report",
    "pn": "report",
    "jn": "secondary",
    "ipc": "ipc",
}
_RELATIONS: dict[str, RelationType] = {
    "relationIsTranslationOf": "translation",
    **dict.fromkeys(("isPartOf", "isVersionOf"), "generic"),
    **dict.fromkeys(("relation", "relationHasTranslation", "hasPart", "hasVersion"), "other"),
    "references": "other",
}
_MEETING = re.compile(r"(.+), ([^,]+\([^()]+\)), ([^,]*\d{4})")
_SUMMARY = re.compile(r"Summar(?:y|ies)(?: only)?(?: ?\([^()]*\))?")
_DEGREE = re.compile(r"(?:Thesis|Dissertation) \(")


def ap_items(element: Element, where: str) -> list[Item]:
    arn = next((value for key, value in element.items() if key.upper().endswith("ARN")), "").strip()
    return ap_field_items([Field("ags:ARN", arn)] * bool(arn) + element_fields(element), where)


def ap_field_items(fields: list[Field], where: str) -> list[Item]:
    sheet = Worksheet(Record(scheme="agris-ap", databases=["AGRIS"], source=fields))
    texts: dict[str, list[Piece]] = {"title": [], "alternative": [], "abstract": []}
    for value in values(fields):
        if value.name == "subjectThesaurus":
            _subject(sheet, value)
        elif known := _PLAIN.get(value.name):
            apply(sheet, known[0], value, known[1])
        elif value.name in texts:
            texts[value.name].append((value.text, value.language))
        else:
            _SPECIAL.get(value.name, leave)(sheet, value)
    _add_texts(sheet, texts)
    _settle_citation(sheet)
    items = assemble(sheet, where)
    take_notes(sheet.record)
    own = {number.value for number in sheet.record.numbers}
    sheet.record.relations = [link for link in sheet.record.relations if link.number not in own]
    return items


def _add_texts(sheet: Worksheet, texts: dict[str, list[Piece]]) -> None:
    titles = texts["title"]
    supplements = [one for one in sheet.record.unmapped if ":titleSupplement" in one.tag]
    if titles and len(supplements) == 1:
        sheet.record.unmapped.remove(supplements[0])
        titles[0] = (f"{titles[0][0].rstrip(' :.')}: {supplements[0].value}", titles[0][1])
    others = joined_titles(titles[0][0] if titles else "", texts["alternative"])
    add_texts(sheet, titles + others, joined_abstracts(texts["abstract"]))


def _settle_citation(sheet: Worksheet) -> None:
    """A citation names a journal if the record is an article, and a series otherwise."""
    record, serial = sheet.record, sheet.levels.get("S")
    work = sheet.level(WORK)
    work.bodies[:] = {body.name: body for body in work.bodies}.values()
    if serial and not serial.titles and not serial.dates and not serial.collation:
        del sheet.levels["S"]
    elif serial and not record.type and serial.pages:
        record.type = "J"
    sheet.analytic = record.type == "J" or "M" in sheet.levels or bool(serial and serial.pages)
    if serial and "K" in record.forms and record.type != "B":
        sheet.analytic = True


def _subject(sheet: Worksheet, value: Value) -> None:
    if value.text.startswith(("http://", "https://")):
        # Not paired with the label in the same place: in real files the two lists may slip.
        sheet.record.descriptors.append(Descriptor(uri=value.text))
        return
    language = language_code(value.language)
    descriptor = Descriptor(value.text, language)
    if value.scheme != "agrovoc":
        descriptor.type = "heading" if value.scheme else "local"
    sheet.record.descriptors.append(descriptor)


def _classification(sheet: Worksheet, value: Value) -> None:
    if value.scheme in ("asc", ""):
        apply(sheet, "categories", value)
    elif value.scheme in ("ddc", "udc", "lcc"):
        apply(sheet, "call_number", value)
    else:
        leave(sheet, value)


def _identifier(sheet: Worksheet, value: Value) -> None:
    if value.scheme in _IDENTIFIERS:
        sheet.add_number(_IDENTIFIERS[value.scheme], value.text)
    elif value.scheme in ("isbn", "issn", "doi"):
        apply(sheet, value.scheme, value)
    else:
        apply(sheet, "identifier", value)


def _conference(sheet: Worksheet, value: Value) -> None:
    conference = sheet.conference(WORK)
    if parts := _MEETING.fullmatch(value.text):
        conference.places.append(Text(parts[2]))
        conference.dates.append(Text(parts[3]))
    conference.names.append(Text(parts[1] if parts else value.text))
    sheet.add_form("K")


def _note(sheet: Worksheet, value: Value) -> None:
    if _SUMMARY.fullmatch(value.text):
        apply(sheet, "summary_statement", value)
    elif _DEGREE.match(value.text):
        apply(sheet, "degree", value)
    elif re.fullmatch(f"(?i)doi:? ?{DOI}", value.text):
        apply(sheet, "doi", value)
    else:
        apply(sheet, "note", value)


def _numbering(sheet: Worksheet, value: Value) -> None:
    serial = sheet.level(SERIAL)
    add_numbering(serial, parse_numbering(value.text))
    if "/n." not in value.text:  # "v.12/n.2" is made by a program, and is no collation
        serial.collation.append(Text(value.text))


def _relation(sheet: Worksheet, value: Value) -> None:
    if value.scheme != "arn":
        leave(sheet, value)
    else:
        sheet.record.relations.append(Relation(_RELATIONS[value.name], value.text))


def _host(sheet: Worksheet, value: Value) -> None:
    title, _, responsibility = value.text.partition("/ ")
    if title.strip():
        apply(sheet, "title", value._replace(text=title.strip()), "M")
        sheet.level(HOST).responsibility = responsibility


_SPECIAL = {
    "ARN": lambda sheet, value: sheet.add_number("trn", value.text),
    "subject": _subject,
    "spatial": _subject,
    "subjectClassification": _classification,
    "identifier": _identifier,
    "creatorConference": _conference,
    "description": _note,
    "descriptionNotes": _note,
    "citationNumber": _numbering,
    "source": _host,
    "type": read_type,
    **dict.fromkeys(_RELATIONS, _relation),
}


def _recognise(source: Source) -> bool:
    tags = opening_tags(source)
    return any("agmes" in tag and tag.endswith(("}resource", "}resources")) for tag in tags)


SCHEME = Scheme(
    name="agris-ap",
    remap=lambda held: ap_field_items(held.source, ""),
    allow_list=PUBLISHED_ELEMENTS,
    whole_subjects=True,
)
FORMAT = Format("XML", _recognise, reader({"resource"}, ap_items), [SCHEME])
