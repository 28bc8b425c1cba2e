"""The home page."""

from flask import Blueprint, render_template

from opac.search.run import run_search
from opac.search.state import SearchState
from opac.web.context import language, searcher, settings
from opac.web.public.subjects import category_tree

blueprint = Blueprint("home", __name__)

_NEWEST = 5


@blueprint.get("/")
def page() -> str:
    facets = ("category", "kind", "status")
    results = run_search(
        searcher(), SearchState(per_page=_NEWEST), settings(), language(), facets=facets
    )
    counts = {each.value: each.records for name in facets for each in results.facets[name]}
    return render_template(
        "home.html",
        total=results.total,
        counts=counts,
        groups=[group for group in category_tree(counts) if group.records],
        newest=[hit.record for hit in results.hits],
    )
