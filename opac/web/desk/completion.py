"""What the boxes of an input sheet complete from."""

from flask import Blueprint, Response, abort

from opac.search.suggest.authorities import LISTS, authorities
from opac.web.context import language, parameter, searcher
from opac.web.responses import json_response

blueprint = Blueprint("desk_completion", __name__)

_SHOWN = 8
_LONGEST = 200


@blueprint.get("/desk/complete/<name>/", defaults={"box_language": ""})
@blueprint.get("/desk/complete/<name>/<box_language>")
def complete(name: str, box_language: str) -> Response:
    if name not in LISTS:
        abort(404)
    typed = " ".join(parameter("q").split())[:_LONGEST]
    wanted = any(map(str.isalnum, typed))
    found = authorities(searcher(), name, typed, box_language, language(), _SHOWN) if wanted else []
    return json_response({"completions": [{"text": text, "note": note} for text, note in found]})
