"""Finds the runs of one script in a text. A record's language tag is never trusted for this."""

import re

from analyzers.languages.thai.spelling import GLYPHS, INVISIBLE, LETTERS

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
    f"|(?P<spaced>[&＆]|{_LETTER}(?:{_LETTER}|[{_MARKS}]|[{INVISIBLE}]+(?={_LETTER}))*)"
    f"(?:['’][sS](?!{_LETTER}))?"
)
