"""One researcher, and the directory of all."""

from typing import NamedTuple

from analyzers.names import could_be_same, name_words
from analyzers.sorting import sort_key
from indexer.engines.protocol import Count, Request, Tally
from indexer.engines.query import Query, Term, any_of
from indexer.fields.facets import FACETS
from indexer.fields.people import AT, OF, person_keys
from indexer.model import Record
from indexer.view import View
from opac.search.people.old_keys import present_key
from opac.search.people.roster import Researcher, roster
from opac.search.people.works import newest

LISTED = 50

_CO_WORKERS = 20
_NAMES_READ = 500
_SPECIALITIES = 500


class Career(NamedTuple):
    researcher: Researcher
    query: Query  # for all their records
    co_workers: list[Researcher]
    namesakes: list[Researcher]  # perhaps the same person; the records do not say


def career(view: View, key: str) -> Career | None:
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
    return Career(researcher, query, others[:_CO_WORKERS], namesakes)


def find_researchers(view: View, name: str) -> list[Researcher]:
    """Those whose name has each word typed, or its beginning, or its initial."""
    typed = name_words(name)

    def fits(label: str) -> bool:
        words = name_words(label)
        return all(any(w.startswith(t) or w == t[0] for w in words) for t in typed)

    return _described(view, [one.key for one in _named(view, name) if fits(one.label)][:LISTED])


def specialities(view: View, language: str) -> list[tuple[str, Count]]:
    """The commonest, each with its label and its number of records, in filing order."""
    field = FACETS["speciality"].field.name
    counts = view.search(Request(limit=0, tallies=[Tally(field, _SPECIALITIES)])).tallies[field]
    label = view.thesaurus.key_label
    labelled = [(label(one.key, language) or one.label or one.key, one) for one in counts]
    return sorted(labelled, key=lambda pair: sort_key(pair[0]))


def specialists(view: View, speciality: str, start: str = "") -> tuple[list[Researcher], str]:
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


def _present_keys(view: View, old_key: str) -> list[str]:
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


def _named(view: View, name: str) -> list[Count]:
    """Keys that hold the first or the last word of a name; the other may be an initial there."""
    words = [word for word in name_words(name) if len(word) > 1]
    found: dict[str, Count] = {}
    for word in dict.fromkeys(words[-1:] + words[:1]):
        tally = Tally("researcher", _NAMES_READ, containing=word)
        counts = view.search(Request(limit=0, tallies=[tally])).tallies["researcher"]
        found |= {count.key: count for count in counts}
    return list(found.values())


def _described(view: View, keys: list[str]) -> list[Researcher]:
    """Prolific people can crowd the others out of one answer, so the rest are asked for again."""
    found: dict[str, Researcher] = {}
    while missing := [key for key in keys if key not in found]:
        for one in roster(newest(view, any_of("researcher", missing))):
            own = {key for seen in one.appearances for key, _ in person_keys(*seen)}
            found |= dict.fromkeys(own.intersection(missing), one)
        if all(key not in found for key in missing):
            break
    return list({found[key].key: found[key] for key in keys if key in found}.values())
