"""Recognising records that have only a local number, or none.

Two libraries both have a record 1, and one library saves its export under many names. So neither
number nor file name decides: a file is taken for a new version of an earlier source when most of
its records say so, and only then may its changed records overwrite that source's. Even then
a title that names something else is another work, for numbers are used again.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from indexer.catalog.identity.evidence import Likeness, blocking_keys, likeness
from indexer.catalog.identity.keys import LOCAL, local_key, source_key, values
from indexer.catalog.journal import Journal
from indexer.model import Record
from indexer.model.entries import Entry
from indexer.store.rows import Row

_LARGEST_BLOCK = 12  # a blocking key that more records than this share points at none of them
_ENOUGH = 3  # records in a file for its agreement to vouch for its numbers


class Candidate(NamedTuple):
    same_number: bool
    other_number: bool
    like: Likeness
    row: Row

    def resembles(self) -> bool:
        """Enough within one source."""
        like = self.like
        if not like.same_wording or False in (like.part, like.standard):
            return False
        if self.other_number:
            return like.title == 100 and not like.conflicts
        if not self.same_number and False in (like.authors, like.page):
            return False
        return like.conflicts <= 1 and (like.distinctive or not like.another_work)

    def fits_its_number(self) -> bool:
        """Enough within a source whose numbers are shown to have stayed as they were."""
        like = self.like
        if like.same_wording:
            return like.conflicts <= 1 and (like.distinctive or like.part is not False)
        retitled = like.same_abstract or (like.standard and not like.related)
        return bool(retitled) and not like.conflicts

    def speaks_for_itself(self) -> bool:
        """Enough whatever the source: neither the number nor the title agrees by chance."""
        like = self.like
        alike = like.same_wording and not like.another_work
        return self.same_number and alike and like.conflicts <= like.agreements

    def vouches(self) -> bool:
        """Enough to suggest that a file of another name continues this record's source."""
        like = self.like
        identical = (
            like.same_wording and like.title == 100 and (like.distinctive or like.agreements > 0)
        )
        return (identical and not (self.other_number or like.conflicts)) or self.speaks_for_itself()


class ContentMatcher:
    """For one file."""

    def __init__(self, journal: Journal, source: int) -> None:
        self._journal, self._rows, self._source = journal, journal.rows, source
        self._entries = 0
        self._identical: Counter[int] = Counter()
        self._similar: Counter[int] = Counter()
        self._sizes: dict[int, int] = {}

    def identical(self, entry: Entry) -> Row | None:
        """A held record with the same fields. Equal rows without numbers each keep their own."""
        self._entries += 1
        numbers = self._rows.holders(source_key(entry.record))
        if len(numbers) > 1 and entry.local:  # equal records that only their MFNs tell apart
            own = set(self._rows.holders(local_key(entry.local)))
            numbers.sort(key=lambda number: number not in own)
        free = next((n for n in numbers if self._journal.seen_in(n) < 2), None)
        if free is None:
            return self.repeated(entry)
        row = self._rows.numbered(free)
        self._identical[row.source] += 1
        return row

    def repeated(self, entry: Entry) -> Row | None:
        """The record with the same fields and the same number, which the file has given before."""
        numbers = self._rows.holders(source_key(entry.record)) if entry.local else []
        rows = map(self._rows.numbered, numbers)
        return next((row for row in rows if _local(row) == local_key(entry.local)), None)

    def has_candidates(self, entry: Entry) -> bool:
        return any(self._numbers(entry))

    def weigh(self, entry: Entry) -> None:
        """Let an entry with no identical record vote for the sources that it may continue."""
        self._similar.update(
            {
                each.row.source
                for each in self._candidates(entry)
                if (each.row.source == self._source and each.resembles())
                or (each.vouches() and not self._journal.seen_in(each.row.number))
            }
        )

    def earlier_version(self, entry: Entry) -> Row | None:
        """Once every entry has been weighed: the held record that this one corrects."""
        fitting = [each for each in self._candidates(entry) if self._fits(each)]
        best = max(fitting, key=_closeness, default=None)
        return best.row if best else None

    def namesake(self, entry: Entry) -> Row | None:
        """The record that had the entry's number in an earlier version of its file."""
        for number in self._rows.holders(local_key(entry.local)) if entry.local else ():
            if not self._journal.seen_in(number):
                row = self._rows.numbered(number)
                if row.state == "public" and (row.source == self._source or self._proven(row)):
                    return row
        return None

    def named_by_deletion(self, entry: Entry) -> Row | None:
        """A deletion may carry nothing but its number, which must then be unambiguous."""
        named = [each for each in self._candidates(entry, seen=True) if each.same_number]
        if entry.record.title:
            named = [each for each in named if each.speaks_for_itself()]
        else:
            named = [each for each in named if each.row.record().scheme == entry.record.scheme]
        own = [each for each in named if each.row.source == self._source] or named
        return own[0].row if len(own) == 1 else None

    def _fits(self, candidate: Candidate) -> bool:
        if candidate.speaks_for_itself():
            return True
        if candidate.same_number and self._proven(candidate.row) and candidate.fits_its_number():
            return True
        return self._continues(candidate.row.source) and candidate.resembles()

    def _continues(self, source: int) -> bool:
        agreeing = self._identical[source] + self._similar[source]
        if agreeing and source not in self._sizes:
            self._sizes[source] = self._rows.source_size(source, self._entries)
        return agreeing > 0 and agreeing * 2 >= self._sizes[source]

    def _proven(self, row: Row) -> bool:
        vouched = self._identical[row.source] > 0 or self._entries >= _ENOUGH
        return vouched and self._continues(row.source)

    def _numbers(self, entry: Entry, *, seen: bool = False) -> Iterator[int]:
        numbers = set(self._rows.holders(local_key(entry.local))) if entry.local else set()
        for key in blocking_keys(entry.record):
            if len(holders := self._rows.holders(key, _LARGEST_BLOCK + 1)) <= _LARGEST_BLOCK:
                numbers.update(holders)
        return (n for n in sorted(numbers) if seen or self._journal.seen_in(n) < 2)

    def _candidates(self, entry: Entry, *, seen: bool = False) -> Iterator[Candidate]:
        local, agency = local_key(entry.local), _agency(entry.record)
        for row in map(self._rows.numbered, self._numbers(entry, seen=seen)):
            held, held_local = row.record(), _local(row)
            if held.kind == entry.record.kind and not _says_less(entry.record, held):
                same = local == held_local and len({agency, _agency(held)} - {""}) < 2
                numbered = bool(local and held_local)
                like = likeness(entry.record, held)
                yield Candidate(numbered and same, numbered and not same, like, row)


def _says_less(record: Record, held: Record) -> bool:
    """A list of copies gives only their titles, and must not replace a book's description."""
    return record.scheme == "slims-items" and held.scheme != record.scheme


def _local(row: Row) -> str:
    return next(map(local_key, values(row, LOCAL)), "")


def _agency(record: Record) -> str:
    """MARC 003: whose number the 001 is."""
    fields = record.source if record.scheme == "marc" else []
    return next((field.value.strip().casefold() for field in fields if field.tag == "003"), "")


def _closeness(candidate: Candidate) -> tuple[bool, bool, tuple[bool, float]]:
    return candidate.resembles(), candidate.same_number, candidate.like.score
