"""Markup stays text; headers, limits and proxies."""

import io

import lxml.html
import pytest

from indexer.model import (
    Body,
    Conference,
    Copy,
    Descriptor,
    Field,
    Level,
    Number,
    Person,
    Project,
    Record,
    Relation,
    Text,
    Title,
)
from opac.web.guards import RateLimiter
from tests.opac.web.sites import href, page, site, texts

MARKUP = "padi \"'></title></script><xss onx=1>&amp;"


def marked_up(kind):
    """A record with markup in every place that holds text."""
    text, words = (
        [Text(MARKUP, MARKUP)],
        dict.fromkeys(("volume", "issue", "pages", "degree"), MARKUP),
    )
    level = Level(
        titles=[Title(MARKUP, MARKUP), Title(MARKUP, "en"), Title(MARKUP, variant=True)],
        people=[Person(MARKUP, MARKUP, MARKUP, text, [MARKUP], dates=MARKUP)],
        bodies=[Body(MARKUP, MARKUP, MARKUP)],
        conference=Conference(text, text, text, [MARKUP]),
        languages=[MARKUP],
        responsibility=MARKUP,
        **words,
        **dict.fromkeys(
            ("edition", "places", "publishers", "dates", "notes", "availability"), text
        ),
    )
    return Record(
        kind=kind,
        work=level,
        host=level,
        serial=level,
        year=2020,
        numbers=[Number("local", kind + MARKUP), Number("doi", f"10.5555/{MARKUP}")],
        descriptors=[Descriptor(MARKUP, subdivisions=[MARKUP])],
        abstracts=[Text(f"gogo {MARKUP}")],
        copies=[Copy(MARKUP, MARKUP, MARKUP)],
        urls=["javascript:alert(1)", " JavaScript:alert(1)", f"https://example.org/{MARKUP}"],
        relations=[Relation("translation", MARKUP)],
        project=Project(*[MARKUP] * 4, publications=[MARKUP], funder=MARKUP)
        if kind == "project"
        else None,
        source=[Field(MARKUP, f"^a{MARKUP}\x1f<", MARKUP)],
        **{name: [MARKUP] for name in ("categories", "databases", "forms", "call_numbers")},
        **dict.fromkeys(("scheme", "country", "type", "gmd", "special_area"), MARKUP),
    )


@pytest.fixture(scope="module")
def hostile(make_library):
    return site(make_library(marked_up("publication"), marked_up("project"))).test_client()


def assert_inert(document):
    assert not document.xpath("//*[local-name()='xss' or local-name()='XSS'] | //@onx | //@style")
    assert not document.xpath("//style | //script[not(@src) and not(@type='application/ld+json')]")
    for address in document.xpath("//@href | //@action | //@src"):
        assert address.startswith(("/", "#", "?", "http://", "https://"))


def test_markup_in_records_stays_text(hostile):
    ids = [hit["id"] for hit in hostile.get("/api/v1/search").json["hits"]]
    assert len(ids) == 2
    hostile.post("/marked", data={"mark": ids})
    parts = ("", "/staff", "/cite", "/card", "/export?format=ris&check=1")
    paths = [f"/records/{each}{part}" for each in ids for part in parts]
    paths += ["/", "/search", "/search?q=padi", "/search?q=gogo", "/search?q=xss", "/advanced"]
    paths += ["/search/facets/author", "/marked", "/marked?style=apa", "/cards", "/drawer"]
    for path in (*paths, "/researchers", "/institutions"):
        document = page(hostile, path)
        assert_inert(document)
        assert "xss" in document.text_content().lower(), path
    assert texts(page(hostile, "/search?q=padi"), "h2 a") == [MARKUP] * 2


@pytest.mark.parametrize(
    ("path", "names", "status"),
    [
        ("/search", "q", 200),
        ("/search", "within", 200),
        ("/search", "author not_descriptor category other", 200),
        ("/search", "sort q", 400),
        ("/search/facets/author", "q find", 200),
        ("/search/export", "q other", 200),
        ("/search/export", "format", 400),
        ("/thesaurus", "term lang", 200),
        ("/advanced", "words field", 200),
    ],
)
def test_markup_in_queries_stays_text(hostile, path, names, status):
    assert_inert(page(hostile, path, status, query_string=dict.fromkeys(names.split(), MARKUP)))


@pytest.mark.parametrize("path", ["/", "/nonesuch", "/api/v1/search", "/static/site.js"])
def test_every_response_has_the_protective_headers(client, path):
    headers = client.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize("name", ["site", "cards", "overlap", "people"])
def test_released_style_sheets_keep_their_addresses(client, name):
    sheet = client.get(f"/static/{name}.css")
    assert (sheet.status_code, sheet.mimetype) == (200, "text/css")


def test_static_files_are_versioned_and_cached(client):
    address = href(page(client, "/"), "link[rel=stylesheet]")
    sheet = client.get(address, headers={"Accept-Encoding": "gzip"})
    assert (sheet.mimetype, sheet.content_encoding) == ("text/css", "gzip")
    assert sheet.cache_control.max_age == 365 * 24 * 3600
    assert "Cookie" not in sheet.vary
    assert client.get(address, headers={"If-None-Match": sheet.headers["ETag"]}).status_code == 304
    assert client.get(address, headers={"Accept-Encoding": "gzip;q=0"}).content_encoding is None
    assert client.get("/static/../base.html").status_code == 404


def test_a_long_body_is_refused_whether_or_not_it_declares_its_length(sample_library):
    client = site(sample_library, max_request_bytes=1000).test_client()
    declared = client.post("/api/v1/overlap", json={"text": "padi " * 300})
    assert (declared.status_code, "1000" in declared.json["detail"]) == (413, True)
    endless = {
        "wsgi.input_terminated": True,
        "CONTENT_LENGTH": "",
        "wsgi.input": io.BytesIO(b"mark=" + b"a" * 2000),
    }
    chunked = client.post(
        "/marked", content_type="application/x-www-form-urlencoded", environ_overrides=endless
    )
    assert chunked.status_code == 413


def test_requests_are_earned_back_evenly():
    now = [0.0]
    limiter = RateLimiter(3, lambda: now[0])
    assert [limiter.wait("a") for _ in range(4)] + [limiter.wait("b")] == [0, 0, 0, 20, 0]
    now[0] = 20
    assert [limiter.wait("a"), limiter.wait("a")] == [0, 20]
    now[0] = 9999
    assert [limiter.wait("a") for _ in range(4)] == [0, 0, 0, 20]


def statuses(client, *forwarded):
    return [
        client.get("/api/v1/complete", headers={"X-Forwarded-For": each}).status_code
        for each in forwarded
    ]


def test_behind_a_proxy_each_client_has_its_own_limit(sample_library):
    client = site(sample_library, rate_limit=1, trusted_proxies=1).test_client()
    assert statuses(client, "192.0.2.1", "192.0.2.2", "192.0.2.9, 192.0.2.1") == [200, 200, 429]
    assert statuses(client, "192.0.2.2:5000", "2001:db8::1", "[2001:db8::2]:80") == [429, 200, 429]
    refused = client.get("/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert (refused.status_code, int(refused.headers["Retry-After"]) <= 60) == (429, True)
    for path in ("/healthz", "/static/site.css"):
        assert client.get(path, headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 200


def test_without_a_proxy_its_header_is_not_believed(sample_library):
    client = site(sample_library, rate_limit=1).test_client()
    assert statuses(client, "192.0.2.1", "192.0.2.2") == [200, 429]


@pytest.mark.parametrize(
    ("settings", "start", "options"),
    [
        ({}, "", {"base_url": "http://localhost/katalog"}),
        ({"trusted_proxies": 1}, "", {"headers": {"X-Forwarded-Prefix": "/katalog"}}),
        ({"base_url": "https://example.org/katalog/"}, "", {}),
        ({"base_url": "https://example.org/katalog"}, "/katalog", {}),
    ],
)
def test_under_a_prefix_every_link_stays_under_it(
    sample_library, path_of, settings, start, options
):
    client = site(sample_library, **settings).test_client()
    record = path_of("C00701")
    paths = [
        "/",
        "/search?q=padi&kind=project",
        "/search?q=zzz",
        "/thesaurus?concept=rice",
        "/nonesuch",
    ]
    paths += [
        record,
        f"{record}/cite",
        f"{record}/export",
        "/drawer",
        "/overlap",
        "/numbers",
        "/researchers",
    ]
    for path in paths:
        document = lxml.html.fromstring(client.get(start + path, **options).text)
        local = document.xpath(
            "(//@href | //@action | //@src | //@data-complete)[starts-with(., '/')]"
        )
        assert len(local) > 15
        assert [address for address in local if not address.startswith("/katalog/")] == [], path
    marking = client.post(f"{start}/marked", data={"mark": record.rpartition("/")[2]}, **options)
    assert marking.location.startswith("/katalog/marked")
    assert "Path=/katalog" in marking.headers["Set-Cookie"]


def test_a_client_cannot_move_the_links_of_a_site_with_a_base_url(sample_library):
    app = site(sample_library, base_url="https://example.org", trusted_proxies=1)
    page = app.test_client().get("/", headers={"X-Forwarded-Prefix": "/elsewhere"}).text
    assert 'action="/search"' in page
    assert "elsewhere" not in page
