"""No e-mail address, birth year or draft on any route."""

import pytest
from lxml import html

from indexer.model import Field, Number, Person
from indexer.store import Store
from indexer.store.rows import Row
from opac.web import create_app
from tests.builders import project
from tests.indexer.intake.privacy.walking import protocol_paths, requests, text_of

DRAFT_NUMBER = "TAB000025490007"
# The e-mail address, the birth years and the draft's title in the cases, and what is added below.
SECRETS = ["somchai@", "-d54", "birth_year", "เปลือกสับปะรด", "Rahasia", "rahasia"]
WORDS = ["", "Somchai", "Teladan", "อาหารแพะนม", "แพะ", "rah*", "percobaan", "TAB000025460101"]


@pytest.fixture(scope="module")
def library(make_library, cases):
    hidden = project(
        "Percobaan rahasia",
        authors=[Person("Rahasia, A.", specialities=["Rahasia"])],
        descriptors=["Rahasia"],
        institution="Balai Rahasia",
        numbers=[Number("caris", "ID200400158")],
        source=[Field("10", "Rahasia")],
        state="draft",
    )
    return make_library(cases / "thai-tab.iso", cases / "caris.iso", hidden)


def leaks(text):
    return [secret for secret in SECRETS if secret in text]


def test_the_secrets_are_in_the_store(library):
    with Store.open(library.catalog.path) as store:
        stored = repr([Row(*row).record() for row in store.execute("SELECT * FROM records")])
    assert leaks(stored) == SECRETS


def test_no_route_shows_a_secret(library):
    app = create_app(library)
    client, stubs = app.test_client(), list(library.searcher().scan(hidden=True))
    ids, drafts = [r.id for r in stubs], [r.id for r in stubs if r.state == "draft"]
    assert len(drafts) == 2
    for rule, method, path, options in requests(app, ids, WORDS, [DRAFT_NUMBER, "ID200400158"]):
        response = client.open(path, method=method, **options)
        text = text_of(response)
        if rule.endpoint != "openapi.document":  # which names the model's fields
            assert leaks(text) == [], (path, options)
        if any(draft in path for draft in drafts):
            closed = path.startswith("/desk") or rule.endpoint.startswith("writing.")
            assert response.status_code in ((401, 403, 404, 405) if closed else (404, 405)), path
        else:
            assert not [draft for draft in drafts if draft in text], (path, options)
    for path in protocol_paths(ids):
        text = text_of(client.get(path))
        assert leaks(text) == [], path
        assert ("idDoesNotExist" in text) == any(draft in path for draft in drafts), path


def test_nor_does_any_page_that_the_site_links_to(library):
    client, seen, waiting = create_app(library).test_client(), set(), ["/", "/search"]
    while waiting and len(seen) < 250:
        response = client.get(path := waiting.pop(0))
        assert leaks(text_of(response)) == [] or "openapi" in path, path
        if response.mimetype == "text/html":
            links = {
                link.partition("#")[0] for link in html.fromstring(response.text).xpath("//a/@href")
            }
            fresh = sorted(
                a
                for a in links - seen
                if a.startswith("/") and not a.startswith("/search?") and "lang=" not in a
            )
            seen.update(fresh)
            waiting += fresh
    assert any("researcher" in path for path in seen)


def test_staff_get_them_and_are_told_of_the_drafts(library, run_opac):
    result = run_opac(
        "export", "--format", "marcxml", "--with-private", "--catalog", library.folder
    )
    assert {"somchai@", "birth_year", "เปลือกสับปะรด", "Rahasia"} <= set(leaks(result.stdout))
    assert "drafts in this file: 2" in result.stderr
