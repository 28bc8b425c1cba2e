"""Loading files in two steps, watching a job, and the list of loads with their undo."""

import re
from pathlib import Path

from flask import (
    Blueprint,
    Response,
    abort,
    flash,
    make_response,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from indexer.catalog.journal import LoadReport
from indexer.common.errors import BadRequest, CatalogError
from indexer.common.i18n import _
from indexer.intake import Corrections
from indexer.intake.formats import schemes
from indexer.intake.schemes.spreadsheet.columns import column_names, header_in
from indexer.store.database import explained
from opac.staff import work
from opac.staff.jobs import Job, Jobs, Kind
from opac.web.context import language, library, page_number
from opac.web.desk.common import author

blueprint = Blueprint("loading", __name__, url_prefix="/desk")

_PAGE = 25
_ENCODINGS = ("utf-8", "tis-620", "cp1252", "cp850", "cp437")
_UNSAFE = re.compile(r'[\x00-\x1f<>:"|?*]')
_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)")  # on Windows
_LONGEST_NAME = 200  # bytes


@blueprint.app_template_filter()
def basename(path: str) -> str:
    return re.split(r"[/\\]", path.rstrip("/"))[-1]


@blueprint.get("/loads")
def loads() -> str:
    page = page_number()
    logged = library().catalog.log(page * _PAGE + 1)
    return render_template(
        "desk/loads.html",
        loads=logged[(page - 1) * _PAGE : page * _PAGE],
        undoable=library().catalog.undoable(),
        jobs=[
            job for job in Jobs(library()).all() if job.state == "running" or job.kind == "preview"
        ],
        page=page,
        pages=page + (len(logged) > page * _PAGE),
    )


@blueprint.post("/loads")
def upload() -> ResponseReturnValue:
    job = with_uploads("preview")
    if job is None:
        return redirect(url_for(".loads"), 303)
    Jobs(library()).start(job, work.load)
    return to_job(job.id)


@blueprint.get("/jobs/<job_id>")
def job_page(job_id: str) -> Response:
    job = _job(job_id)
    fields = [(name, header_in(name, language())) for name in column_names()]
    page = render_template(
        "desk/job.html",
        job=job,
        fields=fields,
        profiles=[(one, one) for one in sorted(schemes())],
        encodings=[(one, one) for one in _ENCODINGS],
    )
    response = make_response(page)
    if job.state == "running":
        response.headers["Refresh"] = "1"
    return response


@blueprint.post("/jobs/<job_id>")
def go_on(job_id: str) -> ResponseReturnValue:
    """After a preview: look again with corrections, load, or give up."""
    job, jobs, action = _job(job_id), Jobs(library()), request.form.get("do")
    if (
        job.kind not in ("preview", "load")
        or job.state == "running"
        or not jobs.uploads(job).is_dir()
    ):
        return to_job(job_id)
    if action == "cancel":
        jobs.remove(job)
        return redirect(url_for(".loads"), 303)
    # What has been corrected is always previewed first.
    corrected = _correct(job)
    job.kind, job.author = "load" if action == "load" and not corrected else "preview", author()
    job.language = language()
    if action == "load" and corrected:
        flash(_("Nothing is loaded yet. This is how the files are read with your corrections."))
    jobs.start(job, work.load)
    return to_job(job_id)


@blueprint.get("/loads/<int:number>")
def load_page(number: int) -> str:
    started, undone, report = _logged(number)
    catalog, undoing = library().catalog, None
    if "undo" in request.args and number in catalog.undoable():
        undoing = catalog.undo(number, dry_run=True)
    return render_template(
        "desk/load.html",
        report=report,
        started=started,
        undone=undone,
        undoing=undoing,
        undoable=number in catalog.undoable(),
    )


@blueprint.post("/loads/<int:number>/undo")
def undo(number: int) -> ResponseReturnValue:
    _logged(number)
    jobs = Jobs(library())
    job = jobs.create(Job("undo", author(), language(), number=number))
    jobs.start(job, work.undo)
    return to_job(job.id)


@blueprint.get("/loads/<int:number>/rejected")
def rejected(number: int) -> Response:
    name = Path(_logged(number)[2].rejected_file).name
    if not name or not (path := library().folder / "rejected" / name).is_file():
        abort(404)
    return send_file(path, "text/plain", as_attachment=True)


def with_uploads(kind: Kind) -> Job | None:
    """A new job with the request's files; or None, with the cause flashed."""
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        flash(_("Choose one or more files."), "error")
        return None
    jobs = Jobs(library())
    job = jobs.create(Job(kind, author(), language()))
    try:
        with explained(library().folder):
            for file in files:
                job.files.append(name := _safe_name(file.filename or "", job.files))
                file.save(jobs.uploads(job) / name)
    except CatalogError as error:
        jobs.remove(job)
        flash(str(error), "error")
        return None
    return job


def to_job(job_id: str) -> ResponseReturnValue:
    return redirect(url_for("loading.job_page", job_id=job_id), 303)


def _job(job_id: str) -> Job:
    return Jobs(library()).find(job_id) or abort(404)


def _logged(number: int) -> tuple[str, str, LoadReport]:
    found = library().catalog.log(1, number) if number < 1 << 62 else []
    return found[0] if found else abort(404)


def _correct(job: Job) -> bool:
    """Takes the form's choices. True if any differs from what the preview used."""
    form, before = request.form, (job.profile, job.encoding, job.corrections)
    columns = dict(job.corrections.columns)
    lists = (form.getlist(name) for name in ("header", "was", "field"))
    for header, was, field in zip(*lists, strict=False):
        if field != was:
            columns[header] = field or "ignore"
    if (profile := form.get("profile", "")) and profile not in schemes():
        raise BadRequest(_("That is not a scheme."))  # a path would name a file on the server
    job.profile, job.encoding = profile, form.get("encoding", "").strip()
    job.corrections = Corrections.given(columns, form.get("kind", ""), form.get("dates", ""))
    return before != (job.profile, job.encoding, job.corrections)


def _safe_name(given: str, taken: list[str]) -> str:
    """Its own name as far as can be, since a file is known again by it."""
    name = _UNSAFE.sub("_", basename(given)).strip(" .")
    name = name.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore") or "file"
    while _DEVICE.match(name) or name.casefold() in map(str.casefold, taken):
        name = f"_{name}"
    return name
