"""What stands around the records of an XML document: elements, namespaces and entities."""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from indexer.intake.containers import xml_mending as mending

# What these prefixes mean in a document that forgets to declare them.
USUAL_NAMESPACES = {
    b"ags": b"http://purl.org/agmes/1.1/",
    b"agls": b"http://www.naa.gov.au/recordkeeping/gov_online/agls/1.2",
    b"dc": b"http://purl.org/dc/elements/1.1/",
    b"dct": b"http://purl.org/dc/terms/",
    b"dcterms": b"http://purl.org/dc/terms/",
    b"dctypes": b"http://purl.org/dc/dcmitype/",
    b"marc": b"http://www.loc.gov/MARC21/slim",
    b"oai": b"http://www.openarchives.org/OAI/2.0/",
    b"oai_dc": b"http://www.openarchives.org/OAI/2.0/oai_dc/",
    b"rdf": b"http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    b"xlink": b"http://www.w3.org/1999/xlink",
    b"xsi": b"http://www.w3.org/2001/XMLSchema-instance",
}
MARKUP = re.compile(
    rb"<(?:!--(?:(?!<!--).)*?-->|!\[CDATA\[(?:(?!<!\[CDATA\[).)*?]]>"
    rb"""|!ENTITY\s+(?P<entity>[\w.-]+)\s+(?P<value>"[^"]*"|'[^']*')"""
    rb"""|(?P<end>/?)(?P<name>[A-Za-z_][\w.:-]*+)(?P<rest>(?:[^<>"']++|"[^"<]*"|'[^'<]*')*+)>?)""",
    re.DOTALL,
)
_ENVELOPE_TAG = re.compile(rb"<[A-Za-z_][^<>]*>")
_CONTENT = re.compile(rb"<[A-Za-z_]|[^\s>]</")
_NAMESPACE = re.compile(rb"""xmlns(?::([\w.-]+))?\s*=\s*(?:"([^"]*)"|'([^']*)')""")
HTML = re.compile(rb"%b|(?i:html|head|body|meta|link)" % mending.HTML_NAMES)
_DEEPEST = 64  # elements around a record


class _Open(NamedTuple):
    name: bytes
    namespaces: dict[bytes, bytes]  # all that hold inside it, by prefix


class Envelope:
    """It is read loosely, so that no fault in it costs a record."""

    def __init__(self, names: Collection[str] = ()) -> None:
        self._names = {name.encode() for name in names}
        self.open: list[_Open] = []
        self.entities: dict[bytes, bytes] = {}
        self.start_tag = envelope_tag({})  # gives a record the namespaces that hold around it
        self.begun = b""  # from a record's start tag on, while nothing of the record has come

    @property
    def namespaces(self) -> dict[bytes, bytes]:
        return self.open[-1].namespaces if self.open else {}

    def read(self, text: bytes) -> list[bytes]:
        """Take in the text between two records. Returns the remains of any record within it."""
        lost: list[tuple[int, int]] = []
        starts: dict[int, int] = {}  # of the records begun in this text, by their depth
        after = 0  # the last end tag that had no start tag
        for tag in MARKUP.finditer(text):
            depth, start = len(self.open), None
            self.take(tag)
            is_record = unprefixed(tag["name"] or b"") in self._names
            if len(self.open) < depth:
                closed = [starts.pop(one) for one in sorted(starts) if one >= len(self.open)]
                start = closed[0] if closed else None
            elif is_record and len(self.open) > depth:
                starts[depth] = tag.start()
            elif is_record and not tag["end"]:
                start = tag.start()
            elif is_record and _CONTENT.search(text, after, tag.start()):
                start, after = after, tag.end()
            if start is not None:
                while lost and lost[-1][0] >= start:
                    lost.pop()
                lost.append((start, tag.end()))
        self.begun = text[min(starts.values()) :] if starts else b""
        self.start_tag = envelope_tag(self.namespaces)
        return [text[start:end] for start, end in lost]

    def broken_off(self, following: bytes) -> bytes:
        """What was `begun`, unless it is a wrapper of the record that follows, as in SRU."""
        begun, self.begun = self.begun, b""
        own, other = MARKUP.match(begun), MARKUP.match(following)
        if not own or not other or _ENVELOPE_TAG.search(begun, 1):
            return b""
        prefix = own["name"].rpartition(b":")[0]
        around, inside = self.namespaces.get(prefix), self.namespaces_in(other).get(prefix)
        is_alike = own["name"] == other["name"] and around == inside
        if not is_alike and unprefixed(other["name"]) in self._names and own[0].endswith(b">"):
            return b""
        self._close(own["name"])
        self.start_tag = envelope_tag(self.namespaces)
        return begun

    def _close(self, name: bytes) -> None:
        for depth in reversed(range(len(self.open))):
            if self.open[depth].name == name:
                del self.open[depth:]
                return

    def take(self, tag: re.Match[bytes]) -> None:
        name = tag["name"]
        if tag["entity"]:
            self.entities.setdefault(tag["entity"], tag["value"][1:-1])
        elif not name or HTML.fullmatch(name):
            return
        elif tag["end"]:
            self._close(name)
        elif not tag["rest"].endswith(b"/") and len(self.open) < _DEEPEST:
            self.open.append(_Open(name, self.namespaces_in(tag)))

    def namespaces_in(self, tag: re.Match[bytes]) -> dict[bytes, bytes]:
        if b"xmlns" not in (rest := tag["rest"]):
            return self.namespaces
        if self.entities:
            with suppress(mending.Unbounded):
                rest = mending.with_entities(rest, self.entities)
        return self.namespaces | _declared_namespaces(rest)

    def first_end(self, text: bytes) -> int:
        """Where an element around the text's own one ends; 0 if none does."""
        around = {one.name for one in self.open}
        ends = (tag for tag in MARKUP.finditer(text) if tag["end"] and tag["name"] in around)
        return next((tag.start() for tag in ends), 0)


def unprefixed(name: bytes) -> bytes:
    return name.rpartition(b":")[2]


def envelope_tag(namespaces: dict[bytes, bytes]) -> bytes:
    declared = (
        b' xmlns%b="%b"' % (prefix and b":" + prefix, uri) for prefix, uri in namespaces.items()
    )
    return b"<envelope%b>" % b"".join(declared)


@lru_cache(maxsize=64)
def _declared_namespaces(attributes: bytes) -> dict[bytes, bytes]:
    """Without any that the parser refuses, since it would refuse them for every record."""
    namespaces: dict[bytes, bytes] = {}
    for prefix, double, single in _NAMESPACE.findall(attributes):
        one = {prefix: (double or single).strip()}
        with suppress(etree.XMLSyntaxError):
            etree.fromstring(envelope_tag(one) + b"</envelope>")
            namespaces |= one
    return namespaces
