"""The members of zip, tar and gzip files, as streams. Nothing is unpacked to a path they name."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BufferedReader, BytesIO, RawIOBase
from pathlib import PurePosixPath
from typing import IO, Any, cast

from indexer.errors import UnreadableFile
from indexer.i18n import _
from indexer.intake.folders import in_order, sibling_names
from indexer.intake.salvage import Loss, listed_zip, tar_members, unlisted_zip
from indexer.model.entries import Rejection
from indexer.readers.source import Source

DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError)

_IN_MEMORY = 4_000_000
_ALWAYS_ALLOWED = 16_000_000  # a small archive of nearly empty master files packs very tightly
_MEMBER_BYTES = 512  # what an empty member counts for
_DOCUMENT_PARTS = ("[Content_Types].xml", "mimetype", "META-INF/MANIFEST.MF")
_DOCUMENT_FOLDERS = ("docProps/", "xl/", "word/", "ppt/")
_TAR_NAMES = (".tar", ".tar.gz", ".tgz")

_Openers = dict[str, tuple[Callable[[], IO[bytes]], int]]


class Expansion:
    """How much an archive, with all the archives inside it, may still unpack to."""

    def __init__(self, archive: Source) -> None:
        self._archive = archive
        self._left = max(archive.size * archive.options.max_archive_ratio, _ALWAYS_ALLOWED)

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            ratio = self._archive.options.max_archive_ratio
            raise self._archive.unreadable(
                _(
                    "unpacks to more than %(ratio)s times its size (the setting max_archive_ratio)",
                    ratio=f"{ratio:,}",
                )
            )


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
        if archive := listed_zip(stream):
            return any(part in archive.NameToInfo for part in _DOCUMENT_PARTS)
        archive, losses = unlisted_zip(stream)
    names = [*archive.namelist(), *(name for name, _cause in losses)]
    return source.name.lower().endswith(("xlsx", "docx", "pptx", ".ods", ".odt")) or any(
        name in _DOCUMENT_PARTS or name.startswith(_DOCUMENT_FOLDERS) for name in names
    )


def gunzipped(source: Source, expansion: Expansion) -> Source:
    furthest = [0]

    def opened() -> IO[bytes]:
        return BufferedReader(_Gunzip(source, expansion, furthest), 1 << 16)

    def sibling(extension: str) -> Source | None:
        beside = source.sibling(extension)
        return gunzipped(beside, expansion) if beside and archive_kind(beside) == "gzip" else beside

    return Source(source.name, opened, source.size, source.options, sibling, sequential=True)


class _Gunzip(RawIOBase):
    """Counts what it unpacks, since gzip does not say, and ends quietly where a file was cut."""

    def __init__(self, source: Source, expansion: Expansion, furthest: list[int]) -> None:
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
    source: Source, kind: str, expansion: Expansion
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
    listed = listed_zip(stream)
    archive, losses = (listed, []) if listed else unlisted_zip(stream)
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
    archive, whole, losses = tar_members(stream)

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
