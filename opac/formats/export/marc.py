"""MARC 21 in UTF-8, as ISO 2709 or MARCXML."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from indexer.common.i18n import N_
from indexer.intake.containers.marc import MARK
from indexer.intake.schemes.marc import supplement
from indexer.model import Field, Record
from indexer.vocabulary import Thesaurus
from opac.formats.export import iso2709
from opac.formats.export.job import ExportJob
from opac.formats.export.marc_fields import record_fields
from opac.formats.export.xml import NAMESPACES, Element, add, document, new_root, set_schema

MARCXML_SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"

_MARCXML = NAMESPACES["marc"]
_TERMINATORS = str.maketrans("\x1d\x1e", "  ")
# What the MARC 21 slim schema allows.
_CONTROL_TAG = re.compile("00[1-9A-Za-z]")
_DATA_TAG = re.compile("(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
_NOT_INDICATOR = re.compile("[^0-9a-z ]")
_SUBFIELD_CODE = re.compile("(?![@|])[!-~]")
_DIGIT, _CODE = "[0-9 ]", "[0-9A-Za-z ]"
_LEADER = [*[_DIGIT] * 5, _CODE, "[0-9A-Za-z]", *[_CODE] * 3, "2", "2", *[_DIGIT] * 5, *[_CODE] * 3]
_USUAL_LEADER = "00000nam a2200000   "


def write_marc(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    for record in records:
        leader, *fields = record_fields(record, job)
        encoded = [(field.tag, field.value.translate(_TERMINATORS).encode()) for field in fields]
        standard = [field for field in encoded if field[0] != supplement.TAG]
        if iso2709.size(encoded) > iso2709.LONGEST_RECORD and len(standard) < len(encoded):
            job.lose(record, N_("the record was too long for its 887 fields, which marcxml keeps"))
            encoded = standard
        encoded = iso2709.fitted(encoded, "utf-8", partial(job.lose, record))
        yield iso2709.iso_record(leader.value, encoded, b"\x1e", b"\x1d")


def write_marcxml(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    def element(record: Record) -> Element:
        return _element(record, job, new_root(_MARCXML, "record"))

    return document(records, job, element, "collection", [f'xmlns="{_MARCXML}"'])


def marcxml_element(record: Record, thesaurus: Thesaurus) -> Element:
    root = new_root(_MARCXML, "record", "xsi")
    set_schema(root, MARCXML_SCHEMA)
    return _element(record, ExportJob(thesaurus), root)


def _element(record: Record, job: ExportJob, root: Element) -> Element:
    """Whatever a MARC file held, the result is valid against the MARC 21 slim schema."""
    leader, *fields = record_fields(record, job)
    add(root, "leader", _valid_leader(leader.value))
    # The schema wants every control field before the first data field.
    for field in sorted(fields, key=lambda field: not _CONTROL_TAG.fullmatch(field.tag)):
        if _CONTROL_TAG.fullmatch(field.tag):
            add(root, "controlfield", field.value, tag=field.tag)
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
        element = add(root, "datafield", tag=field.tag, ind1=first, ind2=second)
        for code, text in subfields:
            add(element, "subfield", text, code=code)
