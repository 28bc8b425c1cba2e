"""A record as the elements of AGRIS AP."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from indexer.headings.persons import plain_name
from indexer.model import Descriptor, Record
from indexer.schemes.agris_notes import labelled_notes
from opac.formats.export import facts
from opac.formats.export.job import Job
from opac.i18n import N_

_IDENTIFIERS = {"isbn": "ags:ISBN", "doi": "ags:DOI", "report": "ags:RN", "ipc": "ags:IPC"}
_TYPES = {"B": "Book", "J": "Journal Article", "I": "Other", "T": "T"}
_LACKS = (
    "statements of responsibility", "dates of persons", "names of the host item", "copies",
    "unmapped fields",
)  # fmt: skip


@dataclass(slots=True)
class Part:
    name: str
    text: str = ""
    language: str = ""
    scheme: str = ""
    children: list["Part"] = field(default_factory=list)

    @property
    def said(self) -> bool:
        return bool(self.text) or any(child.said for child in self.children)


def group(name: str, *children: Part) -> Part:
    return Part(name, children=list(children))


def record_parts(record: Record, arn: str, job: Job) -> Iterator[Part]:
    job.lacks(record, _LACKS)
    met = facts.conference(record)
    if (record.host and len(record.host.titles) > 1) or (met and len(met.names) > 1):
        job.lose(record, N_("AGRIS AP names a host item or a conference in one language only"))
    if record.year_uncertain:
        job.lose(record, N_("AGRIS AP cannot mark a year as uncertain"))
    yield from titles(record)
    yield from _responsibility(record)
    yield from _subjects(record, job)
    yield _description(record, arn)
    yield from _identifiers(record)
    yield from _form(record)
    yield from _containers(record)


def titles(record: Record) -> Iterator[Part]:
    variants = [
        Part("dcterms:alternative", one.value) for one in record.work.titles[1:] if one.variant
    ]
    for position, title in enumerate(record.work.titles):
        if position == 0 or not title.variant:
            text = f"[{title.value}]" if title.translated else title.value
            yield Part("dc:title", text, title.language, children=[] if position else variants)


def _responsibility(record: Record) -> Iterator[Part]:
    work = record.work
    creators = [
        Part("ags:creatorPersonal", plain_name(one.name or one.name_th)) for one in work.people
    ]
    creators += [Part("ags:creatorCorporate", one.name or one.name_th) for one in work.bodies]
    if met := facts.conference(record):
        parts = (texts[0].value for texts in (met.names, met.places, met.dates) if texts)
        creators.append(Part("ags:creatorConference", ", ".join(parts)))
    yield group("dc:creator", *creators)
    for level in record.all_levels:
        names = (Part("ags:publisherName", one.value) for one in level.publishers)
        places = (Part("ags:publisherPlace", one.value) for one in level.places)
        yield group("dc:publisher", *names, *places)
    issued = Part("dcterms:dateIssued", str(record.year or ""), scheme="dcterms:W3CDTF")
    yield group("dc:date", issued)


def _subjects(record: Record, job: Job) -> Iterator[Part]:
    codes = [code for code in record.categories if not code.isdigit()]
    terms = [Part("ags:subjectClassification", code, scheme="ags:ASC") for code in codes]
    for one in record.descriptors:
        terms += _agrovoc(one) if one.type == "agrovoc" else []
    yield group("dc:subject", *terms)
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
    notes = [note.value for level in levels for note in level.notes]
    notes += [level.summary_statement for level in levels]
    notes += [record.work.degree, *labelled_notes(record, arn)]
    return group(
        "dc:description",
        *(Part("ags:descriptionNotes", note) for note in notes),
        *(Part("ags:descriptionEdition", one.value) for level in levels for one in level.edition),
        *abstracts(record),
    )


def abstracts(record: Record) -> list[Part]:
    return [Part("dcterms:abstract", one.value, one.language) for one in record.abstracts]


def _identifiers(record: Record) -> Iterator[Part]:
    for number in record.numbers:
        if scheme := _IDENTIFIERS.get(number.type):
            patent = number.type == "report" and "P" in record.forms
            yield Part("dc:identifier", number.value, scheme="ags:PN" if patent else scheme)
    yield from (Part("dc:identifier", url, scheme="dcterms:URI") for url in record.urls)
    places = [one.value for level in record.all_levels for one in level.availability]
    yield group(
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
    yield group("dc:format", *extent, Part("dcterms:medium", record.gmd))
    for code in record.languages:
        scheme = "ags:ISO639-1" if len(code) == 2 else "dcterms:ISO639-2"
        yield Part("dc:language", code, scheme=scheme)


def _containers(record: Record) -> Iterator[Part]:
    if record.host:
        yield Part("dc:source", facts.title_of(record, record.host))
    names = record.serial.titles if record.serial else []
    issns = facts.numbers(record, "issn")
    citation = group(
        "ags:citation",
        *(Part("ags:citationTitle", title.value, title.language) for title in names),
        *(Part("ags:citationIdentifier", issn, scheme="ags:ISSN") for issn in issns),
    )
    if serial := record.serial:
        number = facts.numbering_statement(serial) or next((t.value for t in serial.collation), "")
        citation.children.append(Part("ags:citationNumber", number))
        citation.children += [Part("ags:citationChronology", one.value) for one in serial.dates[:1]]
    yield citation
