"""Researchers and institutions, as their records show them. There is no authority file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzers.folding import fold
from analyzers.names import could_be_same, is_body, name_words, only_titles, parse_name
from analyzers.sorting import sort_key
from indexer.index.fields.facets import FACETS
from indexer.index.fields.keys import AT, OF, person_keys, without_place, workplace
from indexer.index.protocol import FacetCount, FacetRequest, Request, Result, Sort
from indexer.index.query import Or, Prefix, Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.model import Person, Record

# The distinct people of some records.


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

    def note(self, person: Person, record: Record) -> None:
        self.appearances.append((person, record))
        if person.name and person.name_th and not (self.person.name and self.person.name_th):
            self.person = person
        known = set(map(fold, self.specialities))
        self.specialities += [term for term in person.specialities if fold(term) not in known]


def roster(records: Iterable[Record]) -> list[Researcher]:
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
        people.setdefault(key, Researcher(key, person)).note(person, record)
    return list(people.values())


# The projects and publications of a researcher or an institution.

PER_PAGE = 20
NEWEST = Sort("year", descending=True)

_STUDIED = 200  # the newest records, from which co-workers and specialities are gathered


class Works(NamedTuple):
    projects: Result
    publications: Result

    @property
    def pages(self) -> int:
        return -(-max(self.projects.total, self.publications.total) // PER_PAGE)


def works(view: Searcher, query: Query, page: int = 1) -> Works:
    def of(kind: str) -> Result:
        filters = {"kind": Term("kind", kind)}
        return view.search(Request(query, filters, NEWEST, (page - 1) * PER_PAGE, PER_PAGE))

    return Works(of("project"), of("publication"))


def newest(view: Searcher, query: Query) -> list[Record]:
    return [hit.record for hit in view.search(Request(query, sort=NEWEST, limit=_STUDIED)).hits]


# Links outlive keys. An earlier release kept degrees, marks and fillers in a person's key.

_KEYS_READ = 2_000
_MOST_WORDS = 40
_LONGEST_INITIALS = 4
_DIGITS = re.compile(r"\d+")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv"})
_BESIDE_A_NAME = re.compile(
    r"fnu|lnu|nfn|nln|nmn|na|et|al|and|others|dkk|eds?|editors?|born|died|lahir|ca|fl|[bd]"
    r"|[ก-๎]{1,3}"  # a part of a Thai rank
)
# After one of these, a key may hold any words.
_MORE_THAN_A_NAME = frozenset(
    {"and", "dan", "และ", sort_key("และ"), "com", "org", "edu", "ac", "go"}
)


def present_key(view: Searcher, field: str, old_key: str) -> str:
    """The held key that is the old one without all that is no part of a name, if there is one."""
    old = _words(old_key)[:_MOST_WORDS]
    fits: dict[str, float] = {}
    for word in sorted({word for word in old if len(word) > 1}, key=lambda w: (-len(w), w)):
        counted = FacetRequest(field, _KEYS_READ, containing=word)
        for held in view.search(Request(limit=0, facets=[counted])).facets[field]:
            words = _words(held.key)
            if sorted("".join(words)) == sorted("".join(old)) and word in words:
                fits[held.key] = 0.5  # the same letters, cut into words in another way
            elif (rest := _left_over(old, words)) is not None and _is_no_name(rest, words):
                fits[held.key] = len("".join(rest)) + len(_SUFFIXES.intersection(words))
        if fits:
            return min(fits, key=lambda key: (fits[key], _words(key)[0] != old[0]))
    return ""


def _words(key: str) -> list[str]:
    """In a drawer's key, two spaces set off the tone marks."""
    return _DIGITS.sub(" ", key.partition("  ")[0]).split()


def _left_over(old: list[str], present: list[str]) -> list[str] | None:
    """The old words that the present name does not have. None if it has others of its own."""
    rest = list(old)
    initials = "".join(word for word in present if len(word) == 1)
    for word in (word for word in present if len(word) > 1):
        # A Thai title is joined to the forename.
        joined = next((one for one in rest if not one.isascii() and one.endswith(word)), word)
        if word in rest or joined in rest:
            rest.remove(word if word in rest else joined)
        elif not _take_letters(rest, word) and word not in _SUFFIXES:
            return None
    if _take_letters(rest, initials) or all(_take_letters(rest, one) for one in initials):
        return rest
    return None


def _take_letters(words: list[str], letters: str) -> bool:
    """Remove a run of short words that spells the letters: "i m" or "im" for "im"."""
    for start in range(len(words)):
        for end in range(start + 1, min(start + len(letters), len(words)) + 1):
            run = words[start:end]
            if "".join(run) == letters and max(map(len, run)) <= _LONGEST_INITIALS:
                del words[start:end]
                return True
    return not letters


def _is_no_name(rest: list[str], name: list[str]) -> bool:
    if not name:
        return False
    if _MORE_THAN_A_NAME.intersection(rest) or is_body(" ".join([*rest, "name"])):
        return len(name) > 1
    others = [word for word in rest if word not in name or len(word) == 1]
    others = [word for word in others if len(word) == 1 or not _BESIDE_A_NAME.fullmatch(word)]
    others = [word for word in others if word.isascii() or len(word) > 1]
    # A researcher's key has its single letters last, so "M.Gz." is "gz m".
    orders = "".join(others), "".join(reversed(others))
    return any(only_titles(letters) or _BESIDE_A_NAME.fullmatch(letters) for letters in orders)


# One researcher, and the directory of all.

LISTED = 50

_CO_WORKERS = 20
_NAMES_READ = 500
_SPECIALITIES = 500


class ResearcherProfile(NamedTuple):
    researcher: Researcher
    query: Query  # for all their records
    co_workers: list[Researcher]
    namesakes: list[Researcher]  # perhaps the same person; the records do not say


def career(view: Searcher, key: str) -> ResearcherProfile | None:
    records = newest(view, Term("researcher", key))
    keys = _aliases(records, key) if records else _present_keys(view, key)
    if not keys:
        return None
    query = any_of("researcher", keys)
    people = roster(records if keys == [key] else newest(view, query))
    researcher = next((one for one in people if one.key in keys), None)
    if researcher is None:
        return None
    others = sorted((one for one in people if one.key not in keys), key=lambda o: -len(o.records))
    name = researcher.person.name or researcher.person.name_th
    alike = [one.key for one in _named(view, name) if could_be_same(name, one.label)]
    namesakes = _described(view, [other for other in alike if other not in keys][:_CO_WORKERS])
    return ResearcherProfile(researcher, query, others[:_CO_WORKERS], namesakes)


def find_researchers(view: Searcher, name: str) -> list[Researcher]:
    """Those whose name has each word typed, or its beginning, or its initial."""
    typed = name_words(name)

    def fits(label: str) -> bool:
        words = name_words(label)
        return all(any(w.startswith(t) or w == t[0] for w in words) for t in typed)

    return _described(view, [one.key for one in _named(view, name) if fits(one.label)][:LISTED])


def specialities(view: Searcher, language: str) -> list[tuple[str, FacetCount]]:
    """The commonest, each with its label and its number of records, in filing order."""
    field = FACETS["speciality"].field.name
    counts = view.search(Request(limit=0, facets=[FacetRequest(field, _SPECIALITIES)])).facets[
        field
    ]
    label = view.thesaurus.key_label
    labelled = [(label(one.key, language) or one.label or one.key, one) for one in counts]
    return sorted(labelled, key=lambda pair: sort_key(pair[0]))


def specialists(view: Searcher, speciality: str, start: str = "") -> tuple[list[Researcher], str]:
    """A page of them from the key `start` on, and the key that starts the next page, if any."""
    prefix = view.thesaurus.key(speciality) + OF
    entries = view.reader.keys("specialist", prefix + start, LISTED + 1)
    keys = [one.key.removeprefix(prefix) for one in entries if one.key.startswith(prefix)]
    return _described(view, keys[:LISTED]), "".join(keys[LISTED:])


def _aliases(records: list[Record], key: str) -> list[str]:
    """The same person's key in the other script."""
    keys = {key}
    for record in records:
        for person in record.work.people:
            if key in (own := [each for each, _ in person_keys(person, record)]):
                keys.update(own)
    return sorted(keys)


def _present_keys(view: Searcher, old_key: str) -> list[str]:
    """What a link from an earlier release stands for. A single name has a key for each place."""
    name, _, place = old_key.partition(AT)
    key = present_key(view, FACETS["author"].field.name, name)
    if " " in key or not key:
        records = newest(view, Term("researcher", key)) if key else []
        return _aliases(records, key) if records else []
    held = [one.key for one in view.reader.keys("researcher", key + AT, _NAMES_READ)]
    own = view.record(place) if place else None
    named = {k for one in own.work.people for k, _ in person_keys(one, own)} if own else set()
    keys = [one for one in held if one.startswith(key + AT)]
    return [one for one in keys if one in named or one == key + AT + place] or keys


def _named(view: Searcher, name: str) -> list[FacetCount]:
    """Keys that hold the first or the last word of a name; the other may be an initial there."""
    words = [word for word in name_words(name) if len(word) > 1]
    found: dict[str, FacetCount] = {}
    for word in dict.fromkeys(words[-1:] + words[:1]):
        counted = FacetRequest("researcher", _NAMES_READ, containing=word)
        counts = view.search(Request(limit=0, facets=[counted])).facets["researcher"]
        found |= {count.key: count for count in counts}
    return list(found.values())


def _described(view: Searcher, keys: list[str]) -> list[Researcher]:
    """Prolific people can crowd the others out of one answer, so the rest are asked for again."""
    found: dict[str, Researcher] = {}
    while missing := [key for key in keys if key not in found]:
        for one in roster(newest(view, any_of("researcher", missing))):
            own = {key for seen in one.appearances for key, _ in person_keys(*seen)}
            found |= dict.fromkeys(own.intersection(missing), one)
        if all(key not in found for key in missing):
            break
    return list({found[key].key: found[key] for key in keys if key in found}.values())


# One institution, and the directory of all.

INSTITUTIONS_LISTED = 100

_FIELD = FACETS["institution"].field.name
_SUBJECTS = FACETS["descriptor"].field.name
_SHOWN = 12
_STAFF = 40


class Institution(NamedTuple):
    name: str
    other_names: list[str]
    address: str
    query: Query  # for all its records
    subjects: list[FacetCount]
    researchers: list[Researcher]


def institution(view: Searcher, name: str) -> Institution | None:
    """With or without its place, and with its departments; but not in another place."""
    key = fold(name)
    exact = {key, without_place(key)}
    longer = (f"{key}, ", f"{key}. ", f"{key} (")
    query = Or((any_of(_FIELD, sorted(exact)), *(Prefix(_FIELD, start) for start in longer)))

    def is_meant(other: str) -> bool:
        return fold(other) in exact or fold(other).startswith(longer)

    records = newest(view, query)
    if not records:
        unmarked = parse_name(name)  # an old link may have an affiliation's number
        return institution(view, unmarked.written) if unmarked.is_body and unmarked.marks else None
    bodies = [b for one in records for b in one.work.bodies if is_meant(b.name or b.name_th)]
    people = [(person, record) for record in records for person in record.work.people]
    names = [name for body in bodies for name in (body.name, body.name_th)]
    for person, _ in people:
        forms = [text.value for text in person.affiliations]
        twins = [text.value for text in person.affiliations if text.language == "th"]
        names += (
            forms if len(forms) == 2 and twins and is_meant(forms[0]) else filter(is_meant, forms)
        )
    spelt = {fold(form): form for form in reversed(names) if form}
    staff = [
        one
        for one in roster(records)
        if any(is_meant(workplace(person, record)) for person, record in one.appearances)
    ]
    counted = FacetRequest(_SUBJECTS, _SHOWN)
    return Institution(
        name=spelt.pop(key, "") or next(filter(is_meant, spelt.values()), name),
        other_names=sorted(spelt.values())[:_SHOWN],
        address=next((body.address for body in bodies if body.address), ""),
        query=query,
        subjects=view.search(Request(query, limit=0, facets=[counted])).facets[_SUBJECTS],
        researchers=sorted(staff, key=lambda one: -len(one.records))[:_STAFF],
    )


def institutions(view: Searcher, containing: str = "") -> tuple[list[FacetCount], list[FacetCount]]:
    """Those with the most projects; and of the rest, those with the most publications."""
    counted = [FacetRequest(_FIELD, INSTITUTIONS_LISTED, containing=fold(containing))]
    running, publishing = (
        view.search(Request(Term("kind", kind), limit=0, facets=counted)).facets[_FIELD]
        for kind in ("project", "publication")
    )
    listed = {without_place(count.key) for count in running}
    return running, [count for count in publishing if without_place(count.key) not in listed]
