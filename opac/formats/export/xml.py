"""Building XML, and streaming it a record at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import msgspec
from lxml import etree

from indexer.common.i18n import N_
from indexer.intake.containers.xml_envelope import USUAL_NAMESPACES
from indexer.model import Record
from opac.formats.export.job import ExportJob

Element = etree._Element

NAMESPACES = {prefix.decode(): uri.decode() for prefix, uri in USUAL_NAMESPACES.items()}

_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# As JSON writes them, but for the subfield mark of MARC source fields.
_FORBIDDEN_IN_JSON = re.compile(rb"(?<!\\)\\(?:[bf]|u00(?:0|1[0-9a-e]))|\xef\xbf[\xbe\xbf]")


def new_root(namespace: str, name: str, *usual: str, prefix: str | None = None) -> Element:
    """It declares its own namespace, as the default or under `prefix`, and the `usual` ones."""
    declared = {prefix: namespace} | {other: NAMESPACES[other] for other in usual}
    return etree.Element(f"{{{namespace}}}{name}", nsmap=declared)


def add(
    parent: Element, name: str, text: str = "", language: str = "", /, **attributes: str
) -> Element:
    """A name without a prefix is in its parent's namespace. Empty attributes are left out."""
    prefix, _, name = name.rpartition(":")
    namespace = NAMESPACES[prefix] if prefix else etree.QName(parent).namespace
    given = {key: legal(value) for key, value in attributes.items() if value}
    element = etree.SubElement(parent, f"{{{namespace}}}{name}", given)
    if language:
        element.set(_LANG, legal(language))
    element.text = legal(text) or None
    return element


def set_schema(element: Element, address: str) -> None:
    """Say where the XML Schema of the element's namespace is."""
    location = f"{etree.QName(element).namespace} {address}"
    element.set(f"{{{NAMESPACES['xsi']}}}schemaLocation", location)


def legal(text: str) -> str:
    return _FORBIDDEN.sub(" ", text)


def document(
    records: Iterable[Record],
    job: ExportJob,
    element: Callable[[Record], Element],
    root: str,
    declarations: Sequence[str] = (),
) -> Iterator[bytes]:
    """A file with an element for each record, under a root that has these `xmlns` attributes."""
    opening = " ".join([root, *declarations])
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<{opening}>\n'.encode()
    for record in records:
        if _FORBIDDEN_IN_JSON.search(msgspec.json.encode(record)):
            job.lose(record, N_("XML cannot hold control characters, which became spaces"))
        text = etree.tostring(element(record), encoding="utf-8", pretty_print=True)
        # The root declares the namespaces, and a DTD allows them nowhere else.
        start, bracket, rest = text.partition(b">")
        for declaration in declarations:
            start = start.replace(f" {declaration}".encode(), b"")
        yield start + bracket + rest
    yield f"</{root}>\n".encode()
