"""Records out of XML of any size, from a file or a repository.

Each record is parsed by itself, so a faulty one costs only itself. The parser never sees a
document type, so it has nothing to fetch and no entity to expand.
"""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from itertools import islice

from lxml import etree

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from indexer.intake.containers import xml_mending as mending
from indexer.intake.containers.encodings import Decoder, encoding_name
from indexer.intake.containers.text import chunks, head_bytes
from indexer.intake.containers.xml_cutting import Cutter, tag_pattern
from indexer.intake.containers.xml_envelope import (
    HTML,
    MARKUP,
    USUAL_NAMESPACES,
    Envelope,
    envelope_tag,
    unprefixed,
)
from indexer.intake.source import ZEROS, Source, lost_to_zeros
from indexer.model.entries import Rejection

Element = etree._Element

_NAME = re.compile(rb"<(?:[\w.-]+:)?([\w.-]+)")
_XML_START = re.compile(rb"\s*<(?!(?:%b|(?i:!DOCTYPE html))[\s/>])" % HTML.pattern)
_LATE_START = re.compile(
    rb"<\?xml\s|<" + tag_pattern(("OAI-PMH", "resources", "collection", "Dataset", "record"))
)
_ENCODING = re.compile(rb"""<\?xml\s[^>]{0,200}encoding\s*=\s*["']([\w.:-]+)""")
_CONTROL = bytes(byte for byte in range(32) if byte not in b"\t\r\n")
_BLANKED = bytes.maketrans(_CONTROL, b" " * len(_CONTROL))
_POSITION = re.compile(r",? line \d+, column \d+.*| line \d+", re.DOTALL)
_OPENING_BYTES, _OPENING_TAGS = 16_384, 40
_STRAY_CHUNKS = 4  # how far into a file its XML is looked for, behind messages from PHP
_CUT_SHORT = N_("the file is cut short, or a tag is left open: it ends inside this record")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def opening_tags(source: Source) -> list[str]:
    """The first elements' names as `{namespace}name`, the root first; none if it is not XML."""
    if source.tags is None:
        source.tags = _opening_tags(_opening(source))
    return source.tags


def elements(
    source: Source, names: Collection[str], parts: Collection[str] = ()
) -> Iterator[Element | Rejection]:
    """Each record, in a document that has nothing else of interest. See `Document`."""
    return iter(Document(source, names, parts))


class Document:
    """Yields one element or one rejection for each record, which has one of the local `names`.

    Where other elements have the same name, a record is the one that holds one of `parts`.
    `asides` name elements between the records. They are yielded too, but never rejected.
    `sift` may take out of the file's bytes what is of no interest.
    """

    def __init__(
        self,
        source: Source,
        names: Collection[str],
        parts: Collection[str] = (),
        asides: Collection[str] = (),
        sift: Callable[[Iterator[bytes]], Iterator[bytes]] = iter,
    ) -> None:
        self._sift = sift
        self._source, self._asides = source, {name.encode() for name in asides}
        self._cutter = Cutter(names, parts, asides, source.options.max_record_bytes)
        self._envelope = Envelope(names)
        self._parser = etree.XMLParser(
            encoding="utf-8",
            resolve_entities=False,
            no_network=True,
            collect_ids=False,  # FAO's xml:id values start with digits, which XML forbids
            remove_comments=True,
            remove_pis=True,
        )
        self._count = 0

    @property
    def unclosed(self) -> list[str]:
        """The local names of the elements that are open where reading has come to."""
        return [unprefixed(one.name).decode() for one in self._envelope.open]

    def __iter__(self) -> Iterator[Element | Rejection]:
        source = self._source
        decoder = Decoder(source, self._pieces, declared=_declared_encoding(source))
        pieces = self._pieces()
        yield from self._between(self._text(decoder, next(pieces)))
        piece, cut_short = next(pieces, None), False
        while piece is not None:
            text, piece = self._text(decoder, piece), next(pieces, None)
            if self._envelope.begun and (lost := self._envelope.broken_off(text)):
                yield self._rejection(_("its end tag is missing"), lost)
            closed = self._cutter.end(text)
            end = closed or self._envelope.first_end(text)
            cut_short = not end and piece is None
            body, rest = (text[:end], text[end:]) if end else (text, b"")
            name = _NAME.match(body)
            if not name or name[1] not in self._asides:
                yield self._record(body, closed=bool(closed), cut_short=cut_short)
            elif not cut_short:
                yield from self._aside(body, closed=bool(closed))
            if rest and not rest.isspace():
                yield from self._between(rest)
        if self._envelope.begun:
            yield self._rejection(_(_CUT_SHORT), self._envelope.begun)
        elif self._envelope.open and not cut_short:
            source.notice(
                _(
                    "the file is cut short: it ends after record %(count)s, with no closing tag",
                    count=self._count,
                )
            )

    def _pieces(self) -> Iterator[bytes]:
        return self._cutter.pieces(self._sift(chunks(self._source)))

    def _text(self, decoder: Decoder, piece: bytes) -> bytes:
        if not piece.isascii():
            # Bad bytes in the remains of the next record must not change how this one is read.
            end, where = self._cutter.end(piece), self._source.where(self._count + 1)
            parts = filter(None, (piece[:end], piece[end:]))
            piece = "".join(decoder.text(part, where) for part in parts).encode()
        if ZEROS.encode() in piece:
            self._source.notice(lost_to_zeros(), self._source.where(self._count + 1))
        piece = piece.translate(_BLANKED)  # XML forbids control characters, but exports have them
        text = mending.without_php_messages(piece)
        if len(text) < len(piece):
            self._source.notice(_("messages from PHP in the XML were passed over"))
        return text

    def _between(self, text: bytes) -> Iterator[Rejection]:
        for lost in self._envelope.read(text):
            yield self._rejection(_("it is empty, or the tags at its start are damaged"), lost)

    def _record(self, text: bytes, *, closed: bool, cut_short: bool) -> Element | Rejection:
        if len(text) > self._source.options.max_record_bytes:
            return self._rejection(self._source.too_long(), b"")
        if not closed:
            cause = _(_CUT_SHORT) if cut_short else _("its end tag is missing")
            return self._rejection(cause, text)
        try:
            element = self._parsed(text, self._source.where(self._count + 1))
        except mending.Unbounded:
            return self._rejection(_("its entities grow without bound"), text)
        except etree.XMLSyntaxError as error:
            fault = _POSITION.sub("", error.msg)
            return self._rejection(_("not well-formed XML: %(fault)s", fault=fault), text)
        self._count += 1
        return element

    def _aside(self, text: bytes, *, closed: bool) -> Iterator[Element]:
        """Its own text is all that counts, so it is read even where its markup is damaged."""
        if closed:
            with suppress(mending.Unbounded, etree.XMLSyntaxError):
                yield self._parsed(text, self._source.name)
                return
        if tag := MARKUP.match(text):
            name, own = unprefixed(tag["name"]), text[tag.end() :].partition(b"<")[0]
            for attributes in (tag["rest"], b""):
                with suppress(mending.Unbounded, etree.XMLSyntaxError):
                    bare = b"<%b%b>%b</%b>" % (name, attributes, own, name)
                    yield self._parsed(bare, self._source.name)
                    return

    def _parsed(self, text: bytes, where: str) -> Element:
        envelope = self._envelope
        if envelope.entities:
            text = mending.with_entities(text, envelope.entities)
        with suppress(etree.XMLSyntaxError):
            return self._parse(envelope.start_tag, text)
        start_tag = envelope_tag(USUAL_NAMESPACES | envelope.namespaces)
        mended = mending.with_text_escaped(text)
        try:
            element = self._parse(start_tag, mended)
        except etree.XMLSyntaxError:
            element = self._parse(start_tag, mended := mending.with_html_escaped(mended))
        if mended != text:
            self._source.notice(
                _("an &, a < or another character that should have been escaped was mended"), where
            )
        return element

    def _parse(self, start_tag: bytes, text: bytes) -> Element:
        return etree.fromstring(b"%b%b</envelope>" % (start_tag, text), self._parser)[0]

    def _rejection(self, cause: str, raw: bytes) -> Rejection:
        self._count += 1
        return Rejection(self._source.where(self._count), cause, raw=raw)


def _opening(source: Source) -> bytes:
    """The start of the document, behind whatever a web site has printed before it."""
    head = head_bytes(source)
    if _XML_START.match(head):
        return head
    if len(mending.without_php_messages(head[:_OPENING_BYTES])) < len(head[:_OPENING_BYTES]):
        head = mending.without_php_messages(b"".join(islice(chunks(source), _STRAY_CHUNKS)))
    start = _LATE_START.search(head)
    # XML in the middle of a line is more likely a cell of a table, or a field.
    if start and head[: start.start()].rstrip(b" \t\xef\xbb\xbf")[-1:] in b">\r\n":
        return head[start.start() :]
    return head if head.lstrip().startswith(b"<") else b""


def _opening_tags(opening: bytes) -> list[str]:
    envelope = Envelope()
    tags: list[str] = []
    for tag in MARKUP.finditer(mending.without_php_messages(opening[:_OPENING_BYTES])):
        if tag["name"] and not tag["end"]:
            prefix, _colon, name = tag["name"].rpartition(b":")
            uri = envelope.namespaces_in(tag).get(prefix) or USUAL_NAMESPACES.get(prefix)
            tags.append((b"{%b}%b" % (uri, name) if uri else name).decode(errors="replace"))
            # An envelope may hold anything, but AGRIS AP's root or a MARC field leaves no doubt.
            is_told = name == b"datafield" or (len(tags) > 2 and tags[0].endswith("}resources"))
            if is_told or len(tags) >= _OPENING_TAGS:
                break
        envelope.take(tag)
    return tags


def _declared_encoding(source: Source) -> str:
    declared = _ENCODING.match(_opening(source).lstrip())
    with suppress(BadRequest):
        if declared and not (name := encoding_name(declared[1].decode())).startswith("utf"):
            return "" if name == "ascii" else name
    return ""
