"""Record numbers and standard numbers: their patterns, parts, checks and keys.

A key is the one form in which a number is indexed and compared.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal
from urllib.parse import unquote

from stdnum import isbn, issn

from analyzers.languages.thai.spelling import normalize
from indexer.model.codes import is_country
from indexer.model.record import Kind, Number, NumberType, Record

# The types of number that name one record in every catalogue.
IDENTIFYING: frozenset[NumberType] = frozenset({"trn", "rn", "tab", "caris", "agris"})

# Patterns from which the other modules build theirs.
CENTRE = "[A-Z][A-Z0-9]"  # a country, or a code such as XF (FAO) or R1 (a second Russian centre)
ENTRY_YEAR = r"(?:19|20)\d\d"
SERIAL = r"[A-Z\d]\d{3,5}"  # its first character may be a sub-centre's letter
TRN = CENTRE + ENTRY_YEAR + SERIAL  # a CARIS number has the same form
TAB = r"[A-Z]{3}\d{4}2[45]\d\d\d{4}"  # database, centre, Buddhist year and serial
SPECIAL_DATABASE = r"[A-Z]{2,3}\d{6,7}"  # the Thai centre's tag 880
DOI_PREFIX = r"10\.\d{4,9}"
DOI = rf"{DOI_PREFIX}/\S+"
DOI_RESOLVER = r"https?://(?:dx\.)?doi\.org/"

# A TRN or a TAB number in running text.
RECORD_NUMBER = re.compile(rf"\b(?:{TRN}|TAB\d{{12}})\b", re.ASCII)

ShapeType = Literal["trn", "tab", "project_code", "other"]

_SHAPES: dict[ShapeType, str] = {
    "trn": rf"(?P<prefix>{CENTRE})(?P<year>{ENTRY_YEAR})(?P<centre>[0-9A-Z](?=\d{{5}}))?"
    r"(?P<serial>\d{4,5})",
    "tab": r"(?P<prefix>[A-Z]{3})(?P<centre>\d{4})(?P<year>2[4-6]\d\d)(?P<serial>\d{4})",
    "project_code": r"(?P<prefix>[A-Z]{2})(?P<centre>\d{8})(?P<serial>\d{3,6})",
    "other": r"(?P<prefix>[A-Z]{2,3})(?P<year>\d\d)(?P<serial>\d{4,5})",
}
_SHAPE_PATTERNS = {name: re.compile(shape, re.ASCII) for name, shape in _SHAPES.items()}
_FIRST_ENTRY_YEAR = 1960  # with an earlier year, an id only looks like a TRN
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_WRITTEN_DOI = re.compile(
    rf"""(?ix) [(\[<"']?
    (?: (?:info:|urn:)? doi [\s:/.]* )?
    (?P<address> (?:https?://)? [\w-]+ (?:\.[\w-]+)+ (?::\d+)? / (?:[\w.-]+/)*? (?:doi:)? )??
    (?P<prefix> {DOI_PREFIX} (?:\.\d+)* ) \s? (?:/|%2f) \s? (?P<suffix> \S+ )"""
)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_UNSEEN = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_OPENING = {")": "(", "]": "[", ">": "<"}
# Files give these with prices and bindings attached.
_ISBN = re.compile(r"(?<![\d-])(?:97[89][ .-]?)?(?:\d[ .-]?){9}[\dXx](?![\d-])")
_ISSN = re.compile(r"(?<!\d)\d{4}[ -]?\d{3}[\dXx](?![\d-])")


def number_key(number: str) -> str:
    """The number without spacing, punctuation or case, in ASCII digits."""
    if number.isascii():
        return (number if number.isalnum() else _NOT_ALPHANUMERIC.sub("", number)).upper()
    text = unicodedata.normalize("NFKC", normalize(number)).upper()
    # Thai writes vowels and tones as marks, and they tell one word from another.
    kept = (char for char in text if char.isalnum() or unicodedata.category(char) in ("Mn", "Mc"))
    return ascii_digits("".join(kept))


def ascii_digits(text: str) -> str:
    return text if text.isascii() else "".join(str(unicodedata.digit(c, c)) for c in text)


def local_number(record: Record) -> str:
    return next((number.value for number in record.numbers if number.type == "local"), "")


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
    for type_, pattern in _SHAPE_PATTERNS.items():
        if found := pattern.fullmatch(key):
            return Shape(type_, **found.groupdict(""))
    return None


def following(used: list[Shape]) -> tuple[Shape, str]:
    """The last of a series, and the number after it: empty when the serial has no digits left."""
    last = max(used, key=lambda shape: (int(shape.serial), len(shape.stem + shape.serial)))
    serial = str(int(last.serial) + 1).zfill(len(last.serial))
    fits = len(serial) <= (5 if last.type == "trn" else len(last.serial))
    return last, last.stem + serial if fits else ""


def record_number(value: str, kind: Kind) -> Number:
    """A TRN, TAB or CARIS number if it has that form; any other is its source's own."""
    key = number_key(value)
    if key.startswith("TAB") and re.fullmatch(TAB, key):
        return Number("tab", value)
    shape = _SHAPE_PATTERNS["trn"].fullmatch(key)
    is_trn = shape and int(shape["year"]) >= _FIRST_ENTRY_YEAR
    # International centres have X and Q codes, and a country's further centres a digit.
    if is_trn and (key[0] in "XQ" or key[1].isdigit() or is_country(key[:2])):
        return Number("caris" if kind == "project" else "trn", value)
    return Number("local", value)


def bare_doi(text: str) -> str:
    """The DOI without its label or address. Empty unless the whole text is one DOI."""
    if not text.isascii():
        text = _DASHES.sub("-", _UNSEEN.sub("", unicodedata.normalize("NFKC", text)))
    found = _WRITTEN_DOI.fullmatch(text.strip()) if "10." in text else None
    if not found:
        return ""
    suffix = found["suffix"]
    if found["address"]:
        suffix = re.split(r"\?|#(?!$)", suffix)[0]
    suffix = unquote(suffix)
    # The end of a sentence, or a bracket around the DOI, is no part of it.
    while (last := suffix[-1:]) and (
        last in ".,;/\"'"
        or (last in _OPENING and suffix.count(last) > suffix.count(_OPENING[last]))
    ):
        suffix = suffix[:-1]
    return f"{found['prefix']}/{suffix}" if suffix else ""


def doi_key(text: str) -> str:
    """A DOI keeps its punctuation: 10.5555/a.1.23 is not 10.5555/a.12.3. Its case is free."""
    return bare_doi(text).upper()


def isbn_key(number: str) -> str:
    """The 13-digit form, so that both forms meet. A wrong ISBN is kept as it is."""
    found = _ISBN.search(number)
    return isbn13(number_key(found[0] if found else number))


def issn_key(number: str) -> str:
    found = _ISSN.search(number)
    return number_key(found[0] if found else number)


def isbn13(key: str) -> str:
    """The long form of a valid ISBN. Any other key is returned as it is."""
    return isbn.to_isbn13(key) if is_valid_isbn(key) else key


def isbn10(key: str) -> str:
    """The short form of a valid ISBN-13. Empty for the 979 range, which has none."""
    return isbn.to_isbn10(key) if key.startswith("978") else ""


def is_valid_isbn(key: str) -> bool:
    # stdnum takes nine digits for a British SBN. Here they are an ISBN that has lost a digit.
    return len(key) in (10, 13) and key.isalnum() and isbn.is_valid(key)


def is_valid_issn(key: str) -> bool:
    return key.isalnum() and issn.is_valid(key)
