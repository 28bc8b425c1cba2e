"""The staff file. It is apart from the store, so that people can log in during a long load."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from indexer.store.database import explained

STAFF_FILE = "staff.sqlite"

_TABLES = """
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS accounts (
    key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, password_hash TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS logins (
    digest TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
    used REAL NOT NULL
);
CREATE TABLE IF NOT EXISTS tokens (
    digest TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
    label TEXT NOT NULL,
    made TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS attempts (account TEXT NOT NULL, client TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE IF NOT EXISTS offers (client TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE IF NOT EXISTS repositories (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    url TEXT NOT NULL,
    set_spec TEXT NOT NULL,
    hours INTEGER NOT NULL,
    author TEXT NOT NULL,
    language TEXT NOT NULL,
    harvested REAL NOT NULL,
    job TEXT NOT NULL,
    UNIQUE (url, set_spec)
);
PRAGMA user_version = 1;
COMMIT;
"""


class StaffFile:
    def __init__(self, folder: Path) -> None:
        self.path = folder / STAFF_FILE

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        """Reading makes no file: a catalogue without staff may be on a read-only disk."""
        if not self.path.exists():
            return []
        with self._connected() as db:
            return db.execute(query, values).fetchall()

    def note(self, key: str) -> str:
        return "".join(row[0] for row in self.rows("SELECT value FROM notes WHERE key = ?", key))

    def set_note(self, key: str, value: str) -> None:
        self.change("REPLACE INTO notes VALUES (?, ?)", key, value)

    def change(self, statement: str, *values: object) -> int:
        """Returns the number of rows changed."""
        with self.transaction() as db:
            return db.execute(statement, values).rowcount

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        if not self.path.exists():
            with explained(self.path):
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch(0o600)  # SQLite gives its journal the same mode
        with self._connected() as db, db:
            db.execute("BEGIN IMMEDIATE")
            yield db

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        with (
            explained(self.path),
            closing(sqlite3.connect(self.path, 30, isolation_level=None)) as db,
        ):
            db.row_factory = sqlite3.Row
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("PRAGMA secure_delete = ON")
            if not db.execute("PRAGMA user_version").fetchone()[0]:
                db.executescript(_TABLES)
            yield db
