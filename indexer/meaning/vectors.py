"""A record's vector: which text it stands for, how it is packed, and what an index of them does."""

import zlib
from collections.abc import Collection, Sequence
from hashlib import blake2b
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from indexer.common.errors import OpacError
from indexer.model import Record

Vectors = NDArray[np.float32]

RECORD_TOKENS = 64  # a long title; time grows with the tokens

_TELLING_TITLE = 30  # characters; a shorter title is followed by the start of the abstract
_LONGEST_TEXT = 400
_CHECKSUM = 4  # bytes


class DamagedVectors(OpacError):
    """They are derived data, so `opac embed` makes them again."""


class Entry(NamedTuple):
    id: str
    kind: str  # of the record; empty if it is no longer public
    key: int
    packed: bytes


class VectorIndex(Protocol):
    """Safe to share between threads. It may raise `DamagedVectors` or `EngineUnavailable`."""

    def nearest(self, vector: Vectors, kind: str, limit: int) -> list[str]:
        """The ids of the closest records of one kind, the closest first."""

    def packed(self, keys: Collection[int]) -> dict[int, bytes]:
        """Those of the vectors that it holds, by the key of their text."""

    def counts(self) -> dict[str, int]:
        """How many records of each kind it holds."""

    def prepare(self, expected: int) -> bool:
        """Get ready for `add`. False if it did not hold that many records, and now holds none."""

    def add(self, entries: Sequence[Entry]) -> None: ...


def embedded_text(record: Record) -> str:
    """The model knows English best, so an English title is preferred."""
    titles = sorted(record.work.titles, key=lambda title: (title.variant, title.language != "en"))
    text = titles[0].value if titles else ""
    if len(text) < _TELLING_TITLE and record.abstracts:
        text += ". " + min(record.abstracts, key=lambda one: one.language != "en").value
    return text[:_LONGEST_TEXT]


def text_key(text: str) -> int:
    """Vectors are found by their text, so an edited title never gets its former one."""
    return int.from_bytes(
        blake2b(text.encode(errors="replace"), digest_size=8).digest(), signed=True
    )


def pack(vector: Vectors) -> bytes:
    """A byte for each dimension, which changes a cosine by about 0.001, and a checksum."""
    data: bytes = np.round(vector * (127 / np.abs(vector).max())).astype(np.int8).tobytes()
    return data + zlib.crc32(data).to_bytes(_CHECKSUM)


def is_sound(packed: object) -> bool:
    if not isinstance(packed, bytes) or len(packed) <= _CHECKSUM:
        return False
    return zlib.crc32(packed[:-_CHECKSUM]) == int.from_bytes(packed[-_CHECKSUM:])


def as_bytes(packed: Sequence[bytes]) -> NDArray[np.int8]:
    """A row for each vector, not yet of length 1."""
    if not all(map(is_sound, packed)):
        raise DamagedVectors("a vector is damaged")
    return np.frombuffer(b"".join(packed), np.int8).reshape(len(packed), -1)[:, :-_CHECKSUM]


def unpack(packed: Sequence[bytes]) -> Vectors:
    rows = as_bytes(packed).astype(np.float32)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return rows
