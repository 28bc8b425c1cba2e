"""What every route needs to know about the request in hand, and the site's two cookies."""

from codecs import BOM_UTF8
from datetime import timedelta
from typing import TypeVar

import msgspec
from flask import Response, current_app, g, request

from indexer.common.errors import BadRequest
from indexer.common.i18n import _, current_language
from indexer.index.searcher import Searcher
from opac.library import Library
from opac.search.state import SearchState
from opac.settings import Settings

Body = TypeVar("Body", bound=msgspec.Struct)

# The site's two cookies are the reader's language and the marked list. Neither names a person.
MARKED = "marked"
SEPARATOR = "."
_COOKIE_LIFE = timedelta(days=365)


def library() -> Library:
    found: Library = current_app.extensions["opac"]
    return found


def settings() -> Settings:
    return library().settings


def searcher() -> Searcher:
    """One for the whole request, so that a page never mixes two versions of the index."""
    if "searcher" not in g:
        g.searcher = library().searcher()
    found: Searcher = g.searcher
    return found


def language() -> str:
    return current_language()


def parameter(name: str) -> str:
    """A parameter of this request, within the limit on a query's length."""
    value, limit = request.args.get(name, ""), settings().max_query_length
    if len(value) > limit:
        raise BadRequest(_("%(name)s is longer than %(limit)s characters", name=name, limit=limit))
    return value


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), settings().max_page)


def json_body(shape: type[Body]) -> Body:
    try:
        return msgspec.json.decode(request.get_data().removeprefix(BOM_UTF8), type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        first = shape.__struct_fields__[0]
        raise BadRequest(f'The body must be JSON such as {{"{first}": ...}}: {error}') from None


def current_search() -> SearchState:
    return SearchState.from_params(list(request.args.items(multi=True)), settings())


def remember(response: Response, name: str, value: str) -> None:
    """Sets a cookie for this catalogue's part of the host; an empty value removes it."""
    response.set_cookie(
        name,
        value,
        max_age=_COOKIE_LIFE if value else 0,
        path=request.script_root or "/",
        secure=request.is_secure,
        httponly=True,
        samesite="Lax",
    )


def marked_ids() -> list[str]:
    """The marked records, in the order in which they were marked."""
    if "marked" not in g:
        parts = request.cookies.get(MARKED, "").split(SEPARATOR)
        g.marked = list(dict.fromkeys(filter(None, parts)))
    ids: list[str] = g.marked
    return ids
