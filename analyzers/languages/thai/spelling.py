"""Thai as it is typed: one spelling for text that looks the same, filing order, the keyboard."""

import re

LETTERS = "\u0e01-\u0e2e\u0e30-\u0e3a\u0e40-\u0e45\u0e47-\u0e4e"  # for character classes
CONSONANTS = "\u0e01-\u0e2e"
LEADING_VOWELS = "\u0e40-\u0e44"
INVISIBLE = "\u00ad\u200b-\u200f\u2060\ufeff"
GLYPHS = "\uf700-\uf71a"  # see _SHIFTED

_TONES = "\u0e48\u0e49\u0e4a\u0e4b"
_SILENCER, _NIKHAHIT, _AA, _AM = "\u0e4c", "\u0e4d", "\u0e32", "\u0e33"
_VOWEL_MARKS = "\u0e31\u0e34-\u0e3a\u0e47"
_MARKS = f"{_VOWEL_MARKS}{_TONES}{_SILENCER}{_NIKHAHIT}"

# Text copied from a PDF keeps the private code points of Windows fonts' shifted marks.
_SHIFTED = (
    f"\u0e10\u0e34\u0e35\u0e36\u0e37{_TONES}{_SILENCER}{_TONES}{_SILENCER}"
    f"\u0e0d\u0e31{_NIKHAHIT}\u0e47{_TONES}{_SILENCER}\u0e38\u0e39\u0e3a"
)
_PLAIN: dict[int, str | None] = {
    **{0xF700 + offset: char for offset, char in enumerate(_SHIFTED)},
    **{0x0E50 + digit: str(digit) for digit in range(10)},
    **dict.fromkeys([0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF]),
}

LETTER = re.compile(f"[{LETTERS}]")
_SUSPECT = re.compile(
    f"[{INVISIBLE}{GLYPHS}๐-๙{_NIKHAHIT}ๅ]|เเ|ฤา|([ะาำแโใไ{_MARKS}])\\1"
    f"|[{_TONES}{_SILENCER}าำ][{_MARKS}]|[{_VOWEL_MARKS}]{{2}}|ำา|ั[{CONSONANTS}][{_TONES}]"
)
_PILE = re.compile(f"[{_MARKS}าำ]{{2,}}")
_REPEATED = re.compile("([ะแโใไ])\\1+")
_LATE_TONE = re.compile(f"(?<=ั)([{CONSONANTS}])([{_TONES}]+)")  # ทัง้, as copied from a PDF
_LONG_TAIL = re.compile("(?<![ฤฦ])ๅ")

_LEADING_VOWEL = re.compile(f"([{LEADING_VOWELS}])([{CONSONANTS}])")
_TONE = re.compile("[\u0e47-\u0e4c]")
_LETTER_AND_TONE = re.compile("[^\u0e47-\u0e4c]([\u0e47-\u0e4c]?)")


def has_thai(text: str) -> bool:
    """Whether the text has a Thai letter. Thai digits and the baht sign are not letters."""
    return not text.isascii() and LETTER.search(text) is not None


def normalize(text: str) -> str:
    """Mend the order and number of marks, and write digits in ASCII. No consonant changes."""
    if not _SUSPECT.search(text):
        return text
    text = _LONG_TAIL.sub(_AA, text.translate(_PLAIN)).replace("เเ", "แ")
    text = _PILE.sub(_in_order, _REPEATED.sub(r"\1", _LATE_TONE.sub(r"\2\1", text)))
    return text.replace("ฤา", "ฤๅ")


def _in_order(pile: re.Match[str]) -> str:
    """What follows one consonant: its vowel mark, one tone mark, then sara aa or am."""
    marks = pile[0]
    tail = _AM if _AM in marks else _AA if _AA in marks else ""
    if tail and _NIKHAHIT in marks:
        marks, tail = marks.replace(_NIKHAHIT, ""), _AM
    vowels = dict.fromkeys(mark for mark in marks if mark not in f"{_TONES}{_SILENCER}าำ")
    tones = [mark for mark in marks if mark in _TONES]
    return "".join([*vowels, *tones[-1:], _SILENCER * (_SILENCER in marks), tail])


def filing_key(key: str) -> str:
    """The order of the Royal Institute's dictionary."""
    # A vowel written before its consonant files after it.
    key = _LEADING_VOWEL.sub(r"\2\1", key)
    letters = " ".join(_TONE.sub("", key).split())
    if letters == key or not letters:
        return letters
    # Tone marks only break ties. Two spaces file before any further word.
    tones = (str(ord(tone) - 0x0E46) if tone else "0" for tone in _LETTER_AND_TONE.findall(key))
    return f"{letters}  {''.join(tones).rstrip('0')}".rstrip()


# The Kedmanee layout, for text typed while the keyboard was set to the other language.

_ROWS = (
    ("1234567890-=", "ๅ/-ภถุึคตจขช"),
    ("!@#$%^&*()_+", "+๑๒๓๔ู฿๕๖๗๘๙"),
    ("qwertyuiop[]\\", "ๆไำพะัีรนยบลฃ"),
    ("QWERTYUIOP{}|", '๐"ฎฑธํ๊ณฯญฐ,ฅ'),
    ("asdfghjkl;'", "ฟหกดเ้่าสวง"),
    ('ASDFGHJKL:"', "ฤฆฏโฌ็๋ษศซ."),
    ("zxcvbnm,./", "ผปแอิืทมใฝ"),
    ("ZXCVBNM<>?", "()ฉฮฺ์?ฒฬฦ"),
    ("’“”", "ง.."),  # a phone curls quotes as they are typed
)
_PAIRS = [pair for latin, thai in _ROWS for pair in zip(latin, thai, strict=True)]
_TO_THAI = str.maketrans(dict(_PAIRS))
_TO_LATIN = str.maketrans({thai: latin for latin, thai in reversed(_PAIRS)})


def as_thai(text: str) -> str:
    return text.translate(_TO_THAI)


def as_latin(text: str) -> str:
    return text.translate(_TO_LATIN)
