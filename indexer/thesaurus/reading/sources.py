"""The files that paths stand for, and what compressed ones hold. Nothing is unpacked to disk."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterable, Iterator
from io import BufferedIOBase, BufferedReader, RawIOBase
from pathlib import Path
from typing import IO, Any

from indexer.errors import UnreadableFile
from indexer.intake.archives import Expansion, archive_kind, members
from indexer.intake.folders import files_under
from indexer.readers.source import ReadOptions, Source

Progress = Callable[[str, int, int], None]  # a file's name, the bytes read of it, and its size

_DEEPEST_NESTING = 3  # a gzip of a tar of gzips
_BUFFER_BYTES = 1 << 18
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], BufferedIOBase]] = {
    b"\x1f\x8b\x08": lambda stream: gzip.GzipFile(fileobj=stream),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ\x00": lzma.LZMAFile,
}


def found_sources(
    paths: Iterable[str | Path], options: ReadOptions, progress: Progress
) -> list[tuple[str, list[Source]]]:
    """Each path with its files. A missing one is refused before any is read."""
    return [
        (str(path), [_on_disk(file, options, progress) for file in _files(path)])
        for path in map(Path, paths)
    ]


def unpacked(
    source: Source, expansion: Expansion | None = None, depth: int = 0
) -> Iterator[Source]:
    """The file itself, or what it holds; known by content, since names mislead."""
    expansion = expansion or Expansion(source)
    marks = [mark for mark in _DECOMPRESSORS if source.head.startswith(mark)]
    kind = "" if marks else archive_kind(source)
    if not marks and not kind:
        yield source
    elif depth >= _DEEPEST_NESTING:
        raise source.unreadable("archives are nested too deeply; unpack it first")
    elif marks:
        inner = _decompressed(source, _DECOMPRESSORS[marks[0]], expansion)
        yield from unpacked(inner, expansion, depth + 1)
    else:
        with members(source, kind, expansion) as (found, lost):
            # A part of a vocabulary would leave its relations broken.
            if lost:
                raise UnreadableFile(f"{lost[0].where}: {lost[0].cause}")
            if source.notices:
                raise source.unreadable("the archive is damaged or cut short; copy it again")
            for member in found:
                yield from unpacked(member(), expansion, depth + 1)


def _files(path: Path) -> list[Path]:
    def refused(error: OSError) -> None:
        raise UnreadableFile(f"{error.filename}: {error.strerror}")

    if path.is_dir():
        return [path / name for name in files_under(path, refused)]
    if not path.is_file():
        raise UnreadableFile(f"{path}: no such file or folder")
    return [path]


def _on_disk(path: Path, options: ReadOptions, progress: Progress) -> Source:
    name, size = str(path), path.stat().st_size
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done = min(done + count, size - 1)
        progress(name, done, size)

    furthest = [0]
    return Source(name, lambda: _counted(path.open("rb"), advance, furthest), size, options)


def _decompressed(
    source: Source, decompressor: Callable[[IO[bytes]], BufferedIOBase], expansion: Expansion
) -> Source:
    furthest = [0]

    def opened() -> IO[bytes]:
        packed = source.open()
        return _counted(decompressor(packed), expansion.spend, furthest, packed)

    return Source(source.name, opened, source.size, source.options, sequential=True)


def _counted(
    stream: BufferedIOBase,
    count: Callable[[int], None],
    furthest: list[int],
    beneath: IO[bytes] | None = None,
) -> IO[bytes]:
    """A stream that reports each new byte once, however often its file is opened."""

    class Counted(RawIOBase):
        def readable(self) -> bool:
            return True

        def seekable(self) -> bool:
            return True

        def seek(self, offset: int, whence: int = 0) -> int:
            return stream.seek(offset, whence)

        def readinto(self, buffer: Any) -> int:
            size = stream.readinto(buffer)
            if (new := min(size, stream.tell() - furthest[0])) > 0:
                furthest[0] += new
                count(new)
            return size

        def close(self) -> None:
            stream.close()
            if beneath:
                beneath.close()
            super().close()

    return BufferedReader(Counted(), _BUFFER_BYTES)
