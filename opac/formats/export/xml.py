"""Building XML, and streaming it a record at a time."""

import re
from collections.abc import Callable, Iterable, Iterator

import msgspec
from lxml import etree

from indexer.common.i18n import N_
from indexer.model import Record
from opac.formats.export.job import ExportJob

Element = etree._Element

LANG = "{http://www.w3.org/XML/1998/namespace}lang"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
SCHEMA_LOCATION = f"{{{XSI}}}schemaLocation"

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# As JSON writes them, but for the subfield mark of MARC source fields.
_FORBIDDEN_IN_JSON = re.compile(rb"(?<!\\)\\(?:[bf]|u00(?:0|1[0-9a-e]))|\xef\xbf[\xbe\xbf]")


def add(
    parent: Element, tag: str, text: str = "", language: str = "", /, **attributes: str
) -> Element:
    element = etree.SubElement(parent, tag, {k: legal(v) for k, v in attributes.items() if v})
    if language:
        element.set(LANG, legal(language))
    element.text = legal(text) or None
    return element


def legal(text: str) -> str:
    return _FORBIDDEN.sub(" ", text)


def document(
    records: Iterable[Record],
    job: ExportJob,
    element: Callable[[Record], Element],
    opening: str,
    closing: str,
) -> Iterator[bytes]:
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n{opening}\n'.encode()
    for record in records:
        if _FORBIDDEN_IN_JSON.search(msgspec.json.encode(record)):
            job.lose(record, N_("XML cannot hold control characters, which became spaces"))
        text = etree.tostring(element(record), encoding="utf-8", pretty_print=True)
        # The root declares the namespaces, and a DTD allows them nowhere else.
        start, bracket, rest = text.partition(b">")
        for declaration in re.findall(rb' xmlns(?::\w+)?="[^"]*"', opening.encode()):
            start = start.replace(declaration, b"")
        yield start + bracket + rest
    yield f"{closing}\n".encode()
