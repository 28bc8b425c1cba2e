"""RIS, as Zotero, EndNote and the bibliographic databases write it."""

import re

from indexer.intake.allow_lists import allow_unmapped
from indexer.intake.containers.tagged_lines import Syntax, unwrapped
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes.cell_mapping import items_of
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.references import reference_record
from indexer.model import Field
from indexer.model.entries import Item

_SYNTAX = Syntax(
    line=re.compile(r"\s*([A-Za-z][A-Za-z\d])(?: {2}-| {1,3}[-–](?= |$)|\t-)\s?(.*)"),
    sign=re.compile(r"^\s*TY\s{1,3}[-–]\s*\w+\s*$", re.MULTILINE | re.IGNORECASE),
    opening=re.compile(r"TY  - [A-Z]{3,7} *$"),
    first="TY",
    last="ER",
    once=("TI", "T1", "PY", "Y1"),
)
_TYPES = columns_by_tag({
    "article": "JOUR, EJOUR, MGZN, NEWS, INPR, ABST", "chapter": "CHAP, ECHAP, ENCYC, DICT",
    "proceedings": "CONF, CPAPER", "thesis": "THES", "report": "RPRT", "patent": "PAT",
    "map": "MAP", "standard": "STAND", "sound": "SOUND", "software": "COMP, DATA",
    "video": "VIDEO, MPCT", "artwork": "ART", "musical score": "MUSIC", "grant": "GRANT",
})  # fmt: skip
_COLUMNS = columns_by_tag({
    "other_titles": "TT", "authors": "AU, A1", "host_editors": "A2, ED", "contributors": "A4",
    "affiliations": "AD", "language": "LA", "abstract": "AB, N2", "keywords": "KW", "notes": "N1",
    "volume": "VL", "issue": "IS", "first_page": "SP", "last_page": "EP", "edition": "ET",
    "publisher": "PB", "id": "AN", "isbn": "SN", "doi": "DO", "url": "UR", "call_number": "CN",
})  # fmt: skip
# Where several tags say one thing, the first that a record has is read.
_CHOICES = {"title": ("TI", "T1", "CT"), "date": ("PY", "Y1", "DA"), "place": ("CY", "PP")}
_OF_PARTS: dict[str, tuple[str, ...]] = {"source": ("T2", "BT", "JF", "JO"), "series": ("T3",)}
_BY_TYPE: dict[str, dict[str, tuple[str, ...]]] = {
    "article": {"source": ("JF", "T2", "JO", "JA", "J2")},
    "chapter": _OF_PARTS,
    "proceedings": _OF_PARTS | {"conference": ("C3",)},
    "thesis": {"degree": ("M3",), "series": ("T3", "T2")},
    "grant": {},
}
_OF_WHOLES = {"title": ("BT",), "series": ("T3", "T2")}


def ris_items(fields: list[Field], where: str) -> list[Item]:
    cells = Cells(fields, (_COLUMNS.get(field.tag, field.tag) for field in fields))
    kind = _TYPES.get(cells.take("TY").upper(), "book")
    for column, tags in (*_CHOICES.items(), *_BY_TYPE.get(kind, _OF_WHOLES).items()):
        for tag in tags:
            cells.move(tag, column)
    cells.rewrite("date", lambda date: "-".join(filter(None, date.split("/")[:3])))
    cells.rewrite("url", str.splitlines)
    if "," in cells.peek("M1") and "," not in cells.peek("affiliations") and _is_ovid(fields):
        cells.move("affiliations", "")  # the publisher's city
        cells.move("M1", "affiliations")
    cells.rewrite("affiliations", lambda address: unwrapped(address).replace(";", ","))
    return items_of(reference_record(cells, "ris", kind), cells, where)


def _is_ovid(fields: list[Field]) -> bool:
    return {"T1", "A1", "Y1"} <= {field.tag for field in fields}


# Further titles, names, dates and numbering. The rest of RIS is for a reader's own use.
_PUBLIC_TAGS = frozenset({
    "TY", "TI", "T1", "T2", "T3", "CT", "BT", "ST", "OP", "JF", "JO", "JA", "J1", "J2", "A2", "A3",
    "PY", "Y1", "DA", "VL", "IS", "SP", "EP", "NV", "ET", "CY", "PP", "PB", "DO", "M3", "C7", "DB",
})  # fmt: skip

SCHEME = Scheme(
    name="ris",
    remap=lambda held: ris_items(held.source, ""),
    allow_list=allow_unmapped(lambda tag: tag in _PUBLIC_TAGS),
)
FORMAT = Format("RIS", _SYNTAX.recognise, mapped(_SYNTAX.read, ris_items), [SCHEME])
