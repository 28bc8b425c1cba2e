"""MARC as text: MARCXML, and the .mrk lines of MARCMaker and MarcEdit."""

import re
from collections.abc import Iterator
from unicodedata import normalize

from indexer.model import Field
from indexer.model.entries import Rejection
from indexer.readers.decoding import decode
from indexer.readers.marc import LEADER, MARK, code_lists, data_field, is_control, leader_field
from indexer.readers.source import Source
from indexer.readers.tagged import Tagged
from indexer.readers.text import head_text, lines
from indexer.readers.xml import Element, elements, local_name, opening_tags

_LINE = re.compile(r"\s*=([A-Za-z\d]{3})(?:\t|[ \xa0]{1,2}|$)(.*)")
_MNEMONIC = re.compile(r"\{(\w+|U\+[\dA-Fa-f]{4,5})\}")
_ASCII_RUN = re.compile(r"[\x00-\x7f]+")
_MARCXML_PARTS = ("leader", "controlfield", "datafield")


def is_marcxml(source: Source) -> bool:
    return any(tag.rpartition("}")[2] in _MARCXML_PARTS for tag in opening_tags(source))


def read_marcxml(source: Source) -> Iterator[Tagged | Rejection]:
    # SRU wraps each record in a record of its own.
    for count, found in enumerate(elements(source, {"record"}, _MARCXML_PARTS), 1):
        if isinstance(found, Rejection):
            yield found
        else:
            yield Tagged(source.where(count), marcxml_fields(found))


def marcxml_fields(record: Element) -> list[Field]:
    leader, fields = "", []
    for element in record:
        name = local_name(element).lower()  # OJS writes dataField for its date
        tag = element.get("tag", "").strip().zfill(3)
        if name == "leader":
            leader = element.text or ""
        elif name == "controlfield" and is_control(tag):
            fields.append(Field(tag, _text(element)))
        elif name == "controlfield":  # Aleph's FMT and the like
            fields.append(data_field(tag, "", [("a", _text(element))]))
        elif name == "datafield":
            indicators = "".join(element.get(key) or " " for key in ("ind1", "ind2"))
            parts = [(one.get("code") or "a", _text(one)) for one in element.iter("{*}subfield")]
            fields.append(data_field(tag, indicators, parts))
    return [leader_field(leader), *fields]


def _text(element: Element) -> str:
    return normalize("NFC", "".join(element.itertext()))


def is_mrk(source: Source) -> bool:
    starts = [line.lstrip()[:4].upper() for line in head_text(source).splitlines()[:200]]
    tags = [start for start in starts if re.fullmatch(r"=(?:LDR|\d{3})", start)]
    return len(tags) > 1 and ("=LDR" in tags or "=245" in tags)


def read_mrk(source: Source) -> Iterator[Tagged | Rejection]:
    for count, (number, tagged) in enumerate(_mrk_records(source), 1):
        where = f"{source.where(count)} (line {number})"
        if tagged is None:
            yield Rejection(where, source.too_long())
            continue
        leader = next((text for tag, text in tagged if tag == LEADER), "")
        fields = [_mrk_field(tag, text) for tag, text in tagged if tag != LEADER]
        yield Tagged(where, [leader_field(leader), *fields])


def _mrk_records(source: Source) -> Iterator[tuple[int, list[tuple[str, str]] | None]]:
    """A leader starts a record. In a file without leaders, an empty line ends one."""
    tagged: list[tuple[str, str]] = []
    start = size = 0
    gap, limit, line = False, source.options.max_record_bytes, "\n"
    for number, line in enumerate(lines(source, marc8=True), 1):
        if found := _LINE.match(line.rstrip("\r\n").replace("\0", "")):
            tag = LEADER if found[1] == "000" else found[1].upper()
            if tagged and (tag == LEADER or (gap and tagged[0][0] != LEADER)):
                yield start, tagged if size <= limit else None
                tagged, size = [], 0
            start = start if tagged else number
            if size <= limit:
                tagged.append((tag, found[2]))
        elif line.strip() and tagged and not gap and size <= limit:  # a wrapped line
            tagged[-1] = (tagged[-1][0], f"{tagged[-1][1].rstrip()} {line.strip()}")
        elif line.strip():
            source.notice("text outside any field was passed over", source.where(number, "line"))
        gap, size = not line.strip(), size + len(line)
    if not line.endswith(("\n", "\r")):
        where = source.where(start, "line")
        source.notice("the file has no last line end: check that its last record is whole", where)
    if tagged:
        yield start, tagged if size <= limit else None


def _mrk_field(tag: str, text: str) -> Field:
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
