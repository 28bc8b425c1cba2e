"""The forms in which names are compared, counted and filed."""

import re
from functools import lru_cache
from itertools import combinations

from analyzers.folding import WORD_CHARACTERS, plain
from analyzers.names.order import with_spaced_initials
from analyzers.names.parsing import parse_name

_WORD = re.compile(f"(?:(?!_)[{WORD_CHARACTERS}])+")
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_APOSTROPHES = re.compile("['’`\\\\]")
# Before a whole name, "H." is mostly Haji. If it is an initial, the rest still tells who is meant.
_HAJI = re.compile(r"(?i)(^(?=\S+ \w{2,} \w\w)|(?<=, ))(?:h\.|haji|hajjah) (?=\w\w)|, haji$")
_SHORT_WORD = re.compile(r"\b([^\W\d_]{2,4})\b")
_MOST_SHORT_WORDS = 4
_SUFFIXES = {"jnr": "jr", "snr": "sr", "2nd": "ii", "3rd": "iii"}


def name_words(name: str) -> list[str]:
    """The words and initials of a name in direct order, in lower case without accents."""
    bare = parse_name(name).plain
    surname, comma, forenames = filing_name(_ASIDE.sub(" ", bare).strip() or bare).partition(",")
    words = _WORD.findall(_APOSTROPHES.sub("", plain(f"{forenames} {surname}")))
    initials = [word for word in words if len(word) == 1]
    if initials and not comma and words[-len(initials) :] == initials:
        return initials + words[: -len(initials)]
    return words


@lru_cache(maxsize=50_000)
def name_key(name: str) -> str:
    """One key for "Teladan, I.M.", "I. M. Teladan" and "Dr. Teladan IM"."""
    suffix = parse_name(name).suffix.lower().rstrip(".")
    words = name_words(name) + [_SUFFIXES.get(suffix, suffix)] * bool(suffix)
    initials = [word for word in words if len(word) == 1]
    return " ".join([*sorted(word for word in words if len(word) > 1), *initials])


def possible_keys(text: str) -> list[str]:
    """The keys that a name may have if its capitals are lost, as in a link. The likeliest first.

    "teladan im" may end in initials or in a word, and "santoso dr" in initials or in a title.
    """
    if text != text.lower():
        return [name_key(text)]
    pieces = _SHORT_WORD.split(text.title())
    keys = [name_key(text)]
    short = range(1, len(pieces), 2)[:_MOST_SHORT_WORDS]
    for count in range(len(short) + 1):
        for capitals in combinations(short, count):
            spelt = (piece.upper() if n in capitals else piece for n, piece in enumerate(pieces))
            keys.append(name_key("".join(spelt)))
    keys += [name_key(text.upper()), name_key(f"{text.title()}.")]
    keys.sort(key=lambda key: -len(key.replace(" ", "")))
    with_suffix = [name_key(f"{text}, {suffix}") for suffix in ("Jr.", "Sr.", "II", "III")]
    return [key for key in dict.fromkeys([text, *keys, *with_suffix]) if key]


def filing_name(name: str) -> str:
    """A name without titles, so written that all ways to type its initials file together."""
    return with_spaced_initials(_HAJI.sub("", name))


def could_be_same(one: str, other: str) -> bool:
    """Whether two names agree, when an initial may stand for a forename."""
    ours, theirs = name_words(one), name_words(other)
    if not ours or len(ours) != len(theirs):
        return False
    return name_key(one) == name_key(other) or (
        ours[-1] == theirs[-1]
        and all(a == b or a == b[0] or b == a[0] for a, b in zip(ours, theirs, strict=True))
    )
