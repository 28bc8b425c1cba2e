"""What reading a file yields, and what the loader takes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from msgspec import Struct

from indexer.model.record import Field, Record

Action = Literal[
    "put",  # a whole record, new or corrected
    "replace",  # AGRIS C: a whole record that should already be held
    "amend",  # CARIS C and T: only the fields given
    "withdraw",  # AGRIS and CARIS D, a MARC or OAI-PMH deletion
]


@dataclass(slots=True)
class Entry:
    """One record of a file, and what it asks for.

    The store knows a record by its TRN, RN, TAB, CARIS or AGRIS number, or by `keys` within its
    `repository`. Failing these it compares the content of records with the same `local` number,
    or with none.
    """

    record: Record
    where: str  # "old.zip: a.iso, record 12"
    action: Action = "put"
    affected: str = ""  # AGRIS tag 004
    keys: tuple[str, ...] = ()  # as sent: an OAI identifier, or MARC 003 with 001
    local: str = ""  # unique in its source only: MARC 001, an MFN, a spreadsheet's id
    repository: str = ""  # the base URL of the OAI-PMH repository that sent it, if that is known
    datestamp: str = ""  # of its OAI-PMH header, in UTC: "2024-05-06T07:08:09Z" or "2024-05-06"


@dataclass(slots=True)
class Rejection:
    """A record that could not be read, with whatever of it could be saved."""

    where: str
    cause: str
    fields: tuple[Field, ...] = ()
    raw: bytes = b""


@dataclass(slots=True)
class Notice:
    """Something the librarian should know, though nothing was left out for it."""

    where: str
    message: str


Item = Entry | Rejection | Notice


class ColumnReport(Struct):
    header: str
    field: str = ""  # what it is read as; empty if it is not known, or is to be ignored
    filled: int = 0  # records that have something in it
    used: int = 0  # of those, the ones whose value went into the description
    example: str = ""  # the start of its first value, which may be private
    corrected: bool = False  # the librarian chose the field, in this load or an earlier one


class SheetReport(Struct):
    """What was understood of one table."""

    name: str  # "list.xlsx, sheet 2024"
    scheme: str = ""  # empty if no title column was found
    columns: list[ColumnReport] = []
    publications: int = 0
    projects: int = 0
    correctable: bool = False  # false for a program's export whose columns are fixed
    remembered: bool = False  # the corrections of an earlier load were applied


@dataclass(slots=True)
class Batch:
    """A file or archive: loaded wholly or not at all.

    `read` streams its items and raises `UnreadableFile` if it must be given up. While it runs
    it fills in `detected` and moves `done` towards `size`.
    """

    name: str  # as the user would name it
    origin: str  # the absolute path, or a repository's URL
    read: Callable[[], Iterator[Item]]
    size: int = 0
    done: int = 0
    detected: str = ""  # "ISO 2709, thai, cp874"
    live: bool = False  # it tells how things stand now, whereas a file may be an old one
    notes: dict[str, str] = field(default_factory=dict)  # stored together with its records
    sheets: list[SheetReport] = field(default_factory=list)  # filled in while it is read
