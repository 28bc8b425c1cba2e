"""The part of a record that may leave the store. Nothing else reaches an index.

What was not understood is private. The rules read a record as it is stored, so they also hold
for records that an earlier release mapped.
"""

from collections.abc import Collection

from msgspec.structs import replace

from analyzers.markup import plain_text
from indexer.intake.containers.marc import MARK
from indexer.intake.privacy import marc, personal, values
from indexer.intake.privacy.columns import column_key
from indexer.intake.privacy.fields import without_private_fields
from indexer.model import Field, Record, Text

__all__ = ["column_key", "public_part", "with_private"]


def public_part(record: Record, public_columns: Collection[str] = ()) -> Record:
    """The record as anyone may see it, or a stub if it is hidden.

    `public_columns` holds the `column_key` of each column or tag that the library has opened.
    """
    if record.state != "public":
        return _stub(record)
    shown = _description(record, public_columns)
    if shown.unmapped:
        shown = replace(shown, unmapped=list(map(_without_markup, shown.unmapped)))
    shown = personal.without_personal_data(shown)
    if public_columns:
        shown = _with_opened_notes(shown, public_columns)
    return marc.with_new_supplement(shown, record) if record.scheme == "marc" else shown


def with_private(record: Record) -> Record:
    """The whole record for staff, with all that is private among its unmapped fields.

    There it stays private when the export is loaded again, as it would not in a note.
    """
    shown = _description(record, ())
    public = {(field.tag, field.value) for field in shown.source}
    listed = {(field.tag, field.value) for field in record.unmapped}
    withheld = [
        field
        for field in record.source
        if (field.tag, field.value) not in public
        and (field.tag, field.value) not in listed
        and not marc.is_supplement(field)
    ]
    withheld += (one for one in personal.personal_fields(record) if one not in record.unmapped)
    return replace(shown, source=record.source, unmapped=record.unmapped + withheld)


def _description(record: Record, opened: Collection[str]) -> Record:
    without = marc.without_private_fields if record.scheme == "marc" else without_private_fields
    return values.without_private_values(without(record, opened))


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
        if named and field.value and not marc.is_data_field(field) and note not in notes:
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
        numbers=[] if record.state == "removed" else values.unpriced(record.numbers),
        relations=[link for link in record.relations if link.type == "replaced_by"],
        modified=record.modified,
    )
