"""The syntax of the search box: its parser, and a writer for the advanced form.

Whatever is not well-formed syntax is taken as words.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT
from indexer.model.numbers import DOI_PREFIX

QUOTES = '"“”„«»＂'
OPERATORS = ("AND", "OR", "NOT")

# Each field, and its other names that may stand before a colon.
_ALIASES = {
    "title": "ti judul ชื่อเรื่อง",
    "author": "au pengarang penulis ผู้แต่ง",
    "descriptor": "subject su keyword deskriptor subjek subyek คำสำคัญ หัวเรื่อง",
    "abstract": "ab objectives abstrak บทคัดย่อ",
    "speciality": "specialty keahlian ความเชี่ยวชาญ",
    "institution": "lembaga instansi หน่วยงาน",
    "source": "journal series conference jurnal วารสาร",
    "publisher": "penerbit สำนักพิมพ์",
    "note": "catatan หมายเหตุ",
    "year": "tahun ปี",
    "number": "trn isbn issn doi nomor หมายเลข",
    "category": "kategori หมวด",
}

FIELDS = tuple(_ALIASES)
FIELD_NAMES = {name: field for field in FIELDS for name in (field, *_ALIASES[field].split())}


@dataclass(frozen=True, slots=True)
class Words:
    """Words side by side. They stay together so that a term of several words is recognised."""

    field: str
    text: str
    quoted: bool = False


@dataclass(frozen=True, slots=True)
class Group:
    operator: Literal["AND", "OR", ""]  # "" is the default operator, which `match` sets
    operands: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Negation:
    operand: Node


Node = Words | Group | Negation


class _Lexeme(NamedTuple):
    kind: str  # an operator, a bracket, "field", "phrase" or "word"
    text: str


_IN_WORD = rf"[^\s(){QUOTES}]"
# Brackets are part of many a DOI: 10.1016/S0378-4290(02)00001-5.
_DOI = rf"{_IN_WORD}*{DOI_PREFIX}(?:/|%2[Ff])(?:{_IN_WORD}|\([^\s()]*\))+"
_LEXEME = re.compile(
    f"[{QUOTES}](?P<phrase>[^{QUOTES}]*)[{QUOTES}]"
    r"|(?P<bracket>[()])"
    rf"|(?P<field>(?i:{'|'.join(FIELD_NAMES)})):(?=\s*[^\s)])"
    rf"|(?P<word>{_DOI}|{_IN_WORD}+)"
)


def parse(text: str, max_depth: int) -> Node:
    lexemes = _balanced(list(_lexemes(text)), max_depth)
    return _Parser(lexemes).disjunction(ALL_TEXT)


def _lexemes(text: str) -> Iterator[_Lexeme]:
    for match in _LEXEME.finditer(text):
        kind = match.lastgroup or "word"
        is_symbol = kind == "bracket" or (kind == "word" and match[kind] in OPERATORS)
        yield _Lexeme(match[kind] if is_symbol else kind, match[kind])


def _balanced(lexemes: list[_Lexeme], max_depth: int) -> list[_Lexeme]:
    """Leave out brackets that have no partner."""
    opened: list[int] = []
    stray: set[int] = set()
    for place, lexeme in enumerate(lexemes):
        if lexeme.kind == "(":
            opened.append(place)
        elif lexeme.kind == ")" and opened:
            opened.pop()
        elif lexeme.kind == ")":
            stray.add(place)
    stray.update(opened)
    kept = [lexeme for place, lexeme in enumerate(lexemes) if place not in stray]
    depth = 0
    for lexeme in kept:
        depth += (lexeme.kind == "(") - (lexeme.kind == ")")
        if depth > max_depth:
            raise BadRequest(_("Brackets may be nested %(limit)d deep at most.", limit=max_depth))
    return kept


class _Parser:
    """NOT binds first, then words side by side, then AND, then OR."""

    def __init__(self, lexemes: list[_Lexeme]) -> None:
        self._lexemes = [_Lexeme("end", ""), *reversed(lexemes)]

    def disjunction(self, field: str) -> Node:
        operands = [self._conjunction(field)]
        while self._take("OR"):
            operands.append(self._conjunction(field))
        return _group("OR", operands)

    def _conjunction(self, field: str) -> Node:
        operands = [self._sequence(field)]
        while self._take("AND"):
            operands.append(self._sequence(field))
        return _group("AND", operands)

    def _sequence(self, field: str) -> Node:
        operands: list[Node] = []
        while self._next not in ("AND", "OR", ")", "end"):
            operands.append(self._qualified(field))
        return _group("", operands)

    def _qualified(self, field: str) -> Node:
        negated, qualified = False, False
        while self._next in ("NOT", "field"):
            lexeme = self._lexemes.pop()
            qualified = True
            if lexeme.kind == "NOT":
                negated = not negated
            else:
                field = FIELD_NAMES.get(lexeme.text.lower(), field)
        operand = self._operand(field, one_word=qualified)
        return Negation(operand) if negated else operand

    def _operand(self, field: str, *, one_word: bool) -> Node:
        if self._take("("):
            inside = self.disjunction(field)
            self._take(")")
            return inside
        if self._next == "phrase":
            return Words(field, self._lexemes.pop().text, quoted=True)
        words: list[str] = []
        while self._next == "word" and not (one_word and words):
            words.append(self._lexemes.pop().text)
        return Words(field, " ".join(words))

    @property
    def _next(self) -> str:
        return self._lexemes[-1].kind

    def _take(self, kind: str) -> bool:
        if self._next != kind:
            return False
        self._lexemes.pop()
        return True


def _group(operator: Literal["AND", "OR", ""], operands: list[Node]) -> Node:
    return operands[0] if len(operands) == 1 else Group(operator, tuple(operands))


_SYNTAX = re.compile(f"[():{QUOTES}]")


class _Row(NamedTuple):
    operator: str  # AND, OR or NOT: how the row joins all those above it
    field: str  # one of FIELDS; anything else means anywhere
    mode: str  # all, any or phrase
    text: str


def advanced_text(rows: Iterable[Sequence[str]]) -> str:
    """The advanced form in search-box syntax, so that its results have an ordinary address."""
    text, has_or = "", False
    for row in (_Row(*cells) for cells in rows):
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


def _clause(row: _Row) -> str:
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
