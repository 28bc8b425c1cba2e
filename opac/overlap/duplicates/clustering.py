"""Joins the verdicts on pairs of records into clusters."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from indexer.vocabulary.analysis import Vocabulary
from opac.overlap.duplicates.blocking import candidate_pairs
from opac.overlap.duplicates.facts import Facts
from opac.overlap.duplicates.verdict import Relation, Verdict, compare, difference

_RECURRING_YEARS = 3
_RARE_PAIRING = 0.1
_MEMBERS_CHECKED = 20

_Match = tuple[int, int, Verdict]


class Cluster(NamedTuple):
    relation: Relation
    ids: list[str]
    reasons: list[str]


def clusters(
    catalogue: Sequence[Facts], vocabulary: Vocabulary, different: Container[frozenset[str]] = ()
) -> list[Cluster]:
    """Groups of duplicates, then groups of related records."""
    recurring = _recurring_titles(catalogue)

    def told_apart(one: int, other: int) -> bool:
        return frozenset((catalogue[one].id, catalogue[other].id)) in different

    matches = [
        (one, other, verdict)
        for one, other in sorted(candidate_pairs(catalogue))
        if not told_apart(one, other)
        if (verdict := compare(catalogue[one], catalogue[other], vocabulary, recurring))
    ]
    by_relation: dict[Relation, list[_Match]] = {"duplicate": []}
    for match in _with_sources_weighed(catalogue, matches):
        by_relation.setdefault(match[2].relation, []).append(match)

    def compatible(ones: list[int], others: list[int]) -> bool:
        """A record without a year must not join two editions into one group."""
        pairs = ((a, b) for a in ones[:_MEMBERS_CHECKED] for b in others[:_MEMBERS_CHECKED])
        return not any(told_apart(a, b) or difference(catalogue[a], catalogue[b]) for a, b in pairs)

    return [
        Cluster(relation, [catalogue[member].id for member in members], reasons)
        for relation, found in by_relation.items()
        for members, reasons in _joined(found, compatible if relation == "duplicate" else None)
    ]


def _recurring_titles(catalogue: Iterable[Facts]) -> set[str]:
    dated = {
        (title.letters, facts.year)
        for facts in catalogue
        if facts.year and not facts.is_book
        for title in facts.titles
    }
    years = Counter(letters for letters, _ in dated)
    return {letters for letters, count in years.items() if count >= _RECURRING_YEARS}


def _with_sources_weighed(catalogue: Sequence[Facts], matches: list[_Match]) -> Iterator[_Match]:
    """Tell a paper's conference and journal versions from its duplicates.

    Two databases may name one journal quite differently, so different names prove nothing. But
    if each name is nearly always paired with some other name, they are two sources.
    """

    def sources(match: _Match) -> frozenset[tuple[str, ...]]:
        return frozenset(filter(None, (catalogue[match[0]].source, catalogue[match[1]].source)))

    pairings = Counter(sources(match) for match in matches if match[2].relation == "duplicate")
    uses: Counter[tuple[str, ...]] = Counter()
    for names, count in pairings.items():
        uses.update(dict.fromkeys(names, count))
    for match in matches:
        one, other, verdict = match
        names = sources(match)
        doubtful = verdict.relation == "duplicate" and len(names) == 2 and not verdict.identified
        if doubtful and pairings[names] < _RARE_PAIRING * min(uses[name] for name in names):
            agreed = (reason for reason in verdict.reasons if reason != "same journal or host")
            verdict = Verdict("version", ("different journals or hosts", *agreed))
        yield one, other, verdict


def _joined(
    matches: list[_Match], compatible: Callable[[list[int], list[int]], bool] | None
) -> Iterator[tuple[list[int], list[str]]]:
    """Join the surest pairs first."""
    groups: dict[int, list[int]] = {}
    used = []
    for one, other, verdict in sorted(matches, key=lambda match: -match[2].points):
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
