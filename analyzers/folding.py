"""Forms in which text is compared: `fold` stays readable, `plain` also drops accents."""

import re
import unicodedata
from collections.abc import Callable

from analyzers.languages import Language, owner, owners
from analyzers.languages.thai.spelling import LETTERS, normalize

# For a character class. Python's \w lacks the vowel marks of Thai, Indic, Lao, Myanmar and Khmer.
WORD_CHARACTERS = f"\\w{LETTERS}\u0900-\u0dff\u0e80-\u109f\u1780-\u17d3"

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_AFTER_COMMA = re.compile(r" ?([,;])(?!\d) ?")
_BETWEEN_INITIALS = re.compile(r"(?<=\b\w\.) (?=\w\b)")
_END_PUNCTUATION = " .,;:/=-–—!?"

# Accents of Latin, Greek and Cyrillic. The marks of Thai and the Indic scripts are letters.
_ACCENTS = re.compile("[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f\u02b9-\u02bf]")
_ARABIC_AND_HEBREW_POINTS = re.compile("[\u0591-\u05bd\u0640\u064b-\u0652]")
_UNACCENTED = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "ı": "i", "þ": "th", "ħ": "h"}
)
_BEYOND_CYRILLIC = re.compile("[^\x00-\u02ff\u0370-\u0482\u048a-\u052f\u2010-\u2027]")
_WORD = re.compile(f"([{WORD_CHARACTERS}]+)")
_OTHER_DIGITS = re.compile(r"(?![0-9])\d")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
_GREEK = dict(enumerate(_GREEK_NAMES.split(), ord("α")))
_LONE_GREEK = re.compile("(?<![α-ω])(?:[α-λν-ω](?![α-ω])|μ$)")  # μg is no "mug"


def spelt_out(word: str) -> str:
    """A `plain` word with a lone Greek letter as its name: 17β gives 17beta."""
    return _LONE_GREEK.sub(lambda letter: _GREEK[ord(letter[0])], word)


def fold(text: str) -> str:
    """A facet's key: case, spacing and end punctuation do not split a value."""
    text = _CONTROLS.sub(" ", text).lower()
    if not text.isascii():
        text = normalize(unicodedata.normalize("NFC", normalize(text)))
        text = text.replace("i\u0307", "i").replace("’", "'")
    text = " ".join(text.split())
    if "," in text or ";" in text:
        text = _AFTER_COMMA.sub(r"\1 ", text)
    if ". " in text:
        text = _BETWEEN_INITIALS.sub("", text)
    return text.rstrip(_END_PUNCTUATION).lstrip()


def plain(text: str) -> str:
    """Lower case without accents, ligatures or typing variants, and with ASCII digits."""
    if text.isascii():
        return text.lower()
    return _plain(text) if _BEYOND_CYRILLIC.search(text) else text.translate(_plain_letters)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    text = _ARABIC_AND_HEBREW_POINTS.sub("", _ACCENTS.sub("", text)).translate(_UNACCENTED)
    text = _OTHER_DIGITS.sub(lambda digit: str(int(digit[0])), text)
    return normalize(unicodedata.normalize("NFC", text))


class _PlainLetters(dict[int, str]):
    """Up to Cyrillic, a character's plain form does not depend on its neighbours."""

    def __missing__(self, code: int) -> str:
        letters = self[code] = _plain(chr(code))
        return letters


_plain_letters = _PlainLetters()


def searchable(text: str, keeps_accents: Callable[[Language], bool] = bool) -> str:
    """As `plain`, but a word that a language owns keeps its accents: Vietnamese lúa is not lụa."""
    if text.isascii() or not owners():
        return plain(text)
    pieces = _WORD.split(unicodedata.normalize("NFC", text.lower()))
    return "".join(
        piece if (language := owner(piece)) and keeps_accents(language) else plain(piece)
        for piece in pieces
    )
