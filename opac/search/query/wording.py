"""The clause for one word: as typed, and in its looser forms."""

from collections.abc import Sequence

from analyzers.stopwords import is_stopword
from analyzers.word import AMPERSAND, CONJUNCTIONS, WHOLE, Word
from indexer.engines.query import Phrase, Query, Term
from opac.search.query.understood import best_of, some_of, weighted
from opac.search.query.units import Unit

# A word as typed matches both of its clauses, so their weights add up to 1.
AS_TYPED, LOOSER = 0.25, 0.75
AS_CUT, AS_PARTS = 0.3, 0.7


def word_clause(field: str, unit: Unit, *, exact: bool = False) -> Query:
    first = unit.words[0]
    if len(unit.words) > 1 or WHOLE + first.text in first.loose:
        return _compound(field, unit, exact)
    looser = best_of(Term(field, term) for term in first.loose)
    if first.text.isdigit() and first.loose:
        return looser  # a year ranks the same in either era
    if exact or not first.loose:
        return Term(field, first.text)
    return some_of([weighted(Term(field, first.text), AS_TYPED), weighted(looser, LOOSER)])


def in_sequence(field: str, slots: Sequence[tuple[str, ...]]) -> Query:
    if len(slots) == 1:
        return best_of(Term(field, term) for term in slots[0])
    return Phrase(field, tuple(slots))


def as_written(word: Word) -> tuple[str, ...]:
    """A word's slot in a phrase."""
    if word.text in CONJUNCTIONS:
        return CONJUNCTIONS if word.text == AMPERSAND else (word.text, AMPERSAND)
    if word.stack[-1] == f"{word.text}-{word.text}":
        return word.stack
    return word.loose if word.text.isdigit() and word.loose else (word.text,)


def _compound(field: str, unit: Unit, exact: bool) -> Query:
    """The parts in a row find a Thai word however the record was spaced or cut."""
    words = list(unit.words)
    # การเกษตร should find เกษตร, as a stem would.
    if not exact and len(words) > 1 and words[0].text in ("การ", "ความ"):
        words = words if is_stopword(words[1].text) else words[1:]
    parts = in_sequence(field, [as_written(word) for word in words])
    if not unit.words[0].loose:
        return parts
    whole = Term(field, unit.words[0].loose[0])
    return some_of([weighted(whole, AS_CUT), weighted(parts, AS_PARTS / len(words) ** 0.5)])
