"""Analysed texts as arrays of numbers, for indexing many of them.

A load meets millions of words. As objects they lie all over memory, and fetching them costs more
than analysing them. So each distinct word gets a number, and a text is only those numbers.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from struct import Struct

from analyzers.letters import takes_letter
from analyzers.memo import Memo
from analyzers.word import Stack, Word
from indexer.vocabulary.analysis import Vocabulary, is_subject, tagged
from indexer.vocabulary.tagging import Opening

_NUMBER = "I"
_packed = Struct(_NUMBER).pack
_CAPACITY = 300_000  # stacks; a full codebook starts afresh, which bounds its memory
_CHUNKS, _LONGEST_CHUNK, _SUBJECTS = 300_000, 60, 30_000
_NO_WORD = Word(("",), "")


class StackTable:
    """Stacks by number, and their terms by number. It only grows."""

    def __init__(self) -> None:
        self.stacks: list[Stack] = []
        self.terms: defaultdict[str, int] = defaultdict(count().__next__)
        self.members = array(_NUMBER)  # the distinct terms of each stack, end to end
        self.ends = array(_NUMBER, [0])

    def add(self, stack: Stack) -> int:
        self.stacks.append(stack)
        self.members.extend(set(map(self.terms.__getitem__, stack)))
        self.ends.append(len(self.members))
        return len(self.stacks) - 1


@dataclass(slots=True)
class CodedText:
    numbers: "array[int]"  # of the stack at each position
    table: StackTable

    @classmethod
    def of(cls, numbers: Iterable[int], table: StackTable) -> "CodedText":
        return cls(array(_NUMBER, numbers), table)

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Stack]:
        return map(self.table.stacks.__getitem__, self.numbers)


class Codebook:
    """It gives what `Vocabulary.stacks` does. It is for one thread."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._start()

    def _start(self) -> None:
        self._table = StackTable()
        self._words: list[Word] = []  # this and the next are by number
        self._openings: list[Opening | None] = []
        self._lettered: set[int] = set()
        self._numbers: dict[tuple[object, ...], int] = {}  # of a word, or of one with its marks
        self._chunks = Memo(self._chunk, _CHUNKS, _LONGEST_CHUNK)
        self._subjects = Memo(self._subject, _SUBJECTS)

    def coded(self, text: str, concepts: bool) -> CodedText:
        if len(self._words) >= _CAPACITY:
            self._start()
        if is_subject(text):
            return self._subjects[text]
        numbers = array(_NUMBER, b"".join(map(self._chunks.__getitem__, text.split())))
        lettered = not self._lettered.isdisjoint(numbers)
        if concepts or lettered:
            words = list(map(self._words.__getitem__, numbers))
            openings = list(map(self._openings.__getitem__, numbers)) if concepts else None
            for place, terms in self._vocabulary.marks(words, text, openings, lettered):
                key = (numbers[place], terms)
                if (number := self._numbers.get(key)) is None:
                    stack = tagged(self._table.stacks[numbers[place]], terms)
                    number = self._numbers[key] = self._add(stack)
                numbers[place] = number
        return CodedText(numbers, self._table)

    def _chunk(self, chunk: str) -> bytes:
        numbers = map(self._number, self._vocabulary.analyzer.chunk(chunk))
        return b"".join(map(_packed, numbers))

    def _number(self, word: Word) -> int:
        number = self._numbers.setdefault(word, len(self._words))
        if number == len(self._words):
            self._add(word.stack, word, self._vocabulary.tagger.opening(word.key))
            if takes_letter(word):
                self._lettered.add(number)
        return number

    def _subject(self, value: str) -> CodedText:
        return CodedText.of(map(self._add, self._vocabulary.stacks(value)), self._table)

    def _add(self, stack: Stack, word: Word = _NO_WORD, opening: Opening | None = None) -> int:
        self._words.append(word)
        self._openings.append(opening)
        return self._table.add(stack)
