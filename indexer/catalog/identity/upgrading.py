"""Giving today's keys to records that the first release stored. The records do not change."""

from indexer.catalog.identity import keys as identity
from indexer.catalog.identity.repositories import address_of
from indexer.model.entries import Entry
from indexer.store.database import Store
from indexer.store.rows import Row, Rows

KEYS_NOTE = "keys upgraded"

_OLD_GIVEN = "k:"
# A digest of the mapped record, an identifier without its repository, or a number in Thai.
_OUTDATED = """
    SELECT DISTINCT record FROM keys
    WHERE key GLOB '[dk]:*' OR (key GLOB 'p*' AND key GLOB '*[^ -~]*') ORDER BY record
"""


def upgrade_keys(store: Store) -> None:
    if store.note(KEYS_NOTE):
        return
    rows = Rows(store)
    with store.transaction():
        origins = dict(store.execute("SELECT number, origin FROM sources"))
        for (number,) in store.execute(_OUTDATED).fetchall():
            row = rows.numbered(number)
            rows.write(_upgraded(row, origins[row.source]), row)
        store.set_note(KEYS_NOTE, "yes")


def _upgraded(row: Row, origin: str) -> Row:
    record = row.record()
    local = next(iter(identity.values(row, identity.LOCAL)), "")
    keys: set[str] = set()
    for key in identity.values(row, _OLD_GIVEN):
        url, space, rest = key.partition(" ")
        url, key = (url, rest) if space and "://" in url else (origin, key)
        is_marc = key.startswith(identity.MARC)
        address = address_of(url) if "://" in url and not is_marc else ""
        entry = Entry(record, "", keys=(key,), repository=address)
        if identity.identifier(entry):
            keys |= identity.keys_for(entry, record, row)
        else:
            local = key.partition(")")[2]
    return row.keyed(keys or identity.keys_for(Entry(record, "", local=local), record, row))
