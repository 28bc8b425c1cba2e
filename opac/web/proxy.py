"""Where the site really is, when a reverse proxy stands in front of it."""

from collections.abc import Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from opac.settings import Settings


def install(app: Flask, settings: Settings) -> None:
    wrapped: WSGIApplication = app.wsgi_app
    if settings.base_url:
        wrapped = _at_base_url(wrapped, settings.base_url)
    if settings.trusted_proxies:
        # Each proxy appends to X-Forwarded-For, but the other headers hold one value.
        # A proxy may pass on a client's own prefix, so `base_url` overrules that header.
        wrapped = ProxyFix(
            wrapped,
            x_for=settings.trusted_proxies,
            x_proto=1,
            x_host=1,
            x_prefix=0 if settings.base_url else 1,
        )
    app.wsgi_app = wrapped  # type: ignore[method-assign, assignment]


def _at_base_url(app: WSGIApplication, base_url: str) -> WSGIApplication:
    """Makes every link from `base_url`, whether or not the proxy strips its path."""
    base = urlsplit(base_url)
    prefix = unquote(base.path, encoding="latin-1").rstrip("/")

    def located(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if base.scheme and base.netloc:
            environ.update({"wsgi.url_scheme": base.scheme, "HTTP_HOST": base.netloc})
        if prefix:
            path = environ.get("PATH_INFO", "")
            if f"{path}/".startswith(f"{prefix}/"):
                path = path.removeprefix(prefix) or "/"
            environ.update(SCRIPT_NAME=prefix, PATH_INFO=path)
        return app(environ, start_response)

    return located
