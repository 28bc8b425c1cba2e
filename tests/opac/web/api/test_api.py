import pytest

from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.fields.facets import FACETS
from tests.opac.web.sites import page, site, words


def problem(response, status):
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert response.json["status"] == status
    return response.json["detail"]


def test_a_search_leads_to_a_record_that_its_number_finds_too(client):
    found = client.get("/api/v1/search?q=wereng&kind=project&per_page=1").json
    hit = found["hits"][0]
    assert set(found["facets"]) == set(FACETS)
    assert set(hit) == {"id", "kind", "numbers", "title", "year", "status"}
    whole = client.get(f"/api/v1/records/{hit['id']}").json
    assert hit.items() <= whole.items()
    assert client.get(f"/api/v1/lookup?number={hit['numbers'][0]}").json["records"] == [whole]
    assert client.get("/api/v1/lookup?number=ID1900000001").json["records"] == []


def test_the_api_suggests_but_never_swaps_a_query(client):
    found = client.get("/api/v1/search?q=jaggung").json
    assert (found["total"], found["suggestions"][0]) == (0, "jagung")


def test_facet_labels_follow_the_language_and_values_do_not(client):
    kinds = client.get("/api/v1/search?lang=th").json["facets"]["kind"]
    assert ("project", "โครงการวิจัย") in [(each["value"], each["label"]) for each in kinds]


def test_completions(client):
    found = client.get("/api/v1/complete?q=jagu").json["completions"]
    assert {"text": "jagung", "kind": "concept", "note": "maize"} in found
    assert client.get("/api/v1/complete").json == {"completions": []}


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("search?per_page=101", 400, "per_page"),
        ("search?page=0", 400, "page"),
        ("search?year_from=soon", 400, "year_from"),
        ("search?sort=colour", 400, "sort"),
        ("search?q=" + "a" * 2001, 400, "2000"),
        ("complete?q=" + "a" * 2001, 400, "2000"),
        ("lookup", 400, "number"),
        ("records/nonesuch", 404, "nonesuch"),
        ("nonesuch", 404, "address"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_errors_are_problems_that_name_their_cause(client, path, status, cause):
    assert cause in problem(client.get(f"/api/v1/{path}"), status)


def test_a_wrong_method_says_which_are_allowed(client):
    response = client.delete("/api/v1/search")
    assert "DELETE" in problem(response, 405)
    assert "GET" in response.headers["Allow"]


def test_a_page_gives_a_problem_to_a_program_that_asks_for_json(client):
    problem(client.get("/records/nonesuch", headers={"Accept": "application/json"}), 404)
    assert "ไม่พบหน้านี้" in words(page(client, "/records/nonesuch?lang=th", 404))


@pytest.mark.parametrize(
    ("fault", "status"), [(EngineUnavailable, 503), (CatalogError, 503), (ZeroDivisionError, 500)]
)
def test_a_catalogue_that_cannot_answer_says_so_and_keeps_its_secrets(
    sample_library, fault, status
):
    app = site(sample_library)
    client = app.test_client()
    assert client.get("/healthz").json == {
        "status": "ok",
        "records": sample_library.searcher().count(),
    }

    def broken():
        raise fault("/private/folder")

    app.extensions["opac"].searcher = broken
    for path in ("/healthz", "/api/v1/search"):
        response = client.get(path)
        assert "private" not in problem(response, status)
        assert ("Retry-After" in response.headers) == (status == 503)
    assert "private" not in words(page(client, "/search?q=padi", status))
