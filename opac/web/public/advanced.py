"""The advanced form and the search help. The form only writes an ordinary search address."""

from itertools import zip_longest

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from indexer.common.i18n import N_, _
from opac.search.query import FIELDS, advanced_text
from opac.search.query.syntax import FIELD_NAMES
from opac.search.run import run_search
from opac.search.state import SearchState
from opac.web.context import current_search, language, searcher, settings
from opac.web.links import search_href
from opac.web.public.facets import facet_title

blueprint = Blueprint("advanced", __name__)

_FIELD_LABELS = {
    "title": N_("Title"),
    "author": N_("Author"),
    "descriptor": N_("Descriptor"),
    "abstract": N_("Abstract"),
    "speciality": N_("Speciality"),
    "institution": N_("Institution"),
    "source": N_("Journal, series or conference"),
    "publisher": N_("Publisher"),
    "note": N_("Notes"),
    "year": N_("Year"),
    "number": N_("Number"),
    "category": N_("Category code"),
}
_ROW = ("operator", "field", "mode", "words")
_LIMITS = ("kind", "status", "category", "language", "type", "form", "database", "country")


@blueprint.get("/advanced")
def page() -> ResponseReturnValue:
    if "words" in request.args:
        rows = zip_longest(*map(request.args.getlist, _ROW), fillvalue="")
        return redirect(search_href(current_search().changed(q=advanced_text(rows))))
    held = run_search(
        searcher(), SearchState(per_page=1), settings(), language(), facets=_LIMITS
    ).facets
    held["category"].sort()
    limits = [(name, facet_title(name), held[name]) for name in _LIMITS if held[name]]
    return render_template("search/advanced.html", fields=_field_labels(), limits=limits)


@blueprint.get("/help")
def search_help() -> str:
    fields = _field_labels()
    words = {name: [word for word, to in FIELD_NAMES.items() if to == name] for name in fields}
    return render_template("search/help.html", fields=fields, field_words=words)


def _field_labels() -> dict[str, str]:
    return {field: _(_FIELD_LABELS.get(field, field)) for field in FIELDS}
