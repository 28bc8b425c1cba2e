"""The API's OpenAPI 3.1 document, made from its routes, types, facets and limits."""

import re
from importlib.metadata import version
from typing import Any, Literal, NotRequired, TypedDict

import msgspec
from flask import Blueprint, Response, current_app, request

from indexer.common.i18n import LANGUAGES
from indexer.index.fields.facets import FACETS
from indexer.intake.validation import Finding
from indexer.meaning.neighbours import MeaningState
from indexer.model import Record
from indexer.model.record import Kind
from indexer.model.status import Status
from indexer.store.versions import Action
from opac.search.state import LAST_YEAR, MATCHES, MAX_PER_PAGE, SORTS, SWITCH
from opac.web.api.routes import ProposalBody, TextBody
from opac.web.api.writing import RecordBody
from opac.web.context import settings
from opac.web.errors import PROBLEM_JSON
from opac.web.responses import json_response

# The JSON that the API returns, as types from which its OpenAPI schemas are made.

Likelihood = Literal["likely", "possible", "weak"]


class Summary(TypedDict):
    id: str
    kind: Kind
    numbers: list[str]
    title: str
    year: int | None
    status: NotRequired[Status]


class FacetValue(TypedDict):
    value: str
    label: str
    count: int


class SearchResults(TypedDict):
    total: int
    page: int
    per_page: int
    hits: list[Summary]
    facets: dict[str, list[FacetValue]]
    suggestions: list[str]


class Related(TypedDict):
    relation: str
    number: str
    id: str | None


class WholeRecord(Summary):
    """A summary, its related records, and the fields of the record that are not empty."""

    related: list[Related]


class Lookup(TypedDict):
    total: int
    records: list[WholeRecord]


class Completion(TypedDict):
    text: str
    kind: Literal["concept", "author", "title"]
    note: str


class Completions(TypedDict):
    completions: list[Completion]


class Phrase(TypedDict):
    proposal: str
    record: str
    place: Literal["title", "descriptor", "abstract"]


class Method(TypedDict):
    by_meaning: bool
    model: MeaningState
    embedded_projects: int
    embedded_publications: int


class Match(Summary):
    score: float
    level: Likelihood
    shared: list[str]
    phrases: list[Phrase]
    only_in_proposal: list[str]
    only_in_record: list[str]


class Overlap(TypedDict):
    """It also suggests categories, descriptors and researchers, and says what was searched."""

    projects: list[Match]
    publications: list[Match]
    concepts: list[str]
    words: list[str]
    method: Method


class Suggestion(TypedDict):
    value: str
    label: str
    score: float


class Suggestions(TypedDict):
    categories: list[Suggestion]
    descriptors: list[Suggestion]


class SavedRecord(Summary):
    """The whole record, and what it breaks of its scheme's rules."""

    findings: list[Finding]


class Version(TypedDict):
    by: str
    at: str
    action: Action
    load: int | None
    record: Summary


class History(TypedDict):
    versions: list[Version]


class Health(TypedDict):
    status: Literal["ok"]
    records: int


class Problem(TypedDict):
    type: str
    title: str
    status: int
    detail: str


blueprint = Blueprint("openapi", __name__)

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{name}"
# endpoint: what it does, and what it returns
_OPERATIONS: dict[str, tuple[str, Any]] = {
    "api.search": ("Search, with exact facet counts", SearchResults),
    "api.record": ("A whole record, with its related records", WholeRecord),
    "api.lookup": ("The records known by a number", Lookup),
    "api.completions": ("Ways to finish what is being typed", Completions),
    "api.health": ("Whether the catalogue can be searched", Health),
    "api.overlap": ("Check a proposal; its text is neither stored nor logged", Overlap),
    "api.suggest": ("Categories and descriptors for a title and abstract", Suggestions),
    "writing.create": ("Add a record", SavedRecord),
    "writing.update": ("Change a record", SavedRecord),
    "writing.withdraw": ("Withdraw a record", WholeRecord),
    "writing.history": ("The versions of a record, newest first", History),
    "openapi.document": ("This document", dict[str, Any]),
}
_OPERATION_IDS = {"api.overlap": "overlap.api"}  # as released; generated clients depend on it
_BODIES = {
    "api.overlap": ProposalBody,
    "api.suggest": TextBody,
    "writing.create": RecordBody,
    "writing.update": RecordBody,
}
_WRITING_PROBLEMS = {
    "409": "Another record has one of its numbers",
    "412": "The record has changed since it was read",
    "428": "If-Match is missing",
}
_PROBLEMS = {
    "400": "A wrong value, or one past a limit",
    "401": "A token is missing or wrong",
    "404": "No such public record",
    "413": "The body is too large",
    "429": "Too many requests",
    "503": "The index cannot be reached, or is being rebuilt",
}


@blueprint.get("/api/v1/openapi.json")
def document() -> Response:
    paths: dict[str, Json] = {}
    for rule in current_app.url_map.iter_rules():
        if rule.rule.startswith(("/api/", "/healthz")):
            (method,) = set(rule.methods or ()) - {"HEAD", "OPTIONS"}
            path = paths.setdefault(re.sub(r"<\w+>", "{id}", rule.rule), {})
            path[method.lower()] = _operation(rule.endpoint)
    return json_response(
        {
            "openapi": "3.1.0",
            "info": {"title": "opac", "version": version("opac")},
            "servers": [{"url": request.script_root or "/"}],
            "paths": paths,
            "components": {
                "schemas": _schemas(),
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }
    )


def _operation(endpoint: str) -> Json:
    summary, shape = _OPERATIONS[endpoint]
    done, writes = "201" if endpoint == "writing.create" else "200", endpoint.startswith("writing.")
    responses = {done: {"description": summary, **_content("application/json", shape)}}
    for status, meaning in (_PROBLEMS | (_WRITING_PROBLEMS if writes else {})).items():
        responses[status] = {"description": meaning, **_content(PROBLEM_JSON, Problem)}
    name = _OPERATION_IDS.get(endpoint, endpoint)
    operation: Json = {"operationId": name, "summary": summary, "responses": responses}
    if body := _BODIES.get(endpoint):
        operation["requestBody"] = {"required": True, **_content("application/json", body)}
    if writes:
        operation["security"] = [{"token": []}]
    return operation | {"parameters": _parameters(endpoint)}


def _content(media_type: str, shape: Any) -> Json:
    (schema,), _ = msgspec.json.schema_components([shape], ref_template=_REFERENCE)
    return {"content": {media_type: {"schema": schema}}}


def _schemas() -> Json:
    types = [Record, *_BODIES.values(), Problem, *(shape for _, shape in _OPERATIONS.values())]
    _, schemas = msgspec.json.schema_components(types, ref_template=_REFERENCE)
    stored, whole = schemas.pop("Record")["properties"], schemas["WholeRecord"]
    whole["properties"] = {"identifiers": stored["numbers"], **stored, **whole["properties"]}
    for body in ("ProposalBody", "TextBody"):
        schemas[body]["properties"]["text"] |= _required_text(settings().max_proposal_length)
    return schemas


def _parameters(endpoint: str) -> list[Json]:
    text = {"type": "string", "maxLength": settings().max_query_length}
    language = _query("lang", {"type": "string"}, f"For labels: {', '.join(LANGUAGES)}")
    number = _query("number", _required_text(settings().max_query_length), "In any spacing or case")
    record = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}
    read = {"name": "If-Match", "in": "header", "required": True, "schema": {"type": "string"}}
    return {
        "api.search": [_query("q", text, "Empty matches all"), *_search_parameters(), language],
        "api.record": [record],
        "writing.history": [record],
        "writing.update": [record, read],
        "writing.withdraw": [record, read],
        "api.suggest": [language],
        "api.lookup": [number | {"required": True}],
        "api.completions": [_query("q", text, "What has been typed so far"), language],
        "api.overlap": [language],
    }.get(endpoint, [])


def _search_parameters() -> list[Json]:
    values = {"type": "array", "items": {"type": "string"}}
    return [
        _query(
            "match", {"enum": list(MATCHES), "default": "all"}, "The words of q, or their meaning"
        ),
        _query("sort", {"enum": list(SORTS), "default": "relevance"}, "Newest first without q"),
        _query("page", _up_to(settings().max_page), "From 1"),
        _query("per_page", _up_to(MAX_PER_PAGE), "20 if not given"),
        _query("year_from", _up_to(LAST_YEAR), "Gregorian or Buddhist era"),
        _query("year_to", _up_to(LAST_YEAR), "Gregorian or Buddhist era"),
        _query("exact", {"enum": list(SWITCH)}, "Add no translations or synonyms"),
        _query("narrower", {"enum": list(SWITCH)}, "Add narrower concepts"),
        *(_query(name, values, "Any of these values") for name in FACETS),
        *(_query(f"not_{name}", values, "None of these values") for name in FACETS),
    ]


def _query(name: str, schema: Json, description: str) -> Json:
    parameter = {"name": name, "in": "query", "description": description, "schema": schema}
    # A form sends its empty boxes too, and they count as not given.
    takes_text = schema.get("type") in ("string", "array")
    return parameter if takes_text else parameter | {"allowEmptyValue": True}


def _up_to(most: int) -> Json:
    return {"type": "integer", "minimum": 1, "maximum": most}


def _required_text(longest: int) -> Json:
    return {
        "type": "string",
        "minLength": 1,
        "maxLength": longest,
        "pattern": r"[^\s\x1c-\x1f\x85]",
    }
