"""MARC fields in one form, from ISO 2709, CDS/ISIS, MARCXML or .mrk text."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any
from unicodedata import normalize

from indexer.intake.containers.boundaries import Boundaries, TypedField
from indexer.intake.containers.encodings import decode
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.containers.xml import Element, elements, local_name, opening_tags
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Rejection

LEADER = "LDR"
MARK = "\x1f"

_PLAIN_LEADER = "00000nam a2200000   4500"
_BLANKS = str.maketrans("#\\_|", "    ")
_HALF_MARKS = str.maketrans("\ufe20\ufe22", "\u0361\u0360", "\ufe21\ufe23")
_TYPED_MARK = re.compile(r"[\d#\\_ ]{0,2} *([\^$])[a-zA-Z\d]")
_SUBFIELD = {
    "^": re.compile(r"\^(?=[a-zA-Z\d])"),
    "$": re.compile(r"(?<!\$[a-z])\$(?=[a-zA-Z]|\d(?!\d*[.,]\d))"),  # $5.95 is a price
}
_ONLY_INDICATORS = re.compile(r"[\d# ][# ]|[# ]\d")
_INDICATORS = re.compile(r"[\d#\\_| ]{2}")
_MARK_BEFORE_INDICATORS = re.compile(r"^\x1f(?=[\d ]{2}\x1f)")  # as ULIBM writes
_MARC_LEADER = re.compile(r".{6}[a-z].{3}22")  # it promises two indicators in every data field
_FIXED_DATA = re.compile(r"\d{4,6}[a-z][\d#u]{4}##[^^]+")
_LEADER_BYTES = ("acdnp", "acdefgijkmoprt", "abcdims")  # status, type and level


@cache
def code_lists() -> dict[str, Any]:
    return tomllib.loads((files("opac_data") / "tables/marc.toml").read_text("utf-8"))


@dataclass(slots=True)
class DataField:
    tag: str
    indicators: str
    subfields: list[tuple[str, str]]

    @classmethod
    def of(cls, field: Field) -> "DataField":
        indicators, *parts = field.value.split(MARK)
        pairs = [(part[0], text) for part in parts if (text := part[1:].strip())]
        return cls(field.tag, indicators.ljust(2), pairs)

    def all(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if code in codes]

    def first(self, codes: str) -> str:
        return next((text for code, text in self.subfields if code in codes), "")


def is_control(tag: str) -> bool:
    return tag < "010"


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    text = "".join(f"{MARK}{code}{value}" for code, value in subfields)
    return Field(tag, indicators.translate(_BLANKS).ljust(2)[:2] + text)


def with_whole_ligatures(field: Field) -> Field:
    """MARC-8 writes a tie in two halves, and MARC 21 now prefers Unicode's single mark."""
    if field.value.isascii() or not re.search("[\ufe20-\ufe23]", field.value):
        return field
    return Field(field.tag, normalize("NFC", field.value.translate(_HALF_MARKS)))


def leader_field(leader: str) -> Field:
    """The leader without what depends on the container: lengths and the encoding."""
    given = leader.translate(_BLANKS).replace("^", " ").ljust(24)
    if not given[6].isalpha():  # CDS/ISIS writes zeros here
        return Field(LEADER, _PLAIN_LEADER)
    return Field(LEADER, f"00000{given[5:9].lower()}a2200000{given[17:20]}4500")


def is_marc_leader(leader: str) -> bool:
    return bool(_MARC_LEADER.match(leader))


def marc_fields(leader: str, fields: list[Field]) -> list[Field]:
    """The leader, then the fields of a binary record or of MARC kept in CDS/ISIS."""
    if any(MARK in field.value for field in fields):
        return [leader_field(leader), *(_binary(field) for field in fields)]
    typed = [found[1] for field in fields if (found := _TYPED_MARK.match(field.value))]
    indicated = is_marc_leader(leader)
    mark = _SUBFIELD["$" if typed.count("$") > typed.count("^") else "^"]
    rest = [field for field in fields if not _is_leader_byte(field)]
    if len(rest) < len(fields):
        leader = _isis_leader([field for field in fields if _is_leader_byte(field)])
    if not any(field.tag == "008" for field in rest):  # ABCD may keep it in 3008
        rest = [Field("008", f.value) if _is_fixed_data(f) else f for f in rest]
    return [leader_field(leader), *(_typed(field, mark, indicated) for field in rest)]


def _is_fixed_data(field: Field) -> bool:
    return field.tag == "3008" or (field.tag == "300" and bool(_FIXED_DATA.fullmatch(field.value)))


def _binary(field: Field) -> Field:
    if is_control(field.tag):
        return Field(field.tag, field.value.removeprefix(MARK))
    return _mended(Field(field.tag, _MARK_BEFORE_INDICATORS.sub("", field.value)), indicated=True)


def _typed(field: Field, mark: re.Pattern[str], indicated: bool) -> Field:
    if is_control(field.tag):
        fixed = field.tag in ("006", "007", "008")
        return Field(field.tag, field.value.replace("#", " ") if fixed else field.value)
    before, *parts = mark.split(field.value)
    lowered = (part[:1].lower() + part[1:] for part in parts)
    return _mended(Field(field.tag, MARK.join([before, *lowered])), indicated)


def _mended(field: Field, indicated: bool) -> Field:
    """With two indicators, and with $a before any text that has no code.

    Unless the container is `indicated`, digits at the start may be text: "10 ways to grow rice".
    """
    before, mark, rest = field.value.partition(MARK)
    if (len(before.rstrip()) <= 2 and mark) or _ONLY_INDICATORS.fullmatch(before):
        return Field(field.tag, before.translate(_BLANKS).ljust(2)[:2] + mark + rest)
    indicators = (
        before[:2] if _INDICATORS.match(before) and (indicated or "#" in before[:2]) else ""
    )
    text = before[len(indicators) :].strip()
    opening = data_field(field.tag, indicators, [("a", text)] if text else [])
    return Field(field.tag, opening.value + mark + rest)


def _is_leader_byte(field: Field) -> bool:
    """ABCD keeps leader bytes in tags 3005 to 3018, which its exports cut to 300 and 301."""
    return field.tag[:3] in ("300", "301") and len(field.value.strip()) <= 1


def _isis_leader(fields: list[Field]) -> str:
    leader = list(_PLAIN_LEADER)
    whole = [(int(f.tag[2:]), f.value) for f in fields if len(f.tag) == 4 and f.tag.isdecimal()]
    for position, value in whole or _cut_positions(fields):
        leader[position] = value.strip() or leader[position]
    return "".join(leader)


def _cut_positions(fields: list[Field]) -> Iterator[tuple[int, str]]:
    values = [field.value.strip() for field in fields if field.tag == "300"]
    if len(values) < 3 and values[:1] not in (["c"], ["d"], ["n"], ["p"]):
        values.insert(0, "n")  # it is the status that was left out
    for position, value, allowed in zip((5, 6, 7), values, _LEADER_BYTES, strict=False):
        if value in allowed:
            yield position, value
    later = [field.value for field in fields if field.tag == "301"]
    if len(later) == 2:
        yield from zip((17, 18), later, strict=True)


# MARC as XML.

_MARCXML_PARTS = ("leader", "controlfield", "datafield")


def is_marcxml(source: Source) -> bool:
    return any(tag.rpartition("}")[2] in _MARCXML_PARTS for tag in opening_tags(source))


def read_marcxml(source: Source) -> Iterator[TaggedRecord | Rejection]:
    # SRU wraps each record in a record of its own.
    for count, found in enumerate(elements(source, {"record"}, _MARCXML_PARTS), 1):
        if isinstance(found, Rejection):
            yield found
        else:
            yield TaggedRecord(source.where(count), marcxml_fields(found))


def marcxml_fields(record: Element) -> list[Field]:
    leader, fields = "", []
    for element in record:
        name = local_name(element).lower()  # OJS writes dataField for its date
        tag = element.get("tag", "").strip().zfill(3)
        if name == "leader":
            leader = element.text or ""
        elif name == "controlfield" and is_control(tag):
            fields.append(Field(tag, _element_text(element)))
        elif name == "controlfield":  # Aleph's FMT and the like
            fields.append(data_field(tag, "", [("a", _element_text(element))]))
        elif name == "datafield":
            indicators = "".join(element.get(key) or " " for key in ("ind1", "ind2"))
            parts = [
                (one.get("code") or "a", _element_text(one)) for one in element.iter("{*}subfield")
            ]
            if bare := normalize("NFC", element.text or "").strip():  # before any subfield
                parts.insert(0, ("a", bare))
            fields.append(data_field(tag, indicators, parts))
    return [leader_field(leader), *fields]


def _element_text(element: Element) -> str:
    return normalize("NFC", "".join(element.itertext()))


# MARC as the .mrk lines of MARCMaker and MarcEdit.

_LINE = re.compile(r"\s*=([A-Za-z\d]{3})(?:\t|[ \xa0]{1,2}|$)(.*)")
_MNEMONIC = re.compile(r"\{(\w+|U\+[\dA-Fa-f]{4,5})\}")
_ASCII_RUN = re.compile(r"[\x00-\x7f]+")
_OPENING = re.compile(r"=LDR  \d{5}")
_ONCE = ("001", "003", "005", "008", "100", "245", "260", "300")


def is_mrk(source: Source) -> bool:
    starts = [line.lstrip()[:4].upper() for line in head_text(source).splitlines()[:200]]
    tags = [start for start in starts if re.fullmatch(r"=(?:LDR|\d{3})", start)]
    return len(tags) > 1 and ("=LDR" in tags or "=245" in tags)


def read_mrk(source: Source) -> Iterator[TaggedRecord | Rejection]:
    bounds = Boundaries(source, _OPENING)
    for count, (typed, size) in enumerate(_records(source, bounds), 1):
        where = source.where_in_text(count, typed[0].line)
        yield from bounds.records(where, typed, size, _ONCE, _mrk_fields)
    bounds.close()


def _mrk_fields(typed: list[TypedField]) -> list[Field]:
    leader = next((_text(one) for one in typed if one.tag == LEADER), "")
    fields = [_field(one.tag, _text(one)) for one in typed if one.tag != LEADER]
    return [leader_field(leader), *fields]


def _records(source: Source, bounds: Boundaries) -> Iterator[tuple[list[TypedField], int]]:
    """Each record and its size. A leader starts one; where there is none, an empty line does."""
    typed: list[TypedField] = []
    size, gap, limit = 0, False, source.options.max_record_bytes
    for number, line in bounds.numbered(lines(source, marc8=True, clip=True)):
        if found := _LINE.match(line):
            tag = LEADER if found[1] == "000" else found[1].upper()
            if typed and (tag == LEADER or (gap and typed[0].tag != LEADER)):
                yield typed, size
                typed, size = [], 0
            if size <= limit or not typed:
                typed.append(TypedField(tag, [found[2]], number))
        elif line.strip() and (gap or not typed):
            bounds.left_out(number)
        elif typed and size <= limit:  # a wrapped line, or an empty one
            typed[-1].lines.append(line.strip())
        gap, size = not line.strip(), size + len(line) + 1
    if typed:
        yield typed, size


def _text(field: TypedField) -> str:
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
