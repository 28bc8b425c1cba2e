"""Who is asking: a member of staff by the desk's cookie, or a script by its bearer token."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from flask import Flask, Request, current_app, g, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user
from itsdangerous import URLSafeTimedSerializer
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from opac.staff.accounts import CATALOGUER, Account, Accounts
from opac.web.context import library, settings

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
View = TypeVar("View", bound=Callable[..., Any])

ANYONE = "anyone"
_HOUR = 60 * 60


class Login(UserMixin):  # type: ignore[misc]
    """Flask-Login's user. Its id is the secret of one login, which the server can end."""

    def __init__(self, secret: str, account: Account) -> None:
        self.id, self.account = secret, account


class _DeskSessions(SecureCookieSessionInterface):
    """Only the desk has a session, so public pages set no cookie and never open the staff file."""

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        return super().open_session(app, request) if at_desk() else None

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        key = signing_key()
        return URLSafeTimedSerializer(key, self.salt, self.serializer) if key else None

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root or "/"

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def install(app: Flask) -> None:
    app.session_interface = _DeskSessions()
    app.config.update(
        SESSION_COOKIE_NAME="desk",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_PROTECTION=None,  # a phone's address changes as it moves
        REMEMBER_COOKIE_NAME=";",  # nobody is remembered, and no cookie can have this name
        WTF_CSRF_TIME_LIMIT=None,  # an input sheet may lie open all day
    )
    LoginManager(app, add_context_processor=False).user_loader(find_login)


def accounts() -> Accounts:
    return Accounts(library().folder)


def at_desk() -> bool:
    return f"{request.path}/".startswith("/desk/")


def signing_key() -> str | None:
    if "signing_key" not in g:
        g.signing_key = accounts().signing_key() if library().keeps_store else None
    key: str | None = g.signing_key
    return key


def find_login(secret: str) -> Login | None:
    account = accounts().logged_in(secret, settings().login_hours * _HOUR)
    return Login(secret, account) if account else None


def visitor() -> Account | None:
    """At the desk, who is logged in. Elsewhere, who holds the token sent; a bad one is a 401."""
    if at_desk():
        return current_user.account if current_user.is_authenticated else None
    sent = request.authorization
    if sent is None or sent.type != "bearer":  # a proxy may ask for a password of its own
        return None
    if "token_holder" not in g:
        g.token_holder = library().keeps_store and accounts().token_holder(sent.token or "")
    if not isinstance(holder := g.token_holder, Account):
        raise _unauthorized("The token is wrong, or has been ended.")
    return holder


def current_account() -> Account:
    """For a view that only staff can reach."""
    if account := visitor():
        return account
    raise _unauthorized("Send the header Authorization: Bearer TOKEN; see `opac user token`.")


def token_required(view: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """For a route of the API. It takes no cookie, so it needs no CSRF token."""

    @wraps(view)
    def guarded(*args: Parameters.args, **options: Parameters.kwargs) -> Result:
        current_account()
        return view(*args, **options)

    return guarded


def requires(role: str) -> Callable[[View], View]:
    """For a view of the desk. One without this mark requires a cataloguer."""

    def marked(view: View) -> View:
        vars(view)["required_role"] = role
        return view

    return marked


def required_role() -> str:
    view = current_app.view_functions.get(request.endpoint or "")
    return getattr(view, "required_role", CATALOGUER)


def _unauthorized(cause: str) -> Unauthorized:
    return Unauthorized(cause, www_authenticate=WWWAuthenticate("bearer"))
