"""The registry of languages. Whatever needs a list of languages asks `languages()`.

A language is a module with a `LANGUAGE`, and one line: in `_BUILT_IN`, or in the entry points of
another installed package:

    [project.entry-points."opac.languages"]
    vi = "opac_vietnamese"
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from importlib import import_module, metadata
from pathlib import Path

_BUILT_IN = (
    "analyzers.languages.english",
    "analyzers.languages.indonesian",
    "analyzers.languages.thai",
)


@dataclass(frozen=True)
class Language:
    """What analysis must know of a language. The functions get text in lower case and NFC."""

    code: str  # ISO 639-1
    name: str  # in the language itself
    stopwords: frozenset[str] = frozenset()
    # Matches one letter of a script that only this language uses.
    script: re.Pattern[str] | None = None
    # How strongly a word suggests the language, from 0 to 2; None leaves it to other languages.
    vote: Callable[[str], int | None] = lambda word: None
    # Whether a word that is not ASCII belongs to the language. Such a word keeps its accents.
    owns: Callable[[str], object] | None = None
    # The stem of a word that the language owns.
    stem: Callable[[str], str] | None = None
    # Rewrites a sort key that is not ASCII, so that the language's words file in their order.
    filing: Callable[[str], str] | None = None


@cache
def languages() -> Mapping[str, Language]:
    """By code: the built-in languages, then those of other packages."""
    found: dict[str, Language] = {}
    for module in (*_BUILT_IN, *(entry.module for entry in _entry_points())):
        language = getattr(import_module(module), "LANGUAGE", None)
        if not isinstance(language, Language):
            raise ImportError(f"{module} is registered as a language, but has no LANGUAGE")
        if found.setdefault(language.code, language) is not language:
            raise ImportError(f"{module}: the language {language.code} is already registered")
    return found


@cache
def owners() -> dict[Language, Callable[[str], object]]:
    """The languages that claim words, each with its test."""
    return {language: language.owns for language in languages().values() if language.owns}


def owner(word: str) -> Language | None:
    """The language that claims a word with accents, or in another script."""
    if word.isascii() or not owners():
        return None
    return next((language for language, owns in owners().items() if owns(word)), None)


def added_languages_digest() -> str:
    """Changes when another package's language is installed, changed or removed."""
    digest = blake2b()
    for entry in _entry_points():
        digest.update(f"{entry.module} {entry.dist and entry.dist.version}".encode())
        digest.update(Path(str(import_module(entry.module).__file__)).read_bytes())
    return digest.hexdigest()


@cache
def _entry_points() -> list[metadata.EntryPoint]:
    return sorted(metadata.entry_points(group="opac.languages"), key=lambda entry: entry.name)
