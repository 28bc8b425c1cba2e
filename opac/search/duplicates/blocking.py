"""Which pairs are worth comparing. Their number grows with the catalogue, not with its square."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import groupby
from operator import itemgetter

from opac.search.duplicates.facts import Facts

WINDOW = 4  # within a block, each record meets only its next neighbours in filing order
_END = 14  # letters

Keys = Iterable[tuple[str, str]]  # a block, and the place to file in it


def candidate_pairs(catalogue: Sequence[Facts]) -> set[tuple[int, int]]:
    """Positions in `catalogue`, the lower first. A slip in one key leaves the others whole."""
    passes = (_title_start, _title_end, _long_words, _author_and_year, _any_number, _place)
    return {pair for keys in passes for pair in _neighbours(catalogue, keys)}


def _neighbours(
    catalogue: Sequence[Facts], keys: Callable[[Facts], Keys]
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


def _title_start(facts: Facts) -> Keys:
    return [(title.letters[:_END], title.letters) for title in facts.titles]


def _title_end(facts: Facts) -> Keys:
    return [(title.letters[-_END:], title.letters[::-1]) for title in facts.titles]


def _long_words(facts: Facts) -> Keys:
    return [
        (" ".join(nlargest(3, sorted(title.text.split()), key=len)), title.letters)
        for title in facts.titles
    ]


def _author_and_year(facts: Facts) -> Keys:
    """The longest words of the names are seldom initials in another source, or common."""
    title = facts.titles[0].letters if facts.titles else ""
    return [(f"{word} {facts.year}", title) for word in nlargest(2, sorted(facts.people), key=len)]


def _any_number(facts: Facts) -> Keys:
    title = facts.titles[0].letters if facts.titles else ""
    numbers = (facts.doi, *facts.isbns, *facts.numbers, *facts.local)
    return [(number, title) for number in numbers if number]


def _place(facts: Facts) -> Keys:
    block = f"{facts.year} {facts.volume} {facts.page}"
    return [(block, " ".join(facts.source))] if facts.page else []
