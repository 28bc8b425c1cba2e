"""The words of a query, and the clause for each: as typed, in looser forms, or truncated."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from analyzers.analyzer import Analyzer
from analyzers.languages.thai.spelling import CONSONANTS, LETTERS, has_thai
from analyzers.letters import named_letters
from analyzers.names import without_titles
from analyzers.word import AMPERSAND, CONJUNCTIONS, WHOLE, Token, Word
from analyzers.wordlists import is_stopword
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields import ALL_TEXT
from indexer.index.query import MATCH_NONE, AndMaybe, Phrase, Prefix, Query, Term
from indexer.index.searcher import Searcher
from opac.search.query.parsed import all_of, best_of, some_of, weighted

# The words of a query: a Latin word, or a Thai word with its parts.

_TRUNCATION = re.compile(r"\*+|\$+(?!\w)")
_ERA = re.compile(r"(?:พ\.?ศ|ค\.?ศ|B\.?E|A\.?D)\.?(?=\s*\d{4})|(?<=\d{4} )(?:B\.?E|A\.?D)\b")
_THAI_ABBREVIATION = re.compile(f"(?<![{LETTERS}])[{CONSONANTS}]{{3,}}\\.$")
_LONGEST_TRUNCATED = 4  # Thai words before a `*` that may be the start of one longer word


@dataclass(frozen=True, slots=True)
class Unit:
    words: tuple[Word, ...]
    start: int  # characters
    end: int
    optional: bool = False  # a function word, an initial or a title
    truncated: bool = False
    ending: str = ""  # what follows a `*` inside a word
    lead: tuple["Unit", ...] = ()  # of a truncated Thai word: the words just before it
    of_era: bool = False  # part of พ.ศ. or A.D. beside a year
    named: str = ""  # of the letter in "vitamin E": the term for the pair
    lettered: str = ""  # the same, of the word

    @property
    def text(self) -> str:
        return "".join(word.text for word in self.words)


def read_units(analyzer: Analyzer, text: str, *, truncation: bool = True) -> list[Unit]:
    eras = [range(*era.span()) for era in _ERA.finditer(text)]
    units: list[Unit] = []
    for unit in _units([_single(analyzer, token) for token in analyzer.tokens(text)]):
        if units and _is_ending(units[-1], unit, text):
            units[-1] = replace(units[-1], end=unit.end, ending=unit.text)
        elif units and _is_doubled_root(analyzer, units[-1], unit):
            units[-1] = replace(units[-1], words=_doubled(unit.words[0]), end=unit.end)
        elif truncation and _TRUNCATION.match(text, unit.end):
            units.append(replace(unit, truncated=True, lead=_take_lead(units, unit.start)))
        else:
            of_era = any(unit.start in era for era in eras)
            units.append(replace(unit, optional=of_era or _is_optional(unit, text), of_era=of_era))
    return _with_named_letters(units, text)


def is_title(abbreviation: str) -> bool:
    """Whether a name would lose this from its front, as it does Dr or ผศ.ดร."""
    return without_titles(f"{abbreviation}. Contoh") == "Contoh"


def _with_named_letters(units: list[Unit], text: str) -> list[Unit]:
    words = [word for unit in units for word in unit.words]
    owners = [place for place, unit in enumerate(units) for _ in unit.words]
    for head, position, term in named_letters(words, text):
        unit = units[owners[position]]
        if len(unit.words) == 1 and not unit.truncated and not unit.text[-1].isdigit():
            units[owners[position]] = replace(unit, optional=False, named=term)
            if len((word := units[owners[head]]).words) == 1 and not word.truncated:
                units[owners[head]] = replace(word, lettered=term)
    return units


def _single(analyzer: Analyzer, token: Token) -> Token:
    if not token.word.doubled:
        return token
    word = analyzer.word(token.word.text.partition("-")[0])
    return token._replace(word=word._replace(pause=token.word.pause))


def _doubled(word: Word) -> tuple[Word, Word]:
    """The record may have it with a hyphen or with a space."""
    half = word._replace(stack=(word.text, f"{word.text}-{word.text}"), loose=())
    return half._replace(pause=False), half


def _units(tokens: Sequence[Token]) -> Iterator[Unit]:
    for place, first in enumerate(tokens):
        if parts := tokens[place : place + first.word.parts]:
            yield Unit(tuple(part.word for part in parts), first.start, parts[-1].end)


def _is_ending(previous: Unit, unit: Unit, text: str) -> bool:
    glued = set(text[previous.end : unit.start]) == {"*"}
    return previous.truncated and glued and not previous.ending and unit.text.isascii()


def _is_doubled_root(analyzer: Analyzer, previous: Unit, unit: Unit) -> bool:
    """Benih-benih is just more benih, but laba-laba (spider) is not more laba (profit)."""
    doubled = previous.text == unit.text and not previous.truncated
    return doubled and f"{unit.text}-{unit.text}" in analyzer.latin.roots


def _take_lead(units: list[Unit], start: int) -> tuple[Unit, ...]:
    lead: list[Unit] = []
    while units and units[-1].end == start and len(lead) < _LONGEST_TRUNCATED:
        if units[-1].truncated:
            break
        lead.insert(0, units.pop())
        start = lead[0].start
    return tuple(lead)


def _is_optional(unit: Unit, text: str) -> bool:
    typed = text[unit.start : unit.end]
    if not unit.words[0].joined and _THAI_ABBREVIATION.search(text, 0, unit.end + 1):
        return is_title(typed)  # the last letter of อบต. is no initial
    if text[unit.end : unit.end + 1] == "." and not typed.isdigit():
        is_piece = len(typed) == 1 or bool(unit.words[0].joined)  # an initial, or the Si of M.Si.
        return is_piece or is_stopword(unit.text) or is_title(typed)
    if typed.isupper() and unit.start and not text.isupper():  # vitamin A, the WHO
        return False
    forms = (unit.text, *unit.words[0].stack[1:2])  # jang is yang
    return len(unit.words) == 1 and any(map(is_stopword, forms))


# The clause for one word: as typed, and in its looser forms.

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


# Another way to match some of a query's words.


class Span(NamedTuple):
    start: int  # units
    end: int
    clause: Query


def each_covered(clauses: dict[int, Query], spans: Sequence[Span]) -> Query:
    """Every word, or a span that stands for it. Spans may nest and overlap."""

    def covering(place: int) -> tuple[Span, ...]:
        return tuple(span for span in spans if span.start <= place < span.end)

    groups = [(over, list(places)) for over, places in groupby(clauses, covering)]

    def shares(over: Iterable[Span]) -> list[Query]:
        # A span that has to be repeated must not score more for it.
        return [weighted(s.clause, 1 / sum(s in each for each, _ in groups)) for s in over]

    return all_of(
        some_of([all_of(clauses[place] for place in places), *shares(over)])
        for over, places in groups
    )


# `pupu*`, and `pupu$` as in CDS/ISIS.

_RANKED = 12  # up to this many words are scored one by one; more would be slow


class Truncation:
    """One for each query: its truncated words share the limit."""

    def __init__(self, view: Searcher, limit: int) -> None:
        self._view = view
        self._limit = self._left = limit

    def clause(self, field: str, unit: Unit) -> Query:
        """In Thai the unfinished word may have begun at any of the last few breaks."""
        ways: list[Query] = []
        for head, stem in _readings(unit):
            if ways and len(stem) < 2:
                break
            found = best_of(self._prefix(field, start, unit.ending) for start in _starts(stem))
            if found != MATCH_NONE:
                words = [word_clause(field, each) for each in head if not each.optional]
                ways.append(all_of([*words, found]))
        return best_of(ways)

    def terms(self, field: str, start: str, ending: str = "") -> list[str]:
        words = self._view.reader.words(field, start, self._left + 1)
        self._left -= len(words)
        if self._left < 0:
            message = _(
                "“%(word)s*” stands for more than %(limit)d words. Type more of the word.",
                word=start.removeprefix(WHOLE),
                limit=self._limit,
            )
            raise BadRequest(message)
        return [word for word, _count in words if word[len(start) :].endswith(ending)]

    def _prefix(self, field: str, start: str, ending: str) -> Query:
        terms = self.terms(field, start, ending)
        if len(terms) > _RANKED and not ending:
            found = Prefix(field, start)
            return AndMaybe(found, Prefix("title", start)) if field == ALL_TEXT else found
        return best_of(Term(field, term) for term in terms)


def _readings(unit: Unit) -> Iterator[tuple[tuple[Unit, ...], str]]:
    for cut in range(len(unit.lead) + 1):
        yield unit.lead[:cut], "".join(each.text for each in (*unit.lead[cut:], unit))


def _starts(stem: str) -> list[str]:
    return [stem, WHOLE + stem] if has_thai(stem) else [stem]
