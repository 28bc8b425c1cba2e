"""Remapping the whole store, as one load."""

from collections import Counter
from collections.abc import Iterator

from indexer.engines.protocol import Progress
from indexer.i18n import _
from indexer.intake.notices import Tally
from indexer.loading.journal import Journal
from indexer.loading.report import FileReport, LoadReport
from indexer.model import Record
from indexer.model.entries import Notice
from indexer.remapping.remapper import Remapper
from indexer.remapping.sampling import harvest_advice, is_thin
from indexer.remapping.stored import NotRemapped
from indexer.store.database import Store
from indexer.store.rows import Row

_ROWS_AT_ONCE = 200


def remap(store: Store, remapper: Remapper, progress: Progress, *, dry_run: bool) -> LoadReport:
    """All in one transaction. A record that cannot be mapped again counts as unchanged."""
    file = FileReport("remap")
    report = LoadReport(dry_run=dry_run, files=[file])
    left, schemes = Tally(), set()
    thin: Counter[int] = Counter()
    with store.transaction(keep=not dry_run):
        journal = Journal(store, report)
        journal.start_file()
        for row in _rows(store, progress):
            held = row.record()
            file.records += 1
            schemes.add(held.scheme)
            if is_thin(held):
                thin[row.source] += 1
            try:
                journal.save(remapper.remapped(row, held), row)
            except NotRemapped as cause:
                journal.see(row)
                left.add(Notice(_known_as(row, held), _("left as it is: %(cause)s", cause=cause)))
        for notice in left.notices():
            report.warn(notice.where, notice.message)
        for advice in harvest_advice(store, thin):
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
