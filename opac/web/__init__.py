"""The site: public pages, the JSON API and the protocols, and the staff desk."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from opac.library import Library

# Each of these modules has a `blueprint`. The first five act on every request, in this order.
_MODULES = (
    "responses",
    "languages",
    "guards",
    "errors",
    "desk.gate",
    "assets",
    "public.home",
    "public.results",
    "public.advanced",
    "public.records",
    "public.subjects",
    "public.marked",
    "public.exports",
    "public.drawer",
    "public.numbers",
    "public.cards",
    "public.overlap",
    "public.people",
    "public.feeds",
    "api.routes",
    "api.writing",
    "api.protocols",
    "api.openapi",
    "desk.login",
    "desk.home",
    "desk.sheets",
    "desk.completion",
    "desk.history",
    "desk.loading",
    "desk.duplicates",
    "desk.register",
    "desk.offers",
    "desk.upkeep",
    "desk.accounts",
)


def create_app(library: Library) -> Flask:
    from flask import Flask

    from opac.chores import Chores
    from opac.web import access, proxy, templating

    app = Flask(__name__, static_folder=None, template_folder=None)
    app.extensions["opac"] = library
    limit = library.settings.max_request_bytes
    app.config.update(MAX_CONTENT_LENGTH=limit, MAX_FORM_MEMORY_SIZE=limit)
    templating.install(app)
    access.install(app)
    proxy.install(app, library.settings)
    for name in _MODULES:
        app.register_blueprint(import_module(f"{__name__}.{name}").blueprint)
    app.extensions["opac.chores"] = chores = Chores(library)
    app.before_request(chores.nudge)
    return app
