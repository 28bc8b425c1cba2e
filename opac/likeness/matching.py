"""The records most like a proposal. Engines only propose them, so a score is the same on any."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import nlargest

from indexer.index.query import any_of
from indexer.index.searcher import Searcher
from indexer.meaning.neighbours import Neighbours
from indexer.model import Record
from opac.likeness.bridge import add_links
from opac.likeness.candidates import by_vector, by_words
from opac.likeness.evidence import Evidence, evidence_for
from opac.likeness.priors import STOCK
from opac.likeness.profiles import (
    Profile,
    Proposal,
    add_abstract,
    as_proposal,
    profile_of,
    read_proposal,
    told_by_abstract,
)
from opac.likeness.rarity import rarity_in
from opac.likeness.reasons import Reasons, reasons_for
from opac.likeness.scoring import Level, level_of, score_of
from opac.likeness.topics import TopicReader, topic_reader

KINDS = ("project", "publication")

_LEADING = 2
_ABSTRACTS = 20
_WORTH_READING = 0.2  # the score, by title and descriptors, from which an abstract is read
_BY_VECTOR = 0.35  # candidates, for each one found by its words


@dataclass
class Match:
    record: Record
    profile: Profile
    evidence: Evidence
    proposal: Proposal
    reader: TopicReader

    @cached_property
    def exact_score(self) -> float:
        return score_of(self.evidence)

    @property
    def score(self) -> float:
        return int(self.exact_score * 1000) / 1000

    @property
    def level(self) -> Level | None:
        return level_of(self.exact_score)

    @cached_property
    def reasons(self) -> Reasons:
        return reasons_for(self.reader, self.proposal, self.profile)


@dataclass
class Matcher:
    """One text or record, ready to be compared with the catalogue."""

    searcher: Searcher
    proposal: Proposal
    neighbours: Neighbours

    @classmethod
    def of_text(
        cls, searcher: Searcher, text: str, add: Sequence[str] = (), drop: Sequence[str] = ()
    ) -> "Matcher":
        """`add` and `drop` name concepts or words, in any language; `drop` also by their keys."""
        reader = topic_reader(searcher.vocabulary)
        keys = {*drop, *(topic.key for term in drop for topic in reader.term(term)[:1])}
        proposal = read_proposal(reader, rarity_in(searcher), text, add, keys)
        add_links(searcher, proposal)
        meaning = searcher.meaning
        said = (
            meaning.of_text(proposal.wording) if _has_subject(proposal) else meaning.without_text()
        )
        return cls(searcher, proposal, said)

    @classmethod
    def of_record(cls, searcher: Searcher, record: Record) -> "Matcher":
        reader = topic_reader(searcher.vocabulary)
        profile = profile_of(reader, record)
        add_abstract(profile, reader, record)
        proposal = as_proposal(rarity_in(searcher), profile)
        return cls(searcher, proposal, searcher.meaning.of_record(record))

    def best(self, kinds: Sequence[str], fetched: int, limit: int) -> list[Match]:
        """The best `limit`, of the `fetched` that share most words and the nearest vectors."""
        found = [
            match for match in self.measured(kinds, fetched, min(limit, _ABSTRACTS)) if match.level
        ]
        found.sort(key=lambda one: (-one.exact_score, -(one.record.year or 0), one.record.id))
        return found[:limit]

    def measured(self, kinds: Sequence[str], fetched: int, abstracts: int) -> list[Match]:
        """Every candidate. Abstracts are costly, so only the most promising have theirs read."""
        searcher, proposal = self.searcher, self.proposal
        if not _has_subject(proposal):
            return []
        records = by_words(searcher, proposal, {"kind": any_of("kind", kinds)}, fetched)
        each = round(fetched * _BY_VECTOR / len(kinds))
        records += by_vector(searcher, self.neighbours, kinds, each, (one.id for one in records))
        reader = topic_reader(searcher.vocabulary)
        profiles = [profile_of(reader, record) for record in records]
        cosines = self.neighbours.cosines(records)

        def measure(places: Sequence[int]) -> dict[int, Match]:
            topics = (topic for at in places for topic in profiles[at].topics())
            weights = rarity_in(searcher).weights(topics)
            found = (evidence_for(proposal, profiles[at], weights, cosines[at]) for at in places)
            return {
                at: Match(records[at], profiles[at], evidence, proposal, reader)
                for at, evidence in zip(places, found, strict=True)
            }

        matches = measure(range(len(records)))
        # Only its abstract shows that a record retells the proposal; an engine puts that one first.
        best = nlargest(abstracts, matches, lambda at: matches[at].exact_score)
        near = [at for at in best if matches[at].exact_score >= _WORTH_READING]
        chosen = {*range(_LEADING), *best[:_LEADING], *near}
        read = [
            at
            for at, record in enumerate(records)
            if record.abstracts
            and (at in chosen or (at < abstracts and told_by_abstract(record, profiles[at])))
        ]
        for at in read:
            add_abstract(profiles[at], reader, records[at], proposal.languages)
        return list((matches | measure(read)).values())


def _has_subject(proposal: Proposal) -> bool:
    """A text of stock phrases alone is like any record, and so like none."""
    return any(topic.prior > STOCK for topic in proposal.salience)
