"""Every failure as a page for people, or as problem+json (RFC 9457) for programs."""

import json

from flask import Blueprint, Response, current_app, render_template, request
from werkzeug import exceptions
from werkzeug.exceptions import HTTPException

from indexer.common.errors import CatalogError, EngineUnavailable, OpacError
from indexer.common.i18n import N_, _, using
from opac.web.context import settings

blueprint = Blueprint("errors", __name__)

PROBLEM_JSON = "application/problem+json"
_RETRY_SECONDS = 30
_HEADINGS = {
    404: N_("Nothing is at this address"),
    413: N_("That is too much to send at once"),
    429: N_("Too many requests"),
    500: N_("Something went wrong"),
    503: N_("The catalogue is not available just now"),
}


@blueprint.app_errorhandler(OpacError)
def refused(error: OpacError) -> Response:
    if not isinstance(error, CatalogError | EngineUnavailable):
        return failed(exceptions.BadRequest(str(error)))
    # The cause may name a folder or a server, which is for the librarian and not for the public.
    current_app.logger.warning("%s: %s", request.path, error)
    return failed(exceptions.ServiceUnavailable(retry_after=_RETRY_SECONDS))


@blueprint.app_errorhandler(HTTPException)
def failed(error: HTTPException) -> Response:
    status = error.code or 500
    response = _problem(error, status) if is_for_a_program() else _page(error, status)
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def is_for_a_program() -> bool:
    if request.path.startswith(("/api/", "/healthz")):
        return True
    best = request.accept_mimetypes.best_match(("text/html", "application/json", PROBLEM_JSON))
    return best not in ("text/html", None)


def _problem(error: HTTPException, status: int) -> Response:
    with using("en"):
        detail = _cause(error)
    problem = {"type": "about:blank", "title": error.name, "status": status, "detail": detail}
    return Response(json.dumps(problem), status, mimetype=PROBLEM_JSON)


def _page(error: HTTPException, status: int) -> Response:
    heading = _(_HEADINGS.get(status, N_("That request cannot be answered")))
    return Response(render_template("error.html", heading=heading, cause=_cause(error)), status)


def _cause(error: HTTPException) -> str:
    """What the route said, or else a plain sentence in place of Werkzeug's."""
    if error.description != type(error).description:
        return str(error.description)
    match error.code:
        case 404:
            return _("No page or record has this address. It may have been mistyped.")
        case 405:
            return _("This address does not take %(method)s requests.", method=request.method)
        case 413:
            limit = settings().max_request_bytes
            return _("A request may hold at most %(limit)s bytes.", limit=limit)
        case 429:
            limit = settings().rate_limit
            return _("The limit is %(limit)s requests a minute. Try again shortly.", limit=limit)
        case 500:
            return _("The fault has been logged. Please tell the library if it happens again.")
        case 503:
            return _("The search index cannot be reached or is being rebuilt. Try again shortly.")
    return str(error.description)
