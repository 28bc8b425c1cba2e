"""The card drawers, and the shelf beside a record."""

import re
from string import ascii_uppercase
from typing import NamedTuple

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.protocol import Request, Sort
from indexer.index.query import Query
from indexer.model import Record
from opac.search.drawers import (
    DRAWERS,
    Drawer,
    browse_page,
    entries_from,
    inverted,
    just_after,
    shelf,
    shelf_place,
    starts_with,
)
from opac.search.old_keys import current_key
from opac.search.references import Entry, with_other_headings
from opac.web.context import language, parameter, searcher, settings

blueprint = Blueprint("drawer", __name__)
blueprint.add_app_template_global(shelf_place)

CARDS_A_PAGE = 10

_THAI_INITIALS = "กขคฆงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรฤลวศษสหฬอฮ"
_CLASSES = [f"{hundred}00" for hundred in range(10)]
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_NEAREST = 30  # entries searched for the next one that has cards


class Page(NamedTuple):
    records: list[Record]
    total: int
    number: int
    pages: int


@blueprint.get("/drawer")
def drawer() -> ResponseReturnValue:
    chosen = DRAWERS.get(typed("by") or "author")
    if chosen is None:
        raise BadRequest(_("The drawers are: %(names)s.", names=", ".join(DRAWERS)))
    if key := typed("heading"):
        return _cards(chosen, key)
    at, before = typed("at"), typed("before")
    start = before or typed("start") or chosen.key(at)
    page = browse_page(searcher(), chosen, start, language(), backwards=bool(before))
    missing = bool(at) and not any(starts_with(entry, start) for entry in page.entries)
    return render_template(
        "drawer/drawer.html",
        drawer=chosen,
        at=at,
        page=page,
        missing=missing,
        inverted=inverted(searcher(), chosen, at) if missing else "",
        guides=_thumb_index(chosen),
    )


@blueprint.app_template_global()
def shelf_entries(record: Record) -> list[Entry]:
    return shelf(searcher(), record)


def typed(name: str) -> str:
    return _CONTROL.sub(" ", parameter(name)).strip()


def page_of_records(query: Query) -> Page:
    """The page asked for, in title order."""
    asked, last = typed("page") or "1", settings().max_page
    if not asked.isdecimal() or not 1 <= int(asked) <= last:
        raise BadRequest(_("The page must be a number from 1 to %(last)s.", last=last))
    offset = (int(asked) - 1) * CARDS_A_PAGE
    result = searcher().search(Request(query, {}, Sort("sort_title"), offset, CARDS_A_PAGE))
    pages = min(-(-result.total // CARDS_A_PAGE), last)
    return Page([hit.record for hit in result.hits], result.total, int(asked), pages)


def _cards(chosen: Drawer, key: str) -> ResponseReturnValue:
    """The cards behind one heading. A heading that has none shows its place in the drawer."""
    entry = next(iter(entries_from(searcher(), chosen, key, 1, language())), None)
    if entry is None or entry.key != key or not entry.records:
        # After a change of language, a concept's old heading has become a reference.
        if entry and entry.key == key and not entry.preferred and len(entry.references) == 1:
            return redirect(url_for(".drawer", by=chosen.name, heading=entry.references[0].key))
        is_gone = chosen.name == "author" and (entry is None or entry.key != key)
        if is_gone and (present := current_key(searcher(), chosen.field, key)):
            return redirect(url_for(".drawer", by=chosen.name, heading=present))
        return redirect(url_for(".drawer", by=chosen.name, start=key))
    if chosen.name == "author":
        entry = with_other_headings(searcher(), entry)
    sides = (
        entries_from(searcher(), chosen, key, _NEAREST, language(), backwards=True),
        entries_from(searcher(), chosen, just_after(key), _NEAREST, language()),
    )
    previous, following = (next((one for one in side if one.records), None) for side in sides)
    return render_template(
        "drawer/heading.html",
        drawer=chosen,
        entry=entry,
        page=page_of_records(entry.query(chosen.field)),
        previous=previous,
        following=following,
    )


def _thumb_index(chosen: Drawer) -> list[list[str]]:
    if chosen.name == "call_number":
        return [_CLASSES, list(ascii_uppercase)]
    thai = entries_from(searcher(), chosen, _THAI_INITIALS[0], 1, language())
    has_thai = bool(thai) and thai[0].key < "\u0e80"
    rows = [list(ascii_uppercase), *([list(_THAI_INITIALS)] if has_thai else [])]
    return rows[::-1] if language() == "th" else rows
