"""The records worth measuring: those that share the proposal's words, and its nearest vectors."""

from collections.abc import Iterable, Mapping, Sequence

from indexer.index.fields import ALL_TEXT
from indexer.index.protocol import Request
from indexer.index.query import And, Boost, DisMax, Or, Query, Term, any_of
from indexer.index.searcher import Searcher
from indexer.meaning.neighbours import Neighbours
from indexer.model import Record
from opac.likeness.priors import STOCK
from opac.likeness.profiles import Proposal
from opac.likeness.topics import Topic

_SOUGHT = 20  # topics
_TERMS = 6  # of each
_FLATTER = 0.7  # BM25 counts rarity a second time


def by_words(
    searcher: Searcher, proposal: Proposal, filters: Mapping[str, Query], limit: int
) -> list[Record]:
    sought = [pair for pair in proposal.salience.items() if pair[0].prior > STOCK][:_SOUGHT]
    translations = [
        (target, proposal.salience[topic] * sure / len(links) ** 0.5)
        for topic, links in proposal.links.items()
        for target, sure in links
    ]
    sought += sorted(translations, key=lambda pair: -pair[1])[: _SOUGHT // 2]
    request = Request(topics_query(ALL_TEXT, sought), filters, limit=limit)
    return [hit.record for hit in searcher.search(request).hits] if sought else []


def by_vector(
    searcher: Searcher,
    neighbours: Neighbours,
    kinds: Sequence[str],
    limit: int,
    known: Iterable[str],
) -> list[Record]:
    """The engine gives the records, so one that was withdrawn a moment ago is not among them."""
    ids = {id for kind in kinds for id in neighbours.nearest(kind, limit)}.difference(known)
    return searcher.records(any_of("id", sorted(ids)), len(ids)) if ids else []


def topics_query(field: str, topics: Iterable[tuple[Topic, float]], terms: int = _TERMS) -> Query:
    """A topic counts once, in whichever language the record has it."""

    def words(term: Sequence[str]) -> Query:
        each = tuple(Term(field, word) for word in term)
        return each[0] if len(each) == 1 else Boost(And(each), len(each) ** -0.5)

    return Or(
        tuple(
            Boost(DisMax(tuple(map(words, topic.terms[:terms]))), weight**_FLATTER)
            for topic, weight in topics
        )
    )
