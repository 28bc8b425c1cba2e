"""One record in ISO 2709, within the lengths that its directory can state."""

from collections.abc import Callable

from indexer.common.i18n import N_

LONGEST_FIELD = 9_999
LONGEST_RECORD = 99_999

Encoded = tuple[str, bytes]  # tag and value


def iso_record(leader: str, fields: list[Encoded], field_end: bytes, record_end: bytes) -> bytes:
    directory, offset = [], 0
    for tag, value in fields:
        directory.append(f"{tag}{len(value) + 1:04}{offset:05}")
        offset += len(value) + 1
    base = 25 + 12 * len(fields)
    head = f"{base + offset + 1:05}{leader[5:12]}{base:05}{leader[17:]}{''.join(directory)}"
    values = [head.encode("ascii", "replace"), *(value for _, value in fields)]
    return field_end.join(values) + field_end + record_end


def fitted(fields: list[Encoded], encoding: str, lose: Callable[[str], None]) -> list[Encoded]:
    """Long fields cut short, and the longest left out until the record fits."""
    kept = [(tag, value) for tag, value in fields if len(tag) == 3 and tag.isascii()]
    if len(kept) < len(fields):
        lose(N_("ISO 2709 tags have three characters, so fields with longer ones were left out"))
    if any(len(value) >= LONGEST_FIELD for _, value in kept):
        lose(N_("an ISO 2709 field holds 9,999 bytes, so longer ones were cut short"))
        kept = [(tag, _shortened(value, encoding)) for tag, value in kept]
    excess = size(kept) - LONGEST_RECORD
    if excess <= 0:
        return kept
    lose(N_("an ISO 2709 record holds 99,999 bytes, so its longest fields were left out"))
    dropped = set()
    for position in sorted(range(len(kept)), key=lambda n: (kept[n][0] == "245", -len(kept[n][1]))):
        if excess > 0:
            dropped.add(position)
            excess -= len(kept[position][1]) + 13
    return [field for position, field in enumerate(kept) if position not in dropped]


def size(fields: list[Encoded]) -> int:
    return 26 + sum(len(value) + 13 for _, value in fields)


def _shortened(value: bytes, encoding: str) -> bytes:
    return value[: LONGEST_FIELD - 1].decode(encoding, "ignore").encode(encoding)
