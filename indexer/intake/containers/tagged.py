"""Records as tagged fields, before and after decoding."""

from dataclasses import dataclass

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
