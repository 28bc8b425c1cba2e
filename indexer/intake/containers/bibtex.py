"""The entries of a BibTeX file. Each is parsed by itself, so a faulty one costs only itself."""

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from indexer.common.i18n import _
from indexer.intake.containers.table import cleaned
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.foreign import foreign_kind
from indexer.intake.source import ZEROS, Source, lost_to_zeros
from indexer.model import Field
from indexer.model.entries import Rejection

if TYPE_CHECKING:
    from bibtexparser.model import Block

TYPE, KEY = "entry type", "entry key"  # the tags of what stands before an entry's fields

_SIGN = re.compile(r"@[A-Za-z]+\s*[{(](?:[^\n=]{0,200},)?\s*[\w-]+\s*=")
_START = re.compile(r"(?:^|(?<=\})[ ,]{0,4})(?=@[A-Za-z]{3,} *[{(])|(?=@[A-Za-z]{3,}\{[^\s{},]+,$)")
_KEYLESS = re.compile(r"^(\s*@(?!string)\w+\s*[{(])(?=\s*[\w-]+\s*=)", re.IGNORECASE)
_COMMENT = re.compile(r"\s*%")
_FIELD_LINE = re.compile(r"^\s*[\w-]+\s*=\s*[{\"]", re.MULTILINE)
_MARK = re.compile(r'\\.|[{}"#]', re.DOTALL)
_MISSING_COMMA = re.compile(r'([}"\d])([ \t]*\n\s*[\w-]+\s*=\s*[{"])')
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_PARENTS = re.compile(
    r"\s*@(?:mv)?(?:proceedings|book|collection|reference|string)\b", re.IGNORECASE
)
_INHERITED = ("booktitle", "editor", "publisher", "address", "location", "year", "date", "isbn")

# The parser logs each fault, which the load's report gives in the reader's language.
logging.getLogger("bibtexparser").addHandler(logging.NullHandler())


class _Piece(NamedTuple):
    """The text from one @ to the next."""

    line: int
    text: str  # no more of it than a record may have
    size: int
    last: bool = False


class _Malformed(Exception):
    pass


def is_bibtex(source: Source) -> bool:
    return bool(_SIGN.search(head_text(source))) and not foreign_kind(source)


def read_bibtex(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return iter(_File(source))


class _File:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._strings = {month: month.title() for month in _MONTHS.split()}

    def __iter__(self) -> Iterator[TaggedRecord | Rejection]:
        count = 0
        for piece in _pieces(self._source):
            for found in self._entries(piece):
                count += 1
                where = self._source.where_in_text(count, piece.line)
                if isinstance(found, str):
                    yield Rejection(where, found, raw=piece.text.encode())
                else:
                    yield TaggedRecord(where, self._with_parent(found))

    def _entries(self, piece: _Piece) -> list[list[Field] | str]:
        """Each entry's fields, or why it cannot be read."""
        if piece.size > self._source.options.max_record_bytes:
            return [self._source.too_long()]
        text = _KEYLESS.sub(r"\1,", piece.text)
        for mended in (False, True):
            with suppress(_Malformed):
                blocks = _blocks(_MISSING_COMMA.sub(r"\1,\2", text) if mended else text)
                return [found for block in blocks if (found := self._entry(block))]
        if piece.last and text.count("{") > text.count("}") and not text.endswith("\n}"):
            return [_("the file is cut short, or a brace is left open: it ends inside this record")]
        return [_("a brace, a quotation mark or an equals sign is missing, or is one too many")]

    def _entry(self, block: "Block") -> list[Field] | str:
        from bibtexparser import model

        if isinstance(block, model.DuplicateFieldKeyBlock) and block.ignore_error_block:
            block = block.ignore_error_block
        if isinstance(block, model.ParsingFailedBlock):
            raise _Malformed
        if isinstance(block, model.String):
            self._strings[block.key.lower()] = self._value(block.value)
        elif isinstance(block, model.Entry):
            fields = [Field(TYPE, block.entry_type), Field(KEY, block.key)]
            fields += [Field(one.key.lower(), self._value(one.value)) for one in block.fields]
            return [field for field in fields if field.value]
        elif isinstance(block, model.ImplicitComment) and _FIELD_LINE.search(block.comment):
            if not re.search(r"(?im)^\s*(?:title|author)\s*=", block.comment):
                raise _Malformed  # a stray brace has closed the entry before its last fields
            return _("the line that opens this record is missing or damaged")
        return ""

    def _value(self, written: str) -> str:
        """Without its outer braces or quotation marks, and with its abbreviations written out."""
        pieces, start, depth, quoted = [], 0, 0, False
        for mark in _MARK.finditer(written):
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth or mark[0] == "{":
                continue
            if mark[0] == "#" and not quoted:
                pieces.append(written[start : mark.start()].strip())
                start = mark.end()
                continue
            quoted ^= mark[0] == '"'
            is_end = not quoted and mark[0] in '}"'
            if is_end and written[mark.end() : mark.end() + 80].strip()[:1] not in ("", "#"):
                raise _Malformed
        pieces.append(written[start:].strip())
        return "".join(map(self._piece, pieces)).strip()

    def _piece(self, piece: str) -> str:
        if piece[:1] in ("{", '"'):
            return piece[1:-1]
        if "=" in piece:
            raise _Malformed
        return self._strings.get(piece.lower(), piece)

    def _with_parent(self, fields: list[Field]) -> list[Field]:
        own = {field.tag: field.value for field in fields}
        parent = self._parents.get(own["crossref"].lower(), {}) if "crossref" in own else {}
        return fields + [Field(tag, value) for tag, value in parent.items() if tag not in own]

    @cached_property
    def _parents(self) -> dict[str, dict[str, str]]:
        """What books and proceedings hand down. They follow their parts, so this is a new pass."""
        source = self._source
        again = _File(Source(source.name, source.open, source.size, source.options))
        parents = {}
        for piece in _pieces(again._source):
            if _PARENTS.match(piece.text):
                for fields in again._entries(piece):
                    given = {} if isinstance(fields, str) else {f.tag: f.value for f in fields}
                    given.setdefault("booktitle", given.get("title", ""))
                    handed = {tag: given[tag] for tag in _INHERITED if given.get(tag)}
                    parents[given.get(KEY, "").lower()] = handed
        return parents


def _blocks(text: str) -> list["Block"]:
    from bibtexparser.splitter import Splitter

    return Splitter(text).split().blocks


def _pieces(source: Source) -> Iterator[_Piece]:
    held: list[str] = []
    first, size, depth, limit = 1, 0, 0, source.options.max_record_bytes
    for number, line in enumerate(lines(source, clip=True), 1):
        if ZEROS in line:
            source.notice(lost_to_zeros(), source.where(number, "line"))
        if depth <= 1 and _COMMENT.match(line):
            continue
        text = cleaned(line.replace("\xa0", " "))
        for position, part in enumerate(_START.split(text) if "@" in text else [text]):
            if position:
                yield _Piece(first, "\n".join(held).strip(), size)
                held, first, size, depth = [], number, 0, 0
            depth += part.count("{") - part.count("}")
            size += len(line) if part and len(line) > limit else len(part) + 1
            if size <= limit:
                held.append(part)
    yield _Piece(first, "\n".join(held).strip(), size, last=True)
