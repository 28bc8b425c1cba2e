"""Putting together titles and abstracts that an AGRIS provider's program cut into pieces.

Real files split an alternative title at every comma and an abstract at every semicolon, then
deal the record's language tags out to the pieces in turn, leaving the rest with an empty one.
"""

import re

from analyzers.language import guess_language
from indexer.codes import language_code

Piece = tuple[str, str]  # the text and its xml:lang

_SCRIPTS = {
    "cyrillic": (re.compile("[\u0400-\u04ff]"), ("ru", "uk", "be", "bg", "sr", "mk", "kk", "mn")),
    "thai": (re.compile("[\u0e01-\u0e5b]"), ("th",)),
    "georgian": (re.compile("[\u10a0-\u10ff]"), ("ka",)),
    "greek": (re.compile("[\u0370-\u03ff]"), ("el",)),
    "arabic": (re.compile("[\u0600-\u06ff]"), ("ar", "fa", "ur")),
    "han": (re.compile("[\u3040-\u9fff]"), ("zh", "ja", "ko")),
}
_NOT_LATIN = frozenset(code for _, codes in _SCRIPTS.values() for code in codes) - {"sr"}
_OTHER_LETTER = re.compile("[\u0370-\u1dff\u3040-\u9fff]")
_ACCENTED = re.compile("[\u00c0-\u017f]")
_SENTENCE_END = re.compile(r"[.!?][)\]\"”»]?$")
_SENTENCE_OPENING = re.compile(r"[^\W\d]+[ ,:-]")  # not "T4-" or "V/PC" in a list of results
_CUT_ENTITY = re.compile(r"&(?:amp|quot|lt|gt|nbsp|#0?39)$")
_SAMPLE = 160
_SURE_LENGTH = 60


def joined_titles(main: str, pieces: list[Piece]) -> list[Piece]:
    """The alternative titles, less any that only repeats the main one."""
    if not _is_cut(pieces, tagged=bool(pieces and pieces[0][1])):
        return [piece for piece in pieces if piece[0] != main]
    titles: list[Piece] = []
    for text, language in pieces:
        held = titles[-1][0] if titles else main
        again = main.startswith(f"{text},") and not main.startswith(held)
        if held == main or again or _other_script(held, text):
            titles.append((text, language))
        else:
            titles[-1] = (f"{held}, {text}", titles[-1][1])
    return [title for title in titles if title[0] != main]


def joined_abstracts(pieces: list[Piece]) -> list[Piece]:
    if not _is_cut(pieces, tagged=True):
        return pieces
    texts = [pieces[0][0]]
    for text, _ in pieces[1:]:
        if _CUT_ENTITY.search(texts[-1][-8:]):
            texts[-1] += f";{_after_entity(texts[-1], text)}{text}"
        elif _starts_abstract(texts[-1], text):
            texts.append(text)
        else:
            texts[-1] += f"; {text}"
    return list(zip(texts, (language for _, language in pieces), strict=False))


def _is_cut(pieces: list[Piece], *, tagged: bool) -> bool:
    """`tagged` says that a whole text would have had a language."""
    return any(
        (tagged and not language) or (text[0].islower() and text[1:2].islower())
        for text, language in pieces[1:]
    ) or any(_CUT_ENTITY.search(text[-8:]) for text, _ in pieces[:-1])


def _after_entity(before: str, text: str) -> str:
    """The space that the cut lost, if there was one: `&quot` then `rice`, `&amp` then `soil`."""
    if before.endswith("&quot"):
        return "" if before[-6:-5] in " (" or not (text[0].isalnum() or text[0] in "(&") else " "
    if before.endswith("39"):
        return " " if before.endswith("s&#039") and not re.match(r"s\b", text) else ""
    return " " * before[: before.rindex("&")].endswith(" ")


def _starts_abstract(before: str, text: str) -> bool:
    if text[0].islower():
        return False
    if _other_script(before, text):
        return True
    if len(text) < _SURE_LENGTH // 2:
        return False
    if not text[0].isupper() or not _SENTENCE_OPENING.match(text):
        return False
    changes = len(text) > _SURE_LENGTH and guess_language(before) != guess_language(text)
    return changes or bool(_SENTENCE_END.search(before[-3:]))


def _other_script(before: str, text: str) -> bool:
    """A Latin name in a Russian title is no new title, so a short piece changes nothing."""
    script = _script(text)
    return script != _script(before) and (script != "latin" or len(text) > _SURE_LENGTH)


def _script(text: str) -> str:
    sample = text[:_SAMPLE]
    if sample.isascii() or not _OTHER_LETTER.search(sample):
        return "latin"
    for name, (letter, _) in _SCRIPTS.items():
        if len(letter.findall(sample)) * 4 > len(sample):
            return name
    return "latin"


def checked_language(text: str, declared: str, spoken: list[str]) -> str:
    """The language that a text is really in: xml:lang is often wrong or empty."""
    said = language_code(declared) if declared else ""
    script = _script(text)
    if script != "latin":
        codes = _SCRIPTS[script][1]
        return next(
            (code for code in (said, *spoken) if code in codes), codes[0] * (len(codes) < 2)
        )
    if said in ("en", "id") and len(text) < _SURE_LENGTH // 2:
        return said
    guess = guess_language(text[:_SAMPLE])
    plain = text[:_SAMPLE].isascii()
    if guess == said or (guess and (said in ("", "en", "id") or said in _NOT_LATIN)):
        return guess
    if guess == "en" and plain and len(text) > _SURE_LENGTH // 2:
        return guess
    not_english = said == "en" and (len(text) > _SAMPLE or len(_ACCENTED.findall(text)) > 1)
    others = [code for code in spoken if code not in _NOT_LATIN and code != "en"]
    if said and said not in _NOT_LATIN and not (not_english and len(others) == 1):
        return said
    return others[0] if len(others) == 1 else ""
