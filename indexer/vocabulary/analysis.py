"""The analyzer and the thesaurus of one catalogue, and the terms they make of a text."""

import zlib
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec

from analyzers.analyzer import Analyzer
from analyzers.letters import named_letters
from analyzers.memo import Memo
from analyzers.word import Stack
from analyzers.wordlists import entries
from indexer.common.errors import CatalogError
from indexer.vocabulary import Concept, Thesaurus
from indexer.vocabulary.lexicon import Lexicon
from indexer.vocabulary.tagging import Tagger
from indexer.vocabulary.terms import own_groups

LIBRARY_FILES = ("words.txt", "synonyms.txt", "names.txt")
CONCEPT = "#"  # marks a concept's term

_SUBJECTS_KEPT = 30_000
_SUBJECT = "\x1d"  # no reader lets a record separator into a value


class Additions(msgspec.Struct):
    """What a library adds to the shipped vocabulary. It is kept in the index, packed as bytes."""

    concepts: list[Concept] = []
    files: dict[str, str] = {}  # the text of each of LIBRARY_FILES that exists


def pack(concepts: Iterable[bytes], files: dict[str, str]) -> bytes:
    """Join concepts, each as the JSON it is stored in, and the library's own lists."""
    additions = {"concepts": [msgspec.Raw(concept) for concept in concepts], "files": files}
    return zlib.compress(msgspec.json.encode(additions), 1)


def read_library_files(folder: Path) -> dict[str, str]:
    return {name: _text(folder / name) for name in LIBRARY_FILES if (folder / name).is_file()}


def _text(path: Path) -> str:
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        raise CatalogError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    return "\n".join(text.splitlines())


class Mention(NamedTuple):
    concept: Concept
    start: int  # characters
    end: int


def concept_term(id: str) -> str:
    return CONCEPT + id


def subject(label: str, uri: str = "") -> str:
    """A value for `Vocabulary.stacks` that names one concept as a whole, by label or by URI."""
    return f"{_SUBJECT}{uri}{_SUBJECT}{label}" if label or uri else ""


@lru_cache(maxsize=50_000)
def _tagged(stack: Stack, *ids: str) -> Stack:
    return tuple(dict.fromkeys((*stack, *map(concept_term, ids))))


class Vocabulary:
    """Never changes once made. Its tables are built when first needed."""

    def __init__(self, packed: bytes = b"") -> None:
        additions = msgspec.json.decode(zlib.decompress(packed) if packed else "{}", type=Additions)
        self.files = additions.files
        self.thesaurus = Thesaurus(additions.concepts)
        self.analyzer = Analyzer(entries(self.files.get("words.txt", "")), self._thai_terms)
        self._subjects = Memo(self._subject_stacks, _SUBJECTS_KEPT)

    @cached_property
    def tagger(self) -> Tagger:
        return Tagger(self.analyzer, self.thesaurus, self.files.get("synonyms.txt", ""))

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.analyzer)

    def stacks(self, text: str, concepts: bool = True) -> list[Stack]:
        """The terms to index at each position. A concept stands on the first word of its term."""
        if text.startswith(_SUBJECT):
            return list(self._subjects[text])
        words = self.analyzer.words(text)
        stacks = [word.stack for word in words]
        for _, place, term in named_letters(words, text):
            stacks[place] = (*stacks[place], term)
        if concepts:
            implied: list[str] = []
            for concept, start, _, inner in self.tagger.tags(words, text):
                if not inner:
                    implied = concept.implies
                    stacks[start] = _tagged(stacks[start], concept.id, *implied)
                elif concept.id not in implied:
                    stacks[start] = _tagged(stacks[start], concept.id)
        return stacks

    def mentions(self, text: str, *, inner: bool = False) -> list[Mention]:
        """The concepts of a text; with `inner`, also rice within "upland rice"."""
        tokens = self.analyzer.tokens(text)
        return [
            Mention(tag.concept, tokens[tag.start].start, tokens[tag.end - 1].end)
            for tag in self.tagger.tags([token.word for token in tokens], text)
            if inner or not tag.inner
        ]

    def _subject_stacks(self, value: str) -> list[Stack]:
        uri, _, label = value[1:].partition(_SUBJECT)
        concept = (uri and self.thesaurus.find(uri)) or self._named(label)
        if concept and not label:
            label = self.thesaurus.label(concept, "en")
        stacks = self.stacks(label.replace(_SUBJECT, " "))
        if concept and stacks:
            stacks[0] = _tagged(stacks[0], concept.id, *concept.implies)
        return stacks

    def _named(self, keyword: str) -> Concept | None:
        """The keyword BLAST is not rice blast: a doubtful synonym has no cue when it is alone."""
        concept = self.thesaurus.find(keyword)
        if concept and " " not in keyword and self.tagger.table.needs_cue(keyword):
            preferred = keyword.casefold() in map(str.casefold, concept.labels.values())
            return concept if preferred else None
        return concept

    def _thai_terms(self) -> Iterator[str]:
        for concept in self.thesaurus:
            if "th" in concept.labels:
                yield concept.labels["th"]
            yield from concept.synonyms.get("th", ())
        for group in own_groups(self.files.get("synonyms.txt", "")):
            yield from group
