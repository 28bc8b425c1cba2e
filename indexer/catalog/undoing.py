"""Undoing a load. A record that has been changed since is left as it is, and named."""

from msgspec import Struct

from indexer.catalog.identity.repositories import DELETED_NOTE
from indexer.catalog.identity.upgrading import KEYS_NOTE
from indexer.catalog.journal import BATCH_NOTE
from indexer.common.errors import CatalogError
from indexer.common.i18n import _
from indexer.model import Record
from indexer.store.database import Store, now
from indexer.store.rows import Row, Rows
from indexer.store.versions import Action, Version, Versions

_LISTED = 200


class ChangedSince(Struct):
    """A record that an undo leaves, with the last change made to it."""

    id: str
    title: str
    by: str
    at: str
    action: Action
    load: int | None


class UndoReport(Struct):
    load: int
    records: int = 0  # put back as they were
    removed: int = 0  # of those, the ones that the load had added
    kept: int = 0  # changed since, and so left
    changed_since: list[ChangedSince] = []  # the first of those
    dry_run: bool = False


def undoable_loads(store: Store) -> list[int]:
    """The newest first."""
    return [load for load, undone in _changing_loads(store) if not undone]


def undo_load(store: Store, number: int | None, author: str, *, dry_run: bool) -> UndoReport:
    """Without a number, the last load that changed anything. A dry run only reads."""
    rows, versions = Rows(store), Versions(store)
    with store.transaction():
        report = UndoReport(_chosen(store, number), dry_run=dry_run)
        undone = {load for load, when in _changing_loads(store) if when}
        revision = 0 if dry_run else store.next_revision()
        for record in [record for record, _before in versions.of_load(report.load)]:
            row = rows.numbered(record)
            old = _put_back(row, versions.of(row), undone, report)
            if old is None or dry_run:
                continue
            old = old._replace(
                revision=row.revision, modified=row.modified, published=row.published
            )
            if old.digest != row.digest:
                old = old._replace(revision=revision, modified=now())
                versions.add(old, row, "undo", author, load=report.load)
            rows.write(old, row)
        if not dry_run:
            _forget(store, report.load)
    return report


def _changing_loads(store: Store) -> list[tuple[int, str]]:
    return store.execute(
        "SELECT number, undone FROM loads WHERE EXISTS"
        " (SELECT 1 FROM versions WHERE load = loads.number AND NOT quiet) ORDER BY number DESC"
    ).fetchall()


def _chosen(store: Store, number: int | None) -> int:
    loads = dict(_changing_loads(store))
    if number is None:
        if loads and not loads[max(loads)]:
            return max(loads)
        older = _("; name an earlier one, as `opac log` numbers it")
        raise CatalogError(_("there is no load to undo") + ("" if all(loads.values()) else older))
    found = store.execute("SELECT undone FROM loads WHERE number = ?", (number,)).fetchone()
    if not found:
        raise CatalogError(_("there is no load %(number)s", number=number))
    if found[0]:
        raise CatalogError(_("load %(number)s has been undone already", number=number))
    if number not in loads:
        cause = _("load %(number)s changed nothing, or was made before versions were kept")
        raise CatalogError(cause % {"number": number})
    return number


def _put_back(row: Row, history: list[Version], undone: set[int], report: UndoReport) -> Row | None:
    """Counts the record. Returns what it is to become, or None if it stays."""
    own = next(v for v in history if (v.action, v.load) == ("load", report.load))
    if own.after.digest != row.digest:
        if own.changed and row.state != "removed":
            report.kept += 1
            last = next(version for version in history if version.changed)
            if len(report.changed_since) < _LISTED:
                said = last.author, last.at, last.action, last.load
                report.changed_since.append(ChangedSince(row.id, row.record().title, *said))
        return None
    old = own.before
    # An earlier undo may have left the record only because this load had changed it.
    for version in history[history.index(own) + 1 :]:
        if version.action == "load" and version.load in undone:
            old = version.before
        elif version.changed:
            break
    report.records += old.digest != row.digest
    report.removed += not old.id
    return old if old.id else _removed(row)


def _removed(row: Row) -> Row:
    record = row.record()
    stub = Record(
        kind=record.kind, state="removed", databases=record.databases, categories=record.categories
    )
    return row.holding(stub)._replace(keys="", basis="", amended=False, by_hand=False)


def _forget(store: Store, load: int) -> None:
    # An undone harvest must be fetched again.
    query = "DELETE FROM notes WHERE key LIKE ? AND key NOT LIKE ? AND key NOT LIKE ?"
    store.execute(query, [f"{BATCH_NOTE}{start}%" for start in ("", "scheme ", "columns ")])
    query = "DELETE FROM notes WHERE key LIKE ? AND value LIKE ?"
    store.execute(query, (f"{DELETED_NOTE}%", f"% {load}"))
    # The rows put back may have the keys of an earlier release.
    store.execute("DELETE FROM notes WHERE key = ?", (KEYS_NOTE,))
    store.execute("UPDATE loads SET undone = ? WHERE number = ?", (now(), load))
