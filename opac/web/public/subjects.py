"""Browsing by subject, with counts: the tree of categories, and the thesaurus."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from flask import Blueprint, abort, render_template, request

from analyzers.languages import languages
from analyzers.sorting import sort_key
from indexer.common.i18n import N_, _
from indexer.index.fields.facets import FACETS
from indexer.index.protocol import FacetRequest, Request
from indexer.index.searcher import Searcher
from indexer.model.codes import categories
from indexer.model.concept import SCIENTIFIC
from indexer.vocabulary import Concept
from opac.search.run import facet_values, search_query
from opac.search.state import SearchState
from opac.web.context import language, searcher, settings
from opac.web.display import code_label, quoted

blueprint = Blueprint("subjects", __name__)

_MOST_MATCHES = 100
_TERM_LANGUAGES = (*languages(), SCIENTIFIC)
_TOPICS = {
    N_("Crops and trees"): ("crop", "tree"),
    N_("Animals and fish"): ("animal", "fish"),
    N_("Pests, diseases and other organisms"): ("pest", "disease", "weed", "organism"),
    N_("Practices, inputs and equipment"): ("practice", "input", "equipment"),
    N_("Soil and environment"): ("soil", "environment"),
    N_("Products and processing"): ("product", "processing"),
    N_("Traits, parts and substances"): ("trait", "part", "substance"),
    N_("Economics and society"): ("economics",),
    N_("Methods and disciplines"): ("method", "discipline"),
    N_("Places"): ("place",),
}
_OTHER_TOPIC = N_("Other concepts")


class Category(NamedTuple):
    code: str
    label: str
    records: int
    members: list["Category"]


class Heading(NamedTuple):
    """A concept in a list."""

    id: str
    label: str
    records: int  # with this very descriptor
    narrower: int


class _Usage(NamedTuple):
    counts: dict[str, tuple[str, int]]  # concept id -> its facet value and its records
    tops: list[Concept]  # the broadest concepts that lead down to a record


# Weak, so that an index that has been replaced can be closed and deleted.
_usages: WeakKeyDictionary[Searcher, _Usage] = WeakKeyDictionary()


def category_tree(counts: Mapping[str, int]) -> list[Category]:
    def category(code: str, members: list[Category]) -> Category:
        return Category(code, code_label("category", code), counts.get(code, 0), members)

    return [
        category(group, [category(code, []) for code in codes])
        for group, codes in categories().items()
    ]


@blueprint.get("/categories")
def categories_page() -> str:
    values = facet_values(searcher(), SearchState(), settings(), "category", language())
    tree = category_tree({each.value: each.records for each in values})
    return render_template("subjects/categories.html", groups=tree)


@blueprint.get("/thesaurus")
def thesaurus_page() -> str:
    if "concept" in request.args:
        return _concept_page(searcher().thesaurus.get(request.args["concept"]) or abort(404))
    wanted = request.args.get("term", "").strip()[: settings().max_query_length]
    headings = [_heading(each) for each in _matching(wanted.casefold())] if wanted else []
    return render_template(
        "subjects/thesaurus.html",
        wanted=wanted,
        headings=headings,
        topics=[] if wanted else _by_topic(_usage().tops),
        cut=len(headings) == _MOST_MATCHES,
    )


def _concept_page(concept: Concept) -> str:
    thesaurus, label = searcher().thesaurus, searcher().thesaurus.label(concept, language())
    key, records = _usage().counts.get(concept.id, ("", 0))
    anywhere = SearchState(q=quoted(label) if " " in label else label)
    with_narrower = anywhere.changed(narrower=True)
    return render_template(
        "subjects/concept.html",
        concept=concept,
        label=label,
        key=key,
        records=records,
        searches=[
            (search, searcher().count(search_query(searcher(), search, settings())))
            for search in (anywhere, with_narrower)
        ],
        trail=_trail(concept),
        broader=_headings(thesaurus.broader(concept.id)),
        narrower=_headings(thesaurus.narrower(concept.id)),
        related=_headings(thesaurus.related(concept.id)),
        term_languages=_TERM_LANGUAGES,
    )


def _by_topic(concepts: list[Concept]) -> list[tuple[str, list[Heading]]]:
    """A general concept, such as crops, goes where its narrower terms do."""
    topics: dict[str, list[Concept]] = {name: [] for name in (*_TOPICS, _OTHER_TOPIC)}
    for concept in concepts:
        kinds = (each.kind for each in (concept, *searcher().thesaurus.narrower(concept.id)))
        names = (name for kind in kinds for name in _TOPICS if kind in _TOPICS[name])
        topics[next(names, _OTHER_TOPIC)].append(concept)
    return [(_(name), _headings(members)) for name, members in topics.items() if members]


def _trail(concept: Concept) -> list[Heading]:
    """One way down to the concept. A faulty vocabulary may go round in a circle."""
    steps = {concept.id: concept}
    while (above := searcher().thesaurus.broader(concept.id)) and above[0].id not in steps:
        concept = steps[above[0].id] = above[0]
    return [_heading(step) for step in reversed(steps.values())][:-1]


def _matching(wanted: str) -> list[Concept]:
    """The concepts with a term that holds the text: exact ones first, then those most used."""
    counts, ranked = _usage().counts, []
    for concept in searcher().thesaurus:
        terms = [term.casefold() for code, term in concept.terms() if code in _TERM_LANGUAGES]
        if any(wanted in term for term in terms):
            ranked.append((wanted not in terms, -counts.get(concept.id, ("", 0))[1], concept))
    ranked.sort(key=lambda entry: entry[:2])
    return [concept for *_order, concept in ranked[:_MOST_MATCHES]]


def _headings(concepts: Iterable[Concept]) -> list[Heading]:
    return sorted(map(_heading, concepts), key=lambda heading: sort_key(heading.label))


def _heading(concept: Concept) -> Heading:
    thesaurus = searcher().thesaurus
    _key, records = _usage().counts.get(concept.id, ("", 0))
    below = len(thesaurus.narrower(concept.id))
    return Heading(concept.id, thesaurus.label(concept, language()), records, below)


def _usage() -> _Usage:
    if searcher() not in _usages:
        _usages[searcher()] = _count()
    return _usages[searcher()]


def _count() -> _Usage:
    field, thesaurus = FACETS["descriptor"].field.name, searcher().thesaurus
    counts = searcher().search(Request(limit=0, facets=[FacetRequest(field, None)])).facets[field]
    found = ((thesaurus.find(count.key), count) for count in counts)
    used = [(concept, count) for concept, count in found if concept]
    reached = {concept.id: concept for concept, _count in used}
    for concept, _count in used:
        reached.update((above.id, above) for above in thesaurus.broader(concept.id, deep=True))
    return _Usage(
        counts={concept.id: (count.key, count.records) for concept, count in used},
        tops=[concept for concept in reached.values() if not thesaurus.broader(concept.id)],
    )
