"""Keys under which a borrowed word meets its source: klasifikasi, classification, แคลเซียม."""

import re

_SHORTEST, _LONGEST = 5, 8  # letters of a spelling key; endings differ most
_SHORTEST_SOUND = 4  # consonants; fewer would match by chance

# Indonesian respells a loan by rule (Pedoman Umum Pembentukan Istilah).
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        ("(?<=[^su])s$", ""),
        ("[ts]ion", "si"),
        ("ity$|itie$|ita$", "it"),
        ("ical$", "ik"),
        ("ph", "f"),
        ("(?<=[trck])h", ""),
        ("c(?=[eiy])|z|^x", "s"),
        ("[cq]", "k"),
        ("x", "ks"),
        ("y", "i"),
        ("v", "f"),
        ("[ao]e", "e"),
        (r"(.)\1", r"\1"),
        ("[aei]+$", ""),
    )
]

_LATIN_SOUNDS = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("[ts]ion", "Cn"),
        ("ch(?=[lr])", "k"),
        ("t?ch|sh|j|g(?=e|y)", "C"),
        ("c(?=[eiy])|z|^x", "s"),
        ("ng", "n"),
        ("x", "ks"),
    )
]
_CONSONANTS = {
    "k": "cgkqกขฃคฅฆ",
    "c": "Cจฉชฌ",
    "s": "sซศษส",
    "t": "dtฎฏฐฑฒดตถทธ",
    "p": "bfpบปผฝพฟภ",
    "n": "nงณน",
    "m": "mมำ",
    "r": "rรฤ",
    "l": "lลฬ",
}
_CLASSES = {ord(letter): name for name, letters in _CONSONANTS.items() for letter in letters}
_OTHERS = re.compile(f"[^{''.join(_CONSONANTS.values())}]+")
_DOUBLED = re.compile(r"(.)(?=\1)")


def spelling_key(word: str) -> str:
    """The same for a lower-case English word and its Indonesian respelling; empty if too short."""
    if len(word) < _SHORTEST:
        return ""
    for pattern, spelling in _RESPELLINGS:
        word = pattern.sub(spelling, word)
    return word[:_LONGEST] if len(word) >= _SHORTEST else ""


def sound_key(word: str) -> str:
    """The same for a word in Latin letters and in Thai ones: the classes of its consonants."""
    if word.isascii():
        for pattern, sound in _LATIN_SOUNDS:
            word = pattern.sub(sound, word)
    key = _DOUBLED.sub("", _OTHERS.sub("", word).translate(_CLASSES))
    key = key.removesuffix("s")  # Thai has no plural
    return key if len(key) >= _SHORTEST_SOUND else ""
