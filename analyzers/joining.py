"""Words that punctuation cuts into pieces: F.A.O., N-P-K, ธ.ก.ส., syari'ah, mata-mata.

The pieces keep their positions, so the K of N-P-K and the Ankara of Ankara'da are still found.
"""

import re
from collections.abc import Container, Iterator, Sequence

from analyzers.languages.thai.spelling import CONSONANTS
from analyzers.letters import is_letter
from analyzers.word import JOINED, LONGEST_TERM, Word

_APOSTROPHES = frozenset("'’‘`´")
_HYPHENS = frozenset("-‐‑–")
_BEFORE_STOP = re.compile(f"[a-z]{{1,2}}|[{CONSONANTS}]{{1,3}}")
_BEFORE_HYPHEN = re.compile(f"[a-z{CONSONANTS}]")


def joined(words: Sequence[Word], gaps: Sequence[str], roots: Container[str]) -> list[Word]:
    """`gaps` has the characters between each word and the next, and those after the last."""
    marked = list(words)
    for start, end in _stretches(words, gaps):
        solid = JOINED + "".join(word.text for word in words[start:end])[:LONGEST_TERM]
        for place in range(start, end):
            marked[place] = words[place]._replace(stack=(*words[place].stack, solid), pause=False)
        marked[end - 1] = marked[end - 1]._replace(pause=words[end - 1].pause)
    for place, gap in enumerate(gaps[:-1]):
        first, second = words[place : place + 2]
        if gap in _HYPHENS and first.text == second.text:
            doubled = f"{first.text}-{first.text}"
            if doubled in roots:
                # The single word finds this only as a looser form, and only once.
                marked[place] = first._replace(stack=(doubled, *first.loose))
                marked[place + 1] = second._replace(stack=(doubled,))
    return marked


def as_initial(word: Word) -> Word:
    """A letter with a full stop or a degree sign does not name anything by itself."""
    return word._replace(stack=word.stack[:1]) if is_letter(word.text) else word


def _stretches(words: Sequence[Word], gaps: Sequence[str]) -> Iterator[tuple[int, int]]:
    start = 0
    for place in range(len(words)):
        is_last = place + 1 == len(words)
        if is_last or not _joins(words[place].text, gaps[place], words[place + 1].text):
            # In ธ.ก.ส.ลด the last piece is the next word: it has no stop of its own.
            runs_on = place > start + 1 and gaps[place - 1] == "." and gaps[place][:1] != "."
            if place > start:
                yield start, place if runs_on and len(words[place].text) > 1 else place + 1
            start = place + 1


def _joins(left: str, gap: str, right: str) -> bool:
    if gap in _APOSTROPHES:
        return left.isalpha() and right.isalpha()
    piece = (
        _BEFORE_STOP if gap == "." else _BEFORE_HYPHEN if gap in _HYPHENS or gap == ":" else None
    )
    alike = left.isascii() == right.isascii()
    return bool(piece and alike and piece.fullmatch(left) and piece.fullmatch(right))
