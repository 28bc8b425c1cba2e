"""Loading batches into the store, each in a transaction of its own."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path, PurePath

import msgspec

from indexer.catalog.identity.keys import identifier, is_numbered
from indexer.catalog.identity.numbered import NumberMatcher
from indexer.catalog.identity.repositories import Repositories, located
from indexer.catalog.identity.unnumbered import ContentMatcher
from indexer.catalog.journal import BATCH_NOTE, FileReport, Journal, LoadReport
from indexer.catalog.lifecycle import LifeCycle, ambiguous, both_kept, not_held
from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.common.stages import ahead
from indexer.model.entries import Batch, Entry, Notice, Rejection
from indexer.store.database import Store
from indexer.store.rows import BLANK, Row

_decode = msgspec.msgpack.Decoder(Entry).decode


class DeferredEntries:
    """Entries set aside for later in a load. They wait on disk, so memory does not grow."""

    def __init__(self, store: Store, name: str) -> None:
        self._store, self._table = store, f"temp.waiting_{name}"
        store.execute(f"CREATE TABLE {self._table} (entry BLOB)")

    def add(self, entry: Entry) -> None:
        query = f"INSERT INTO {self._table} VALUES (?)"
        self._store.execute(query, (msgspec.msgpack.encode(entry),))

    def __iter__(self) -> Iterator[Entry]:
        for (entry,) in self._store.execute(f"SELECT entry FROM {self._table} ORDER BY rowid"):
            yield _decode(entry)

    def clear(self) -> None:
        self._store.execute(f"DELETE FROM {self._table}")


def load(
    store: Store,
    batches: Iterable[Batch],
    rejects: Path,
    *,
    dry_run: bool,
    author: str = "",
    on_write: Callable[[Row], None] = lambda row: None,
) -> LoadReport:
    """Rejected records are saved in the folder `rejects`."""
    with store.transaction(keep=False) if dry_run else nullcontext():
        loader = _Loader(store, LoadReport(dry_run=dry_run, by=author), rejects, on_write)
        for batch in batches:
            loader.load(batch)
        return loader.finish()


class _Loader:
    def __init__(
        self, store: Store, report: LoadReport, rejects: Path, on_write: Callable[[Row], None]
    ) -> None:
        self._store, self._report = store, report
        self._journal = Journal(store, report)
        self._journal.on_write = on_write
        self._repositories = Repositories(store, report.number)
        self._known_files = {PurePath(origin).name for origin in self._journal.rows.origins()}
        self._rejects = rejects / f"load-{report.number}.txt"
        self._doubtful = DeferredEntries(store, "doubtful")  # until the end of their file
        self._unmatched = DeferredEntries(store, "unmatched")  # likewise
        self._early = DeferredEntries(store, "early")  # a later file may bring their records

    def load(self, batch: Batch) -> None:
        report = self._report
        if not (batch.live and report.files):  # a repository's pages are reported as one file
            report.files.append(FileReport(batch.name))
        file = report.files[-1]
        file.sheets = batch.sheets
        before = file.records, report.rejected
        try:
            with self._store.transaction():
                self._read(batch, file)
                file.detected = batch.detected
                for key, value in batch.notes.items():
                    self._store.set_note(f"{BATCH_NOTE}{key}", value)
                self._journal.log()
        except UnreadableFile as error:
            file.error, (file.records, report.rejected) = str(error), before

    def finish(self) -> LoadReport:
        with self._store.transaction():
            cycle, by_number = self._start(self._journal.rows.source_number(""), "")
            for entry in self._early:
                self._apply_late(entry, cycle, by_number)
            self._journal.settle()
        return self._report

    def _start(self, source: int, name: str) -> tuple[LifeCycle, NumberMatcher]:
        self._journal.start_file(name or self._journal.rows.origin(source))
        cycle = LifeCycle(self._journal, source, self._tell, name, name in self._known_files)
        return cycle, NumberMatcher(self._journal, self._repositories, source, cycle.is_old_copy)

    def _read(self, batch: Batch, file: FileReport) -> None:
        source = self._journal.rows.source_number(batch.origin)
        cycle, by_number = self._start(source, "" if batch.live else PurePath(batch.name).name)
        by_content = ContentMatcher(self._journal, source)
        for item in ahead(batch.read()):
            if not isinstance(item, Entry):
                self._tell(item)
                continue
            file.records += 1
            if is_numbered(item):
                self._apply_numbered(located(item, batch), cycle, by_number)
            else:
                self._apply_unnumbered(item, cycle, by_content)
        for entry in self._doubtful:
            by_content.weigh(entry)
        for entry in self._doubtful:
            earlier = by_content.repeated(entry) or by_content.earlier_version(entry)
            if not earlier and (other := by_content.namesake(entry)):
                self._tell(Notice(entry.where, both_kept(entry, other)))
            cycle.put(entry, [earlier] if earlier else [])
        for entry in self._unmatched:
            # Where a withdrawal came before its record in one file, the record is the newer word.
            if entry.action == "withdraw" and not entry.datestamp and by_number.held(entry):
                self._journal.see(BLANK)
            else:
                self._early.add(entry)
        self._doubtful.clear()
        self._unmatched.clear()

    def _apply_numbered(self, entry: Entry, cycle: LifeCycle, by_number: NumberMatcher) -> None:
        held = by_number.held(entry)
        if entry.action in ("amend", "withdraw"):
            if held:
                cycle.change(entry, held[0])
                return
            if entry.action == "withdraw":
                self._repositories.remember_deletion(entry)
            self._unmatched.add(entry)
        elif not held and self._repositories.deleted_since(entry):
            self._journal.see(BLANK)
        else:
            for other in [] if held else by_number.namesakes(entry)[:1]:
                self._tell(Notice(entry.where, both_kept(entry, other)))
            cycle.put(entry, held)

    def _apply_unnumbered(self, entry: Entry, cycle: LifeCycle, by_content: ContentMatcher) -> None:
        if entry.action in ("amend", "withdraw"):
            if found := by_content.named_by_deletion(entry):
                cycle.change(entry, found)
            else:
                self._unmatched.add(entry)
        elif identical := by_content.identical(entry):
            cycle.put(entry, [identical])
        elif by_content.has_candidates(entry):
            self._doubtful.add(entry)
        else:
            cycle.put(entry, [])

    def _apply_late(self, entry: Entry, cycle: LifeCycle, by_number: NumberMatcher) -> None:
        fields = tuple(entry.record.source)
        if held := by_number.held(entry):
            cycle.change(entry, held[0])
        elif len(by_number.namesakes(entry)) > 1:
            self._tell(Rejection(entry.where, ambiguous(entry), fields))
        elif entry.action == "withdraw":
            self._journal.see(BLANK)
            if not identifier(entry) or entry.local:  # a repository lists deletions we never saw
                self._tell(Notice(entry.where, not_held(entry)))
        elif entry.record.title:
            entry.action = "replace"
            cycle.put(entry, [])
        else:
            self._tell(Rejection(entry.where, not_held(entry), fields))

    def _tell(self, item: Notice | Rejection) -> None:
        report = self._report
        if isinstance(item, Notice):
            report.warn(item.where, item.message)
            return
        report.rejected += 1
        report.warn(item.where, _("rejected: %(cause)s", cause=item.cause))
        if not report.dry_run:
            self._save(item)

    def _save(self, rejection: Rejection) -> None:
        lines = [f"# {rejection.where}: {rejection.cause}"]
        lines += [f"{field.tag}: {field.value}" for field in rejection.fields]
        self._rejects.parent.mkdir(exist_ok=True)
        with self._rejects.open("ab") as file:
            text = "\n".join(lines).encode("utf-8", "replace")
            file.write(b"\n".join(filter(None, (text, rejection.raw))) + b"\n\n")
        self._report.rejected_file = str(self._rejects)
