"""The public site: pages, the JSON API and the protocols. It only reads the catalogue."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from opac.library import Library

# Each of these modules has a `blueprint`. The first four act on every request, in this order.
_MODULES = (
    "responses",
    "languages",
    "guards",
    "errors",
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
    "api.protocols",
    "api.openapi",
)


def create_app(library: Library) -> Flask:
    from flask import Flask

    from opac.embedding import BackgroundEmbedding
    from opac.web import proxy, templating

    app = Flask(__name__, static_folder=None, template_folder=None)
    app.extensions["opac"] = library
    limit = library.settings.max_request_bytes
    app.config.update(MAX_CONTENT_LENGTH=limit, MAX_FORM_MEMORY_SIZE=limit)
    templating.install(app)
    proxy.install(app, library.settings)
    for name in _MODULES:
        app.register_blueprint(import_module(f"{__name__}.{name}").blueprint)
    app.extensions["opac.embedding"] = embedding = BackgroundEmbedding(library)
    app.before_request(embedding.nudge)
    return app
