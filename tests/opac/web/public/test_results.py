"""The results page: what it shows, and that every link on it does what it says."""

import gzip
from urllib.parse import parse_qs, urlsplit

import pytest

from opac.web.public.facets import MOST_BARS, bars
from tests.builders import publication
from tests.opac.web.sites import href, page, site, texts, titles, total, words


def api_total(client, query):
    return client.get(f"/api/v1/search?{query}").json["total"]


def test_the_page_agrees_with_the_api_and_marks_matches(client):
    results = page(client, "/search?q=padi")
    hits = client.get("/api/v1/search?q=padi").json
    assert (total(results), titles(results)) == (hits["total"], [h["title"] for h in hits["hits"]])
    assert {"padi", "rice"} <= set(texts(results, "mark"))


def test_a_match_in_an_abstract_is_shown_in_its_passage(client):
    assert texts(page(client, "/search?q=curcumin&exact=1"), ".snippet mark") == ["curcumin"]


def test_a_match_in_a_title_that_the_list_leaves_out_is_shown_too(client):
    results = page(client, "/search?q=antioxidants+turmeric&exact=1&lang=th")
    assert texts(results, ".snippet mark") == ["Antioxidants", "turmeric"]


def test_a_match_in_a_name_is_marked(client):
    assert set(texts(page(client, "/search?q=Teladan"), "mark")) == {"Teladan"}


def test_paging_stops_at_the_limit_and_says_so(sample_library):
    last = page(site(sample_library, max_page=2).test_client(), "/search?page=2")
    assert not last.cssselect("[rel=next]")
    assert "Paging stops here" in words(last)


def test_each_facet_count_is_what_its_links_give(client):
    results = page(client, "/search?q=rice")
    assert len(results.cssselect("details[id^=facet-]")) == 12
    for group in results.cssselect("details[id^=facet-]"):
        tick, exclude = group.cssselect("li")[-1].findall("a")
        counted = int(texts(tick, ".count")[0])
        assert api_total(client, urlsplit(tick.get("href")).query) == counted
        assert api_total(client, urlsplit(exclude.get("href")).query) == total(results) - counted


def test_ticking_two_values_gives_either_and_a_chip_removes_one(client):
    one = page(client, href(page(client, "/search"), ".tick", "Forestry"))
    two = page(client, href(one, ".tick", "Plant protection"))
    assert total(two) == api_total(client, "category=K&category=H") > total(one)
    assert len(two.cssselect(".tick[aria-current]")) == 2
    assert titles(page(client, href(two, ".filters a", "Plant protection"))) == titles(one)
    assert href(two, ".filters a", "Clear all") == "/search"


def test_a_code_and_its_group_displace_each_other(client):
    group = page(client, "/search?category=f")
    assert href(group, ".tree details[open] .tick", "F30") == "/search?category=F30"
    code = page(client, "/search?category=F30")
    assert href(code, ".tree > li > .tick", "Plant science") == "/search?category=F"


def test_a_descriptor_typed_in_any_language_is_ticked_in_the_readers(client):
    results = page(client, "/search?descriptor=Padi&lang=th")
    assert texts(results, "#facet-descriptor [aria-current] [lang=th]") == ["ข้าว"]


def test_a_long_facet_is_searched_and_keeps_what_was_ticked(client):
    more = href(page(client, "/search?descriptor=rice&kind=project"), "#facet-descriptor .more")
    found = page(client, f"{more}&find=กาแฟ&lang=th")
    assert "กาแฟอะราบิกา" in texts(found, ".choices label")
    carried = dict(found.cssselect("main form")[-1].form_values())
    assert carried == {"descriptor": "rice", "kind": "project"}


@pytest.mark.parametrize("query", ["", "year_from=2020&year_to=2029", "year_from=2567&lang=th"])
def test_each_year_bar_counts_what_it_leads_to(client, query):
    links = page(client, f"/search?{query}").cssselect(".histogram a")
    assert len(links) > 2
    for link in links:
        counted = int(link.get("title").rpartition(" ")[2])
        assert api_total(client, urlsplit(link.get("href")).query) == counted


def test_bars_are_few_and_one_old_book_does_not_flatten_them():
    years = {1850: 1} | dict.fromkeys(range(2001, 2021), 50)
    found = bars(years, years, None, None, 0)
    assert 5 <= len(found) <= MOST_BARS
    assert (found[0].first, found[-1].last, sum(b.records for b in found)) == (1850, 2020, 1001)
    assert [bar.first + 543 for bar in bars(years, years, 2001, 2015, 543)][:3] == [
        2544,
        2546,
        2548,
    ]
    assert bars(years, years, 2030, 2040, 0) == bars({}, {}, None, None, 0) == []


def test_thai_shows_buddhist_years(client):
    results = page(client, "/search?year_from=2021&year_to=2021&kind=publication&lang=th")
    assert all("พ.ศ. 2564" in line for line in texts(results, ".record-item .meta"))
    assert results.cssselect(".years [name=year_from]")[0].value == "2564"


def test_paging_shows_each_record_once_and_keeps_the_sort(client):
    results, seen = page(client, href(page(client, "/search?q=rice"), ".sorts a", "Title")), []
    while True:
        seen += [link.get("href") for link in results.cssselect(".record-item h2 a")]
        assert texts(results, ".sorts [aria-current]") == ["Title"]
        if not results.cssselect("[rel=next]"):
            break
        results = page(client, href(results, "[rel=next]"))
    assert len(set(seen)) == len(seen) == total(results) > 20


def test_a_page_past_the_end_leads_to_the_last(client):
    assert client.get("/search?q=rice&page=90").location == "/search?q=rice&page=2"


@pytest.mark.parametrize("first", ["kelapa", "kopi OR kelapa", 'kelapa"', "kelapa) OR (kopi"])
def test_searching_within_results_only_narrows(client, first):
    before = page(client, "/search", query_string={"q": first, "per_page": 100})
    after = page(client, "/search", query_string={"q": first, "within": "sawit OR hama"})
    assert set(titles(after)) < set(titles(before))


def test_the_page_says_what_was_added_and_offers_less_or_more(client):
    pests = page(client, "/search?q=hama")
    assert total(page(client, href(pests, ".expansion a", "narrower"))) > total(pests)
    padi = page(client, "/search?q=padi")
    assert {"rice", "ข้าว"} <= set(texts(padi, ".expansion span"))
    exact = page(client, href(padi, ".expansion a", "Exact words only"))
    assert 0 < total(exact) < total(padi)
    assert href(exact, ".expansion a") == "/search?q=padi"


def test_a_misspelling_gets_a_suggestion(client):
    assert href(page(client, "/search?q=jaggung"), ".notice a") == "/search?q=jagung"


@pytest.mark.parametrize(
    "query", ["q=serealia", "q=kopi+durian", "q=kopi&category=M", 'q="gogo padi"']
)
def test_an_empty_result_offers_searches_that_find_something(client, query):
    results = page(client, f"/search?{query}")
    offers = [item for item in results.cssselect("main li") if item.cssselect(".count")]
    assert total(results) == 0
    assert offers
    for offer in offers:
        assert total(page(client, href(offer, "a"))) == int(texts(offer, ".count")[0].split()[0])


@pytest.mark.parametrize("typed", ["id 2021-000105", "ID๒๐๒๑๐๐๐๑๐๕"])
def test_a_number_goes_to_its_record(client, path_of, typed):
    response = client.get("/search", query_string={"q": typed}, follow_redirects=True)
    assert response.request.path == path_of("ID2021000105")


@pytest.mark.parametrize(
    "typed", ['"', "((", "AND", "title:", "*", "%s %(x)s", "{{7*7}}", "\x00", "2021"]
)
def test_nothing_typed_gives_an_error_page(client, typed):
    assert client.get("/search", query_string={"q": typed}).status_code == 200


def test_a_search_past_a_limit_is_refused_with_its_text_still_in_the_box(client):
    typed = "(" * 30 + "padi" + ")" * 30
    refused = page(client, "/search", 400, query_string={"q": typed})
    assert refused.cssselect("#main-query")[0].value == typed
    assert "20" in texts(refused, ".notice")[0]


def test_the_advanced_form_writes_an_ordinary_search(client):
    rows = "operator=AND&field=title&mode=any&words=padi+jagung"
    rows += "&operator=NOT&field=&mode=all&words=gogo"
    response = client.get(f"/advanced?{rows}&kind=project&language=&year_from=2560")
    assert parse_qs(urlsplit(response.location).query) == {
        "q": ["title:(padi OR jagung) NOT gogo"],
        "kind": ["project"],
        "year_from": ["2017"],
    }


@pytest.mark.parametrize("language", ["en", "id", "th"])
def test_every_example_in_the_help_finds_records(client, language):
    examples = page(client, f"/help?lang={language}").cssselect(".examples a")
    assert len(examples) == 8
    assert [words(a) for a in examples if not total(page(client, a.get("href")))] == []


def weight(client, path):
    """Compressed bytes of a page and all that it loads, fonts aside."""
    loaded = page(client, path).xpath(
        "//link[@rel='stylesheet']/@href | //script/@src | //img/@src"
    )
    assert len(loaded) >= 3
    responses = [client.get(each, headers={"Accept-Encoding": "gzip"}) for each in (path, *loaded)]
    assert gzip.decompress(responses[0].data).startswith(b"<!doctype html>")
    return sum(len(response.data) for response in responses)


@pytest.mark.parametrize(
    "query", ["q=rice", "lang=th&per_page=100", "q=" + "ข้าว ดิน น้ำ " * 30 + "&match=any"]
)
def test_a_results_page_weighs_under_100_kb(client, query):
    assert weight(client, f"/search?{query}") < 100_000


def test_an_empty_catalogue_and_a_bare_record_have_pages(make_library):
    empty = site(make_library()).test_client()
    assert "opac load" in words(page(empty, "/"))
    for path in ("/search", "/search?q=padi", "/advanced", "/categories", "/thesaurus", "/marked"):
        page(empty, path)
    bare = site(make_library(publication([], "ID2020000001"))).test_client()
    results = page(bare, "/search")
    assert titles(results) == ["[Untitled]"]
    for part in ("", "/staff", "/cite"):
        assert texts(page(bare, href(results, "h2 a") + part), "h1") == ["[Untitled]"]
