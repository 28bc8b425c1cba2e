"""Notices that say the same thing are given once, with a count."""

from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

from indexer.i18n import _, ngettext
from indexer.model.entries import Notice

_MOST_MESSAGES, _PLACES_SHOWN, _NAMES_SHOWN = 200, 3, 12


class Tally:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._places: dict[str, list[str]] = {}

    def add(self, notice: Notice) -> None:
        message = notice.message
        if message not in self._counts and len(self._counts) >= _MOST_MESSAGES:
            message = _("there are more warnings than are listed; `opac validate` gives them all")
        self._counts[message] += 1
        places = self._places.setdefault(message, [])
        if len(places) < _PLACES_SHOWN:
            places.append(notice.where)

    def notices(self) -> Iterator[Notice]:
        for message, count in self._counts.items():
            first, *others = self._places[message]
            also = "; ".join(_briefly(place, first) for place in others)
            if (rest := count - 1 - len(others)) > 0:
                also = _("%(places)s; and %(count)s more", places=also, count=f"{rest:,}")
            if also:
                message = _("%(message)s (also %(places)s)", message=message, places=also)
            yield Notice(first, message)


def _briefly(place: str, first: str) -> str:
    """Without the name of the file, or of the archive, that has just been given."""
    for separator in (", ", ": "):
        if place.startswith(shared := first.rpartition(separator)[0] + separator):
            return place.removeprefix(shared)
    return place


def passed_over(where: str, names: list[str]) -> Notice:
    """One notice for all the programs, indexes, pictures and documents of a folder."""
    message = ngettext(
        "passed over %(count)s file that holds no catalogue records: %(names)s",
        "passed over %(count)s files that hold no catalogue records: %(names)s",
        len(names),
        count=f"{len(names):,}",
        names=listed_names(names),
    )
    return Notice(where, message)


def listed_names(names: list[str]) -> str:
    if len(names) <= _NAMES_SHOWN:
        return ", ".join(names)
    kinds = Counter(PurePath(name).suffix.lower() or _("without extension") for name in names)
    listed = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common(_NAMES_SHOWN))
    return listed + (", ..." if len(kinds) > _NAMES_SHOWN else "")
