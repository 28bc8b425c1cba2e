"""Every change of a load goes through here, so that it can be counted and undone."""

from collections.abc import Iterator

import msgspec
from msgspec import Struct

from indexer.catalog.identity.repositories import DELETED_NOTE
from indexer.catalog.identity.upgrading import KEYS_NOTE, upgrade_keys
from indexer.common.errors import CatalogError, UnreadableFile
from indexer.model import Record
from indexer.store.database import Store, now
from indexer.store.rows import BLANK, Row, Rows

MAX_WARNINGS = 10_000
BATCH_NOTE = "batch "  # before the key of each note that a batch leaves

_LISTED_CHANGES = 200
_SHOWN = ("public", "draft")


class FileReport(Struct):
    name: str
    detected: str = ""
    records: int = 0
    error: str = ""  # why the file was given up; nothing of it was loaded


class LoadReport(Struct):
    """What a load did. Its JSON form is kept in the log and printed by `--json`.

    The counts add up to the records read. One that ends the load as it began is unchanged.
    """

    added: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    rejected: int = 0
    drafts: int = 0  # of the records above, those hidden until checked
    warnings: list[str] = []
    more_warnings: int = 0
    files: list[FileReport] = []
    changes: list[str] = []  # a dry run's first changes, one a line
    rejected_file: str = ""
    dry_run: bool = False
    number: int = 0
    finished: bool = False

    @property
    def errors(self) -> list[str]:
        return [file.error for file in self.files if file.error]

    def raise_if_nothing_read(self) -> None:
        if self.errors and not self.rejected and not any(file.records for file in self.files):
            raise UnreadableFile("\n".join(self.errors))

    def warn(self, where: str, message: str) -> None:
        if len(self.warnings) < MAX_WARNINGS:
            self.warnings.append(f"{where}: {message}" if where else message)
        else:
            self.more_warnings += 1


class Journal:
    def __init__(self, store: Store, report: LoadReport) -> None:
        self._store, self._report, self.rows = store, report, Rows(store)
        upgrade_keys(store)
        query = "INSERT INTO loads (started, report) VALUES (?, ?)"
        report.number = store.execute(query, (now(), msgspec.json.encode(report))).lastrowid or 0
        store.execute("CREATE TEMP TABLE seen (record INTEGER PRIMARY KEY, file, entries, changes)")
        self._file = self._revision = 0

    def start_file(self) -> None:
        self._file += 1
        self._revision = 0

    def seen_in(self, record: int) -> int:
        """0 if this load has not met the record, 1 if an earlier file has, 2 if this one."""
        row = self._store.execute("SELECT file FROM seen WHERE record = ?", (record,)).fetchone()
        return 0 if not row else 2 if row[0] == self._file else 1

    def see(self, row: Row, *, changed: bool = False, counted: bool = True) -> None:
        """Count one entry. It is about `BLANK` if its record is not held and is not to be."""
        self._store.execute(
            "INSERT INTO seen VALUES (?1, ?2, ?3, ?4) ON CONFLICT (record)"
            " DO UPDATE SET file = ?2, entries = entries + ?3, changes = changes + ?4",
            (row.number, self._file, counted, counted and changed),
        )

    def save(self, row: Row, old: Row, *, counted: bool = True) -> Row:
        """An entry that changes a second record is `counted` only for the first."""
        if row != old:
            if row.digest != old.digest:
                self._revision = self._revision or self._store.next_revision()
                row = row._replace(revision=self._revision, modified=now())
            row = self.rows.write(row, old)
            before = None if old.state == "removed" else msgspec.msgpack.encode(old)
            query = "INSERT OR IGNORE INTO earlier VALUES (?, ?, ?)"
            self._store.execute(query, (self._report.number, row.number, before))
        self.see(row, changed=_is_change(row, old), counted=counted)
        return row

    def log(self) -> None:
        query = "UPDATE loads SET report = ? WHERE number = ?"
        self._store.execute(query, (msgspec.json.encode(self._report), self._report.number))

    def settle(self) -> None:
        """Count the net changes; a record that ends as it began was not changed at all."""
        report, execute = self._report, self._store.execute
        undoable = False
        for row, old in _changes(self._store, report.number):
            if row.digest == old.digest:
                self.rows.write(row._replace(revision=old.revision, modified=old.modified), row)
            elif _is_change(row, old) or not old.id:
                undoable = True
                self._count(row, old)
        entries, report.drafts = execute(
            "SELECT coalesce(sum(entries), 0), count(nullif(state = 'draft', 0))"
            " FROM seen LEFT JOIN records ON number = record"
        ).fetchone()
        changed = report.added + report.updated + report.deleted
        report.unchanged, report.finished = entries - changed, True
        # Only the last load that changed anything can be undone.
        execute(f"DELETE FROM earlier WHERE load {'<' if undoable else '='} ?", (report.number,))
        self.log()

    def _count(self, row: Row, old: Row) -> None:
        report, query = self._report, "SELECT changes FROM seen WHERE record = ?"
        (changes,) = self._store.execute(query, (row.number,)).fetchone()
        added = not old.id
        deleted = row.state not in _SHOWN and changes > added
        report.added += added
        report.deleted += deleted
        report.updated += changes - added - deleted
        if report.dry_run and len(report.changes) < _LISTED_CHANGES:
            verb = "deleted" if deleted else "added" if added else "updated"
            report.changes.append(f"{verb}: {row.record().title}")


def undo_last_load(store: Store) -> tuple[int, int]:
    """Returns the number of the load that was undone, and of the records put back."""
    rows, count = Rows(store), 0
    with store.transaction():
        (load,) = store.execute("SELECT max(load) FROM earlier").fetchone()
        if load is None:
            raise CatalogError("there is no load to undo")
        revision = store.next_revision()
        for row, old in _changes(store, load):
            count += row.digest != old.digest
            restored = old if old.id else _removed(row)
            stamped = restored._replace(revision=revision, modified=now(), published=row.published)
            rows.write(stamped, row)
        store.execute("DELETE FROM earlier")
        # An undone harvest must be fetched again.
        query = "DELETE FROM notes WHERE key LIKE ? AND key NOT LIKE ?"
        store.execute(query, (f"{BATCH_NOTE}%", f"{BATCH_NOTE}scheme %"))
        query = "DELETE FROM notes WHERE key LIKE ? AND value LIKE ?"
        store.execute(query, (f"{DELETED_NOTE}%", f"% {load}"))
        # The rows put back may have the keys of an earlier release.
        store.execute("DELETE FROM notes WHERE key = ?", (KEYS_NOTE,))
        store.execute("UPDATE loads SET undone = ? WHERE number = ?", (now(), load))
    return load, count


def logged_loads(store: Store, limit: int, number: int | None) -> list[tuple[str, str, LoadReport]]:
    """When each load started and was undone, and its report; the newest first."""
    rows = store.execute(
        "SELECT started, undone, report FROM loads WHERE number = coalesce(?, number)"
        " ORDER BY number DESC LIMIT ?",
        (number, limit),
    )
    return [(a, b, msgspec.json.decode(report, type=LoadReport)) for a, b, report in rows]


def _changes(store: Store, load: int) -> Iterator[tuple[Row, Row]]:
    rows = Rows(store)
    for number, before in store.execute("SELECT record, row FROM earlier WHERE load = ?", (load,)):
        yield rows.numbered(number), Row(*msgspec.msgpack.decode(before)) if before else BLANK


def _is_change(row: Row, old: Row) -> bool:
    """To a librarian, a record that is gone already does not change again."""
    shown = row.state in _SHOWN or old.state in _SHOWN
    return row.digest != old.digest and (shown or old.state == "removed")


def _removed(row: Row) -> Row:
    record = row.record()
    stub = Record(
        kind=record.kind, state="removed", databases=record.databases, categories=record.categories
    )
    return row.holding(stub)._replace(keys="", basis="", amended=False)
