"""The marked list. It lives in the reader's cookie, so it needs no account and no script."""

from flask import (
    Blueprint,
    Response,
    abort,
    jsonify,
    make_response,
    redirect,
    render_template,
    request,
)

from analyzers.sorting import sort_key
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.query import any_of
from indexer.model import Record
from opac.formats.citation import STYLES, citation
from opac.web.context import MARKED, SEPARATOR, marked_ids, remember, searcher, settings
from opac.web.links import site_url

blueprint = Blueprint("marked", __name__)

_COOKIE_BYTES = 3_900  # browsers drop a cookie of over 4,096 bytes, name and attributes included


def marked_records() -> list[Record]:
    return public_records(marked_ids()[: settings().max_marked])


@blueprint.get("/marked")
def page() -> Response:
    records = marked_records()
    style = request.args.get("style", "")
    citations = [citation(record, style) for record in records] if style in STYLES else []
    if style != "vancouver":  # which numbers references in the order of citing
        citations.sort(key=sort_key)
    gone = len(marked_ids()) - len(records)
    marked_ids()[:] = [record.id for record in records]
    html = render_template(
        "marked.html", records=records, gone=gone, styles=STYLES, style=style, citations=citations
    )
    return _keeping(make_response(html), marked_ids()) if gone else make_response(html)


@blueprint.post("/marked")
def change() -> Response:
    # Another site's form would come without the cookie, and so overwrite the list.
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        abort(403, _("The marked list can be changed only from this catalogue's own pages."))
    form = request.form
    added = public_records(form.getlist("mark")[: settings().max_marked + 1])
    dropped = set(marked_ids() if "clear" in form else form.getlist("unmark"))
    wanted = dict.fromkeys([*marked_ids(), *(record.id for record in added)])
    ids = [each for each in wanted if each not in dropped]
    if added:
        _check_room(ids)
    if request.accept_mimetypes.best == "application/json":
        return _keeping(jsonify(marked=len(ids)), ids)
    touched = [record.id for record in added] or [each for each in wanted if each in dropped]
    anchor = f"#mark-{touched[0]}" if len(touched) == 1 else ""
    return _keeping(make_response(redirect(_way_back() + anchor, 303)), ids)


def public_records(ids: list[str]) -> list[Record]:
    """Those of the records that are public, in the order of `ids`."""
    if not ids:
        return []
    held = {record.id: record for record in searcher().records(any_of("id", ids), limit=len(ids))}
    return [held[each] for each in ids if each in held]


def _check_room(ids: list[str]) -> None:
    room = min(settings().max_marked, _COOKIE_BYTES // len(ids[-1] + SEPARATOR)) if ids else 0
    if len(ids) > room:
        message = _("The marked list holds at most %(limit)s records. Export it, then clear it.")
        raise BadRequest(message % {"limit": room})


def _keeping(response: Response, ids: list[str]) -> Response:
    remember(response, MARKED, SEPARATOR.join(ids))
    return response


def _way_back() -> str:
    """The page that held the button, if it is one of this site's."""
    address = request.form.get("next", "")
    local = address.startswith(site_url("/")) and address[1:2] not in ("/", "\\")
    return address if local and address.isprintable() else site_url("/marked")
