"""The JSON routes that change records, and those that show what is private. They need a token."""

from typing import Any

import msgspec
from flask import Blueprint, Response, abort, request
from msgspec.structs import replace
from werkzeug.exceptions import Conflict as ConflictStatus
from werkzeug.exceptions import NotFound, PreconditionFailed, ServiceUnavailable

from indexer.catalog.editing import Conflict, Held, NotHeld, NumberTaken, add
from indexer.common.errors import BadRequest
from indexer.intake.schemes.assembly import with_years
from indexer.intake.validation import Finding, findings
from indexer.model import Project, Record
from indexer.store.lock import Busy
from opac.search.summary import Json, record_json, whole_record
from opac.web.access import current_account, token_required
from opac.web.context import json_body, language, library, searcher
from opac.web.errors import failed
from opac.web.links import site_url
from opac.web.responses import json_response

blueprint = Blueprint("writing", __name__, url_prefix="/api/v1/records")

_DERIVED = (
    "id",
    "title",
    "numbers",
    "related",
    "source",
    "modified",
    "status",
    "findings",
    "edited",
    "reading",
    "searchable",
)
_FORM = "API"


class RecordBody(msgspec.Struct):
    record: dict[str, Any]
    sequence: str = ""


@blueprint.post("")
@token_required
def create() -> Response:
    body = json_body(RecordBody)
    record = with_years(_record(body.record), Record())
    with library().catalog.editor.changing(current_account().name) as change:
        # What was read can be sent back as a new record, but not under another's number.
        taken = change.taken(record, Record())
        record = replace(record, numbers=[one for one in record.numbers if one not in taken])
        held = add(change, record, "save", _FORM, body.sequence)
    said = "{} is the number of another record, so it was left out."
    left_out = [
        Finding("", "", "number-taken", "warning", said.format(one.value), "") for one in taken
    ]
    response = _saved(held, left_out)
    response.status_code, response.location = 201, site_url(f"/api/v1/records/{held.record.id}")
    return response


@blueprint.put("/<record_id>")
@token_required
def update(record_id: str) -> Response:
    held, body = _matching(record_id), json_body(RecordBody)
    record = replace(with_years(_record(body.record), held.record), id=record_id)
    saved = library().catalog.editor.save(
        record,
        author=current_account().name,
        expected=held.version,
        sequence=body.sequence,
        form=_FORM,
    )
    return _saved(saved, [])


@blueprint.delete("/<record_id>")
@token_required
def withdraw(record_id: str) -> Response:
    version, editor = _matching(record_id).version, library().catalog.editor
    return held_response(
        editor.withdraw(record_id, author=current_account().name, expected=version)
    )


@blueprint.get("/<record_id>/history")
@token_required
def history(record_id: str) -> Response:
    held_record(record_id)
    versions = [
        {
            "by": version.author,
            "at": version.at,
            "action": version.action,
            "load": version.load,
            "detail": version.detail,
            "record": record_json(
                replace(version.after.record(), id=record_id, modified=version.at)
            ),
        }
        for version in library().catalog.editor.history(record_id)
        if version.changed
    ]
    return json_response({"versions": versions})


def held_record(record_id: str) -> Held:
    held = library().catalog.editor.held(record_id)
    if held is None or held.record.state == "removed":
        abort(404, f"no record has the id {record_id[:40]!r}")
    return held


def held_response(held: Held, more: Json | None = None) -> Response:
    response = json_response(whole_record(searcher(), held.record) | (more or {}))
    response.set_etag(held.version)
    return response


@blueprint.errorhandler(Conflict)
def _changed_since(error: Conflict) -> Response:
    return failed(PreconditionFailed(str(error)))


@blueprint.errorhandler(NumberTaken)
def _number_taken(error: NumberTaken) -> Response:
    return failed(ConflictStatus(str(error)))


@blueprint.errorhandler(NotHeld)
def _not_held(error: NotHeld) -> Response:
    return failed(NotFound(str(error)))


@blueprint.errorhandler(Busy)
def _busy(error: Busy) -> Response:
    cause = "Nothing was saved: a load is running. Send the request again when it has ended."
    return failed(ServiceUnavailable(cause, retry_after=10))


def _matching(record_id: str) -> Held:
    held = held_record(record_id)
    if not request.if_match:
        abort(428, "Send the header If-Match, with the ETag of the record as you read it.")
    # A proxy that compresses the answer makes its ETag weak.
    if not request.if_match.contains_weak(held.version):
        abort(412, "The record has changed since you read it. Read it again.")
    return held


def _record(given: dict[str, Any]) -> Record:
    fields = {key: value for key, value in given.items() if key not in _DERIVED}
    fields["numbers"] = fields.pop("identifiers", [])
    if unknown := sorted(set(fields).difference(Record.__struct_fields__)):
        raise BadRequest(f"record: no field is called {unknown[0][:40]!r}")
    try:
        record = msgspec.convert(fields, Record)
    except msgspec.ValidationError as error:
        raise BadRequest(f"record: {error}".replace("$.numbers", "$.identifiers")) from None
    return (
        replace(record, project=Project())
        if record.kind == "project" and not record.project
        else record
    )


def _saved(held: Held, more: list[Finding]) -> Response:
    if not held.searchable:  # the engine is away, so it cannot be asked for related records
        response = json_response(record_json(held.record) | {"findings": more, "searchable": False})
        response.set_etag(held.version)
        return response
    found = findings(replace(held.record, source=[]), searcher().thesaurus, language())
    return held_response(held, {"findings": [*more, *found]})
