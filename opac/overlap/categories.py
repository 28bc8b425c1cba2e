"""How well each subject category fits a text, by the records nearest to it and by its scope.

The records show how this library catalogues. The scopes speak for the categories that it has
seldom used, and for all of them in a new catalogue.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from analyzers.language import guess_language
from analyzers.word import LOOSE
from analyzers.wordlists import stopwords
from indexer.index.fields import ALL_TEXT
from indexer.index.searcher import Searcher
from indexer.meaning.neighbours import Neighbours
from indexer.meaning.vectors import Vectors
from indexer.model import Record
from indexer.model.codes import category_scopes, code_label
from indexer.vocabulary.analysis import CONCEPT, Vocabulary
from opac.likeness.topics import topic_reader

if TYPE_CHECKING:
    from indexer.meaning.encoder import Encoder

_TITLE, _NAME = 3, 2  # mentions that a word is worth in a title, and in a category's name
_LONGEST_TITLE, _LONGEST_TEXT, _MOST_TEXTS = 300, 3_000, 4
_MOST_LINES, _TOKENS = 200, 96
_LOCAL_RARITY = 1.3  # a word is less rare among the neighbours than in the whole catalogue
# These were chosen on the records that `benchmarks.subjects` asks.
_RIDGE, _SHARPNESS = 1.2, 12.0
_VECTOR_KERNEL, _SCOPE_KERNEL = 0.7, 0.2  # beside 1 for shared words
_SCOPE_VOTE, _NAME_VOTE, _RANK_VOTE = 0.4, 0.75, 0.25  # beside 1 for the regression
_SHARED_VOTE = 0.3  # a record's vote for each of its n categories is divided by n to this power
_LEAST = 0.05

Counts = Mapping[str, int]  # of index terms
Weights = Mapping[str, float]


def text_vector(searcher: Searcher, text: str) -> Vectors | None:
    """Of the first and the last paragraph; the model knows English best, so those come first."""
    encoder = searcher.meaning.model.encoder()
    lines = [line for line in text.splitlines() if line.strip()]
    if encoder is None or not lines:
        return None
    lines = [line for line in lines if guess_language(line) == "en"] or lines
    both = encoder.encode(list(dict.fromkeys((lines[0], lines[-1]))), _TOKENS)
    vector: Vectors = _unit(both.sum(axis=0, keepdims=True))[0]
    return vector


def category_scores(
    searcher: Searcher,
    text: str,
    neighbours: Neighbours,
    records: Sequence[Record],
    ranks: Sequence[float],
) -> dict[str, float]:
    """From 0 to 1, the best first. `ranks` say how well each record answered a search for it.

    The records vote by kernel ridge regression, so ten alike count for little more than one.
    """
    ranks = [rank for rank, record in zip(ranks, records, strict=True) if record.categories]
    records = [record for record in records if record.categories]
    texts = _term_weights(searcher, records, text)  # here and below, the text's row is the last
    if not texts[-1]:
        return {}
    by_scope = _products(texts, _scope_weights(searcher.vocabulary))
    kernel = _products(texts, texts) + _SCOPE_KERNEL * (_unit(by_scope) @ _unit(by_scope).T) ** 2
    by_name = np.zeros_like(by_scope)
    if (own := neighbours.vector) is not None and (encoder := searcher.meaning.model.encoder()):
        held = neighbours.vectors(records)
        vectors = np.array([np.zeros_like(own) if one is None else one for one in (*held, own)])
        known = vectors.any(axis=1, keepdims=True)
        kernel += _VECTOR_KERNEL * np.exp(2 * (vectors @ vectors.T - 1)) * known * known.T
        odds = np.exp(_SHARPNESS * (vectors @ _name_vectors(encoder).T))
        by_name = known * odds / odds.sum(axis=1, keepdims=True)
    shares = np.linalg.solve(kernel[:-1, :-1] + _RIDGE * np.eye(len(records)), kernel[-1, :-1])
    # Where a name fits the neighbours as well, their cataloguers have already had their say.
    fits = _NAME_VOTE * (by_name[-1] - shares @ by_name[:-1]) + _SCOPE_VOTE * np.sqrt(by_scope[-1])
    scores = dict(zip(category_scopes(), fits.tolist(), strict=True))
    votes = shares + _RANK_VOTE * np.array(ranks) / (sum(ranks) or 1)
    for record, vote in zip(records, votes.tolist(), strict=True):
        given = {code.upper() for code in record.categories}
        for code in given:
            scores[code] = scores.get(code, 0.0) + vote / len(given) ** _SHARED_VOTE
    ranked = sorted(scores, key=lambda code: (-scores[code], code))
    return {code: math.tanh(scores[code]) for code in ranked if scores[code] >= _LEAST}


def _term_weights(searcher: Searcher, records: Sequence[Record], text: str) -> list[Weights]:
    """TF-IDF for each record, and then for the text, whose short lines are taken as titles."""
    vocabulary, lines = searcher.vocabulary, text.splitlines()[:_MOST_LINES]
    titles = [line for line in lines if len(line) <= _LONGEST_TITLE]
    own = _counts(vocabulary, titles, [line for line in lines if len(line) > _LONGEST_TITLE])
    counts = [*(_record_counts(vocabulary, record) for record in records), own]
    rarity = {term: _LOCAL_RARITY * each for term, each in _rarity(counts, 1).items()}
    rarity |= _rarity_in_catalogue(searcher, list(own))
    return [_weighted(each, rarity) for each in counts]


def _record_counts(vocabulary: Vocabulary, record: Record) -> Counts:
    titles = [title.value for title in record.work.titles[:_MOST_TEXTS]]
    return _counts(vocabulary, titles, [one.value for one in record.abstracts[:_MOST_TEXTS]])


def _counts(
    vocabulary: Vocabulary, titles: Iterable[str], texts: Iterable[str], weight: int = _TITLE
) -> Counts:
    in_titles = [term for title in titles for term in _terms(vocabulary, title)]
    in_texts = (_terms(vocabulary, text[:_LONGEST_TEXT]) for text in texts)
    return Counter(chain(in_titles * weight, *in_texts))


def _terms(vocabulary: Vocabulary, text: str) -> list[str]:
    """Each word's stem and concepts, and the English stems of Indonesian and Thai words."""
    small = stopwords()
    stacks = [stack for stack in vocabulary.stacks(text) if stack[0] not in small]
    terms = [next((term for term in stack if term[0] == LOOSE), stack[0]) for stack in stacks]
    terms += [term for stack in stacks for term in stack if term[0] == CONCEPT]
    if (language := guess_language(text)) not in ("", "en"):
        mentions = topic_reader(vocabulary).read(text[:_LONGEST_TITLE], language, loans=False)
        keys = (one.topic.gives for one in mentions if one.topic.known and not one.inner)
        terms += sorted({key for key in chain(*keys) if key.startswith(LOOSE)}.difference(terms))
    return terms


def _rarity(counts: Sequence[Counts], imagined: int) -> Weights:
    """Inverse document frequency, as if there were `imagined` more texts without the term."""
    holders = Counter(chain.from_iterable(counts))
    return {term: math.log((len(counts) + imagined) / held) for term, held in holders.items()}


def _rarity_in_catalogue(searcher: Searcher, terms: list[str]) -> Weights:
    """The neighbours were chosen for the text's words, so they cannot tell how rare those are."""
    records, holders = searcher.count(), searcher.reader.frequencies(ALL_TEXT, terms)
    return {
        term: math.log((max(records, held) + 2) / (held + 1))
        for term, held in zip(terms, holders, strict=True)
    }


def _weighted(counts: Counts, rarity: Weights) -> Weights:
    weights = {term: (1 + math.log(count)) * rarity[term] for term, count in counts.items()}
    length = math.hypot(*weights.values())
    return {term: weight / length for term, weight in weights.items()}


def _products(some: Sequence[Weights], others: Sequence[Weights]) -> Vectors:
    """The cosine of each pair. Only the terms that both sides have get a column."""
    shared = set().union(*some).intersection(chain.from_iterable(others))
    columns = {term: at for at, term in enumerate(sorted(shared))}

    def matrix(texts: Sequence[Weights]) -> Vectors:
        rows = np.zeros((len(texts), len(columns)), np.float32)
        for row, text in zip(rows, texts, strict=True):
            held = list(text.keys() & shared)
            row[list(map(columns.__getitem__, held))] = list(map(text.__getitem__, held))
        return rows

    rows = matrix(some)
    return rows @ (rows if others is some else matrix(others)).T


def _unit(rows: Vectors) -> Vectors:
    scaled: Vectors = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    return scaled


@lru_cache(maxsize=2)
def _scope_weights(vocabulary: Vocabulary) -> list[Weights]:
    counts = [
        _counts(vocabulary, [code_label("category", code, "en")], terms, _NAME)
        for code, terms in category_scopes().items()
    ]
    rarity = _rarity(counts, len(counts))
    return [_weighted(each, rarity) for each in counts]


@lru_cache(maxsize=1)
def _name_vectors(encoder: "Encoder") -> Vectors:
    return encoder.encode([code_label("category", code, "en") for code in category_scopes()])
