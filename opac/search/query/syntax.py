"""Reads the search box. Whatever is not well-formed syntax is taken as words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT

# The names that may stand before a colon in the search box.

YEAR, NUMBER, CATEGORY = "year", "number", "category"

_NAMES = {
    "title": "ti judul ชื่อเรื่อง",
    "author": "au pengarang penulis ผู้แต่ง",
    "descriptor": "subject su keyword deskriptor subjek subyek คำสำคัญ หัวเรื่อง",
    "abstract": "ab objectives abstrak บทคัดย่อ",
    "speciality": "specialty keahlian ความเชี่ยวชาญ",
    "institution": "lembaga instansi หน่วยงาน",
    "source": "journal series conference jurnal วารสาร",
    "publisher": "penerbit สำนักพิมพ์",
    "note": "catatan หมายเหตุ",
    YEAR: "tahun ปี",
    NUMBER: "trn isbn issn doi nomor หมายเลข",
    CATEGORY: "kategori หมวด",
}

FIELDS = tuple(_NAMES)
FIELD_NAMES = {name: field for field, names in _NAMES.items() for name in (field, *names.split())}


# Reads the search box. Whatever is not well-formed syntax is taken as words.

QUOTES = '"“”„«»＂'
OPERATORS = ("AND", "OR", "NOT")


@dataclass(frozen=True, slots=True)
class Words:
    """Words side by side. They stay together so that a term of several words is recognised."""

    field: str
    text: str
    quoted: bool = False


@dataclass(frozen=True, slots=True)
class Group:
    joint: Literal["AND", "OR", ""]  # "" is side by side, which `match` decides
    members: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Without:
    member: Node


Node = Words | Group | Without


class _Token(NamedTuple):
    kind: str  # an operator, a bracket, "field", "phrase" or "word"
    text: str


_IN_WORD = rf"[^\s(){QUOTES}]"
# Brackets are part of many a DOI: 10.1016/S0378-4290(02)00001-5.
_DOI = rf"{_IN_WORD}*10\.\d{{4,9}}(?:/|%2[Ff])(?:{_IN_WORD}|\([^\s()]*\))+"
_TOKEN = re.compile(
    f"[{QUOTES}](?P<phrase>[^{QUOTES}]*)[{QUOTES}]"
    r"|(?P<bracket>[()])"
    rf"|(?P<field>(?i:{'|'.join(FIELD_NAMES)})):(?=\s*[^\s)])"
    rf"|(?P<word>{_DOI}|{_IN_WORD}+)"
)


def parse(text: str, max_depth: int) -> Node:
    tokens = _balanced(list(_tokens(text)), max_depth)
    return _Parser(tokens).alternatives(ALL_TEXT)


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or "word"
        is_symbol = kind == "bracket" or (kind == "word" and match[kind] in OPERATORS)
        yield _Token(match[kind] if is_symbol else kind, match[kind])


def _balanced(tokens: list[_Token], max_depth: int) -> list[_Token]:
    """Leave out brackets that have no partner."""
    opened: list[int] = []
    stray: set[int] = set()
    for place, token in enumerate(tokens):
        if token.kind == "(":
            opened.append(place)
        elif token.kind == ")" and opened:
            opened.pop()
        elif token.kind == ")":
            stray.add(place)
    stray.update(opened)
    kept = [token for place, token in enumerate(tokens) if place not in stray]
    depth = 0
    for token in kept:
        depth += (token.kind == "(") - (token.kind == ")")
        if depth > max_depth:
            raise BadRequest(_("Brackets may be nested %(limit)d deep at most.", limit=max_depth))
    return kept


class _Parser:
    """NOT binds first, then words side by side, then AND, then OR."""

    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = [_Token("end", ""), *reversed(tokens)]

    def alternatives(self, field: str) -> Node:
        members = [self._conjunction(field)]
        while self._take("OR"):
            members.append(self._conjunction(field))
        return _group("OR", members)

    def _conjunction(self, field: str) -> Node:
        members = [self._sequence(field)]
        while self._take("AND"):
            members.append(self._sequence(field))
        return _group("AND", members)

    def _sequence(self, field: str) -> Node:
        members: list[Node] = []
        while self._next not in ("AND", "OR", ")", "end"):
            members.append(self._member(field))
        return _group("", members)

    def _member(self, field: str) -> Node:
        negated, qualified = False, False
        while self._next in ("NOT", "field"):
            token = self._tokens.pop()
            qualified = True
            if token.kind == "NOT":
                negated = not negated
            else:
                field = FIELD_NAMES.get(token.text.lower(), field)
        operand = self._operand(field, one_word=qualified)
        return Without(operand) if negated else operand

    def _operand(self, field: str, *, one_word: bool) -> Node:
        if self._take("("):
            inside = self.alternatives(field)
            self._take(")")
            return inside
        if self._next == "phrase":
            return Words(field, self._tokens.pop().text, quoted=True)
        words: list[str] = []
        while self._next == "word" and not (one_word and words):
            words.append(self._tokens.pop().text)
        return Words(field, " ".join(words))

    @property
    def _next(self) -> str:
        return self._tokens[-1].kind

    def _take(self, kind: str) -> bool:
        if self._next != kind:
            return False
        self._tokens.pop()
        return True


def _group(joint: Literal["AND", "OR", ""], members: list[Node]) -> Node:
    return members[0] if len(members) == 1 else Group(joint, tuple(members))


# Writes the advanced form as search-box syntax, so that its result has an ordinary address.

_SYNTAX = re.compile(f"[():{QUOTES}]")


class Row(NamedTuple):
    operator: str  # AND, OR or NOT: how the row joins all those above it
    field: str  # one of FIELDS; anything else means anywhere
    mode: str  # all, any or phrase
    text: str


def advanced_text(rows: Iterable[Sequence[str]]) -> str:
    text, has_or = "", False
    for row in (Row(*cells) for cells in rows):
        operator = row.operator.upper() if row.operator.upper() in OPERATORS else "AND"
        if not (clause := _clause(row)):
            continue
        if not text:
            text = f"NOT {clause}" if operator == "NOT" else clause
            continue
        if has_or and operator != "OR":
            text = f"({text})"
        text, has_or = f"{text} {operator} {clause}", operator == "OR"
    return text


def _clause(row: Row) -> str:
    words = [w.lower() if w in OPERATORS else w for w in _SYNTAX.sub(" ", row.text).split()]
    if not words:
        return ""
    if row.mode == "phrase":
        clause = f'"{" ".join(words)}"'
    else:
        clause = (" OR " if row.mode == "any" else " ").join(words)
        clause = f"({clause})" if len(words) > 1 else clause
    field = FIELD_NAMES.get(row.field.lower())
    return f"{field}:{clause}" if field else clause
