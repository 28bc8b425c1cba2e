"""CDS/ISIS databases: master files (MST and XRF), field definition tables, and !ID text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from struct import Struct
from typing import IO

from indexer.common.i18n import _
from indexer.intake.containers.boundaries import Boundaries, TypedField, parted
from indexer.intake.containers.tagged import RawRecord
from indexer.intake.containers.text import byte_lines, head_bytes, head_text
from indexer.intake.source import Source, cut_short
from indexer.model.entries import Rejection

# Master files: the MST, read through its XRF, in all four layouts.

_BLOCK = 512
_CONTROL = Struct("<iiiHBB")  # 0, next MFN, next block, next offset, type, shift
_POINTER = Struct("<i")  # a block of the XRF holds its own number, then 127 of these
_SAMPLE = 200


@dataclass(frozen=True, slots=True)
class _Layout:
    name: str
    leader: Struct  # MFN, length, back block, back offset, BASE, field count, status
    entry: Struct  # tag, position, length

    def measure(self, start: bytes, mfn: int) -> tuple[int, int, int] | None:
        """The length, BASE and status of a record that fits this layout."""
        if len(start) < self.leader.size:
            return None
        number, length, _back_block, _back_offset, base, count, status = self.leader.unpack_from(
            start
        )
        fits = base == self.leader.size + count * self.entry.size and base <= abs(length)
        return (abs(length), base, status) if fits and number == mfn else None


# The length is read as signed: it is negative while a record is locked.
_LAYOUTS = (
    _Layout("WinISIS", Struct("<ihiHHHH"), Struct("<HHH")),
    _Layout("Linux CISIS", Struct("<ihxxiHHHH"), Struct("<HHH")),
    _Layout("FFI packed", Struct("<iiiHIHH"), Struct("<HII")),
    _Layout("FFI aligned", Struct("<iiiHxxIHH"), Struct("<HxxII")),
)
_LEADER_BYTES = max(layout.leader.size for layout in _LAYOUTS)


def is_master(source: Source) -> bool:
    head = source.head
    if len(head) < 64 + _LEADER_BYTES:
        return False
    zero, next_mfn, next_block, next_offset, kind, shift = _CONTROL.unpack_from(head)
    if zero or next_mfn < 1 or next_block < 1 or next_offset > _BLOCK + 1 or kind > 1 or shift > 9:
        return False
    first = head[max(64, 1 << shift) :]
    mfn = int.from_bytes(first[:4], "little")
    if any(layout.measure(first, mfn) for layout in _LAYOUTS) and 0 < mfn < next_mfn:
        return True
    return source.name.lower().endswith(".mst")  # empty, or damaged at its start


def read_master(source: Source) -> Iterator[RawRecord | Rejection]:
    xrf = source.sibling("xrf")
    if xrf is None:
        raise source.unreadable(
            _(
                "a CDS/ISIS master file needs its .xrf file beside it, which says which copy of "
                "each record is current; copy that too, or export the database as ISO 2709"
            )
        )
    control = _CONTROL.unpack_from(source.head)
    last, shift, mfn = control[1] - 1, control[5], 0
    live = ((mfn, _offset(pointer, shift)) for mfn, pointer in _pointers(xrf, last) if pointer > 0)
    with source.random_access() as mst:
        layout = _layout(source, mst, list(islice(live, _SAMPLE)))
        for mfn, pointer in _pointers(xrf, last):
            if pointer > 0:
                if found := _record(source, mst, layout, mfn, _offset(pointer, shift)):
                    yield found
            elif not _is_deleted(mst, layout, mfn, pointer, shift):
                message = _(
                    "the .xrf file does not say where this record is, or that it is deleted"
                )
                source.notice(message, source.where(mfn, "MFN"))
    if mfn < last:
        cause = _(
            "the .xrf file is cut short: it ends before MFN %(mfn)s of %(last)s",
            mfn=mfn + 1,
            last=last,
        )
        yield Rejection(source.where(mfn + 1, "MFN"), cause)


def _pointers(xrf: Source, last: int) -> Iterator[tuple[int, int]]:
    """Each MFN, with the pointer to its current copy. The MST also keeps superseded copies."""
    mfn = 0
    with xrf.open() as stream:
        while mfn < last and (block := stream.read(_BLOCK)):
            pointers = block[_POINTER.size : len(block) - len(block) % _POINTER.size]
            for (pointer,) in islice(_POINTER.iter_unpack(pointers), last - mfn):
                mfn += 1
                yield mfn, pointer


def _offset(pointer: int, shift: int) -> int:
    return max((pointer >> (11 - shift)) - 1, 0) * _BLOCK + ((pointer << shift) & 511)


def _is_deleted(mst: IO[bytes], layout: _Layout, mfn: int, pointer: int, shift: int) -> bool:
    """A negative pointer leads to the deleted record, or to block 1 if no copy is left."""
    if pointer in (-2048, -2048 >> shift):
        return True
    return bool(pointer and layout.measure(_start(mst, _offset(-pointer, shift)), mfn))


def _layout(source: Source, mst: IO[bytes], places: list[tuple[int, int]]) -> _Layout:
    """One record can fit two layouts, so they are compared over many, and by their fields."""
    quiet = Source.of_bytes(b"", source.name, source.options)
    votes = {
        layout: sum(isinstance(_record(quiet, mst, layout, *at), RawRecord) for at in places)
        for layout in _LAYOUTS
    }
    best = max(votes, key=votes.__getitem__)
    if places and not any(best.measure(_start(mst, at), mfn) for mfn, at in places):
        fitting = [one for one in _LAYOUTS if one.measure(_start(mst, places[0][1]), places[0][0])]
        if not fitting:
            raise source.unreadable(
                _("its .xrf file points at no record: is it another database's?")
            )
        best = fitting[0]
    source.detect(best.name)
    return best


def _start(mst: IO[bytes], offset: int) -> bytes:
    mst.seek(offset)
    return mst.read(_LEADER_BYTES)


def _record(
    source: Source, mst: IO[bytes], layout: _Layout, mfn: int, offset: int
) -> RawRecord | Rejection | None:
    where = source.where(mfn, "MFN")
    start = _start(mst, offset)
    if len(start) < layout.leader.size:
        return Rejection(where, _("the file is cut short: it ends before this record"))
    measured = layout.measure(start, mfn)
    if measured is None:
        cause = _("damaged: no such record starts at byte %(byte)s", byte=f"{offset:,}")
        return Rejection(where, cause, raw=start)
    length, base, deleted = measured
    if deleted == 1:
        source.notice(_("left out: it is marked as deleted, though not in the .xrf file"), where)
        return None
    if length > source.options.max_record_bytes:
        return Rejection(where, source.too_long())
    raw = (start + mst.read(max(length - len(start), 0)))[:length]
    if len(raw) < length:
        return Rejection(where, cut_short(offset + len(raw)), raw=raw)
    entries = list(layout.entry.iter_unpack(raw[layout.leader.size : base]))
    overflows = sum(size for _tag, _at, size in entries) > length
    if overflows or any(base + at + size > length for _tag, at, size in entries):
        cause = _("damaged: its directory does not agree with its fields")
        return Rejection(where, cause, raw=raw)
    tags = [f"{tag:03}" for tag, _at, _size in entries]
    values = [raw[base + at : base + at + size] for _tag, at, size in entries]
    return RawRecord(where, tags, values, local=str(mfn))


# The field definition table of a CDS/ISIS database: the names of its tags.

_NAME_COLUMNS, _SUBFIELD_COLUMNS = 30, 20
_WINISIS_NUMBERS = re.compile(r"(\d{1,5})\s+\d+\s+\d\s+\d\s*$")


def field_names(fdt: Source | None) -> dict[str, str]:
    names: dict[str, str] = {}
    for line in head_text(fdt).splitlines() if fdt else ():
        tag, name = _abcd_field(line) if line.count("|") > 2 else _winisis_field(line)
        if tag.isdecimal() and len(tag) < 6 and name:
            names.setdefault(f"{int(tag):03}", name)
    return names


def _abcd_field(line: str) -> tuple[str, str]:
    kind, tag, name, *_ = (cell.strip() for cell in line.split("|"))
    return ("", "") if kind in ("S", "H", "L", "IND") else (tag, name)


def _winisis_field(line: str) -> tuple[str, str]:
    numbers = _WINISIS_NUMBERS.search(line[_NAME_COLUMNS : _NAME_COLUMNS + _SUBFIELD_COLUMNS + 40])
    return (numbers[1], line[:_NAME_COLUMNS].strip()) if numbers else ("", "")


# The tagged text that CISIS writes: `!ID 000001`, then one `!v024!value` a field.

_RECORD = re.compile(r"\s*!ID[ \t]+(\d{1,12})\b", re.IGNORECASE | re.ASCII)
_FIELD = re.compile(r"\s*!v(\d{1,5})!", re.IGNORECASE | re.ASCII)
_OPENING = re.compile(r"!ID +\d{6,12} *$", re.ASCII)
_SIGN = re.compile(rb"(?:^|[\r\n])[ \t]*!ID[ \t]+\d+\s+!v\d+!", re.IGNORECASE)
_FIRST_TAGS = 4
_RAW = "latin-1"  # one character a byte: the encoding is chosen later, for whole records


def is_id_text(source: Source) -> bool:
    head = head_bytes(source)
    return bool(_SIGN.search(head[:4_000])) or len(_SIGN.findall(head)) > 1


def read_id_text(source: Source) -> Iterator[RawRecord | Rejection]:
    bounds = Boundaries(source, _OPENING)
    mfn: int | None = None
    fields: list[TypedField] = []
    size = 0
    raw = (line.decode(_RAW) for line in byte_lines(source, clip=True))
    for number, line in bounds.numbered(raw):
        line = line.removeprefix("\xef\xbb\xbf")
        if opening := _RECORD.match(line):
            yield from _finished(source, bounds, mfn, int(opening[1]), fields, size)
            mfn, fields, size = int(opening[1]), [], 0
            continue
        size += len(line) + 1
        if size > source.options.max_record_bytes:
            continue
        if field := _FIELD.match(line):
            fields.append(TypedField(f"{int(field[1]):03}", [line[field.end() :]], number))
        elif line.strip(" \t") and fields:
            fields[-1].lines.append(line)
        elif line.strip(" \t"):
            bounds.left_out(number)
    yield from _finished(source, bounds, mfn, None, fields, size)
    bounds.close()


def _finished(
    source: Source,
    bounds: Boundaries,
    mfn: int | None,
    following: int | None,
    fields: list[TypedField],
    size: int,
) -> Iterator[RawRecord | Rejection]:
    headless = [fields] if fields else []
    if mfn is not None:
        where = source.where(mfn, "MFN")
        if size > source.options.max_record_bytes:
            yield Rejection(where, source.too_long())
            return
        # Only where an MFN is skipped can a record have lost its !ID line.
        fields, *headless = parted(fields, _first_tags(fields) if following != mfn + 1 else ())
        bounds.note(where, fields)
        yield RawRecord(where, [one.tag for one in fields], [*map(_value, fields)], local=str(mfn))
    for lost in headless:
        rejection = bounds.headless(lost)
        lines = (b"!v%s!%s" % (one.tag.encode(), _value(one)) for one in lost)
        yield Rejection(rejection.where, rejection.cause, raw=b"\n".join(lines))


def _first_tags(fields: list[TypedField]) -> list[str]:
    """In any scheme, the tags that a record starts with do not come back further down."""
    return list(dict.fromkeys(field.tag for field in fields))[:_FIRST_TAGS]


def _value(field: TypedField) -> bytes:
    return "\n".join(field.lines).encode(_RAW)
