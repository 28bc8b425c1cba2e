"""The JSON routes for searching, records, numbers and proposals, and the health check."""

from codecs import BOM_UTF8

import msgspec
from flask import Blueprint, Response, abort, request

from indexer.common.errors import BadRequest
from opac.overlap import check, overlap_json
from opac.search.run import run_search
from opac.search.suggest import complete
from opac.search.summary import lookup_json, search_json, whole_record
from opac.web.context import current_search, language, parameter, searcher, settings
from opac.web.responses import forbid_caching_of_posts, json_response

blueprint = Blueprint("api", __name__)
blueprint.after_request(forbid_caching_of_posts)

COMPLETIONS = 8


class ProposalBody(msgspec.Struct):
    text: str
    add: list[str] = []
    drop: list[str] = []


@blueprint.get("/api/v1/search")
def search() -> Response:
    return json_response(
        search_json(run_search(searcher(), current_search(), settings(), language()))
    )


@blueprint.get("/api/v1/records/<record_id>")
def record(record_id: str) -> Response:
    found = searcher().record(record_id)
    if found is None:
        abort(404, f"no public record has the id {record_id[:40]!r}")
    return json_response(whole_record(searcher(), found))


@blueprint.get("/api/v1/lookup")
def lookup() -> Response:
    number = parameter("number").strip()
    if not number:
        raise BadRequest("number is required")
    return json_response(lookup_json(searcher(), number))


@blueprint.get("/api/v1/complete")
def completions() -> Response:
    found = complete(searcher(), parameter("q"), language(), COMPLETIONS)
    return json_response({"completions": [each._asdict() for each in found]})


@blueprint.post("/api/v1/overlap")
def overlap() -> Response:
    try:
        body = msgspec.json.decode(request.get_data().removeprefix(BOM_UTF8), type=ProposalBody)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise BadRequest(f'The body must be JSON such as {{"text": "..."}}: {error}') from None
    limit = settings().max_proposal_length
    report = check(searcher(), body.text, add=body.add, drop=body.drop, max_length=limit)
    return json_response(overlap_json(searcher(), report, request.args.get("lang", "en")))


@blueprint.get("/healthz")
def health() -> Response:
    """Asks the engine a real question, so that it fails when searching would."""
    response = json_response({"status": "ok", "records": searcher().count()})
    response.cache_control.no_store = True
    return response
