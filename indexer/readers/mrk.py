"""MARC as the .mrk lines of MARCMaker and MarcEdit."""

import re
from collections.abc import Iterator
from unicodedata import normalize

from indexer.model import Field
from indexer.model.entries import Rejection
from indexer.readers.boundaries import Boundaries, parted
from indexer.readers.decoding import decode
from indexer.readers.marc import LEADER, MARK, code_lists, data_field, is_control, leader_field
from indexer.readers.source import Source
from indexer.readers.tagged import Tagged, Typed
from indexer.readers.text import head_text, lines

_LINE = re.compile(r"\s*=([A-Za-z\d]{3})(?:\t|[ \xa0]{1,2}|$)(.*)")
_MNEMONIC = re.compile(r"\{(\w+|U\+[\dA-Fa-f]{4,5})\}")
_ASCII_RUN = re.compile(r"[\x00-\x7f]+")
_OPENING = re.compile(r"=LDR  \d{5}")
_ONCE = ("001", "003", "005", "008", "100", "245", "260", "300")


def is_mrk(source: Source) -> bool:
    starts = [line.lstrip()[:4].upper() for line in head_text(source).splitlines()[:200]]
    tags = [start for start in starts if re.fullmatch(r"=(?:LDR|\d{3})", start)]
    return len(tags) > 1 and ("=LDR" in tags or "=245" in tags)


def read_mrk(source: Source) -> Iterator[Tagged | Rejection]:
    bounds = Boundaries(source, _OPENING)
    for count, (typed, size) in enumerate(_records(source, bounds), 1):
        where = source.where_in_text(count, typed[0].line)
        if size > source.options.max_record_bytes:
            yield Rejection(where, source.too_long())
            continue
        whole, *headless = parted(typed, _ONCE)
        bounds.note(where, whole)
        leader = next((_text(field) for field in whole if field.tag == LEADER), "")
        fields = [_field(field.tag, _text(field)) for field in whole if field.tag != LEADER]
        yield Tagged(where, [leader_field(leader), *fields])
        yield from map(bounds.headless, headless)
    bounds.close()


def _records(source: Source, bounds: Boundaries) -> Iterator[tuple[list[Typed], int]]:
    """Each record and its size. A leader starts one; where there is none, an empty line does."""
    typed: list[Typed] = []
    size, gap, limit = 0, False, source.options.max_record_bytes
    for number, line in bounds.numbered(lines(source, marc8=True, clip=True)):
        if found := _LINE.match(line):
            tag = LEADER if found[1] == "000" else found[1].upper()
            if typed and (tag == LEADER or (gap and typed[0].tag != LEADER)):
                yield typed, size
                typed, size = [], 0
            if size <= limit or not typed:
                typed.append(Typed(tag, [found[2]], number))
        elif line.strip() and (gap or not typed):
            bounds.left_out(number)
        elif typed and size <= limit:  # a wrapped line, or an empty one
            typed[-1].lines.append(line.strip())
        gap, size = not line.strip(), size + len(line) + 1
    if typed:
        yield typed, size


def _text(field: Typed) -> str:
    """Blanks are kept as they are, since they are positions in the leader and the 008."""
    first, *wrapped = field.lines
    return " ".join([first.rstrip(), *filter(None, wrapped)]) if any(wrapped) else first


def _field(tag: str, text: str) -> Field:
    if is_control(tag):
        return Field(tag, _spelled_out(text.rstrip(" \t").replace("\\", " ")))
    indicators, *parts = text.rstrip().replace(MARK, "$").split("$")
    if len(indicators) > 2:  # text with no code before it
        indicators, parts = indicators[:2], [f"a{indicators[2:]}", *parts]
    return data_field(tag, indicators, [(p[0].lower(), _spelled_out(p[1:])) for p in parts if p])


def _spelled_out(text: str) -> str:
    """Mnemonics stand for MARC-8 bytes, so an accent comes before its letter."""
    if "{" not in text:
        return text
    return normalize("NFC", _ASCII_RUN.sub(lambda run: _decoded(run[0]), text))


def _decoded(text: str) -> str:
    return decode(_MNEMONIC.sub(_byte, text).encode("latin-1"), "marc-8")


def _byte(mnemonic: re.Match[str]) -> str:
    name, known = mnemonic[1], code_lists()["mnemonics"]
    if name in known:
        return chr(known[name])
    if name[0].isalpha() and known.get(name[1:], 0) >= 0xE0:  # {eacute}
        return chr(known[name[1:]]) + name[0]
    if name.startswith("U+"):
        return f"&#x{name[2:]};"
    return chr(int(name, 16)) if re.fullmatch("[A-F][0-9A-F]", name) else mnemonic[0]
