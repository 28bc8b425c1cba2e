"""Which repository is speaking, and whether what it says is still news."""

import re
from dataclasses import replace

from indexer.catalog.identity import keys
from indexer.model.entries import Batch, Entry
from indexer.store.database import Store
from indexer.store.rows import Row

DELETED_NOTE = "deleted "  # then an address and an identifier; its value is a datestamp and a load

_SAME_NOTE = "same repository "
_ADDRESS = re.compile(r"(?i)(?:https?://)?(?:[^/@]*@)?(?:www\.)?([^/?#]*?)(?::80|:443)?([/?#].*|)")
# What a program calls itself until somebody tells it its address.
_NO_ADDRESS = re.compile(r"(?:(?:[\w-]+\.)*localhost(?:\.\w+)?|127\.0\.0\.1)(?::8080)?(?:/.*)?")
_NAME = re.compile(r"(?i)(?:oai:|https?://)([a-z][\w-]*(?:\.[\w-]+)+)[:/].+")
_DEFAULT_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:localhost(?:\..*)?|local|localdomain|lan|invalid|test|pkp\.sfu\.ca|myu\.edu"
    r"|eprints\.org|dspace\.org|slims\.web\.id|example\.com|(?:my|your)-?\w+\.\w+|domain\.\w+)"
)


def address_of(url: str) -> str:
    """One form for http and https, with or without www, index.php or a query."""
    found = _ADDRESS.fullmatch("".join(url.split()))
    assert found is not None
    path = re.split("[?#]", found[2])[0].replace("/index.php/", "/")
    return found[1].lower() + path.rstrip("/")


def located(entry: Entry, batch: Batch) -> Entry:
    """The entry with every address of its repository in `repository`, parted by spaces."""
    if not entry.keys or entry.keys[0].startswith(keys.MARC):
        return entry
    stated = address_of(entry.repository)
    addresses = {"" if _NO_ADDRESS.fullmatch(stated) else stated}
    addresses.add(address_of(batch.origin) if batch.live else "")
    return replace(entry, repository=" ".join(sorted(addresses - {""})))


def has_own_name(identifier: str) -> bool:
    """Whether an identifier names its repository. Many are left at their program's default."""
    found = _NAME.fullmatch(identifier)
    return found is not None and not _DEFAULT_NAME.fullmatch(found[1])


def senders(row: Row, identifier: str) -> set[str]:
    sent = (value.partition(" ") for value in keys.values(row, keys.SENT_BY))
    return {address for address, _, name in sent if name == identifier}


def datestamp_of(row: Row) -> str:
    return next(iter(keys.values(row, keys.DATESTAMP)), "")


def is_older(one: str, other: str) -> bool:
    """A day is neither older nor newer than a moment within it, and nor is a missing date."""
    length = min(len(one), len(other))
    return one[:length] < other[:length]


class Repositories:
    """What the store remembers of repositories, apart from their records."""

    def __init__(self, store: Store, load: int) -> None:
        self._store, self._load = store, load

    def addresses(self, entry: Entry) -> set[str]:
        """Its repository's own, and those at which the same records were found before."""
        own = entry.repository.split()
        return {*own, *(one for each in own for one in self._store.note(_SAME_NOTE + each).split())}

    def learn(self, entry: Entry, former: set[str]) -> None:
        for address in entry.repository.split():
            known = set(self._store.note(_SAME_NOTE + address).split())
            if not former <= known:
                self._store.set_note(_SAME_NOTE + address, " ".join(sorted(known | former)))

    def remember_deletion(self, entry: Entry) -> None:
        """Of a record that is not held. An older copy of it may come later."""
        for note in self._notes(entry, set(entry.repository.split())) if entry.datestamp else ():
            if self._store.note(note).partition(" ")[0] < entry.datestamp:
                self._store.set_note(note, f"{entry.datestamp} {self._load}")

    def deleted_since(self, entry: Entry) -> bool:
        notes = self._notes(entry, self.addresses(entry)) if entry.datestamp else []
        stamps = (self._store.note(note).partition(" ")[0] for note in notes)
        return any(is_older(entry.datestamp, stamp) for stamp in stamps)

    def _notes(self, entry: Entry, addresses: set[str]) -> list[str]:
        name = keys.identifier(entry)
        places = addresses or ({""} if has_own_name(name) else set())
        return [f"{DELETED_NOTE}{address} {name}" for address in places]
