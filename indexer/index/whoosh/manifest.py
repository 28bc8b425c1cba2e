"""The one file that says what makes up the index. Replacing it is the commit."""

import zlib
from pathlib import Path

import msgspec
import numpy as np
from msgspec import Struct

from indexer.common.files import replacing
from indexer.index.protocol import IndexVersion
from indexer.index.whoosh.arrays import Array

MANIFEST_FILE = "manifest.json"


def size_and_checksum(path: Path) -> tuple[int, int]:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
        return file.tell(), crc


class SegmentEntry(Struct, frozen=True):
    name: str
    documents: int
    files: dict[str, tuple[int, int]]  # size and CRC-32
    deleted: bytes = b""  # a bit for each document

    @property
    def alive(self) -> int:
        return self.documents - int.from_bytes(self.deleted).bit_count()

    def deletions(self) -> Array:
        if not self.deleted:
            return np.zeros(self.documents, bool)
        return np.unpackbits(np.frombuffer(self.deleted, np.uint8), count=self.documents).view(bool)

    def deleting(self, documents: Array) -> "SegmentEntry":
        if not len(documents):
            return self
        deletions = self.deletions()
        deletions[documents] = True
        return msgspec.structs.replace(self, deleted=np.packbits(deletions).tobytes())


class RunEntry(Struct, frozen=True):
    """The file with the facets' columns for some consecutive segments."""

    name: str
    segments: list[str]
    size: int
    checksum: int


class Manifest(Struct, frozen=True, rename={"version": "edition"}):  # its name on disk
    version: IndexVersion
    layout: str  # of the code that wrote it: other code may not be able to read it
    segments: list[SegmentEntry]
    vocabulary: tuple[str, int, int]  # file, size and CRC-32
    runs: list[RunEntry] = []

    def files(self) -> dict[str, tuple[int, int]]:
        """Size and CRC-32 of every file of the index, by its path in the index folder."""
        name, size, crc = self.vocabulary
        files = {name: (size, crc)} | {run.name: (run.size, run.checksum) for run in self.runs}
        return files | {
            f"{segment.name}/{name}": facts
            for segment in self.segments
            for name, facts in segment.files.items()
        }

    @staticmethod
    def read(folder: Path) -> "Manifest":
        return msgspec.json.decode((folder / MANIFEST_FILE).read_bytes(), type=Manifest)

    def write(self, folder: Path) -> None:
        with replacing(folder / MANIFEST_FILE) as scratch:
            scratch.write_bytes(msgspec.json.encode(self))
