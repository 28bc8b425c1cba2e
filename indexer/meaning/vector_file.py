"""The file that keeps a catalogue's vectors, and the queue of records that wait for one.

It lies outside the index, because vectors are costly: no rebuild or upgrade computes them again.
"""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from indexer.common.errors import CatalogError
from indexer.meaning.vectors import DamagedVectors, Entry, is_sound, text_key

_TABLES = """
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT OR IGNORE INTO notes VALUES ('name', lower(hex(randomblob(8))));
CREATE TABLE IF NOT EXISTS vectors (key INTEGER PRIMARY KEY, packed BLOB NOT NULL);
-- `done` numbers the batches in which records got their vectors; it is null while one waits.
CREATE TABLE IF NOT EXISTS records (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, key INTEGER NOT NULL, text TEXT NOT NULL, done INTEGER
);
CREATE INDEX IF NOT EXISTS queue ON records (done, kind);
COMMIT;
"""
_WAIT = 30  # seconds
_NOT_DAMAGE = ("BUSY", "LOCKED", "FULL", "READONLY", "CANTOPEN", "PERM", "IOERR")


class Waiting(NamedTuple):
    id: str
    kind: str
    key: int
    text: str


class VectorFile:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._execute = connection.execute

    @classmethod
    @contextmanager
    def open(cls, path: Path, *, create: bool = False) -> Iterator["VectorFile | None"]:
        """None if nothing is there yet."""
        if not create and not path.exists():
            yield None
            return
        try:
            with closing(sqlite3.connect(path, timeout=_WAIT)) as connection:
                if create:
                    connection.execute("PRAGMA journal_mode = WAL")
                    connection.execute("PRAGMA synchronous = NORMAL")
                    connection.executescript(_TABLES)
                made = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
                yield cls(connection) if made else None
        except sqlite3.DatabaseError as error:
            name = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_")
            if name.startswith(_NOT_DAMAGE):
                raise CatalogError(f"{path}: {error}") from error
            raise DamagedVectors(f"{path}: damaged ({error})") from error

    @staticmethod
    def remove(path: Path) -> None:
        for suffix in ("-wal", "-shm", ""):
            Path(f"{path}{suffix}").unlink(missing_ok=True)

    def note(self, key: str) -> str:
        row = self._execute("SELECT value FROM notes WHERE key = ?", (key,)).fetchone()
        return str(row[0]) if row else ""

    def set_note(self, key: str, value: str) -> None:
        with self._connection:
            self._execute("REPLACE INTO notes VALUES (?, ?)", (key, value))

    def ids(self) -> set[str]:
        return {id for (id,) in self._execute("SELECT id FROM records WHERE kind != ''")}

    def enqueue(self, records: Iterable[tuple[str, str, str]]) -> None:
        """Each is an id, a kind and a text. One that is as before does not wait again."""
        with self._connection:
            self._connection.executemany(
                "INSERT INTO records VALUES (?, ?, ?, ?, NULL) ON CONFLICT DO UPDATE"
                " SET kind = excluded.kind, key = excluded.key, text = excluded.text, done = NULL"
                " WHERE (kind, key) != (excluded.kind, excluded.key)",
                [(id, kind, text_key(text), text) for id, kind, text in records],
            )

    def enqueue_all(self) -> None:
        with self._connection:
            self._execute("UPDATE records SET done = NULL")

    def next_waiting(self, limit: int) -> list[Waiting]:
        """In the order of their kinds: what is gone, then projects, then publications."""
        query = "SELECT id, kind, key, text FROM records WHERE done IS NULL ORDER BY kind LIMIT ?"
        return list(map(Waiting._make, self._execute(query, (limit,))))

    def count(self, *, done: bool) -> int:
        query = f"SELECT count(*) FROM records WHERE done IS {'NOT' * done} NULL AND kind != ''"
        return int(self._execute(query).fetchone()[0])

    def packed(self, keys: Collection[int]) -> dict[int, bytes]:
        marks = ", ".join("?" * len(keys))
        return dict(self._execute(f"SELECT * FROM vectors WHERE key IN ({marks})", [*keys]))

    def keep(self, vectors: dict[int, bytes]) -> None:
        with self._connection:
            self._connection.executemany("REPLACE INTO vectors VALUES (?, ?)", vectors.items())

    def finish(self, entries: Sequence[Entry]) -> None:
        batch = self.last_batch() + 1
        with self._connection:
            self._execute("REPLACE INTO notes VALUES ('batch', ?)", (batch,))
            self._connection.executemany(
                "UPDATE records SET done = ? WHERE id = ?", [(batch, one.id) for one in entries]
            )

    def last_batch(self) -> int:
        return int(self.note("batch") or 0)

    def finished(self, after: int, last: int) -> Iterator[Entry]:
        query = (
            "SELECT id, kind, key, packed FROM records LEFT JOIN vectors USING (key)"
            " WHERE done > ? AND done <= ?"
        )
        return map(Entry._make, self._execute(query, (after, last)))

    def drop_damaged(self) -> int:
        """Reads the file through. Records whose vectors are damaged wait again."""
        if (finding := self._execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(finding)
        self._connection.create_function("is_sound", 1, is_sound)
        with self._connection:
            self._execute("DELETE FROM vectors WHERE NOT is_sound(packed)")
            return self._execute(
                "UPDATE records SET done = NULL WHERE done IS NOT NULL AND kind != ''"
                " AND key NOT IN (SELECT key FROM vectors)"
            ).rowcount
