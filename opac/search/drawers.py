"""Browsing: the card drawers in filing order, and the shelf beside a record."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from analyzers.sorting import primary_key
from indexer.index.fields import keys
from indexer.index.fields.declare import Keys
from indexer.index.query import any_of
from indexer.index.searcher import Searcher
from indexer.model import Person, Record, Title
from indexer.model.headings import person_heading
from indexer.model.headings.call_numbers import shelf_key
from opac.search.references import Entry, interfile, reference_entries

PAGE = 20  # entries
MOST_SHOWN = 2  # an entry with more records only counts them
_EACH_SIDE = 3  # of a record on the shelf


@dataclass(frozen=True, slots=True)
class Drawer:
    name: str
    field: str
    key: Callable[[str], str]  # where typed text files
    keys: Callable[[Record], Keys] | None = None  # where a record files, if its entries show it


DRAWERS = {
    drawer.name: drawer
    for drawer in (
        Drawer("author", keys.AUTHOR, keys.heading_key, keys.author_keys),
        Drawer("title", keys.TITLE, lambda t: keys.title_key(Title(t)), keys.title_keys),
        Drawer("subject", keys.SUBJECT, keys.heading_key),
        Drawer("call_number", keys.CALL_NUMBER, shelf_key, keys.call_number_keys),
    )
}


@dataclass(frozen=True, slots=True)
class BrowsePage:
    entries: list[Entry]
    earlier: bool
    later: str  # the key that follows, if any


def browse_page(
    searcher: Searcher, drawer: Drawer, start: str, language: str, *, backwards: bool = False
) -> BrowsePage:
    """The entries from the key `start` on, or those before it. Either end gives a full page."""
    before = (
        entries_from(searcher, drawer, start, PAGE + 1, language, backwards=True) if start else []
    )
    after = entries_from(searcher, drawer, start, PAGE + 1, language)
    first = len(before) if after and not backwards else max(len(before) - PAGE, 0)
    entries = [*reversed(before), *after]
    shown = with_records(searcher, drawer, entries[first : first + PAGE])
    later = entries[first + PAGE].key if first + PAGE < len(entries) else ""
    return BrowsePage(shown, earlier=first > 0, later=later)


def entries_from(
    searcher: Searcher,
    drawer: Drawer,
    start: str,
    limit: int,
    language: str,
    *,
    backwards: bool = False,
) -> list[Entry]:
    """The index's headings and the references between them, nearest first."""
    counts = searcher.reader.keys(drawer.field, start, limit, backwards=backwards)
    references = reference_entries(searcher, drawer.name, language)
    at = bisect_left(references, start, key=lambda entry: entry.key)
    near = references[max(at - limit, 0) : at] if backwards else references[at : at + limit]
    entries = interfile([*(Entry(key, label or key, n) for key, label, n in counts), *near])
    return (entries[::-1] if backwards else entries)[:limit]


def just_after(key: str) -> str:
    """No key holds a character below the space."""
    return f"{key} "


def starts_with(entry: Entry, key: str) -> bool:
    return entry.key.startswith(primary_key(key))


def inverted(searcher: Searcher, drawer: Drawer, typed: str) -> str:
    """The heading of a name typed in direct order, if it has cards."""
    heading = person_heading(Person(typed.title() if typed.islower() else typed))
    key = keys.person_key(heading)
    if drawer.name != "author" or key == drawer.key(typed):
        return ""
    found = entries_from(searcher, drawer, key, 1, "")
    return found[0].heading if found and starts_with(found[0], key) else ""


def with_records(searcher: Searcher, drawer: Drawer, entries: list[Entry]) -> list[Entry]:
    keys_of = drawer.keys
    if keys_of is None:
        return entries
    counts = {entry.key: entry.records for entry in entries}
    found = records_by_key(
        searcher, drawer.field, counts, lambda one: dict(keys_of(one)), MOST_SHOWN
    )
    return [replace(entry, shown=tuple(found.get(entry.key, ()))) for entry in entries]


def records_by_key(
    searcher: Searcher,
    field: str,
    counts: Mapping[str, int],
    keys_of: Callable[[Record], Iterable[str]],
    most: int,
) -> dict[str, list[Record]]:
    """In one request. Keys with more than `most` records are left out: they would fill it."""
    found: dict[str, list[Record]] = {key: [] for key, n in counts.items() if 0 < n <= most}
    if found:
        for record in searcher.records(any_of(field, found), sum(counts[key] for key in found)):
            for key in found.keys() & keys_of(record):
                found[key].append(record)
    return found


def shelf(searcher: Searcher, record: Record) -> list[Entry]:
    """The call numbers around the record's first one; empty if it has none or stands alone."""
    key = shelf_place(record)
    if not key:
        return []
    drawer = DRAWERS["call_number"]
    before = entries_from(searcher, drawer, key, _EACH_SIDE, "", backwards=True)
    entries = [*reversed(before), *entries_from(searcher, drawer, key, _EACH_SIDE + 1, "")]
    if sum(entry.records for entry in entries) < 2:
        return []
    return [
        replace(entry, shown=(record,)) if entry.key == key and not entry.shown else entry
        for entry in with_records(searcher, drawer, entries)
    ]


def shelf_place(record: Record) -> str:
    return next((key for key, _ in keys.call_number_keys(record)), "")
