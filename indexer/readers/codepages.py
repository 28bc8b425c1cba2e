"""Telling old code pages apart, by how much the words look like words in each."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache

from indexer.i18n import _
from indexer.readers.ansel import marc8_text

MARC8 = "marc-8"

_CODE_PAGES = ("cp1252", "cp850", "cp437", "cp874")  # a tie goes to the earlier
_WORD = re.compile(rb"[0-9A-Za-z\x80-\xff]+")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_MOST_WORDS, _MANY_WORDS = 3_000, 10
_RARE_THAI = re.compile("[ฆฉฌญฎฏฐฑฒณฝฤฬฮฯ๊๋]")
_COMMON_LETTERS = "àáâãäçèéêëíîïñóôõöùúûüß"
_OPENING, _CLOSING = "“‘«¿¡„", "”’»…®™"
_SIGNS = "≥≤≈α°±µ×÷²³½¼¾©£€§·–—ºª•\u00a0"
_THAI_RUN = re.compile("[\u0e01-\u0e5b]+")
# Marks need a consonant under them, and a leading vowel needs one after it.
_THAI_FAULT = re.compile(
    "(?<![ก-ฮ])[\u0e31\u0e34-\u0e3a\u0e47]|(?<![ก-ฮ\u0e31\u0e34-\u0e39])[\u0e48-\u0e4e]"
    "|^[ะาำๅ]|[เแโใไ](?![ก-ฮเ])|[ฃฅฦ\u0e3a\u0e4e\u0e4f\u0e5a\u0e5b]"
)


@dataclass(frozen=True, slots=True)
class Verdict:
    encoding: str
    doubt: str = ""  # another reading that is about as good


def legacy_text(data: bytes, encoding: str) -> str:
    return marc8_text(data) if encoding == MARC8 else data.decode(encoding, "replace")


def rank_code_pages(pieces: list[bytes], *, marc8: bool = False, declared: str = "") -> Verdict:
    """The likeliest encoding of text that is not UTF-8."""
    if marc8 and any(re.search(rb"\x1b[($,)\-gbps]", piece) for piece in pieces):
        return Verdict(MARC8)
    if declared and declared not in _CODE_PAGES:
        return Verdict(declared)
    found = Counter(w for piece in pieces for w in _WORD.findall(piece) if not w.isascii())
    words = [word for word, _count in found.most_common(_MOST_WORDS)]
    names = dict.fromkeys([declared, MARC8 if marc8 else "", *_CODE_PAGES])
    readings = {name: [_reading(word, name) for word in words] for name in names if name}
    scores = {name: sum(map(_word_score, texts)) for name, texts in readings.items()}
    best = max(scores, key=scores.__getitem__)
    # A declaration stands unless it gives nonsense where another reading gives words.
    if declared and scores[declared] >= min(scores[best], 0):
        thai_mislabelled = best == "cp874" and scores[best] > 2 * scores[declared] + 8
        return Verdict(best if thai_mislabelled else declared)
    if scores[best] < 0 or (best == "cp874" and _only_looks_thai(words, readings[best])):
        worst = min(readings[best], key=_word_score)
        doubt = _(
            "no usual encoding gives words: read as %(reading)s", reading=f"{best} ({worst[:40]})"
        )
        return Verdict(best, doubt)
    for rival, texts in readings.items():
        if texts != readings[best] and scores[best] - scores[rival] < 1:
            ours, theirs = next(p for p in zip(readings[best], texts, strict=True) if p[0] != p[1])
            doubt = _(
                "the encoding is uncertain: read as %(reading)s, not %(other)s",
                reading=f"{best} ({ours})",
                other=f"{rival} ({theirs})",
            )
            return Verdict(best, doubt)
    return Verdict(best)


def _only_looks_thai(words: list[bytes], texts: list[str]) -> bool:
    """Chinese, Korean and Cyrillic bytes are Thai letters too, but make poor syllables."""
    runs = [run for text in texts for run in _THAI_RUN.findall(text)]
    letters = sum(map(len, runs))
    faults = sum(len(_THAI_FAULT.findall(run)) for run in runs)
    rare = sum(len(_RARE_THAI.findall(run)) for run in runs)
    in_pairs = all(len(run) % 2 == 0 for word in words for run in _HIGH_RUN.findall(word))
    odd = faults > 0 or rare * 6 > letters or len(words) >= _MANY_WORDS
    return faults * 12 > letters or (in_pairs and letters >= 6 and odd)


def _reading(word: bytes, encoding: str) -> str:
    return unicodedata.normalize("NFC", legacy_text(word[:200], encoding))


def _word_score(word: str) -> float:
    score = sum(_thai_score(word, run) for run in _THAI_RUN.finditer(word))
    padded = f" {word} "
    for at, char in enumerate(word):
        if char > "\x7f" and not "\u0e01" <= char <= "\u0e5b":
            score += _latin_score(padded[at], char, padded[at + 2])
    return score


def _thai_score(word: str, run: re.Match[str]) -> float:
    """One accented letter is no evidence of Thai: only runs of well-formed syllables count."""
    letters = run[0]
    faults = len(_THAI_FAULT.findall(letters))
    if len(letters) > 2:
        return 2 * len(letters) - 6 * faults
    beside = word[max(run.start() - 1, 0) : run.start()] + word[run.end() : run.end() + 1]
    return -3 if faults or re.search("[A-Za-z]", beside) else 0.5 * len(letters)


@cache
def _latin_score(before: str, char: str, after: str) -> float:
    inside = before.isalpha() and after.isalpha()
    if char in _OPENING:
        return -2 if before.isalpha() else 1.5
    if char in _CLOSING:
        if inside:
            return 1.5 if char == "’" and after in "st" else 0.5 if char == "’" else -2
        return 1.5 if before != " " else -1
    if char in _SIGNS:
        if inside:
            return 0 if char in "–—\u00a0" else -2
        return 2.5 if before.isdigit() or after.isdigit() else 1.5
    if not char.isalpha():
        return 0.5 if unicodedata.combining(char) and before.isalpha() else -4
    return _letter_score(before, char, after)


def _letter_score(before: str, char: str, after: str) -> float:
    if char.isupper() and before.islower():
        return -3
    if char.islower() and after.isupper() and not before.islower():
        return -1
    if not (before.isalpha() or after.isalpha()):
        return 1.5 if char in "àéèáó" and before == after == " " else -0.5
    if not unicodedata.name(char, "").startswith("LATIN") or char in "ƒðÐþÞ":
        return -2
    if not (before.isascii() or after.isascii()):
        return -5  # three accented letters in a row
    if char.isupper() and before.isupper() and after.islower():
        return -1
    return (2 if char.lower() in _COMMON_LETTERS else 1) - 0.5 * char.isupper()
