import gzip

import pytest
import rispy

from opac.formats.export import FORMATS
from tests.opac.web.sites import href, page, site, texts, titles, words


@pytest.fixture
def hits(client):
    return client.get("/api/v1/search?q=rice&sort=title&per_page=100").json["hits"]


def ris_titles(response):
    return [entry.get("title") or entry["primary_title"] for entry in rispy.loads(response.text)]


def test_marking_returns_to_the_button_and_the_list_keeps_its_order(client, hits):
    for hit in (hits[2], hits[0], hits[2]):
        answer = client.post("/marked", data={"mark": hit["id"], "next": "/search?q=rice"})
        assert answer.location == f"/search?q=rice#mark-{hit['id']}"
    expected = [hits[2]["title"], hits[0]["title"]]
    assert titles(page(client, "/marked")) == expected
    assert ris_titles(client.get("/marked/export?format=ris")) == expected
    assert len(page(client, "/marked?style=apa").cssselect(".citation")) == 2
    assert len(page(client, "/search?q=rice&sort=title").cssselect("[aria-pressed=true]")) == 2
    client.post("/marked", data={"unmark": hits[2]["id"]})
    assert titles(page(client, "/marked")) == expected[1:]
    client.post("/marked", data={"clear": "1"})
    assert client.get_cookie("marked") is None


def test_a_full_list_refuses_more_and_loses_nothing(sample_library, hits):
    client = site(sample_library, max_marked=2).test_client()
    client.post("/marked", data={"mark": [hit["id"] for hit in hits[:2]]})
    refused = client.post("/marked", data={"mark": hits[2]["id"]})
    assert (refused.status_code, "at most 2 records" in refused.text) == (400, True)
    assert len(titles(page(client, "/marked"))) == 2


def test_a_record_that_has_gone_is_dropped_with_a_word(client, hits):
    client.set_cookie("marked", f"0000000000000000.{hits[0]['id']}.<b>")
    assert texts(page(client, "/marked"), ".notice")[0].startswith("2 marked records are no longer")
    assert client.get_cookie("marked").value == hits[0]["id"]


@pytest.mark.parametrize(
    "target", ["//example.org", "/\\example.org", "https://example.org", "/\t/example.org"]
)
def test_marking_never_leads_off_the_site(client, target):
    assert client.post("/marked", data={"next": target}).location == "/marked"


def test_another_sites_form_cannot_change_the_list(client):
    answer = client.post("/marked", data={"clear": "1"}, headers={"Sec-Fetch-Site": "cross-site"})
    assert (answer.status_code, answer.headers.get("Set-Cookie")) == (403, None)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_is_offered_and_downloads(client, path_of, name):
    address = f"{path_of('ID2021000105')}/export"
    assert page(client, address).cssselect(f"[name=format][value={name}]")
    ready = page(client, f"{address}?format={name}&check=1&scheme=agrin&encoding=")
    download = client.get(href(ready, "a", "Download"))
    assert download.mimetype == FORMATS[name].media_type
    assert download.headers["Content-Disposition"].endswith(f".{FORMATS[name].extension}")
    assert len(download.data) > 200


def test_a_search_is_streamed_whole_and_in_its_order(client, hits, monkeypatch):
    monkeypatch.setattr("opac.web.public.exports._BATCH", 7)
    address = (
        href(page(client, "/search?q=rice&sort=title&page=2"), "a", "Export these") + "&format=ris"
    )
    plain = client.get(address)
    assert plain.is_streamed
    assert ris_titles(plain) == [hit["title"] for hit in hits]
    assert (
        gzip.decompress(client.get(address, headers={"Accept-Encoding": "gzip"}).data) == plain.data
    )


def test_what_a_format_cannot_hold_is_told(client):
    link = client.get("/search/export?kind=project&format=bibtex").headers["Link"]
    report = page(client, link[1 : link.index(">")])
    assert any("specialities" in loss for loss in texts(report, ".losses li"))


def test_the_size_limit_is_stated_and_kept(sample_library):
    client = site(sample_library, max_export_records=5).test_client()
    assert "up to 5 records" in words(page(client, "/search/export?category=K"))
    assert "may hold 5 records" in words(page(client, "/search/export"))
    assert "may hold 5 records" in words(page(client, "/search/export?format=ris", 400))


@pytest.mark.parametrize(
    "query", ["format=pdf", "format=isis&encoding=nonesuch", "format=isis&scheme=x"]
)
def test_an_unknown_format_or_option_is_refused_before_the_file_starts(client, query):
    page(client, f"/search/export?{query}", 400)
