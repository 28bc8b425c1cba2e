"""Text in, words out. Records and queries pass through the same `Analyzer`."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

from analyzers.folding import plain, searchable, spelt_out
from analyzers.joining import as_initial, joined
from analyzers.languages import owner
from analyzers.languages.thai import spelling
from analyzers.languages.thai.segmentation import Thai
from analyzers.latin import Latin
from analyzers.memo import Memo
from analyzers.scripts import RUN
from analyzers.word import LONGEST_TERM, LOOSE, Token, Word

_CACHED = 200_000
_LONGEST_CACHED = 60
_CHUNK = re.compile(r"\S+")
_PAUSE = re.compile(r"[,;:!?()\[\]]|(?<=\w\w)\.(?!\w)")
# A word, or two that nothing joins, with the punctuation around them: (soil), pre-sowing, 12.5%.
_SIMPLE = re.compile(
    r"[(\"]?([A-Za-z0-9]{2,}+|[0-9])(?:(?:[-/]|(?<=[0-9])\.(?=[0-9]))([A-Za-z0-9]{2,}+|[0-9]))?"
    r"(?:([,;:)][,;:.)]*+|(?<=\w\w)\.[,;:.)]*+)|[%\"][,;:.)]*+)?"
)
_JOINING = re.compile(r"\w[-‐‑–.:'’‘`´]\w")
_BETA = re.compile(r"(?<![^\W\d])ß(?![^\W\d])")  # old character sets have only this for β
_THAI_RUN = re.compile(f"[{spelling.LETTERS}]+")
_SYLLABLE_START = re.compile(
    f"[{spelling.LEADING_VOWELS}{spelling.INVISIBLE}]*[{spelling.CONSONANTS}\uf700\uf70f]"
)


class Analyzer:
    """Safe to share between threads. Each language's data is read when first needed."""

    def __init__(
        self, own_words: Iterable[str] = (), thai_terms: Callable[[], Iterable[str]] = tuple
    ) -> None:
        """`own_words` are a library's, in any script; `thai_terms` gives a thesaurus's."""
        self._own = [word for entry in own_words for word in plain(entry).split()]
        self._thai_terms = thai_terms
        self._chunks = Memo(self._chunk, _CACHED, _LONGEST_CACHED)
        self._words = Memo(self._word, _CACHED, _LONGEST_CACHED)

    @cached_property
    def latin(self) -> Latin:
        return Latin(word for word in self._own if word.isascii())

    @cached_property
    def thai(self) -> Thai:
        terms = spelling.normalize(" ".join([*self._own, *self._thai_terms()]))
        return Thai(_THAI_RUN.findall(terms))

    def words(self, text: str) -> list[Word]:
        """One word for each position."""
        return list(chain.from_iterable(self.words_by_chunk(text)))

    def words_by_chunk(self, text: str) -> list[tuple[Word, ...]]:
        """The words of each stretch between spaces."""
        return list(map(self._chunks.__getitem__, text.split()))

    def word(self, text: str) -> Word:
        """Analyse one word of a spaced script, already made `searchable`."""
        return self._words[text]

    def tokens(self, text: str) -> list[Token]:
        """The same words, each with its place in the text."""
        tokens: list[Token] = []
        for chunk in _CHUNK.finditer(text):
            if chunk[0].isascii() and chunk[0].isalnum():
                tokens.append(Token(self._words[chunk[0].lower()], *chunk.span()))
                continue
            for run, words in self._runs(chunk[0]):
                bounds = [chunk.start() + offset for offset in _bounds(run, words)]
                tokens += map(Token, words, bounds, bounds[1:])
        return tokens

    def key(self, term: str) -> tuple[str, int]:
        """A thesaurus term as the joined keys of its words, and how many runs it has."""
        text = searchable(term)
        text = text if text.isascii() else spelt_out(text)
        if text.isascii() and text.replace(" ", "").isalnum():
            runs = text.split()
        else:
            runs = [run[run.lastgroup or 0] for run in RUN.finditer(text)]
        return "".join([self.latin.key(run) if run.isascii() else run for run in runs]), len(runs)

    def _chunk(self, chunk: str) -> tuple[Word, ...]:
        if chunk.isascii() and chunk.isalnum():
            return (self._words[chunk.lower()],)
        if chunk.isalpha() and len(chunk) > 1 and _is_spaced(chunk):
            return (self._words[text],) if (text := searchable(chunk)) else ()
        if simple := _SIMPLE.fullmatch(chunk):
            first, second, pause = simple.groups()
            word = self._words[first.lower()]
            last = self._words[second.lower()] if second else word
            if not second or last.text != word.text:  # a doubled word may mean something else
                last = last.paused() if pause else last
                return (word, last) if second else (last,)
        bare = chunk[:-1]
        if chunk[-1] in ",;:.)" and bare.isalpha() and _is_spaced(bare):
            words = self._chunks[bare]
            if len(bare) > 1 and words and len(searchable(bare)) > 1:
                return (words[0].paused(),)
        return tuple(chain.from_iterable([words for _, words in self._runs(chunk)]))

    def _runs(self, chunk: str) -> list[tuple[re.Match[str], list[Word]]]:
        runs = list(self._bare_runs(chunk))
        if len(runs) < 2 or not _JOINING.search(chunk):
            return runs
        words: list[Word] = []
        gaps: list[str] = []
        end = 0
        for run, found in runs:
            if found:
                gaps += [chunk[end : run.start()], *[""] * (len(found) - 1)]
                words += found
                end = run.end()
        marked = iter(joined(words, [*gaps[1:], chunk[end:]], self.latin.roots))
        return [(run, list(islice(marked, len(found)))) for run, found in runs]

    def _bare_runs(self, chunk: str) -> Iterator[tuple[re.Match[str], list[Word]]]:
        for run in RUN.finditer(_BETA.sub("β", chunk) if "ß" in chunk else chunk):
            if run.lastgroup == "thai":
                words = self.thai.words(spelling.normalize(run[0]))
            elif run.lastgroup == "unspaced":
                words = _characters(run[0])
            else:
                words = [self._words[text]] if (text := searchable(run["spaced"])) else []
                if len(text) == 1 and _is_abbreviated(chunk, run):
                    words = [as_initial(words[0])]
            if words and _PAUSE.match(chunk, run.end()):
                words[-1] = words[-1].paused()
            yield run, words

    def _word(self, text: str) -> Word:
        if text.isascii() and text.isalnum():
            return self.latin.word(text[:LONGEST_TERM])
        language = owner(text)
        if language is None:
            return self._plain_word(text)
        # The plain forms are indexed too, so a query typed without accents finds the word.
        bare, text = self._plain_word(plain(text)), text[:LONGEST_TERM]
        loose = (LOOSE + language.stem(text),) if language.stem else ()
        stack = dict.fromkeys((text, *loose, LOOSE + bare.text, *bare.stack))
        return Word(tuple(stack), text, loose)

    def _plain_word(self, text: str) -> Word:
        text = "".join((text if text.isascii() else spelt_out(text)).split())[:LONGEST_TERM] or "_"
        return self.latin.word(text) if text.isascii() else Word((text,), text)


def _is_spaced(letters: str) -> bool:
    """Whether they are one run of a script that has spaces. All before Thai in Unicode do."""
    return max(letters) < "\u0e00" or bool((run := RUN.fullmatch(letters)) and run["spaced"])


def _is_abbreviated(chunk: str, run: re.Match[str]) -> bool:
    return chunk.startswith(".", run.end()) or chunk.endswith(("°", "˚", "."), 0, run.start())


def _characters(run: str) -> list[Word]:
    """A position for each character, so that a run is sought as a phrase."""
    letters = [plain(character) or character for character in run]
    return [
        Word((letter,), letter, parts=0 if index else len(letters))
        for index, letter in enumerate(letters)
    ]


def _bounds(run: re.Match[str], words: Sequence[Word]) -> list[int]:
    """Where each word of a run begins, and where the last one ends."""
    if len(words) <= 1:
        return [run.start(), run.end()]
    if run.lastgroup == "unspaced":
        return list(range(run.start(), run.end() + 1))
    # Normalising Thai moves and drops marks but never consonants, so these are counted.
    starts = [run.start() + found.start() for found in _SYLLABLE_START.finditer(run[0])]
    bounds, passed = [run.start()], 0
    for word in words[:-1]:
        passed += len(_SYLLABLE_START.findall(word.key))
        bounds.append(starts[passed] if passed < len(starts) else run.end())
    return [*bounds, run.end()]
