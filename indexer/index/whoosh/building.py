"""Writing segments. Each is complete and on disk before a manifest names it."""

import os
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from filelock import FileLock

from indexer.common.files import sync_folder
from indexer.index.protocol import Document, Feed
from indexer.index.whoosh.arrays import ArrayWriter
from indexer.index.whoosh.codec import write_contents
from indexer.index.whoosh.dictionary import DictionaryWriter, encoded
from indexer.index.whoosh.inverting import Inverter
from indexer.index.whoosh.manifest import SegmentEntry, size_and_checksum
from indexer.index.whoosh.segments import ARRAYS_FILE, TERMS_FILE

SEGMENT_SIZE = 20_000  # documents; a posting has 16 bits for one
MAX_POSITIONS = 4_000_000  # in a segment; bounds a worker's memory when records are long

_TURN = "writing.lock"


def build_job(job: tuple[Path, Feed, Sequence[str]]) -> list[SegmentEntry]:
    folder, feed, ids = job
    return build_segments(folder, feed.documents(ids))


def build_segments(folder: Path, documents: Iterable[Document]) -> list[SegmentEntry]:
    entries, inverter = [], Inverter()
    for document in documents:
        inverter.add(document)
        if inverter.positions >= MAX_POSITIONS or len(inverter) == SEGMENT_SIZE:
            # Writing takes half as much memory again, so workers take turns at it.
            with FileLock(folder / _TURN):
                entries.append(_write(folder, inverter))
            inverter = Inverter()
    return [*entries, _write(folder, inverter)] if len(inverter) else entries


def _write(index_folder: Path, inverter: Inverter) -> SegmentEntry:
    folder = index_folder / f"segment-{secrets.token_hex(6)}"
    folder.mkdir()
    with (folder / ARRAYS_FILE).open("wb") as file, (folder / TERMS_FILE).open("wb") as terms:
        arrays, dictionary = ArrayWriter(file), DictionaryWriter(terms)
        ids, payloads = inverter.records()
        arrays.add("ids", ids)
        arrays.add_strings("payloads", payloads)
        for field in inverter.fields():
            dictionary.add_field(field.name, field.terms)
            for name, values in field.arrays.items():
                arrays.add(name, values)
            if field.labels is not None:
                arrays.add_strings(f"{field.name}.labels", list(map(encoded, field.labels)))
        arrays.finish()
        dictionary.close()
    write_contents(folder, len(inverter))
    files = {path.name: _flushed(path) for path in folder.iterdir()}
    sync_folder(folder)
    return SegmentEntry(folder.name, len(inverter), files)


def _flushed(path: Path) -> tuple[int, int]:
    """Whoosh never calls fsync, and a power cut must not leave a named segment half written."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    return size_and_checksum(path)
