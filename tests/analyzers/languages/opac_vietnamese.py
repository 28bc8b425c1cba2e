"""Vietnamese, as another package would add it. The tests install this module."""

import re
import unicodedata

from analyzers.languages import Language

TONE = re.compile("[\u0300\u0301\u0303\u0309\u0323]")
SYLLABLE = re.compile(
    "(?:[bcdđghklmnprstvx]|[cgknpt]h|ngh?|tr|q)?[aăâeêioôơuưy]{1,3}(?:[cmnpt]|ch|n[gh])?"
)
# These are letters of their own, each filed after its plain letter.
AFTER = str.maketrans({"ă": "a{", "â": "a|", "đ": "d{", "ê": "e{", "ô": "o{", "ơ": "o|", "ư": "u{"})


def toneless(text):
    return unicodedata.normalize("NFC", TONE.sub("", unicodedata.normalize("NFD", text)))


def filing(key):
    letters = toneless(key).translate(AFTER)
    return f"{letters}  {key}" if toneless(key) != key else letters  # tones only break ties


LANGUAGE = Language(
    "vi",
    "Tiếng Việt",
    stopwords=frozenset({"và", "của", "các", "ở", "với"}),
    owns=lambda word: SYLLABLE.fullmatch(toneless(word)),
    filing=filing,
)
