"""What analysis gives: one `Word` for each position of a text."""

from typing import NamedTuple

# Marked terms share a field, and so positions, with the words as written.
LOOSE = "~"  # a stem, a root, or a year in the Gregorian era
WHOLE = "="  # a Thai word as the dictionary cut it, on the first of its parts
JOINED = "~."  # F.A.O. or syari'ah written solid, on each of its pieces

AMPERSAND = "&"
CONJUNCTIONS = (AMPERSAND, "and", "dan", "และ")

LONGEST_TERM = 80

Stack = tuple[str, ...]  # the terms at one position: the word as written and its looser forms


class Word(NamedTuple):
    stack: Stack  # the terms to index: as written first, then the marked ones
    key: str  # standard spelling, singular: the form in which thesaurus terms are compared
    loose: tuple[str, ...] = ()  # the marked terms that a query for this word may match
    parts: int = 1  # positions in the compound that begins here; 0 on its later parts
    pause: bool = False  # punctuation follows, so no term of several words runs on

    def paused(self) -> "Word":
        """`_replace` would take four times as long."""
        return tuple.__new__(Word, (self.stack, self.key, self.loose, self.parts, True))

    @property
    def text(self) -> str:
        return self.stack[0]

    @property
    def joined(self) -> str:
        """The solid form of the word that this is a piece of, if it is one."""
        last = self.stack[-1]
        return last.removeprefix(JOINED) if last.startswith(JOINED) else ""

    @property
    def doubled(self) -> bool:
        """Half of a doubled word with its own meaning, such as mata-mata."""
        return "-" in self.stack[0]


class Token(NamedTuple):
    """A word, and where it stands in the text as written."""

    word: Word
    start: int
    end: int
