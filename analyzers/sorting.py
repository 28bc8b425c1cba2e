"""Filing order: word by word, numbers by value, Thai as the Royal Institute's dictionary has it."""

import re

from analyzers.folding import plain
from analyzers.languages.thai.spelling import CONSONANTS, LEADING_VOWELS, LETTERS

_APOSTROPHES = re.compile("['’`]")
_NOT_FILED = re.compile(f"(?:[^\\w{LETTERS}\u0900-\u0dff\u0e80-\u109f\u1780-\u17d3]|[_ๆฯ])+")
_NUMBER = re.compile("[0-9]+")
_LEADING_VOWEL = re.compile(f"([{LEADING_VOWELS}])([{CONSONANTS}])")
_TONE = re.compile("[\u0e47-\u0e4c]")
_LETTER_AND_TONE = re.compile("[^\u0e47-\u0e4c]([\u0e47-\u0e4c]?)")


def sort_key(text: str) -> str:
    """A key that files correctly in plain code-point order."""
    words = _NOT_FILED.sub(" ", _APOSTROPHES.sub("", plain(text))).strip()
    key = _NUMBER.sub(_by_value, words)
    if key.isascii():
        return key
    # A vowel written before its consonant files after it.
    key = _LEADING_VOWEL.sub(r"\2\1", key)
    letters = " ".join(_TONE.sub("", key).split())
    if letters == key or not letters:
        return letters
    # Tone marks only break ties. Two spaces file before any further word.
    tones = (str(ord(tone) - 0x0E46) if tone else "0" for tone in _LETTER_AND_TONE.findall(key))
    return f"{letters}  {''.join(tones).rstrip('0')}".rstrip()


def _by_value(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0") or "0"
    return f"{min(len(digits), 9)}{digits}"
