"""`match=meaning`, and what a search with few results offers."""

import pytest
from lxml import html

from opac.web import create_app
from tests.builders import project, publication

QUERY = "customer satisfaction in hotels"
INDONESIAN, THAI = "Kepuasan pelanggan hotel di Bali", "ความพึงพอใจของลูกค้าโรงแรม"


@pytest.fixture(scope="module")
def client(make_library):
    library = make_library(
        publication(INDONESIAN),
        project(THAI),
        publication("Customer satisfaction in hotels and inns"),
        publication("Kepuasan pelanggan hotel rahasia", state="draft"),
        publication("Soil erosion"),
    )
    return create_app(library).test_client()


def found(client, **params):
    return client.get("/api/v1/search", query_string={"q": QUERY, **params}).json


def offered(client, **params):
    page = html.fromstring(client.get("/search", query_string={"q": QUERY, **params}).text)
    return [link.text_content() for link in page.cssselect("#close-in-meaning .record-item h3 a")]


def test_meaning_crosses_languages_and_all_stays_exact(client):
    assert found(client)["total"] == 1
    answer = found(client, match="meaning")
    assert answer["total"] == 3 and {INDONESIAN, THAI} < {hit["title"] for hit in answer["hits"]}


def test_facets_count_what_their_filters_then_find(client):
    for kind in found(client, match="meaning")["facets"]["kind"]:
        assert found(client, match="meaning", kind=kind["value"])["total"] == kind["count"]
    pages = [found(client, match="meaning", per_page=2, page=page)["hits"] for page in (1, 2)]
    assert pages[0] + pages[1] == found(client, match="meaning")["hits"]


def test_few_results_offer_others_apart(client):
    assert sorted(offered(client)) == [INDONESIAN, THAI]
    assert offered(client, kind="project") == [THAI]


@pytest.mark.parametrize(
    "params",
    [
        {"exact": 1},
        {"q": f'"{QUERY}"'},
        {"q": "title:hotels"},
        {"match": "meaning"},
        {"q": "zzyzx"},
    ],
)
def test_an_exact_question_gets_no_offer(client, params):
    assert offered(client, **params) == []


def test_the_model_finds_what_no_word_does(make_library, model_on):
    library = make_library(
        publication("Youngsters abandon their hamlets"), publication("Soil erosion")
    )
    search = {"q": "วัยรุ่นย้ายออกจากหมู่บ้าน", "match": "meaning"}
    library.catalog.embedder.run()
    assert found(create_app(library).test_client(), **search)["hits"][0]["title"].startswith(
        "Young"
    )
