"""A word in Latin script, read as Indonesian if it can be, else as English.

The reading depends on the word alone, so a query and a record always agree.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from analyzers.dates import BUDDHIST_YEARS, GREGORIAN_YEARS, gregorian
from analyzers.languages import english, indonesian
from analyzers.word import AMPERSAND, LOOSE, Word
from analyzers.wordlists import stopwords, word_map, word_ranks, word_set

# Written solid with the next word, which should still be found: pascapanen, antarpulau.
_BOUND_FORMS = ("pasca", "antar", "agro", "anti", "multi", "mikro", "semi", "non", "pra", "bio")
_SHORTEST_BOUND_ROOT = 4
_ROOTS_AT_HAND = 16  # the analysis of a word asks several times in a row
_CACHED_KEYS = 10_000


class Latin:
    def __init__(self, own_words: Iterable[str] = ()) -> None:
        """`own_words` count as roots: they are never taken apart."""
        own, roots = frozenset(own_words), indonesian.roots()
        self.roots = roots | own if own else roots
        self._variants = word_map("variants-id")
        self._foreign = word_set("not-indonesian")
        self._stopwords, self._old_stopwords = stopwords(), word_set("stopwords-id")
        self._root = lru_cache(_ROOTS_AT_HAND)(self._find_root)
        self.key = lru_cache(_CACHED_KEYS)(self._key)

    def word(self, text: str) -> Word:
        """Analyse lower-case ASCII letters and digits."""
        if text.isdigit():
            return _number(text)
        if text in self._stopwords:
            return Word((text,), "and" if text == AMPERSAND else text)
        if len(text) == 1:  # the marked term tells a letter on its own from an initial
            return Word((text, LOOSE + text), text)
        if (modern := indonesian.modernized(text)) in self._old_stopwords:
            return Word((text, modern), modern, (modern,))
        standard = self._standard(text)
        stack = loose = tuple(map(LOOSE.__add__, self._stems(text, standard)))
        if len(loose) > 1:
            stack = loose = tuple(dict.fromkeys(loose))
        if standard.startswith(_BOUND_FORMS):
            bound = [LOOSE + _root_stem(root) for root in self._bound_roots(standard)]
            stack = tuple(dict.fromkeys([*loose, *bound]))
        return tuple.__new__(Word, ((text, *stack), self._standard_key(standard), loose, 1, False))

    def _key(self, text: str) -> str:
        """The form in which thesaurus terms are compared."""
        return "and" if text == AMPERSAND else self._standard_key(self._standard(text))

    def _standard_key(self, text: str) -> str:
        if text in self.roots:
            return text
        if text.endswith("nya") and len(text) > 5:
            return self.key(text[:-3])
        return english.singular(english.american(text))

    def _stems(self, text: str, standard: str) -> list[str]:
        root = self._root(standard)
        if not root:
            stems = [english.stem(english.american(text))]
            if indonesian.is_surely_old(text):
                stems += map(english.stem, indonesian.respellings(text))
            return stems
        stems = [_root_stem(root)]
        # An inflected English word can look affixed: medians, sealed.
        if text not in self.roots and english.stem(text) != text:
            stems.append(english.stem(english.american(text)))
        # A rare root can hide an old spelling: pembajaran is pembayaran.
        if "j" in standard and root not in (common := word_ranks("common-roots-id")):
            older = self._root(indonesian.modernized(text))
            if older and older in common:
                stems.append(_root_stem(older))
        return stems

    def _find_root(self, word: str) -> str | None:
        root = None if word in self._foreign else indonesian.root_of(word, self.roots)
        return root and self._variants.get(root, root)

    def _standard(self, text: str) -> str:
        """Today's Indonesian spelling, if the dictionary confirms it; else the word as it is."""
        if text in self.roots or text in self._foreign or not indonesian.may_differ(text):
            return self._variants.get(text, text)
        modern = filter(self._root, chain([text], indonesian.respellings(text)))
        mended = filter(self.roots.__contains__, indonesian.corrections(text))
        standard = next(chain(modern, mended), text)
        return self._variants.get(standard, standard)

    def _bound_roots(self, text: str) -> list[str]:
        rests = (text.removeprefix(form) for form in _BOUND_FORMS if text.startswith(form))
        found = (self._root(rest) for rest in rests if len(rest) >= _SHORTEST_BOUND_ROOT)
        return [root for root in found if root]


def _root_stem(root: str) -> str:
    """Roots such as mineral are English too. But beras is no plural, nor kering a participle."""
    return root if root.endswith(("s", "ing")) else english.stem(english.american(root))


def _number(digits: str) -> Word:
    if len(digits) == 4 and (int(digits) in GREGORIAN_YEARS or int(digits) in BUDDHIST_YEARS):
        year = f"{LOOSE}{gregorian(int(digits))}"
        return Word((digits, year), digits, (year,))
    return Word((digits,), digits)
