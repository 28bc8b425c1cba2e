"""Styles, scripts, fonts and the library's logo. A link names its file's version."""

import zlib
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from flask import Blueprint, Response, abort, request
from flask.blueprints import BlueprintSetupState

from opac.web.context import library, settings

blueprint = Blueprint("assets", __name__)

# Not `mimetypes`: on Windows it trusts the registry, which often calls scripts plain text.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".woff2": "font/woff2",
    ".txt": "text/plain",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
}
# Every page needs these, so they travel as one `site.css`, to save a slow line round trips.
_SITE_STYLES = ("fonts", "elements", "frame", "parts", "pages", "search", "print")
_DAY = 24 * 60 * 60
_YEAR = 365 * _DAY


@blueprint.record_once
def _add_static_route(state: BlueprintSetupState) -> None:
    state.app.add_url_rule("/static/<path:filename>", "static", static_file)


@blueprint.app_template_global()
def static_url(filename: str) -> str:
    return f"{request.script_root}/static/{filename}?v={_version(filename)}"


def static_file(filename: str) -> Response:
    if filename not in _bundled():
        abort(404)
    lasting = request.args.get("v") == _version(filename) or filename.startswith("fonts/")
    return _cacheable(_bundled()[filename], filename, _YEAR if lasting else _DAY)


@blueprint.get("/logo")
def logo() -> Response:
    """The file that the `logo` setting names, or else the bundled ear of rice."""
    path = library().folder / settings().logo
    if _media_type(path.name).startswith("image/") and path.is_file():
        return _cacheable(path.read_bytes(), path.name, _DAY)
    return _cacheable(_bundled()["logo.svg"], "logo.svg", _DAY)


def _cacheable(content: bytes, name: str, seconds: int) -> Response:
    response = Response(content, mimetype=_media_type(name))
    response.cache_control.public = True
    response.cache_control.max_age = seconds
    response.set_etag(f"{zlib.crc32(content):08x}", weak=True)
    response.make_conditional(request)
    return response


def _media_type(name: str) -> str:
    return _MEDIA_TYPES.get(Path(name).suffix.lower(), "application/octet-stream")


@cache
def _version(filename: str) -> str:
    return f"{zlib.crc32(_bundled()[filename]):08x}"


@cache
def _bundled() -> dict[str, bytes]:
    """What /static/ serves: the static folder, `site.css`, and each other style sheet alone."""
    root = files("opac_templates")
    sheets = _contents(root / "styles", "")
    joined = b"\n".join([sheets.pop(f"{name}.css") for name in _SITE_STYLES])
    return {**_contents(root / "static", ""), **sheets, "site.css": joined}


def _contents(folder: Traversable, prefix: str) -> dict[str, bytes]:
    found = {}
    for entry in folder.iterdir():
        if entry.is_dir():
            found.update(_contents(entry, f"{prefix}{entry.name}/"))
        else:
            found[prefix + entry.name] = entry.read_bytes()
    return found
