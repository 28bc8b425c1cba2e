"""Text files as people save them: any encoding, byte-order mark and line end."""

import codecs
import re
from collections.abc import Iterator

from indexer.common.i18n import _
from indexer.intake.containers.encodings import Decoder, decode, encoding_name
from indexer.intake.source import Source

_CHUNK_BYTES = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]+")
_CLIPPED_BYTES = 200
_STRAYS = 60  # runs of control characters that the head of a text file may have
_DOS_END = b"\x1a\x00"  # Ctrl-Z, and the padding of a last block


def wide_encoding(source: Source) -> str:
    """UTF-16 or UTF-32 where the file is in one, with or without a byte-order mark."""
    head = source.head[:2_000]
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), ""):
        return marked
    if b"\0" not in head:
        return ""
    for name, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        latin_or_thai = high.count(0) + high.count(0x0E)
        if latin_or_thai > 0.8 * len(high) and low.count(0) < 0.05 * len(low):
            return name
    return ""


def chunks(source: Source) -> Iterator[bytes]:
    """The file's bytes with ASCII as ASCII: UTF-16 comes as UTF-8, and without the mark."""
    wide = wide_encoding(source)
    transcoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
    if wide:
        source.detect_encoding(wide)
        source.encoding = "utf-8"
    with source.open() as stream:
        chunk = stream.read(_CHUNK_BYTES)
        if chunk.startswith(codecs.BOM_UTF8):
            chunk = chunk[3:] or stream.read(_CHUNK_BYTES)
        while chunk:
            yield transcoder.decode(chunk).encode() if transcoder else chunk
            chunk = stream.read(_CHUNK_BYTES)


def head_bytes(source: Source) -> bytes:
    if wide := wide_encoding(source):
        return source.head.decode(wide, "ignore").encode()
    return source.head.removeprefix(codecs.BOM_UTF8)


def is_text(source: Source) -> bool:
    head = head_bytes(source).rstrip(_DOS_END)
    return bool(head) and len(_BINARY.findall(head)) <= min(len(head) // 100, _STRAYS)


def head_text(source: Source) -> str:
    """The start of the file, for recognising it; empty if it is not text."""
    if source.text is None:
        source.text = _decoded_head(source) if is_text(source) else ""
    return source.text


def _decoded_head(source: Source) -> str:
    head = head_bytes(source).rstrip(_DOS_END)
    given = source.options.encoding and encoding_name(source.options.encoding)
    if head.isascii() or (given and given.startswith(("utf-16", "utf-32"))):
        return head.decode(errors="replace")
    # A scratch source, so that a guess from the first lines leaves no notice behind.
    decoder = Decoder(Source.of_bytes(head, "", source.options), lambda: [head])
    return decode(head, decoder.encoding_of(head))


def byte_lines(source: Source, *, clip: bool = False) -> Iterator[bytes]:
    """A line longer than a record may be makes the file unreadable, unless `clip` is given.

    Then it comes as its first bytes, with blanks past the limit. So the reader rejects
    the one record for its size, and the line is never held whole.
    """
    rest, count = b"", 0
    limit = source.options.max_record_bytes

    def clipped(line: bytes, number: int) -> bytes:
        if not clip:
            raise source.unreadable(source.too_long(_("line %(number)s", number=number)))
        ending = line[len(line.rstrip(b"\r\n")) :]
        return line[:_CLIPPED_BYTES].rstrip(b"\r\n") + b" " * (limit + 1) + ending

    for chunk in chunks(source):
        *whole, rest = (rest + chunk).splitlines(keepends=True) or [b""]
        for line in whole:
            count += 1
            yield line if len(line) <= limit else clipped(line, count)
        if len(rest) > limit:
            rest = clipped(rest, count + 1)
    if rest := rest.rstrip(_DOS_END):
        yield rest


def lines(source: Source, marc8: bool = False, *, clip: bool = False) -> Iterator[str]:
    """Each line with its line end, as `csv.reader` wants it."""
    decoder = Decoder(source, lambda: byte_lines(source, clip=clip), marc8=marc8)
    for number, line in enumerate(byte_lines(source, clip=clip), 1):
        if line.isascii() and b"\x1b" not in line:
            yield line.decode()
        else:
            # Files joined end to end leave a byte-order mark in the middle.
            yield decoder.text(line.removeprefix(codecs.BOM_UTF8), source.where(number, "line"))
