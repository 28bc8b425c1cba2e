"""A record that came as AGRIS AP, as the elements it came in."""

import re
from collections.abc import Iterator

from analyzers.markup import plain_text
from indexer.model import Record
from opac.formats.export.agris_parts import Part, abstracts, group, titles
from opac.formats.export.job import Job
from opac.i18n import N_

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
_MEANT = {
    "dc:publisher": "ags:publisherName",
    "dc:date": "dcterms:dateIssued",
    "dc:description": "ags:descriptionNotes",
}
_MENDED = ("ags:ARN", "dc:title", "dcterms:alternative", "ags:titleSupplement", "dcterms:abstract")
_WITH_LANGUAGE = ("dc:subject", "ags:subjectThesaurus", "ags:citationTitle", "dcterms:spatial")
_W3CDTF = re.compile(r"\d{4}(?:-\d\d){0,2}")


def source_parts(record: Record, job: Job) -> Iterator[Part]:
    """Titles and abstracts go out mended, not in the fragments that some providers send."""
    yield from titles(record)
    groups: dict[str, Part] = {}
    for field in record.source:
        part = _part(field.tag, plain_text(field.value))
        if parent := _PARENTS.get(part.name):
            if parent not in groups:
                yield groups.setdefault(parent, group(parent))
            groups[parent].children.append(part)
        elif part.name in _ON_THEIR_OWN:
            groups.pop(part.name, None)  # so that what follows stays after it
            yield part
        elif part.name not in _MENDED:
            job.lose(record, N_("AGRIS AP has no element %(name)s"), name=part.name)
    yield group("dc:description", *abstracts(record))


def _part(tag: str, text: str) -> Part:
    """From a tag such as `ags:subjectThesaurus[ags:AGROVOC en]`."""
    name, _, qualifiers = tag.removesuffix("]").partition("[")
    part = Part(_MEANT.get(name, name), text)
    for word in qualifiers.split():
        if ":" in word or (word.isupper() and len(word) > 3) or word == "isis":
            part.scheme = word
        elif name in _WITH_LANGUAGE:
            part.language = word
    if part.scheme == "dcterms:W3CDTF" and not _W3CDTF.fullmatch(text):
        part.scheme = ""
    return part
