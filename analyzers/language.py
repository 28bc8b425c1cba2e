"""Which language a title or an abstract is in."""

import re
from collections import Counter
from functools import lru_cache

from analyzers.languages import languages, owner
from analyzers.markup import plain_text
from analyzers.wordlists import word_set

_SAMPLE = 400  # characters
_WORD = re.compile(r"[^\W\d_]{2,}")
_STOPWORD_VOTE = 3
_UNDECLARED = ("", "mul", "und")


def language_of(text: str, declared: str = "") -> str:
    """The script decides first, then what the record declares, then the words."""
    if declared in _UNDECLARED:
        return guess_language(text)
    if by_script := _by_script(text):
        return by_script
    script = languages()[declared].script if declared in languages() else None
    return guess_language(text) if script and not script.search(text) else declared


def guess_language(text: str) -> str:
    """The code of a registered language; "" if the text is too short to tell, or in another."""
    if by_script := _by_script(text):
        return by_script
    words = _WORD.findall(_sample(text))
    accented = [word for word in words if not word.isascii()]
    if len(accented) * 5 > len(words):
        owners = Counter(language.code for language in map(owner, accented) if language)
        return next((code for code, count in owners.items() if count * 2 > len(accented)), "")
    votes = dict.fromkeys((*languages(), ""), 0)
    for code, weight in map(_vote, words):
        votes[code] += weight
    best, second = sorted(votes, key=votes.__getitem__, reverse=True)[:2]
    return best if votes[best] > votes[second] else ""


def _sample(text: str) -> str:
    return plain_text(text)[:_SAMPLE].lower()


def _by_script(text: str) -> str:
    """Thai titles quote long Latin names, so a fifth of the letters is enough."""
    if text.isascii() and "&" not in text:
        return ""
    sample = _sample(text)
    letters = sum(map(len, _WORD.findall(sample)))
    for code, language in languages().items():
        if language.script and len(language.script.findall(sample)) * 5 > letters:
            return code
    return ""


@lru_cache(maxsize=50_000)
def _vote(word: str) -> tuple[str, int]:
    voters = [language for language in languages().values() if not language.script]
    for language in voters:
        if word in language.stopwords:
            return language.code, _STOPWORD_VOTE
    if word in word_set("stopwords-other"):
        return "", _STOPWORD_VOTE
    # English is asked last, since it takes any word that is left.
    votes = ((language.code, language.vote(word)) for language in reversed(voters))
    return next(((code, weight) for code, weight in votes if weight is not None), ("", 0))
