"""AGRIS AP XML, in the order and with the attribute values that FAO's DTD allows."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from analyzers.markup import plain_text
from indexer.common.i18n import N_
from indexer.intake.schemes.agris_notes import labelled_notes
from indexer.model import Descriptor, Record
from indexer.model.headings.persons import plain_name
from indexer.model.numbers import number_key
from indexer.vocabulary import Thesaurus
from opac.formats.export import facts
from opac.formats.export.job import ExportJob
from opac.formats.export.xml import NAMESPACES, Element, add, document, new_root

_PREFIXES = ("ags", "dc", "agls", "dcterms")
_ORDER = (
    "dc:title", "dc:creator", "dc:publisher", "dc:date", "dc:subject", "dc:description",
    "dc:identifier", "dc:type", "dc:format", "dc:language", "dc:relation", "agls:availability",
    "dc:source", "dc:coverage", "dc:rights", "ags:citation",
)  # fmt: skip
_IDENTIFIERS = {"isbn": "ags:ISBN", "doi": "ags:DOI", "report": "ags:RN", "ipc": "ags:IPC"}
_TYPES = {"B": "Book", "J": "Journal Article", "I": "Other", "T": "T"}
_LACKS = (
    "statements of responsibility", "dates of persons", "names of the host item", "copies",
    "unmapped fields",
)  # fmt: skip


@dataclass(slots=True)
class Part:
    """An element to be written, unless neither it nor any of its children has text."""

    name: str
    text: str = ""
    language: str = ""
    scheme: str = ""
    children: list["Part"] = field(default_factory=list)

    @property
    def has_text(self) -> bool:
        return bool(self.text) or any(child.has_text for child in self.children)


def _group(name: str, *children: Part) -> Part:
    return Part(name, children=list(children))


def write_agris_ap(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    used: set[str] = set()  # an ARN is an XML ID, and so may not come twice in a file

    def element(record: Record) -> Element:
        arn = next(arn for arn in _arns(record) if arn not in used)
        used.add(arn)
        if arn != _own_arn(record) or not facts.numbers(record, "trn"):
            job.lose(
                record, N_("FAO needs an ARN, so records without a TRN have a provisional one")
            )
        return _resources(record, arn, job)[0]

    declarations = [f'xmlns:{prefix}="{NAMESPACES[prefix]}"' for prefix in _PREFIXES]
    return document(records, job, element, "ags:resources", declarations)


def agris_ap_element(record: Record, thesaurus: Thesaurus) -> Element:
    """An `ags:resources` that holds this record alone."""
    return _resources(record, next(_arns(record)), ExportJob(thesaurus))


def _resources(record: Record, arn: str, job: ExportJob) -> Element:
    root = new_root(NAMESPACES["ags"], "resources", *_PREFIXES, prefix="ags")
    resource = add(root, "resource")
    resource.set(f"{{{NAMESPACES['ags']}}}ARN", arn)
    as_it_came = record.scheme == "agris-ap" and _given_arn(record) == arn
    parts = _source_parts(record, job) if as_it_came else _record_parts(record, arn, job)
    for part in sorted(parts, key=lambda part: _ORDER.index(part.name)):
        _add(resource, part)
    return root


def _add(parent: Element, part: Part) -> None:
    if part.has_text:
        element = add(parent, part.name, part.text, part.language, scheme=part.scheme)
        for child in part.children:
            _add(element, child)


# A record from another scheme.


def _record_parts(record: Record, arn: str, job: ExportJob) -> Iterator[Part]:
    job.lacks(record, _LACKS)
    met = facts.conference(record)
    if (record.host and len(record.host.titles) > 1) or (met and len(met.names) > 1):
        job.lose(record, N_("AGRIS AP names a host item or a conference in one language only"))
    if record.year_uncertain:
        job.lose(record, N_("AGRIS AP cannot mark a year as uncertain"))
    yield from _titles(record)
    yield from _responsibility(record)
    yield from _subjects(record, job)
    yield _description(record, arn)
    yield from _identifiers(record)
    yield from _form(record)
    yield from _containers(record)


def _titles(record: Record) -> Iterator[Part]:
    variants = [
        Part("dcterms:alternative", one.value) for one in record.work.titles[1:] if one.variant
    ]
    for position, title in enumerate(record.work.titles):
        if position == 0 or not title.variant:
            text = facts.bracketed(title)
            yield Part("dc:title", text, title.language, children=[] if position else variants)


def _responsibility(record: Record) -> Iterator[Part]:
    work = record.work
    creators = [Part("ags:creatorPersonal", plain_name(one.any_name)) for one in work.people]
    creators += [Part("ags:creatorCorporate", one.any_name) for one in work.bodies]
    if met := facts.conference(record):
        parts = (texts[0].value for texts in (met.names, met.places, met.dates) if texts)
        creators.append(Part("ags:creatorConference", ", ".join(parts)))
    yield _group("dc:creator", *creators)
    for level in record.all_levels:
        names = (Part("ags:publisherName", one.value) for one in level.publishers)
        places = (Part("ags:publisherPlace", one.value) for one in level.places)
        yield _group("dc:publisher", *names, *places)
    issued = Part("dcterms:dateIssued", str(record.year or ""), scheme="dcterms:W3CDTF")
    yield _group("dc:date", issued)


def _subjects(record: Record, job: ExportJob) -> Iterator[Part]:
    codes = [code for code in record.categories if not code.isdigit()]
    terms = [Part("ags:subjectClassification", code, scheme="ags:ASC") for code in codes]
    for one in record.descriptors:
        terms += _agrovoc(one) if one.type == "agrovoc" else []
    yield _group("dc:subject", *terms)
    for one in record.descriptors:
        if one.type != "agrovoc":
            yield Part("dc:subject", job.label(one), one.language)


def _agrovoc(descriptor: Descriptor) -> list[Part]:
    return [
        Part("ags:subjectThesaurus", descriptor.label, descriptor.language, "ags:AGROVOC"),
        Part("ags:subjectThesaurus", descriptor.uri, scheme="ags:AGROVOC"),
    ]


def _description(record: Record, arn: str) -> Part:
    levels = record.all_levels
    notes = [*facts.notes(record), record.work.degree, *labelled_notes(record, arn)]
    return _group(
        "dc:description",
        *(Part("ags:descriptionNotes", note) for note in notes),
        *(Part("ags:descriptionEdition", one.value) for level in levels for one in level.edition),
        *_abstracts(record),
    )


def _abstracts(record: Record) -> list[Part]:
    return [Part("dcterms:abstract", one.value, one.language) for one in record.abstracts]


def _identifiers(record: Record) -> Iterator[Part]:
    for number in record.numbers:
        if scheme := _IDENTIFIERS.get(number.type):
            patent = number.type == "report" and "P" in record.forms
            yield Part("dc:identifier", number.value, scheme="ags:PN" if patent else scheme)
    yield from (Part("dc:identifier", url, scheme="dcterms:URI") for url in record.urls)
    places = [one.value for level in record.all_levels for one in level.availability]
    yield _group(
        "agls:availability",
        *(Part("ags:availabilityLocation", place) for place in places),
        *(Part("ags:availabilityNumber", number) for number in record.call_numbers),
    )


def _form(record: Record) -> Iterator[Part]:
    kind = "Research project" if record.kind == "project" else _TYPES.get(record.type, "")
    yield Part("dc:type", kind)
    # FAO's own records give the literary indicators as their letters.
    yield from (Part("dc:type", form, scheme="isis") for form in record.forms)
    work = record.work
    extents = [one.value for one in work.collation] or [facts.numbering_statement(work)]
    extent = (Part("dcterms:extent", text) for text in extents)
    yield _group("dc:format", *extent, Part("dcterms:medium", record.gmd))
    for code in record.languages:
        scheme = "ags:ISO639-1" if len(code) == 2 else "dcterms:ISO639-2"
        yield Part("dc:language", code, scheme=scheme)


def _containers(record: Record) -> Iterator[Part]:
    if record.host:
        yield Part("dc:source", facts.title_of(record, record.host))
    names = record.serial.titles if record.serial else []
    issns = facts.numbers(record, "issn")
    citation = _group(
        "ags:citation",
        *(Part("ags:citationTitle", title.value, title.language) for title in names),
        *(Part("ags:citationIdentifier", issn, scheme="ags:ISSN") for issn in issns),
    )
    if serial := record.serial:
        number = facts.numbering_statement(serial) or next((t.value for t in serial.collation), "")
        citation.children.append(Part("ags:citationNumber", number))
        citation.children += [Part("ags:citationChronology", one.value) for one in serial.dates[:1]]
    yield citation


# A record that came as AGRIS AP leaves in the elements that it came in.

_ON_THEIR_OWN = (
    "dc:creator", "dc:subject", "dc:identifier", "dc:type", "dc:language", "dc:relation",
    "dc:source", "dc:coverage", "dc:rights",
)  # fmt: skip
_CHILDREN = {
    "dc:creator": "ags:creatorPersonal ags:creatorCorporate ags:creatorConference",
    "dc:publisher": "ags:publisherName ags:publisherPlace",
    "dc:date": "dcterms:dateIssued dcterms:modified",
    "dc:subject": "ags:subjectClassification ags:subjectThesaurus",
    "dc:description": "ags:descriptionNotes ags:descriptionEdition",
    "dc:format": "dcterms:extent dcterms:medium",
    "dc:relation": "dcterms:isPartOf dcterms:hasPart dcterms:isVersionOf dcterms:hasVersion "
    "dcterms:references dcterms:isReferencedBy dcterms:replaces dcterms:isReplacedBy "
    "dcterms:isFormatOf dcterms:hasFormat dcterms:requires dcterms:isRequiredBy "
    "ags:relationIsTranslationOf ags:relationHasTranslation",
    "agls:availability": "ags:availabilityLocation ags:availabilityNumber",
    "dc:coverage": "dcterms:spatial dcterms:temporal",
    "dc:rights": "ags:rightsStatement ags:rightsTermsOfUse",
    "ags:citation": "ags:citationTitle ags:citationIdentifier ags:citationNumber "
    "ags:citationChronology",
}
_PARENTS = {child: parent for parent, names in _CHILDREN.items() for child in names.split()}
# These may hold only elements, though some providers put text straight into them.
_CHILD_FOR_TEXT = {
    "dc:publisher": "ags:publisherName",
    "dc:date": "dcterms:dateIssued",
    "dc:description": "ags:descriptionNotes",
}
_MENDED = ("ags:ARN", "dc:title", "dcterms:alternative", "ags:titleSupplement", "dcterms:abstract")
_WITH_LANGUAGE = ("dc:subject", "ags:subjectThesaurus", "ags:citationTitle", "dcterms:spatial")
_W3CDTF = re.compile(r"\d{4}(?:-\d\d){0,2}")


def _source_parts(record: Record, job: ExportJob) -> Iterator[Part]:
    """Titles and abstracts go out mended, not in the fragments that some providers send."""
    yield from _titles(record)
    groups: dict[str, Part] = {}
    for given in record.source:
        part = _part(given.tag, plain_text(given.value))
        if parent := _PARENTS.get(part.name):
            if parent not in groups:
                yield groups.setdefault(parent, _group(parent))
            groups[parent].children.append(part)
        elif part.name in _ON_THEIR_OWN:
            groups.pop(part.name, None)  # so that what follows stays after it
            yield part
        elif part.name not in _MENDED:
            job.lose(record, N_("AGRIS AP has no element %(name)s"), name=part.name)
    yield _group("dc:description", *_abstracts(record))


def _part(tag: str, text: str) -> Part:
    """From a tag such as `ags:subjectThesaurus[ags:AGROVOC en]`."""
    name, _, qualifiers = tag.removesuffix("]").partition("[")
    part = Part(_CHILD_FOR_TEXT.get(name, name), text)
    for word in qualifiers.split():
        if ":" in word or (word.isupper() and len(word) > 3) or word == "isis":
            part.scheme = word
        elif name in _WITH_LANGUAGE:
            part.language = word
    if part.scheme == "dcterms:W3CDTF" and not _W3CDTF.fullmatch(text):
        part.scheme = ""
    return part


# The ARN, by which AGRIS knows a record.

_ARN = re.compile(r"([A-Z][A-Z0-9]\d{4})([A-Z0-9]{4,6})")
_BASE_36 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"


def _given_arn(record: Record) -> str:
    given = next((field.value for field in record.source[:1] if field.tag == "ags:ARN"), "")
    return given if re.fullmatch(r"[A-Za-z][\w.-]*", given, re.ASCII) else ""


def _own_arn(record: Record) -> str:
    """The ARN it came with, or its TRN with the serial padded to make twelve characters."""
    if given := _given_arn(record):
        return given
    for trn in facts.numbers(record, "trn"):
        if found := _ARN.fullmatch(number_key(trn)):
            return found[1] + found[2].zfill(6)
    return ""


def _arns(record: Record) -> Iterator[str]:
    """Its own, then provisional ones: a letter where a TRN has a digit keeps them apart."""
    if own := _own_arn(record):
        yield own
    centre = record.country if re.fullmatch("[A-Z][A-Z0-9]", record.country) else "XX"
    digest = (record.id or record.title).encode()
    while True:
        digest = hashlib.sha256(digest).digest()
        serial = _BASE_36[digest[0] % 26] + "".join(_BASE_36[byte % 36] for byte in digest[1:6])
        yield f"{centre}{record.year or 0:04}{serial}"
