"""Text encodings: deciding which one a file is in, and decoding it."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import filterfalse
from unicodedata import normalize

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.intake.source import Source

MARC8 = "marc-8"

_EVIDENCE_BYTES = 30_000
_SURE_SEQUENCES = 4  # fewer multi-byte characters than this may be Thai letters by accident
_ALIASES = {
    "marc8": MARC8,
    "tis620": "cp874",  # its superset: Thai files labelled TIS-620 hold Windows quotes
    "iso885911": "cp874",
    "windows874": "cp874",
    "latin1": "cp1252",
    "iso88591": "cp1252",
    "ansi": "cp1252",
    "utf8sig": "utf-8",
}
_THAI_UTF8 = re.compile(rb"(?:\xe0[\xb8\xb9][\x80-\xbf]){6}")
_UTF8_LEAD = re.compile(rb"[\xc2-\xf4]")


def encoding_name(given: str) -> str:
    """The name used here for an encoding as a user or a file spells it."""
    if alias := _ALIASES.get(re.sub(r"[\W_]", "", given).lower()):
        return alias
    try:
        b"a".decode(given, "replace")
    except (LookupError, ValueError):
        raise BadRequest(
            _(
                "unknown encoding %(name)s; try utf-8, tis-620, cp850, cp437, cp1252 or marc-8",
                name=repr(given),
            )
        ) from None
    return codecs.lookup(given).name


def decode(data: bytes, encoding: str) -> str:
    """Composed text, with U+FFFD for bytes that the encoding does not have."""
    text = _marc8_text(data) if encoding == MARC8 else data.decode(encoding, "replace")
    return normalize("NFC", text)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


class Decoder:
    """Decodes the pieces of one file: its records, or its lines.

    The encoding is chosen when the first piece outside ASCII is met, from a second pass over
    `pieces`. Each piece is still tried as UTF-8, because merged files mix encodings.
    """

    def __init__(
        self,
        source: Source,
        pieces: Callable[[], Iterable[bytes]],
        *,
        marc8: bool = False,
        declared: str = "",
    ) -> None:
        self._source, self._pieces = source, pieces
        self._marc8, self._declared = marc8, declared
        self._given = encoding_name(source.options.encoding) if source.options.encoding else ""
        self._legacy = ""
        self._mostly_utf8: bool | None = None

    def encoding_of(self, piece: bytes) -> str:
        if self._plain(piece):
            return "ascii"
        if self._source.encoding:
            return self._source.encoding
        if self._mostly_utf8 is None:
            self._survey()
        if self._reads_as_utf8(piece):
            encoding = "utf-8"
        else:
            encoding = self._legacy or self._choose_legacy([piece])
        self._source.detect_encoding(encoding)
        return encoding

    def text(self, piece: bytes, where: str) -> str:
        return self.checked(decode(piece, self.encoding_of(piece)), piece, where)

    def checked(self, text: str, piece: bytes, where: str) -> str:
        if "\ufffd" in text and b"\xef\xbf\xbd" not in piece:
            self._source.notice(
                _(
                    "bytes that its encoding does not have were read as \ufffd; "
                    "if the text is garbled, name the right encoding with --encoding"
                ),
                where,
            )
        return text

    def _plain(self, piece: bytes) -> bool:
        return piece.isascii() and not (self._marc8 and b"\x1b" in piece)

    def _reads_as_utf8(self, piece: bytes) -> bool:
        if piece.isascii() or not is_utf8(piece):
            return bool(self._mostly_utf8) and _is_damaged_utf8(piece)
        if self._mostly_utf8 or _sequences(piece) >= _SURE_SEQUENCES:
            return True
        return not self._given and self._legacy != "cp874"

    def _survey(self) -> None:
        valid: list[bytes] = []
        other: list[bytes] = []
        room = _EVIDENCE_BYTES
        plain: Callable[..., bool] = self._plain if self._marc8 else bytes.isascii
        for piece in self._pieces():
            if self._plain(piece):
                continue
            words = b" ".join(filterfalse(plain, piece.split()))
            (valid if not piece.isascii() and is_utf8(piece) else other).append(words)
            room -= len(words)
            if room < 0:
                break
        sequences = sum(map(_sequences, valid))
        told_otherwise = self._given not in ("", "utf-8")
        # Thai UTF-8 in a damaged record is no evidence against UTF-8.
        unsound = [piece for piece in other if not _THAI_UTF8.search(piece)]
        self._mostly_utf8 = _weight(valid) >= _weight(unsound) and (
            not told_otherwise or sequences >= _SURE_SEQUENCES
        )
        if self._mostly_utf8 and told_otherwise:
            self._source.notice(
                _(
                    "is valid UTF-8, and was read so rather than as %(encoding)s",
                    encoding=self._given,
                )
            )
        if foreign := [piece for piece in other if not _is_damaged_utf8(piece)]:
            self._choose_legacy(foreign)
        elif other:
            self._mostly_utf8 = not told_otherwise

    def _choose_legacy(self, pieces: list[bytes]) -> str:
        if self._given:
            self._legacy = self._given
            return self._legacy
        self._legacy, doubt = _likeliest(pieces, marc8=self._marc8, declared=self._declared)
        if doubt:
            self._source.notice(_("%(doubt)s; --encoding settles it", doubt=doubt))
        elif self._mostly_utf8:
            self._source.notice(
                _(
                    "mixes encodings: what is not UTF-8 was read as %(encoding)s",
                    encoding=self._legacy,
                )
            )
        return self._legacy


def _weight(pieces: list[bytes]) -> int:
    return sum(len(piece) - len(piece.decode("ascii", "ignore")) for piece in pieces)


def _sequences(piece: bytes) -> int:
    return len(_UTF8_LEAD.findall(piece))


def _is_damaged_utf8(piece: bytes) -> bool:
    """Mostly UTF-8, as when a program has cut a field in the middle of a character."""
    text = piece.decode(errors="replace")
    lost = text.count("\ufffd")
    kept = len(text) - len(text.encode("ascii", "ignore")) - lost
    return kept >= _SURE_SEQUENCES * max(lost, 1)


# MARC-8: ANSEL and the character sets that escape sequences switch to.
# The tables are pymarc's. Its converter is not used, because it drops subfield marks and turns
# a byte it does not know into a blank, which would hide a wrong guess of encoding.

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)\-]?)!?([0-9A-Z]))")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")  # how MARC-8 carries the rest of Unicode


def _marc8_text(data: bytes) -> str:
    sets = [_ASCII, _ANSEL]
    text: list[str] = []
    accents: list[str] = []  # MARC-8 puts them before their letter, Unicode after
    at = 0
    while at < len(data):
        if escape := data[at] == 0x1B and _ESCAPE.match(data, at):
            _switch(sets, escape)
            at = escape.end()
            continue
        char, is_accent, width = _character(data, at, sets)
        at += width
        if char == "\x1e":  # each field starts in the default sets
            sets[:] = _ASCII, _ANSEL
        if is_accent:
            accents.append(char)
        else:
            text += [*accents, char] if char < " " else [char, *accents]
            accents.clear()
    return _REFERENCE.sub(_referenced, "".join(text + accents))


def _switch(sets: list[int], escape: re.Match[bytes]) -> None:
    if escape[1]:
        sets[0] = _ASCII if escape[1] == b"s" else escape[1][0]
    else:
        sets[escape[2] in (b")", b"-")] = escape[3][0]


def _character(data: bytes, at: int, sets: list[int]) -> tuple[str, bool, int]:
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    byte = data[at]
    is_subfield_code = at > 0 and data[at - 1] == 0x1F and byte < 0x80
    if byte <= 0x20 or is_subfield_code or (byte < 0x80 and sets[0] == _ASCII):
        return chr(byte), False, 1
    chosen = _ANSEL if 0x80 <= byte < 0xA0 else sets[byte >= 0x80]
    table = CODESETS.get(chosen, {})
    if chosen == _EAST_ASIAN:
        code = int.from_bytes(data[at : at + 3]) & 0x7F7F7F
        return chr(table[code][0] if code in table else ODD_MAP.get(code, 0xFFFD)), False, 3
    # A set may be put in either half of the byte range, whichever its table was written for.
    other_half = table.get(byte ^ 0x80) if chosen != _ANSEL or byte < 0x80 else None
    point, is_accent = table.get(byte) or other_half or (0xFFFD, 0)
    return chr(point), bool(is_accent), 1


def _referenced(reference: re.Match[str]) -> str:
    point = int(reference[1], 16)
    return reference[0] if point < 0x20 or 0xD800 <= point < 0xE000 else chr(point)


# Telling old code pages apart, by how much the words look like words in each.

_CODE_PAGES = ("cp1252", "cp850", "cp437", "cp874")  # a tie goes to the earlier
_WORD = re.compile(rb"[0-9A-Za-z\x80-\xff]+")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_MOST_WORDS, _MANY_WORDS = 3_000, 10
_RARE_THAI = re.compile("[ฆฉฌญฎฏฐฑฒณฝฤฬฮฯ๊๋]")
_COMMON_LETTERS = "àáâãäçèéêëíîïñóôõöùúûüß"
_OPENING, _CLOSING = "“‘«¿¡„", "”’»…®™"
_SIGNS = "≥≤≈α°±µ×÷²³½¼¾©£€§·–—ºª•\u00a0"
_THAI_RUN = re.compile("[\u0e01-\u0e5b]+")
# Marks need a consonant under them, and a leading vowel needs one after it.
_THAI_FAULT = re.compile(
    "(?<![ก-ฮ])[\u0e31\u0e34-\u0e3a\u0e47]|(?<![ก-ฮ\u0e31\u0e34-\u0e39])[\u0e48-\u0e4e]"
    "|^[ะาำๅ]|[เแโใไ](?![ก-ฮเ])|[ฃฅฦ\u0e3a\u0e4e\u0e4f\u0e5a\u0e5b]"
)


def _likeliest(pieces: list[bytes], *, marc8: bool = False, declared: str = "") -> tuple[str, str]:
    """The likeliest encoding of text that is not UTF-8, and a warning if it is in doubt."""
    if marc8 and any(re.search(rb"\x1b[($,)\-gbps]", piece) for piece in pieces):
        return MARC8, ""
    if declared and declared not in _CODE_PAGES:
        return declared, ""
    found = Counter(w for piece in pieces for w in _WORD.findall(piece) if not w.isascii())
    words = [word for word, _count in found.most_common(_MOST_WORDS)]
    names = dict.fromkeys([declared, MARC8 if marc8 else "", *_CODE_PAGES])
    readings = {name: [decode(word[:200], name) for word in words] for name in names if name}
    scores = {name: sum(map(_word_score, texts)) for name, texts in readings.items()}
    best = max(scores, key=scores.__getitem__)
    # A declaration stands unless it gives nonsense where another reading gives words.
    if declared and scores[declared] >= min(scores[best], 0):
        thai_mislabelled = best == "cp874" and scores[best] > 2 * scores[declared] + 8
        return best if thai_mislabelled else declared, ""
    if scores[best] < 0 or (best == "cp874" and _only_looks_thai(words, readings[best])):
        worst = min(readings[best], key=_word_score)
        doubt = _(
            "no usual encoding gives words: read as %(reading)s", reading=f"{best} ({worst[:40]})"
        )
        return best, doubt
    for rival, texts in readings.items():
        if texts != readings[best] and scores[best] - scores[rival] < 1:
            ours, theirs = next(p for p in zip(readings[best], texts, strict=True) if p[0] != p[1])
            doubt = _(
                "the encoding is uncertain: read as %(reading)s, not %(other)s",
                reading=f"{best} ({ours})",
                other=f"{rival} ({theirs})",
            )
            return best, doubt
    return best, ""


def _only_looks_thai(words: list[bytes], texts: list[str]) -> bool:
    """Chinese, Korean and Cyrillic bytes are Thai letters too, but make poor syllables."""
    runs = [run for text in texts for run in _THAI_RUN.findall(text)]
    letters = sum(map(len, runs))
    faults = sum(len(_THAI_FAULT.findall(run)) for run in runs)
    rare = sum(len(_RARE_THAI.findall(run)) for run in runs)
    in_pairs = all(len(run) % 2 == 0 for word in words for run in _HIGH_RUN.findall(word))
    odd = faults > 0 or rare * 6 > letters or len(words) >= _MANY_WORDS
    return faults * 12 > letters or (in_pairs and letters >= 6 and odd)


def _word_score(word: str) -> float:
    score = sum(_thai_score(word, run) for run in _THAI_RUN.finditer(word))
    padded = f" {word} "
    for at, char in enumerate(word):
        if char > "\x7f" and not "\u0e01" <= char <= "\u0e5b":
            score += _latin_score(padded[at], char, padded[at + 2])
    return score


def _thai_score(word: str, run: re.Match[str]) -> float:
    """One accented letter is no evidence of Thai: only runs of well-formed syllables count."""
    letters = run[0]
    faults = len(_THAI_FAULT.findall(letters))
    if len(letters) > 2:
        return 2 * len(letters) - 6 * faults
    beside = word[max(run.start() - 1, 0) : run.start()] + word[run.end() : run.end() + 1]
    return -3 if faults or re.search("[A-Za-z]", beside) else 0.5 * len(letters)


@cache
def _latin_score(before: str, char: str, after: str) -> float:
    inside = before.isalpha() and after.isalpha()
    if char in _OPENING:
        return -2 if before.isalpha() else 1.5
    if char in _CLOSING:
        if inside:
            return 1.5 if char == "’" and after in "st" else 0.5 if char == "’" else -2
        return 1.5 if before != " " else -1
    if char in _SIGNS:
        if inside:
            return 0 if char in "–—\u00a0" else -2
        return 2.5 if before.isdigit() or after.isdigit() else 1.5
    if not char.isalpha():
        return 0.5 if unicodedata.combining(char) and before.isalpha() else -4
    return _letter_score(before, char, after)


def _letter_score(before: str, char: str, after: str) -> float:
    if char.isupper() and before.islower():
        return -3
    if char.islower() and after.isupper() and not before.islower():
        return -1
    if not (before.isalpha() or after.isalpha()):
        return 1.5 if char in "àéèáó" and before == after == " " else -0.5
    if not unicodedata.name(char, "").startswith("LATIN") or char in "ƒðÐþÞ":
        return -2
    if not (before.isascii() or after.isascii()):
        return -5  # three accented letters in a row
    if char.isupper() and before.isupper() and after.islower():
        return -1
    return (2 if char.lower() in _COMMON_LETTERS else 1) - 0.5 * char.isupper()
