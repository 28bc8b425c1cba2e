"""What the readers of SKOS and of tables share: their files, and drafts of concepts."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from io import BufferedIOBase, BufferedReader, RawIOBase
from pathlib import Path
from typing import IO, Any
from unicodedata import normalize

from analyzers.languages import languages
from analyzers.languages.thai.spelling import has_thai
from indexer.common.errors import BadRequest, UnreadableFile
from indexer.intake.archives import ExpansionLimit, archive_kind, members
from indexer.intake.folders import files_under
from indexer.intake.source import ReadOptions, Source
from indexer.model.codes import language_code
from indexer.model.concept import AGROVOC, Concept, is_agrovoc, other_terms

# The files that paths stand for, and what compressed ones hold. Nothing is unpacked to disk.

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
    source: Source, expansion: ExpansionLimit | None = None, depth: int = 0
) -> Iterator[Source]:
    """The file itself, or what it holds; known by content, since names mislead."""
    expansion = expansion or ExpansionLimit(source)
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
    source: Source, decompressor: Callable[[IO[bytes]], BufferedIOBase], expansion: ExpansionLimit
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


# The state of one load, and a concept while its statements are collected.

# AGRIS descriptors also come in French and Spanish. AGROVOC's other 40 languages would make
# the vocabulary, which is read at every start, ten times as large.
DEFAULT_LANGUAGES = frozenset((*languages(), "la", "fr", "es"))

PREFERRED, SYNONYM = "preferred", "synonym"
LINKS = ("broader", "narrower", "related")

_MOST_WARNINGS = 100
_LONGEST_TERM = 300
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")


class Reading:
    """The languages to keep, and what there is to tell afterwards."""

    def __init__(self, languages: Iterable[str] = ()) -> None:
        self.languages = DEFAULT_LANGUAGES | {_known_language(name) for name in languages}
        self.left_out: set[str] = set()  # languages met but not kept
        self.statements = 0  # about concepts
        self.rejected = 0
        self.warnings: list[str] = []

    def kept_language(self, tag: str, term: str) -> str:
        """The language to keep a term under, or empty. An untagged term is Thai or English."""
        if not tag:
            return "th" if has_thai(term) else "en"
        language = language_code(tag.partition("-")[0]) or tag
        if language in self.languages:
            return language
        self.left_out.add(language)
        return ""

    def warn(self, message: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(message)

    def reject(self, where: str, cause: str) -> None:
        self.rejected += 1
        self.warn(f"{where}: left out: {cause}")


@dataclass(slots=True)
class Draft:
    id: str
    uri: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    terms: list[tuple[str, str]] = field(default_factory=list)
    links: list[tuple[str, str]] = field(default_factory=list)  # one of LINKS, and an id

    def add_term(self, role: str, language: str, text: str) -> None:
        """A second preferred term in one language is kept as a synonym."""
        term = " ".join(_CONTROLS.sub(" ", normalize("NFC", text)).split())
        if 0 < len(term) <= _LONGEST_TERM:
            if role == PREFERRED:
                self.labels.setdefault(language, term)
            self.terms.append((language, term))

    def concept(self) -> Concept:
        return Concept(
            id=self.id,
            uri=AGROVOC + self.id if is_agrovoc(self.id) else self.uri,
            labels=self.labels,
            synonyms=other_terms(self.labels, self.terms),
            broader=self._linked("broader"),
            narrower=self._linked("narrower"),
            related=self._linked("related"),
        )

    def _linked(self, relation: str) -> list[str]:
        ids = (link for name, link in self.links if name == relation and link != self.id)
        return list(dict.fromkeys(ids))


def _known_language(name: str) -> str:
    if code := language_code(name):
        return code
    raise BadRequest(f"unknown language {name!r}; give a code such as vi, ms or ru")
