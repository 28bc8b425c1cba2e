"""Researchers and their works, as the records show them. There is no authority file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzers.folding import fold
from analyzers.names import could_be_same, name_words
from analyzers.sorting import sort_key
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import AT, OF, person_keys, workplace
from indexer.index.protocol import FacetCount, Request, Result, Sort
from indexer.index.query import Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Person, Record
from opac.search.old_keys import current_key

PER_PAGE = 20  # works
LISTED = 50  # researchers

_NEWEST = Sort("year", descending=True)
_SAMPLE = 200  # the newest records, from which co-workers and specialities are gathered
_CO_WORKERS = 20
_NAMES_READ = 500
_SPECIALITIES = 500


@dataclass(slots=True)
class Researcher:
    key: str
    person: Person
    specialities: list[str] = field(default_factory=list)
    appearances: list[tuple[Person, Record]] = field(default_factory=list)

    @property
    def records(self) -> list[Record]:
        return list({record.id: record for _, record in self.appearances}.values())

    @property
    def institution(self) -> str:
        """A co-worker may be a guest of the project's institution, so that is the last resort."""
        own = [
            seen for seen in self.appearances if seen[0].affiliations or seen[0].role == "leader"
        ]
        return next(filter(None, (workplace(*seen) for seen in own + self.appearances)), "")

    def add(self, person: Person, record: Record) -> None:
        self.appearances.append((person, record))
        if person.name and person.name_th and not (self.person.name and self.person.name_th):
            self.person = person
        known = set(map(fold, self.specialities))
        self.specialities += [term for term in person.specialities if fold(term) not in known]


def researchers_in(records: Iterable[Record]) -> list[Researcher]:
    """In order of first appearance. A record with a name in both scripts joins the two."""
    named = [
        (person, record, [key for key, _ in forms])
        for record in records
        for person in record.work.people
        if (forms := person_keys(person, record))
    ]
    latin = {keys[1]: keys[0] for _, _, keys in named if len(keys) > 1}
    people: dict[str, Researcher] = {}
    for person, record, keys in named:
        key = latin.get(keys[-1], keys[0])
        people.setdefault(key, Researcher(key, person)).add(person, record)
    return list(people.values())


class Works(NamedTuple):
    projects: Result
    publications: Result

    @property
    def pages(self) -> int:
        return -(-max(self.projects.total, self.publications.total) // PER_PAGE)


def works(searcher: Searcher, query: Query, page: int = 1) -> Works:
    def of(kind: str) -> Result:
        filters = {"kind": Term("kind", kind)}
        return searcher.search(Request(query, filters, _NEWEST, (page - 1) * PER_PAGE, PER_PAGE))

    return Works(of("project"), of("publication"))


def newest(searcher: Searcher, query: Query) -> list[Record]:
    return [hit.record for hit in searcher.search(Request(query, sort=_NEWEST, limit=_SAMPLE)).hits]


class ResearcherProfile(NamedTuple):
    researcher: Researcher
    query: Query  # for all their records
    co_workers: list[Researcher]
    namesakes: list[Researcher]  # perhaps the same person; the records do not say


def researcher_profile(searcher: Searcher, key: str) -> ResearcherProfile | None:
    records = newest(searcher, Term("researcher", key))
    keys = _aliases(records, key) if records else _current_keys(searcher, key)
    if not keys:
        return None
    query = any_of("researcher", keys)
    people = researchers_in(records if keys == [key] else newest(searcher, query))
    researcher = next((one for one in people if one.key in keys), None)
    if researcher is None:
        return None
    others = sorted((one for one in people if one.key not in keys), key=lambda o: -len(o.records))
    name = researcher.person.name or researcher.person.name_th
    alike = [
        one.key for one in _keys_sharing_a_word(searcher, name) if could_be_same(name, one.label)
    ]
    namesakes = _researchers(
        searcher, [other for other in alike if other not in keys][:_CO_WORKERS]
    )
    return ResearcherProfile(researcher, query, others[:_CO_WORKERS], namesakes)


def find_researchers(searcher: Searcher, name: str) -> list[Researcher]:
    """Those whose name has each word typed, or its beginning, or its initial."""
    typed = name_words(name)

    def fits(label: str) -> bool:
        words = name_words(label)
        return all(any(w.startswith(t) or w == t[0] for w in words) for t in typed)

    return _researchers(
        searcher,
        [one.key for one in _keys_sharing_a_word(searcher, name) if fits(one.label)][:LISTED],
    )


def specialities(searcher: Searcher, language: str) -> list[tuple[str, FacetCount]]:
    """The commonest, each with its label and its number of records, in filing order."""
    counts = searcher.facet_counts(FACETS["speciality"].field.name, limit=_SPECIALITIES)
    label = searcher.thesaurus.key_label
    labelled = [(label(one.key, language) or one.label or one.key, one) for one in counts]
    return sorted(labelled, key=lambda pair: sort_key(pair[0]))


def specialists(
    searcher: Searcher, speciality: str, start: str = ""
) -> tuple[list[Researcher], str]:
    """A page of them from the key `start` on, and the key that starts the next page, if any."""
    prefix = searcher.thesaurus.key(speciality) + OF
    entries = searcher.reader.keys("specialist", prefix + start, LISTED + 1)
    keys = [one.key.removeprefix(prefix) for one in entries if one.key.startswith(prefix)]
    return _researchers(searcher, keys[:LISTED]), "".join(keys[LISTED:])


def _aliases(records: list[Record], key: str) -> list[str]:
    """The same person's key in the other script."""
    keys = {key}
    for record in records:
        for person in record.work.people:
            if key in (own := [each for each, _ in person_keys(person, record)]):
                keys.update(own)
    return sorted(keys)


def _current_keys(searcher: Searcher, old_key: str) -> list[str]:
    """What a link from an earlier release stands for. A single name has a key for each place."""
    name, _, place = old_key.partition(AT)
    key = current_key(searcher, FACETS["author"].field.name, name)
    if " " in key or not key:
        records = newest(searcher, Term("researcher", key)) if key else []
        return _aliases(records, key) if records else []
    held = [one.key for one in searcher.reader.keys("researcher", key + AT, _NAMES_READ)]
    own = searcher.record(place) if place else None
    named = {k for one in own.work.people for k, _ in person_keys(one, own)} if own else set()
    keys = [one for one in held if one.startswith(key + AT)]
    return [one for one in keys if one in named or one == key + AT + place] or keys


def _keys_sharing_a_word(searcher: Searcher, name: str) -> list[FacetCount]:
    """Keys that hold the first or the last word of a name; the other may be an initial there."""
    words = [word for word in name_words(name) if len(word) > 1]
    found: dict[str, FacetCount] = {}
    for word in dict.fromkeys(words[-1:] + words[:1]):
        counts = searcher.facet_counts("researcher", limit=_NAMES_READ, containing=word)
        found |= {count.key: count for count in counts}
    return list(found.values())


def _researchers(searcher: Searcher, keys: list[str]) -> list[Researcher]:
    """Prolific people can crowd the others out of one answer, so the rest are asked for again."""
    found: dict[str, Researcher] = {}
    while missing := [key for key in keys if key not in found]:
        for one in researchers_in(newest(searcher, any_of("researcher", missing))):
            own = {key for seen in one.appearances for key, _ in person_keys(*seen)}
            found |= dict.fromkeys(own.intersection(missing), one)
        if all(key not in found for key in missing):
            break
    return list({found[key].key: found[key] for key in keys if key in found}.values())
