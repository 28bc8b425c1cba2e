"""Finding again the scheme file with which a library's own database was loaded."""

from functools import cached_property
from pathlib import Path

from indexer.errors import BadRequest
from indexer.i18n import _
from indexer.loading.journal import BATCH_NOTE
from indexer.remapping.stored import NotRemapped
from indexer.schemes.scheme_file import Table, read_scheme_file
from indexer.store.database import Store
from indexer.store.rows import Rows


class OwnSchemes:
    """`given` are the files that the librarian names; `folder` holds the starter files."""

    def __init__(self, store: Store, folder: Path, given: list[Table]) -> None:
        self._store, self._folder, self._given = store, folder, given
        self._noted: dict[int, Table | None] = {}

    def find(self, name: str, source: int) -> tuple[Table, bool]:
        """The table, and whether it is surely the record's own and not only of the same name."""
        if source not in self._noted:
            self._noted[source] = self._loaded_with(source)
        for table in (*self._given, self._noted[source]):
            if table and table.name == name:
                return table, True
        found = [table for table in self._in_folder if table.name == name]
        if not found or any(table != found[0] for table in found):
            raise NotRemapped(name_the_file(name))
        return found[0], False

    def _loaded_with(self, source: int) -> Table | None:
        origin = Rows(self._store).origin(source)
        path = self._store.note(f"{BATCH_NOTE}scheme {origin}")
        return _usable(Path(path)) if path else None

    @cached_property
    def _in_folder(self) -> list[Table]:
        return list(filter(None, map(_usable, sorted(self._folder.glob("*.toml")))))


def name_the_file(name: str) -> str:
    return _(
        "the scheme file of %(scheme)s was not found; name it with `opac remap --profile FILE`",
        scheme=name,
    )


def _usable(path: Path) -> Table | None:
    try:
        return read_scheme_file(path)
    except BadRequest:  # gone, or a starter that was never filled in
        return None
