"""The home page and the search help."""

from flask import Blueprint, render_template

from opac.search.query.syntax import FIELD_NAMES
from opac.search.run import run_search
from opac.search.state import SearchState
from opac.web.context import language, settings, view
from opac.web.public.advanced import field_names
from opac.web.public.categories import category_tree

blueprint = Blueprint("home", __name__)

_NEWEST = 5


@blueprint.get("/")
def page() -> str:
    facets = ("category", "kind", "status")
    results = run_search(
        view(), SearchState(per_page=_NEWEST), settings(), language(), facets=facets
    )
    counts = {each.value: each.records for name in facets for each in results.facets[name]}
    return render_template(
        "home.html",
        total=results.total,
        counts=counts,
        groups=[group for group in category_tree(counts) if group.records],
        newest=[hit.record for hit in results.hits],
    )


@blueprint.get("/help")
def search_help() -> str:
    fields = field_names()
    words = {name: [word for word, to in FIELD_NAMES.items() if to == name] for name in fields}
    return render_template("search/help.html", fields=fields, field_words=words)
