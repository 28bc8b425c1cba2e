"""Concepts from SKOS and SKOS-XL statements, which may come in any order."""

import codecs
import re
from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from io import BufferedReader, RawIOBase
from itertools import chain
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, Quad, RdfFormat, parse

from indexer.common.errors import BadRequest
from indexer.intake.containers.encodings import encoding_name, is_utf8
from indexer.intake.containers.text import chunks, head_text, wide_encoding
from indexer.intake.source import Source
from indexer.intake.thesauri.sources import LINKS, PREFERRED, SYNONYM, Draft, Reading
from indexer.model.concept import Concept, concept_id

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_XL = "http://www.w3.org/2008/05/skos-xl#"
_TYPE, _FORM = "type", "form"
_LABELS = {"prefLabel": PREFERRED, "altLabel": SYNONYM, "hiddenLabel": SYNONYM}
_ROLES = {
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#type": _TYPE,
    f"{_XL}literalForm": _FORM,
    **{prefix + name: role for name, role in _LABELS.items() for prefix in (_SKOS, _XL)},
    **{_SKOS + name: name for name in LINKS},
}
# These carry labels too, but are not subjects.
_NOT_CONCEPTS = {_SKOS + name for name in ("ConceptScheme", "Collection", "OrderedCollection")}

_concept_id = lru_cache(100_000)(concept_id)


class ExtendedLabels:
    """SKOS-XL: a concept points to a label, whose text is stated somewhere else.

    AGROVOC has a million such labels, so they are held by the 64-bit hash of their URI, and
    only the text of those in a kept language.
    """

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._forms: dict[int, tuple[str, str]] = {}
        self._pointers: dict[tuple[str, str], array[int]] = {}  # by subject and role
        self.not_concepts: set[str] = set()

    def point(self, subject: str, role: str, label: str) -> None:
        pointers = self._pointers.get((subject, role))
        if pointers is None:
            pointers = self._pointers[subject, role] = array("q")
        pointers.append(hash(label))

    def define(self, label: str, form: Literal) -> None:
        if language := self._reading.kept_language(form.language or "", form.value):
            self._forms[hash(label)] = (language, form.value)

    def concepts(self) -> Iterator[Concept]:
        drafts: dict[str, Draft] = {}
        for (subject, role), pointers in self._pointers.items():
            for form in map(self._forms.get, pointers):
                if form and subject not in self.not_concepts:
                    _draft(drafts, subject).add_term(role, *form)
        return (draft.concept() for draft in drafts.values())


def skos_concepts(
    statements: Iterable[Quad], file: str, extended: ExtendedLabels, reading: Reading
) -> Iterator[Concept]:
    """The concepts of one file. What it says in SKOS-XL is left in `extended`."""
    drafts: dict[str, Draft] = {}
    for statement in statements:
        role = _ROLES.get(statement.predicate.value)
        if role is None:
            continue
        target = statement.object
        subject, value = _value(statement.subject, file), _value(target, file)
        if role == _TYPE:
            if value in _NOT_CONCEPTS:
                extended.not_concepts.add(subject)
            continue
        reading.statements += 1
        if role in LINKS:
            _draft(drafts, subject).links.append((role, _concept_id(value)))
        elif not isinstance(target, Literal):
            extended.point(subject, role, value)
        elif role == _FORM:
            extended.define(subject, target)
        elif language := reading.kept_language(target.language or "", value):
            _draft(drafts, subject).add_term(role, language, value)
    for subject, draft in drafts.items():
        if subject not in extended.not_concepts:
            yield draft.concept()


def _value(node: object, file: str) -> str:
    """A blank node's name means nothing outside its file. A quoted triple has no value."""
    value: str = getattr(node, "value", "")
    return f"_:{file}:{value}" if isinstance(node, BlankNode) else value


def _draft(drafts: dict[str, Draft], subject: str) -> Draft:
    if subject not in drafts:
        drafts[subject] = Draft(_concept_id(subject), "" if subject[:2] == "_:" else subject)
    return drafts[subject]


# An RDF file's bytes as its parser needs them: in UTF-8, and with no entity that could harm.

_DECLARED = re.compile(rb"\s*<\?xml[^>]*?(?:encoding\s*=\s*[\"']([\w-]+)[\"'][^>]*)?\?>")
_ENTITY = b"<!ENTITY"
_PLAIN_ENTITY = re.compile(rb"<!ENTITY\s+([\w.-]+)\s+(?:\"([^\"<]*)\"|'([^'<]*)')\s*>")
_REFERENCE = re.compile(rb"&([\w.-]+);")
_LONGEST_ENTITY = 200  # they stand for namespaces
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_START_TAG = re.compile(rb"<([\w.:-]+)")
_TAIL_BYTES = 16_384


def utf8_pieces(source: Source, encoding: str | None) -> Iterator[bytes]:
    """Valid UTF-8 wins over any declaration; what is neither is refused, not guessed at."""
    decoder = _decoder(source, "utf-8")
    plain = True
    for chunk in chunks(source):
        if plain and not chunk.isascii():
            plain = False
            if encoding and not wide_encoding(source) and not _starts_as_utf8(chunk):
                decoder = _decoder(source, encoding)
        try:
            yield decoder.decode(chunk).encode()
        except UnicodeError:
            raise source.unreadable("not UTF-8; name its encoding with --encoding") from None


def _starts_as_utf8(chunk: bytes) -> bool:
    return any(is_utf8(chunk[: len(chunk) - cut]) for cut in range(4))


def _decoder(source: Source, encoding: str) -> codecs.IncrementalDecoder:
    try:
        return codecs.getincrementaldecoder(encoding_name(encoding))()
    except (BadRequest, LookupError):
        raise source.unreadable(f"cannot be read as {encoding}; save it as UTF-8") from None


def checked_xml(source: Source) -> Iterator[bytes]:
    """Without the XML declaration, and without any entity but a short, plain abbreviation."""
    declared = _DECLARED.match(source.head.removeprefix(codecs.BOM_UTF8))
    encoding = declared[1].decode() if declared and declared[1] else None
    pieces = utf8_pieces(source, source.options.encoding or encoding)
    first = next(pieces, b"")
    _check_entities(source, first)
    declaration = _DECLARED.match(first)
    yield first[declaration.end() :] if declaration else first
    tail = first[-_TAIL_BYTES:]
    for piece in pieces:
        if _ENTITY in tail[1 - len(_ENTITY) :] + piece:
            raise source.unreadable("declares an XML entity after its start, which is not read")
        tail = (tail + piece)[-_TAIL_BYTES:]
        yield piece
    # The parser does not miss end tags.
    root = _START_TAG.search(_COMMENT.sub(b"", first))
    if root and not re.search(rb"</%s\s*>" % re.escape(root[1]), tail):
        raise source.unreadable("faulty RDF/XML, or cut short: its last end tag is missing")


def _check_entities(source: Source, head: bytes) -> None:
    declarations = _PLAIN_ENTITY.findall(head)
    if len(declarations) != head.count(_ENTITY):
        raise source.unreadable("declares an external or parameter XML entity, which is not read")
    lengths: dict[bytes, int] = {}
    for name, double_quoted, single_quoted in declarations:
        value = double_quoted or single_quoted
        length = len(value) + sum(lengths.get(inner, 0) for inner in _REFERENCE.findall(value))
        lengths[name] = max(length, lengths.get(name, 0))
        if length > _LONGEST_ENTITY:
            raise source.unreadable(
                f"the XML entity {name.decode()} expands to over {_LONGEST_ENTITY} characters"
            )


# The statements of an RDF file, as a stream.

_XML = re.compile(r"\s*<(?:\?|!|html\b|[\w.:-]+\s+[\w.:-]+\s*=)")
_RDF_NAMESPACE = "www.w3.org/1999/02/22-rdf-syntax-ns"
_TURTLE = re.compile(r"(?i)@prefix\s|@base\s|prefix\s+\S*:\s*<|base\s+<|<[^\s>]*>\s*(?:<|a\s)|_:")
_OPENING_COMMENTS = re.compile(r"\A\s*(?:#[^\r\n]*\s*)*")
_NODE = r"(?:<[^\s>]*>|_:\S+)"
_ONE_STATEMENT = re.compile(rf'{_NODE}\s*{_NODE}\s*(?:{_NODE}|".*"\S*)\s*(?:{_NODE}\s*)?\.\s*')


def rdf_format(source: Source) -> RdfFormat | None:
    """By content: N-Triples is read line by line, so that a bad line costs only itself."""
    head = head_text(source)
    if _XML.match(head):
        return RdfFormat.RDF_XML if _RDF_NAMESPACE in head else None
    body = _OPENING_COMMENTS.sub("", head)
    if not _TURTLE.match(body):
        return None
    lines = [line.strip() for line in body.splitlines()[:50] if line.strip()]
    whole = sum(bool(_ONE_STATEMENT.fullmatch(line)) for line in lines)
    turtle = any(line.endswith((";", ",")) or line[0] in "@PpBb" for line in lines[:-1])
    return RdfFormat.N_QUADS if 2 * whole > len(lines) and not turtle else RdfFormat.TRIG


def statements(source: Source, syntax: RdfFormat, reading: Reading) -> Iterator[Quad]:
    if syntax == RdfFormat.N_QUADS:
        yield from _line_statements(source, reading)
        return
    xml = syntax == RdfFormat.RDF_XML
    stream = _Stream(checked_xml(source) if xml else utf8_pieces(source, source.options.encoding))
    base = f"file:///{quote(PurePath(source.name).name, errors='replace')}"
    try:
        yield from parse(BufferedReader(stream), syntax, base_iri=base, lenient=True)
    except SyntaxError as error:
        name = "RDF/XML" if xml else "Turtle"
        raise source.unreadable(f"faulty {name}, or cut short: {error.msg}") from None


def _line_statements(source: Source, reading: Reading) -> Iterator[Quad]:
    """A block at a time. The parser's own recovery would swallow the line after a bad one."""
    lines_read, rest = 0, b""
    for piece in chain(utf8_pieces(source, source.options.encoding), [b"\n"]):
        block, line_end, rest = (rest + piece).rpartition(b"\n" if b"\n" in piece else b"\r")
        if len(rest) > source.options.max_record_bytes:
            raise source.unreadable(source.too_long(f"line {lines_read + 1}"))
        try:
            yield from list(parse(block, RdfFormat.N_QUADS))
        except SyntaxError:
            for number, line in enumerate(block.splitlines(), lines_read + 1):
                yield from _one_line(line, source.where(number, "line"), reading)
        lines_read += block.count(line_end) + 1 if line_end else 0


def _one_line(line: bytes, where: str, reading: Reading) -> list[Quad]:
    try:
        return list(parse(line, RdfFormat.N_QUADS, lenient=True))
    except SyntaxError as error:
        reading.reject(where, error.msg.partition(": ")[2])
        return []


class _Stream(RawIOBase):
    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces = filter(None, pieces)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
