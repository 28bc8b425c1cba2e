"""INDOMARC in fifteen CDS/ISIS tags, as Suwahyono laid it out, read by way of MARC.

CDS/ISIS cannot repeat a subfield, so each repetition has a letter of its own, and the
indicators are subfields too.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexer.intake.allow_lists import IsPublic, allow_by_tag
from indexer.intake.containers.marc import data_field, is_control, leader_field
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.declarations import TaggedScheme
from indexer.intake.schemes.marc.mapping import marc_record
from indexer.model import Field
from indexer.model.entries import Entry, Item
from indexer.model.numbers import local_number


class Layout(NamedTuple):
    marc_tag: str
    indicators: str  # the letters that hold the first and the second; "-" for none
    letters: str  # the other letters, and under them
    codes: str  # the MARC subfields that they stand for


_PERSON = ("a-", "bcde", "aaa9")  # surname, forenames and particle make one $a
_BODY = ("ab", "cdefghi", "abbndcg")
LAYOUTS = {
    "001": Layout("001", "--", "", ""),
    "002": Layout("008", "--", "", ""),
    "003": Layout("041", "ab", "c", "a"),
    "004": Layout("043", "--", "", "a"),
    "005": Layout("090", "a-", "b", "a"),
    "006": Layout("100", *_PERSON),
    "007": Layout("110", *_BODY),
    "008": Layout("245", "ab", "cdefghij", "abbbclll"),
    "009": Layout("260", "-a", "bcd", "abc"),
    "010": Layout("300", "--", "", "a"),
    "011": Layout("490", "ab", "cdefg", "abbcv"),
    "012": Layout("500", "-a", "b", "a"),
    "013": Layout("650", "-a", "bcdef", "axxyz"),
    "014": Layout("700", *_PERSON),
    "015": Layout("710", *_BODY),
}

_SUBFIELD = re.compile(r"\^([a-zA-Z])([^^]*)")
_TITLE = re.compile(r"(?:\^[ab][^^]?){0,2}\^c.", re.IGNORECASE)


def _fit(sample: Sequence[TaggedRecord]) -> float:
    titled = (any(f.tag == "008" and _TITLE.match(f.value) for f in one.fields) for one in sample)
    return sum(titled) / max(len(sample), 1)


def indomarc_items(tagged: TaggedRecord) -> Iterator[Item]:
    known = [field for field in tagged.fields if field.tag in LAYOUTS]
    as_marc = [_as_marc(field) for field in known]
    record = marc_record([leader_field(""), *as_marc])
    unused = set(map(id, record.unmapped))
    used = {id(field) for field, marc in zip(known, as_marc, strict=True) if id(marc) not in unused}
    record.scheme, record.source = "indomarc-isis", tagged.fields
    record.unmapped = [field for field in tagged.fields if id(field) not in used]
    yield Entry(record, tagged.where, local=local_number(record) or tagged.local)


def _as_marc(field: Field) -> Field:
    layout = LAYOUTS[field.tag]
    if is_control(layout.marc_tag):
        return Field(layout.marc_tag, field.value)
    parts = [(code.lower(), text.strip()) for code, text in _SUBFIELD.findall(field.value)]
    if not layout.letters:
        return data_field(layout.marc_tag, "", parts or [("a", field.value)])
    if opening := field.value.partition("^")[0].strip():  # typed without its letter
        parts.insert(0, (layout.letters[0], opening))
    given = dict(parts)
    indicators = "".join(given.get(letter, "")[:1] or " " for letter in layout.indicators)
    codes = dict(zip(layout.letters, layout.codes, strict=True))
    subfields = [(codes[letter], text) for letter, text in parts if letter in codes and text]
    tag = layout.marc_tag
    if tag[1:] == "00" and tag != "500":
        forenames = " ".join(filter(None, (given.get(letter) for letter in "cd")))
        subfields = [("a", ", ".join(filter(None, [given.get("b", "").rstrip(","), forenames])))]
    elif tag[1:] == "10" and any(map(given.get, "fgh")) and not given.get("d"):
        tag = f"{tag[0]}11"  # a number, date or place makes it a conference
    elif tag[1:] == "10":
        subfields = [("c", f"({v.strip('()')})") if c == "g" else (c, v) for c, v in subfields]
    return data_field(tag, indicators, subfields)


def _is_public(tag: str) -> IsPublic | bool:
    layout = LAYOUTS.get(tag)
    if layout is None:
        return False
    letters = layout.indicators + (layout.letters or "abcefg")
    return lambda code, _: code in letters


SCHEME = TaggedScheme(
    name="indomarc-isis",
    fit=_fit,
    read=indomarc_items,
    remap=lambda held: indomarc_items(TaggedRecord("", held.source)),
    allow_list=lambda record, opened: allow_by_tag(record, opened, _is_public),
    numeric_tags=True,
)
