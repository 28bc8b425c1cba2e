"""Thai positions are the finest real words; the word as cut is stacked on the first of them."""

from collections.abc import Iterable
from itertools import chain

from analyzers.letters import THAI_VITAMINS
from analyzers.memo import Memo
from analyzers.stopwords import stopwords
from analyzers.thai.compounds import Compounds
from analyzers.thai.lexicon import counts, dictionary
from analyzers.thai.recutting import Recutter
from analyzers.thai.segmenter import Segmenter
from analyzers.word import LONGEST_TERM, WHOLE, Word
from analyzers.wordlists import word_set

_CACHED_WORDS = 60_000
_LONGEST_FRAGMENT = 5
_COMMON = 300


class Thai:
    def __init__(self, own_words: Iterable[str] = ()) -> None:
        own = frozenset(own_words)
        self.dictionary = dictionary() | own
        self._segmenter = Segmenter(self.dictionary)
        self._farm = own | word_set("farm-th")
        self._recutter = Recutter(self.dictionary, self._farm)
        self._compounds = Compounds(self.dictionary, self._farm)
        self._analysed = Memo(self._compound, _CACHED_WORDS)

    def cut(self, run: str) -> list[str]:
        return self._recutter.mended(self._segmenter.cut(run))

    def is_solid(self, word: str) -> bool:
        """Whether a cut is too long to be a chance fragment of a word that the dictionary lacks."""
        return word in stopwords() or (len(word) > _LONGEST_FRAGMENT and word in self.dictionary)

    def is_common(self, word: str) -> bool:
        return word in self.dictionary and (word in self._farm or counts().get(word, 0) >= _COMMON)

    def words(self, run: str) -> list[Word]:
        """Analyse a normalised run of Thai letters."""
        return list(chain.from_iterable(map(self._analysed.__getitem__, self.cut(run))))

    def _compound(self, text: str) -> tuple[Word, ...]:
        if text in stopwords() or len(text) > LONGEST_TERM:
            return (Word((text[:LONGEST_TERM],), text),)
        # A thesaurus term guides the cutting, but one such as การให้น้ำแบบหยด is still several words.
        pieces = THAI_VITAMINS.get(text)
        if pieces or (text not in dictionary() and (pieces := self._compounds.pieces(text))):
            return tuple(word for piece in pieces for word in self._analysed[piece])
        first, *rest = self._compounds.parts(text)
        whole = WHOLE + text
        return (
            Word((first, whole), first, (whole,), 1 + len(rest)),
            *(Word((part,), part, parts=0) for part in rest),
        )
