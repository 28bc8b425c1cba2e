"""The public Python API. It returns the same JSON values as the HTTP API.

Imports are late, so that importing `opac` costs nothing.
"""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flask import Flask

AnyPath = str | PathLike[str]


class Catalog:
    """The catalogue in `folder`, else in `$OPAC_CATALOG`, else in the user's data folder.

    Its methods raise `OpacError`, with a message that names the cause.
    """

    def __init__(self, folder: AnyPath | None = None) -> None:
        from opac.library import Library

        self._library = Library(folder)

    def load(
        self,
        *paths: AnyPath,
        profile: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
        columns: Mapping[str, str] | None = None,
        kind: str = "",
        dates: str = "",
    ) -> dict[str, Any]:
        """As `opac load --json`. It raises only if none of the files could be read.

        `columns`, `kind` and `dates` correct a spreadsheet, as `--map`, `--kind` and `--dates` do.
        """
        import msgspec

        from indexer.intake import Corrections, batches

        corrections = Corrections.given(columns or {}, kind, dates)
        options = self._library.read_options(profile, encoding, corrections)
        report = self._library.catalog.load(batches(list(map(Path, paths)), options), dry_run)
        report.raise_if_nothing_read()
        return dict(msgspec.to_builtins(report))

    def search(self, q: str = "", **parameters: str | int | Iterable[str]) -> dict[str, Any]:
        """As `/api/v1/search`; give a facet a list for any of several values."""
        from opac.search.run import run_search
        from opac.search.state import SearchState
        from opac.search.summary import search_json

        pairs = [("q", q)]
        for name, given in parameters.items():
            values = [given] if isinstance(given, str | int) else given
            pairs += [(name, str(value)) for value in values]
        library, language = self._library, dict(pairs).get("lang", self._library.settings.language)
        search = SearchState.from_params(pairs, library.settings)
        return search_json(run_search(library.searcher(), search, library.settings, language))

    def record(self, record_id: str) -> dict[str, Any] | None:
        """As `/api/v1/records/<id>`; None if there is no such public record."""
        from opac.search.summary import whole_record

        searcher = self._library.searcher()
        record = searcher.record(record_id)
        return None if record is None else whole_record(searcher, record)

    def lookup(self, number: str) -> dict[str, Any]:
        """As `/api/v1/lookup`."""
        from opac.search.summary import lookup_json

        return lookup_json(self._library.searcher(), number)


def create_app(folder: AnyPath | None = None) -> "Flask":
    """The site of a catalogue, as a WSGI application."""
    from opac import web
    from opac.library import Library

    return web.create_app(Library(folder, serving=True))
