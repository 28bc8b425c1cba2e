"""Which of a repository's metadata formats to harvest, judged by what its records give.

A name proves nothing. Koha's MARC is the catalogue itself, while OJS and DSpace make a thin MARC
out of less than their Dublin Core holds.
"""

from collections.abc import Callable, Mapping, Sized
from typing import NamedTuple

from indexer.errors import UnreadableFile
from indexer.model import Record
from indexer.readers.marc import MARK, DataField
from indexer.schemes.marc import supplement
from opac.harvest.client import Busy, Page
from opac.protocols.oai import METADATA_FORMATS

DUBLIN_CORE = "oai_dc"  # which every repository must have
USUAL_PREFIXES = ("marcxml", "marc", *METADATA_FORMATS)

_MOST_OF_A_KIND = 3  # so that a long list of keywords does not outweigh a missing journal
_MADE_FROM_DUBLIN_CORE = 0.75  # the weight of MARC whose 042 says so: it must be clearly better


class Choice(NamedTuple):
    prefix: str
    sample: Page | None = None  # the first page of its complete list
    settled: bool = False  # false if a failure or an empty list left too little evidence


def candidates(offered: Mapping[str, str]) -> list[str]:
    """The prefixes of the formats that can be read, the one that can hold most first."""
    found = [
        prefix
        for usual, known in METADATA_FORMATS.items()
        for prefix, namespace in offered.items()
        if prefix == usual or namespace.rstrip("/") == known.namespace.rstrip("/")
    ]
    return [*dict.fromkeys(prefix for prefix in found if prefix != DUBLIN_CORE), DUBLIN_CORE]


def choose(
    prefixes: list[str], first_page: Callable[[str], Page], failed: Callable[[str, str], None]
) -> Choice:
    """Compare the formats on their first pages. `failed` hears of each that has none."""
    samples: dict[str, Page] = {}
    for prefix in prefixes:
        try:
            samples[prefix] = page = first_page(prefix)
        except UnreadableFile as error:
            if isinstance(error, Busy) or (prefix == prefixes[-1] and not samples):
                raise
            failed(prefix, str(error))
            continue
        if any(map(_is_from_opac, _records(page).values())):
            return Choice(prefix, page, settled=True)
    records = {prefix: _records(page) for prefix, page in samples.items()}
    # Pages differ in length from format to format, so only the records on all of them count.
    # A record that one format lists but cannot give counts against that format.
    listed = [page.identifiers for page in samples.values() if page.identifiers]
    shared = set.intersection(*listed) if listed else set()
    worth = {prefix: _mean_worth(found, shared) for prefix, found in records.items()}
    best = max(
        worth, key=lambda prefix: (worth[prefix], prefix == DUBLIN_CORE and not worth[prefix])
    )
    return Choice(best, samples[best], len(samples) == len(prefixes) and worth[best] > 0)


def _records(page: Page) -> dict[str, Record]:
    live = (entry for entry in page.entries if entry.action == "put")
    return {entry.keys[0] if entry.keys else entry.where: entry.record for entry in live}


def _is_from_opac(record: Record) -> bool:
    """Its MARC carries the whole record, so no format can give more."""
    carried = (DataField.of(field) for field in record.source if field.tag == supplement.TAG)
    return any(map(supplement.is_supplement, carried))


def _mean_worth(records: dict[str, Record], shared: set[str]) -> float:
    judged = shared or records.keys()
    return sum(_worth(records[key]) for key in judged if key in records) / max(len(judged), 1)


def _worth(record: Record) -> float:
    """How many of the things that readers search by, cite and follow a record gives."""
    lists: list[Sized] = [
        record.abstracts,
        record.descriptors,
        record.categories,
        record.urls,
        record.call_numbers,
        record.copies,
        record.numbers,
        record.languages,
    ]
    single: list[object] = [record.year, record.project]
    for level in record.all_levels:
        lists += [level.titles, level.people, level.bodies]
        single += [level.volume, level.issue, level.pages, level.conference, level.edition]
        single += [level.publishers, level.places, level.collation]
    count = sum(min(len(one), _MOST_OF_A_KIND) for one in lists) + sum(map(bool, single))
    derived = any(one.tag == "042" and f"{MARK}adc" in one.value for one in record.source)
    return count * _MADE_FROM_DUBLIN_CORE if derived else count
