"""Categories and descriptors for a title and abstract, learnt from the library's own records.

Nothing is trained beforehand: the nearest records are fetched for each text, so a record saved a
moment ago already counts.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from indexer.index.fields import ALL_TEXT
from indexer.index.protocol import Hit, Request
from indexer.index.query import Not, Or, Prefix, Query, Term
from indexer.index.searcher import Searcher
from indexer.model import Record, Text, Title
from indexer.model.codes import code_label
from indexer.model.concept import is_uri
from opac.likeness.candidates import by_vector, topics_query
from opac.likeness.evidence import credit
from opac.likeness.matching import KINDS
from opac.likeness.priors import STOCK, TELLING
from opac.likeness.profiles import Proposal, read_proposal
from opac.likeness.rarity import rarity_in
from opac.likeness.topics import topic_reader
from opac.overlap.categories import category_scores, text_vector

_SOUGHT = 40  # topics
_BY_WORDS, _BY_VECTOR = 70, 20  # neighbours
_NAMED_IN_TEXT = 0.12  # what a concept gains by being in the text, where neighbours give up to 1
_CATEGORIES, _DESCRIPTORS = 5, 10


class Suggestion(NamedTuple):
    value: str
    label: str
    score: float


class Suggestions(NamedTuple):
    categories: list[Suggestion]
    descriptors: list[Suggestion]


def text_of(record: Record) -> str:
    texts: list[Title | Text] = [*record.work.titles, *record.abstracts]
    return "\n".join(" ".join(text.value.split()) for text in texts).strip()


def suggest_subjects(
    searcher: Searcher, text: str, language: str = "en", own_id: str = ""
) -> Suggestions:
    """`own_id` is the record that the text is from, whose present subjects are no evidence."""
    proposal = read_proposal(topic_reader(searcher.vocabulary), rarity_in(searcher), text)
    neighbours = searcher.meaning.without_text()
    neighbours.vector = text_vector(searcher, text)
    hits = _by_words(searcher, proposal, own_id)
    records = [hit.record for hit in hits]
    known = [own_id, *(record.id for record in records)]
    records += by_vector(searcher, neighbours, KINDS, _BY_VECTOR, known)
    ranks = [(hit.score / hits[0].score) ** 3 for hit in hits] + [0.0] * (len(records) - len(hits))
    codes = category_scores(searcher, text, neighbours, records, ranks)
    best = list(codes)[:_CATEGORIES]
    return Suggestions(
        [
            Suggestion(code, code_label("category", code, language), round(codes[code], 3))
            for code in best
        ],
        _descriptors(searcher, proposal, records, ranks, language),
    )


def _by_words(searcher: Searcher, proposal: Proposal, own_id: str) -> list[Hit]:
    sought = [pair for pair in proposal.salience.items() if pair[0].prior > STOCK][:_SOUGHT]
    indexed = Or((Prefix("category", ""), Prefix("descriptor_key", "")))
    filters: dict[str, Query] = {"indexed": indexed, "other": Not(Term("id", own_id or "none"))}
    request = Request(topics_query(ALL_TEXT, sought, 4), filters, limit=_BY_WORDS)
    return searcher.search(request).hits if sought else []


def _descriptors(
    searcher: Searcher,
    proposal: Proposal,
    records: Sequence[Record],
    ranks: Sequence[float],
    language: str,
) -> list[Suggestion]:
    """What the neighbours were given, most of all where the text names it too."""
    thesaurus, reader = searcher.thesaurus, topic_reader(searcher.vocabulary)
    terms: dict[str, str] = {}
    given: dict[str, float] = defaultdict(float)
    for record, rank in zip(records, ranks, strict=True):
        own = (
            one.label or one.uri for one in record.descriptors if one.language not in ("fr", "es")
        )
        for key, term in {thesaurus.key(term): term for term in own if term}.items():
            if rank and (thesaurus.find(term) or not is_uri(term)):
                terms.setdefault(key, term)
                given[key] += rank / sum(ranks)
    scores = {}
    for key, share in given.items():
        topics = reader.descriptor(terms[key], "")
        named = min((credit(topic, proposal.bag) for topic in topics), default=0.0)
        scores[key] = share * (1 + named) + _NAMED_IN_TEXT * named
    for topic, salience in proposal.salience.items():
        if topic.concept and topic.prior >= TELLING:
            terms.setdefault(key := thesaurus.key(topic.text), topic.text)
            scores.setdefault(key, _NAMED_IN_TEXT * min(1.0, salience))
    best = sorted(scores, key=lambda key: (-scores[key], key))[:_DESCRIPTORS]
    return [
        Suggestion(
            thesaurus.key_label(key, "en") or terms[key],
            thesaurus.key_label(key, language) or terms[key],
            round(min(1.0, scores[key]), 3),
        )
        for key in best
    ]
