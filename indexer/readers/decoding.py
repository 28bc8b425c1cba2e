"""The one place where bytes become text."""

import codecs
import re
from collections.abc import Callable, Iterable
from itertools import filterfalse
from unicodedata import normalize

from indexer.errors import BadRequest
from indexer.i18n import _
from indexer.readers.codepages import MARC8, legacy_text, rank_code_pages
from indexer.readers.source import Source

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
    return normalize("NFC", legacy_text(data, encoding))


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
        self._mostly_utf8 = _weight(valid) >= _weight(other) and (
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
        verdict = rank_code_pages(pieces, marc8=self._marc8, declared=self._declared)
        self._legacy = verdict.encoding
        if verdict.doubt:
            self._source.notice(_("%(doubt)s; --encoding settles it", doubt=verdict.doubt))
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
