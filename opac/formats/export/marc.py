"""MARC 21 in UTF-8, as ISO 2709 or MARCXML."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from lxml import etree

from indexer.model import Field, Record
from indexer.readers.marc import LEADER, MARK
from indexer.schemes.marc import supplement
from indexer.schemes.marc.mapping import marc_record
from indexer.thesaurus import Thesaurus
from opac.formats.export import iso2709
from opac.formats.export.job import Job
from opac.formats.export.marc_fields import standard_fields
from opac.formats.export.markup import SCHEMA_LOCATION, XSI, Element, add, document
from opac.i18n import N_

MARCXML = "http://www.loc.gov/MARC21/slim"

_TERMINATORS = str.maketrans("\x1d\x1e", "  ")
# What the MARC 21 slim schema allows.
_CONTROL_TAG = re.compile("00[1-9A-Za-z]")
_DATA_TAG = re.compile("(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
_NOT_INDICATOR = re.compile("[^0-9a-z ]")
_SUBFIELD_CODE = re.compile("(?![@|])[!-~]")
_DIGIT, _CODE = "[0-9 ]", "[0-9A-Za-z ]"
_LEADER = [*[_DIGIT] * 5, _CODE, "[0-9A-Za-z]", *[_CODE] * 3, "2", "2", *[_DIGIT] * 5, *[_CODE] * 3]
_USUAL_LEADER = "00000nam a2200000   "


def write_marc(records: Iterable[Record], job: Job) -> Iterator[bytes]:
    for record in records:
        leader, *fields = record_fields(record, job)
        encoded = [(field.tag, field.value.translate(_TERMINATORS).encode()) for field in fields]
        standard = [field for field in encoded if field[0] != supplement.TAG]
        if iso2709.size(encoded) > iso2709.LONGEST_RECORD and len(standard) < len(encoded):
            job.lose(record, N_("the record was too long for its 887 fields, which marcxml keeps"))
            encoded = standard
        encoded = iso2709.fitted(encoded, "utf-8", partial(job.lose, record))
        yield iso2709.iso_record(leader.value, encoded, b"\x1e", b"\x1d")


def write_marcxml(records: Iterable[Record], job: Job) -> Iterator[bytes]:
    def element(record: Record) -> Element:
        return _element(record, job, etree.Element(_tag("record"), nsmap={None: MARCXML}))

    return document(records, job, element, f'<collection xmlns="{MARCXML}">', "</collection>")


def marcxml_element(record: Record, thesaurus: Thesaurus) -> Element:
    root = etree.Element(_tag("record"), nsmap={None: MARCXML, "xsi": XSI})
    schema = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
    root.set(SCHEMA_LOCATION, f"{MARCXML} {schema}")
    return _element(record, Job(thesaurus), root)


def record_fields(record: Record, job: Job) -> list[Field]:
    """A record that came as MARC leaves as it came."""
    if record.scheme == "marc" and record.source and record.source[0].tag == LEADER:
        # MARC kept in CDS/ISIS may have four-digit tags, and names from the FDT.
        fields = [field for field in record.source if len(field.tag) == 3]
        if len(fields) == len(record.source) and not any(one.name for one in record.unmapped):
            return fields
    else:
        fields = standard_fields(record, job)
    return fields + supplement.supplement_fields(record, marc_record(fields))


def _element(record: Record, job: Job, root: Element) -> Element:
    """Whatever a MARC file held, the result is valid against the MARC 21 slim schema."""
    leader, *fields = record_fields(record, job)
    add(root, _tag("leader"), _valid_leader(leader.value))
    # The schema wants every control field before the first data field.
    for field in sorted(fields, key=lambda field: not _CONTROL_TAG.fullmatch(field.tag)):
        if _CONTROL_TAG.fullmatch(field.tag):
            add(root, _tag("controlfield"), field.value, tag=field.tag)
        elif _DATA_TAG.fullmatch(field.tag):
            _add_data_field(root, field)
        else:
            job.lose(record, N_("MARCXML allows no tag %(tag)s"), tag=field.tag)
    return root


def _valid_leader(leader: str) -> str:
    kept = (
        given if re.fullmatch(allowed, given) else usual
        for given, allowed, usual in zip(leader.ljust(24), _LEADER, _USUAL_LEADER, strict=False)
    )
    return "".join(kept) + "4500"


def _add_data_field(root: Element, field: Field) -> None:
    opening, *parts = field.value.split(MARK)
    # Text without a usable subfield code becomes $a. A field with no text at all is left out.
    subfields = [("a", opening[2:])] if opening[2:].strip() else []
    subfields += [
        (part[0], part[1:]) if _SUBFIELD_CODE.match(part) else ("a", part) for part in parts if part
    ]
    if subfields:
        first, second = list(_NOT_INDICATOR.sub(" ", opening[:2].ljust(2)))
        element = add(root, _tag("datafield"), tag=field.tag, ind1=first, ind2=second)
        for code, text in subfields:
            add(element, _tag("subfield"), text, code=code)


def _tag(name: str) -> str:
    return f"{{{MARCXML}}}{name}"
