"""The engine only proposes records; their scores are worked out here, the same for any engine."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from heapq import nlargest
from operator import itemgetter

from indexer.index.fields import ALL_TEXT
from indexer.index.protocol import Request
from indexer.index.query import And, Boost, DisMax, Or, Query, Term
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.overlap.profiles import Proposal, add_abstract, profile_of, told_by_abstract
from opac.overlap.scoring import Level, Reasons, level_of, reasons, similarity
from opac.overlap.topics import Topic, topic_reader
from opac.overlap.weights import TELLING

_SOUGHT = 16  # topics
_LEADING = 2
_WORTH_READING = 0.3  # the score, by title and descriptors, from which an abstract is read


@dataclass(frozen=True, slots=True)
class Match:
    record: Record
    score: float
    level: Level
    reasons: Reasons


def find_matches(
    searcher: Searcher, proposal: Proposal, filters: Mapping[str, Query], fetched: int, limit: int
) -> list[Match]:
    """The best `limit` of the `fetched` that the engine ranks highest."""
    sought = _sought(proposal)
    if not sought:
        return []
    request = Request(topics_query(ALL_TEXT, sought), filters, limit=fetched)
    reader = topic_reader(searcher.vocabulary)
    found = [(hit.record, profile_of(reader, hit.record)) for hit in searcher.search(request).hits]
    scored = [(similarity(proposal, profile), record, profile) for record, profile in found]
    # Only its abstract shows that a record retells the proposal; any engine puts such a one first.
    leading, others = scored[:_LEADING], nlargest(limit, scored[_LEADING:], key=itemgetter(0))
    matches = []
    for place, (score, record, profile) in enumerate(leading + others):
        if place < _LEADING or score >= _WORTH_READING or told_by_abstract(record, profile):
            add_abstract(profile, reader, record, proposal.languages)
            score = similarity(proposal, profile)
        if level := level_of(score):
            matches.append(Match(record, score, level, reasons(proposal, profile)))
    return sorted(matches, key=lambda match: (-match.score, -(match.record.year or 0)))[:limit]


def topics_query(field: str, topics: Iterable[tuple[Topic, float]]) -> Query:
    return Or(tuple(Boost(_topic_query(field, topic), weight) for topic, weight in topics))


def _sought(proposal: Proposal) -> list[tuple[Topic, float]]:
    ranked = list(proposal.salience.items())
    sought = ([pair for pair in ranked if pair[0].weight >= TELLING] or ranked)[:_SOUGHT]
    translations = [
        (target, proposal.salience[topic] * sure / len(links) ** 0.5)
        for topic, links in proposal.links.items()
        for target, sure in links
    ]
    return sought + sorted(translations, key=lambda pair: -pair[1])[:_SOUGHT]


def _topic_query(field: str, topic: Topic) -> Query:
    if topic.concept is None and topic.wordings:
        return And(tuple(Term(field, part) for part in topic.wordings[0]))
    terms = tuple(Term(field, term) for term in topic.terms)
    return terms[0] if len(terms) == 1 else DisMax(terms)
