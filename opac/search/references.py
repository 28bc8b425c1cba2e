"""The entries of a drawer, and the "see" and "see also" references between them.

Subject references come from the thesaurus, and name references from the library's names.txt.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from analyzers.languages import languages
from analyzers.names import name_key
from analyzers.sorting import sort_key
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import AUTHOR, heading_key, person_key
from indexer.index.protocol import FacetCount, IndexVersion
from indexer.index.query import Or, Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Person, Record
from indexer.model.concept import SCIENTIFIC
from indexer.model.headings import person_heading
from indexer.vocabulary import Concept, Thesaurus

NAMES_FILE = "names.txt"

_MOST_SEE_ALSO = 12
_REFERRED_LANGUAGES = (*languages(), SCIENTIFIC)
_FORMS = "'Old name = New name' or 'Variant => Heading'"
_SEE = re.compile(r"=>|->|→")
_SEE_ALSO = re.compile(r"[=\t]")

_cache: dict[tuple[IndexVersion, str, str], list["Entry"]] = {}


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

    def query(self, field: str) -> Query:
        concepts = (Term(FACETS["descriptor"].field.name, key) for key in self.descriptors)
        return Or((Term(field, self.key), *concepts))


def interfile(entries: Iterable[Entry]) -> list[Entry]:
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


def reference_entries(searcher: Searcher, drawer: str, language: str) -> list[Entry]:
    """What files between the index's own headings. Cached until the index changes."""
    if drawer not in ("author", "subject"):
        return []
    version = searcher.reader.version
    key = (version, drawer, language if drawer == "subject" else "")
    entries = _cache.get(key)
    if entries is None:
        found = (
            _name_entries(searcher) if drawer == "author" else _concept_entries(searcher, language)
        )
        entries = interfile(found)
        for old in list(_cache):
            if old[0] != version:
                _cache.pop(old, None)
        _cache[key] = entries
    return entries


def _concept_entries(searcher: Searcher, language: str) -> Iterator[Entry]:
    """One heading for each concept with cards, in the reader's language, and its references."""
    thesaurus, held = searcher.thesaurus, _indexed_concepts(searcher)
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
                yield Entry(key, _capitalised(term), references=(own,), preferred=False)


def _indexed_concepts(searcher: Searcher) -> dict[str, tuple[Concept, FacetCount]]:
    counts = searcher.facet_counts(FACETS["descriptor"].field.name)
    found = ((searcher.thesaurus.find(count.key), count) for count in counts)
    return {concept.id: (concept, count) for concept, count in found if concept}


def _heading(thesaurus: Thesaurus, concept: Concept, language: str) -> Reference:
    label = thesaurus.label(concept, language)
    return Reference(sort_key(label), _capitalised(label))


def _see_also(
    thesaurus: Thesaurus, concept: Concept, headings: dict[str, Reference]
) -> tuple[Reference, ...]:
    near = (*thesaurus.narrower(concept.id), *thesaurus.related(concept.id))
    found = {headings[other.id] for other in near if other.id in headings}
    return tuple(sorted(found)[:_MOST_SEE_ALSO])


def _capitalised(label: str) -> str:
    """The first letter only; pH and mRNA are left alone."""
    return label[:1].upper() + label[1:] if label.split(" ")[0].islower() else label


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


def _name_entries(searcher: Searcher) -> Iterator[Entry]:
    """Only to headings that have cards: a blind reference wastes the reader's time."""
    lines, faults = read_names(searcher.vocabulary.files.get(NAMES_FILE, ""))
    for fault in faults:
        logging.getLogger(__name__).warning(fault)
    held = _indexed_authors(
        searcher, {key for line in lines for name in line.used for key in _name_keys(name)}
    )
    for line in lines:
        targets = {
            name: next((held[k] for k in _name_keys(name) if k in held), None) for name in line.used
        }
        for name in (*line.unused, *line.used):
            own = targets.get(name) or Reference(heading_key(name), name)
            others = tuple(one for one in targets.values() if one and one.key != own.key)
            if others:
                yield Entry(own.key, own.heading, references=others, preferred=name in targets)


def with_other_headings(searcher: Searcher, entry: Entry) -> Entry:
    """Cataloguers may enter one name under different words. Each heading refers to the others."""
    key = name_key(entry.heading)
    if " " not in key:
        return entry
    counts = searcher.facet_counts(AUTHOR, Term(FACETS["author"].field.name, key))
    others = [
        Reference(one.key, one.label)
        for one in counts
        if one.key != entry.key and name_key(one.label) == key
    ]
    return replace(entry, references=tuple(dict.fromkeys((*entry.references, *others))))


def _names(text: str) -> list[str]:
    return [name for part in _SEE_ALSO.split(text) if (name := " ".join(part.split()))]


def _name_keys(name: str) -> tuple[str, str]:
    """A person may be listed in direct order."""
    return heading_key(name), person_key(person_heading(Person(name)))


def _indexed_authors(searcher: Searcher, keys: set[str]) -> dict[str, Reference]:
    if not keys:
        return {}
    counts = searcher.facet_counts(AUTHOR, any_of(AUTHOR, sorted(keys)))
    return {key: Reference(key, label or key) for key, label, _ in counts if key in keys}
