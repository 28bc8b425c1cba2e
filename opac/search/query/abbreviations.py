"""Abbreviations and single letters: F.A.O. finds FAO and back, and vitamin E is not vitamin A.

The dotted form has one token for each piece; the solid form is one word. A word with an inner
apostrophe counts as dotted.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, product

from analyzers.letters import is_letter
from analyzers.word import JOINED, LOOSE
from analyzers.wordlists import is_stopword
from indexer.index.fields import ALL_TEXT, TEXT_FIELDS
from indexer.index.query import Phrase, Query, Term
from indexer.index.searcher import Searcher
from opac.search.query.clauses import (
    STEMMED,
    Alternative,
    Slot,
    boosted,
    dis_max,
    exact_slot,
    phrase,
)
from opac.search.query.tokens import QueryToken, is_honorific

_SUBJECT_FIELDS = ("title", "descriptor", "abstract")
_PAIR_BOOST = 0.1  # low, since the letter's own clause scores the pair already
_MOST_INITIALS = 3
_MOST_PIECES = 3  # that the dictionary cuts a solid Thai abbreviation into
_MOST_VARIANTS = 24  # of one phrase

Slots = list[Slot]


def letter_clauses(
    searcher: Searcher, field: str, text: str, tokens: Sequence[QueryToken]
) -> dict[int, Query]:
    """By token: clauses that replace those of letters and dotted pieces, and are required."""
    clauses: dict[int, Query] = {}
    for start, end, solid in _dotted(tokens):
        if not _is_part_of_name(searcher, text, tokens, start, end):
            clause = _abbreviation(searcher, field, tokens[start:end], solid)
            clauses |= dict.fromkeys(range(start, end), clause)
    for place, token in enumerate(tokens):
        if place in clauses or token.truncated or token.optional or len(tokens) == 1:
            continue
        if token.letter_term:
            clauses[place] = Term(field, token.letter_term)
        elif is_letter(token.text) and field != "author":
            clauses[place] = _letter(field, tokens, place)
    return clauses


def letter_alternatives(
    searcher: Searcher, field: str, tokens: Sequence[QueryToken]
) -> list[Alternative]:
    """FAO also finds F.A.O., and วิตามิน K finds vitamin K."""
    pairs = [
        Alternative(place, place + 1, boosted(Term(field, token.head_term), _PAIR_BOOST))
        for place, token in enumerate(tokens)
        if token.head_term
    ]
    return pairs + [
        Alternative(start, end, boosted(_outside_names(field, term), STEMMED))
        for start, end, term in _undotted(searcher, field, tokens)
    ]


def phrase_variants(
    searcher: Searcher, field: str, tokens: Sequence[QueryToken], slots: Sequence[Slots]
) -> list[Slots]:
    """A phrase as typed, then with abbreviations written the other way. Slots are by token."""
    others: dict[int, tuple[int, list[Slots]]] = {}
    for start, end, term in _undotted(searcher, field, tokens):
        others[start] = (end, _dotted_slots(term))
    for start, end, solid in _dotted(tokens):
        words = searcher.vocabulary.analyzer.words(solid)
        others[start] = (end, [list(map(exact_slot, words))])
    choices: list[list[Slots]] = []
    place = 0
    while place < len(tokens):
        end, options = others.get(place, (place + 1, []))
        choices.append([[slot for each in slots[place:end] for slot in each], *options])
        place = end
    chosen = islice(product(*choices), _MOST_VARIANTS)
    return [[slot for part in parts for slot in part] for parts in chosen]


def _letter(field: str, tokens: Sequence[QueryToken], place: int) -> Query:
    """Beside a word that it was typed beside, or on its own in a text; never just an initial."""
    letter = (tokens[place].text,)
    options: list[Query] = []
    for other in (*tokens[max(0, place - 1) : place], *tokens[place + 1 : place + 2]):
        if not other.truncated:
            word = other.words[-1] if other.start < tokens[place].start else other.words[0]
            beside = (word.text, *word.loose)
            options.append(Phrase(field, (beside, letter)))
            # "A maize" is no "maize A".
            if not is_stopword(letter[0]) or other.start > tokens[place].start:
                options.append(Phrase(field, (letter, beside)))
    if not is_stopword(letter[0]):
        fields = _SUBJECT_FIELDS if field == ALL_TEXT else (field,)
        options += [Term(each, LOOSE + letter[0]) for each in fields]
    return dis_max(options) if options else Term(field, letter[0])


def _abbreviation(
    searcher: Searcher, field: str, pieces: Sequence[QueryToken], solid: str
) -> Query:
    words = searcher.vocabulary.analyzer.words(solid)
    typed = [exact_slot(word) for token in pieces for word in token.words]
    options = [boosted(phrase(field, typed), 1 / len(typed)), _outside_names(field, JOINED + solid)]
    if not is_stopword(solid) or len(solid) > 2:
        options.append(boosted(phrase(field, [(word.text,) for word in words]), STEMMED))
    return dis_max(options)


def _outside_names(field: str, term: str) -> Query:
    """In all fields at once, pH must not find every author with the initials P.H."""
    fields = [name for name in TEXT_FIELDS if name != "author"] if field == ALL_TEXT else [field]
    return dis_max(Term(name, term) for name in fields)


def _dotted_slots(term: str) -> list[Slots]:
    """The term stands on each piece. Most pieces are one letter; an apostrophe makes two."""
    letters = len(term) - len(JOINED)
    return [[(term,)] * n for n in dict.fromkeys((letters, letters - 1, 2, 3)) if 1 < n <= letters]


def _dotted(tokens: Sequence[QueryToken]) -> Iterator[tuple[int, int, str]]:
    """The runs of tokens typed in pieces, each with its solid form."""
    for solid, group in groupby(range(len(tokens)), lambda place: tokens[place].words[0].joined):
        places = list(group)
        usable = not any(tokens[place].truncated or tokens[place].is_era for place in places)
        if solid and usable and len(places) > 1:
            yield places[0], places[-1] + 1, solid


def _undotted(
    searcher: Searcher, field: str, tokens: Sequence[QueryToken]
) -> list[tuple[int, int, str]]:
    """The runs typed solid that some record has in pieces, each with its index term."""
    found: list[tuple[int, int, str]] = []
    for start in range(len(tokens)):
        for end in range(start + 1, min(start + _MOST_PIECES, len(tokens)) + 1):
            last = tokens[end - 1]
            apart = end > start + 1 and (last.text.isascii() or tokens[end - 2].end != last.start)
            if apart or last.truncated or last.optional or last.words[0].joined:
                break
            found.append((start, end, JOINED + "".join(token.text for token in tokens[start:end])))
    counts = searcher.reader.frequencies(field, [term for _, _, term in found])
    return [each for each, count in zip(found, counts, strict=True) if count]


def _is_part_of_name(
    searcher: Searcher, text: str, tokens: Sequence[QueryToken], start: int, end: int
) -> bool:
    """Initials, honorifics and degrees stay optional, as do "e.g." and its like."""
    typed = text[tokens[start].start : tokens[end - 1].end]
    words = [
        token.words[0].text for token in (*tokens[:start], *tokens[end:]) if not token.optional
    ]
    if "." not in typed or not words or end - start > _MOST_INITIALS:
        return False
    if typed in ("e.g", "i.e", "a.l", "s.d") or is_honorific(typed):
        return True
    solid = tokens[start].words[0].joined
    if end - start > 2 and any(searcher.reader.frequencies("title", [solid, JOINED + solid])):
        return False
    return any(searcher.reader.frequencies("author", words))
