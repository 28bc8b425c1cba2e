"""The parts from which a scheme builds its allow-list: the rule for which fields are public."""

import re
import unicodedata
from collections.abc import Callable, Collection
from functools import lru_cache

from msgspec.structs import replace

from indexer.model import Field, Record

# The record without its private fields. The names are those that the library has opened.
AllowList = Callable[[Record, Collection[str]], Record]
IsPublic = Callable[[str, str], bool]  # of a subfield's code and text; the first has no code
TagRule = Callable[[str], IsPublic | bool]  # a tag is public, private, or judged by subfield

PERSONAL_COLUMN = re.compile(
    r"e[- ]?mail|surel|birth|\b(?:born|dob|ttl)\b|lahir|อีเมล|(?:ปี|วัน|ศ\.? ?)เกิด", re.IGNORECASE
)
_PUBLISHED_ELEMENT = re.compile(r"(?:dc|dcterms|ags|agls):(?!.*(?:provenance|accrual))")
_SUBFIELD = re.compile(r"(?=[\^\x1f][A-Za-z\d])")
_DOLLAR_SUBFIELD = re.compile(r"(?=\$[a-z])")
_TAG = re.compile(r"0*(\d+) ?(?:[$^] ?([a-z\d]))?")


@lru_cache(maxsize=4_096)
def column_key(name: str) -> str:
    """One form for `No. Rak` and `NO RAK`, and for `020 $c` and `20^c`."""
    name = unicodedata.normalize("NFKC", name).casefold().strip()
    if found := _TAG.fullmatch(name):
        return f"{found[1]}${found[2]}" if found[2] else found[1]
    return " ".join(re.sub(r"[_.:/()\[\]-]", " ", name).split())


def is_opened(field: Field, opened: Collection[str], code: str = "") -> bool:
    """Whether the field is named by its tag or its name, or else this subfield of it is."""
    if not opened:
        return False
    names = (field.tag, field.name, code and f"{field.tag}${code}")
    return any(column_key(name) in opened for name in names if name)


def is_published_element(tag: str) -> bool:
    """Dublin Core and AGRIS AP elements are for readers, but for those on acquisition."""
    return bool(_PUBLISHED_ELEMENT.match(tag))


def allow_unmapped(is_public: Callable[[str], bool]) -> AllowList:
    """For named fields: those that were mapped are public, and those whose tag `is_public`."""

    def allow_list(record: Record, opened: Collection[str]) -> Record:
        private = {
            (field.tag, field.value)
            for field in record.unmapped
            if not (is_public(field.tag) or is_opened(field, opened))
        }
        if not private:
            return record
        return replace(
            record,
            source=[one for one in record.source if (one.tag, one.value) not in private],
            unmapped=[one for one in record.unmapped if (one.tag, one.value) not in private],
        )

    return allow_list


ONLY_WHAT_IS_MAPPED = allow_unmapped(lambda tag: False)
PUBLISHED_ELEMENTS = allow_unmapped(is_published_element)


def allow_by_tag(record: Record, opened: Collection[str], rule: TagRule) -> Record:
    """For numbered fields with subfields."""
    names = {field.tag: field.name for field in record.unmapped}

    def public(fields: list[Field]) -> list[Field]:
        shown = []
        for field in fields:
            is_public = rule(field.tag)
            named = Field(field.tag, "", names.get(field.tag, "")) if opened else field
            if is_public is True or is_opened(named, opened):
                shown.append(field)
            elif value := "".join(
                piece
                for code, piece in _pieces(field.value)
                if is_opened(named, opened, code)
                or (is_public and is_public(code, piece[2:] if code else piece))
            ):
                shown.append(replace(field, value=value))
        return shown

    return replace(record, source=public(record.source), unmapped=public(record.unmapped))


def _pieces(value: str) -> list[tuple[str, str]]:
    """Each subfield's code, and the subfield with its mark."""
    mark = _SUBFIELD if "^" in value or "\x1f" in value else _DOLLAR_SUBFIELD
    opening, *rest = mark.split(value)
    return [("", opening), *((piece[1].lower(), piece) for piece in rest)]
