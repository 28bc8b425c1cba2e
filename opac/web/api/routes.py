"""The JSON routes for searching, records, numbers and proposals, and the health check."""

import msgspec
from flask import Blueprint, Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from opac.overlap import check, overlap_json
from opac.overlap.subjects import suggest_subjects
from opac.search.numbers.finding import survivor_of
from opac.search.run import run_search
from opac.search.suggest import complete
from opac.search.summary import lookup_json, search_json, whole_record
from opac.web.access import visitor
from opac.web.api.writing import held_record, held_response
from opac.web.context import current_search, json_body, language, parameter, searcher, settings
from opac.web.responses import forbid_caching_of_posts, json_response

blueprint = Blueprint("api", __name__)
blueprint.after_request(forbid_caching_of_posts)

COMPLETIONS = 8


class TextBody(msgspec.Struct):
    text: str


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
def record(record_id: str) -> ResponseReturnValue:
    if visitor():
        return held_response(held_record(record_id))
    found = searcher().record(record_id)
    if found is None:
        if survivor := survivor_of(searcher(), record_id):
            return redirect(url_for(".record", record_id=survivor.id))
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
    body = json_body(ProposalBody)
    limit = settings().max_proposal_length
    report = check(searcher(), body.text, add=body.add, drop=body.drop, max_length=limit)
    return json_response(overlap_json(searcher(), report, request.args.get("lang", "en")))


@blueprint.post("/api/v1/suggest")
def suggest() -> Response:
    text, limit = json_body(TextBody).text.strip(), settings().max_proposal_length
    if not 0 < len(text) <= limit:
        raise BadRequest(f"text must have 1 to {limit} characters")
    found = suggest_subjects(searcher(), text, request.args.get("lang", "en"))
    return json_response(
        {name: [one._asdict() for one in each] for name, each in found._asdict().items()}
    )


@blueprint.get("/healthz")
def health() -> Response:
    """Asks the engine a real question, so that it fails when searching would."""
    response = json_response({"status": "ok", "records": searcher().count()})
    response.cache_control.no_store = True
    return response
