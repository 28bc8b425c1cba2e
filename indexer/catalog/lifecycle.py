"""What each kind of entry does to the records held."""

from collections.abc import Callable
from itertools import count
from pathlib import PurePath

from msgspec.structs import replace

from indexer.catalog.identity import keys as identity
from indexer.catalog.identity.evidence import likeness
from indexer.catalog.identity.repositories import datestamp_of, is_older
from indexer.catalog.journal import Journal
from indexer.common.i18n import _
from indexer.intake.finishing import finished
from indexer.intake.schemes.amendments import amend
from indexer.model import Number, Record, Relation
from indexer.model.differences import differing
from indexer.model.entries import Entry, Notice
from indexer.model.numbers import IDENTIFYING, number_key
from indexer.store.rows import BLANK, Row, digest_of, encode


class LifeCycle:
    """For one file. `tell` takes what the librarian should hear.

    A harvest has no `name`. `loaded_before` says that a file of this name was in an earlier load.
    """

    def __init__(
        self,
        journal: Journal,
        source: int,
        tell: Callable[[Notice], None],
        name: str = "",
        loaded_before: bool = False,
    ) -> None:
        self._journal, self._rows, self._tell = journal, journal.rows, tell
        self._source, self._name, self._loaded_before = source, name, loaded_before

    def is_old_copy(self, entry: Entry, row: Row) -> bool:
        """Whether this file put the record there, and a change or a withdrawal came after it."""
        if not (row.amended and self._name) or is_older(datestamp_of(row), entry.datestamp):
            return False
        if identity.has_old_basis(row):  # it cannot be compared, so the file's name must do
            return self._loaded_before and (entry.action == "put" or row.state == "withdrawn")
        return row.basis == identity.basis_of(self._name, entry.record)

    def put(self, entry: Entry, held: list[Row]) -> None:
        record = _with_affected(entry.record, entry, held)
        old = held[0] if held else BLANK
        basis = identity.basis_of(self._name, entry.record)
        if self.is_old_copy(entry, old):  # an old file must not undo later changes
            own = PurePath(self._rows.origin(old.source)).name == self._name
            self._journal.save(old._replace(basis=basis) if own else old, old)
            return
        if self._is_outdated(entry, old):
            self._journal.see(old)
            return
        if edited := next((row for row in held if row.by_hand), None):
            self._keep_edit(entry, edited, record)
            return
        if held and not entry.keys:  # a repository says itself which numbers a record has had
            record = _with_former(record, [row.record() for row in held], entry)
        data = encode(record)
        keys = identity.keys_for(entry, record, old)
        if not held:
            old = self._unused_row(entry, record, digest_of(data))
        row = old.holding(record, data).keyed(keys)
        if entry.action == "replace" and held:
            row = row._replace(amended=True)
        elif row.digest != old.digest or (identity.has_old_basis(old) and not old.amended):
            row = row._replace(basis=basis, amended=False)
        if held and entry.action == "put" and row.digest != old.digest:
            self._warn_of_overwrite(entry, old)
        if entry.action == "replace" and not held:
            said = _("%(change)s; loaded as a new record", change=not_held(entry))
            self._tell(Notice(entry.where, said))
        for other in held[1:]:
            self._retire(other, record, entry)
        self._journal.save(row, old)

    def change(self, entry: Entry, old: Row) -> None:
        """Apply an amendment or a withdrawal."""
        if self._is_outdated(entry, old):
            self._journal.see(old)
            return
        record, keys = old.record(), identity.dated(old.key_set(), entry)
        if entry.action == "amend":
            changed = amend(record, entry.record)
            whole = finished(Entry(changed, entry.where, "amend")) if changed != record else None
            changed = replace(
                whole.record if isinstance(whole, Entry) else changed, state=record.state
            )
        else:
            given = _with_affected(entry.record, entry, []).numbers
            free = [n for n in given if n.type in IDENTIFYING and not self._taken(record, n)]
            changed = replace(record, state="withdrawn", numbers=[*record.numbers, *free])
        if old.by_hand:
            self._keep_edit(entry, old, changed)
            return
        row = old.holding(changed).keyed(keys.union(identity.number_keys(changed)))
        self._journal.save(row._replace(amended=True) if row != old else old, old)

    def _keep_edit(self, entry: Entry, old: Row, said: Record) -> None:
        """What was done at the desk outweighs a file. The file's word waits in the history."""
        self._journal.see(old)
        held = old.record()
        if not differing(held, said):
            return
        heard = (
            one.declined or one.after.record()
            for one in self._journal.versions.of(old)
            if one.after.id
        )
        if all(differing(one, said) for one in heard):
            self._journal.decline(old, said)
        note = _(
            '"%(title)s" was changed at the desk, and stays so; see its history there',
            title=held.title,
        )
        self._tell(Notice(entry.where, note))

    def _is_outdated(self, entry: Entry, old: Row) -> bool:
        """Whether the repository has said something newer about the record."""
        held = datestamp_of(old) if entry.datestamp else ""
        if not held or is_older(held, entry.datestamp):
            return False
        older, listed = is_older(entry.datestamp, held), self._journal.seen_in(old.number) > 0
        if entry.action == "withdraw":  # listed as live and as deleted at one time, it stays
            return older or listed
        # A harvest tells how a record stands now, even if the repository's clock was put back.
        return older and (listed or bool(self._name) or old.state == "withdrawn")

    def _taken(self, record: Record, number: Number) -> bool:
        return bool(self._rows.holders(identity.key_of(record, number.value)))

    def _unused_row(self, entry: Entry, record: Record, digest: str) -> Row:
        """An unused id, or the one that this record had before its load was undone."""
        for attempt in count():
            record_id = identity.new_id(entry, record, digest, attempt)
            row = self._rows.with_id(record_id) or BLANK._replace(id=record_id)
            if row.state == "removed":
                return row._replace(source=self._source)
        raise AssertionError

    def _retire(self, old: Row, successor: Record, entry: Entry) -> None:
        """Two records held apart turn out to be one."""
        record = old.record()
        link = Relation("replaced_by", _first_number(successor))
        retired = replace(record, state="replaced", relations=[*record.relations, link])
        self._journal.save(old.holding(retired).keyed(()), old, counted=False)
        said = _(
            'also replaces %(number)s, "%(title)s"',
            number=_first_number(record),
            title=record.title,
        )
        self._tell(Notice(entry.where, said))

    def _warn_of_overwrite(self, entry: Entry, old: Row) -> None:
        """A number given twice by mistake may look like a correction, so it is not left unsaid."""
        held = old.record()
        if (held.source and held.source == entry.record.source) or held.title == entry.record.title:
            return
        like = likeness(entry.record, held)
        if not like.same_title and not (like.related and entry.keys):
            said = _(
                '%(number)s was the number of another title, "%(title)s", which it overwrites',
                number=_name_of(entry),
                title=held.title,
            )
            self._tell(Notice(entry.where, said))


def not_held(entry: Entry) -> str:
    if entry.action == "withdraw":
        return _("withdraws %(number)s, which is not held", number=_name_of(entry))
    return _("changes %(number)s, which is not held", number=_name_of(entry))


def both_kept(entry: Entry, other: Row) -> str:
    return _(
        '%(number)s is also the number of "%(title)s"; both are kept (see `opac duplicates`)',
        number=_name_of(entry),
        title=other.record().title,
    )


def ambiguous(entry: Entry) -> str:
    return _(
        "several records have the number %(number)s; give the title too", number=_name_of(entry)
    )


def _name_of(entry: Entry) -> str:
    return entry.affected or _first_number(entry.record) or entry.local or " ".join(entry.keys)


def _first_number(record: Record) -> str:
    return next((n.value for n in record.numbers if n.type in IDENTIFYING and not n.former), "")


def _with_affected(record: Record, entry: Entry, held: list[Row]) -> Record:
    """Tag 004 is the record's new number, unless it is the one by which the record was held."""
    if not entry.affected:
        return record
    key = number_key(entry.affected)
    own = [number for number in record.numbers if number_key(number.value) != key]
    named = [number for number in record.numbers if number not in own]
    was_renumbered = any(
        n.former and replace(n, former=False) in own for row in held for n in row.record().numbers
    )
    if not any(number.type in IDENTIFYING for number in own) or not held:
        return record if named else replace(record, numbers=[*own, Number("rn", entry.affected)])
    if was_renumbered or not any(identity.key_of(record, key) in row.key_set() for row in held):
        old = [replace(number, former=number.type == "trn") for number in own]
        return replace(record, numbers=[*(named or [Number("rn", entry.affected)]), *old])
    return record  # `_with_former` brings it back


def _with_former(record: Record, held: list[Record], entry: Entry) -> Record:
    """A replaced record's numbers keep resolving."""
    own = {number_key(number.value) for number in record.numbers}
    known, kept = set(own), []
    for earlier in held:
        was_current = any(number_key(n.value) in own and not n.former for n in earlier.numbers)
        for number in earlier.numbers:
            key = number_key(number.value)
            replaced = entry.action == "replace" or len(held) > 1 or number.type == "rn"
            if key not in known and number.type in IDENTIFYING and (replaced or number.former):
                known.add(key)
                kept.append(number if was_current else replace(number, former=True))
    return replace(record, numbers=[*record.numbers, *kept]) if kept else record
