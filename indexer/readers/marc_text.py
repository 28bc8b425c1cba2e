"""MARC as XML."""

from collections.abc import Iterator
from unicodedata import normalize

from indexer.model import Field
from indexer.model.entries import Rejection
from indexer.readers.marc import data_field, is_control, leader_field
from indexer.readers.source import Source
from indexer.readers.tagged import Tagged
from indexer.readers.xml import Element, elements, local_name, opening_tags

_MARCXML_PARTS = ("leader", "controlfield", "datafield")


def is_marcxml(source: Source) -> bool:
    return any(tag.rpartition("}")[2] in _MARCXML_PARTS for tag in opening_tags(source))


def read_marcxml(source: Source) -> Iterator[Tagged | Rejection]:
    # SRU wraps each record in a record of its own.
    for count, found in enumerate(elements(source, {"record"}, _MARCXML_PARTS), 1):
        if isinstance(found, Rejection):
            yield found
        else:
            yield Tagged(source.where(count), marcxml_fields(found))


def marcxml_fields(record: Element) -> list[Field]:
    leader, fields = "", []
    for element in record:
        name = local_name(element).lower()  # OJS writes dataField for its date
        tag = element.get("tag", "").strip().zfill(3)
        if name == "leader":
            leader = element.text or ""
        elif name == "controlfield" and is_control(tag):
            fields.append(Field(tag, _text(element)))
        elif name == "controlfield":  # Aleph's FMT and the like
            fields.append(data_field(tag, "", [("a", _text(element))]))
        elif name == "datafield":
            indicators = "".join(element.get(key) or " " for key in ("ind1", "ind2"))
            parts = [(one.get("code") or "a", _text(one)) for one in element.iter("{*}subfield")]
            if bare := normalize("NFC", element.text or "").strip():  # before any subfield
                parts.insert(0, ("a", bare))
            fields.append(data_field(tag, indicators, parts))
    return [leader_field(leader), *fields]


def _text(element: Element) -> str:
    return normalize("NFC", "".join(element.itertext()))
