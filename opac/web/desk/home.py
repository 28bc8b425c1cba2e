"""The desk's first page: what needs doing, and finding a record to work on."""

from flask import Blueprint, render_template

from indexer.model import Record
from opac.search.numbers import lookup, number_query
from opac.search.related import chief_number
from opac.search.run import run_search
from opac.search.state import SearchState
from opac.web.context import page_number, parameter, searcher, settings
from opac.web.desk.common import editor
from opac.web.desk.register import unconfirmed
from opac.web.desk.sheets import known_sheets

blueprint = Blueprint("desk_home", __name__)

blueprint.add_app_template_global(chief_number, "desk_number")

_LISTED = 20
_RECENT = 8


@blueprint.get("/desk", strict_slashes=False)
def home() -> str:
    wanted, page = parameter("q").strip(), page_number()
    drafts = editor().count_drafts()
    return render_template(
        "desk/home.html",
        wanted=wanted,
        found=_found(wanted) if wanted else [],
        sheets=known_sheets().values(),
        drafts=editor().drafts(_LISTED, (page - 1) * _LISTED),
        draft_count=drafts,
        offers=editor().count_drafts("offer"),
        page=page,
        pages=-(-drafts // _LISTED),
        recent=editor().recent(_RECENT),
        unconfirmed=searcher().count(unconfirmed()),
    )


def _found(wanted: str) -> list[Record]:
    """By number, also a draft or a withdrawn record; else by words."""
    hidden = (
        editor().held(stub.id) for stub in searcher().records(number_query(wanted), hidden=True)
    )
    numbered = [held.record for held in hidden if held] or lookup(searcher(), wanted)
    return numbered or [
        hit.record
        for hit in run_search(searcher(), SearchState(wanted), settings(), facets=()).hits
    ]
