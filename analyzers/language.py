"""Which of the three languages a title or an abstract is in."""

import re
from functools import lru_cache

from analyzers.languages.indonesian import roots
from analyzers.languages.thai.spelling import LETTERS
from analyzers.markup import plain_text
from analyzers.wordlists import word_set

_SAMPLE = 400  # characters
_THAI = re.compile(f"[{LETTERS}]")
_WORD = re.compile(r"[^\W\d_]{2,}")
_INDONESIAN = re.compile(r"^(?:pe|ke)\w{3,}an$|^(?:me|di)\w{3,}kan$|\w{3}(?:nya|asi|itas)$|^meng\w")
_ENGLISH = re.compile(r"\w\w(?:tions?|ments?|ity|ies|ed|ics?|ive|ous|ly|ness|ure|th)$|[^aeiouns]s$")
_NOT_INDONESIAN = re.compile(r"ee|oo|ea|ou|c[^aeiou]|[tpwg]h|y$|ll|ss")


def guess_language(text: str) -> str:
    """Gives en, id or th; nothing when the text is too short to tell, or in another language."""
    sample = plain_text(text)[:_SAMPLE].lower()
    words = _WORD.findall(sample)
    if not sample.isascii():
        # Thai titles quote long Latin names, so a fifth of the letters is enough.
        if len(_THAI.findall(sample)) * 5 > sum(map(len, words)):
            return "th"
        if sum(not word.isascii() for word in words) * 5 > len(words):
            return ""
    votes = {"en": 0, "id": 0, "": 0}
    for word in words:
        language, weight = _vote(word)
        votes[language] += weight
    best, second = sorted(votes, key=votes.__getitem__, reverse=True)[:2]
    return best if votes[best] > votes[second] else ""


@lru_cache(maxsize=50_000)
def _vote(word: str) -> tuple[str, int]:
    for language, name in (("en", "en"), ("id", "id"), ("", "other")):
        if word in word_set(f"stopwords-{name}"):
            return language, 3
    if _INDONESIAN.search(word):
        return "id", 2
    if word in roots():
        return "id", int(word not in word_set("homographs"))
    if _ENGLISH.search(word):
        return "en", 2
    return "en", int(_NOT_INDONESIAN.search(word) is not None)
