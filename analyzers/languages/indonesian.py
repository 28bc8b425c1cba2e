"""Indonesian: roots, affixes, and older or variant spellings."""

import re
from collections.abc import Iterator, Set
from functools import cache
from typing import NamedTuple

from analyzers.languages import Language
from analyzers.wordlists import package_file, word_map, word_ranks, word_set

_AFFIXED = re.compile(r"^(?:pe|ke)\w{3,}an$|^(?:me|di)\w{3,}kan$|\w{3}(?:nya|asi|itas)$|^meng\w")


@cache
def roots() -> frozenset[str]:
    """The root words: Sastrawi's dictionary, corrected by the lists in data/words."""
    path = package_file("Sastrawi", "Stemmer", "data", "kata-dasar.txt")
    listed = frozenset(path.read_text(encoding="utf-8").split())
    variants = word_map("variants-id")
    added = word_set("roots-id").union(
        word_set("common-roots-id"), word_set("places-id"), variants, variants.values()
    )
    return (listed | added) - word_set("not-roots-id")


def _vote(word: str) -> int | None:
    if _AFFIXED.search(word):
        return 2
    return int(word not in word_set("homographs")) if word in roots() else None


LANGUAGE = Language("id", "Indonesia", word_set("stopwords-id"), vote=_vote)


# Affixes.

_SHORTEST_ROOT = 3
_SHORTEST_HALF = 4  # of a compound
_CLITICS = ("nya", "lah", "kah", "pun")
_ENDINGS = ("an", *_CLITICS)  # all that a word without a prefix can lose

# The suffixes each first prefix takes. So pemupukan is not pem-pupu-kan, nor senilai se-nila-i.
_SUFFIXES = {
    "": ("", "an", "kan"),
    "meN": ("", "kan", "i"),
    "di": ("", "kan", "i"),
    "ter": ("", "kan", "i"),
    "ber": ("", "an", "kan"),
    "peN": ("", "an"),
    "per": ("", "an"),
    "ke": ("an", ""),
    "se": ("", "an"),
}
# The prefixes that may follow each one: mem-per-baik-i, ke-ber-lanjut-an, ber-pe-ngaruh.
_INNER = {
    "meN": ("per", "ber", "ke", "se"),
    "di": ("per", "ber", "ke", "se"),
    "ter": ("per",),
    "ber": ("ke", "peN", "per", "se"),
    "peN": ("ber", "se", "ke", "meN"),
    "per": ("se",),
    "ke": ("ber", "ter", "peN", "per", "se", "tidak"),
    "se": ("peN", "ber", "ke"),
    "tidak": ("ber", "ter", "se"),
}
# What follows me- or pe-, and the root's first letter that the nasal swallowed. Likeliest first.
_NASALS = (
    ("ng(?=[aeiou])", ""),
    ("ng(?=[aeiou])", "k"),
    ("ng(?=[ghklqr])", ""),
    ("nge(?=[^aeiou]+[aeiou][^aeiou]+$)", ""),
    ("ny(?=[aeiou])", "s"),
    ("m(?=[aeiou])", "p"),
    ("m(?=[bfpv])", ""),
    ("n(?=[aeiou])", "t"),
    ("n(?=[cdjstz])", ""),
    ("(?=[lmnrwy])", ""),
)
_FORMS = {
    "meN": [(f"me{nasal}", lost) for nasal, lost in _NASALS],
    "peN": [(f"pe{nasal}", lost) for nasal, lost in _NASALS],
    "ber": [("ber", ""), ("be(?=r|[^aeiou]er)", ""), ("bel(?=ajar)", "")],
    "per": [("per", ""), ("pe(?=[^aeioulmnwy])", ""), ("pel(?=ajar)", "")],
    "ter": [("ter", ""), ("te(?=r|[^aeiou]er)", "")],
    **{prefix: [(prefix, "")] for prefix in ("di", "ke", "se", "tidak")},
}
_PREFIXES = {
    prefix: [(re.compile(form), lost) for form, lost in forms] for prefix, forms in _FORMS.items()
}
_ANY_FORM = {
    prefix: re.compile("|".join(form for form, _ in forms)) for prefix, forms in _FORMS.items()
}
_FIRST = {prefix[:2]: [p for p in _SUFFIXES if p[:2] == prefix[:2]] for prefix in _SUFFIXES}


class Parse(NamedTuple):
    root: str
    prefixes: int
    suffix: str
    clitic: bool


def parses(word: str) -> Iterator[Parse]:
    """Every way that the grammar lets a word be taken apart. No dictionary is used here."""
    yield from _parses(word, clitic=False)
    # Writers often lose or add a k where a root's own meets the suffix: menunjukan.
    if word.endswith("kkan") and word.startswith(("pe", "ke")):
        yield from _parses(word[:-3] + "an", clitic=False)
    elif word.endswith("kan") and word.startswith(("me", "di")):
        yield from _parses(word[:-2] + "kan", clitic=False)
    if word.endswith(_CLITICS):
        yield from _parses(word[:-3], clitic=True)


def _parses(word: str, clitic: bool) -> Iterator[Parse]:
    for prefix in ("", *_FIRST.get(word[:2], ())):
        for suffix in _SUFFIXES[prefix]:
            if word.endswith(suffix):
                for root, depth in _strip(word.removesuffix(suffix), prefix, 1):
                    if len(root) >= _SHORTEST_ROOT:
                        yield Parse(root, depth, suffix, clitic)


def _strip(base: str, prefix: str, depth: int) -> Iterator[tuple[str, int]]:
    if not prefix:
        yield base, 0
        return
    if not _ANY_FORM[prefix].match(base):
        return
    for form, lost in _PREFIXES[prefix]:
        if match := form.match(base):
            rest = lost + base[match.end() :]
            yield rest, depth
            for inner in _INNER[prefix] if depth < 3 else ():
                if rest[:2] == inner[:2]:
                    yield from _strip(rest, inner, depth + 1)


def root_of(word: str, roots: Set[str]) -> str | None:
    """The likeliest root that the affixes allow; None if the word cannot be Indonesian."""
    if word in roots:
        return word
    if word[:2] not in _FIRST and not word.endswith(_ENDINGS):
        return None
    readings = list(parses(word))
    known = [parse for parse in readings if parse.root in roots and _is_credible(parse)]
    if known:
        return min(known, key=_unlikeliness).root
    # A compound is written solid between a prefix and a suffix: ke-aneka-ragam-an.
    confixed = (parse.root for parse in readings if parse.prefixes and parse.suffix)
    return next((root for root in confixed if _is_compound(root, roots)), None)


def _is_credible(parse: Parse) -> bool:
    """The dictionary has so many rare three-letter roots that one fits almost any foreign word."""
    return len(parse.root) > 3 or parse.root in word_ranks("common-roots-id")


def _unlikeliness(parse: Parse) -> tuple[bool, bool, int, int, int]:
    """A common root first, then the fewest affixes; last ties go by the order of the grammar."""
    rank = word_ranks("common-roots-id").get(parse.root)
    affixes = parse.prefixes + bool(parse.suffix)
    return rank is None, parse.clitic, affixes, parse.prefixes, rank or 0


def _is_compound(word: str, roots: Set[str]) -> bool:
    cuts = range(_SHORTEST_HALF, len(word) - _SHORTEST_HALF + 1)
    return any(word[:cut] in roots and word[cut:] in roots for cut in cuts)


# Today's spelling of a word written before the reforms of 1947 and 1972, or written loosely.

_REFORMED = {"oe": "u", "tj": "c", "dj": "j", "j": "y", "ch": "kh"}
_OLD_LETTERS = re.compile("|".join(_REFORMED))
# Names kept part of the old spelling: Soejono, Djuanda, Tjahjono. English has adj- and -oes.
_SURELY_OLD = re.compile(r"(?<!^a)dj|tj|[^aeiou]oe(?!s?$)|^oe|\w{3}oe$")
_FOREIGN = re.compile(
    "[qxv]|c[^aeiouh]|[tpw]h|ee|oo|ou|ae|oe[aio]|ff|ll|y$|tion|[^aeiou]{4}|[^aeioun][^aeiouhj]$"
)
_DOUBLED = re.compile(r"([a-z]{3,})2(an|nya|nja|kan)?")

# Each is tried alone on a word that the dictionary lacks, and kept if it has the result.
_SLIPS = [
    (re.compile(pattern), standard)
    for pattern, standard in (
        # sutra
        (r"(?<=[aeioumn][tdpbks])(?=r[aiu]$)|(?<=^[tkps])(?=[rl][aiou]\w{3})(?!\w+ing$)", "e"),
        (r"(?<=[tdpbk])e(?=[rl][aiou]\w{2}|r[aiu]$)", ""),  # isteri
        (r"(?<=^[ks])w(?=[aei])", "u"),  # kwalitas
        (r"f(?=itas)", "v"),  # efektifitas
        (r"(?<=e)h(?=ni|no)", "k"),  # tehnik
        (r"(?<=\w{4})(?:iil|il)$", "al"),  # komersil
        (r"(?<=\w{4})ip$", "if"),  # intensip
    )
]
_MAY_DIFFER = re.compile("oe|j|ch|2|[tdpbks]e?[rl][aiou]|[ks]w|fitas|ehn|i[lp]$")
_NEVER_RESPELT = re.compile("[qx]|[tp]h|oo|ou|c[^h]|y$|ll|ss")


def may_differ(word: str) -> bool:
    """A quick test of whether `respellings` or `corrections` is worth trying."""
    return _MAY_DIFFER.search(word) is not None and not _NEVER_RESPELT.search(word)


def modernized(word: str) -> str:
    if "j" not in word and "oe" not in word and "ch" not in word:
        return word
    return _OLD_LETTERS.sub(lambda old: _REFORMED[old[0]], word)


def is_surely_old(word: str) -> bool:
    """Whether to respell a word, such as a name, that no dictionary can confirm."""
    if "j" not in word and "oe" not in word:
        return False
    return _SURELY_OLD.search(word) is not None and not _FOREIGN.search(word)


def respellings(word: str) -> Iterator[str]:
    """What the word may be in standard spelling, the likeliest first."""
    if doubled := _DOUBLED.fullmatch(word):  # buah2an
        word = doubled[1] + (doubled[2] or "")
        yield word
    if _OLD_LETTERS.search(word):
        yield modernized(word)
        yield word.replace("oe", "u").replace("tj", "c").replace("dj", "j")


def corrections(word: str) -> Iterator[str]:
    for pattern, standard in _SLIPS:
        if (corrected := pattern.sub(standard, word, count=1)) != word:
            yield corrected
