"""Chooses the interface language: `lang=`, the last choice, the browser, then the library's."""

from contextlib import ExitStack

from flask import Blueprint, Response, g, request

from indexer.common.i18n import LANGUAGES, using
from opac.web.context import language, remember, settings

blueprint = Blueprint("languages", __name__)

_COOKIE = "lang"
_OLD_CODES = {"in": "id"}  # Java, and so older Android, still sends the code withdrawn in 1989


@blueprint.before_app_request
def enter_language() -> None:
    g.language_scope = ExitStack()
    g.language_scope.enter_context(using(_chosen()))


@blueprint.after_app_request
def keep_language(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.content_language.add(language())
        if request.args.get("lang") in LANGUAGES:
            remember(response, _COOKIE, language())
    if not response.cache_control.public:
        response.vary.update(("Accept-Language", "Cookie"))
    return response


@blueprint.teardown_app_request
def leave_language(_error: BaseException | None) -> None:
    g.pop("language_scope", ExitStack()).close()


def _chosen() -> str:
    for choice in (request.args.get("lang"), request.cookies.get(_COOKIE)):
        if choice in LANGUAGES:
            return str(choice)
    for tag, quality in sorted(request.accept_languages, key=lambda item: -item[1]):
        code = tag.replace("_", "-").partition("-")[0].lower()
        code = _OLD_CODES.get(code, code)
        if quality and code in LANGUAGES:
            return code
    return settings().language
