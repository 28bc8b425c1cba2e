"""The words of a query: a Latin word, or a Thai word with its parts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analyzers.analyzer import Analyzer
from analyzers.letters import named_letters
from analyzers.names import without_titles
from analyzers.stopwords import is_stopword
from analyzers.thai.spelling import CONSONANTS, LETTERS
from analyzers.word import Token, Word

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
