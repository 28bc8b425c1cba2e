"""The proposal check's page. The text comes by POST and is never kept."""

import re
from datetime import date

from flask import Blueprint, render_template, request

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.intake import ReadOptions
from indexer.model import Record
from indexer.model.status import project_status
from opac.overlap import Match, check, similar_records
from opac.overlap.documents import read_upload, too_large
from opac.overlap.report import leader, recognised, timeline
from opac.search.related import chief_number, project_publications
from opac.web.context import searcher, settings
from opac.web.responses import forbid_caching_of_posts

blueprint = Blueprint("overlap", __name__)
blueprint.after_request(forbid_caching_of_posts)

_LONGEST_NAME = 200
_BETWEEN_TERMS = re.compile("[;,]")


@blueprint.route("/overlap", methods=["GET", "POST"])
def page() -> tuple[str, int]:
    if request.method != "POST":
        return render_template("overlap/form.html", text=""), 200
    form, limit = request.form, settings().max_proposal_length
    text = form.get("text", "")
    typed = (term.strip() for terms in form.getlist("add") for term in _BETWEEN_TERMS.split(terms))
    added = list(dict.fromkeys(filter(None, typed)))
    # A box that was offered and comes back unticked is a concept to drop.
    kept = form.getlist("keep")
    dropped = [key for key in form.getlist("offered") if key not in kept]
    try:
        name, part = "", None
        if (file := request.files.get("file")) and (name := (file.filename or "")[:_LONGEST_NAME]):
            text, part = read_upload(file.read(), name, settings(), ReadOptions()).excerpt
        report = check(searcher(), text, add=added, drop=dropped, max_length=limit)
    except (BadRequest, UnreadableFile) as error:
        return render_template(
            "overlap/form.html", text=form.get("text", ""), error=str(error)
        ), 400
    close = [one for one in report.projects + report.publications if one.level != "weak"]
    concepts, words = recognised(report)
    today = date.today()
    shown = render_template(
        "overlap/report.html",
        text=text,
        added=added,
        report=report,
        concepts=concepts,
        words=words,
        file_name=name,
        part=part,
        timeline=timeline(close, today.year),
        today=today.isoformat(),
        ongoing=sum(
            one.level == "likely" and project_status(one.record) == "ongoing" for one in close
        ),
        chief_number=chief_number,
        leader=leader,
        publications_of=lambda project: project_publications(searcher(), project),
    )
    return shown, 200


@blueprint.context_processor
def _refusal_in_the_browser() -> dict[str, str]:
    return {"too_large": too_large(settings())}


@blueprint.app_template_global()
def similar_to(record: Record) -> list[Match]:
    return similar_records(searcher(), record)
