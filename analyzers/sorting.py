"""Filing order: word by word, numbers by value, and each language as its dictionaries have it."""

import re

from analyzers.folding import WORD_CHARACTERS, searchable
from analyzers.languages import Language, languages

_APOSTROPHES = re.compile("['’`]")
_NOT_FILED = re.compile(f"(?:[^{WORD_CHARACTERS}]|[_ๆฯ])+")
_ASCII_FILED = bytes(code if chr(code).isalnum() else ord(" ") for code in range(256))
_NUMBER = re.compile("[0-9]+")


def sort_key(text: str) -> str:
    """A key that files correctly in plain code-point order."""
    text = searchable(text, keeps_accents=_has_own_order)
    if text.isascii():
        key = " ".join(text.encode().translate(_ASCII_FILED, b"'`").decode().split())
    else:
        key = _NOT_FILED.sub(" ", _APOSTROPHES.sub("", text)).strip()
    if not key.replace(" ", "").isalpha():
        key = _NUMBER.sub(_by_value, key)
    if key.isascii():
        return key
    for language in languages().values():
        if language.filing:
            key = language.filing(key)
    return key


def primary_key(key: str) -> str:
    """A sort key without its tie-breakers, such as Thai tone marks. Two spaces set them off."""
    return key.partition("  ")[0]


def _has_own_order(language: Language) -> bool:
    return bool(language.filing)


def _by_value(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0") or "0"
    return f"{min(len(digits), 9)}{digits}"
