"""For administrators: the staff's accounts, and tokens for scripts."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from opac.staff.accounts import ADMIN, ROLES, account_key
from opac.web.access import accounts, requires
from opac.web.desk.common import author, telling
from opac.web.desk.login import new_password

blueprint = Blueprint("accounts", __name__, url_prefix="/desk/accounts")


@blueprint.get("")
@requires(ADMIN)
def page(token: str = "") -> str:
    roles = {role: _(label) for role, label in ROLES.items()}
    return render_template(
        "desk/accounts.html",
        accounts=accounts().all(),
        tokens=accounts().tokens(),
        roles=roles,
        token=token,
    )


@blueprint.post("")
@requires(ADMIN)
def change() -> ResponseReturnValue:
    form, action = request.form, request.form.get("do")
    name = form.get("name", "")
    if action == "token":
        return page(accounts().new_token(name, form.get("label", "")))
    with telling(_("Done.")):
        if action in ("remove", "role", "password") and account_key(name) == account_key(author()):
            # So there is always an administrator left.
            raise BadRequest(_("Another administrator must do this to your own account."))
        if action == "add":
            accounts().add(name, form.get("role", ""), new_password())
        elif action == "password":
            accounts().set_password(name, new_password())
        elif action == "role":
            accounts().set_role(name, form.get("role", ""))
        elif action == "remove":
            accounts().remove(name)
        else:
            accounts().end_token(form.get("token", ""))
    return redirect(url_for(".page"), 303)
