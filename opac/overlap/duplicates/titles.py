"""How two titles compare.

Letters alone will not do: "Nitrogen for rice" and "Nitrogen for maize" differ less than one title
does with and without its subtitle. So the words that differ decide.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from analyzers.analyzer import Analyzer
from analyzers.dates import gregorian
from analyzers.wordlists import stopwords
from indexer.catalog.identity.titles import plain_title

_ENRICHMENT = re.compile(r"(?<=\S)\s*\[[^\[\]]*\]|</?[a-z]{1,6}>")
_BREAK = re.compile(r"[:;/?!]|\((?=[^()]*\)\W*$)|(?<=\w\w)\.\s|(?<=[\])\d])\.\s|\s[-–—]+\s|--|—")
_NOT_WORD = re.compile(r"[^\w\u0300-\u0dff\u0e01-\u0e4e\u0e81-\u0ecd|]+|_")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_NUMERALS = {numeral: str(value) for value, numeral in enumerate(_ROMAN.split(), 1)}
_NUMBER_WORDS = (
    "one two three four five",
    "first second third fourth fifth",
    "satu dua tiga empat lima",
    "pertama kedua ketiga keempat kelima",
    "หนึ่ง สอง สาม สี่ ห้า",
)
NUMBERS = _NUMERALS | {
    word: str(value) for words in _NUMBER_WORDS for value, word in enumerate(words.split(), 1)
}
_NOTICE = re.compile(
    r"errat(?:um|a)|corrigend(?:um|a)|correction|addendum|retract\w+|reply|re|response|comments?"
    r"|commentary|rejoinder|supplement|suplemen|ralat|tanggapan|lampiran|ภาคผนวก"
)
_WORTH_READING = 60  # percent of letters in common
_SHORTEST_TYPO = 5  # in a shorter word, another letter makes another word
_SHORTEST_TRUNCATED = 40  # letters
_WORDS_PER_SLIP = 5
_STEM, _SAME_WORD = 5, 75  # letters; percent


class Likeness(IntEnum):
    DIFFERENT = 0
    PARTS = 1  # the same but for a number, or for their subtitles
    NEAR = 2  # one adds a subtitle or a word
    SAME = 3


class Title(NamedTuple):
    text: str  # plain words, with "|" where a subtitle may begin
    letters: str  # the same without spaces, which typists and Thai place freely
    language: str


def read_title(value: str, language: str) -> Title:
    text = plain_title(value).replace("|", ":")
    text = _BREAK.sub(" | ", _ENRICHMENT.sub(" ", text))
    text = " ".join(_NOT_WORD.sub(" ", text).split()).strip("| ")
    return Title(text, text.replace(" ", "").replace("|", ""), language)


def closest_titles(
    ours: Sequence[Title], theirs: Sequence[Title], analyzer: Analyzer
) -> tuple[Likeness, Title]:
    """The best likeness between any of two records' titles, and the shorter of that pair."""
    alike = likeness(ours[0], theirs[0], analyzer)
    best = alike, min(ours[0], theirs[0], key=_length)
    if alike == Likeness.SAME or len(ours) == len(theirs) == 1:
        return best
    # Where the titles proper plainly differ, a shared second title names a series or a journal.
    comparable = ours[0].language and ours[0].language == theirs[0].language
    if (
        comparable
        and not alike
        and not fuzz.ratio(ours[0].text, theirs[0].text, score_cutoff=_WORTH_READING)
    ):
        return best
    pairs = list(product(ours, theirs))[1:]
    return max(best, *((likeness(*pair, analyzer), min(pair, key=_length)) for pair in pairs))


def likeness(one: Title, other: Title, analyzer: Analyzer) -> Likeness:
    if one.letters == other.letters:
        return Likeness.SAME
    short, long = (one, other) if len(one.letters) <= len(other.letters) else (other, one)
    contained = short.letters in long.letters
    if not contained and not fuzz.ratio(one.letters, other.letters, score_cutoff=_WORTH_READING):
        return Likeness.DIFFERENT
    ours, theirs = content_words(short, analyzer), content_words(long, analyzer)
    lost, added = _unmatched(ours, theirs)
    if "".join(lost) == "".join(added):
        return Likeness.SAME if ours else Likeness.DIFFERENT
    if any(_NOTICE.fullmatch(word) for word in (*lost, *added)[:3]):
        return Likeness.DIFFERENT
    if _are_parts(short, long, lost, added):
        return Likeness.PARTS
    if contained and _is_extended(short, long):
        return Likeness.NEAR
    replaced = bool(lost and added) and not _is_reworded("".join(lost), "".join(added))
    slip = not replaced and max(len(lost), len(added)) * _WORDS_PER_SLIP <= len(ours)
    return Likeness.NEAR if slip else Likeness.DIFFERENT


def content_words(title: Title, analyzer: Analyzer) -> list[str]:
    """In standard spelling, with numbers in digits and years in one era."""
    skipped = stopwords()
    keys = (NUMBERS.get(word.text, word.key) for word in analyzer.words(title.text))
    return [_one_era(key) for key in keys if key not in skipped or len(key) == 1]


def _one_era(word: str) -> str:
    return str(gregorian(int(word))) if len(word) == 4 and word.isdecimal() else word


def _unmatched(ours: list[str], theirs: list[str]) -> tuple[list[str], list[str]]:
    lost, added = [], list(theirs)
    for word in ours:
        twin = word if word in added else next((w for w in added if _is_typo(word, w)), None)
        if twin is None:
            lost.append(word)
        else:
            added.remove(twin)
    # The article "a" is noise on one side only; "vitamin A" and "vitamin E" differ.
    if lost + added == ["a"]:
        return [], []
    return lost, added


def _is_typo(one: str, other: str) -> bool:
    long_enough = max(len(one), len(other)) >= _SHORTEST_TYPO
    numbered = any(map(str.isdigit, one + other))
    return long_enough and not numbered and OSA.distance(one, other, score_cutoff=1) <= 1


def _is_reworded(one: str, other: str) -> bool:
    """Another ending of one word, but not another prefix: organic is not inorganic."""
    return one[:_STEM] == other[:_STEM] and fuzz.ratio(one, other) >= _SAME_WORD


def _are_parts(short: Title, long: Title, lost: list[str], added: list[str]) -> bool:
    numbered = [any(word[0].isdigit() for word in words) for words in (lost, added)]
    if lost and added:
        only_numbers = all(numbered) and len(lost) + len(added) <= 4
        return only_numbers or ("|" in short.text and _proper(short) == _proper(long))
    return any(numbered) and len(lost + added) <= 3


def _is_extended(short: Title, long: Title) -> bool:
    """Whether the long title only adds whole statements, or the short one was cut off."""
    pieces = long.text.replace(" ", "").split("|")
    ends = range(1, len(pieces))
    if any(short.letters in ("".join(pieces[:end]), "".join(pieces[end:])) for end in ends):
        return True
    return len(short.letters) >= _SHORTEST_TRUNCATED and long.letters.startswith(short.letters)


def _length(title: Title) -> int:
    return len(title.letters)


def _proper(title: Title) -> str:
    return title.text.partition("|")[0].replace(" ", "")
