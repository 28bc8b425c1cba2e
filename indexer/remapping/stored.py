"""From a stored record's source fields to an entry, through the code that a load uses."""

from collections.abc import Callable, Iterable

from msgspec.structs import replace

from indexer.i18n import _
from indexer.intake.finishing import finished
from indexer.model import Record
from indexer.model.entries import Entry, Item, Notice, Rejection
from indexer.readers.tagged import Tagged
from indexer.schemes.agris_ap import ap_field_items
from indexer.schemes.dublin_core import dc_field_items
from indexer.schemes.indomarc import indomarc_items
from indexer.schemes.inlislite import stored_book
from indexer.schemes.mapping import read_tagged
from indexer.schemes.marc.mapping import marc_items
from indexer.schemes.ris import ris_items
from indexer.schemes.scheme_file import Table
from indexer.schemes.slims import slims_record
from indexer.schemes.spreadsheet.sheet import stored_row_items

# The schemes that are written as code. All others are tables of numbered fields.
_CODED: dict[str, Callable[[Record], Iterable[Item]]] = {
    "agris-ap": lambda held: ap_field_items(held.source, ""),
    "dublin-core": lambda held: dc_field_items(held.source, "", data_set="AGRIS" in held.databases),
    "indomarc-isis": lambda held: indomarc_items(Tagged("", held.source)),
    "inlislite": lambda held: [Entry(stored_book(held), "")],
    "marc": lambda held: marc_items(held.source, ""),
    "ris": lambda held: ris_items(held.source, ""),
    "slims": lambda held: [Entry(slims_record(held.source), "")],
    "spreadsheet": lambda held: stored_row_items(held, ""),
}


class NotRemapped(Exception):
    """The record must stay as it is. The message says why."""


def is_coded(held: Record) -> bool:
    """A library may have called its own scheme "marc" or "slims", but its tags are all numbers."""
    numbered = all(field.tag.isdecimal() for field in held.source)
    return held.scheme == "indomarc-isis" or (held.scheme in _CODED and not numbered)


def stored_entry(held: Record, table: Table | None) -> Entry:
    """A record whose scheme `is_coded` needs no `table`."""
    items = read_tagged(table, Tagged("", held.source)) if table else _CODED[held.scheme](held)
    for item in items:
        if not isinstance(item, Notice):
            _name_fields(item, held)
            outcome = finished(item)
            if isinstance(outcome, Rejection):
                raise NotRemapped(outcome.cause)
            if isinstance(outcome, Entry) and outcome.record.title:
                return outcome
    raise NotRemapped(_("its stored fields give no title"))


def _name_fields(item: Item, held: Record) -> None:
    """The names came from the database's FDT, which is not stored."""
    names = {field.tag: field.name for field in held.unmapped if field.name}
    if names and isinstance(item, Entry):
        item.record.unmapped = [
            replace(field, name=names.get(field.tag, field.name)) for field in item.record.unmapped
        ]
