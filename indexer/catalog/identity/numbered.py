"""Recognising records by a record number, or by the identifier that their repository gives them.

A number is strong evidence, but centres give one out twice, and a repository that is installed
anew counts from 1 again. So the content may still show that it is another work.
"""

from collections.abc import Callable, Iterable

from indexer.catalog.identity import keys as identity
from indexer.catalog.identity.evidence import Likeness, blocking_keys, likeness
from indexer.catalog.identity.repositories import Repositories, datestamp_of, has_own_name, senders
from indexer.catalog.journal import Journal
from indexer.model import Record
from indexer.model.entries import Entry
from indexer.store.rows import Row

Test = Callable[[Row, Record, Likeness], bool]

_NEAREST = 12  # records read for one blocking key


class NumberMatcher:
    """For one file. `is_old_copy` tells whether a row was changed since this entry put it there."""

    def __init__(
        self,
        journal: Journal,
        repositories: Repositories,
        source: int,
        is_old_copy: Callable[[Entry, Row], bool],
    ) -> None:
        self._journal, self._rows, self._repositories = journal, journal.rows, repositories
        self._source, self._is_old_copy = source, is_old_copy

    def held(self, entry: Entry) -> list[Row]:
        """The records that the entry is about, the one in tag 004 first."""
        found = []
        if entry.affected:
            found.append(self._by_number(entry, identity.key_of(entry.record, entry.affected)))
        if name := identity.identifier(entry):
            by_identifier = self._deleted if entry.action == "withdraw" else self._by_identifier
            found.append(by_identifier(entry, name))
        found += (self._by_number(entry, key) for key in identity.number_keys(entry.record))
        rows = list({row.number: row for row in found if row}.values())
        return rows if rows or entry.action != "put" else self._held_without_number(entry)

    def namesakes(self, entry: Entry) -> list[Row]:
        """The records in the catalogue with one of the entry's own numbers."""
        name = identity.identifier(entry)
        keys = [f"{identity.SENT_BY}{address} {name}" for address in entry.repository.split()]
        keys += [identity.GIVEN + name] if name.startswith(identity.MARC) else []
        keys += [identity.key_of(entry.record, entry.affected)] if entry.affected else []
        rows = self._holders(*keys, *identity.number_keys(entry.record))
        return [row for row in rows if row.state in ("public", "draft")]

    def _by_number(self, entry: Entry, key: str) -> Row | None:
        rows = self._holders(key)
        if entry.action == "put" and not entry.affected:
            return self._best(entry, rows, self._number_holds)
        # A change or a deletion says itself that it means the record with this number.
        if len(rows) > 1 and not entry.record.title:
            rows = [row for row in rows if row.state != "withdrawn"] or rows[:1]
            return rows[0] if len(rows) == 1 else None
        return rows[0] if len(rows) == 1 else self._best(entry, rows, lambda *_: True)

    def _number_holds(self, row: Row, held: Record, like: Likeness) -> bool:
        seen = self._journal.seen_in(row.number)
        if like.same_wording or like.standard or like.same_abstract or not held.title:
            return True
        if seen == 2:
            return False
        return like.related or not (seen or like.another_work)

    def _by_identifier(self, entry: Entry, name: str) -> Row | None:
        rows = self._holders(identity.GIVEN + name)
        if not rows:
            return None
        if name.startswith(identity.MARC):
            return self._best(entry, rows, _agency_holds)
        own = set(entry.repository.split())
        ours = [row for row in rows if senders(row, name) & own]

        def holds(row: Row, held: Record, like: Likeness) -> bool:
            # Another metadata format may give its title and its names in another language.
            return like.related or like.authors is not False or held.scheme != entry.record.scheme

        return self._best(entry, ours, holds) or self._from_elsewhere(
            entry, name, [row for row in rows if row not in ours]
        )

    def _from_elsewhere(self, entry: Entry, name: str, rows: list[Row]) -> Row | None:
        """The same identifier came from another address, or from none that is known."""
        known, distinct = self._repositories.addresses(entry), has_own_name(name)
        fitting = []
        for row in rows:
            held, sent_by = row.record(), senders(row, name)
            like = likeness(entry.record, held)
            placed = bool(sent_by and entry.repository)
            if sent_by & known or (distinct and not placed):
                fits = like.same_title or _is_same_work(entry.record, held, like)
                fits = fits or (like.related and not like.another_work)
            elif distinct or (not sent_by and row.source == self._source):
                reformatted = held.scheme != entry.record.scheme
                fits = like.same_wording and (reformatted or not like.another_work)
                fits = fits or _is_same_work(entry.record, held, like)
            else:
                fits = _is_same_work(entry.record, held, like)
            if fits:
                fitting.append((like.score, row))
        if not fitting:
            return None
        row = max(fitting)[1]
        self._repositories.learn(entry, senders(row, name))
        return row

    def _deleted(self, entry: Entry, name: str) -> Row | None:
        """A repository's deletion has no content, so only its address says whose record it is."""
        rows = self._holders(identity.GIVEN + name)
        if name.startswith(identity.MARC):
            if entry.record.title:
                return self._best(entry, rows, _agency_holds)
            return rows[0] if len(rows) == 1 else None
        for addresses in (set(entry.repository.split()), self._repositories.addresses(entry)):
            if ours := [row for row in rows if senders(row, name) & addresses]:
                return max(ours, key=lambda row: (datestamp_of(row), row.number))
        unplaced = [row for row in rows if not (entry.repository and senders(row, name))]
        if not has_own_name(name):
            unplaced = [r for r in unplaced if r.source == self._source and not senders(r, name)]
        return unplaced[0] if len(unplaced) == 1 else None

    def _held_without_number(self, entry: Entry) -> list[Row]:
        """An earlier release may have read the same fields and found no number in them."""
        if not entry.record.source:
            return []
        numbers = self._rows.holders(identity.source_key(entry.record))
        rows = [self._rows.numbered(n) for n in numbers if self._journal.seen_in(n) < 2]
        if not rows and entry.datestamp and entry.record.scheme == "marc":
            # It read a saved response as plain MARCXML, and may have passed over a field.
            keys = blocking_keys(entry.record)
            near = {n for key in keys for n in self._rows.holders(key, _NEAREST)}
            alike = map(self._rows.numbered, sorted(near))
            rows = [row for row in alike if self._is_earlier_reading(entry, row)]
        return rows[:1]

    def _is_earlier_reading(self, entry: Entry, row: Row) -> bool:
        if self._journal.seen_in(row.number):
            return False
        held = row.record().source
        return bool(held) and all(field in entry.record.source for field in held)

    def _best(self, entry: Entry, rows: Iterable[Row], holds: Test) -> Row | None:
        held = [(row, row.record()) for row in rows]
        copies = [row for row, record in held if _same_source(record, entry.record)]
        if copies := copies or [row for row, _ in held if self._is_old_copy(entry, row)]:
            return copies[0]
        weighed = [(row, record, likeness(entry.record, record)) for row, record in held]
        fitting = [(like.score, row) for row, record, like in weighed if holds(row, record, like)]
        return max(fitting)[1] if fitting else None

    def _holders(self, *keys: str) -> list[Row]:
        numbers = dict.fromkeys(number for key in keys for number in self._rows.holders(key))
        return [self._rows.numbered(number) for number in numbers]


def _same_source(one: Record, other: Record) -> bool:
    return one.source == other.source if one.source else one == other


def _is_same_work(one: Record, other: Record, like: Likeness) -> bool:
    """By content alone. Every journal has an "Editorial" and a "Cover dan daftar isi"."""
    if like.authors is False:
        return False
    if like.standard or not set(one.urls).isdisjoint(other.urls):
        return like.same_title or like.same_abstract or like.agreements > 2
    if _same_source(one, other):
        return bool(like.authors or like.host or like.same_abstract)
    return like.same_title and like.distinctive and bool(like.authors) and not like.another_work


def _agency_holds(row: Row, held: Record, like: Likeness) -> bool:
    """A library that copies a record often keeps its 003 and puts its own number in 001."""
    return like.same_wording or bool(like.standard) or (like.related and like.agreements > 2)
