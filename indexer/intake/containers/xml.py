"""Records out of XML of any size, from a file or a repository.

Each record is parsed by itself, so a faulty one costs only itself. The parser never sees a
document type, so it has nothing to fetch and no entity to expand.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from lxml import etree

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from indexer.intake.containers import xml_mending as mending
from indexer.intake.containers.encodings import Decoder, encoding_name
from indexer.intake.containers.text import chunks, head_bytes
from indexer.intake.containers.xml_mending import TAG_REST
from indexer.intake.source import ZEROS, Source, lost_to_zeros
from indexer.model.entries import Rejection

# Cutting XML at its records' tags, without parsing it, so that a fault stays in its own piece.

_SECTIONS = {b"<!--": re.compile(rb"<!--|-->"), b"<![CDATA[": re.compile(rb"<!\[CDATA\[|]]>")}
_WHOLE_TAG = re.compile(b"<" + TAG_REST)
_START_TAG = re.compile(rb"<[A-Za-z_]")
_KEPT_END = 4_096  # of a piece that is too long, so that closing tags are still seen
_LONGEST_MARK = 200


def tag_pattern(names: Collection[str], slash: bytes = b"") -> bytes:
    """For the start of a tag with one of these local names, under any prefix."""
    choice = b"|".join(re.escape(name.encode()) for name in names) or rb"(?!)"
    return rb"%b(?:[\w.-]{1,64}+:)?(?:%b)(?=[\s>/])" % (slash, choice)


class Cutter:
    """`parts` tell a record from another element of its name, around it or inside it."""

    def __init__(
        self, names: Collection[str], parts: Collection[str], asides: Collection[str], limit: int
    ) -> None:
        self._limit = limit
        sections = rb"!--|!\[CDATA\["
        self._starts = re.compile(rb"<(?:%b|%b)" % (sections, tag_pattern([*names, *asides])))
        self._marks = re.compile(rb"<(?:%b|%b)" % (sections, tag_pattern([*names, *asides], b"/?")))
        self._record = re.compile(b"<" + tag_pattern(names))
        part_or_end = (sections, tag_pattern(parts), tag_pattern(names, b"/"))
        self._part = re.compile(rb"<(?:%b|%b|%b)" % part_or_end) if parts else None

    def pieces(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """What comes before the first element, then each element with what follows it.

        A piece that is longer than the limit loses its middle, and stays longer than the limit.
        """
        cut = self._cut(iter(chunks))
        held = [next(cut)]
        size = len(held[0])
        for piece in cut:
            if not self._record.match(piece) or self._starts_record(piece):
                yield self._shortened(b"".join(held))
                held, size = [], 0
            elif size > 2 * (self._limit + _KEPT_END):
                held = [self._shortened(b"".join(held))]
                size = len(held[0])
            held.append(piece)
            size += len(piece)
        yield self._shortened(b"".join(held))

    def end(self, piece: bytes) -> int:
        """Where the element that starts the piece ends; 0 if it is not closed."""
        # The quick way serves unless a comment, or an element of the same name, is inside.
        if (own := self._starts.match(piece)) and b"<!" not in piece:
            name = own[0][1:]
            end = piece.find(b"</%b>" % name)
            if end > 0 and not (self._part and piece.find(name, own.end(), end) > 0):
                return end + len(name) + len(b"</>")
        depth = at = 0
        while mark := self._marks.search(piece, at):
            at = mark.end()
            if mark[0] in _SECTIONS:
                at = self._section_end(piece, mark) or at
                continue
            close = piece.find(b">", at)
            if close < 0 or piece.find(b"<", at, close) >= 0:
                close = at - 1 if mark[0][1:2] == b"/" else at
            if mark[0][1:2] == b"/":
                depth -= 1
            elif piece[close - 1 : close + 1] != b"/>":
                depth += 1
            if not depth:
                return close + 1
        return 0

    def _starts_record(self, piece: bytes) -> bool:
        """If not, it belongs to the record before it, or to what stands between records."""
        if not _WHOLE_TAG.match(piece):
            return False
        if not self._part:
            return bool(_START_TAG.search(piece, 1))
        at = 0
        while (mark := self._part.search(piece, at)) and mark[0] in _SECTIONS:
            at = self._section_end(piece, mark) or mark.end()
        return mark is not None and not mark[0].startswith(b"</")

    def _cut(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held, searched, ended = b"", 0, False
        while not ended:
            chunk = next(chunks, None)
            held, start, ended = held + (chunk or b""), 0, chunk is None
            while mark := self._starts.search(held, searched):
                if mark[0] not in _SECTIONS:
                    yield self._shortened(held[start : mark.start()])
                    start, searched = mark.start(), mark.end()
                    continue
                end = self._section_end(held, mark)
                if end is None and not ended and len(held) - mark.start() <= self._limit:
                    searched = mark.start()  # the next chunk may close it
                    break
                searched = end or mark.end()
            else:
                searched = max(searched, len(held) - _LONGEST_MARK)
            done = self._shortened(held[start:searched])
            held, searched = done + held[searched:], len(done)
        yield self._shortened(held)

    def _section_end(self, data: bytes, opening: re.Match[bytes]) -> int | None:
        """Of a comment or CDATA section: 0 if it was left open, None if the data ends first."""
        found = _SECTIONS[opening[0]].search(data, opening.end())
        if not found:
            return None
        if found[0] == opening[0]:
            return 0
        if opening[0] == b"<!--":
            # A comment may hold whole records. An arrow inside a later record does not end it.
            marks = [*self._marks.finditer(data, opening.end(), found.start())]
            begun = marks[-1] if marks and _START_TAG.match(marks[-1][0]) else None
            if begun and _START_TAG.search(data, begun.end(), found.start()):
                return 0
        return found.end()

    def _shortened(self, piece: bytes) -> bytes:
        if len(piece) <= self._limit + _KEPT_END:
            return piece
        return piece[: self._limit] + piece[-_KEPT_END:]


# What stands around the records of an XML document: elements, namespaces and entities.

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


# Reading a document: each piece is decoded, parsed in its envelope, and mended if that fails.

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
