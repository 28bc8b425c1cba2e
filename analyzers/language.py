"""Which language a title or an abstract is in."""

import re
from collections import Counter
from functools import cache
from itertools import filterfalse

from analyzers.languages import Language, languages, owner, owners
from analyzers.markup import plain_text
from analyzers.memo import Memo
from analyzers.scripts import OPENING, SCRIPTS, script_of
from analyzers.wordlists import word_set

_SAMPLE = 400  # characters
_WORD = re.compile(r"[^\W\d_]{2,}")
_ASCII_LETTERS = bytes(code if chr(code).isalpha() else ord(" ") for code in range(256))
_STOPWORD_VOTE = 3
_UNDECLARED = ("", "mul", "und")
_NOT_LATIN = frozenset(code for _, codes in SCRIPTS.values() for code in codes) - {"sr"}
_ACCENTED = re.compile("[\u00c0-\u017f]")
_SHORTEST_SURE = 30  # characters from which a guess can outweigh a tag


def language_of(text: str, declared: str = "") -> str:
    """The script decides first, then what the record declares, then the words."""
    if declared in _UNDECLARED:
        return guess_language(text)
    if by_script := _by_script(_sample(text)):
        return by_script
    script = languages()[declared].script if declared in languages() else None
    return guess_language(text) if script and not script.search(text) else declared


def checked_language(text: str, tag: str, spoken: list[str]) -> str:
    """For a tag that is often wrong or empty, as xml:lang is. `spoken` are the item's languages."""
    if (script := script_of(text)) != "latin":
        codes = SCRIPTS[script][1]
        sole = codes[0] if len(codes) == 1 else ""
        return next((code for code in (tag, *spoken) if code in codes), sole)
    can_guess = tag in languages() and tag not in _NOT_LATIN
    if can_guess and len(text) < _SHORTEST_SURE:
        return tag
    guess = guess_language(text[:OPENING])
    if guess == tag or (guess and (can_guess or not tag or tag in _NOT_LATIN)):
        return guess
    if guess == "en" and text[:OPENING].isascii() and len(text) > _SHORTEST_SURE:
        return guess
    not_english = tag == "en" and (len(text) > OPENING or len(_ACCENTED.findall(text)) > 1)
    others = [code for code in spoken if code not in _NOT_LATIN and code != "en"]
    if tag and tag not in _NOT_LATIN and not (not_english and len(others) == 1):
        return tag
    return others[0] if len(others) == 1 else ""


def guess_language(text: str) -> str:
    """The code of a registered language; "" if the text is too short to tell, or in another."""
    sample = _sample(text)
    if by_script := _by_script(sample):
        return by_script
    if sample.isascii():
        words, accented = sample.encode().translate(_ASCII_LETTERS).decode().split(), []
    else:
        words = _WORD.findall(sample)
        accented = list(filterfalse(str.isascii, words))
    if len(accented) * 5 > len(words):
        claims = Counter(one.code for one in map(owner, accented if owners() else ()) if one)
        return next((code for code, count in claims.items() if count * 2 > len(accented)), "")
    votes = dict.fromkeys((*languages(), ""), 0)
    for code, weight in map(_votes.__getitem__, words):
        votes[code] += weight
    best, second = sorted(votes, key=votes.__getitem__, reverse=True)[:2]
    return best if votes[best] > votes[second] else ""


def _sample(text: str) -> str:
    return plain_text(text)[:_SAMPLE].lower()


def _by_script(sample: str) -> str:
    """Thai titles quote long Latin names, so a fifth of the letters is enough."""
    if sample.isascii():
        return ""
    for code, language in languages().items():
        own = len(language.script.findall(sample)) if language.script else 0
        if own and own * 5 > sum(map(len, _WORD.findall(sample))):
            return code
    return ""


@cache
def _voters() -> list[Language]:
    return [language for language in languages().values() if not language.script]


def _vote(word: str) -> tuple[str, int]:
    if len(word) < 2:
        return "", 0
    for language in _voters():
        if word in language.stopwords:
            return language.code, _STOPWORD_VOTE
    if word in word_set("stopwords-other"):
        return "", _STOPWORD_VOTE
    # English is asked last, since it takes any word that is left.
    for language in reversed(_voters()):
        if (weight := language.vote(word)) is not None:
            return language.code, weight
    return "", 0


_votes = Memo(_vote, 50_000)
