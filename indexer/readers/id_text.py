"""The tagged text that CISIS writes: `!ID 000001`, then one `!v024!value` a field."""

import re
from collections.abc import Iterator

from indexer.model.entries import Rejection
from indexer.readers.boundaries import Boundaries, parted
from indexer.readers.source import Source
from indexer.readers.tagged import Typed, Undecoded
from indexer.readers.text import byte_lines, head_bytes

_RECORD = re.compile(r"\s*!ID[ \t]+(\d{1,12})\b", re.IGNORECASE | re.ASCII)
_FIELD = re.compile(r"\s*!v(\d{1,5})!", re.IGNORECASE | re.ASCII)
_OPENING = re.compile(r"!ID +\d{6,12} *$", re.ASCII)
_SIGN = re.compile(rb"(?:^|[\r\n])[ \t]*!ID[ \t]+\d+\s+!v\d+!", re.IGNORECASE)
_FIRST_TAGS = 4
_RAW = "latin-1"  # one character a byte: the encoding is chosen later, for whole records


def is_id_text(source: Source) -> bool:
    head = head_bytes(source)
    return bool(_SIGN.search(head[:4_000])) or len(_SIGN.findall(head)) > 1


def read_id_text(source: Source) -> Iterator[Undecoded | Rejection]:
    bounds = Boundaries(source, _OPENING)
    mfn: int | None = None
    fields: list[Typed] = []
    size = 0
    raw = (line.decode(_RAW) for line in byte_lines(source, clip=True))
    for number, line in bounds.numbered(raw):
        line = line.removeprefix("\xef\xbb\xbf")
        if opening := _RECORD.match(line):
            yield from _finished(source, bounds, mfn, int(opening[1]), fields, size)
            mfn, fields, size = int(opening[1]), [], 0
            continue
        size += len(line) + 1
        if size > source.options.max_record_bytes:
            continue
        if field := _FIELD.match(line):
            fields.append(Typed(f"{int(field[1]):03}", [line[field.end() :]], number))
        elif line.strip(" \t") and fields:
            fields[-1].lines.append(line)
        elif line.strip(" \t"):
            bounds.left_out(number)
    yield from _finished(source, bounds, mfn, None, fields, size)
    bounds.close()


def _finished(
    source: Source,
    bounds: Boundaries,
    mfn: int | None,
    following: int | None,
    fields: list[Typed],
    size: int,
) -> Iterator[Undecoded | Rejection]:
    headless = [fields] if fields else []
    if mfn is not None:
        where = source.where(mfn, "MFN")
        if size > source.options.max_record_bytes:
            yield Rejection(where, source.too_long())
            return
        # Only where an MFN is skipped can a record have lost its !ID line.
        fields, *headless = parted(fields, _first_tags(fields) if following != mfn + 1 else ())
        bounds.note(where, fields)
        yield Undecoded(where, [one.tag for one in fields], [*map(_value, fields)], local=str(mfn))
    for lost in headless:
        rejection = bounds.headless(lost)
        lines = (b"!v%s!%s" % (one.tag.encode(), _value(one)) for one in lost)
        yield Rejection(rejection.where, rejection.cause, raw=b"\n".join(lines))


def _first_tags(fields: list[Typed]) -> list[str]:
    """In any scheme, the tags that a record starts with do not come back further down."""
    return list(dict.fromkeys(field.tag for field in fields))[:_FIRST_TAGS]


def _value(field: Typed) -> bytes:
    return "\n".join(field.lines).encode(_RAW)
