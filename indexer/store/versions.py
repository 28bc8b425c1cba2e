"""Every write to a record: who made it, when, and what the record was before.

The newest body is in `records` alone. So what a version wrote is found in the `before` of the
next one.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import msgspec

from indexer.model import Record
from indexer.store.database import Store, now
from indexer.store.rows import BLANK, Row, compressed, encode

Action = Literal["load", "undo", "save", "offer", "withdraw", "restore", "merge", "unmerge"]


class Version(NamedTuple):
    number: int  # 0 for what was held before versions were kept
    at: str
    author: str  # empty for a command
    action: Action
    load: int | None  # the load that made it, or that it undid
    detail: str  # the form, the file, or the id of the other record of a merge
    before: Row  # `BLANK` if the record was not held
    after: Row
    declined: Record | None  # what a file said, where an edit was kept instead

    @property
    def changed(self) -> bool:
        return self.before.digest != self.after.digest


class Versions:
    def __init__(self, store: Store) -> None:
        self._store = store

    def add(
        self,
        row: Row,
        old: Row,
        action: Action,
        author: str,
        detail: str = "",
        load: int | None = None,
    ) -> None:
        """`row` has taken the place of `old`. A load has one version of a record, its first."""
        before = None if old.state == "removed" else msgspec.msgpack.encode(old)
        self._store.execute(
            "INSERT OR IGNORE INTO versions (record, at, author, action, load, detail, before)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            (row.number, now(), author, action, load, detail, before),
        )

    def decline(self, row: Row, load: int, record: Record) -> None:
        self._store.execute(
            "UPDATE versions SET declined = ? WHERE record = ? AND load = ? AND action = 'load'",
            (compressed(encode(record)), row.number, load),
        )

    def quieten(self, old: Row, load: int) -> None:
        """The load changed only the record's keys, so its body need not be kept twice."""
        self._store.execute(
            "UPDATE versions SET quiet = 1, before = ? WHERE record = ? AND load = ?",
            (msgspec.msgpack.encode(old._replace(body=b"")), old.number, load),
        )

    def drop_quiet(self, load: int) -> None:
        query = "DELETE FROM versions WHERE load = ? AND quiet AND declined IS NULL"
        self._store.execute(query, (load,))

    def of_load(self, load: int) -> Iterator[tuple[int, Row]]:
        """The number of each record that a load wrote, and the row as it was."""
        query = "SELECT record, before FROM versions WHERE load = ? AND action = 'load'"
        for number, before in self._store.execute(query, (load,)):
            yield number, _row(before)

    def of(self, row: Row) -> list[Version]:
        """The newest first. It includes those that changed nothing but keys."""
        found = self._store.execute(
            "SELECT number, at, author, action, load, detail, before, declined FROM versions"
            " WHERE record = ? ORDER BY number DESC",
            (row.number,),
        )
        versions, after = [], row
        for number, at, author, action, load, detail, packed, declined in found:
            before = _row(packed)
            if before.id and not before.body:
                before = before._replace(body=after.body)
            said = BLANK._replace(body=declined).record() if declined else None
            versions.append(Version(number, at, author, action, load, detail, before, after, said))
            after = before
        if after.id:
            versions.append(Version(0, after.modified, "", "load", None, "", BLANK, after, None))
        return versions


def _row(packed: bytes | None) -> Row:
    return Row(*msgspec.msgpack.decode(packed)) if packed else BLANK
