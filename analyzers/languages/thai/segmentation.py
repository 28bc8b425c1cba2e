"""Thai word segmentation: the dictionary, word breaks, and the parts of compounds."""

import hashlib
import logging
import math
import re
import tempfile
import threading
from collections.abc import Iterable, Set
from functools import cache
from itertools import chain
from pathlib import Path

from analyzers.languages.thai.spelling import CONSONANTS, LEADING_VOWELS
from analyzers.letters import THAI_VITAMINS
from analyzers.memo import Memo
from analyzers.word import LONGEST_TERM, WHOLE, Word
from analyzers.wordlists import package_file, stopwords, word_set

_CACHED = 60_000
_FARM_COUNT = 500  # given to farm words, which the general corpus hardly has
_RAREST = 5  # occurrences in the Thai National Corpus; below this are mostly slips and fragments


def _stock_dictionary() -> Path:
    return package_file("pythainlp", "corpus", "words_th.txt")


@cache
def dictionary() -> frozenset[str]:
    """PyThaiNLP's words, with the farm vocabulary added."""
    text = _stock_dictionary().read_text(encoding="utf-8-sig")
    words = (word for word in text.splitlines() if " " not in word and "ๆ" not in word)
    return frozenset(words) | word_set("farm-th") | word_set("whole-th")


@cache
def counts() -> dict[str, int]:
    """How often the commoner words occur. The file has the commonest first."""
    found: dict[str, int] = {}
    with package_file("pythainlp", "corpus", "tnc_freq.txt").open(encoding="utf-8-sig") as lines:
        for line in lines:
            word, _, count = line.rpartition("\t")
            if int(count) < _RAREST:
                break
            found.setdefault(word, int(count))
    return found


_RARE = 400  # occurrences
_LONGEST_DOUBTED = 5  # a longer word is seldom matched by chance
_CLEARLY = 20  # times likelier
_UNKNOWN = 0.01  # the count of a word that the dictionary lacks


class Recutter:
    """Mends newmm's cuts. It knows no word's frequency, so it reads ข้าวสี as ข้า-วสี."""

    def __init__(self, dictionary: Set[str], farm_words: Set[str]) -> None:
        self._dictionary = dictionary
        self._farm = farm_words
        self._doubted = Memo(self._is_doubtful, _CACHED)
        self._pairs = Memo(self._best_pair, _CACHED)

    def mended(self, words: list[str]) -> list[str]:
        """Move the break on either side of a rare word, where that gives far commoner words."""
        doubted = self._doubted
        if any(map(doubted.__getitem__, words)):
            for place in range(len(words) - 1):
                left, right = words[place : place + 2]
                if doubted[left] or doubted[right]:
                    words[place : place + 2] = self._pairs[f"{left} {right}"]
        return words

    def _is_doubtful(self, word: str) -> bool:
        return len(word) <= _LONGEST_DOUBTED and self._count(word) < _RARE

    def _best_pair(self, pair: str) -> tuple[str, str]:
        left, right = pair.split(" ")
        text, best = left + right, (left, right)
        odds = _CLEARLY * (self._count(left) or _UNKNOWN) * (self._count(right) or _UNKNOWN)
        for cut in range(max(2, len(left) - 3), min(len(text) - 1, len(left) + 4)):
            if (other := self._count(text[:cut]) * self._count(text[cut:])) > odds:
                best, odds = (text[:cut], text[cut:]), other
        return best

    def _count(self, word: str) -> int:
        if word not in self._dictionary:
            return 0
        return max(counts().get(word, 1), _FARM_COUNT if word in self._farm else 1)


# newmm's time grows steeply on long ambiguous runs; a leading vowel always begins a syllable.
_LONGEST_RUN = 400
_PIECE = re.compile(f".{{1,{_LONGEST_RUN}}}(?=[{LEADING_VOWELS}]|$)|.{{1,{_LONGEST_RUN}}}")
_STRANDED = re.compile(f" (?=[\u0e30-\u0e3a\u0e45-\u0e4e]|[{LEADING_VOWELS}](?: |$))")

_log = logging.getLogger(__name__)
_loaded: set[str] = set()  # nlpo3 keeps a dictionary for the life of the process
_loading = threading.Lock()


class Segmenter:
    """Cuts a run of Thai letters into dictionary words with newmm, as nlpo3 implements it."""

    def __init__(self, words: Set[str]) -> None:
        import nlpo3

        self._segment = nlpo3.segment
        listing = "\n".join(sorted(words)).encode()
        self._name = hashlib.blake2b(listing, digest_size=8).hexdigest()
        with _loading:
            if self._name not in _loaded:
                _load(listing, self._name)
                _loaded.add(self._name)

    def cut(self, run: str) -> list[str]:
        if len(run) > _LONGEST_RUN:
            return [word for piece in _PIECE.findall(run) for word in self.cut(piece)]
        words = self._segment(run, self._name)
        return _rejoined(words) if _STRANDED.search(" ".join(words)) else words


def _load(listing: bytes, name: str) -> None:
    """nlpo3 reads only files. On a full disk, searching goes on with the stock dictionary."""
    import nlpo3

    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "words.txt")
            path.write_bytes(listing)
            nlpo3.load_dict(str(path), name)
    except OSError as error:
        _log.warning("Thai is cut without the farm vocabulary: no temporary file (%s)", error)
        nlpo3.load_dict(str(_stock_dictionary()), name)


def _rejoined(words: list[str]) -> list[str]:
    """newmm strands the vowels and marks of a misspelt or unfinished syllable."""
    return _STRANDED.sub("", " ".join(words)).split()


_BREAK = re.compile(
    # Not after a leading vowel or mai han-akat, and not before a consonant that is silenced.
    f"(?<=[^{LEADING_VOWELS}ั])(?=[{LEADING_VOWELS}]|[{CONSONANTS}](?![{CONSONANTS}]?[ิุ]?์))"
)
_CORPUS_SIZE = 30_000_000
_COMMON_PART = 100  # a short string is taken for a word only if it is at least this common
_LONG = 5  # letters from which a string in the dictionary is no coincidence
_LONGEST_WORD = 60


def breaks(word: str) -> list[int]:
    """Where a syllable could begin, going by spelling alone."""
    return [match.start() for match in _BREAK.finditer(word)]


class Compounds:
    """The words inside a compound: ปุ๋ย and ไนโตรเจน in ปุ๋ยไนโตรเจน, but no ตา in ตาราง."""

    def __init__(self, dictionary: Set[str], farm_words: Set[str]) -> None:
        self._dictionary = dictionary
        self._farm = farm_words
        self._whole = word_set("whole-th")
        self._short = word_set("short-th")
        self._syllables = word_set("syllables-th")
        self._heads = sorted(word_set("heads-th"), key=lambda head: (-len(head), head))

    def parts(self, word: str) -> list[str]:
        """The finest words that spell this one; the word itself if it is no compound."""
        return [part for piece in self.pieces(word) for part in self.parts(piece)] or [word]

    def pieces(self, word: str) -> list[str]:
        """One step of taking a word apart; nothing if it is no compound."""
        if word in self._whole or not 4 <= len(word) <= _LONGEST_WORD:
            return []
        cuts = breaks(word)
        return self._likeliest(word, cuts) or self._headed(word, cuts)

    def _likeliest(self, word: str, cuts: list[int]) -> list[str]:
        best: dict[int, tuple[float, list[str]]] = {0: (0.0, [])}
        for end in (*cuts, len(word)):
            paths = [
                (cost + math.log(_CORPUS_SIZE / count), [*pieces, piece])
                for start, (cost, pieces) in best.items()
                if (piece := word[start:end]) != word and (count := self._count(piece))
            ]
            if paths:
                best[end] = min(paths)
        pieces = best[len(word)][1] if len(word) in best else []
        return pieces if self._is_credible(word, pieces) else []

    def _is_credible(self, word: str, pieces: list[str]) -> bool:
        """Pali and loan words are full of นา, ยา and โค. Beside a rare piece they are noise."""
        if word in self._farm or all(len(piece) > 2 for piece in pieces):
            return True
        return all(len(piece) >= _LONG or self._count(piece) >= _FARM_COUNT for piece in pieces)

    def _count(self, piece: str) -> int:
        """How common a piece is as a word; 0 if it should not be taken for one."""
        if piece not in self._dictionary or piece in self._syllables:
            return 0
        count = counts().get(piece, 1)
        if len(piece) <= 2:
            return max(count, _FARM_COUNT) if piece in self._short else 0
        if piece in self._farm:
            return max(count, _FARM_COUNT)
        return count if count >= _COMMON_PART or len(piece) >= _LONG else 0

    def _headed(self, word: str, cuts: list[int]) -> list[str]:
        """A class noun and a name that is no word by itself: โรค-แอนแทรคโนส, หญ้า-รูซี่."""
        for head in self._heads:
            if word.startswith(head) and len(head) in cuts and len(word) - len(head) >= 3:
                return [head, word[len(head) :]]
        return []


_LONGEST_FRAGMENT = 5
_COMMON = 300


class Thai:
    """Gives each part of a compound a position, and indexes the whole word on the first."""

    def __init__(self, own_words: Iterable[str] = ()) -> None:
        own = frozenset(own_words)
        self.dictionary = dictionary() | own
        self._segmenter = Segmenter(self.dictionary)
        self._farm = own | word_set("farm-th")
        self._recutter = Recutter(self.dictionary, self._farm)
        self._compounds = Compounds(self.dictionary, self._farm)
        self._analysed = Memo(self._compound, _CACHED)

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
