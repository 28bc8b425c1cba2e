"""Projects that overlap each other, judged as the proposal check would judge them."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from itertools import combinations

from opac.overlap.duplicates.blocking import WINDOW
from opac.overlap.duplicates.clustering import Cluster
from opac.overlap.profiles import CORE, Profile, Proposal, as_proposal
from opac.overlap.scoring import level_of, reasons, similarity
from opac.overlap.weights import TELLING

_BLOCKING_TOPICS = 4
_JUDGED = 4  # of a project's neighbours: those that share the most topics


def overlapping(profiles: Mapping[str, Profile], duplicates: Container[str]) -> Iterator[Cluster]:
    """Each group is one project and those that overlap it. Of `duplicates` none is repeated."""
    proposals = {id: as_proposal(one) for id, one in profiles.items() if id not in duplicates}
    near: dict[str, set[str]] = defaultdict(set)
    for one, other in _candidates(proposals):
        both_ways = ((one, other), (other, one))
        if all(level_of(similarity(proposals[a], profiles[b])) == "likely" for a, b in both_ways):
            near[one].add(other)
            near[other].add(one)
    for one in sorted(near, key=lambda id: (-len(near[id]), id)):
        if others := sorted(near[one]):
            for member in (one, *others):
                near[member] -= {one, *others}
            shared = (reasons(proposals[one], profiles[other]).shared for other in others)
            labels = (topic.label("en") for topics in shared for topic in topics)
            named = ", ".join(dict.fromkeys(labels))
            yield Cluster("overlap", [one, *others], [f"same topics: {named}"])


def _candidates(proposals: Mapping[str, Proposal]) -> list[tuple[str, str]]:
    """Projects meet only if two of their chief topics are the same."""
    keys = {
        id: [topic.key for topic in proposal.salience if topic.weight >= TELLING][:CORE]
        for id, proposal in proposals.items()
    }
    blocks: dict[tuple[str, str], list[str]] = defaultdict(list)
    for id in sorted(keys, key=lambda id: sorted(keys[id])):
        for block in combinations(sorted(keys[id][:_BLOCKING_TOPICS]), 2):
            blocks[block].append(id)
    shared: dict[str, Counter[str]] = defaultdict(Counter)
    for ids in blocks.values():
        for at, one in enumerate(ids, 1):
            for other in ids[at : at + WINDOW]:
                shared[one][other] = len(set(keys[one]).intersection(keys[other]))
    return [(one, other) for one in shared for other, _ in shared[one].most_common(_JUDGED)]
