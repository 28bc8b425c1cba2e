"""A web machine that has only the Solr URL shows what the embedded engine shows."""

import re
from urllib.parse import quote, urlsplit

import pytest
from lxml import etree, html

from opac.web import create_app
from tests import builders
from tests.indexer.index.solr.machines import machine, moved_over
from tests.indexer.index.solr.shared_cluster import drop, new_options
from tests.opac.web.desk.staff import with_token

pytestmark = pytest.mark.solr


@pytest.fixture(scope="module")
def web_machine(cluster, sample_library, run_opac, tmp_path_factory):
    options = new_options(cluster)
    library = moved_over(sample_library, tmp_path_factory.mktemp("site"), options, run_opac)
    yield library
    assert [path.name for path in library.folder.iterdir()] == ["settings.toml"]
    drop(options)


@pytest.fixture(scope="module")
def sites(sample_library, web_machine):
    return [create_app(library).test_client() for library in (sample_library, web_machine)]


def same_on_both(sites, path):
    embedded, solr = (site.get(path) for site in sites)
    assert (embedded.status_code, solr.status_code) == (200, 200), path
    assert comparable(solr.text) == comparable(embedded.text), path
    return solr


def comparable(text):
    return re.sub("<responseDate>.*?</responseDate>", "", text).splitlines()


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/healthz",
        "/categories",
        "/thesaurus",
        "/search?q=padi&sort=title",
        "/search?category=F&not_language=th&year_from=2000&sort=title&lang=th",
        "/search/facets/author",
        "/search/export?format=ris&q=rice&sort=title",
        "/api/v1/search?kind=project&per_page=100",
        "/feed.atom?q=padi",
        "/sitemap.xml",
        "/oai?verb=Identify",
        "/oai?verb=ListSets",
    ],
)
def test_pages(sites, path):
    same_on_both(sites, path)


@pytest.mark.parametrize(
    "path",
    [
        *(f"/drawer?by={by}&at=m" for by in ("author", "title", "subject")),
        "/drawer?by=call_number&at=633",
        "/drawer?by=title&at=ข&lang=th",
        "/researchers",
        "/institutions",
    ],
)
def test_browsing_and_the_pages_it_leads_to(sites, path):
    links = html.fromstring(same_on_both(sites, path).text).xpath("//main//a/@href")
    onward = [link for link in links if urlsplit(link).path == urlsplit(path).path]
    assert len(onward) > 3
    by_kind = {re.sub("=[^&]*", "", link): link for link in onward}
    for link in by_kind.values():
        same_on_both(sites, link)


def test_suggestions(sites):
    assert same_on_both(sites, "/api/v1/search?q=fertilzer").json["suggestions"]
    for start in ("pup", "ข้า", "ric"):
        assert same_on_both(sites, f"/api/v1/complete?q={start}").json["completions"]


def test_records_by_number(sites, web_machine):
    records = [record for record in web_machine.searcher().scan() if record.numbers][::12]
    assert len(records) > 8
    for record in records:
        found = same_on_both(sites, f"/api/v1/lookup?number={record.numbers[0].value}").json
        assert record.id in [each["id"] for each in found["records"]]
        same_on_both(sites, f"/records/{record.id}/card")
        assert sites[1].get(f"/records/{record.id}").status_code == 200


def test_the_proposal_check(sites, web_machine):
    projects = [record for record in web_machine.searcher().scan() if record.kind == "project"]
    for project in projects[::5]:
        body = {"text": project.title}
        embedded, solr = (
            site.post("/api/v1/overlap", json=body).json["projects"] for site in sites
        )
        assert (solr[0]["id"], solr[0]["level"]) == (embedded[0]["id"], "likely")
        assert solr[0]["score"] == pytest.approx(embedded[0]["score"], rel=0.05)
    assert sites[1].post("/overlap", data={"text": projects[0].title}).status_code == 200


def test_a_whole_harvest(sites, sample_library):
    path, headers, pages = "/oai?verb=ListRecords&metadataPrefix=oai_dc", [], 0
    while path:
        page = etree.fromstring(same_on_both(sites, path).data)
        headers += page.iterfind(".//{*}header")
        token = page.findtext(".//{*}resumptionToken")
        path = token and f"/oai?verb=ListRecords&resumptionToken={quote(token)}"
        pages += 1
    public = [header for header in headers if header.get("status") != "deleted"]
    assert pages > 1 and len(headers) > len(public) == sample_library.searcher().count()


@pytest.mark.parametrize("cql", ["padi", 'dc.title any "rice ข้าว" not dc.date < 2000'])
def test_sru(sites, cql):
    path = f"/sru?operation=searchRetrieve&version=1.2&maximumRecords=100&query={quote(cql)}"
    embedded, solr = (
        sorted(map(etree.tostring, etree.fromstring(site.get(path).data).iter("{*}recordData")))
        for site in sites
    )
    assert solr == embedded != []


def test_commands_that_only_read(sample_library, web_machine, run_opac):
    for command in (["duplicates", "--json"], ["export", "--format", "ris"], ["stats", "--json"]):
        embedded, solr = (
            run_opac(*command, "--catalog", each.folder) for each in (sample_library, web_machine)
        )
        assert solr.exit_code == 0 and solr.stdout == embedded.stdout != ""


def test_a_web_machine_compares_by_meaning_and_lost_vectors_are_sent_again(
    cluster, make_library, model_on, run_opac, tmp_path
):
    library = make_library(
        *map(builders.project, ("Youngsters abandon their hamlets", "Soil erosion"))
    )
    library.catalog.embedder.run()
    options = new_options(cluster)
    web = moved_over(library, tmp_path, options, run_opac)

    def answer(each):
        client = create_app(each).test_client()
        return client.post("/api/v1/overlap", json={"text": "วัยรุ่นย้ายออกจากหมู่บ้าน"}).json

    assert not answer(web)["method"]["by_meaning"]
    embedder = machine(tmp_path / "loader", options).catalog.embedder
    assert embedder.run() == (2, 0, 2)
    assert answer(web) == answer(library) and answer(web)["method"]["by_meaning"]
    assert not web.catalog.meaning.index.prepare(0)  # empties the collection
    assert embedder.run() == (2, 0, 0)
    assert answer(web) == answer(library)
    drop(options)


def test_a_save_is_searchable_at_once_on_a_web_machine_that_has_no_desk(
    cluster, make_library, run_opac, tmp_path
):
    options = new_options(cluster)
    web = create_app(
        moved_over(make_library(builders.project("Soil")), tmp_path, options, run_opac)
    ).test_client()
    script = with_token(create_app(machine(tmp_path / "loader", options)))
    record = {"work": {"titles": [{"value": "Zebrawood seedlings"}]}}
    made = script.post("/api/v1/records", json={"record": record, "sequence": "ID"})
    assert web.get("/api/v1/search?q=zebrawood").json["hits"][0]["id"] == made.json["id"]
    script.delete(made.location, headers={"If-Match": made.headers["ETag"]})
    assert web.get("/api/v1/search?q=zebrawood").json["total"] == 0
    assert "only searches" in web.get("/desk").text
    drop(options)
