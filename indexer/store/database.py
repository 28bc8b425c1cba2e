"""The connection to the store: transactions, revisions, notes and loaded concepts."""

import errno
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from hashlib import blake2b
from pathlib import Path
from typing import Self

import msgspec

from indexer.common.errors import CatalogError
from indexer.model.concept import Concept, merge

# The store's tables, its format version, and the way up from each older one.

APPLICATION_ID = 0x4F504143  # "OPAC"

_FIRST = (
    "CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    "INSERT INTO notes VALUES ('name', lower(hex(randomblob(8)))), ('revision', '0')",
    "CREATE TABLE sources (number INTEGER PRIMARY KEY, origin TEXT NOT NULL UNIQUE)",
    # A row is never deleted, so that indexes and harvesters can learn what became of it.
    """CREATE TABLE records (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        revision INTEGER NOT NULL,
        modified TEXT NOT NULL,
        state TEXT NOT NULL,
        published INTEGER NOT NULL,
        source INTEGER NOT NULL REFERENCES sources,
        digest TEXT NOT NULL,
        basis TEXT NOT NULL,
        amended INTEGER NOT NULL,
        keys TEXT NOT NULL,
        body BLOB NOT NULL
    )""",
    "CREATE INDEX records_by_revision ON records (revision)",
    "CREATE INDEX records_by_source ON records (source)",
    "CREATE TABLE keys (key TEXT, record INTEGER, PRIMARY KEY (key, record)) WITHOUT ROWID",
    """CREATE TABLE loads (
        number INTEGER PRIMARY KEY,
        started TEXT NOT NULL,
        report TEXT NOT NULL,
        undone TEXT NOT NULL DEFAULT ''
    )""",
    # Each record as it was before a load changed it; `row` is null if the load added it.
    """CREATE TABLE earlier (
        load INTEGER, record INTEGER, row BLOB, PRIMARY KEY (load, record)
    )""",
    "CREATE TABLE concepts (id TEXT PRIMARY KEY, body BLOB NOT NULL)",
)

# Step n takes format n to n + 1. A released step never changes: add one, and a fixture.
MIGRATIONS: list[Sequence[str]] = [_FIRST]


def format_version() -> int:
    return len(MIGRATIONS)


def stored_version(connection: sqlite3.Connection, path: Path) -> int:
    """The format of an open store, 0 if it is new. Foreign and newer files are refused."""
    owner, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and owner != APPLICATION_ID:
        raise CatalogError(f"{path}: not an opac catalogue")
    if version > format_version():
        raise CatalogError(
            f"{path}: stored in format {version} by a newer opac; this one reads up to format "
            f"{format_version()}. Upgrade opac. Nothing was changed."
        )
    return int(version)


def migrate(connection: sqlite3.Connection, path: Path) -> None:
    """Bring the store up to date in one transaction."""
    if stored_version(connection, path) == format_version():
        return
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        for step in MIGRATIONS[stored_version(connection, path) :]:
            for statement in step:
                connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {format_version()}")


# The connection to the store: transactions, revisions, notes and loaded concepts.


_CACHE_KIB = 128 * 1024


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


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
                whole = (
                    merge(msgspec.json.decode(held[0], type=Concept), concept) if held else concept
                )
                body = msgspec.json.encode(whole)
                self.execute("INSERT OR REPLACE INTO concepts VALUES (?, ?)", (concept.id, body))
            if given:
                self.set_note("concepts", blake2b(b"".join(self.concepts())).hexdigest()[:16])
        return len(given)
