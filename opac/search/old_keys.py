"""Keeps old links working. An earlier release left degrees, marks and fillers in name keys."""

import re

from analyzers.names import is_body, only_titles
from analyzers.sorting import primary_key, sort_key
from indexer.index.searcher import Searcher

_KEYS_READ = 2_000
_MOST_WORDS = 40
_LONGEST_INITIALS = 4
_DIGITS = re.compile(r"\d+")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv"})
_FILLER = re.compile(
    r"fnu|lnu|nfn|nln|nmn|na|et|al|and|others|dkk|eds?|editors?|born|died|lahir|ca|fl|[bd]"
    r"|[ก-๎]{1,3}"  # a part of a Thai rank
)
# After one of these, a key may hold any words.
_MORE_THAN_A_NAME = frozenset(
    {"and", "dan", "และ", sort_key("และ"), "com", "org", "edu", "ac", "go"}
)


def current_key(searcher: Searcher, field: str, old_key: str) -> str:
    """The key in the index that is the old key less its degrees and fillers; else empty."""
    old = _words(old_key)[:_MOST_WORDS]
    costs: dict[str, float] = {}
    for word in sorted({word for word in old if len(word) > 1}, key=lambda w: (-len(w), w)):
        for held in searcher.facet_counts(field, limit=_KEYS_READ, containing=word):
            words = _words(held.key)
            if sorted("".join(words)) == sorted("".join(old)) and word in words:
                costs[held.key] = 0.5  # the same letters, cut into words in another way
            elif (rest := _left_over(old, words)) is not None and _is_only_filler(rest, words):
                costs[held.key] = len("".join(rest)) + len(_SUFFIXES.intersection(words))
        if costs:
            return min(costs, key=lambda key: (costs[key], _words(key)[0] != old[0]))
    return ""


def _words(key: str) -> list[str]:
    return _DIGITS.sub(" ", primary_key(key)).split()


def _left_over(old: list[str], current: list[str]) -> list[str] | None:
    """The old words that the current name does not have. None if it has others of its own."""
    rest = list(old)
    initials = "".join(word for word in current if len(word) == 1)
    for word in (word for word in current if len(word) > 1):
        # A Thai title is joined to the forename.
        joined = next((one for one in rest if not one.isascii() and one.endswith(word)), word)
        if word in rest or joined in rest:
            rest.remove(word if word in rest else joined)
        elif not _take_letters(rest, word) and word not in _SUFFIXES:
            return None
    if _take_letters(rest, initials) or all(_take_letters(rest, one) for one in initials):
        return rest
    return None


def _take_letters(words: list[str], letters: str) -> bool:
    """Remove a run of short words that spells the letters: "i m" or "im" for "im"."""
    for start in range(len(words)):
        for end in range(start + 1, min(start + len(letters), len(words)) + 1):
            run = words[start:end]
            if "".join(run) == letters and max(map(len, run)) <= _LONGEST_INITIALS:
                del words[start:end]
                return True
    return not letters


def _is_only_filler(rest: list[str], name: list[str]) -> bool:
    if not name:
        return False
    if _MORE_THAN_A_NAME.intersection(rest) or is_body(" ".join([*rest, "name"])):
        return len(name) > 1
    others = [word for word in rest if word not in name or len(word) == 1]
    others = [word for word in others if len(word) == 1 or not _FILLER.fullmatch(word)]
    others = [word for word in others if word.isascii() or len(word) > 1]
    # A researcher's key has its single letters last, so "M.Gz." is "gz m".
    orders = "".join(others), "".join(reversed(others))
    return any(only_titles(letters) or _FILLER.fullmatch(letters) for letters in orders)
