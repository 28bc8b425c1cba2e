"""Hit highlighting and excerpts. The pieces stay plain text; the page escapes them."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from analyzers.letters import named_letters
from analyzers.passage import Passage
from analyzers.word import JOINED, Word
from indexer.index.fields import KEY_FIELDS
from indexer.index.query import And, AndMaybe, Boost, DisMax, Or, Phrase, Prefix, Query, Term
from indexer.index.searcher import Searcher
from indexer.vocabulary.analysis import CONCEPT
from opac.search.query import ParsedQuery

ELLIPSIS = "…"

_SEARCHED_FOR_EXCERPT = 10_000  # characters

_Span = tuple[int, int]  # start and end, in characters or in positions


class _QueryTerms(NamedTuple):
    terms: frozenset[str]
    concepts: frozenset[str]  # ids
    prefixes: tuple[str, ...]
    phrases: tuple[Phrase, ...]


def highlight(
    searcher: Searcher, text: str, parsed: ParsedQuery, length: int | None = None
) -> list[tuple[str, bool]]:
    """The text in pieces, each marked or not. With `length`, the best excerpt of about that."""
    wanted = _query_terms(parsed)
    shorten = length is not None and len(text) > length
    if not text or not (shorten or any(wanted)):
        return [(text, False)] if text else []
    passage = Passage(
        searcher.vocabulary.analyzer, text[:_SEARCHED_FOR_EXCERPT] if shorten else text
    )
    marks = {passage.span(*place) for place in _word_matches(passage.words, text, wanted)}
    # Tagging is the costly part, so the user's own words choose the excerpt when they can.
    tagged = not (shorten and marks)
    if tagged:
        marks.update(_concept_matches(searcher, text, passage, slice(0, None), wanted))
    if not marks and not shorten:
        return [(text, False)]
    start, end = 0, len(text)
    if length and shorten:
        start, end = _excerpt(text, passage, _merged(marks), length)
    if not tagged:
        marks.update(
            _concept_matches(searcher, text, passage, passage.positions(start, end), wanted)
        )
    pieces = [(f"{ELLIPSIS} " if start else "", False), *_pieces(text, _merged(marks), start, end)]
    pieces.append((f" {ELLIPSIS}" if end < len(text) else "", False))
    return [piece for piece in pieces if piece[0]]


@lru_cache(maxsize=32)
def _query_terms(parsed: ParsedQuery) -> _QueryTerms:
    leaves = [leaf for leaf in _leaves(parsed.query) if leaf.field not in KEY_FIELDS]
    terms = frozenset(leaf.text for leaf in leaves if isinstance(leaf, Term))
    return _QueryTerms(
        terms,
        frozenset(term.removeprefix(CONCEPT) for term in terms if term.startswith(CONCEPT)),
        tuple(leaf.text for leaf in leaves if isinstance(leaf, Prefix)),
        tuple(leaf for leaf in leaves if isinstance(leaf, Phrase)),
    )


def _leaves(query: Query) -> Iterator[Term | Prefix | Phrase]:
    """Those that a hit may hold: none from under a NOT."""
    if isinstance(query, Term | Prefix | Phrase):
        yield query
    elif isinstance(query, And | Or | DisMax):
        for clause in query.clauses:
            yield from _leaves(clause)
    elif isinstance(query, Boost):
        yield from _leaves(query.clause)
    elif isinstance(query, AndMaybe):
        yield from _leaves(query.required)
        yield from _leaves(query.wanted)


def _word_matches(words: Sequence[Word], text: str, wanted: _QueryTerms) -> Iterator[_Span]:
    stacks = [word.stack for word in words]
    terms = wanted.terms
    if wanted.prefixes:
        terms |= {term for stack in stacks for term in stack if term.startswith(wanted.prefixes)}
    for place in _positions_with(stacks, terms):
        word = words[place]
        if word.joined and JOINED + word.joined in terms:
            goes_on = place + 1 < len(words) and words[place + 1].joined == word.joined
            yield place, place + 1 + goes_on
        else:
            whole = word.parts > 1 and not terms.isdisjoint(word.loose)
            yield place, place + (word.parts if whole else 1)
    if any(":" in term for term in terms):
        for head, place, term in named_letters(words, text):
            if term in terms:
                yield from ((head, head + 1), (place, place + 1))
    for phrase in wanted.phrases:
        slots = [frozenset(slot) for slot in phrase.slots]
        for place in _positions_with(stacks, slots[0]):
            run = stacks[place : place + len(slots)]
            if len(run) == len(slots) and not any(map(frozenset.isdisjoint, slots, run)):
                yield place, place + len(slots)


def _positions_with(stacks: Sequence[tuple[str, ...]], terms: frozenset[str]) -> Iterator[int]:
    return compress(count(), map(not_, map(terms.isdisjoint, stacks)))


def _concept_matches(
    searcher: Searcher, text: str, passage: Passage, part: slice, wanted: _QueryTerms
) -> list[_Span]:
    if not wanted.concepts:
        return []
    whole = () if part.stop is None else passage.words
    tags = searcher.vocabulary.tagger.tags(passage.words[part], text, whole)
    named = [(tag.start, tag.end) for tag in tags if tag.concept.id in wanted.concepts]
    implied = [
        (tag.start, tag.end)
        for tag in tags
        if not wanted.concepts.isdisjoint(tag.concept.implies)
        and not any(tag.start <= start and end <= tag.end for start, end in named)
    ]
    return [passage.span(part.start + start, part.start + end) for start, end in named + implied]


def _merged(marks: set[_Span]) -> list[_Span]:
    merged: list[_Span] = []
    for start, end in sorted(marks):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _excerpt(text: str, passage: Passage, marks: list[_Span], length: int) -> _Span:
    """The span with the most different matches, cut between words."""

    def distinct_matches(start: int) -> int:
        inside = marks[bisect_left(marks, (start, 0)) : bisect_left(marks, (start + length, 0))]
        return len({text[first:last].lower() for first, last in inside if last <= start + length})

    starts = [max(0, min(first - length // 5, len(text) - length)) for first, _ in marks]
    target = max([0, *starts], key=distinct_matches)
    start = passage.break_before(target)
    start = start if target - start < length // 2 else target
    if target + length >= len(text):
        return start, len(text)
    end = passage.break_before(target + length)
    end = end if end > target + length // 2 else target + length
    return start, start + len(text[start:end].rstrip())


def _pieces(text: str, marks: list[_Span], start: int, end: int) -> Iterator[tuple[str, bool]]:
    for first, last in marks:
        if first < end and last > start:
            yield text[start : max(start, first)], False
            yield text[max(start, first) : min(last, end)], True
            start = min(last, end)
    yield text[start:end], False
