"""Comparing two records field by field, and carrying fields from one to the other."""

from collections.abc import Iterable
from typing import Any

import msgspec

from indexer.model.record import Record

_NESTED = ("work", "host", "serial", "project")
_NOT_CATALOGUED = ("id", "modified", "source", "reading", "edited")


def fields_of(record: Record) -> dict[str, Any]:
    """What is filled in, as JSON values, by path: `year`, `work.titles`, `project.end`."""
    fields = {}
    for name, value in msgspec.to_builtins(record).items():
        if name in _NESTED:
            fields.update({f"{name}.{part}": held for part, held in value.items()})
        elif name not in _NOT_CATALOGUED:
            fields[name] = value
    return fields


def differing(one: Record, other: Record) -> list[str]:
    first, second = fields_of(one), fields_of(other)
    return [path for path in first | second if first.get(path) != second.get(path)]


def joined(record: Record, giver: Record, paths: Iterable[str]) -> Record:
    """The record with the giver's items added to these lists."""
    whole, given = msgspec.to_builtins(record), fields_of(giver)
    for path in paths:
        level, _, name = path.rpartition(".")
        place = whole.get(level, {}) if level else whole
        if isinstance(held := place.get(name), list):
            held += [item for item in given.get(path, ()) if item not in held]
    return msgspec.convert(whole, Record)


def with_fields(record: Record, giver: Record, paths: Iterable[str]) -> Record:
    """The record with these fields as the giver has them, filled in or empty."""
    whole, given = msgspec.to_builtins(record), fields_of(giver)
    for path in paths:
        level, _, name = path.rpartition(".")
        place = whole.setdefault(level, {}) if level else whole
        if path in given:
            place[name] = given[path]
        else:
            place.pop(name, None)
        if level and not place and getattr(giver, level) is None:
            del whole[level]
    return msgspec.convert(whole, Record)
