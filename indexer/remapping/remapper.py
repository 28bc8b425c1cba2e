"""One stored row, as today's mapping would have it."""

from collections.abc import Iterable
from pathlib import Path

from indexer.i18n import _
from indexer.loading import identity
from indexer.model import Record
from indexer.model.entries import Entry
from indexer.remapping.history import with_history
from indexer.remapping.own_schemes import OwnSchemes, name_the_file
from indexer.remapping.stored import NotRemapped, is_coded, stored_entry
from indexer.schemes.scheme_file import BUILT_IN, built_in, read_scheme_file
from indexer.store.database import Store
from indexer.store.rows import Row, Rows, digest_of, encode


class Remapper:
    def __init__(
        self, store: Store, schemes_folder: Path, scheme_files: Iterable[Path] = ()
    ) -> None:
        given = [read_scheme_file(path) for path in scheme_files]
        self._rows, self._own = Rows(store), OwnSchemes(store, schemes_folder, given)

    def remapped(self, row: Row, held: Record) -> Row:
        """`held` is the row's record. Raises `NotRemapped` where something would be lost."""
        entry = self._entry(held, row.source)
        record = with_history(entry, held)
        data = encode(record)
        if digest_of(data) == row.digest:
            return row
        # Only a project in CARIS's own tags has its amendments written into its source.
        if row.amended and held.kind == "project" and held.scheme != "caris":
            raise NotRemapped(_("it has been amended, and its stored fields may lack the change"))
        for key in set(identity.number_keys(record)) - set(identity.number_keys(held)):
            if set(self._rows.holders(key)) - {row.number}:
                raise NotRemapped(_("it would take the number of another record"))
        return identity.rekeyed(row.holding(record, data), entry)

    def _entry(self, held: Record, source: int) -> Entry:
        if not held.source:
            raise NotRemapped(_("it has no stored fields"))
        if held.scheme in BUILT_IN:
            return stored_entry(held, built_in(held.scheme))
        if is_coded(held):
            return stored_entry(held, None)
        table, sure = self._own.find(held.scheme, source)
        entry = stored_entry(held, table)
        # A starter has the name of the file that was made from it, but reads fewer tags.
        unread = {one.tag for one in entry.record.unmapped} - {one.tag for one in held.unmapped}
        if unread and not sure:
            raise NotRemapped(name_the_file(held.scheme))
        return entry
