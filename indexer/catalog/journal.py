"""Every change of a load goes through here, so that it can be counted and undone."""

from collections.abc import Callable

import msgspec
from msgspec import Struct

from indexer.catalog.identity.upgrading import upgrade_keys
from indexer.common.errors import UnreadableFile
from indexer.model import Record
from indexer.model.entries import SheetReport
from indexer.store.database import Store, now
from indexer.store.rows import Row, Rows
from indexer.store.versions import Versions

MAX_WARNINGS = 10_000
BATCH_NOTE = "batch "  # before the key of each note that a batch leaves

_LISTED_CHANGES = 200
_SHOWN = ("public", "draft")


class FileReport(Struct):
    name: str
    detected: str = ""
    records: int = 0
    error: str = ""  # why the file was given up; nothing of it was loaded
    sheets: list[SheetReport] = []  # what became of the columns of each table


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
    by: str = ""  # the account that started it at the desk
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
        self.versions = Versions(store)
        upgrade_keys(store)
        query = "INSERT INTO loads (started, report) VALUES (?, ?)"
        report.number = store.execute(query, (now(), msgspec.json.encode(report))).lastrowid or 0
        store.execute("CREATE TEMP TABLE seen (record INTEGER PRIMARY KEY, file, entries, changes)")
        self._file = self._revision = 0
        self.on_write: Callable[[Row], None] = lambda row: None  # of a record that has changed
        self._name = ""

    def start_file(self, name: str = "") -> None:
        self._name = name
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
                self.on_write(row)
            row = self.rows.write(row, old)
            self._add_version(row, old)
        self.see(row, changed=_is_change(row, old), counted=counted)
        return row

    def decline(self, row: Row, record: Record) -> None:
        """Keep in the record's history what the file said, where an edit has won over it."""
        self._add_version(row, row)
        self.versions.decline(row, self._report.number, record)

    def _add_version(self, row: Row, old: Row) -> None:
        self.versions.add(row, old, "load", self._report.by, self._name, self._report.number)

    def log(self) -> None:
        query = "UPDATE loads SET report = ? WHERE number = ?"
        self._store.execute(query, (msgspec.json.encode(self._report), self._report.number))

    def settle(self) -> None:
        """Count the net changes; a record that ends as it began was not changed at all."""
        report, execute = self._report, self._store.execute
        undoable = False
        for number, old in self.versions.of_load(report.number):
            row = self.rows.numbered(number)
            if row.digest == old.digest:
                self.rows.write(row._replace(revision=old.revision, modified=old.modified), row)
                self.versions.quieten(old, report.number)
            elif _is_change(row, old) or not old.id:
                undoable = True
                self._count(row, old)
        entries, report.drafts = execute(
            "SELECT coalesce(sum(entries), 0), count(nullif(state = 'draft', 0))"
            " FROM seen LEFT JOIN records ON number = record"
        ).fetchone()
        changed = report.added + report.updated + report.deleted
        report.unchanged, report.finished = entries - changed, True
        if not undoable:
            self.versions.drop_quiet(report.number)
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


def logged_loads(store: Store, limit: int, number: int | None) -> list[tuple[str, str, LoadReport]]:
    """When each load started and was undone, and its report; the newest first."""
    rows = store.execute(
        "SELECT started, undone, report FROM loads WHERE number = coalesce(?, number)"
        " ORDER BY number DESC LIMIT ?",
        (number, limit),
    )
    return [(a, b, msgspec.json.decode(report, type=LoadReport)) for a, b, report in rows]


def _is_change(row: Row, old: Row) -> bool:
    """To a librarian, a record that is gone already does not change again."""
    shown = row.state in _SHOWN or old.state in _SHOWN
    return row.digest != old.digest and (shown or old.state == "removed")
