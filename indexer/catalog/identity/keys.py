"""The keys by which the store knows a record."""

import re
from pathlib import PurePath

from indexer.catalog.identity.evidence import blocking_keys
from indexer.model import Record
from indexer.model.entries import Entry
from indexer.model.numbers import IDENTIFYING, number_key
from indexer.store.rows import Row, digest_of, encode

GIVEN = "g:"  # an OAI identifier, or MARC 003 with 001
SENT_BY = "r:"  # a repository's address, and the identifier that it uses for the record
DATESTAMP = "t:"  # of the newest word that a repository has said about it
LOCAL = "l:"  # an MFN, or another number that only its own library knows
SOURCE = "s:"  # a digest of the fields as the file gave them
MARC = "marc:"  # begins an identifier that is made of 003 and 001

_BASIS = "s"  # marks a basis made from source fields; older ones are from the mapped record
_MARC_KEY = re.compile(r"marc:\((.*?)\)(.+)")
# Anything may stand in 003. These codes, and those with a country's prefix, name one agency.
_AGENCY = re.compile(r"(?i:dlc|ocolc|dnal|dnlm|uk|caoonl)|[A-Z]{2}-[A-Z0-9][\w-]*")


def number_keys(record: Record) -> list[str]:
    """CARIS and AGRIS number independently, so a number means something only with its kind."""
    return [
        f"{record.kind}:{key}"
        for number in record.numbers
        if number.type in IDENTIFYING and (key := number_key(number.value))
    ]


def key_of(record: Record, number: str) -> str:
    return f"{record.kind}:{number_key(number)}"


def identifier(entry: Entry) -> str:
    """What its repository or agency calls it. Under any other 003, an 001 is a local number."""
    key = " ".join(entry.keys[0].split()) if entry.keys else ""
    marc = _MARC_KEY.fullmatch(key)
    return "" if marc and not _AGENCY.fullmatch(marc[1]) else key


def is_numbered(entry: Entry) -> bool:
    return bool(entry.affected or identifier(entry) or number_keys(entry.record))


def local_key(number: str) -> str:
    return LOCAL + " ".join(number.casefold().split()) if number.strip() else ""


def values(row: Row, prefix: str) -> list[str]:
    """What follows the prefix in each key of one kind."""
    return [key[len(prefix) :] for key in row.keys.split("\n") if key.startswith(prefix)]


def source_key(record: Record) -> str:
    """The fields as the file gave them stay the same when a new release maps them otherwise."""
    fields = [(field.tag, field.value) for field in record.source]
    return SOURCE + digest_of(encode(fields or record))


def keys_for(entry: Entry, record: Record, old: Row) -> set[str]:
    """The keys of a row once it holds `record`, which is the entry's, with any former numbers."""
    keys = {key for key in old.key_set() if key.startswith((GIVEN, SENT_BY, DATESTAMP))}
    if given := identifier(entry):
        keys = dated(keys, entry) | {GIVEN + given}
        keys.update(f"{SENT_BY}{address} {given}" for address in entry.repository.split())
    keys.update(number_keys(record), number_keys(entry.record))
    if not keys:
        return {source_key(entry.record), local_key(entry.local), *blocking_keys(record)} - {""}
    if all(key.startswith(GIVEN + MARC) for key in keys):
        keys.add(source_key(entry.record))  # it may come again under an OAI identifier
    return keys


def dated(keys: set[str], entry: Entry) -> set[str]:
    if not entry.datestamp:
        return keys
    return {key for key in keys if not key.startswith(DATESTAMP)} | {DATESTAMP + entry.datestamp}


def rekeyed(row: Row, entry: Entry) -> Row:
    """The row with today's keys for the record in it. `entry` is the mapping of its source fields.

    Keys that the fields cannot give, such as an OAI identifier or an MFN, are kept.
    """
    if not row.keys:
        return row
    local = next(iter(values(row, LOCAL)), entry.local)
    return row.keyed(keys_for(Entry(entry.record, "", local=local), row.record(), row))


def basis_of(file: str, record: Record) -> str:
    return _BASIS + digest_of(f"{PurePath(file).name} {source_key(record)}".encode())


def has_old_basis(row: Row) -> bool:
    return bool(row.basis) and not row.basis.startswith(_BASIS)


def new_id(entry: Entry, record: Record, digest: str, attempt: int) -> str:
    """The same record gets the same id in every catalogue."""
    given = (f"k:{' '.join(key.split())}" for key in entry.keys)
    seed = [*number_keys(record), *given, digest][0]
    return digest_of(f"{seed} {attempt}".encode())
