"""The proposal check and the people pages over HTTP, in a browser and on the command line."""

import json
import logging

import pytest
from axe_playwright_python.sync_playwright import Axe
from lxml import html

from opac.web import create_app

PROPOSAL = "Ketahanan varietas padi terhadap wereng cokelat"
THAI = "ความต้านทานของพันธุ์ข้าวต่อเพลี้ยกระโดดสีน้ำตาล"


@pytest.fixture(scope="module")
def app(sample_library):
    return create_app(sample_library)


@pytest.fixture
def client(app):
    return app.test_client()


def test_the_api_and_the_command_agree(client, run_opac, sample_library):
    answer = client.post("/api/v1/overlap", json={"text": PROPOSAL}).json
    assert answer["projects"][0]["numbers"][0] == "ID202200012"
    for match in answer["projects"] + answer["publications"]:
        assert {"id", "kind", "numbers", "title", "year", "score", "level", "shared"} <= set(match)
    result = run_opac("overlap", "-", "--json", "--catalog", sample_library.folder, input=PROPOSAL)
    assert json.loads(result.stdout) == answer


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "JSON"),
        (b"[]", "object"),
        (b"{}", "text"),
        (b'{"text": 5}', "text"),
        (b'{"text": "\xff"}', "JSON"),
        (b'{"text": "\\ud800"}', "JSON"),
        (b'{"text": " "}', "empty"),
        (json.dumps({"text": "ก" * 20_001}).encode(), "20000"),
    ],
    ids=range(8),
)
def test_a_bad_body_is_refused_with_its_cause(client, body, cause):
    response = client.post("/api/v1/overlap", data=body, content_type="application/json")
    assert (response.status_code, response.mimetype) == (400, "application/problem+json")
    assert cause in response.json["detail"]


def test_the_text_is_not_stored_logged_or_cached(client, sample_library, caplog):
    with caplog.at_level(logging.DEBUG):
        response = client.post("/overlap", data={"text": f"{PROPOSAL} rahasiaku"})
    assert "rahasiaku" in response.text
    assert response.headers["Cache-Control"] == "no-store"
    assert "rahasiaku" not in caplog.text + response.headers.get("Set-Cookie", "")
    files = [path for path in sample_library.folder.rglob("*") if path.is_file()]
    assert not any(b"rahasiaku" in path.read_bytes() for path in files)
    assert (
        "rahasiaku"
        not in html.fromstring(client.get("/overlap?text=rahasiaku").text).text_content()
    )


def test_markup_stays_text(client):
    markup = '</textarea><img src=x>"'
    page = html.fromstring(client.post("/overlap", data={"text": markup, "add": markup}).text)
    assert not page.xpath("//main//img")
    assert page.xpath("//textarea")[0].text == markup


def test_a_refused_text_is_given_back(client):
    response = client.post("/overlap", data={"text": "padi " * 4_100})
    page = html.fromstring(response.text)
    assert response.status_code == 400
    assert "20000" in page.get_element_by_id("refusal").text
    assert page.xpath("//textarea")[0].text == "padi " * 4_100


def test_nothing_close_is_said_plainly_with_what_was_searched(client):
    page = html.fromstring(client.post("/overlap", data={"text": "Noise of wind turbines"}).text)
    verdict = page.get_element_by_id("verdict").text_content()
    assert "Nothing close was found" in verdict
    assert "Projects searched: 45 (the newest from 2026)" in verdict


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp874"])
def test_a_file_in_any_usual_encoding(run_opac, sample_library, tmp_path, encoding):
    (tmp_path / "proposal.txt").write_bytes(f"{THAI}\r\n".encode(encoding))
    output = run_opac(
        "overlap", tmp_path / "proposal.txt", "--catalog", sample_library.folder
    ).stdout
    assert "ID202200012" in next(line for line in output.splitlines() if "likely" in line)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"%PDF-1.7", "damaged"), (b"padi " * 50_000, "20000")],
    ids=range(3),
)
def test_the_command_refuses_what_it_cannot_check(run_opac, sample_library, data, cause):
    result = run_opac("overlap", "-", "--catalog", sample_library.folder, input=data)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_every_link_between_people_and_institutions_leads_somewhere(client):
    waiting, seen = ["/researchers", "/institutions"], set()
    while waiting:
        response = client.get(address := waiting.pop())
        assert response.status_code == 200, address
        links = html.fromstring(response.text).xpath("//main//a/@href")
        fresh = {link for link in links if link.startswith(("/researchers?", "/institutions?"))}
        waiting += fresh - seen
        seen |= fresh
    assert len(seen) > 50
    assert client.get("/researchers?person=nobody").status_code == 404
    assert client.get("/institutions?institution=nowhere").status_code == 404


def test_a_researcher_checks_refines_and_prints_on_a_phone(browser, serve, app):
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.goto(f"{serve(app)}/overlap")
    page.get_by_label("Title or abstract").fill(THAI)
    page.get_by_role("button", name="Check the proposal").click()
    first = page.locator("#projects .record-item").first
    assert "wereng" in first.inner_text() and "Likely overlap" in first.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not Axe().run(page).response["violations"]

    page.get_by_label("brown planthopper").uncheck()
    page.get_by_label("Add concepts").fill("toleran kekeringan")
    page.get_by_role("button", name="Check again").click()
    assert "kekeringan" in first.inner_text()
    assert not page.get_by_label("brown planthopper").is_checked()

    page.emulate_media(media="print")
    printed = page.locator("main").inner_text()
    assert THAI in printed and "Left out by the researcher" in printed
    assert "Check again" not in printed
    page.emulate_media(media="screen")

    first.get_by_role("link", name="Contoh, S.").click()
    assert "Teladan, D." in page.locator("#co-workers").inner_text()
    page.get_by_role("link", name="Ketahanan varietas padi").click()
    assert "Reaksi dua puluh varietas" in page.locator("#similar").inner_text()
    page.close()
