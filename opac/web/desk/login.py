"""Logging in and out, the first admin, and changing one's own password."""

import ipaddress
import math

from flask import Blueprint, abort, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user, login_user, logout_user

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from opac.staff.accounts import SHORTEST_PASSWORD
from opac.staff.throttle import Throttle
from opac.web.access import ANYONE, accounts, current_account, find_login, requires, visitor
from opac.web.context import library
from opac.web.desk.kept_forms import KeptForm, desk_address
from opac.web.guards import client_address
from opac.web.links import site_url

blueprint = Blueprint("login", __name__, url_prefix="/desk")


class Throttled(BadRequest):
    def __init__(self, seconds: int) -> None:
        minutes = math.ceil(seconds / 60)
        super().__init__(_("Too many wrong passwords. Try again in %(num)s min.", num=minutes))
        self.seconds = seconds


@blueprint.app_template_global()
def is_overheard() -> bool:
    """Whether a password would cross a network unencrypted."""
    if request.is_secure:
        return False
    try:
        nearby = ipaddress.ip_address(client_address()).is_loopback
    except ValueError:
        nearby = request.remote_addr == "::1"
    # A proxy on this machine, of which the settings know nothing, hides the real address.
    return not nearby or "X-Forwarded-For" in request.headers


@blueprint.app_template_global()
def shortest_password() -> int:
    return SHORTEST_PASSWORD


def login_page(kept: KeptForm | None = None, problem: str = "") -> str:
    if not accounts().all():
        return render_template("desk/closed.html", keeps_store=True)
    return render_template("desk/login.html", kept=kept, problem=problem, next=_next_page())


def new_password() -> str:
    """The password of a form that asks for it twice."""
    password = request.form.get("new_password", "")
    if password != request.form.get("new_password_again"):
        raise BadRequest(_("The two passwords differ."))
    return password


@blueprint.get("/login")
@requires(ANYONE)
def form() -> ResponseReturnValue:
    return redirect(_next_page()) if visitor() else login_page()


@blueprint.post("/login")
@requires(ANYONE)
def log_in() -> ResponseReturnValue:
    kept = KeptForm.carried()
    try:
        _enter(request.form.get("name", ""), request.form.get("password", ""))
    except Throttled as error:
        return login_page(kept, str(error)), 429, {"Retry-After": str(error.seconds)}
    except BadRequest as error:
        return login_page(kept, str(error)), 401
    if kept and (kept.address or kept.fields or kept.had_files):
        return render_template("desk/send_again.html", kept=kept)
    return redirect(_next_page(), 303)


@blueprint.post("/logout")
@requires(ANYONE)
def log_out() -> ResponseReturnValue:
    _leave()
    return redirect(url_for(".form"), 303)


@blueprint.route("/first-admin/<secret>", methods=["GET", "POST"])
@requires(ANYONE)
def first_admin(secret: str) -> ResponseReturnValue:
    if not accounts().is_invited(secret):
        abort(404, _("This link has been used, or is too old."))
    if request.method != "POST":
        return render_template("desk/first_admin.html")
    try:
        account = accounts().add_first_admin(secret, request.form.get("name", ""), new_password())
        _enter(account.name, new_password())
    except BadRequest as error:
        return render_template("desk/first_admin.html", problem=str(error)), 400
    return redirect(site_url("/desk"), 303)


@blueprint.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("desk/password.html")
    name = current_account().name
    try:
        _enter(name, request.form.get("password", ""))
        accounts().set_password(name, new_password())
        _enter(name, new_password())
    except BadRequest as error:
        return render_template("desk/password.html", problem=str(error)), 400
    flash(_("Your password is changed. Your other logins and your tokens have ended."))
    return redirect(site_url("/desk"), 303)


def _enter(name: str, password: str) -> None:
    throttle = Throttle(library().folder, name, client_address())
    if seconds := throttle.wait():
        raise Throttled(seconds)
    secret = accounts().log_in(name, password)
    login = find_login(secret) if secret else None
    if login is None:
        raise BadRequest(_("The name or the password is wrong."))
    throttle.forgive()
    _leave()
    login_user(login)


def _leave() -> None:
    """The CSRF token goes too, so that one planted before a login is of no use after it."""
    if current_user.is_authenticated:
        accounts().log_out(current_user.id)
    logout_user()
    session.clear()


def _next_page() -> str:
    return desk_address(request.values.get("next", "")) or site_url("/desk")
