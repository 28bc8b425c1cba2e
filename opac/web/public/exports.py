"""Downloads of a record, the marked list or a search.

With `format` each address streams a file. Without it, it is a page on which to choose one; with
`check` as well, that page says what the format could not hold of these very records.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.protocol import Request
from indexer.index.searcher import Searcher
from indexer.model import Record
from opac.formats.export import FORMATS, export
from opac.formats.export.isis import SCHEMES as ISIS_SCHEMES
from opac.search.run import search_request
from opac.web.context import current_search, searcher, settings
from opac.web.display import count
from opac.web.links import here, record_url, search_href, site_url
from opac.web.public.marked import marked_records
from opac.web.public.records import public_record

blueprint = Blueprint("exports", __name__)

_BATCH = 500
_ISIS_ENCODINGS = ("utf-8", "cp874", "cp850", "cp437", "cp1252")
_CHOICES = ("format", "scheme", "encoding", "check")


class _Selection(NamedTuple):
    records: Iterable[Record]
    total: int
    file_name: str
    back: str


@blueprint.get("/records/<record_id>/export")
def record(record_id: str) -> ResponseReturnValue:
    found = public_record(record_id)
    return _offer(_Selection([found], 1, f"record-{found.id}", record_url(found.id)))


@blueprint.get("/marked/export")
def marked() -> ResponseReturnValue:
    records = marked_records()
    return _offer(_Selection(records, len(records), "marked", site_url("/marked")))


@blueprint.get("/search/export")
def search() -> ResponseReturnValue:
    wanted = current_search().changed()
    asked = search_request(searcher(), wanted, settings())
    total = searcher().search(replace(asked, limit=0)).total
    return _offer(_Selection(_hits(searcher(), asked, total), total, "search", search_href(wanted)))


def _hits(index: Searcher, asked: Request, total: int) -> Iterator[Record]:
    """In the order of the results page, a batch at a time. It runs after the request has ended."""
    for offset in range(0, total, _BATCH):
        result = index.search(replace(asked, offset=offset, limit=_BATCH))
        yield from (hit.record for hit in result.hits)


def _offer(selection: _Selection) -> ResponseReturnValue:
    name = request.args.get("format", "")
    if name and "check" not in request.args:
        return _download(selection, name)
    losses: list[str] = []
    size = sum(map(len, _pieces(selection, name, losses.append))) if name else 0
    return render_template(
        "export.html",
        selection=selection,
        too_many=_too_many(selection),
        formats=FORMATS,
        isis_schemes=ISIS_SCHEMES,
        isis_encodings=_ISIS_ENCODINGS,
        chosen=name,
        losses=losses,
        kilobytes=max(1, round(size / 1000)),
        kept=[pair for pair in request.args.items(multi=True) if pair[0] not in _CHOICES],
    )


def _download(selection: _Selection, name: str) -> Response:
    pieces = _pieces(selection, name, lambda _loss: None)
    response = Response(pieces, mimetype=FORMATS[name].media_type)
    file_name = f"{selection.file_name}.{FORMATS[name].extension}"
    response.headers.set("Content-Disposition", "attachment", filename=file_name)
    # Losses are known only when the file ends, long after its headers have gone.
    response.headers["Link"] = f'<{here(check=1)}>; rel="describedby"'
    return response


def _pieces(selection: _Selection, name: str, report: Callable[[str], None]) -> Iterator[bytes]:
    if refusal := _too_many(selection):
        raise BadRequest(refusal)
    # The form sends these two whatever the format, since it works without script.
    options = request.args if name == "isis" else {}
    return export(
        selection.records,
        name,
        thesaurus=searcher().thesaurus,
        report=report,
        scheme=options.get("scheme") or None,
        encoding=options.get("encoding") or None,
    )


def _too_many(selection: _Selection) -> str:
    if selection.total <= settings().max_export_records:
        return ""
    return _(
        "An export may hold %(limit)s records, and this has %(total)s. Narrow the search, "
        "or ask the library, which can export any number.",
        limit=count(settings().max_export_records),
        total=count(selection.total),
    )
