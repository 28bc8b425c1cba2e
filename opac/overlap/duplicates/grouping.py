"""Which pairs of records are compared, and the groups that their verdicts make."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from indexer.vocabulary.analysis import Vocabulary
from opac.overlap.duplicates.facts import Facts
from opac.overlap.duplicates.verdict import Relation, Verdict, difference, doubt, judge

# Which pairs are worth comparing. Their number grows with the catalogue, not with its square.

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


# From verdicts on pairs to groups of records.

_RECURRING_YEARS = 3
_RARE_PAIRING = 0.1
_MEMBERS_CHECKED = 20

Link = tuple[int, int, Verdict]


class Cluster(NamedTuple):
    relation: Relation
    ids: list[str]
    reasons: list[str]


def clusters(catalogue: Sequence[Facts], vocabulary: Vocabulary) -> list[Cluster]:
    """Groups of duplicates, then groups of related records."""
    recurring = _recurring_titles(catalogue)
    links = [
        (one, other, verdict)
        for one, other in sorted(candidate_pairs(catalogue))
        if (verdict := _verdict(catalogue[one], catalogue[other], vocabulary, recurring))
    ]
    by_relation: dict[Relation, list[Link]] = {"duplicate": []}
    for link in _with_sources_weighed(catalogue, links):
        by_relation.setdefault(link[2].relation, []).append(link)

    def compatible(ones: list[int], others: list[int]) -> bool:
        """A record without a year must not join two editions into one group."""
        pairs = ((a, b) for a in ones[:_MEMBERS_CHECKED] for b in others[:_MEMBERS_CHECKED])
        return not any(difference(catalogue[a], catalogue[b]) for a, b in pairs)

    return [
        Cluster(relation, [catalogue[member].id for member in members], reasons)
        for relation, found in by_relation.items()
        for members, reasons in _joined(found, compatible if relation == "duplicate" else None)
    ]


def _verdict(
    one: Facts, other: Facts, vocabulary: Vocabulary, recurring: set[str]
) -> Verdict | None:
    verdict = judge(one, other, vocabulary, recurring)
    if verdict and verdict.relation == "duplicate":
        return verdict
    return doubt(one, other, verdict) or verdict


def _recurring_titles(catalogue: Iterable[Facts]) -> set[str]:
    dated = {
        (title.letters, facts.year)
        for facts in catalogue
        if facts.year and not facts.is_book
        for title in facts.titles
    }
    years = Counter(letters for letters, _ in dated)
    return {letters for letters, count in years.items() if count >= _RECURRING_YEARS}


def _with_sources_weighed(catalogue: Sequence[Facts], links: list[Link]) -> Iterator[Link]:
    """Tell a paper's conference and journal versions from its duplicates.

    Two databases may name one journal quite differently, so different names prove nothing. But
    if each name is nearly always paired with some other name, they are two sources.
    """

    def sources(link: Link) -> frozenset[tuple[str, ...]]:
        return frozenset(filter(None, (catalogue[link[0]].source, catalogue[link[1]].source)))

    pairings = Counter(sources(link) for link in links if link[2].relation == "duplicate")
    uses: Counter[tuple[str, ...]] = Counter()
    for names, count in pairings.items():
        uses.update(dict.fromkeys(names, count))
    for link in links:
        one, other, verdict = link
        names = sources(link)
        doubtful = verdict.relation == "duplicate" and len(names) == 2 and not verdict.identified
        if doubtful and pairings[names] < _RARE_PAIRING * min(uses[name] for name in names):
            agreed = (reason for reason in verdict.reasons if reason != "same journal or host")
            verdict = Verdict("version", ("different journals or hosts", *agreed))
        yield one, other, verdict


def _joined(
    links: list[Link], compatible: Callable[[list[int], list[int]], bool] | None
) -> Iterator[tuple[list[int], list[str]]]:
    """Join the surest pairs first."""
    groups: dict[int, list[int]] = {}
    used = []
    for one, other, verdict in sorted(links, key=lambda link: -link[2].points):
        small, large = sorted((groups.setdefault(at, [at]) for at in (one, other)), key=len)
        if small is not large and (compatible is None or compatible(small, large)):
            large += small
            groups.update(dict.fromkeys(small, large))
            used.append((one, verdict))
    reasons: dict[int, list[str]] = defaultdict(list)
    for member, verdict in used:
        reasons[groups[member][0]] += verdict.reasons
    for first, found in sorted(reasons.items()):
        yield sorted(groups[first]), list(dict.fromkeys(found))
