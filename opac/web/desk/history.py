"""A record's versions, and the steps that end or bring back a record."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.i18n import N_, _
from indexer.model import Record
from opac.web.context import page_number
from opac.web.desk.changes import changes
from opac.web.desk.common import author, editor, held_record, telling

blueprint = Blueprint("history", __name__, url_prefix="/desk/records/<record_id>")

_PAGE = 20
_ACTIONS = {
    "load": N_("Loaded"),
    "undo": N_("Load undone"),
    "save": N_("Saved"),
    "offer": N_("Offered by a researcher"),
    "withdraw": N_("Withdrawn"),
    "restore": N_("Earlier version restored"),
    "merge": N_("Merged"),
    "unmerge": N_("Merge undone"),
}


@blueprint.get("/history")
def page(record_id: str) -> str:
    held, versions, number = held_record(record_id), editor().history(record_id), page_number()
    shown = [
        (
            version,
            _(_ACTIONS[version.action]),
            changes(version.after.record(), version.declined)
            if version.declined
            else changes(
                version.before.record() if version.before.id else Record(), version.after.record()
            ),
        )
        for version in versions[(number - 1) * _PAGE : number * _PAGE]
    ]
    return render_template(
        "desk/history.html",
        held=held,
        versions=shown,
        page=number,
        pages=-(-len(versions) // _PAGE),
    )


@blueprint.post("/restore")
def restore(record_id: str) -> ResponseReturnValue:
    form = request.form
    with telling(_("That version is now the newest.")):
        editor().restore(
            record_id,
            form.get("number", -1, type=int),
            author=author(),
            expected=form.get("version", ""),
            declined=bool(form.get("declined")),
        )
    return redirect(url_for(".page", record_id=record_id), 303)


@blueprint.post("/withdraw")
def withdraw(record_id: str) -> ResponseReturnValue:
    with telling(_("The record is withdrawn. Restoring a version brings it back.")):
        editor().withdraw(record_id, author=author(), expected=request.form.get("version", ""))
    return redirect(url_for(".page", record_id=record_id), 303)
