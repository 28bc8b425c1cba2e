"""Changing records one at a time, as the staff desk and the writing API do."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from msgspec.structs import replace

from indexer.catalog.identity import keys as identity
from indexer.catalog.identity.evidence import blocking_keys
from indexer.catalog.numbering import next_number
from indexer.common.errors import BadRequest, OpacError
from indexer.common.i18n import _
from indexer.model import Number, Record
from indexer.model.differences import differing
from indexer.model.entries import Entry
from indexer.model.numbers import IDENTIFYING
from indexer.store.database import Store, now
from indexer.store.rows import BLANK, Row, Rows, digest_of, encode
from indexer.store.versions import Action, Version, Versions

DESK = "desk:"  # the origin of records that no file brought
SAVE_WAIT = 10.0  # seconds that a save waits for another writer, before `Busy` is raised

_LAST_YEAR = 3000

_log = logging.getLogger("opac")


@dataclass
class Held:
    """A whole record, private fields and all. Give `version` back as `expected` to change it."""

    record: Record
    version: str
    changed: bool = False  # by the call that returned it
    searchable: bool = True  # false if it is stored, but the engine could not be told

    @classmethod
    def of(cls, row: Row, *, changed: bool = False) -> "Held":
        record = replace(row.record(), id=row.id, modified=row.modified)
        return cls(record, f"{row.revision}-{row.digest}", changed)


class NotHeld(BadRequest):
    """No record has this id."""


class NumberTaken(BadRequest):
    """A record number is never given to two records."""


class Conflict(BadRequest):
    """The record is no longer the version that was read. Nothing was saved."""

    def __init__(self, held: Held, last: Version) -> None:
        who = last.author or _("a load")
        said = _("The record was changed by %(who)s at %(time)s, after you opened it.")
        super().__init__(said % {"who": who, "time": last.at})
        self.held, self.last = held, last


class Change:
    """The writes of one transaction, by one author."""

    def __init__(self, store: Store, author: str, try_indexing: Callable[[Record], object]) -> None:
        self._try_indexing = try_indexing
        self.store, self.rows, self.versions = store, Rows(store), Versions(store)
        self.author = author
        self.written: list[Held] = []

    def row(self, record_id: str, expected: str | None = None) -> Row:
        row = self.rows.with_id(record_id)
        if row is None:
            raise NotHeld(_("There is no such record."))
        held = Held.of(row)
        if expected is not None and expected != held.version:
            raise Conflict(held, next(one for one in self.versions.of(row) if one.changed))
        return row

    def check(self, record: Record, held: Record) -> None:
        if record.state not in ("public", "draft", held.state):
            raise BadRequest(_("A record is saved as public or as a draft."))
        if not record.title.strip() and record.state != "draft":
            raise BadRequest(_("A record needs a title."))
        if not all(
            0 < year < _LAST_YEAR for year in (record.year, record.last_year) if year is not None
        ):
            raise BadRequest(_("A year must be from 1 to %(limit)s.", limit=_LAST_YEAR - 1))
        if taken := self.taken(record, held):
            raise NumberTaken(
                _("%(number)s is the number of another record.", number=taken[0].value)
            )
        # A record that could not be indexed would stop every later save, so it is never stored.
        self._try_indexing(replace(record, id="0" * 16, state="public"))

    def taken(self, record: Record, held: Record) -> list[Number]:
        """The record numbers that it has gained, and that another record has."""
        own = set(identity.number_keys(held))
        keyed = (
            (n, identity.key_of(record, n.value)) for n in record.numbers if n.type in IDENTIFYING
        )
        return [number for number, key in keyed if key not in own and self.rows.holders(key, 1)]

    def write(self, row: Row, old: Row, action: Action, detail: str = "") -> Held:
        if row.digest == old.digest:
            return Held.of(old)
        row = row._replace(revision=self.store.next_revision(), modified=now())
        row = self.rows.write(row, old)
        self.versions.add(row, old, action, self.author, detail)
        self.written.append(Held.of(row, changed=True))
        return self.written[-1]


class Editor:
    """A method that writes returns once the change is on disk and in the index.

    It raises `Conflict` if `expected` is not the held version, and `Busy` after `SAVE_WAIT`
    seconds behind another writer. `expected=None` takes whatever is held.
    """

    def __init__(
        self,
        path: Path,
        writing: Callable[[float], AbstractContextManager[Store]],
        catch_up: Callable[[Store], None],
        try_indexing: Callable[[Store, Record], object],
    ) -> None:
        self._try_indexing = try_indexing
        self._path, self._writing, self._catch_up = path, writing, catch_up

    def held(self, record_id: str) -> Held | None:
        with self.reading() as store:
            row = Rows(store).with_id(record_id)
        return Held.of(row) if row else None

    def history(self, record_id: str) -> list[Version]:
        """The newest first. `version.after.record()` is what each one wrote."""
        with self.reading() as store, store.transaction():
            row = Rows(store).with_id(record_id)
            versions = Versions(store).of(row) if row else []
        return [one for one in versions if one.after.id and (one.changed or one.declined)]

    def drafts(self, limit: int = 100, offset: int = 0) -> list[Held]:
        """The newest first."""
        query = "SELECT * FROM records WHERE state = 'draft' ORDER BY number DESC LIMIT ? OFFSET ?"
        with self.reading() as store:
            return [Held.of(Row(*found)) for found in store.execute(query, (limit, offset))]

    def count_drafts(self, action: Action | None = None) -> int:
        """With `action`, only those that came by it."""
        query = (
            "SELECT count(*) FROM records WHERE state = 'draft' AND (?1 IS NULL OR EXISTS"
            " (SELECT 1 FROM versions WHERE record = records.number AND action = ?1))"
        )
        with self.reading() as store:
            return int(store.execute(query, (action,)).fetchone()[0])

    def recent(self, limit: int) -> list[tuple[Held, str]]:
        """The records last changed at the desk, each with who changed it."""
        query = (
            "SELECT records.*, author FROM versions JOIN records ON records.number = record"
            " WHERE load IS NULL ORDER BY versions.number DESC LIMIT ?"
        )
        with self.reading() as store:
            rows = store.execute(query, (4 * limit,)).fetchall()
        latest = {row[1]: row for row in reversed(rows)}
        found = (latest[id] for id in dict.fromkeys(row[1] for row in rows))
        return [(Held.of(Row(*row[:-1])), row[-1]) for row in found][:limit]

    def save(
        self,
        record: Record,
        *,
        author: str,
        expected: str | None = None,
        sequence: str = "",
        form: str = "",
    ) -> Held:
        """A record without an `id` is new. With `sequence`, it takes the next free number."""
        with self.changing(author) as change:
            if not record.id:
                return add(change, record, "save", form, sequence)
            old = change.row(record.id, expected)
            held = old.record()
            if not sequence and not differing(held, record):
                return Held.of(old)
            _refuse_gone(held)
            change.check(record, held)
            record = _numbered(change, record, sequence)
            record = replace(
                record, id="", modified="", source=held.source, reading=held.reading, edited=True
            )
            return change.write(by_hand(old, record), old, "save", form)

    def withdraw(self, record_id: str, *, author: str, expected: str | None = None) -> Held:
        with self.changing(author) as change:
            old = change.row(record_id, expected)
            _refuse_gone(old.record())
            row = by_hand(old, replace(old.record(), state="withdrawn"))
            return change.write(row, old, "withdraw")

    def restore(
        self,
        record_id: str,
        number: int,
        *,
        author: str,
        expected: str | None = None,
        declined: bool = False,
    ) -> Held:
        """Make version `number` the newest; with `declined`, what its file said instead."""
        with self.changing(author) as change:
            old = change.row(record_id, expected)
            history = change.versions.of(old)
            version = next((one for one in history if one.number == number and one.after.id), None)
            record = version and (version.declined if declined else version.after.record())
            if record is None or record.state in ("removed", "replaced"):
                raise BadRequest(_("That version cannot be restored."))
            if old.state == "replaced" and old.by_hand:
                _refuse_gone(old.record())
            if change.taken(record, old.record()) and not old.keys:
                raise BadRequest(_("That version cannot be restored."))
            row = by_hand(old, record)
            if version and not old.keys:  # its load was undone
                row = row.keyed(row.key_set() | version.after.key_set())
            # A record that is again what its file last said may follow that file again.
            last = next(
                (v for v in history if v.action == "load" and (v.changed or v.declined)), None
            )
            if last and version is last and old.keys and (declined or not last.after.by_hand):
                row = row._replace(by_hand=False)
            return change.write(row, old, "restore", version.at if version else "")

    @contextmanager
    def reading(self) -> Iterator[Store]:
        """The store without the lock. Where there is none yet, an empty one that is not kept."""
        with Store.open(self._path if self._path.exists() else Path(":memory:")) as store:
            yield store

    @contextmanager
    def changing(self, author: str) -> Iterator[Change]:
        with self._writing(SAVE_WAIT) as store:
            change = Change(store, author, partial(self._try_indexing, store))
            # Immediate, because a transaction that has only read cannot wait for its turn to write.
            store.execute("BEGIN IMMEDIATE")
            with store.connection:
                yield change
            try:
                if change.written:
                    self._catch_up(store)
            except (OpacError, OSError) as error:
                _log.warning("A saved record is not yet searchable: %s", error)
                for held in change.written:
                    held.searchable = False


def add(change: Change, record: Record, action: Action, form: str, sequence: str = "") -> Held:
    change.check(record, Record())
    record = replace(record, modified="", source=[], edited=False, reading=Record().reading)
    record = _numbered(change, record, sequence)
    entry, digest = Entry(record, ""), digest_of(encode(record))
    ids = (identity.new_id(entry, record, digest, attempt) for attempt in count())
    unused = next(one for one in ids if change.rows.with_id(one) is None)
    row = BLANK._replace(id=unused, source=change.rows.source_number(DESK))
    row = row.holding(record).keyed(identity.number_keys(record) or blocking_keys(record))
    return change.write(row._replace(by_hand=True), BLANK, action, form)


def by_hand(old: Row, record: Record) -> Row:
    """The row keeps every key it has had, so that an old file still finds it."""
    gained = set(identity.number_keys(record)) - set(identity.number_keys(old.record()))
    return old.holding(record).keyed(old.key_set() | gained)._replace(by_hand=True)


def _numbered(change: Change, record: Record, sequence: str) -> Record:
    """A number of the same type that the record has already becomes a former one."""
    if not sequence:
        return record
    given = next_number(change.store, record, sequence)
    others = [replace(n, former=True) if n.type == given.type else n for n in record.numbers]
    return replace(record, numbers=[given, *others])


def _refuse_gone(held: Record) -> None:
    if held.state == "replaced":
        raise BadRequest(_("This record has been merged into another, or replaced by it."))
    if held.state == "removed":
        raise BadRequest(_("The load of this record was undone. Restore a version of it first."))
