import json
from urllib.parse import parse_qs
from urllib.robotparser import RobotFileParser

import pytest
from lxml import etree, html

from opac.web import create_app
from opac.web.public import feeds
from tests.builders import batch, publication

MARKUP = '</script><b>"Padi" & more'


@pytest.fixture(scope="module")
def library(make_library, cases):
    return make_library(cases / "agrin.iso", cases / "caris.iso", publication(MARKUP, "ID20039999"))


@pytest.fixture(scope="module")
def site(library):
    return create_app(library).test_client()


def page_of(site, number, kind="publication"):
    records = site.get(f"/api/v1/lookup?number={number}").json["records"]
    (record,) = [each for each in records if each["kind"] == kind]
    page = html.fromstring(site.get(f"/records/{record['id']}").text)
    tags = {meta.get("name"): meta.get("content") for meta in reversed(page.xpath("//meta"))}
    linked = json.loads(page.xpath("string(//script[@type='application/ld+json'])"))
    return tags, linked, parse_qs(page.xpath("string(//span[@class='Z3988']/@title)"))


def test_an_article_describes_itself_three_ways(site):
    tags, linked, coins = page_of(site, "ID2003000705")
    wanted = {"author": "Sriyadi, B.", "volume": "12", "firstpage": "49", "lastpage": "57"}
    assert {name: tags[f"citation_{name}"] for name in wanted} == wanted
    assert (linked["@type"], len(linked["author"])) == ("ScholarlyArticle", 4)
    assert (coins["rft.genre"], coins["rft.issn"]) == (["article"], ["0853-0808"])
    assert coins["rft.jtitle"] == [tags["citation_journal_title"]] == [linked["isPartOf"]["name"]]


def test_a_project_is_a_research_project(site):
    _, linked, _ = page_of(site, "ID200400157", "project")
    assert linked["@type"] == "ResearchProject"
    assert linked["funder"]["name"] == "Example Technology Project (ETP)"


def test_markup_stays_text(site):
    tags, linked, coins = page_of(site, "ID20039999")
    assert [tags["citation_title"], linked["name"], *coins["rft.btitle"]] == [MARKUP] * 3
    feed = etree.fromstring(site.get("/feed.atom", query_string={"q": f"{MARKUP}\x01"}).data)
    assert feed.findtext("{*}entry/{*}title") == MARKUP


def test_a_feed_follows_a_search(make_library, cases, monkeypatch):
    library = make_library(cases / "agrin.iso")
    site = create_app(library).test_client()
    first = site.get("/feed.atom?q=rice")
    assert (first.mimetype, first.text.count("<entry>")) == ("application/atom+xml", 1)
    known = {"If-None-Match": first.headers["ETag"]}
    assert site.get("/feed.atom?q=rice", headers=known).status_code == 304
    monkeypatch.setattr("indexer.catalog.journal.now", lambda: "2999-01-01T00:00:00Z")
    library.catalog.load([batch(publication("Padi gogo", year=1950), publication("Goats"))])
    feed = etree.fromstring(site.get("/feed.atom?q=rice", headers=known).data)
    assert [title.text[:9] for title in feed.iterfind("{*}entry/{*}title")] == [
        "Padi gogo",
        "Pemupukan",
    ]


def test_opensearch_templates_work(site):
    for url in etree.fromstring(site.get("/opensearch.xml").data).iterfind("{*}Url"):
        response = site.get(url.get("template").replace("{searchTerms}", "shallot"))
        assert (response.mimetype, "seed bulbs" in response.text) == (url.get("type"), True)


@pytest.mark.parametrize("size", [2, 1000])
def test_the_sitemap_lists_each_record_once(site, library, monkeypatch, size):
    monkeypatch.setattr(feeds, "_SITEMAP_URLS", size)

    def addresses(url):
        root = etree.fromstring(site.get(url).data)
        found = [each.text for each in root.iterfind("*/{*}loc")]
        return (
            found if root.tag.endswith("urlset") else [a for each in found for a in addresses(each)]
        )

    listed = [address.rpartition("/")[2] for address in addresses("/sitemap.xml")]
    assert listed == ["", *(record.id for record in library.searcher().scan())]


def test_robots_may_read_records_but_not_facet_combinations(site):
    robots = RobotFileParser()
    robots.parse(site.get("/robots.txt").text.splitlines())
    assert robots.can_fetch("*", "/records/0123456789abcdef")
    assert not robots.can_fetch("*", "/search?category=F&descriptor=rice")
    assert robots.site_maps() == ["http://localhost/sitemap.xml"]
