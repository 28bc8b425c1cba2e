"""Single letters that name something: vitamin E, type A, วิตามินซี.

Such a letter belongs to the word before it, also at the far end of a list: "vitamins A, C and E".
The two are indexed as one term, so that no other E in the record can stand in.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import itemgetter

from analyzers.word import CONJUNCTIONS, LOOSE, Word
from analyzers.wordlists import word_map

_KEY = itemgetter(Word._fields.index("key"))  # faster than by name
_LIST_WORDS = frozenset((*CONJUNCTIONS, "or", "atau", "serta", "หรือ", "กับ"))
_ALSO_BEFORE = ("vitamin", "strain", "type", "group", "grade")  # as English has it
_CODE = re.compile(r"([a-z])\d{1,2}")  # B12 is a vitamin B
_ORDINARY = ("a", "i")  # also words
_THAI_LETTERS = {"เอ": "a", "บี": "b", "ซี": "c", "ดี": "d", "อี": "e", "เค": "k"}
_THAI_VITAMIN = ("วิตามิน", "ไวตามิน")
THAI_VITAMINS = {word + name: [word, name] for word in _THAI_VITAMIN for name in _THAI_LETTERS}
_CAPITAL = re.compile(r"(?:[,/&]|\b(?:and|or|dan|atau)|และ|หรือ)\s*[AI]\b")


def named_letters(words: Sequence[Word], text: str) -> Iterator[tuple[int, int, str]]:
    """The position of the word, the position of its letter, and the term for the pair."""
    heads = word_map("lettered")
    for head in compress(count(), map(heads.__contains__, map(_KEY, words))):
        name = heads[words[head].key]
        letters = list(_after(words, head, text))
        if not letters and head and words[head].key in _ALSO_BEFORE and not words[head - 1].pause:
            before = words[head - 1].key  # B vitamins
            letters = [(head - 1, before)] if is_letter(before) and before not in _ORDINARY else []
        for place, letter in letters:
            yield head, place, f"{LOOSE}{name}:{letter}"


def is_letter(text: str) -> bool:
    return len(text) == 1 and "a" <= text <= "z"


def _after(words: Sequence[Word], head: int, text: str) -> Iterator[tuple[int, str]]:
    if words[head].pause and words[head].key != "vit":
        return
    # Thai letter names are everyday words too (ดี, good), so they count only after วิตามิน.
    spelt = _THAI_LETTERS if words[head].key in _THAI_VITAMIN else {}
    for place in range(head + 1, len(words)):
        word, first = words[place], place == head + 1
        code = _CODE.fullmatch(word.text)
        letter = code[1] if code else spelt.get(word.text, word.text)
        if is_letter(letter):
            if not first and word.text in _ORDINARY and not _CAPITAL.search(text):
                return
            if not first and _is_genus(words, place, text):
                return
            yield place, letter
        elif first or word.text not in _LIST_WORDS:
            return


def _is_genus(words: Sequence[Word], place: int, text: str) -> bool:
    """The E of "vitamin C and E. coli". After a sentence's end comes a capital instead."""
    following = words[place + 1].text if place + 1 < len(words) else ""
    initial = f"{words[place].text.upper()}."
    return bool(following) and (f"{initial} {following}" in text or initial + following in text)
