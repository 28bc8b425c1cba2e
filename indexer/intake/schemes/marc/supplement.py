"""What MARC has no field for, carried in 887 ("non-MARC information") between catalogues.

The writer reads its own fields back and notes, for each part of the record, how that reading
differs from the truth. A note applies only while the fields still read as they did, so a
correction made in another system is never overruled.
"""

import zlib
from collections.abc import Iterator
from typing import Any

import msgspec

from indexer.intake.containers.marc import DataField, data_field
from indexer.model import Field, Record

TAG = "887"

_SOURCE = "opac"
_PIECE = 2_400  # characters: four bytes each still fit a field
_NOT_CARRIED = frozenset({"edited", "id", "state", "scheme", "source", "modified"})


def is_supplement(field: DataField) -> bool:
    return field.tag == TAG and field.first("2") == _SOURCE


def came_whole(record: Record) -> bool:
    """Whether the record came from another catalogue of this kind, with its supplement."""
    return any(field.tag == TAG and is_supplement(DataField.of(field)) for field in record.source)


def supplement_fields(record: Record, read_back: Record) -> list[Field]:
    true, read = _parts(record), _parts(read_back)
    notes = {
        name: [_checksum(read.get(name)), _difference(read.get(name), true.get(name))]
        for name in sorted(true.keys() | read.keys())
        if true.get(name) != read.get(name)
    }
    text = msgspec.json.encode(notes).decode() if notes else ""
    return [data_field(TAG, "", [("a", piece), ("2", _SOURCE)]) for piece in _pieces(text)]


def supplemented(record: Record, fields: list[DataField]) -> Record:
    """Raises ValueError if the supplement is damaged."""
    parts = _parts(record)
    try:
        text = "".join(field.first("a") for field in fields)
        for name, (checksum, change) in msgspec.json.decode(text).items():
            if name not in _NOT_CARRIED and checksum == _checksum(parts.get(name)):
                parts[name] = _changed(parts.get(name), change)
        whole = {name: part for name, part in parts.items() if part is not None}
        work = {name[5:]: whole.pop(name) for name in list(whole) if name.startswith("work.")}
        result = msgspec.convert(whole | {"work": work}, Record)
    except (msgspec.MsgspecError, TypeError, AttributeError, LookupError, RecursionError) as error:
        raise ValueError(error) from None
    result.scheme, result.source = record.scheme, record.source
    return result


def _parts(record: Record) -> dict[str, Any]:
    parts: dict[str, Any] = msgspec.to_builtins(msgspec.structs.replace(record, source=[]))
    parts |= {f"work.{name}": part for name, part in parts.pop("work", {}).items()}
    return {name: part for name, part in parts.items() if name not in _NOT_CARRIED}


def _checksum(part: object) -> int:
    return zlib.crc32(msgspec.json.encode(part)) & 0xFFFFFF


def _difference(read: Any, true: Any) -> Any:
    """The true value, or for an object or a list of the same length only the items that differ."""
    if isinstance(read, list) and isinstance(true, list) and len(read) == len(true):
        read, true = ({str(n): item for n, item in enumerate(one)} for one in (read, true))
    if isinstance(read, dict) and isinstance(true, dict):
        names = (name for name in read | true if read.get(name) != true.get(name))
        return {name: _difference(read.get(name), true.get(name)) for name in names}
    return true


def _changed(read: Any, change: Any) -> Any:
    if not isinstance(change, dict) or not isinstance(read, dict | list):
        return change
    if isinstance(read, list):
        return [
            _changed(item, change[str(n)]) if str(n) in change else item
            for n, item in enumerate(read)
        ]
    merged = read | {name: _changed(read.get(name), value) for name, value in change.items()}
    return {name: value for name, value in merged.items() if value is not None}


def _pieces(text: str) -> Iterator[str]:
    """Never cut at a space, since systems trim subfields."""
    while text:
        cut = min(_PIECE, len(text))
        while cut < len(text) and (text[cut - 1].isspace() or text[cut].isspace()):
            cut += 1
        yield text[:cut]
        text = text[cut:]
