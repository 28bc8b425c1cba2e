"""The members of zip, tar and gzip files, as streams. Nothing is unpacked to a path they name."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import SEEK_END, BufferedReader, BytesIO, RawIOBase
from pathlib import PurePosixPath
from struct import Struct, unpack_from
from typing import IO, Any, cast

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.folders import in_order, sibling_names
from indexer.intake.source import Source
from indexer.model.entries import Rejection

DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError)

_IN_MEMORY = 4_000_000
_ALWAYS_ALLOWED = 16_000_000  # a small archive of nearly empty master files packs very tightly
_MEMBER_BYTES = 512  # what an empty member counts for
_DOCUMENT_PARTS = ("[Content_Types].xml", "mimetype", "META-INF/MANIFEST.MF")
_DOCUMENT_FOLDERS = ("docProps/", "xl/", "word/", "ppt/")
_TAR_NAMES = (".tar", ".tar.gz", ".tgz")

Loss = tuple[str, str]  # a member's name, if that is known, and the cause
_Openers = dict[str, tuple[Callable[[], IO[bytes]], int]]


class ExpansionLimit:
    """How much an archive, with all the archives inside it, may still unpack to."""

    def __init__(self, archive: Source) -> None:
        self._archive = archive
        self._left = max(archive.size * archive.options.max_archive_ratio, _ALWAYS_ALLOWED)

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise self._archive.unpacks_too_far()


def archive_kind(source: Source) -> str:
    head = source.head
    if head.startswith(b"\x1f\x8b\x08"):
        return "gzip"
    # An archive whose first bytes are damaged is known by its name and a later header.
    name = source.name.lower()
    if head[257:262] == b"ustar" or (name.endswith(_TAR_NAMES) and b"\0ustar" in head):
        return "tar"
    zipped = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    zipped = zipped or (name.endswith(".zip") and b"PK\x03\x04" in head)
    return "zip" if zipped and not _document(source) else ""


def _document(source: Source) -> bool:
    """Workbooks and word-processor files are zip files too."""
    with source.random_access() as stream:
        if archive := _listed_zip(stream):
            return any(part in archive.NameToInfo for part in _DOCUMENT_PARTS)
        archive, losses = _unlisted_zip(stream)
    names = [*archive.namelist(), *(name for name, _cause in losses)]
    return source.name.lower().endswith(("xlsx", "docx", "pptx", ".ods", ".odt")) or any(
        name in _DOCUMENT_PARTS or name.startswith(_DOCUMENT_FOLDERS) for name in names
    )


def gunzipped(source: Source, expansion: ExpansionLimit) -> Source:
    furthest = [0]

    def opened() -> IO[bytes]:
        return BufferedReader(_Gunzip(source, expansion, furthest), 1 << 16)

    def sibling(extension: str) -> Source | None:
        beside = source.sibling(extension)
        return gunzipped(beside, expansion) if beside and archive_kind(beside) == "gzip" else beside

    return Source(source.name, opened, source.size, source.options, sibling, sequential=True)


class _Gunzip(RawIOBase):
    """Counts what it unpacks, since gzip does not say, and ends quietly where a file was cut."""

    def __init__(self, source: Source, expansion: ExpansionLimit, furthest: list[int]) -> None:
        self._source, self._expansion, self._furthest = source, expansion, furthest
        self._packed = source.open()
        self._stream = gzip.GzipFile(fileobj=self._packed)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._stream.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._stream.read1(len(buffer))
        except EOFError:
            if not self._source.notices:
                self._source.notice(_("the compressed file is cut short"))
            return 0
        buffer[: len(data)] = data
        if (new := self._stream.tell() - self._furthest[0]) > 0:
            self._furthest[0] += new
            self._expansion.spend(new)
        return len(data)

    def close(self) -> None:
        self._packed.close()
        super().close()


@contextmanager
def members(
    source: Source, kind: str, expansion: ExpansionLimit
) -> Iterator[tuple[list[Callable[[], Source]], list[Rejection]]]:
    """A way to get each whole member, in the order of loading, and what is lost of the others."""

    def refusal(reason: object) -> UnreadableFile:
        return source.unreadable(
            _(
                "a damaged %(kind)s file, or one cut short (%(error)s); copy it again",
                kind=kind,
                error=reason,
            )
        )

    with source.random_access() as stream:
        try:
            openers, lost = _zip_members(source, stream) if kind == "zip" else _tar_members(stream)
        except (*DAMAGE, ValueError) as error:
            raise refusal(error) from None
        if lost and not openers:
            raise refusal(_("no file in it is whole"))
        expansion.spend(sum(size + _MEMBER_BYTES for _opener, size in openers.values()))
        folded = {name.lower(): name for name in openers}
        yield (
            [partial(_member, source, openers, folded, name) for name in in_order(openers)],
            [
                Rejection(f"{source.name}: {name}" if name else source.name, cause)
                for name, cause in lost
            ],
        )


def _zip_members(source: Source, stream: IO[bytes]) -> tuple[_Openers, list[Loss]]:
    listed = _listed_zip(stream)
    archive, losses = (listed, []) if listed else _unlisted_zip(stream)
    if not listed and not losses:
        source.notice(_("its list of files is damaged or cut short, so they were found without it"))
    checked: set[int] = set()

    def opened(info: zipfile.ZipInfo) -> IO[bytes]:
        name = f"{source.name}: {info.filename}"
        if info.flag_bits & 1:
            cause = _("locked with a password; unpack the archive first")
            raise UnreadableFile(f"{name}: {cause}")
        try:
            if info.file_size > _IN_MEMORY and info.header_offset not in checked:
                # The checksum comes last, and must fail before any record is loaded.
                with archive.open(info) as member:
                    while member.read(_IN_MEMORY):
                        pass
                checked.add(info.header_offset)
            return archive.open(info)
        except (NotImplementedError, RuntimeError, ValueError) as error:
            cause = _("%(error)s; unpack the archive first", error=error)
            raise UnreadableFile(f"{name}: {cause}") from None

    openers: _Openers = {}
    for info in archive.infolist():
        if not info.filename.endswith("/"):
            _add(openers, info.filename.replace("\\", "/"), partial(opened, info), info.file_size)
    return openers, losses


def _tar_members(stream: IO[bytes]) -> tuple[_Openers, list[Loss]]:
    archive, whole, losses = _whole_tar_members(stream)

    def opened(info: tarfile.TarInfo) -> IO[bytes]:
        return cast(IO[bytes], archive.extractfile(info))

    openers: _Openers = {}
    for info in whole:
        if info.isfile():
            _add(openers, info.name.removeprefix("./"), partial(opened, info), info.size)
    return openers, losses


def _add(openers: _Openers, name: str, opener: Callable[[], IO[bytes]], size: int) -> None:
    """An archive may hold two members of one name."""
    openers[f"{name} ({len(openers) + 1})" if name in openers else name] = (opener, size)


def _member(archive: Source, openers: _Openers, folded: dict[str, str], name: str) -> Source:
    def sibling(extension: str) -> Source | None:
        wanted = (str(path).lower() for path in sibling_names(PurePosixPath(name), extension))
        found = next((folded[path] for path in wanted if path in folded), None)
        return _member(archive, openers, folded, found) if found else None

    opener, size = openers[name]
    source = Source(f"{archive.name}: {name}", opener, size, archive.options, sibling)
    source.sequential = size > _IN_MEMORY
    if not source.sequential:
        source.open = _read_once(opener)
    return source


def _read_once(opener: Callable[[], IO[bytes]]) -> Callable[[], IO[bytes]]:
    held: list[bytes] = []

    def opened() -> IO[bytes]:
        if not held:
            with opener() as stream:
                held.append(stream.read(_IN_MEMORY))
        return BytesIO(held[0])

    return opened


# Finding the whole members of a zip or tar file that is damaged or cut short.

_LOCAL = Struct("<4s2xHH4xIIIHH")  # sign, flags, method, CRC, two sizes, two lengths
_LOCAL_SIGN, _DESCRIPTOR_SIGN, _END_SIGN = b"PK\x03\x04", b"PK\x07\x08", b"PK\x05\x06"
_SIZES_FOLLOW, _UTF8_NAME = 0x8, 0x800
_ZIP64_SIZE, _ZIP64_COUNT = 0xFFFFFFFF, 0xFFFF
_CHUNK = 1 << 16
_TAR_BLOCK = 512
_DEFLATE_RATIO = 1_032  # the most that the method can reach


def _cut() -> str:
    return _("the archive is cut short here, so this file and any after it are missing")


def _gap(start: int) -> Loss:
    cause = _("the archive is damaged from byte %(byte)s, and a file is lost", byte=f"{start:,}")
    return "", cause


def _listed_zip(stream: IO[bytes]) -> zipfile.ZipFile | None:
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


def _unlisted_zip(stream: IO[bytes]) -> tuple[zipfile.ZipFile, list[Loss]]:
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


def _whole_tar_members(
    stream: IO[bytes],
) -> tuple[tarfile.TarFile, list[tarfile.TarInfo], list[Loss]]:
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
