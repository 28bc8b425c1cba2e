"""The whole members of a zip or tar file that is damaged or cut short."""

import tarfile
import zipfile
from collections.abc import Iterator
from io import SEEK_END, BytesIO
from struct import Struct, unpack_from
from typing import IO

from indexer.i18n import _

_LOCAL = Struct("<4s2xHH4xIIIHH")  # sign, flags, method, CRC, two sizes, two lengths
_LOCAL_SIGN, _DESCRIPTOR_SIGN, _END_SIGN = b"PK\x03\x04", b"PK\x07\x08", b"PK\x05\x06"
_SIZES_FOLLOW, _UTF8_NAME = 0x8, 0x800
_ZIP64_SIZE, _ZIP64_COUNT = 0xFFFFFFFF, 0xFFFF
_CHUNK = 1 << 16
_TAR_BLOCK = 512
_DEFLATE_RATIO = 1_032  # the most that the method can reach

Loss = tuple[str, str]  # a member's name, if that is known, and the cause


def _cut() -> str:
    return _("the archive is cut short here, so this file and any after it are missing")


def _gap(start: int) -> Loss:
    cause = _("the archive is damaged from byte %(byte)s, and a file is lost", byte=f"{start:,}")
    return "", cause


def listed_zip(stream: IO[bytes]) -> zipfile.ZipFile | None:
    """The archive, if the list of members at its end is there and complete."""
    try:
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return None
    stream.seek(max(stream.seek(0, SEEK_END) - 2 * _CHUNK, 0))
    end = stream.read().rpartition(_END_SIGN)[2]
    count = int.from_bytes(end[6:8], "little")
    complete = count == _ZIP64_COUNT or count <= len(archive.filelist)
    placed = not archive.filelist or any(_has_header(stream, one) for one in archive.filelist)
    return (
        archive if complete and placed and all(map(_has_possible_size, archive.filelist)) else None
    )


def _has_header(stream: IO[bytes], info: zipfile.ZipInfo) -> bool:
    if not 0 <= info.header_offset < stream.seek(0, SEEK_END):
        return False
    stream.seek(info.header_offset)
    return stream.read(len(_LOCAL_SIGN)) == _LOCAL_SIGN


def _has_possible_size(info: zipfile.ZipInfo) -> bool:
    """A damaged size must not make the archive look like one that unpacks without bound."""
    plain = info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    return not plain or info.file_size <= (info.compress_size + 1) * _DEFLATE_RATIO


def unlisted_zip(stream: IO[bytes]) -> tuple[zipfile.ZipFile, list[Loss]]:
    """The archive as the header before each member describes it."""
    archive = zipfile.ZipFile(BytesIO(_END_SIGN.ljust(22, b"\0")))
    archive.fp = stream
    losses: list[Loss] = []
    size, at = stream.seek(0, SEEK_END), 0
    while (start := next(_places(stream, _LOCAL_SIGN, at), None)) is not None:
        if start > at + _LOCAL.size:
            losses.append(_gap(at))
        info, at = _zip_member(stream, start)
        if at > size or info is None:
            name = info.filename if info else ""
            following = next(_places(stream, _LOCAL_SIGN, start + 1), None)
            if following is None or (info and info.compress_type == zipfile.ZIP_STORED):
                return archive, [*losses, (name, _cut())]  # what follows may be inside it
            losses.append((name, _gap(start)[1]))
            at = following
        elif _has_possible_size(info):
            archive.filelist.append(info)
        else:
            losses.append((info.filename, _gap(start)[1]))
    stream.seek(at)
    if b"PK\x01\x02" not in stream.read(_LOCAL.size):
        losses.append(("", _cut()))
    return archive, losses


def _zip_member(stream: IO[bytes], start: int) -> tuple[zipfile.ZipInfo | None, int]:
    """The member whose header is at `start`, and where its data ends."""
    stream.seek(start)
    if len(header := stream.read(_LOCAL.size)) < _LOCAL.size:
        return None, start
    _sign, flags, method, crc, packed, size, name_length, extra_length = _LOCAL.unpack(header)
    name, extra = stream.read(name_length), stream.read(extra_length)
    data = start + _LOCAL.size + name_length + extra_length
    zip64 = _zip64_sizes(extra)
    if flags & _SIZES_FOLLOW:
        crc, packed, size = _descriptor(stream, data, wide=bool(zip64))
    elif zip64 and packed == _ZIP64_SIZE:
        size, packed = zip64
    info = zipfile.ZipInfo(name[:260].decode("utf-8" if flags & _UTF8_NAME else "cp437", "replace"))
    info.header_offset, info.flag_bits, info.compress_type = start, flags, method
    info.CRC, info.compress_size, info.file_size = crc, packed, size
    return info, data + packed


def _zip64_sizes(extra: bytes) -> tuple[int, ...]:
    while len(extra) >= 20:
        kind, length = unpack_from("<HH", extra)
        if kind == 1:
            return unpack_from("<QQ", extra, 4)
        extra = extra[4 + length :]
    return ()


def _descriptor(stream: IO[bytes], data: int, *, wide: bool) -> tuple[int, ...]:
    """A program that writes to a pipe gives the CRC and the sizes after the data."""
    form = Struct("<4xIQQ" if wide else "<4xIII")
    for at in _places(stream, _DESCRIPTOR_SIGN, data):
        stream.seek(at)
        if len(raw := stream.read(form.size)) == form.size and form.unpack(raw)[1] == at - data:
            return form.unpack(raw)
    return 0, stream.seek(0, SEEK_END), 0  # past the end of the archive


def _places(stream: IO[bytes], sign: bytes, start: int) -> Iterator[int]:
    while True:
        stream.seek(start)
        chunk = stream.read(_CHUNK)
        if (found := chunk.find(sign)) >= 0:
            yield start + found
            start += found + 1
        elif len(chunk) < _CHUNK:
            return
        else:
            start += _CHUNK - len(sign)


def tar_members(stream: IO[bytes]) -> tuple[tarfile.TarFile, list[tarfile.TarInfo], list[Loss]]:
    """Left to itself, `tarfile` takes a damaged header for the end of the archive."""
    size, end = stream.seek(0, SEEK_END), 0
    stream.seek(0)
    archive = tarfile.open(fileobj=stream, mode="r:", errors="replace", ignore_zeros=True)  # noqa: SIM115
    whole: list[tarfile.TarInfo] = []
    losses: list[Loss] = []
    try:
        for info in archive:
            if not _is_blank(stream, end, info.offset):
                losses.append(_gap(end))
            if not info.issparse() and info.offset_data + info.size > size:
                return archive, whole, [*losses, (info.name.removeprefix("./"), _cut())]
            whole.append(info)
            end = archive.offset
    except tarfile.ReadError:
        return archive, whole, [*losses, ("", _cut())]
    if size < end + _TAR_BLOCK:  # an empty block should close the archive
        losses.append(("", _cut()))
    elif not _is_blank(stream, end, size - size % _TAR_BLOCK):
        losses.append(_gap(end))
    return archive, whole, losses


def _is_blank(stream: IO[bytes], start: int, stop: int) -> bool:
    """Whether only empty blocks lie between two members. The stream stays where it was."""
    before = stream.tell()
    stream.seek(start)
    pieces = (stream.read(min(_CHUNK, stop - at)) for at in range(start, stop, _CHUNK))
    blank = not any(piece.strip(b"\0") for piece in pieces)
    stream.seek(before)
    return blank
