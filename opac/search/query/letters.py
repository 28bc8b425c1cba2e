"""Letters in a query: the E of vitamin E, the S of pupuk S, and those of F.A.O. or ธ.ก.ส.

A word with an inner apostrophe is treated as an abbreviation is: its pieces meet its solid form.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, product

from analyzers.letters import is_letter
from analyzers.word import JOINED, LOOSE
from analyzers.wordlists import is_stopword
from indexer.index.fields import ALL_TEXT, TEXT_FIELDS
from indexer.index.query import Phrase, Query, Term
from indexer.index.searcher import Searcher
from opac.search.query.parsed import best_of, weighted
from opac.search.query.people import AUTHOR
from opac.search.query.words import LOOSER, Span, Unit, as_written, in_sequence, is_title

_SUBJECT_FIELDS = ("title", "descriptor", "abstract")
_TRANSLATED = 0.1  # the letter has the score of the pair already
_MOST_INITIALS = 3
_MOST_PIECES = 3  # that the dictionary cuts a solid Thai abbreviation into
_MOST_SPELLINGS = 24  # of one phrase

Slots = list[tuple[str, ...]]


def letter_clauses(
    view: Searcher, field: str, text: str, units: Sequence[Unit]
) -> dict[int, Query]:
    """The clauses that take the place of these units' own. The units are then required."""
    clauses: dict[int, Query] = {}
    for start, end, solid in _in_pieces(units):
        if not _is_part_of_name(view, text, units, start, end):
            clause = _abbreviation(view, field, units[start:end], solid)
            clauses |= dict.fromkeys(range(start, end), clause)
    for place, unit in enumerate(units):
        if place in clauses or unit.truncated or unit.optional or len(units) == 1:
            continue
        if unit.named:
            clauses[place] = Term(field, unit.named)
        elif is_letter(unit.text) and field != AUTHOR:
            clauses[place] = _letter(field, units, place)
    return clauses


def letter_spans(view: Searcher, field: str, units: Sequence[Unit]) -> list[Span]:
    """FAO also finds F.A.O., and วิตามิน K finds vitamin K."""
    lettered = [
        Span(place, place + 1, weighted(Term(field, unit.lettered), _TRANSLATED))
        for place, unit in enumerate(units)
        if unit.lettered
    ]
    return lettered + [
        Span(start, end, weighted(_marked(field, term), LOOSER))
        for start, end, term in _solid(view, field, units)
    ]


def spellings(
    view: Searcher, field: str, units: Sequence[Unit], slots: Sequence[Slots]
) -> list[Slots]:
    """A phrase as typed, then with its abbreviations written the other way.

    `slots` has those of each unit.
    """
    others: dict[int, tuple[int, list[Slots]]] = {}
    for start, end, term in _solid(view, field, units):
        others[start] = (end, _as_pieces(term))
    for start, end, solid in _in_pieces(units):
        words = view.vocabulary.analyzer.words(solid)
        others[start] = (end, [list(map(as_written, words))])
    choices: list[list[Slots]] = []
    place = 0
    while place < len(units):
        end, ways = others.get(place, (place + 1, []))
        choices.append([[slot for each in slots[place:end] for slot in each], *ways])
        place = end
    chosen = islice(product(*choices), _MOST_SPELLINGS)
    return [[slot for part in parts for slot in part] for parts in chosen]


def _letter(field: str, units: Sequence[Unit], place: int) -> Query:
    """Beside a word that it was typed beside, or on its own in a text; never just an initial."""
    letter = (units[place].text,)
    ways: list[Query] = []
    for other in (*units[max(0, place - 1) : place], *units[place + 1 : place + 2]):
        if not other.truncated:
            word = other.words[-1] if other.start < units[place].start else other.words[0]
            beside = (word.text, *word.loose)
            ways.append(Phrase(field, (beside, letter)))
            # "A maize" is no "maize A".
            if not is_stopword(letter[0]) or other.start > units[place].start:
                ways.append(Phrase(field, (letter, beside)))
    if not is_stopword(letter[0]):
        fields = _SUBJECT_FIELDS if field == ALL_TEXT else (field,)
        ways += [Term(each, LOOSE + letter[0]) for each in fields]
    return best_of(ways) if ways else Term(field, letter[0])


def _abbreviation(view: Searcher, field: str, pieces: Sequence[Unit], solid: str) -> Query:
    words = view.vocabulary.analyzer.words(solid)
    typed = [as_written(word) for unit in pieces for word in unit.words]
    ways = [weighted(in_sequence(field, typed), 1 / len(typed)), _marked(field, JOINED + solid)]
    if not is_stopword(solid) or len(solid) > 2:
        ways.append(weighted(in_sequence(field, [(word.text,) for word in words]), LOOSER))
    return best_of(ways)


def _marked(field: str, term: str) -> Query:
    """In all fields at once, pH must not find every author with the initials P.H."""
    fields = [name for name in TEXT_FIELDS if name != AUTHOR] if field == ALL_TEXT else [field]
    return best_of(Term(name, term) for name in fields)


def _as_pieces(term: str) -> list[Slots]:
    """The term stands on each piece. Most pieces are one letter; an apostrophe makes two."""
    letters = len(term) - len(JOINED)
    return [[(term,)] * n for n in dict.fromkeys((letters, letters - 1, 2, 3)) if 1 < n <= letters]


def _in_pieces(units: Sequence[Unit]) -> Iterator[tuple[int, int, str]]:
    for solid, group in groupby(range(len(units)), lambda place: units[place].words[0].joined):
        places = list(group)
        usable = not any(units[place].truncated or units[place].of_era for place in places)
        if solid and usable and len(places) > 1:
            yield places[0], places[-1] + 1, solid


def _solid(view: Searcher, field: str, units: Sequence[Unit]) -> list[tuple[int, int, str]]:
    """The words, typed solid, that some record has in pieces."""
    found: list[tuple[int, int, str]] = []
    for start in range(len(units)):
        for end in range(start + 1, min(start + _MOST_PIECES, len(units)) + 1):
            last = units[end - 1]
            apart = end > start + 1 and (last.text.isascii() or units[end - 2].end != last.start)
            if apart or last.truncated or last.optional or last.words[0].joined:
                break
            found.append((start, end, JOINED + "".join(unit.text for unit in units[start:end])))
    counts = view.reader.frequencies(field, [term for _, _, term in found]) if found else []
    return [each for each, count in zip(found, counts, strict=True) if count]


def _is_part_of_name(
    view: Searcher, text: str, units: Sequence[Unit], start: int, end: int
) -> bool:
    """Initials, titles and degrees stay optional, as do "e.g." and its like."""
    typed = text[units[start].start : units[end - 1].end]
    words = [unit.words[0].text for unit in (*units[:start], *units[end:]) if not unit.optional]
    if "." not in typed or not words or end - start > _MOST_INITIALS:
        return False
    if typed in ("e.g", "i.e", "a.l", "s.d") or is_title(typed):
        return True
    solid = units[start].words[0].joined
    if end - start > 2 and any(view.reader.frequencies("title", [solid, JOINED + solid])):
        return False
    return any(view.reader.frequencies(AUTHOR, words))
