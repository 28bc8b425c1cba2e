"""For administrators: repositories to harvest, the thesaurus, and the backup."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from opac.exchange.addresses import public_ip, repository_address
from opac.settings import SETTINGS_FILE
from opac.staff import work
from opac.staff.accounts import ADMIN
from opac.staff.harvesting import start_harvest
from opac.staff.jobs import Jobs
from opac.staff.repositories import Repositories
from opac.web.access import requires
from opac.web.context import language, library, settings
from opac.web.desk.common import author, telling
from opac.web.desk.loading import to_job, with_uploads

blueprint = Blueprint("upkeep", __name__, url_prefix="/desk/upkeep")

_SCHEDULES = {
    24: N_("Every day"),
    168: N_("Every week"),
    720: N_("Every month"),
    0: N_("Only when asked"),
}
_CHUNK = 1 << 20


@blueprint.get("")
@requires(ADMIN)
def page() -> str:
    jobs = Jobs(library())
    listed = [
        (
            one,
            jobs.find(one.job),
            datetime.fromtimestamp(one.harvested, UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        )
        for one in Repositories(library().folder).all()
    ]
    schedules = {hours: _(name) for hours, name in _SCHEDULES.items()}
    return render_template("desk/upkeep.html", repositories=listed, schedules=schedules)


@blueprint.post("/repositories")
@requires(ADMIN)
def add_repository() -> ResponseReturnValue:
    form = request.form
    with telling(_("The repository is on the list.")):
        address, hours = repository_address(form.get("url", "")), form.get("hours", -1, type=int)
        if hours not in _SCHEDULES:
            raise BadRequest(_("Choose how often to harvest."))
        if not settings().harvest_private:
            with suppress(OSError, UnicodeError):  # every harvest checks it again
                public_ip(address)
        set_spec = form.get("set", "").strip()
        Repositories(library().folder).put(str(address), set_spec, hours, author(), language())
    return redirect(url_for(".page"), 303)


@blueprint.post("/repositories/<int:number>")
@requires(ADMIN)
def repository(number: int) -> ResponseReturnValue:
    repositories = Repositories(library().folder)
    listed = repositories.numbered(number) or abort(404)
    if request.form.get("do") != "remove":
        return to_job(start_harvest(library(), listed, author(), language()))
    with telling(_("The repository is off the list. Its records stay.")):
        repositories.remove(number)
    return redirect(url_for(".page"), 303)


@blueprint.post("/thesaurus")
@requires(ADMIN)
def thesaurus() -> ResponseReturnValue:
    job = with_uploads("thesaurus")
    if job is None:
        return redirect(url_for(".page"), 303)
    Jobs(library()).start(job, work.thesaurus)
    return to_job(job.id)


@blueprint.post("/backup")
@requires(ADMIN)
def backup() -> Response:
    if not library().catalog.path.exists():
        raise BadRequest(_("There are no records yet."))
    folder = Path(tempfile.mkdtemp(prefix="backup-", dir=library().folder))
    path = folder / f"catalog-{date.today()}.sqlite"

    def chunks() -> Iterator[bytes]:
        with path.open("rb") as file:
            yield from iter(lambda: file.read(_CHUNK), b"")

    try:
        library().catalog.backup(path, [SETTINGS_FILE])
    except BaseException:
        shutil.rmtree(folder)
        raise
    response = Response(chunks(), mimetype="application/vnd.sqlite3")
    response.content_length = path.stat().st_size
    response.headers.set("Content-Disposition", "attachment", filename=path.name)
    response.call_on_close(lambda: shutil.rmtree(folder, ignore_errors=True))
    return response
