"""The part of a record that may leave the store. Nothing else reaches an index.

What was not understood is private. The rules read a record as it is stored, so they also hold
for records that an earlier release mapped.
"""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

import msgspec
from msgspec.structs import replace

from analyzers.markup import plain_text
from indexer.intake.allow_lists import PERSONAL_COLUMN, PUBLISHED_ELEMENTS, AllowList, column_key
from indexer.intake.containers.marc import MARK
from indexer.intake.declarations import Scheme
from indexer.intake.formats import has_numeric_tags, scheme_of
from indexer.intake.schemes.marc.privacy import is_data_field, is_supplement
from indexer.intake.schemes.scheme_file import own_allow_list
from indexer.model import Field, Level, Number, Record, Text

__all__ = ["column_key", "public_part", "with_private"]


def public_part(record: Record, public_columns: Collection[str] = ()) -> Record:
    """The record as anyone may see it, or a stub if it is hidden.

    `public_columns` holds the `column_key` of each column or tag that the library has opened.
    """
    if record.state != "public":
        return _stub(record)
    scheme = scheme_of(record)
    shown = _description(record, scheme, public_columns)
    if shown.unmapped:
        shown = replace(shown, unmapped=list(map(_without_markup, shown.unmapped)))
    shown = _without_personal_data(shown)
    if public_columns:
        shown = _with_opened_notes(shown, public_columns)
    if record.edited:  # its source is history, and may hold the very text that was taken out
        return replace(shown, source=[])
    if scheme and (fields := scheme.rewritten(shown, record)):
        shown = replace(shown, source=shown.source + fields)
    return shown


def with_private(record: Record) -> Record:
    """The whole record for staff, with all that is private among its unmapped fields.

    There it stays private when the export is loaded again, as it would not in a note.
    """
    shown = _description(record, scheme_of(record), ())
    public = {(field.tag, field.value) for field in shown.source}
    listed = {(field.tag, field.value) for field in record.unmapped}
    withheld = [
        field
        for field in record.source
        if (field.tag, field.value) not in public
        and (field.tag, field.value) not in listed
        and not is_supplement(field)
    ]
    withheld += (one for one in _personal_fields(record) if one not in record.unmapped)
    return replace(
        shown, source=[] if record.edited else record.source, unmapped=record.unmapped + withheld
    )


def _description(record: Record, scheme: Scheme | None, opened: Collection[str]) -> Record:
    allow_list: AllowList = PUBLISHED_ELEMENTS
    if scheme:
        allow_list = scheme.allow_list
    elif record.scheme and has_numeric_tags(record):
        allow_list = own_allow_list
    return _without_private_values(allow_list(record, opened))


def _without_markup(field: Field) -> Field:
    """The store keeps an unmapped field as it came, so that its twin in the source is known."""
    if "&" not in field.value and "<" not in field.value:
        return field
    return replace(field, value=MARK.join(map(plain_text, field.value.split(MARK))))


def _with_opened_notes(record: Record, opened: Collection[str]) -> Record:
    """As a note, an opened column is shown, searched and exported like the description."""
    notes = list(record.work.notes)
    for field in record.unmapped:
        named = column_key(field.tag) in opened or column_key(field.name) in opened
        note = Text(f"{field.name or field.tag}: {field.value}")
        if named and field.value and not is_data_field(field) and note not in notes:
            notes.append(note)
    return replace(record, work=replace(record.work, notes=notes))


def _stub(record: Record) -> Record:
    """Enough to say that a number is taken, withdrawn or replaced, and to tell harvesters."""
    return Record(
        id=record.id,
        kind=record.kind,
        state=record.state,
        databases=record.databases,
        categories=record.categories,
        numbers=[] if record.state == "removed" else _unpriced(record.numbers),
        relations=[link for link in record.relations if link.type == "replaced_by"],
        modified=record.modified,
    )


# Birth years and personal e-mail addresses, which no setting makes public.

# Bounded, so that a long run of letters is not rescanned from each of them.
_EMAIL = re.compile(
    r" ?(?<![\w.+-])(?:mailto:)?[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})*\.[A-Za-z]{2,}", re.ASCII
)
_EMAIL_SUBFIELD = re.compile(r"[\^$\x1f][mM][^\^$\x1f]*")
_BIRTH_YEAR = re.compile(r"\s*-\s*d\s?\d{2}(?:\d\d)?(?!\d)", re.IGNORECASE)
_KEPT_WHOLE = frozenset({"urls", "address"})  # an institution's address is meant to be written to


def _without_personal_data(record: Record) -> Record:
    shown = replace(
        record,
        work=_public_level(record.work),
        host=record.host and _public_level(record.host),
        serial=record.serial and _public_level(record.serial),
        urls=[url for url in record.urls if not url.casefold().startswith("mailto:")],
        source=_impersonal_fields(record.source, record),
        unmapped=_impersonal_fields(record.unmapped, record),
    )
    if b"@" not in msgspec.json.encode(shown):
        return shown
    return msgspec.convert(_without_emails(msgspec.to_builtins(shown)), Record)


def _personal_fields(record: Record) -> Iterator[Field]:
    """Each person's address and birth year as a field, for formats that have no place for them."""
    for person in (person for level in record.all_levels for person in level.people):
        for tag, value in (("e-mail", person.email), ("birth year", person.birth_year)):
            if value:
                yield Field(tag, f"{person.any_name}: {value}")


def _public_level(level: Level) -> Level:
    if not any(person.email or person.birth_year for person in level.people):
        return level
    return replace(level, people=[replace(one, email="", birth_year="") for one in level.people])


def _impersonal_fields(fields: list[Field], record: Record) -> list[Field]:
    if not fields:
        return fields
    people = [person for level in record.all_levels for person in level.people]
    born = record.kind == "project" or any(person.birth_year for person in people)
    mailed = any(person.email for person in people)
    named = {field.tag for field in record.unmapped if PERSONAL_COLUMN.search(field.name)}
    fields = [field for field in fields if not (field.tag in named or _is_personal(field.tag))]
    if not (born or mailed):
        return fields
    shown = []
    for field in fields:
        value = _BIRTH_YEAR.sub("", field.value) if born else field.value
        if mailed and field.tag in ("100", "200"):
            value = _EMAIL_SUBFIELD.sub("", value)
        shown.append(field if value == field.value else replace(field, value=value))
    return shown


@lru_cache(maxsize=1_024)
def _is_personal(tag: str) -> bool:
    return not tag.isdigit() and bool(PERSONAL_COLUMN.search(tag))


def _without_emails(node: Any) -> Any:
    if isinstance(node, str):
        return _unmailed(node) if "@" in node else node
    if isinstance(node, list):
        return [_without_emails(item) for item in node if not _is_only_an_email(item)]
    if isinstance(node, dict):
        return {k: v if k in _KEPT_WHOLE else _without_emails(v) for k, v in node.items()}
    return node


def _unmailed(text: str) -> str:
    head, *subfields = text.split("\x1f")
    if subfields:  # indicators and subfield codes are not part of any address
        return "\x1f".join([head, *(each[:1] + _EMAIL.sub("", each[1:]) for each in subfields)])
    return _EMAIL.sub("", text).strip()


def _is_only_an_email(item: Any) -> bool:
    """Some files give an address in the place of a name."""
    name = item.get("name") if isinstance(item, dict) and "tag" not in item else None
    return isinstance(name, str) and "@" in name and not _unmailed(name)


# What is private within a public field: a price after an ISBN, a file's path, a deposit's log.

_AMOUNT = r"\d+(?:[.,]\d+)*(?:[.,]-+)?"
_PRICE = re.compile(
    rf"""[ :;,]{{0,4}}\(?(?:
        (?:\b(?:price|harga)|ราคา)[ :]*)?(?:
        (?:(?<![a-z])(?:Rp|IDR|THB|USD|EUR|GBP|RM|DM|Rs)\.?|(?:US)?[$£€¥฿])\ ?{_AMOUNT}
        | (?<![\d.,-]){_AMOUNT}\ ?(?:บาท|฿|€|(?:baht|rupiah|IDR|THB|USD|EUR)\b)
        | (?<=\ :\ )(?![\d-]{{9}}){_AMOUNT}(?=[.\s]*$)  # ISBD puts the price after a colon
    )\)?""",
    re.IGNORECASE | re.VERBOSE,
)
_LOCAL_PATH = re.compile(r"file:|internal-pdf:|[a-z]:[\\/]|\\\\|/(?:home|users)/", re.IGNORECASE)
# DSpace notes who deposited and who approved each item.
_DEPOSIT_LOG = re.compile(
    r"(?:Submitted by|Approved for entry into archive by|Rejected by|Made available in DSpace)"
    r".{0,300} on \d{4}-\d\d-\d\dT"
)
_STANDARD = ("isbn", "issn")


def _without_private_values(record: Record) -> Record:
    if any(number.type in _STANDARD for number in record.numbers):
        record = _without_prices(record)
    texts: list[Text | Field] = [*record.abstracts, *record.work.notes, *record.unmapped]
    if any(map(_is_private, [*record.urls, *(text.value for text in texts)])):
        labels = record.url_labels.items()
        record = replace(
            record,
            urls=[url for url in record.urls if not _is_private(url)],
            url_labels={url: label for url, label in labels if not _is_private(url)},
            abstracts=_public_texts(record.abstracts),
            work=replace(record.work, notes=_public_texts(record.work.notes)),
            source=_public_fields(record.source),
            unmapped=_public_fields(record.unmapped),
        )
    return record


def _unpriced(numbers: list[Number]) -> list[Number]:
    bare = (
        replace(number, value=_PRICE.sub("", number.value)) if number.type in _STANDARD else number
        for number in numbers
    )
    return [number for number in bare if number.value]


def _without_prices(record: Record) -> Record:
    starts = [number.value[:9] for number in record.numbers if number.type in _STANDARD]

    def bare(field: Field) -> Field:
        if not any(start in field.value for start in starts):
            return field
        pieces = field.value.split(MARK)
        if len(pieces) == 1:
            return replace(field, value=_PRICE.sub("", field.value))
        pieces[1:] = (piece[:1] + _PRICE.sub("", piece[1:]) for piece in pieces[1:])
        return replace(field, value=MARK.join(pieces))

    return replace(record, numbers=_unpriced(record.numbers), source=list(map(bare, record.source)))


def _is_private(text: str) -> bool:
    return bool(_LOCAL_PATH.match(text) or _DEPOSIT_LOG.match(text))


def _public_texts(texts: list[Text]) -> list[Text]:
    return [text for text in texts if not _is_private(text.value)]


def _public_fields(fields: list[Field]) -> list[Field]:
    def pieces(field: Field) -> list[str]:
        opening, *subfields = field.value.split(MARK)
        return [*re.split(r"\n|; *", opening), *(subfield[1:] for subfield in subfields)]

    return [field for field in fields if not any(map(_is_private, pieces(field)))]
