"""ISO 2709 in every dialect: MARC's, and CDS/ISIS's with `#` terminators and 80-byte lines."""

import re
from collections.abc import Iterator

from indexer.common.i18n import _
from indexer.intake.containers.tagged import RawRecord
from indexer.intake.containers.text import chunks, head_bytes
from indexer.intake.source import Source, cut_short, lost_to_zeros
from indexer.model.entries import Rejection

_LINE = 80
_LEADER_BYTES, _ENTRY_BYTES = 24, 12
_LONGEST = 103_000  # five digits of length, and the line ends among them
_SECTOR = 128  # padding with zeros ends where a sector does
_TERMINATORS = b"#\x1e"
_BETWEEN = re.compile(rb"(?:[\s\x00\x1a]|\xef\xbb\xbf)*")
_LEADER = re.compile(rb"[\d ]{5}[ -~]{7}[\d ]{5}[ -~]{7}(?:\w{3}\d{9}|[#\x1e])")
_NEXT_LEADER = re.compile(rb"(?=\d{5}[ -~]{7}\d{5}[ -~]{3}45[0 ]{2}\w{3}\d{9})")
_ENTRY = re.compile(r"(\w{3})(\d{4})(\d{5})", re.ASCII)
_DIRECTORY = re.compile(rb"(?:\w{3}[\d ]{9})*?(?=[#\x1e])")
_LINE_END = re.compile(rb"\r*\n|\r")
_BREAK = re.compile(rb"[ \t]{0,20}[\r\n]+")

_Fields = tuple[list[str], list[bytes]]


def is_iso2709(source: Source) -> bool:
    head = head_bytes(source)
    start = _skip(head, 0)
    if _LEADER.match(head, start) and _directory(_BREAK.sub(b"", head[start:])):
        return True
    return _next_record(head, start, len(head)) is not None  # the first record is damaged


def read_iso2709(source: Source) -> Iterator[RawRecord | Rejection]:
    window = _Window(source)
    count = 0
    while (more := window.advance()) or window.zeros:
        if window.zeros:
            cause = lost_to_zeros()
            window.zeros = 0
            if not more:
                source.notice(cause, source.where(count + 1))
                return
            count += 1
            yield Rejection(source.where(count), cause)
        count += 1
        where = source.where(count)
        leader = window.data[window.at : window.at + _LEADER_BYTES].decode("latin-1")
        found = _by_directory(window.data, window.at)
        if found and found[1] - window.at <= source.options.max_record_bytes:
            window.at = found[1]
            yield RawRecord(where, *found[0], leader)
        else:
            yield _salvage(window, source, where, leader)


class _Window:
    """The part of the file around the record being read."""

    def __init__(self, source: Source) -> None:
        self._chunks = chunks(source)
        self.data, self.at, self.passed = b"", 0, 0
        self.zeros = 0  # how many were passed before this record, unless they were padding

    def fill(self, wanted: int) -> None:
        while len(self.data) - self.at < wanted and (chunk := next(self._chunks, None)) is not None:
            self.passed += self.at
            self.data, self.at = self.data[self.at :] + chunk, 0

    def advance(self) -> bool:
        """Go to the first byte of the next record, if there is one."""
        while True:
            self.fill(_LONGEST)
            start = _skip(self.data, self.at)
            if start == self.at:
                if self.zeros < _LINE or not (self.passed + start) % _SECTOR:
                    self.zeros = 0
                return start < len(self.data)
            self.zeros += self.data.count(0, self.at, start)
            self.at = start

    def take_record(self, limit: int) -> bytes | None:
        """The bytes up to the next record; None if there are more than `limit` of them."""
        fits = True
        while True:
            self.fill(limit + _LONGEST)
            stop = min(self.at + limit, len(self.data))
            mark = self.data.find(b"\x1d", self.at, stop) + 1
            end = _next_record(self.data, self.at + 1, mark or stop) or mark
            start, self.at = self.at, end or stop
            if end or stop == len(self.data):
                return self.data[start : self.at] if fits else None
            fits = False


def _skip(data: bytes, at: int) -> int:
    between = _BETWEEN.match(data, at)
    return between.end() if between else at


def _by_directory(data: bytes, at: int) -> tuple[_Fields, int] | None:
    """The fields of a record whose lengths are right, and where it ends."""
    digits = data[at : at + 5]
    if not digits.isdigit():
        return None
    length = int(digits)
    if length > _LINE and (line_end := _LINE_END.match(data, at + _LINE)):
        # By position: a line end elsewhere is part of a value.
        step = _LINE + len(line_end[0])
        end = at + length + (length - 1) // _LINE * len(line_end[0])
        record = b"".join([data[line : line + _LINE] for line in range(at, end, step)])[:length]
        if end <= len(data) and (fields := _sliced(record)):
            return fields, end
    fields = _sliced(data[at : at + length]) if at + length <= len(data) else None
    return (fields, at + length) if fields else None


def _sliced(record: bytes) -> _Fields | None:
    if not record[12:17].isdigit() or record[-1:] not in (b"#", b"\x1d"):
        return None
    base = int(record[12:17])
    entries = _ENTRY.findall(record[_LEADER_BYTES:base].decode("latin-1"))
    if base != _LEADER_BYTES + len(entries) * _ENTRY_BYTES + 1 or base >= len(record):
        return None
    terminator, last = record[base - 1], len(record) - 1
    tags, values, filled = [], [], base
    for tag, length, position in entries:
        start = base + int(position)
        end = start + int(length) - 1
        if not start <= end <= last or record[end] != terminator:
            return None
        tags.append(tag)
        values.append(record[start:end])
        filled = end if end > filled else filled
    # A length that takes in the next record as well would lose it.
    return (tags, values) if terminator in _TERMINATORS and last - filled <= 1 else None


def _directory(record: bytes) -> bytes:
    found = _DIRECTORY.match(record, _LEADER_BYTES)
    return found[0] if found else b""


def _next_record(data: bytes, start: int, stop: int) -> int | None:
    for found in _NEXT_LEADER.finditer(data, start, stop + _LEADER_BYTES + _ENTRY_BYTES):
        at = found.start()
        base = int(data[at + 12 : at + 17])
        if at <= stop and (base - _LEADER_BYTES) % _ENTRY_BYTES == 1:
            opening = _BREAK.sub(b"", data[at : at + base + base // 4 + 8])
            if len(_directory(opening)) == base - _LEADER_BYTES - 1:
                return at
    return None


def _salvage(window: _Window, source: Source, where: str, leader: str) -> RawRecord | Rejection:
    offset = window.passed + window.at
    raw = window.take_record(source.options.max_record_bytes)
    if raw is None:
        return Rejection(where, source.too_long())
    record = raw.rstrip(b"\r\n\x00\x1a\t ")
    if _LEADER.match(record) and (fields := _by_terminators(record)):
        source.notice(_("its lengths are wrong, so it was read by its terminators"), where)
        return RawRecord(where, *fields, leader)
    if not record[:5].strip().isdigit():
        cause = _(
            "%(count)s bytes from byte %(byte)s are not an ISO 2709 record",
            count=f"{len(raw):,}",
            byte=f"{offset:,}",
        )
    elif not window.advance() and not record.endswith((b"##", b"\x1d")):
        cause = cut_short(offset + len(raw))
    else:
        cause = _(
            "damaged at byte %(byte)s: its directory does not agree with its fields",
            byte=f"{offset:,}",
        )
    return Rejection(where, cause, raw=raw)


def _by_terminators(record: bytes) -> _Fields | None:
    """The fields of a record whose lengths were miscounted, or which was saved re-encoded."""
    record = _unwrapped(record)
    directory = _directory(record)
    if not directory:
        return None
    base = _LEADER_BYTES + len(directory) + 1
    terminator = record[base - 1 : base]
    entries = [directory[at : at + _ENTRY_BYTES] for at in range(0, len(directory), _ENTRY_BYTES)]
    if not record.endswith((b"##", b"\x1d", b"\x1e")):
        return None
    body = record[base:].removesuffix(b"#" if terminator == b"#" else b"\x1d")
    values = body.removesuffix(terminator).split(terminator)
    if len(values) != len(entries):
        counted = (_by_lengths(body, entries, terminator, unit) for unit in ("latin-1", "utf-8"))
        values = next(filter(None, counted), [])
    return ([entry[:3].decode() for entry in entries], values) if values else None


def _unwrapped(record: bytes) -> bytes:
    """Editors add and strip blanks at line ends, and re-encode; a line was still 80 long."""
    lines = [line.rstrip(b" \t") for line in record.splitlines() if line]
    if len(lines) < 2:
        return record
    encoding = "latin-1" if max(map(len, lines)) <= _LINE else "utf-8"
    texts = [line.decode(encoding, "surrogateescape") for line in lines]
    if max(map(len, texts)) > _LINE or len(texts[0]) < _LINE - _LEADER_BYTES:
        return record  # not wrapped: the line ends belong to its values
    return (
        "".join(text.ljust(_LINE) for text in texts).rstrip(" ").encode(encoding, "surrogateescape")
    )


def _by_lengths(body: bytes, entries: list[bytes], terminator: bytes, unit: str) -> list[bytes]:
    """Where values hold a `#`, the lengths may still be right in bytes or in characters."""
    if not all(entry[3:7].isdigit() for entry in entries):
        return []
    text = body.decode(unit, "surrogateescape")
    values, at = [], 0
    for entry in entries:
        value = text[at : (at := at + int(entry[3:7]))].encode(unit, "surrogateescape")
        if not value.endswith(terminator):
            return []
        values.append(value[:-1])
    return values if at == len(text) else []
