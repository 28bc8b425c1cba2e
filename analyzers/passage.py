"""Where the words of an analysed text stand, for highlights and excerpts."""

import re
from bisect import bisect_left, bisect_right
from itertools import accumulate, chain, compress, count
from operator import add

from analyzers.analyzer import Analyzer
from analyzers.word import Token

_SPACE = re.compile(r"\s")


class Passage:
    """It finds the place of a word only when asked, since highlights need few."""

    def __init__(self, analyzer: Analyzer, text: str) -> None:
        self._analyzer = analyzer
        self._text = text
        self._by_chunk = analyzer.words_by_chunk(text)
        self._chunks: list[str] = []  # the stretches between spaces, with where each begins
        self._starts: list[int] = []
        self._firsts: list[int] = []
        self._tokens: dict[int, list[Token]] = {}
        self.words = list(chain.from_iterable(self._by_chunk))

    def span(self, start: int, end: int) -> tuple[int, int]:
        """The characters of the words from position `start` up to `end`."""
        self._measure()
        first = self._place(start)
        return first if end == start + 1 else (first[0], self._place(end - 1)[1])

    def positions(self, start: int, end: int) -> slice:
        """The words of every chunk that these characters touch."""
        self._measure()
        first, last = bisect_right(self._starts, start) - 1, bisect_left(self._starts, end)
        return slice(self._firsts[max(0, first)], self._firsts[last])

    def break_before(self, offset: int) -> int:
        """The last place, at or before `offset`, where the text can be cut between words."""
        self._measure()
        chunk = bisect_right(self._starts, offset) - 1
        if chunk < 0 or offset >= self._starts[chunk] + len(self._chunks[chunk]):
            return offset
        if self._chunks[chunk].isascii():
            return self._starts[chunk]
        inside = offset - self._starts[chunk]
        starts = [token.start for token in self._tokens_of(chunk)[1:] if token.word.parts]
        return self._starts[chunk] + max((start for start in starts if start <= inside), default=0)

    def _measure(self) -> None:
        if self._firsts:
            return
        self._chunks = self._text.split()
        self._firsts = list(accumulate(map(len, self._by_chunk), initial=0))
        pieces = _SPACE.split(self._text) if not self._text.isprintable() else self._text.split(" ")
        lengths = list(map(len, pieces))
        self._starts = list(compress(map(add, accumulate(lengths, initial=0), count()), lengths))

    def _place(self, position: int) -> tuple[int, int]:
        chunk = bisect_right(self._firsts, position) - 1
        text, shift = self._chunks[chunk], self._starts[chunk]
        if text.isascii() and text.isalnum():
            return shift, shift + len(text)
        token = self._tokens_of(chunk)[position - self._firsts[chunk]]
        return shift + token.start, shift + token.end

    def _tokens_of(self, chunk: int) -> list[Token]:
        if chunk not in self._tokens:
            self._tokens[chunk] = self._analyzer.tokens(self._chunks[chunk])
        return self._tokens[chunk]
