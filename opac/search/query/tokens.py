"""Analyses the words of a query into tokens, and marks those that need special care."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analyzers.analyzer import Analyzer
from analyzers.languages.thai.spelling import CONSONANTS, LETTERS
from analyzers.letters import named_letters
from analyzers.names import without_titles
from analyzers.word import Token, Word
from analyzers.wordlists import is_stopword

_TRUNCATION = re.compile(r"\*+|\$+(?!\w)")
_ERA = re.compile(r"(?:พ\.?ศ|ค\.?ศ|B\.?E|A\.?D)\.?(?=\s*\d{4})|(?<=\d{4} )(?:B\.?E|A\.?D)\b")
_THAI_ABBREVIATION = re.compile(f"(?<![{LETTERS}])[{CONSONANTS}]{{3,}}\\.$")
_LONGEST_TRUNCATED = 4  # Thai words before a `*` that may be the start of one longer word


@dataclass(frozen=True, slots=True)
class QueryToken:
    """One word of a query. A Thai compound has a `Word` for each of its parts."""

    words: tuple[Word, ...]
    start: int  # offsets in the text
    end: int
    optional: bool = False  # a function word, an initial or an honorific
    truncated: bool = False  # followed by `*`
    suffix: str = ""  # what follows a `*` inside a word
    lead: tuple["QueryToken", ...] = ()  # of a truncated Thai word: the words just before it
    is_era: bool = False  # part of พ.ศ. or A.D. beside a year
    letter_term: str = ""  # on the E of "vitamin E": the index term for the pair
    head_term: str = ""  # the same term, on "vitamin"

    @property
    def text(self) -> str:
        return "".join(word.text for word in self.words)


def tokenize(analyzer: Analyzer, text: str, *, truncation: bool = True) -> list[QueryToken]:
    eras = [range(*era.span()) for era in _ERA.finditer(text)]
    tokens: list[QueryToken] = []
    for token in _compounds([_undoubled(analyzer, each) for each in analyzer.tokens(text)]):
        if tokens and _is_suffix(tokens[-1], token, text):
            tokens[-1] = replace(tokens[-1], end=token.end, suffix=token.text)
        elif tokens and _is_doubled_root(analyzer, tokens[-1], token):
            tokens[-1] = replace(tokens[-1], words=_doubled(token.words[0]), end=token.end)
        elif truncation and _TRUNCATION.match(text, token.end):
            tokens.append(replace(token, truncated=True, lead=_take_lead(tokens, token.start)))
        else:
            is_era = any(token.start in era for era in eras)
            tokens.append(
                replace(token, optional=is_era or _is_optional(token, text), is_era=is_era)
            )
    return _with_named_letters(tokens, text)


def is_honorific(abbreviation: str) -> bool:
    """Whether a name would lose this from its front, as it does Dr or ผศ.ดร."""
    return without_titles(f"{abbreviation}. Contoh") == "Contoh"


def _with_named_letters(tokens: list[QueryToken], text: str) -> list[QueryToken]:
    words = [word for token in tokens for word in token.words]
    owners = [place for place, token in enumerate(tokens) for _ in token.words]
    for head, position, term in named_letters(words, text):
        token = tokens[owners[position]]
        if len(token.words) == 1 and not token.truncated and not token.text[-1].isdigit():
            tokens[owners[position]] = replace(token, optional=False, letter_term=term)
            if len((word := tokens[owners[head]]).words) == 1 and not word.truncated:
                tokens[owners[head]] = replace(word, head_term=term)
    return tokens


def _undoubled(analyzer: Analyzer, token: Token) -> Token:
    if not token.word.doubled:
        return token
    word = analyzer.word(token.word.text.partition("-")[0])
    return token._replace(word=word._replace(pause=token.word.pause))


def _doubled(word: Word) -> tuple[Word, Word]:
    """The record may have it with a hyphen or with a space."""
    half = word._replace(stack=(word.text, f"{word.text}-{word.text}"), loose=())
    return half._replace(pause=False), half


def _compounds(positions: Sequence[Token]) -> Iterator[QueryToken]:
    """One token for each word, joining the positions that a Thai compound takes."""
    for place, first in enumerate(positions):
        if parts := positions[place : place + first.word.parts]:
            yield QueryToken(tuple(part.word for part in parts), first.start, parts[-1].end)


def _is_suffix(previous: QueryToken, token: QueryToken, text: str) -> bool:
    glued = set(text[previous.end : token.start]) == {"*"}
    return previous.truncated and glued and not previous.suffix and token.text.isascii()


def _is_doubled_root(analyzer: Analyzer, previous: QueryToken, token: QueryToken) -> bool:
    """Benih-benih is just more benih, but laba-laba (spider) is not more laba (profit)."""
    doubled = previous.text == token.text and not previous.truncated
    return doubled and f"{token.text}-{token.text}" in analyzer.latin.roots


def _take_lead(tokens: list[QueryToken], start: int) -> tuple[QueryToken, ...]:
    lead: list[QueryToken] = []
    while tokens and tokens[-1].end == start and len(lead) < _LONGEST_TRUNCATED:
        if tokens[-1].truncated:
            break
        lead.insert(0, tokens.pop())
        start = lead[0].start
    return tuple(lead)


def _is_optional(token: QueryToken, text: str) -> bool:
    typed = text[token.start : token.end]
    if not token.words[0].joined and _THAI_ABBREVIATION.search(text, 0, token.end + 1):
        return is_honorific(typed)  # the last letter of อบต. is no initial
    if text[token.end : token.end + 1] == "." and not typed.isdigit():
        is_piece = len(typed) == 1 or bool(token.words[0].joined)  # an initial, or the Si of M.Si.
        return is_piece or is_stopword(token.text) or is_honorific(typed)
    if typed.isupper() and token.start and not text.isupper():  # vitamin A, the WHO
        return False
    forms = (token.text, *token.words[0].stack[1:2])  # jang is yang
    return len(token.words) == 1 and any(map(is_stopword, forms))
