"""The plain spreadsheet: anybody's headers, then one publication or project a row."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import TypeVar

from msgspec.structs import replace

from indexer.intake.allow_lists import ONLY_WHAT_IS_MAPPED, PERSONAL_COLUMN, is_opened
from indexer.intake.schemes.spreadsheet.columns import columns_of
from indexer.intake.schemes.spreadsheet.headed import Layout, RowReader, sheet_scheme
from indexer.model import Field, Level, Record
from indexer.model.record import Reading

_LAYOUT = Layout("spreadsheet")

# Which cells are public.

Described = TypeVar("Described", Record, Level)

_DEALINGS = re.compile(
    r"price|borrow|loan|vendor|supplier|acqui[rs]|purchas|harga|pinjam|pemasok|pengadaan|pembelian"
    r"|ราคา|ยืม|ผู้ขาย|จัดซื้อ",
    re.IGNORECASE,
)
_FOR_STAFF = re.compile(
    r"privat|intern(?:al)?\b|confiden|non-?public|staf|pribadi|rahasia|petugas"
    r"|ภายใน|ความลับ|เจ้าหน้าที่",
    re.IGNORECASE,
)


def _allow_list(record: Record, opened: Collection[str]) -> Record:
    return ONLY_WHAT_IS_MAPPED(_without_misread_columns(record, opened), opened)


def _without_misread_columns(record: Record, opened: Collection[str]) -> Record:
    """A header such as "Notes (staff only)" is read as the notes. This takes its cell back out."""
    reading = replace(record.reading or Reading(), kind=record.kind)
    misread = [
        field
        for field in record.source
        if _is_private_header(field.tag, record.kind == "project")
        and field.tag not in reading.columns
        and field not in record.unmapped
        and (PERSONAL_COLUMN.search(field.tag) or not is_opened(field, opened))
    ]
    if not misread:
        return record
    source = [field for field in record.source if field not in misread]
    shown = _following(record, _read_row(record.source, reading), _read_row(source, reading))
    return replace(shown, kind=record.kind, source=source, unmapped=record.unmapped)


@lru_cache(maxsize=1_024)
def _is_private_header(header: str, projects: bool) -> bool:
    (column,) = columns_of([header], projects=projects)
    if not column or column.startswith("title"):
        return False
    if column.startswith(("notes", "abstract")) and _FOR_STAFF.search(header):
        return True
    # "Author / e-mail" still names the authors, and addresses are taken out of every text.
    return bool(_DEALINGS.search(header) or (column == "date" and PERSONAL_COLUMN.search(header)))


def _read_row(fields: list[Field], reading: Reading) -> Record:
    return RowReader(_LAYOUT, [field.tag for field in fields], reading).read(fields)[0]


def _following(stored: Described, before: Described, after: Described) -> Described:
    """The stored description, changed wherever two readings of its row differ."""
    changes = {}
    for name in stored.__struct_fields__:
        held, old, new = (getattr(one, name) for one in (stored, before, after))
        if old != new:
            changes[name] = _following(held, old, new) if name == "work" else new
    return replace(stored, **changes)


SCHEME = sheet_scheme(_LAYOUT, _allow_list)
