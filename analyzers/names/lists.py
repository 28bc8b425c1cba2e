"""Lists of names that have only commas or numbers between them."""

import re

from analyzers.names.bodies import could_be_person

_INITIALS = r"(?:[A-ZÀ-ÞĀ-Ž][a-z]?\.[ -]?|-?[a-z]\.|[A-ZÀ-Þ]-?){1,5}"
_ONLY_INITIALS = re.compile(_INITIALS)
_INITIALS_LAST = re.compile(rf"([^,.]*[^\W\dA-Z_][^,.]*?) ({_INITIALS})\.?")
_SUFFIX = re.compile(r"[JS]r\.?|II|III|IV")
_NUMBER = re.compile(r"(?:^|[ ,]+)\(?\d{1,2}[.)] ?(?=[^\W\d])")
_THAI_NAME = re.compile(r"[ก-๎.]+(?: [ก-๎.]+){1,4}")


def listed_names(text: str) -> list[str]:
    """The names in `Contoh A., Misal B.`, `Contoh, A., Misal, B.` or `1. Ani 2. Budi`.

    Any other text is returned whole.
    """
    if _NUMBER.match(text):
        return [name for name in _NUMBER.split(text) if name]
    parts = [part.strip() for part in text.split(",")]
    if len(parts) < 2 or (len(parts) == 2 and _ONLY_INITIALS.fullmatch(parts[1])):
        return [text]
    if all(_THAI_NAME.fullmatch(part) and could_be_person(part) for part in parts):
        return parts
    names: list[str] = []
    initialled = 0
    for part in parts:
        if names and _SUFFIX.fullmatch(part):
            names[-1] += f", {part}"
        elif names and "," not in names[-1] and _ONLY_INITIALS.fullmatch(part):
            initialled += 1
            names[-1] += f", {part}"
        elif _ONLY_INITIALS.fullmatch(part) and "." in part:
            return [text]  # degrees, as in "Ani C., S.P., M.P."
        else:
            names.append(surname_first(part))
            initialled += names[-1] != part
    return names if initialled > 1 and initialled * 2 > len(names) else [text]


def surname_first(name: str) -> str:
    """`Contoh AB` as `Contoh, AB`, where a database puts the initials last."""
    found = _INITIALS_LAST.fullmatch(name)
    return f"{found[1]}, {found[2]}" if found else name
