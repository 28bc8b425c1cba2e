"""Checks every request under /desk, whichever module answers it: login, role, CSRF token."""

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf, validate_csrf
from markupsafe import Markup
from wtforms import ValidationError

from indexer.common.i18n import _
from opac.web.access import ANYONE, at_desk, required_role, signing_key, visitor
from opac.web.context import library
from opac.web.desk.kept_forms import KeptForm
from opac.web.desk.login import login_page
from opac.web.errors import is_for_a_program
from opac.web.links import here

blueprint = Blueprint("gate", __name__)
blueprint.add_app_template_global(visitor)

_READING = ("GET", "HEAD", "OPTIONS")


@blueprint.app_template_global()
def csrf_token() -> str:
    """A script sends this as the header X-CSRFToken."""
    return str(generate_csrf(signing_key()))


@blueprint.app_template_global()
def csrf_field() -> Markup:
    return Markup('<input type="hidden" name="csrf_token" value="{}">').format(csrf_token())


@blueprint.before_app_request
def admit() -> ResponseReturnValue | None:
    if not at_desk():
        return None
    if not signing_key():
        return render_template("desk/closed.html", keeps_store=library().keeps_store), 403
    role, account = required_role(), visitor()
    if role != ANYONE:
        if account is None:
            return _ask_to_log_in()
        if not account.may(role):
            abort(403, _("Only an administrator may do this."))
    if request.method in _READING or _has_csrf_token():
        return None
    if is_for_a_program():
        abort(400, "The CSRF token is missing or wrong.")
    stale = _("This page was out of date, so nothing has been done yet.")
    if request.endpoint == "login.log_in":
        return login_page(KeptForm.carried(), stale), 400
    kept = KeptForm.sent()
    return render_template("desk/send_again.html", kept=kept, problem=stale), 400


@blueprint.after_app_request
def keep_private(response: Response) -> Response:
    if at_desk() or request.authorization:
        response.headers["Cache-Control"] = "private, no-store"
    return response


def _ask_to_log_in() -> ResponseReturnValue:
    if is_for_a_program():
        abort(401, "Log in at the desk first.")
    if request.method in _READING:
        return redirect(url_for("login.form", next=here()))
    return login_page(KeptForm.sent()), 401


def _has_csrf_token() -> bool:
    token = request.headers.get("X-CSRFToken") or request.form.get("csrf_token")
    try:
        validate_csrf(token, signing_key())
    except ValidationError:
        return False
    return True
