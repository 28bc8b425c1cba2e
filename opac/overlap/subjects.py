"""Categories and descriptors for a title and abstract, learnt from the library's own records.

As in Annif, several simple methods vote. Nothing is trained beforehand: the nearest records are
fetched for each text, so a record saved a moment ago already counts.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.index.fields import ALL_TEXT
from indexer.index.protocol import Hit, Request
from indexer.index.query import Not, Or, Prefix, Query, Term
from indexer.index.searcher import Searcher
from indexer.meaning.vectors import Vectors
from indexer.model import Record
from indexer.model.codes import categories, category_group, code_label
from indexer.model.concept import is_uri
from opac.likeness.candidates import by_vector, topics_query
from opac.likeness.evidence import credit
from opac.likeness.matching import KINDS, Matcher
from opac.likeness.priors import STOCK, TELLING
from opac.likeness.profiles import Proposal, profile_of
from opac.likeness.rarity import rarity_in
from opac.likeness.topics import topic_reader

if TYPE_CHECKING:
    from indexer.meaning.encoder import Encoder

_SOUGHT = 40  # topics
_BY_WORDS, _BY_VECTOR = 70, 20  # neighbours
_RIDGE, _VECTOR_KERNEL = 2.0, 0.7
# The votes of the neighbours' ranks, and of the categories' names, beside the regression's 1.
_RANK_VOTE, _NAME_VOTE, _NAME_WORDS_VOTE = 0.5, 0.7, 0.2
_SHARPNESS = 12.0
_NAMED_IN_TEXT = 0.12  # what a concept gains by being in the text, where neighbours give up to 1
_CATEGORIES, _DESCRIPTORS = 5, 10

Votes = Mapping[str, float]


class Suggestion(NamedTuple):
    value: str
    label: str
    score: float


class Suggestions(NamedTuple):
    categories: list[Suggestion]
    descriptors: list[Suggestion]


def text_of(record: Record) -> str:
    titles = ". ".join(title.value for title in record.work.titles)
    return "\n".join([titles, *(abstract.value for abstract in record.abstracts)]).strip()


def suggest_subjects(
    searcher: Searcher, text: str, language: str = "en", own_id: str = ""
) -> Suggestions:
    """`own_id` is the record that the text is from, whose present subjects are no evidence."""
    matcher = Matcher.of_text(searcher, text)
    hits = _by_words(searcher, matcher.proposal, own_id)
    records = [hit.record for hit in hits]
    known = [own_id, *(record.id for record in records)]
    records += by_vector(searcher, matcher.neighbours, KINDS, _BY_VECTOR, known)
    ranks = [(hit.score / hits[0].score) ** 3 for hit in hits] + [0.0] * (len(records) - len(hits))
    codes = _added(
        (1.0, _regression(matcher, [record for record in records if record.categories])),
        (_RANK_VOTE, _category_votes(records, ranks)),
        (_NAME_VOTE, _by_name(matcher)),
        (_NAME_WORDS_VOTE, _by_name_words(matcher)),
    )
    best = sorted(codes, key=lambda code: (-codes[code], code))[:_CATEGORIES]
    return Suggestions(
        [
            Suggestion(code, code_label("category", code, language), round(codes[code], 3))
            for code in best
        ],
        _descriptors(matcher, records, ranks, language),
    )


def _by_words(searcher: Searcher, proposal: Proposal, own_id: str) -> list[Hit]:
    sought = [pair for pair in proposal.salience.items() if pair[0].prior > STOCK][:_SOUGHT]
    indexed = Or((Prefix("category", ""), Prefix("descriptor_key", "")))
    filters: dict[str, Query] = {"indexed": indexed, "other": Not(Term("id", own_id or "none"))}
    request = Request(topics_query(ALL_TEXT, sought, 4), filters, limit=_BY_WORDS)
    return searcher.search(request).hits if sought else []


def _regression(matcher: Matcher, records: Sequence[Record]) -> Votes:
    """Kernel ridge regression over the neighbours: ten alike count for little more than one."""
    reader = topic_reader(matcher.searcher.vocabulary)
    topics = [profile_of(reader, record).topics() for record in records]
    weights = rarity_in(matcher.searcher).weights(topic for each in topics for topic in each)
    bags = [[(topic.key, weights[topic]) for topic in each] for each in topics]
    bags.append([(topic.key, weight) for topic, weight in matcher.proposal.salience.items()])
    columns = {
        key: at for at, key in enumerate(dict.fromkeys(key for bag in bags for key, _ in bag))
    }
    rows = np.zeros((len(bags), len(columns)))
    for row, bag in zip(rows, bags, strict=True):
        for key, weight in bag:
            row[columns[key]] += weight
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    kernel = rows @ rows.T
    held = matcher.neighbours.vectors(records)
    if (own := matcher.neighbours.vector) is not None:
        vectors = np.array([np.zeros_like(own) if one is None else one for one in (*held, own)])
        kernel += _VECTOR_KERNEL * np.maximum(vectors @ vectors.T, 0) ** 2
    shares = np.linalg.solve(kernel[:-1, :-1] + _RIDGE * np.eye(len(records)), kernel[-1, :-1])
    return _category_votes(records, shares.tolist())


def _category_votes(records: Sequence[Record], weights: Sequence[float]) -> Votes:
    votes: dict[str, float] = defaultdict(float)
    for record, weight in zip(records, weights, strict=True):
        for code in record.categories:
            votes[code.upper()] += weight / math.sqrt(len(record.categories))
    return votes


def _by_name(matcher: Matcher) -> Votes:
    """How near each category's name is in meaning. This needs no catalogued record."""
    vector, encoder = matcher.neighbours.vector, matcher.searcher.meaning.model.encoder()
    if vector is None or encoder is None:
        return {}
    odds = np.exp(_SHARPNESS * (_name_vectors(encoder) @ vector))
    return dict(zip(_agris_codes(), odds.tolist(), strict=True))


def _by_name_words(matcher: Matcher) -> Votes:
    reader, votes = topic_reader(matcher.searcher.vocabulary), {}
    for code in _agris_codes():
        mentions = reader.catalogued(code_label("category", code, "en"), "en")
        topics = [one.topic for one in mentions if not one.inner and one.topic.prior > STOCK]
        met = sum(topic.prior * credit(topic, matcher.proposal.bag) for topic in topics)
        votes[code] = (met / (1 + sum(topic.prior for topic in topics))) ** 2
    return votes


@lru_cache(maxsize=1)
def _name_vectors(encoder: "Encoder") -> Vectors:
    return encoder.encode([code_label("category", code, "en") for code in _agris_codes()])


def _agris_codes() -> list[str]:
    return [
        code for codes in categories().values() for code in codes if category_group(code) != "IBIC"
    ]


def _added(*voters: tuple[float, Votes]) -> Votes:
    """Each voter shares out its weight; the sums are then shares of 1."""
    total: dict[str, float] = defaultdict(float)
    for weight, votes in voters:
        positive = {code: vote for code, vote in votes.items() if vote > 0}
        whole = sum(positive.values())
        for code, vote in positive.items():
            total[code] += weight * vote / whole
    whole = sum(total.values())
    return {code: vote / whole for code, vote in total.items()}


def _descriptors(
    matcher: Matcher, records: Sequence[Record], ranks: Sequence[float], language: str
) -> list[Suggestion]:
    """What the neighbours were given, most of all where the text names it too."""
    searcher, proposal = matcher.searcher, matcher.proposal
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
