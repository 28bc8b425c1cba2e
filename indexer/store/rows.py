"""A record as the store keeps it, and the reading and writing of such rows."""

import zlib
from collections.abc import Iterable
from hashlib import blake2b
from typing import NamedTuple

import msgspec
from isal import isal_zlib

from indexer.model import Record
from indexer.model.record import State
from indexer.store.database import Store

_decode = msgspec.json.Decoder(Record).decode
encode = msgspec.json.Encoder().encode


def digest_of(data: bytes) -> str:
    return blake2b(data, digest_size=8).hexdigest()


def compressed(data: bytes) -> bytes:
    """In zlib's format, which ISA-L writes in less than half the time."""
    return isal_zlib.compress(data, 1)


class Row(NamedTuple):
    number: int  # 0 until it is stored
    id: str
    revision: int
    modified: str
    state: State
    published: bool  # was ever public, so harvesters must hear of it
    source: int
    digest: str
    basis: str  # the file name and digest of the last whole record put here
    amended: bool  # changed since then by a C, T or D record
    keys: str  # one a line
    body: bytes  # compressed JSON, without `id` and `modified`
    by_hand: bool = False  # changed at the desk, so a load must respect it

    def record(self) -> Record:
        return _decode(zlib.decompress(self.body))

    def key_set(self) -> set[str]:
        return set(self.keys.split("\n")) - {""}

    def holding(self, record: Record, data: bytes = b"") -> "Row":
        """This row with another record in it; `data` is its JSON, if that is at hand."""
        data = data or encode(record)
        digest = digest_of(data)
        return self._replace(
            state=record.state,
            published=self.published or record.state == "public",
            digest=digest,
            body=self.body if self.body and digest == self.digest else compressed(data),
        )

    def keyed(self, keys: Iterable[str]) -> "Row":
        return self._replace(keys="\n".join(sorted(keys)))


BLANK = Row(0, "", 0, "", "removed", False, 0, "", "", False, "", b"")

_PUT = f"INSERT OR REPLACE INTO records VALUES (nullif(?, 0){', ?' * (len(Row._fields) - 1)})"


class Rows:
    def __init__(self, store: Store) -> None:
        self._store = store

    def numbered(self, number: int) -> Row:
        query = "SELECT * FROM records WHERE number = ?"
        return Row(*self._store.execute(query, (number,)).fetchone())

    def with_id(self, record_id: str) -> Row | None:
        found = self._store.execute("SELECT * FROM records WHERE id = ?", (record_id,)).fetchone()
        return Row(*found) if found else None

    def holders(self, key: str, limit: int = -1) -> list[int]:
        query = "SELECT record FROM keys WHERE key = ? LIMIT ?"
        return [number for (number,) in self._store.execute(query, (key, limit))]

    def write(self, row: Row, old: Row) -> Row:
        """Store `row` in the place of `old`, which is `BLANK` for a new record."""
        number = self._store.execute(_PUT, row).lastrowid or row.number
        if row.keys != old.keys:
            now, before, run = row.key_set(), old.key_set(), self._store.connection.executemany
            run("INSERT INTO keys VALUES (?, ?)", [(key, number) for key in now - before])
            if gone := [(key, number) for key in before - now]:
                run("DELETE FROM keys WHERE key = ? AND record = ?", gone)
        return row._replace(number=number)

    def source_number(self, origin: str) -> int:
        self._store.execute("INSERT OR IGNORE INTO sources (origin) VALUES (?)", (origin,))
        query = "SELECT number FROM sources WHERE origin = ?"
        return int(self._store.execute(query, (origin,)).fetchone()[0])

    def origin(self, source: int) -> str:
        query = "SELECT origin FROM sources WHERE number = ?"
        return str(self._store.execute(query, (source,)).fetchone()[0])

    def origins(self) -> list[str]:
        return [origin for (origin,) in self._store.execute("SELECT origin FROM sources")]

    def source_size(self, source: int, at_most: int) -> int:
        query = "SELECT count(*) FROM (SELECT 1 FROM records WHERE source = ? LIMIT ?)"
        return int(self._store.execute(query, (source, at_most)).fetchone()[0])
