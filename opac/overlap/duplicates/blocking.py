"""Blocking: which pairs of records are compared, by the sorted neighbourhood method.

Their number grows with the catalogue, not with its square.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import groupby
from operator import itemgetter

from opac.overlap.duplicates.facts import Facts

WINDOW = 4  # within a block, each record meets only its next neighbours in filing order
_TITLE_KEY = 14  # letters

_BlockingKeys = Iterable[tuple[str, str]]  # a block, and the place to file in it


def candidate_pairs(catalogue: Sequence[Facts]) -> set[tuple[int, int]]:
    """Positions in `catalogue`, the lower first. A typo in one key leaves the others whole."""
    passes = (
        _title_start,
        _title_end,
        _long_words,
        _author_and_year,
        _any_number,
        _volume_and_page,
    )
    return {pair for keys in passes for pair in _neighbours(catalogue, keys)}


def _neighbours(
    catalogue: Sequence[Facts], keys: Callable[[Facts], _BlockingKeys]
) -> Iterator[tuple[int, int]]:
    filed = sorted(
        (block, place, facts.year or 0, facts.people, facts.publisher, facts.page, position)
        for position, facts in enumerate(catalogue)
        for block, place in keys(facts)
    )
    for _, entries in groupby(filed, itemgetter(0)):
        block = [entry[-1] for entry in entries]
        for at, one in enumerate(block[:-1], 1):
            for other in block[at : at + WINDOW]:
                if one != other:
                    yield (one, other) if one < other else (other, one)


def _title_start(facts: Facts) -> _BlockingKeys:
    return [(title.letters[:_TITLE_KEY], title.letters) for title in facts.titles]


def _title_end(facts: Facts) -> _BlockingKeys:
    return [(title.letters[-_TITLE_KEY:], title.letters[::-1]) for title in facts.titles]


def _long_words(facts: Facts) -> _BlockingKeys:
    return [
        (" ".join(nlargest(3, sorted(title.text.split()), key=len)), title.letters)
        for title in facts.titles
    ]


def _author_and_year(facts: Facts) -> _BlockingKeys:
    """The longest words of the names are seldom initials in another source, or common."""
    title = facts.titles[0].letters if facts.titles else ""
    return [(f"{word} {facts.year}", title) for word in nlargest(2, sorted(facts.people), key=len)]


def _any_number(facts: Facts) -> _BlockingKeys:
    title = facts.titles[0].letters if facts.titles else ""
    numbers = (facts.doi, *facts.isbns, *facts.numbers, *facts.local)
    return [(number, title) for number in numbers if number]


def _volume_and_page(facts: Facts) -> _BlockingKeys:
    block = f"{facts.year} {facts.volume} {facts.page}"
    return [(block, " ".join(facts.source))] if facts.page else []
