"""What stands beside a record on the shelf."""

from dataclasses import replace

from indexer.index.fields.keys import call_number_keys
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.search.drawers import DRAWERS, Entry, entries_from, with_records

EACH_SIDE = 3


def shelf(view: Searcher, record: Record) -> list[Entry]:
    """The call numbers around the record's first one; empty if it has none or stands alone."""
    key = shelf_place(record)
    if not key:
        return []
    drawer = DRAWERS["call_number"]
    before = entries_from(view, drawer, key, EACH_SIDE, "", backwards=True)
    entries = [*reversed(before), *entries_from(view, drawer, key, EACH_SIDE + 1, "")]
    if sum(entry.records for entry in entries) < 2:
        return []
    return [
        replace(entry, shown=(record,)) if entry.key == key and not entry.shown else entry
        for entry in with_records(view, drawer, entries)
    ]


def shelf_place(record: Record) -> str:
    return next((key for key, _ in call_number_keys(record)), "")
