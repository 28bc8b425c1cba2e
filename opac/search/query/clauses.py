"""The pieces of a query tree: lean combinations of clauses, and the clause for one token."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from analyzers.word import AMPERSAND, CONJUNCTIONS, WHOLE, Word
from analyzers.wordlists import is_stopword
from indexer.index.query import MATCH_NONE, And, Boost, DisMax, Or, Phrase, Query, Term
from opac.search.query.tokens import QueryToken

# Boosts. A word as typed matches both clauses of its pair, so each pair adds up to 1.
AS_TYPED, STEMMED = 0.25, 0.75
AS_WHOLE, AS_PARTS = 0.3, 0.7

Slot = tuple[str, ...]  # the terms allowed at one position of a phrase


class Alternative(NamedTuple):
    """Another way to match `tokens[start:end]`, like a multi-word synonym in Lucene."""

    start: int
    end: int
    clause: Query


def all_of(clauses: Iterable[Query]) -> Query:
    kept = tuple(dict.fromkeys(clauses))
    if MATCH_NONE in kept:
        return MATCH_NONE
    return kept[0] if len(kept) == 1 else And(kept)


def some_of(clauses: Iterable[Query]) -> Query:
    """Scores add up. With `dis_max` only the best counts."""
    flat = (each.clauses if isinstance(each, Or) else (each,) for each in clauses)
    kept = tuple(dict.fromkeys(clause for group in flat for clause in group))
    return kept[0] if len(kept) == 1 else Or(kept)


def dis_max(clauses: Iterable[Query]) -> Query:
    kept = tuple(clause for clause in dict.fromkeys(clauses) if clause != MATCH_NONE)
    return DisMax(kept) if len(kept) > 1 else some_of(kept)


def boosted(clause: Query, weight: float) -> Query:
    return clause if weight == 1 or clause == MATCH_NONE else Boost(clause, weight)


def all_matched(clauses: dict[int, Query], alternatives: Sequence[Alternative]) -> Query:
    """Each token's own clause, or an alternative that covers it. These may nest and overlap."""

    def covering(place: int) -> list[Alternative]:
        return [each for each in alternatives if each.start <= place < each.end]

    groups = [(over, list(places)) for over, places in groupby(clauses, covering)]

    def share(alternative: Alternative) -> Query:
        # One that is repeated in several groups must not score more for it.
        return boosted(alternative.clause, 1 / sum(alternative in over for over, _ in groups))

    return all_of(
        some_of([all_of(clauses[place] for place in places), *map(share, over)])
        for over, places in groups
    )


def token_clause(field: str, token: QueryToken, *, exact: bool = False) -> Query:
    """The word as typed or, unless `exact`, with the same stem."""
    first = token.words[0]
    if len(token.words) > 1 or WHOLE + first.text in first.loose:
        return _compound(field, token, exact)
    stemmed = dis_max(Term(field, term) for term in first.loose)
    if first.text.isdigit() and first.loose:
        return stemmed  # a year ranks the same in either era
    if exact or not first.loose:
        return Term(field, first.text)
    return some_of([boosted(Term(field, first.text), AS_TYPED), boosted(stemmed, STEMMED)])


def phrase(field: str, slots: Sequence[Slot]) -> Query:
    if len(slots) == 1:
        return dis_max(Term(field, term) for term in slots[0])
    return Phrase(field, tuple(slots))


def exact_slot(word: Word) -> Slot:
    """The terms that count as this very word in a phrase: no stems, but & for "and"."""
    if word.text in CONJUNCTIONS:
        return CONJUNCTIONS if word.text == AMPERSAND else (word.text, AMPERSAND)
    if word.stack[-1] == f"{word.text}-{word.text}":
        return word.stack
    return word.loose if word.text.isdigit() and word.loose else (word.text,)


def _compound(field: str, token: QueryToken, exact: bool) -> Query:
    """The parts in a row find a Thai word however the record was spaced or cut."""
    words = list(token.words)
    # การเกษตร should find เกษตร, as a stem would.
    if not exact and len(words) > 1 and words[0].text in ("การ", "ความ"):
        words = words if is_stopword(words[1].text) else words[1:]
    parts = phrase(field, [exact_slot(word) for word in words])
    if not token.words[0].loose:
        return parts
    whole = Term(field, token.words[0].loose[0])
    return some_of([boosted(whole, AS_WHOLE), boosted(parts, AS_PARTS / len(words) ** 0.5)])
