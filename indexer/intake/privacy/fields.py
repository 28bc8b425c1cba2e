"""Which fields of a spreadsheet, a CDS/ISIS database, RIS or XML are public."""

import re
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from analyzers.markup import plain_text
from indexer.intake.privacy.columns import is_opened
from indexer.intake.privacy.personal import PERSONAL_COLUMN
from indexer.intake.schemes.marc.indomarc import LAYOUTS
from indexer.intake.schemes.scheme_file import BUILT_IN, built_in, tidy
from indexer.intake.schemes.spreadsheet.columns import Cells, columns_of
from indexer.intake.schemes.spreadsheet.plain import plain_record
from indexer.model import Field, Level, Record
from indexer.model.codes import language_code

Described = TypeVar("Described", Record, Level)
IsPublic = Callable[[str, str], bool]  # of a subfield's code and text; the first has no code

# Further titles, names, dates and numbering. The rest of RIS is for a reader's own use.
_RIS_TAGS = frozenset({
    "TY", "TI", "T1", "T2", "T3", "CT", "BT", "ST", "OP", "JF", "JO", "JA", "J1", "J2", "A2", "A3",
    "PY", "Y1", "DA", "VL", "IS", "SP", "EP", "NV", "ET", "CY", "PP", "PB", "DO", "M3", "C7", "DB",
})  # fmt: skip
_PUBLISHED_ELEMENT = re.compile(r"(?:dc|dcterms|ags|agls):(?!.*(?:provenance|accrual))")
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
_SUBFIELD = re.compile(r"(?=[\^\x1f][A-Za-z\d])")
_DOLLAR_SUBFIELD = re.compile(r"(?=\$[a-z])")
_WORD = re.compile(r"[^\W_]+")


def without_private_fields(record: Record, opened: Collection[str]) -> Record:
    if record.scheme == "spreadsheet":
        record = _without_misread_columns(record, opened)
    if record.scheme in BUILT_IN:
        return _by_tag(record, opened, _rule_of_table(record))
    if record.scheme == "indomarc-isis":
        return _by_tag(record, opened, _rule_of_indomarc)
    if record.scheme and record.source and all(field.tag.isdecimal() for field in record.source):
        return _by_tag(record, opened, _rule_of_own_scheme(record))
    private = {
        (field.tag, field.value)
        for field in record.unmapped
        if not is_public_unmapped(field, record.scheme, opened)
    }
    if not private:
        return record
    return replace(
        record,
        source=[field for field in record.source if (field.tag, field.value) not in private],
        unmapped=[field for field in record.unmapped if (field.tag, field.value) not in private],
    )


def is_public_unmapped(field: Field, scheme: str, opened: Collection[str]) -> bool:
    """Whether a standard, or else the library, says that this field is for readers."""
    if scheme == "ris":
        standard = field.tag in _RIS_TAGS
    else:
        is_sheet = scheme in ("spreadsheet", "slims", "inlislite")
        standard = not is_sheet and bool(_PUBLISHED_ELEMENT.match(field.tag))
    return standard or is_opened(field, opened)


def _by_tag(
    record: Record, opened: Collection[str], rule: Callable[[str], IsPublic | bool]
) -> Record:
    """`rule` says of a tag that it is public, or private, or how to judge its subfields."""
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


def _rule_of_table(record: Record) -> Callable[[str], IsPublic | bool]:
    """A tag of the table is public, but for the subfields that the table does not know."""
    known = built_in(record.scheme).tags
    unknown: dict[str, set[str]] = {}
    for field in record.unmapped:
        if field.tag in known and field.value.startswith("^"):
            unknown.setdefault(field.tag, set()).add(field.value[1:2].lower())

    def rule(tag: str) -> IsPublic | bool:
        return (lambda code, _: code not in unknown[tag]) if tag in unknown else tag in known

    return rule


def _rule_of_indomarc(tag: str) -> IsPublic | bool:
    layout = LAYOUTS.get(tag)
    if layout is None:
        return False
    letters = layout.indicators + (layout.letters or "abcefg")
    return lambda code, _: code in letters


def _rule_of_own_scheme(record: Record) -> Callable[[str], IsPublic | bool]:
    """The store does not hold a library's scheme file, and a tag that the file ignores leaves no
    trace. So a text is public only if most of its words are in the description.
    """
    described = msgspec.to_builtins(replace(record, source=[], unmapped=[], id="", modified=""))
    words = set(_WORD.findall(" ".join(_texts(described)).casefold()))
    names = [set(_WORD.findall(person.name.casefold())) for person in record.work.people]
    unmapped = {(field.tag, tidy(field.value)) for field in record.unmapped}

    def is_described(text: str) -> bool:
        given = _WORD.findall(plain_text(text).casefold())
        if any(name and name.issubset(given) for name in names):
            return True  # a person's titles and degrees may outnumber the words of the name
        found = sum(word in words or language_code(word) in record.languages for word in given)
        return found * 2 > len(given) or len(text.strip()) == 1  # one letter is a code

    def rule(tag: str) -> IsPublic:
        def is_public(code: str, text: str) -> bool:
            left = f"^{code}{tidy(text)}" if code else tidy(text)
            return (tag, left) not in unmapped and is_described(text)

        return is_public

    return rule


def _texts(node: object) -> list[str]:
    if isinstance(node, dict):
        node = list(node.values())
    return (
        [text for item in node for text in _texts(item)] if isinstance(node, list) else [str(node)]
    )


def _without_misread_columns(record: Record, opened: Collection[str]) -> Record:
    """A header such as "Notes (staff only)" is read as the notes. This takes its cell back out."""
    misread = [
        field
        for field in record.source
        if _is_private_header(field.tag)
        and field not in record.unmapped
        and (PERSONAL_COLUMN.search(field.tag) or not is_opened(field, opened))
    ]
    if not misread:
        return record
    source = [field for field in record.source if field not in misread]
    shown = _following(record, _read_row(record.source), _read_row(source))
    return replace(shown, kind=record.kind, source=source, unmapped=record.unmapped)


@lru_cache(maxsize=1_024)
def _is_private_header(header: str) -> bool:
    (column,) = columns_of([header])
    if not column or column.startswith("title"):
        return False
    if column.startswith(("notes", "abstract")) and _FOR_STAFF.search(header):
        return True
    # "Author / e-mail" still names the authors, and addresses are taken out of every text.
    return bool(_DEALINGS.search(header) or (column == "date" and PERSONAL_COLUMN.search(header)))


def _read_row(fields: list[Field]) -> Record:
    headers = [field.tag for field in fields]
    return plain_record(Cells(headers, columns_of(headers), [field.value for field in fields]))


def _following(stored: Described, before: Described, after: Described) -> Described:
    """The stored description, changed wherever two readings of its row differ."""
    changes = {}
    for name in stored.__struct_fields__:
        held, old, new = (getattr(one, name) for one in (stored, before, after))
        if old != new:
            changes[name] = _following(held, old, new) if name == "work" else new
    return replace(stored, **changes)
