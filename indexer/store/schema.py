"""The store's tables, its format version, and the migration from each older one."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

from indexer.common.errors import CatalogError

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

_SECOND = (
    # Changed at the desk, so that no load may overwrite it without a word.
    "ALTER TABLE records ADD by_hand INTEGER NOT NULL DEFAULT 0",
    "CREATE INDEX drafts ON records (number) WHERE state = 'draft'",
    # `before` is the row that the write replaced, or null if the record was not held.
    """CREATE TABLE versions (
        number INTEGER PRIMARY KEY,
        record INTEGER NOT NULL REFERENCES records,
        at TEXT NOT NULL,
        author TEXT NOT NULL DEFAULT '',
        action TEXT NOT NULL,
        load INTEGER REFERENCES loads,
        detail TEXT NOT NULL DEFAULT '',
        quiet INTEGER NOT NULL DEFAULT 0,
        before BLOB,
        declined BLOB,
        UNIQUE (record, load, action)
    )""",
    "CREATE INDEX versions_by_load ON versions (load)",
    """INSERT INTO versions (record, at, action, load, before)
        SELECT record, started, 'load', load, row FROM earlier JOIN loads ON loads.number = load
        ORDER BY load, record""",
    "DROP TABLE earlier",
    # Pairs of record ids, the lesser first, that a librarian has found to be different works.
    """CREATE TABLE different (
        one TEXT, other TEXT, at TEXT NOT NULL, author TEXT NOT NULL, PRIMARY KEY (one, other)
    ) WITHOUT ROWID""",
)

# Step n takes format n to n + 1. A released step never changes: add one, and a fixture.
MIGRATIONS: list[Sequence[str]] = [_FIRST, _SECOND]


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
