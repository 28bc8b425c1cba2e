"""The connection to the store: transactions, revisions, notes and loaded concepts."""

import errno
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from functools import lru_cache
from hashlib import blake2b
from pathlib import Path
from typing import Self

import msgspec

from indexer.common.errors import CatalogError
from indexer.model.concept import Concept, merge
from indexer.store.schema import migrate

_CACHE_KIB = 128 * 1024

_decode = msgspec.json.Decoder(Concept).decode


def now() -> str:
    return _written(int(time.time()))


@lru_cache(maxsize=1)  # a load asks twice for each record
def _written(second: int) -> str:
    return datetime.fromtimestamp(second, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn what the disk and SQLite raise into something a librarian can act on."""
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        if full or "disk" in str(error):
            raise CatalogError(
                f"{path}: cannot write ({error}); the disk may be full. What was loaded before "
                "is safe: free some space and run the command again."
            ) from error
        raise CatalogError(f"{path}: {error}") from error
    except sqlite3.DatabaseError as error:
        if type(error) is not sqlite3.DatabaseError:
            raise
        raise CatalogError(f"{path}: the store is damaged ({error}); restore a backup") from error


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.execute = connection.execute

    @classmethod
    @contextmanager
    def open(cls, path: Path) -> Iterator[Self]:
        """Creates the store, or migrates it, if need be."""
        with explained(path), closing(sqlite3.connect(path, 30, isolation_level=None)) as db:
            db.execute("PRAGMA synchronous = FULL")
            db.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
            migrate(db, path)
            yield cls(db)

    @contextmanager
    def transaction(self, *, keep: bool = True) -> Iterator[None]:
        """All or nothing; it may be nested. With `keep` false it is always rolled back."""
        self.execute("SAVEPOINT work")
        kept = False
        try:
            yield
            kept = keep
        finally:
            if self.connection.in_transaction:  # a full disk has rolled it back already
                if not kept:
                    self.execute("ROLLBACK TO work")
                self.execute("RELEASE work")

    @property
    def revision(self) -> int:
        return int(self.note("revision"))

    def next_revision(self) -> int:
        self.set_note("revision", str(self.revision + 1))
        return self.revision

    def note(self, key: str) -> str:
        row = self.execute("SELECT value FROM notes WHERE key = ?", (key,)).fetchone()
        return str(row[0]) if row else ""

    def set_note(self, key: str, value: str) -> None:
        self.execute("INSERT OR REPLACE INTO notes VALUES (?, ?)", (key, value))

    def concepts(self) -> list[bytes]:
        return [body for (body,) in self.execute("SELECT body FROM concepts ORDER BY id")]

    def add_concepts(self, concepts: Iterable[Concept]) -> int:
        """Merge them into those held; returns how many distinct ones were given."""
        given = set()
        with self.transaction():
            for concept in concepts:
                given.add(concept.id)
                query = "SELECT body FROM concepts WHERE id = ?"
                held = self.execute(query, (concept.id,)).fetchone()
                body = msgspec.json.encode(merge(_decode(held[0]), concept) if held else concept)
                self.execute("INSERT OR REPLACE INTO concepts VALUES (?, ?)", (concept.id, body))
            if given:
                self.set_note("concepts", blake2b(b"".join(self.concepts())).hexdigest()[:16])
        return len(given)
