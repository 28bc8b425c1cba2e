"""What can be read from a number itself: its parts, and the other ways it is written."""

import re
from dataclasses import dataclass
from typing import Literal

from indexer.index.fields.keys import LONGEST_KEY
from indexer.model.numbers import bare_doi, doi_key, is_valid_isbn, isbn13, number_key

ShapeType = Literal["trn", "tab", "project_code", "other"]

_PATTERNS: dict[ShapeType, str] = {
    "trn": r"(?P<prefix>[A-Z][A-Z0-9])(?P<year>(?:19|20)\d\d)(?P<centre>[0-9A-Z](?=\d{5}))?"
    r"(?P<serial>\d{4,5})",
    "tab": r"(?P<prefix>[A-Z]{3})(?P<centre>\d{4})(?P<year>2[4-6]\d\d)(?P<serial>\d{4})",
    "project_code": r"(?P<prefix>[A-Z]{2})(?P<centre>\d{8})(?P<serial>\d{3,6})",
    "other": r"(?P<prefix>[A-Z]{2,3})(?P<year>\d\d)(?P<serial>\d{4,5})",
}
_LABEL = re.compile(
    r"\s*(?P<word>[ep]-?issn|issn|isbn|doi|trn|arn|rn|caris|agris|barcode|no)"
    r"(?:-?1[03](?=[: ]))?(?:[\s:.#]+|(?<=is[bs]n))",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Shape:
    """A number that a centre gives out in sequence. A CARIS number is shaped like a TRN."""

    type: ShapeType
    prefix: str  # a country, or a database
    serial: str
    year: str = ""  # of entry, as written: Gregorian in a TRN, else Buddhist
    centre: str = ""  # a TRN's sub-centre, a TAB number's centre and subtype, or an institution

    @property
    def stem(self) -> str:
        """All that comes before the serial."""
        if self.type == "trn":
            return self.prefix + self.year + self.centre
        return self.prefix + self.centre + self.year

    @property
    def series(self) -> str:
        """The stem, except that sub-centre 0 is the national centre itself."""
        return self.prefix + self.year if self.type == "trn" and self.centre == "0" else self.stem


def shape_of(key: str) -> Shape | None:
    for type_, pattern in _PATTERNS.items():
        if found := re.fullmatch(pattern, key, re.ASCII):
            return Shape(type_, **found.groupdict(""))
    return None


def split_label(text: str) -> tuple[str, str]:
    """`ISBN 979-...` as its label, in lower case, and the number."""
    if doi := bare_doi(text):
        return "doi", doi
    found = _LABEL.match(text)
    if not found or found.end() == len(text):
        return "", text.strip()
    return found["word"].lower(), text[found.end() :].strip()


def typed_keys(text: str) -> list[str]:
    """The keys that a typed number may be indexed under, the likeliest first."""
    if doi := doi_key(text):
        return [doi[:LONGEST_KEY]]
    bare = number_key(split_label(text)[1])
    keys = [isbn13(bare)] if len(bare) == 10 and is_valid_isbn(bare) else []
    keys += (bare, number_key(text))
    return list(dict.fromkeys(key[:LONGEST_KEY] for key in keys if key))


def other_paddings(key: str) -> list[str]:
    """An input sheet has ID20030705 where the database has ID2003000705."""
    shape = shape_of(key)
    if shape is None or shape.type != "trn" or shape.centre not in ("", "0"):
        return []
    padded = (f"{shape.series}{int(shape.serial):0{width}}" for width in (6, 5, 4))
    return [other for other in dict.fromkeys(padded) if other != key]
