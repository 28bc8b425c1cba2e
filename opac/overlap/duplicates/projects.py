"""Projects that overlap each other, judged as the proposal check would judge them."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from itertools import combinations

from indexer.index.searcher import Searcher
from indexer.meaning.vectors import Vectors
from indexer.model import Record
from opac.likeness.evidence import evidence_for
from opac.likeness.priors import TELLING
from opac.likeness.profiles import CORE, Profile, Proposal, add_abstract, as_proposal, profile_of
from opac.likeness.rarity import rarity_in
from opac.likeness.reasons import reasons_for
from opac.likeness.scoring import level_of, score_of
from opac.likeness.topics import topic_reader
from opac.overlap.duplicates.blocking import WINDOW
from opac.overlap.duplicates.clustering import Cluster

_BLOCKING_TOPICS = 4
_JUDGED = 4  # of a project's neighbours: those that share the most topics
_AT_ONCE = 500  # records whose vectors are fetched


class Projects:
    def __init__(self, searcher: Searcher) -> None:
        self._reader, self._rarity = topic_reader(searcher.vocabulary), rarity_in(searcher)
        self._neighbours = searcher.meaning.without_text()
        self._profiles: dict[str, Profile] = {}
        self._vectors: dict[str, Vectors | None] = {}
        self._waiting: list[Record] = []

    def add(self, record: Record) -> None:
        self._profiles[record.id] = profile = profile_of(self._reader, record)
        add_abstract(profile, self._reader, record)
        self._waiting.append(record)
        if len(self._waiting) == _AT_ONCE:
            self._fetch_vectors()

    def overlapping(self, duplicates: Container[str]) -> Iterator[Cluster]:
        """Each group is a project and those that overlap it. Of `duplicates` none is repeated."""
        self._fetch_vectors()
        proposals = {
            id: as_proposal(self._rarity, profile)
            for id, profile in self._profiles.items()
            if id not in duplicates
        }
        near: dict[str, set[str]] = defaultdict(set)
        for one, other in _candidates(proposals):
            if all(self._is_likely(proposals[a], a, b) for a, b in ((one, other), (other, one))):
                near[one].add(other)
                near[other].add(one)
        for one in sorted(near, key=lambda id: (-len(near[id]), id)):
            if others := sorted(near[one]):
                for member in (one, *others):
                    near[member] -= {one, *others}
                named = (name for other in others for name in self._shared(proposals[one], other))
                reason = f"same topics: {', '.join(dict.fromkeys(named))}"
                yield Cluster("overlap", [one, *others], [reason])

    def _fetch_vectors(self) -> None:
        vectors = self._neighbours.vectors(self._waiting)
        self._vectors.update(zip((record.id for record in self._waiting), vectors, strict=True))
        self._waiting = []

    def _is_likely(self, proposal: Proposal, own: str, other: str) -> bool:
        profile, ours, theirs = self._profiles[other], self._vectors[own], self._vectors[other]
        cosine = None if ours is None or theirs is None else float(ours @ theirs)
        evidence = evidence_for(proposal, profile, self._rarity.weights(profile.topics()), cosine)
        return level_of(score_of(evidence)) == "likely"

    def _shared(self, proposal: Proposal, other: str) -> list[str]:
        reasons = reasons_for(self._reader, proposal, self._profiles[other])
        return [one.label("en") for one in reasons.shared] or [
            one.record for one in reasons.phrases
        ]


def _candidates(proposals: Mapping[str, Proposal]) -> list[tuple[str, str]]:
    """Projects meet only if two of their chief topics are the same."""
    keys = {
        id: [topic.key for topic in proposal.salience if topic.prior >= TELLING][:CORE]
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
