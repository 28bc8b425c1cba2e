"""The tree of subject categories, with counts."""

from collections.abc import Mapping
from typing import NamedTuple

from flask import Blueprint, render_template

from indexer.model.codes import categories
from opac.search.run import facet_values
from opac.search.state import SearchState
from opac.web.context import language, settings, view
from opac.web.display import code_label

blueprint = Blueprint("categories", __name__)


class Category(NamedTuple):
    code: str
    label: str
    records: int
    members: list["Category"]


def category_tree(counts: Mapping[str, int]) -> list[Category]:
    def category(code: str, members: list[Category]) -> Category:
        return Category(code, code_label("category", code), counts.get(code, 0), members)

    return [
        category(group, [category(code, []) for code in codes])
        for group, codes in categories().items()
    ]


@blueprint.get("/categories")
def page() -> str:
    values = facet_values(view(), SearchState(), settings(), "category", language())
    tree = category_tree({each.value: each.records for each in values})
    return render_template("subjects/categories.html", groups=tree)
