"""A handful of entries from any point of a drawer."""

from bisect import bisect_left
from dataclasses import dataclass, replace

from indexer.engines.protocol import Edition
from indexer.fields.browse import person_key
from indexer.headings import person_heading
from indexer.model import Person
from indexer.view import View
from opac.search.drawer.changed_names import name_references
from opac.search.drawer.concepts import concept_entries
from opac.search.drawer.entries import Drawer, Entry, filed_together
from opac.search.drawer.records import records_by_key

PAGE = 20
MOST_SHOWN = 2  # an entry with more records only counts them

_guides: dict[tuple[Edition, str, str], list[Entry]] = {}


@dataclass(frozen=True, slots=True)
class Handful:
    entries: list[Entry]
    earlier: bool
    later: str  # the key that follows, if any


def flip(
    view: View, drawer: Drawer, start: str, language: str, *, backwards: bool = False
) -> Handful:
    """The entries from the key `start` on, or those before it. Either end gives a full page."""
    before = entries_from(view, drawer, start, PAGE + 1, language, backwards=True) if start else []
    after = entries_from(view, drawer, start, PAGE + 1, language)
    first = len(before) if after and not backwards else max(len(before) - PAGE, 0)
    entries = [*reversed(before), *after]
    shown = with_records(view, drawer, entries[first : first + PAGE])
    later = entries[first + PAGE].key if first + PAGE < len(entries) else ""
    return Handful(shown, earlier=first > 0, later=later)


def entries_from(
    view: View, drawer: Drawer, start: str, limit: int, language: str, *, backwards: bool = False
) -> list[Entry]:
    """The index's headings and the references between them, nearest first."""
    counts = view.reader.keys(drawer.field, start, limit, backwards=backwards)
    guides = _guide_cards(view, drawer, language)
    at = bisect_left(guides, start, key=lambda entry: entry.key)
    near = guides[max(at - limit, 0) : at] if backwards else guides[at : at + limit]
    entries = filed_together([*(Entry(key, label or key, n) for key, label, n in counts), *near])
    return (entries[::-1] if backwards else entries)[:limit]


def just_after(key: str) -> str:
    """No key holds a character below the space."""
    return f"{key} "


def starts_with(entry: Entry, key: str) -> bool:
    """Two spaces bring in the tone marks of a Thai key, which only break ties."""
    return entry.key.startswith(key.partition("  ")[0])


def inverted(view: View, drawer: Drawer, typed: str) -> str:
    """The heading of a name typed in direct order, if it has cards."""
    heading = person_heading(Person(typed.title() if typed.islower() else typed))
    key = person_key(heading)
    if drawer.name != "author" or key == drawer.key(typed):
        return ""
    found = entries_from(view, drawer, key, 1, "")
    return found[0].heading if found and starts_with(found[0], key) else ""


def with_records(view: View, drawer: Drawer, entries: list[Entry]) -> list[Entry]:
    keys = drawer.keys
    if keys is None:
        return entries
    counts = {entry.key: entry.records for entry in entries}
    found = records_by_key(view, drawer.field, counts, lambda one: dict(keys(one)), MOST_SHOWN)
    return [replace(entry, shown=tuple(found.get(entry.key, ()))) for entry in entries]


def _guide_cards(view: View, drawer: Drawer, language: str) -> list[Entry]:
    """What stands between the index's keys; worked out once for each state of the index."""
    if drawer.name not in ("author", "subject"):
        return []
    edition = view.reader.edition
    name = (edition, drawer.name, language if drawer.name == "subject" else "")
    guides = _guides.get(name)
    if guides is None:
        found = (
            name_references(view) if drawer.name == "author" else concept_entries(view, language)
        )
        guides = filed_together(list(found))
        for old in list(_guides):
            if old[0] != edition:
                _guides.pop(old, None)
        _guides[name] = guides
    return guides
