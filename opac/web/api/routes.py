"""The JSON routes for searching, records and numbers, and the health check."""

import msgspec
from flask import Blueprint, Response, abort, request

from indexer.common.errors import BadRequest
from opac.search.run import run_search
from opac.search.suggest import complete
from opac.search.summary import lookup_json, search_json, whole_record
from opac.web.context import current_search, language, settings, view

blueprint = Blueprint("api", __name__)

COMPLETIONS = 8


def json_response(document: object) -> Response:
    return Response(msgspec.json.encode(document), mimetype="application/json")


@blueprint.get("/api/v1/search")
def search() -> Response:
    return json_response(search_json(run_search(view(), current_search(), settings(), language())))


@blueprint.get("/api/v1/records/<record_id>")
def record(record_id: str) -> Response:
    found = view().record(record_id)
    if found is None:
        abort(404, f"no public record has the id {record_id[:40]!r}")
    return json_response(whole_record(view(), found))


@blueprint.get("/api/v1/lookup")
def lookup() -> Response:
    number = _text("number").strip()
    if not number:
        raise BadRequest("number is required")
    return json_response(lookup_json(view(), number))


@blueprint.get("/api/v1/complete")
def completions() -> Response:
    found = complete(view(), _text("q"), language(), COMPLETIONS)
    return json_response({"completions": [each._asdict() for each in found]})


@blueprint.get("/healthz")
def health() -> Response:
    """Asks the engine a real question, so that it fails when searching would."""
    response = json_response({"status": "ok", "records": view().count()})
    response.cache_control.no_store = True
    return response


def _text(name: str) -> str:
    text = request.args.get(name, "")
    if len(text) > settings().max_query_length:
        raise BadRequest(f"{name} is longer than {settings().max_query_length} characters")
    return text
