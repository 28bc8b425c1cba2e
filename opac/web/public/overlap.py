"""The proposal check, as a page and for programs. The text comes by POST and is never kept."""

import re
from datetime import date

import msgspec
from flask import Blueprint, Response, render_template, request

from indexer.common.errors import BadRequest
from indexer.model import Record
from indexer.model.status import project_status
from opac.overlap import Match, Report, check, overlap_json, similar_records
from opac.overlap.report import leader, recognised, timeline
from opac.search.related import chief_number, project_publications
from opac.web.api.routes import json_response
from opac.web.context import settings, view
from opac.web.display import project_date

blueprint = Blueprint("overlap", __name__)

_BETWEEN_TERMS = re.compile("[;,]")


class ProposalBody(msgspec.Struct):
    text: str
    add: list[str] = []
    drop: list[str] = []


@blueprint.after_request
def forbid_caching(response: Response) -> Response:
    if request.method == "POST":
        response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.post("/api/v1/overlap")
def api() -> Response:
    try:
        body = msgspec.json.decode(
            request.get_data().removeprefix(b"\xef\xbb\xbf"), type=ProposalBody
        )
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise BadRequest(f'The body must be JSON such as {{"text": "..."}}: {error}') from None
    return json_response(overlap_json(view(), _check(body), request.args.get("lang", "en")))


@blueprint.route("/overlap", methods=["GET", "POST"])
def page() -> tuple[str, int]:
    if request.method != "POST":
        return render_template("overlap/form.html", text=""), 200
    body = _from_form()
    try:
        report = _check(body)
    except BadRequest as error:
        return render_template("overlap/form.html", text=body.text, error=str(error)), 400
    close = [one for one in report.projects + report.publications if one.level != "weak"]
    today = date.today()
    shown = render_template(
        "overlap/report.html",
        text=body.text,
        added=body.add,
        report=report,
        recognised=recognised(report),
        timeline=timeline(close, today.year),
        today=today.isoformat(),
        ongoing=sum(
            one.level == "likely" and project_status(one.record) == "ongoing" for one in close
        ),
        day=_day,
        chief_number=chief_number,
        leader=leader,
        publications_of=lambda project: project_publications(view(), project),
    )
    return shown, 200


@blueprint.app_template_global()
def similar_to(record: Record) -> list[Match]:
    return similar_records(view(), record)


def _day(iso: str) -> str:
    year, month, day = iso.split("-")
    return f"{int(day)} {project_date(year + month)}"


def _from_form() -> ProposalBody:
    """A box that was offered and comes back unticked is a concept to drop."""
    form = request.form
    kept = form.getlist("keep")
    typed = (term.strip() for terms in form.getlist("add") for term in _BETWEEN_TERMS.split(terms))
    return ProposalBody(
        text=form.get("text", ""),
        add=list(dict.fromkeys(filter(None, typed))),
        drop=[key for key in form.getlist("offered") if key not in kept],
    )


def _check(body: ProposalBody) -> Report:
    limit = settings().max_proposal_length
    return check(view(), body.text, add=body.add, drop=body.drop, max_length=limit)
