"""CDS/ISIS master files: the MST, read through its XRF, in all four layouts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from struct import Struct
from typing import IO

from indexer.i18n import _
from indexer.model.entries import Rejection
from indexer.readers.source import Source
from indexer.readers.tagged import Undecoded, cut_short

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


def read_master(source: Source) -> Iterator[Undecoded | Rejection]:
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
        layout: sum(isinstance(_record(quiet, mst, layout, *at), Undecoded) for at in places)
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
) -> Undecoded | Rejection | None:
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
    return Undecoded(where, tags, values, local=str(mfn))
