"""Records as numbered fields, before and after decoding."""

from dataclasses import dataclass

from indexer.common.i18n import _
from indexer.model import Field


@dataclass(slots=True)
class RawRecord:
    where: str
    tags: list[str]
    values: list[bytes]
    leader: str = ""
    local: str = ""


@dataclass(slots=True)
class TaggedRecord:
    """Tags have at least three digits, and values are as the file has them."""

    where: str
    fields: list[Field]
    leader: str = ""  # ISO 2709 only
    local: str = ""  # the MFN, where the container has one


@dataclass(slots=True)
class TypedField:
    """A field of a text file, which may run over many lines."""

    tag: str
    lines: list[str]  # with "" for each empty line
    line: int = 0  # the number of the first

    @property
    def value(self) -> str:
        return " ".join(" ".join(self.lines).split())


def cut_short(size: int) -> str:
    return _(
        "the file is cut short: it ends inside this record, at byte %(byte)s", byte=f"{size:,}"
    )
