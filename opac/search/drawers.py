"""The card drawers: headings in filing order, with their references."""

import logging
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from analyzers.languages import languages
from analyzers.names import name_key
from analyzers.sorting import sort_key
from indexer.index.fields import keys as browse
from indexer.index.fields.declare import Keys
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import AUTHOR, heading_key, person_key
from indexer.index.protocol import FacetCount, FacetRequest, IndexVersion, Request
from indexer.index.query import Or, Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Person, Record, Title
from indexer.model.concept import SCIENTIFIC
from indexer.model.headings import person_heading
from indexer.model.headings.call_numbers import shelf_key
from indexer.vocabulary import Concept, Thesaurus

# The four drawers, and what stands in them.


@dataclass(frozen=True, slots=True)
class Drawer:
    name: str
    field: str
    key: Callable[[str], str]  # where typed text files
    keys: Callable[[Record], Keys] | None = None  # where a record files, if its entries show it


DRAWERS = {
    drawer.name: drawer
    for drawer in (
        Drawer("author", browse.AUTHOR, browse.heading_key, browse.author_keys),
        Drawer("title", browse.TITLE, lambda t: browse.title_key(Title(t)), browse.title_keys),
        Drawer("subject", browse.SUBJECT, browse.heading_key),
        Drawer("call_number", browse.CALL_NUMBER, shelf_key, browse.call_number_keys),
    )
}


class Reference(NamedTuple):
    key: str
    heading: str


@dataclass(frozen=True, slots=True)
class Entry:
    """A heading with cards behind it, a reference to other headings, or both."""

    key: str
    heading: str
    records: int = 0
    references: tuple[Reference, ...] = ()
    preferred: bool = True  # "see also"; a form that is not used says "see"
    descriptors: tuple[str, ...] = ()  # values of the descriptor facet that file here
    shown: tuple[Record, ...] = ()

    def query(self, drawer: Drawer) -> Query:
        concepts = (Term(FACETS["descriptor"].field.name, key) for key in self.descriptors)
        return Or((Term(drawer.field, self.key), *concepts))


def filed_together(entries: list[Entry]) -> list[Entry]:
    """In filing order, with the entries that share a key made one."""
    merged: dict[str, Entry] = {}
    for entry in entries:
        if held := merged.get(entry.key):
            entry = replace(
                held if held.records or not entry.records else entry,
                records=held.records + entry.records,
                references=tuple(dict.fromkeys(held.references + entry.references)),
                preferred=held.preferred or entry.preferred,
                descriptors=held.descriptors + entry.descriptors,
            )
        merged[entry.key] = entry
    return [merged[key] for key in sorted(merged) if key]


# The records behind a run of keys, fetched in one request.


def records_by_key(
    view: Searcher,
    field: str,
    counts: Mapping[str, int],
    keys_of: Callable[[Record], Iterable[str]],
    most: int,
) -> dict[str, list[Record]]:
    """Only for the keys with up to `most` records, so that a crowded one starves no other."""
    found: dict[str, list[Record]] = {key: [] for key, n in counts.items() if 0 < n <= most}
    if found:
        for record in view.records(any_of(field, found), limit=sum(counts[key] for key in found)):
            for key in found.keys() & keys_of(record):
                found[key].append(record)
    return found


# The subject drawer's concepts: one heading each, in the reader's language.

MOST_SEE_ALSO = 12

_REFERRED_LANGUAGES = (*languages(), SCIENTIFIC)


def concept_entries(view: Searcher, language: str) -> Iterator[Entry]:
    """The concepts that have cards, and the references that lead to them."""
    thesaurus, held = view.thesaurus, _held_concepts(view)
    headings = {id_: _heading(thesaurus, concept, language) for id_, (concept, _) in held.items()}
    # A broader term with no cards of its own still leads to those below it.
    above = {up.id: up for id_ in held for up in thesaurus.broader(id_) if up.id not in held}
    for concept in above.values():
        see_also = _see_also(thesaurus, concept, headings)
        yield Entry(*_heading(thesaurus, concept, language), references=see_also)
    for concept, count in held.values():
        own, see_also = headings[concept.id], _see_also(thesaurus, concept, headings)
        yield Entry(*own, count.records, see_also, descriptors=(count.key,))
        for term_language, term in concept.terms():
            if term_language in _REFERRED_LANGUAGES and (key := sort_key(term)) != own.key:
                yield Entry(key, _capital(term), references=(own,), preferred=False)


def _held_concepts(view: Searcher) -> dict[str, tuple[Concept, FacetCount]]:
    field = FACETS["descriptor"].field.name
    counts = view.search(Request(limit=0, facets=[FacetRequest(field, None)])).facets[field]
    found = ((view.thesaurus.find(count.key), count) for count in counts)
    return {concept.id: (concept, count) for concept, count in found if concept}


def _heading(thesaurus: Thesaurus, concept: Concept, language: str) -> Reference:
    label = thesaurus.label(concept, language)
    return Reference(sort_key(label), _capital(label))


def _see_also(
    thesaurus: Thesaurus, concept: Concept, headings: dict[str, Reference]
) -> tuple[Reference, ...]:
    near = (*thesaurus.narrower(concept.id), *thesaurus.related(concept.id))
    found = {headings[other.id] for other in near if other.id in headings}
    return tuple(sorted(found)[:MOST_SEE_ALSO])


def _capital(label: str) -> str:
    """But pH and mRNA are left alone."""
    return label[:1].upper() + label[1:] if label.split(" ")[0].islower() else label


# References from the library's own names.txt, and between one name's headings.

NAMES_FILE = "names.txt"

_FORMS = "'Old name = New name' or 'Variant => Heading'"
_SEE = re.compile(r"=>|->|→")
_SEE_ALSO = re.compile(r"[=\t]")


class NameLine(NamedTuple):
    unused: list[str]  # each gets a "see" reference
    used: list[str]  # these refer to one another with "see also"


def read_names(text: str) -> tuple[list[NameLine], list[str]]:
    """The lines of names.txt, and a message for each line that makes no reference."""
    lines, faults = [], []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        *before, last = _SEE.split(line)
        found = NameLine(_names("=".join(before)), _names(last))
        if found.used and len(found.unused) + len(found.used) > 1:
            lines.append(found)
        else:
            faults.append(f"{NAMES_FILE}, line {number}: expected {_FORMS}")
    return lines, faults


def name_references(view: Searcher) -> Iterator[Entry]:
    """Only to headings that have cards: a blind reference wastes the reader's time."""
    lines, faults = read_names(view.vocabulary.files.get(NAMES_FILE, ""))
    for fault in faults:
        logging.getLogger(__name__).warning(fault)
    held = _held(view, {key for line in lines for name in line.used for key in _keys(name)})
    for line in lines:
        targets = {
            name: next((held[k] for k in _keys(name) if k in held), None) for name in line.used
        }
        for name in (*line.unused, *line.used):
            own = targets.get(name) or Reference(heading_key(name), name)
            others = tuple(one for one in targets.values() if one and one.key != own.key)
            if others:
                yield Entry(own.key, own.heading, references=others, preferred=name in targets)


def with_other_headings(view: Searcher, entry: Entry) -> Entry:
    """Cataloguers may enter one name under different words. Each heading refers to the others."""
    key = name_key(entry.heading)
    if " " not in key:
        return entry
    counted = FacetRequest(AUTHOR, None)
    request = Request(Term(FACETS["author"].field.name, key), limit=0, facets=[counted])
    others = [
        Reference(one.key, one.label)
        for one in view.search(request).facets[AUTHOR]
        if one.key != entry.key and name_key(one.label) == key
    ]
    return replace(entry, references=tuple(dict.fromkeys((*entry.references, *others))))


def _names(text: str) -> list[str]:
    return [name for part in _SEE_ALSO.split(text) if (name := " ".join(part.split()))]


def _keys(name: str) -> tuple[str, str]:
    """A person may be listed in direct order."""
    return heading_key(name), person_key(person_heading(Person(name)))


def _held(view: Searcher, keys: set[str]) -> dict[str, Reference]:
    if not keys:
        return {}
    request = Request(any_of(AUTHOR, sorted(keys)), limit=0, facets=[FacetRequest(AUTHOR, None)])
    counts = view.search(request).facets[AUTHOR]
    return {key: Reference(key, label or key) for key, label, _ in counts if key in keys}


# A handful of entries from any point of a drawer.

PAGE = 20
MOST_SHOWN = 2  # an entry with more records only counts them

_guides: dict[tuple[IndexVersion, str, str], list[Entry]] = {}


@dataclass(frozen=True, slots=True)
class BrowsePage:
    entries: list[Entry]
    earlier: bool
    later: str  # the key that follows, if any


def flip(
    view: Searcher, drawer: Drawer, start: str, language: str, *, backwards: bool = False
) -> BrowsePage:
    """The entries from the key `start` on, or those before it. Either end gives a full page."""
    before = entries_from(view, drawer, start, PAGE + 1, language, backwards=True) if start else []
    after = entries_from(view, drawer, start, PAGE + 1, language)
    first = len(before) if after and not backwards else max(len(before) - PAGE, 0)
    entries = [*reversed(before), *after]
    shown = with_records(view, drawer, entries[first : first + PAGE])
    later = entries[first + PAGE].key if first + PAGE < len(entries) else ""
    return BrowsePage(shown, earlier=first > 0, later=later)


def entries_from(
    view: Searcher,
    drawer: Drawer,
    start: str,
    limit: int,
    language: str,
    *,
    backwards: bool = False,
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


def inverted(view: Searcher, drawer: Drawer, typed: str) -> str:
    """The heading of a name typed in direct order, if it has cards."""
    heading = person_heading(Person(typed.title() if typed.islower() else typed))
    key = person_key(heading)
    if drawer.name != "author" or key == drawer.key(typed):
        return ""
    found = entries_from(view, drawer, key, 1, "")
    return found[0].heading if found and starts_with(found[0], key) else ""


def with_records(view: Searcher, drawer: Drawer, entries: list[Entry]) -> list[Entry]:
    keys = drawer.keys
    if keys is None:
        return entries
    counts = {entry.key: entry.records for entry in entries}
    found = records_by_key(view, drawer.field, counts, lambda one: dict(keys(one)), MOST_SHOWN)
    return [replace(entry, shown=tuple(found.get(entry.key, ()))) for entry in entries]


def _guide_cards(view: Searcher, drawer: Drawer, language: str) -> list[Entry]:
    """What stands between the index's keys; worked out once for each state of the index."""
    if drawer.name not in ("author", "subject"):
        return []
    version = view.reader.version
    name = (version, drawer.name, language if drawer.name == "subject" else "")
    guides = _guides.get(name)
    if guides is None:
        found = (
            name_references(view) if drawer.name == "author" else concept_entries(view, language)
        )
        guides = filed_together(list(found))
        for old in list(_guides):
            if old[0] != version:
                _guides.pop(old, None)
        _guides[name] = guides
    return guides
