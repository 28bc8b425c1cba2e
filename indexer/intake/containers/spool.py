"""Rows set aside on disk, for a sheet that must be seen to its end before they can be read."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

import msgspec

from indexer.intake.containers.table import Row

_decode = msgspec.msgpack.Decoder(Row).decode


def replayed(rows: Iterable[Row]) -> Iterator[Row]:
    """The same rows, of which the first comes only once the last has been read."""
    for group in grouped(rows, lambda row: ""):
        yield from group


def grouped(rows: Iterable[Row], key: Callable[[Row], str]) -> Iterator[Iterator[Row]]:
    """The rows of each key, however far apart they lie, in the order in which the keys appear."""
    # SQLite keeps a database without a name in a temporary file.
    with closing(sqlite3.connect("", check_same_thread=False)) as spool:
        spool.execute("CREATE TABLE rows (key TEXT, row BLOB)")
        packed = ((key(row), msgspec.msgpack.encode(row)) for row in rows)
        spool.executemany("INSERT INTO rows VALUES (?, ?)", packed)
        spool.execute("CREATE INDEX by_key ON rows (key)")
        keys = spool.execute("SELECT key FROM rows GROUP BY key ORDER BY min(rowid)")
        for (one,) in keys:
            found = spool.execute("SELECT row FROM rows WHERE key = ? ORDER BY rowid", (one,))
            yield (_decode(row) for (row,) in found)
