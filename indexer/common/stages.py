"""Running the stages of a load many records at a time.

Stages that take turns at every record keep driving each other's code and tables out of the
processor's cache, which costs a sixth of the time.
"""

import time
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")

_GROUP = 200
_SECONDS = 0.25  # so that huge records come in small groups, and fit in memory


def groups(items: Iterable[Item]) -> Iterator[list[Item]]:
    """An error comes only after the items that preceded it."""
    rest = iter(items)
    while True:
        group: list[Item] = []
        end = time.monotonic() + _SECONDS
        try:
            for item in islice(rest, _GROUP):
                group.append(item)
                if time.monotonic() > end:
                    break
        except Exception:
            yield group
            raise
        if not group:
            return
        yield group


def ahead(items: Iterable[Item]) -> Iterator[Item]:
    """The same items, made a group at a time."""
    return chain.from_iterable(groups(items))
