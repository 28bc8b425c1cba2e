"""Applying today's mapping to the source fields that each stored record keeps."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from math import ceil
from pathlib import Path

from msgspec.structs import replace

from indexer.catalog.identity import keys
from indexer.catalog.journal import BATCH_NOTE, FileReport, Journal, LoadReport
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.protocol import Progress
from indexer.intake.containers.marc import MARK
from indexer.intake.declarations import Scheme
from indexer.intake.files import NoticeCounter
from indexer.intake.finishing import finished
from indexer.intake.formats import scheme_of
from indexer.intake.schemes.scheme_file import Table, own_scheme, read_scheme_file
from indexer.intake.tagged_files import with_names
from indexer.model import Number, Record
from indexer.model.entries import Entry, Notice, Rejection
from indexer.model.numbers import IDENTIFYING, number_key
from indexer.store.database import Store
from indexer.store.rows import Row, Rows, digest_of, encode


class NotRemapped(Exception):
    """The record must stay as it is. The message says why."""


def _stored_entry(held: Record, scheme: Scheme) -> Entry:
    """From a stored record's source fields to an entry, through the code that a load uses."""
    names = {one.tag: one.name for one in held.unmapped if one.name}  # the FDT is not stored
    for item in scheme.remap(held):
        if not isinstance(item, Notice):
            outcome = finished(with_names(item, names))
            if isinstance(outcome, Rejection):
                raise NotRemapped(outcome.cause)
            if isinstance(outcome, Entry) and outcome.record.title:
                return outcome
    raise NotRemapped(_("its stored fields give no title"))


# What a record has gained since it was read, which its source fields do not tell.


def _with_history(entry: Entry, held: Record) -> Record:
    """The entry's record with the held one's state, numbers and link to its successor."""
    fresh = entry.record
    successors = [
        link
        for link in held.relations
        if link.type == "replaced_by" and link not in fresh.relations
    ]
    return replace(
        fresh,
        state=held.state,
        numbers=_numbers(fresh.numbers, held.numbers, number_key(entry.affected)),
        relations=fresh.relations + successors,
        source=held.source,
    )


def _numbers(fresh: list[Number], held: list[Number], affected: str) -> list[Number]:
    """No identifying number is dropped. They stand in the order that a load gives them."""
    if fresh == held:
        return held
    known = {(one.type, number_key(one.value)): one for one in held if one.type in IDENTIFYING}
    numbers = []
    for number in fresh:
        earlier = known.pop((number.type, number_key(number.value)), number)
        numbers.append(replace(number, former=earlier.former))
    if affected and held and number_key(held[0].value) == affected:  # renumbered by tag 004
        numbers = [one for one in numbers if number_key(one.value) != affected]
        return [held[0], *numbers, *(one for one in known.values() if one is not held[0])]
    return [*numbers, *known.values()]


# Finding again the scheme file with which a library's own database was loaded.


class OwnSchemes:
    """`given` are the files that the librarian names; `folder` holds the starter files."""

    def __init__(self, store: Store, folder: Path, given: list[Table]) -> None:
        self._store, self._folder, self._given = store, folder, given
        self._noted: dict[int, Table | None] = {}

    def find(self, name: str, source: int) -> tuple[Table, bool]:
        """The table, and whether it is surely the record's own and not only of the same name."""
        if source not in self._noted:
            self._noted[source] = self._loaded_with(source)
        for table in (*self._given, self._noted[source]):
            if table and table.name == name:
                return table, True
        found = [table for table in self._in_folder if table.name == name]
        if not found or any(table != found[0] for table in found):
            raise NotRemapped(_name_the_file(name))
        return found[0], False

    def _loaded_with(self, source: int) -> Table | None:
        origin = Rows(self._store).origin(source)
        path = self._store.note(f"{BATCH_NOTE}scheme {origin}")
        return usable_table(Path(path)) if path else None

    @cached_property
    def _in_folder(self) -> list[Table]:
        return list(filter(None, map(usable_table, sorted(self._folder.glob("*.toml")))))


def _name_the_file(name: str) -> str:
    return _(
        "the scheme file of %(scheme)s was not found; name it with `opac remap --profile FILE`",
        scheme=name,
    )


def usable_table(path: Path) -> Table | None:
    try:
        return read_scheme_file(path)
    except BadRequest:  # gone, or a starter that was never filled in
        return None


# One stored row, as today's mapping would have it.


class Remapper:
    def __init__(
        self, store: Store, schemes_folder: Path, scheme_files: Iterable[Path] = ()
    ) -> None:
        given = [read_scheme_file(path) for path in scheme_files]
        self._rows, self._own = Rows(store), OwnSchemes(store, schemes_folder, given)

    def remapped(self, row: Row, held: Record) -> Row:
        """`held` is the row's record. Raises `NotRemapped` where something would be lost."""
        if row.by_hand:
            raise NotRemapped(_("it has been changed at the desk"))
        entry = self._entry(held, row.source)
        record = _with_history(entry, held)
        data = encode(record)
        if digest_of(data) == row.digest:
            return row
        # Only a project in CARIS's own tags has its amendments written into its source.
        if row.amended and held.kind == "project" and held.scheme != "caris":
            raise NotRemapped(_("it has been amended, and its stored fields may lack the change"))
        for key in set(keys.number_keys(record)) - set(keys.number_keys(held)):
            if set(self._rows.holders(key)) - {row.number}:
                raise NotRemapped(_("it would take the number of another record"))
        return keys.rekeyed(row.holding(record, data), entry)

    def _entry(self, held: Record, source: int) -> Entry:
        if not held.source:
            raise NotRemapped(_("it has no stored fields"))
        if scheme := scheme_of(held):
            return _stored_entry(held, scheme)
        table, sure = self._own.find(held.scheme, source)
        entry = _stored_entry(held, own_scheme(table))
        # A starter has the name of the file that was made from it, but reads fewer tags.
        unread = {one.tag for one in entry.record.unmapped} - {one.tag for one in held.unmapped}
        if unread and not sure:
            raise NotRemapped(_name_the_file(held.scheme))
        return entry


# Whether a remap is worth running, judged by trying it on a sample of each source.

SAMPLE = 5_000
_LEAST_OF_A_SOURCE = 20


@dataclass
class Survey:
    outdated: int = 0  # public records and drafts that a remap would change
    exact: bool = True  # every record was tried
    advice: list[str] = field(default_factory=list)


def survey(store: Store, remapper: Remapper) -> Survey:
    found = Survey()
    thin: Counter[int] = Counter()
    for row, weight in _sample(store):
        found.exact = found.exact and weight == 1
        if row.state not in ("public", "draft"):
            continue
        held = row.record()
        if _is_thin(held):
            thin[row.source] += weight
        with suppress(NotRemapped):
            found.outdated += weight * (remapper.remapped(row, held).digest != row.digest)
    if found.outdated:
        found.advice.append(_remap_advice(found))
    found.advice += _harvest_advice(store, thin)
    return found


def _sample(store: Store) -> Iterator[tuple[Row, int]]:
    """Rows at even steps through each source, with the number of rows that each stands for."""
    sizes = dict(store.execute("SELECT source, count(*) FROM records GROUP BY 1").fetchall())
    total, rows = sum(sizes.values()), Rows(store)
    for source, size in sizes.items():
        step = ceil(size / max(SAMPLE * size / total, _LEAST_OF_A_SOURCE))
        numbers = store.execute("SELECT number FROM records WHERE source = ?", (source,))
        for taken, (number,) in enumerate(islice(numbers, 0, None, step)):
            yield rows.numbered(number), min(step, size - taken * step)


def _remap_advice(found: Survey) -> str:
    count = found.outdated
    if found.exact:
        opening = _("Records that today's mapping would change: %(count)s.", count=f"{count:,}")
    else:
        rounded = f"{round(count, 2 - len(str(count))):,}"
        opening = _("Records that today's mapping would change: about %(count)s.", count=rounded)
    return f"{opening} {_('Run `opac remap`; `opac remap --dry-run` lists the first of them.')}"


def _is_thin(held: Record) -> bool:
    """MARC made from a few Dublin Core elements, which no mapping can make whole."""
    if held.state != "public" or held.scheme != "marc":
        return False
    fields = {one.tag: one.value for one in held.source}
    return "001" not in fields and fields.get("042", "").endswith(f"{MARK}adc")


def _harvest_advice(store: Store, thin: Mapping[int, int]) -> Iterator[str]:
    """For each repository among the sources that sent thin records."""
    for source in thin:
        origin = Rows(store).origin(source)
        if origin.startswith(("http://", "https://")):
            yield _(
                "%(url)s sent thin MARC records, which a remap cannot make whole. "
                "Run `opac harvest %(url)s`.",
                url=origin,
            )


# Remapping the whole store, as one load.

_ROWS_AT_ONCE = 200


def remap(store: Store, remapper: Remapper, progress: Progress, *, dry_run: bool) -> LoadReport:
    """All in one transaction. A record that cannot be mapped again counts as unchanged."""
    file = FileReport("remap")
    report = LoadReport(dry_run=dry_run, files=[file])
    left, schemes = NoticeCounter(), set()
    thin: Counter[int] = Counter()
    with store.transaction(keep=not dry_run):
        journal = Journal(store, report)
        journal.start_file(file.name)
        for row in _rows(store, progress):
            held = row.record()
            file.records += 1
            schemes.add(held.scheme)
            if _is_thin(held):
                thin[row.source] += 1
            try:
                journal.save(remapper.remapped(row, held), row)
            except NotRemapped as cause:
                journal.see(row)
                left.add(Notice(_known_as(row, held), _("left as it is: %(cause)s", cause=cause)))
        for notice in left.notices():
            report.warn(notice.where, notice.message)
        for advice in _harvest_advice(store, thin):
            report.warn("", advice)
        file.detected = ", ".join(sorted(schemes - {""}))
        journal.settle()
    return report


def _rows(store: Store, progress: Progress) -> Iterator[Row]:
    """A page at a time, because SQLite may repeat rows that are written during one query."""
    (last,) = store.execute("SELECT coalesce(max(number), 0) FROM records").fetchone()
    query = "SELECT * FROM records WHERE number > ? AND number <= ? AND state != 'removed'"
    for done in range(0, last, _ROWS_AT_ONCE):
        progress(done, last)
        yield from (
            Row(*one) for one in store.execute(query, (done, done + _ROWS_AT_ONCE)).fetchall()
        )
    progress(last, last)


def _known_as(row: Row, held: Record) -> str:
    return f'{row.id} "{held.title[:60]}"'
