"""The projects that are overdue or unconfirmed, and ending or extending one in a step."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.fields.facets import FACETS
from indexer.index.protocol import Request, Sort
from indexer.index.query import Query
from indexer.model.status import last_ongoing_month, this_month
from opac.staff.register import with_end
from opac.web.context import page_number, searcher
from opac.web.desk.common import author, editor, held_record, telling

blueprint = Blueprint("register", __name__, url_prefix="/desk/projects")

_PAGE = 25


def unconfirmed() -> Query:
    return FACETS["status"].select("status", "unconfirmed")


@blueprint.get("")
def page() -> str:
    number = page_number()
    newest = Sort("last_year", descending=True)
    found = searcher().search(
        Request(unconfirmed(), sort=newest, offset=(number - 1) * _PAGE, limit=_PAGE)
    )
    held = [held_record(hit.record.id) for hit in found.hits]
    return render_template(
        "desk/projects.html",
        projects=[(one, last_ongoing_month(one.record)) for one in held],
        total=found.total,
        page=number,
        pages=-(-found.total // _PAGE),
        now=this_month(),
    )


@blueprint.post("/<record_id>")
def settle(record_id: str) -> ResponseReturnValue:
    form, record = request.form, held_record(record_id).record
    completed = form.get("do") == "complete"
    with telling(
        _("Completed: %(title)s", title=record.title[:80])
        if completed
        else _("Extended: %(title)s", title=record.title[:80])
    ):
        if record.kind != "project":
            raise BadRequest(_("There is no such record."))
        changed = with_end(record, form.get("end", ""), completed=completed)
        editor().save(changed, author=author(), expected=form.get("version", ""), form="register")
    return redirect(url_for(".page", page=form.get("page", type=int)), 303)
