"""Carrying a change over to a record that holds more than the changed view of it did.

An input sheet shows only part of a record. So the sheet is read as it was opened and as it was
saved, and only what differs between those two readings is applied.
"""

from typing import Any

import msgspec
from rapidfuzz import fuzz, process

from indexer.model.record import Record

_LEVELS = ("work", "host", "serial")
_ALIKE = 80  # percent of the letters
_NAMING = ("value", "name", "label", "uri", "number", "barcode")


def with_change(held: Record, before: Record, after: Record) -> Record:
    views = [msgspec.to_builtins(record) for record in (held, before, after)]
    whole = _merged(*views)
    _drop_moved(whole, *views)
    return msgspec.convert(whole, Record)


def _merged(held: Any, before: Any, after: Any) -> Any:
    if before == after:
        return held
    if isinstance(after or before, list):
        return _merged_list(held or [], before or [], after or [])
    if isinstance(after, dict):
        held, before = held or {}, before or {}
        parts = (
            (key, _merged(held.get(key), before.get(key), after.get(key)))
            for key in {**held, **after}
        )
        return {key: value for key, value in parts if value is not None}
    return after


def _merged_list(held: list[Any], before: list[Any], after: list[Any]) -> list[Any]:
    own = _partners(before, held)
    unused = list(range(len(before)))
    origins: list[int | None] = []
    for item in after:
        origins.append(at := next((at for at in unused if before[at] == item), None))
        unused = [other for other in unused if other != at]
    # What took the place of a person or a title is a correction of it, and keeps the rest.
    new = [place for place, at in enumerate(origins) if at is None]
    for place, at in _partners([after[n] for n in new], [before[n] for n in unused]).items():
        origins[new[place]] = unused[at]
    result = []
    for item, at in zip(after, origins, strict=True):
        if at is not None and at in own:
            corrects = item == before[at] or not (isinstance(item, dict) and "label" in item)
            result.append(_merged(held[own[at]], before[at], item) if corrects else item)
        elif at is None or item != before[at]:  # else the view made it up from other fields
            result.append(item)
    return result + [item for at, item in enumerate(held) if at not in own.values()]


def _partners(ones: list[Any], others: list[Any]) -> dict[int, int]:
    """Places of the same items: by their text, or nearly; the rest in order if as many are left."""
    free = {at: _name(item) for at, item in enumerate(others)}
    found = {}
    for place, name in enumerate(map(_name, ones)):
        if (at := next((at for at in free if free[at] == name), None)) is not None:
            found[place] = at
            del free[at]
    for place in (place for place in range(len(ones)) if place not in found):
        if near := process.extractOne(
            _name(ones[place]), free, scorer=fuzz.ratio, score_cutoff=_ALIKE
        ):
            found[place] = near[2]
            del free[near[2]]
    left = [place for place in range(len(ones)) if place not in found]
    if len(left) == len(free):
        pairs = zip(left, free, strict=True)
        found |= {one: other for one, other in pairs if _same_type(ones[one], others[other])}
    return found


def _same_type(one: Any, other: Any) -> bool:
    """An ISBN does not stand for a DOI."""
    numbers = isinstance(one, dict) and "value" in one
    return not numbers or one.get("type") == other.get("type")


def _name(item: Any) -> str:
    text = next(filter(None, map(item.get, _NAMING)), "") if isinstance(item, dict) else item
    return "".join(filter(str.isalnum, str(text).casefold()))


def _drop_moved(whole: Any, held: Any, before: Any, after: Any) -> None:
    """A sheet shows an article's date under its journal. The old one must not stay behind."""
    for level in _LEVELS:
        for name, shown in before.get(level, {}).items():
            gone = _names(shown) - _names(after.get(level, {}).get(name))
            gone -= _names(held.get(level, {}).get(name))
            for other in (whole[one] for one in _LEVELS if one != level and one in whole):
                if isinstance(value := other.get(name), list):
                    other[name] = [item for item in value if _name(item) not in gone]
                elif isinstance(value, str) and _name(value) in gone:
                    del other[name]


def _names(value: Any) -> set[str]:
    return set(map(_name, value if isinstance(value, list) else [value or ""])) - {""}
