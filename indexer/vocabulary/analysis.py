"""The analyzer and the thesaurus of one catalogue, and the terms they make of a text."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import msgspec

from analyzers.analyzer import Analyzer
from analyzers.letters import named_letters
from analyzers.memo import Memo
from analyzers.word import Stack, Word
from analyzers.wordlists import entries
from indexer.common.errors import CatalogError
from indexer.vocabulary import Concept, Thesaurus
from indexer.vocabulary.lexicon import Lexicon
from indexer.vocabulary.tagging import Opening, Tagger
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


def is_subject(value: str) -> bool:
    return value.startswith(_SUBJECT)


def tagged(stack: Stack, terms: Stack) -> Stack:
    return tuple(dict.fromkeys((*stack, *terms)))


def _concept_terms(concept: Concept) -> Stack:
    return tuple(map(concept_term, (concept.id, *concept.implies)))


class Vocabulary:
    """Never changes once made. Its tables are built when first needed."""

    def __init__(self, packed: bytes = b"") -> None:
        additions = msgspec.json.decode(zlib.decompress(packed) if packed else "{}", type=Additions)
        self.files = additions.files
        self.thesaurus = Thesaurus(additions.concepts)
        self.analyzer = Analyzer(entries(self.files.get("words.txt", "")), self._thai_terms)
        self._subjects = Memo(self._subject_stacks, _SUBJECTS_KEPT)
        self._terms: dict[str, Stack] = {}  # by concept

    @cached_property
    def tagger(self) -> Tagger:
        return Tagger(self.analyzer, self.thesaurus, self.files.get("synonyms.txt", ""))

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.analyzer)

    def stacks(self, text: str, concepts: bool = True) -> list[Stack]:
        """The terms to index at each position. A concept stands on the first word of its term."""
        if is_subject(text):
            return list(self._subjects[text])
        words = self.analyzer.words(text)
        stacks = [word.stack for word in words]
        openings = self.tagger.openings(words) if concepts else None
        for place, terms in self.marks(words, text, openings):
            stacks[place] = tagged(stacks[place], terms)
        return stacks

    def marks(
        self,
        words: Sequence[Word],
        text: str,
        openings: Sequence[Opening | None] | None,
        lettered: bool = True,
    ) -> list[tuple[int, Stack]]:
        """What a position gains from its neighbours: named letters, and concepts if `openings`."""
        letters = named_letters(words, text) if lettered else ()
        marks: list[tuple[int, Stack]] = [(place, (term,)) for _, place, term in letters]
        if openings and any(openings):
            implied: list[str] = []
            for concept, start, _, inner in self.tagger.tags(words, text, openings=openings):
                if not inner:
                    implied = concept.implies
                    if (terms := self._terms.get(concept.id)) is None:
                        terms = self._terms[concept.id] = _concept_terms(concept)
                    marks.append((start, terms))
                elif concept.id not in implied:
                    marks.append((start, (concept_term(concept.id),)))
        return marks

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
            stacks[0] = tagged(stacks[0], _concept_terms(concept))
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
