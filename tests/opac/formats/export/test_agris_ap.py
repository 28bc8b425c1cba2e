import io
import re

from lxml import etree

from indexer.model import Number
from opac.formats.export.agris_ap import agris_ap_element
from tests.builders import publication
from tests.indexer.intake.reading import records
from tests.opac.formats.export.exporting import THESAURUS, content, exported, public, reloaded

# The rules of FAO's DTD, as far as SciELO's packtools quotes them. Those for relation,
# coverage and rights are not quoted there, and allow here what FAO's own records hold.
CONTENT = {
    "ags:resources": "(ags:resource*)",
    "ags:resource": "(dc:title+, dc:creator*, dc:publisher*, dc:date*, dc:subject*,"
    " dc:description*, dc:identifier*, dc:type*, dc:format*, dc:language*, dc:relation*,"
    " agls:availability*, dc:source*, dc:coverage*, dc:rights*, ags:citation*)",
    "dc:title": "(#PCDATA | dcterms:alternative | ags:titleSupplement)*",
    "dc:creator": "(#PCDATA | ags:creatorPersonal | ags:creatorCorporate | ags:creatorConference)*",
    "dc:publisher": "(ags:publisherName | ags:publisherPlace)*",
    "dc:date": "(dcterms:dateIssued | dcterms:modified)*",
    "dc:subject": "(#PCDATA | ags:subjectClassification | ags:subjectThesaurus)*",
    "dc:description": "(ags:descriptionNotes | ags:descriptionEdition | dcterms:abstract)*",
    "dc:format": "(dcterms:extent | dcterms:medium)*",
    "agls:availability": "(ags:availabilityLocation | ags:availabilityNumber)*",
    "ags:citation": "(ags:citationTitle | ags:citationIdentifier | ags:citationNumber"
    " | ags:citationChronology)*",
    "dc:relation": "(dcterms:isPartOf)*",
    "dc:coverage": "(dcterms:spatial)*",
    "dc:rights": "(ags:rightsStatement)*",
}
LANG = "xml:lang CDATA #IMPLIED"
ATTRIBUTES = {
    "ags:resources": " ".join(
        f"xmlns:{p} CDATA #REQUIRED" for p in ("ags", "dc", "agls", "dcterms")
    ),
    "ags:resource": "ags:ARN ID #REQUIRED",
    **dict.fromkeys(("dc:title", "dc:subject", "dcterms:abstract", "ags:citationTitle"), LANG),
    "dcterms:dateIssued": "scheme (dcterms:W3CDTF) #IMPLIED",
    "ags:subjectClassification": "scheme (ags:ASC) #REQUIRED",
    "ags:subjectThesaurus": f"{LANG} scheme (ags:AGROVOC) #REQUIRED",
    "dc:identifier": "scheme (ags:IPC|ags:RN|ags:PN|ags:ISBN|ags:JN|dcterms:URI|ags:DOI) #IMPLIED",
    "dc:type": "scheme (dcterms:DCMIType|isis) #IMPLIED",
    "dc:language": "scheme (ags:ISO639-1|dcterms:ISO639-2) #IMPLIED",
    "ags:citationIdentifier": "scheme (ags:ISSN) #REQUIRED",
    "dcterms:isPartOf": "scheme CDATA #IMPLIED",
    "dcterms:spatial": f"{LANG} scheme CDATA #IMPLIED",
}


def faults(data):
    names = {"ags:resources", *re.findall(r"\w+:\w+", " ".join(CONTENT.values()))}
    rules = [f"<!ELEMENT {name} {CONTENT.get(name, '(#PCDATA)')}>" for name in names]
    rules += [f"<!ATTLIST {name} {rule}>" for name, rule in ATTRIBUTES.items()]
    dtd = etree.DTD(io.StringIO("\n".join(rules)))
    dtd.validate(etree.fromstring(data))
    return [error.message for error in dtd.error_log]


def test_records_of_every_scheme_are_valid(mixed):
    data, losses = exported(mixed, "agris-ap")
    assert faults(data) == []
    assert faults(data.replace(b"dc:title", b"dc:source")) != []
    arns = re.findall(rb'ags:ARN="(\w+)"', data)
    assert (len(set(arns)), set(map(len, arns))) == (len(mixed), {12})
    assert any("provisional" in loss for loss in losses)


def test_real_records_go_out_valid_and_come_back_equal(shared):
    folder = shared / "real/agris"
    held = public(folder / "FAO_Farmers.xml") + public(folder / "agris-ap.zip")[::5]
    data, _ = exported(held, "agris-ap")
    assert faults(data) == []
    assert content(records(data)) == content(held)


def test_a_short_trn_is_padded_and_comes_back_as_it_was():
    record = publication("Padi", "ID20030802")
    assert b'ags:ARN="ID2003000802"' in exported([record], "agris-ap")[0]
    (back,) = reloaded([record], "agris-ap")
    assert (back.numbers, back.relations) == ([Number("trn", "ID20030802")], [])


def test_the_element_for_harvesters_is_valid(mixed):
    assert faults(etree.tostring(agris_ap_element(mixed[3], THESAURUS))) == []
