"""The two engines side by side on real records, asked through the API."""

import random
import re
from dataclasses import replace
from statistics import fmean

import pytest

from indexer.index.fields.facets import FACETS
from indexer.index.protocol import FacetRequest, Request
from opac.search.run import search_request
from opac.search.state import SearchState
from opac.web import create_app
from tests.builders import batch
from tests.indexer.index.solr.machines import machine, moved_over
from tests.indexer.index.solr.shared_cluster import drop, new_options, shared_cluster
from tests.opac.search.query import rows as table

pytestmark = pytest.mark.solr

COUNTED = [FacetRequest(each.field.name, ignoring=name) for name, each in FACETS.items()]
SEARCHES = [
    *map(
        SearchState, ["", "rice", "padi", "ข้าว", "soil water", '"soil moisture"', "fert*", "почвы"]
    ),
    *map(
        SearchState, ["wheat OR maize", "yield NOT wheat", "title:(growth yield)", "author:Silva"]
    ),
    SearchState("effect of nitrogen on the yield of winter wheat", match="any"),
    SearchState("cereals", narrower=True),
    SearchState("growing", exact=True),
    SearchState("soil", year_from=2013, year_to=2015),
    SearchState(include=(("language", "en"), ("language", "id")), exclude=(("country", "RU"),)),
]


@pytest.fixture(scope="module")
def rows(cases):
    return table.read_rows(cases / "language.tsv")


@pytest.fixture(scope="module")
def libraries(pytestconfig, shared, rows, make_library, run_opac, tmp_path_factory):
    options = new_options(shared_cluster(pytestconfig))
    whoosh = make_library(shared / "real" / "agris", *table.language_records(rows))
    assert whoosh.searcher().count() > 3_800
    yield whoosh, moved_over(whoosh, tmp_path_factory.mktemp("agris"), options, run_opac)
    drop(options)


def results(libraries, search, limit):
    for library in libraries:
        asked = search_request(library.searcher(), search, library.settings)
        yield library.searcher().search(replace(asked, limit=limit, facets=COUNTED))


def counts(result):
    return {field: [(c.key, c.records) for c in each] for field, each in result.facets.items()}


def ids(result):
    return [hit.record.id for hit in result.hits]


def test_hit_sets_and_facet_counts_are_equal(libraries, rows):
    queries = dict.fromkeys(row["query"] for row in rows)
    for search in [*SEARCHES, *map(SearchState, queries)]:
        whoosh, solr = results(libraries, search, 5_000)
        assert whoosh.total == solr.total == len(solr.hits), search
        assert set(ids(whoosh)) == set(ids(solr)), search
        assert counts(whoosh) == counts(solr), search
        assert search not in SEARCHES or (solr.hits and any(solr.facets.values())), search


def test_queries_at_the_stated_limits(libraries):
    settings = libraries[0].settings
    abstracts = [
        text.value for record in libraries[0].searcher().scan() for text in record.abstracts
    ]
    english = " ".join(text for text in abstracts[:200] if text.isascii())
    words = " ".join(dict.fromkeys(re.findall(r"\b[a-z]{3,6}\b", english)))
    pasted = words[: settings.max_query_length]
    nested = "soil"
    for depth in range(settings.max_query_depth - 1):
        nested = f"({'rice OR' if depth % 2 else 'water'} {nested})"
    for search in (SearchState(pasted, match="any"), SearchState(pasted), SearchState(nested)):
        whoosh, solr = results(libraries, search, 10)
        assert (whoosh.total, counts(whoosh)) == (solr.total, counts(solr))
        assert len(set(ids(whoosh)) & set(ids(solr))) >= len(whoosh.hits) * 0.6

    proposal = {"text": english[: settings.max_proposal_length]}
    for library in libraries:
        assert (
            create_app(library)
            .test_client()
            .post("/api/v1/overlap", json=proposal)
            .json["publications"]
        )


def test_every_value_of_every_facet_has_the_same_count(libraries):
    request = Request(
        limit=0, facets=[FacetRequest(each.field.name, None) for each in FACETS.values()]
    )
    whoosh, solr = (counts(library.searcher().search(request)) for library in libraries)
    assert whoosh == solr and len(solr["author_key"]) > 5_000


def test_the_first_ten_are_nearly_the_same(libraries):
    titles = sorted(record.title for record in libraries[0].searcher().scan())
    shares = []
    for title in random.Random(1).sample(titles, 40):
        words = [word for word in title.split() if word.isalpha()][:3]
        whoosh, solr = results(libraries, SearchState(" ".join(words).lower(), match="any"), 10)
        shares.append(len(set(ids(whoosh)) & set(ids(solr))) / len(whoosh.hits))
    assert fmean(shares) > 0.85


def test_every_language_row_holds_on_solr(rows, pytestconfig, tmp_path):
    options = new_options(shared_cluster(pytestconfig))
    library = machine(tmp_path, options)
    library.catalog.load([batch(*table.language_records(rows))])
    assert table.language_failures(create_app(library).test_client(), rows) == []
    drop(options)
