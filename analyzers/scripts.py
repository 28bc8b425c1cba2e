"""The script of a text, and its runs of one script. A record's language tag is never trusted."""

import re

from analyzers.languages.thai.spelling import GLYPHS, INVISIBLE, LETTER, LETTERS

_MARKS = (
    "\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u0610-\u061a\u064b-\u065f\u0900-\u0963\u0966-\u0dff"
    "\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f"
)
# Lao, Myanmar, Khmer, Japanese and Chinese: no spaces, and no dictionary here to cut them with.
_UNSPACED = (
    "\u0e81-\u0ecd\u1000-\u103f\u1780-\u17d3\u3041-\u309a\u30a1-\u30fa\u30fc\u3400-\u9fff"
    "\uf900-\ufaff\uff66-\uff9f\U00020000-\U0002ffff"
)
_THAI = f"{LETTERS}{GLYPHS}"
_LETTER = f"[^\\W_\u0e01-\u0e4f{_UNSPACED}]"

RUN = re.compile(
    f"(?P<thai>[{_THAI}](?:[{_THAI}{INVISIBLE}]*[{_THAI}])?)"
    f"|(?P<unspaced>[{_UNSPACED}]+)"
    f"|(?P<spaced>[&＆]|{_LETTER}(?:{_LETTER}++|[{_MARKS}]|[{INVISIBLE}]+(?={_LETTER}))*)"
    f"(?:['’][sS](?!{_LETTER}))?"
)

# A letter of each script but Latin, and the languages in which AGRIS has texts in that script.
SCRIPTS = {
    "cyrillic": (re.compile("[\u0400-\u04ff]"), ("ru", "uk", "be", "bg", "sr", "mk", "kk", "mn")),
    "thai": (LETTER, ("th",)),
    "georgian": (re.compile("[\u10a0-\u10ff]"), ("ka",)),
    "greek": (re.compile("[\u0370-\u03ff]"), ("el",)),
    "arabic": (re.compile("[\u0600-\u06ff]"), ("ar", "fa", "ur")),
    "han": (re.compile("[\u3040-\u9fff]"), ("zh", "ja", "ko")),
}
OPENING = 160  # the characters of a text that are looked at


def script_of(text: str) -> str:
    """The script of more than a quarter of the text's opening; else "latin"."""
    sample = text[:OPENING]
    if not sample.isascii():
        for name, (letter, _) in SCRIPTS.items():
            if len(letter.findall(sample)) * 4 > len(sample):
                return name
    return "latin"
