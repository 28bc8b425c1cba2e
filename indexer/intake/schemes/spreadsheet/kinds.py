"""Whether a row of anybody's spreadsheet is a publication or a project."""

from collections.abc import Sequence

from analyzers.placeholders import is_placeholder
from indexer.common.i18n import _
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.genres import genre_of
from indexer.intake.schemes.spreadsheet.columns import columns_of, meaning, telling_column, tells
from indexer.model.record import Kind

_OF_PROJECTS = frozenset({"objectives", "leader", "leader_surname", "start", "end", "months"})
_OF_FUNDING = frozenset({"funder", "budget", "programme", "project_code"})
_OF_PUBLICATIONS = frozenset({"journal", "host", "publisher", "isbn", "issn", "doi", "citation"})


class KindRule:
    """What a sheet's headers say of its rows."""

    def __init__(self, headers: Sequence[str], corrected: dict[str, str]) -> None:
        read = zip(headers, columns_of(headers, projects=True), strict=True)
        self._columns = {
            header: corrected.get(header, column and telling_column(header))
            for header, column in read
        }
        columns = set(self._columns.values())
        titles = [header for header, column in self._columns.items() if column.startswith("title")]
        self._titled = bool(titles) and all(tells("project_title", one) for one in titles)
        # Books are bought with funds too, and a thesis has a research title.
        funded = columns & _OF_FUNDING or any(tells("research", one) for one in headers)
        written = any(tells("writer", one) for one in headers)
        planned = columns & _OF_PROJECTS or (funded and not written)
        # In a sheet with the columns of both kinds, only the row's own cells can tell.
        self.usual: Kind = (
            "project"
            if self._titled or (planned and not columns & _OF_PUBLICATIONS)
            else "publication"
        )

    def kind_of(self, cells: Cells) -> Kind:
        if named := meaning("kind", cells.peek("kind")):
            return "project" if named == "project" else "publication"
        if self._titled:
            return "project"
        given = (field for field in cells.fields if not is_placeholder(field.value))
        filled = {self._columns.get(field.tag) for field in given}
        published = {column for column in _OF_PUBLICATIONS if cells.peek(column)}
        if published - {"doi"} or (published and len(filled & _OF_PROJECTS) < 2):
            return "publication"  # some funders give a grant a DOI
        if any(genre_of(cells.peek(column)) for column in ("kind", "type") if cells.peek(column)):
            return "project" if "leader" in filled else "publication"
        planned = filled & _OF_PROJECTS or meaning("status", cells.peek("status"))
        return "project" if planned else self.usual


def take_kind(cells: Cells, kind: Kind, *, told: bool) -> None:
    """The column may name a kind of document instead. `told`: the librarian chose the kind."""
    value = cells.peek("kind")
    if meaning("kind", value):
        cells.take("kind")
    elif value and kind == "publication" and genre_of(value):
        cells.move("kind", "type")
    elif value and not told:
        message = _(
            "the kind %(value)s is not known, so the row was read as a publication; "
            "--kind settles it",
            value=repr(value[:40]),
        )
        if kind == "project":
            message = _(
                "the kind %(value)s is not known, so the row was read as a project; "
                "--kind settles it",
                value=repr(value[:40]),
            )
        cells.warnings.append(message)
