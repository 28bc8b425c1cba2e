"""Made-up repositories that behave as OJS, Koha and SLiMS do, on good days and bad."""

import json
import time
from random import Random
from types import SimpleNamespace

import httpx
import pytest
from werkzeug import Request, Response

from indexer.intake.source import ReadOptions
from indexer.model.entries import Batch, Rejection
from opac.exchange import oai_client as client
from opac.exchange.harvester import Harvester
from opac.library import Library
from tests.builders import titles
from tests.indexer.intake.xml_documents import (
    MENDED,
    PHP_HTML,
    STRAY_OUTPUT,
    damaged,
    datafield,
    dc,
    marc,
    oai_record,
    oai_response,
)

URL = "http://repo.example.org/oai"
TITLES = ["Padi gogo", "Kedelai hitam", "Jagung manis", "Ubi kayu", "Lada putih", "Kopi luwak"]
NAMESPACES = {"oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/"}
NAMESPACES["marcxml"] = "http://www.loc.gov/MARC21/slim"
AUTHOR = "<dc:creator>Contoh, Ani</dc:creator><dc:date>2019</dc:date>"
ARTICLE = (
    f"{AUTHOR}<dc:subject>pupuk</dc:subject><dc:type>info:eu-repo/semantics/article</dc:type>"
    "<dc:source>Jurnal Contoh; Vol 12 No 2 (2019); 101-109</dc:source>"
)
THIN = datafield("042", a="dc") + datafield(720, a="Contoh, Ani") + datafield(260, c="2019")
FULL = (
    datafield(100, a="Contoh, Ani")
    + datafield(260, a="Bogor", b="Pustaka Contoh", c="2019")
    + datafield(300, a="96 hlm.")
    + datafield("082", a="633")
)
OJS = {"oai_dc": lambda title: dc(title, ARTICLE), "marcxml": lambda title: marc(title, THIN)}
KOHA = {"oai_dc": lambda title: dc(title, AUTHOR), "marcxml": lambda title: marc(title, FULL)}


class Repository:
    """Pages of three. `fault` gets each request's arguments and answer, and may give another."""

    def __init__(self, formats, name="article/"):
        self.formats, self.name, self.titles, self.asked = formats, name, list(TITLES), []
        self.fault = lambda asked, body: None

    def answer(self, asked):
        self.asked.append(asked)
        body = self._body(asked).encode()
        answer = self.fault(asked, body) or body
        return (answer, b"") if isinstance(answer, int) else (200, answer)

    def records(self, prefix):
        made = enumerate(map(self.formats[prefix], self.titles))
        return [oai_record(f"{self.name}{n}", metadata) for n, metadata in made]

    def _body(self, asked):
        if asked["verb"] == "Identify":
            inside = "<repositoryName>Tani & Kebun&nbsp;<br></repositoryName>"
            return oai_response(
                f"{inside}<granularity>YYYY-MM-DDThh:mm:ssZ</granularity>", "Identify"
            )
        if asked["verb"] == "ListMetadataFormats":
            inside = "".join(
                f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><schema>?a&b</schema>"
                f"<metadataNamespace>{NAMESPACES[prefix]}</metadataNamespace></metadataFormat>"
                for prefix in self.formats
            )
            return oai_response(inside, "ListMetadataFormats")
        if "from" in asked:
            return '<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>'
        prefix, _, last = (asked.get("resumptionToken") or asked["metadataPrefix"]).partition("&")
        records, token = self.records(prefix), "" if last else f"{prefix}&page=2"
        end = f'<resumptionToken completeListSize="{len(TITLES)}">{token}</resumptionToken>'
        return oai_response("".join(records[3:] if last else records[:3]) + end)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    clock = SimpleNamespace(sleep=lambda seconds: None, monotonic=time.monotonic)
    monkeypatch.setattr(client, "time", clock)


@pytest.fixture
def harvester(serve, run_opac, tmp_path):
    def of(repository):
        @Request.application
        def app(request):
            status, body = repository.answer(request.args.to_dict())
            return Response(body, status)

        def run(*options, status=0):
            repository.asked.clear()
            result = run_opac("harvest", run.url, *options, "--json", "--catalog", tmp_path / "c")
            assert result.exit_code == status, result.output
            return json.loads(result.stdout) | {"said": result.stderr}

        run.url, run.library = f"{serve(app)}/oai", Library(tmp_path / "c")
        run.schemes = lambda: sorted(record.scheme for record in run.library.searcher().scan())
        return run

    return of


def harvested(repository):
    """The items of a first harvest, with no catalogue and no socket."""

    def respond(request):
        status, body = repository.answer(dict(request.url.params))
        return httpx.Response(status, content=body)

    with httpx.Client(transport=httpx.MockTransport(respond)) as http:
        asking = client.OaiClient(http, URL, ReadOptions(), print)
        batches = Harvester(asking, None, "", lambda key: "").batches(full=False)
        return [item for batch in batches for item in batch.read()]


def records_in(items):
    return [item.record for item in items if hasattr(item, "record")]


def wants_marc(asked):
    return "marcxml" in asked.get("resumptionToken", asked.get("metadataPrefix", ""))


@pytest.mark.parametrize("prefix", ["oai_dc", "marcxml"])
def test_damage_to_one_record_costs_no_other_record_and_no_page(prefix):
    random, repository = Random(prefix), Repository({"oai_dc": KOHA[prefix]})
    for _ in range(120):
        victim = random.randrange(len(TITLES))
        record = repository.records("oai_dc")[victim].encode()
        swap = (record, damaged(record, random))
        repository.fault = lambda asked, body, swap=swap: body.replace(*swap)
        items = harvested(repository)
        loaded = [record.title for record in records_in(items)]
        assert set(loaded) >= set(TITLES) - {TITLES[victim]}, swap[1]
        assert len(loaded) + sum(isinstance(item, Rejection) for item in items) == 6, swap[1]


def test_stray_output_and_slips_in_any_answer_cost_nothing():
    repository = Repository(KOHA)
    faults = [lambda body, stray=stray: stray + body + stray for stray in STRAY_OUTPUT]
    faults += [lambda body, s=slip: body.replace(b"<request", s + b"<request") for slip in MENDED]
    faults.append(lambda body: body.replace(b"</", PHP_HTML + b"</"))
    faults.append(lambda body: body.decode().encode("utf-16"))
    clean = records_in(harvested(repository))
    assert [(one.title, one.scheme) for one in clean] == [(title, "marc") for title in TITLES]
    for fault in faults:
        repository.fault = lambda asked, body, fault=fault: fault(body)
        assert records_in(harvested(repository)) == clean


@pytest.mark.parametrize(
    ("formats", "scheme"),
    [(OJS, "dublin-core"), (KOHA, "marc"), (KOHA | {"marcxml": lambda t: "<x/>"}, "dublin-core")],
)
def test_the_format_that_gives_most_is_taken_and_kept(harvester, formats, scheme):
    harvest = harvester(repository := Repository(formats))
    assert harvest()["added"] == 6
    assert harvest.schemes() == [scheme] * 6
    harvest()
    assert [asked.get("from") for asked in repository.asked] == [None, "2024-05-06T07:08:09Z"]


def test_thin_marc_that_an_earlier_release_harvested_is_replaced(harvester):
    harvest = harvester(Repository(OJS))
    harvest("--prefix", "marcxml")
    ids = {record.id for record in harvest.library.searcher().scan()}
    old = {f"harvest {harvest.url} {p} ": '{"since":"2024-05-06T07:08:09Z"}' for p in OJS}
    harvest.library.catalog.load([Batch("", "", lambda: iter(()), notes=old)])
    assert harvest()["updated"] == 6
    assert {(r.id, r.serial.volume) for r in harvest.library.searcher().scan()} == {
        (one, "12") for one in ids
    }
    assert harvest()["unchanged"] == 0


@pytest.mark.parametrize("answer", [404, 500, b"<html>Welcome</html>"])
@pytest.mark.parametrize("failing", ["ListMetadataFormats", "marcxml"])
def test_a_failure_falls_back_to_dublin_core_until_it_is_mended(harvester, failing, answer):
    harvest = harvester(repository := Repository(KOHA))
    repository.fault = lambda asked, body: failing in asked.values() and answer
    assert harvest()["added"] == 6
    assert harvest.schemes() == ["dublin-core"] * 6
    repository.fault = lambda asked, body: None
    assert harvest()["updated"] == 6
    assert harvest.schemes() == ["marc"] * 6


def test_a_format_that_fails_halfway_keeps_what_it_gave(harvester):
    harvest = harvester(repository := Repository(KOHA))
    repository.fault = lambda asked, body: wants_marc(asked) and "resumptionToken" in asked and 500
    report = harvest()
    assert (report["added"], "oai_dc is taken" in report["said"]) == (6, True)
    assert harvest.schemes() == ["dublin-core"] * 3 + ["marc"] * 3
    repository.fault = lambda asked, body: None
    assert harvest()["updated"] == 3


def test_a_format_that_was_asked_for_is_never_exchanged(harvester):
    harvest = harvester(repository := Repository(KOHA))
    repository.fault = lambda asked, body: wants_marc(asked) and 500
    assert "status 500" in harvest("--prefix", "marcxml", status=2)["said"]


def test_a_repository_without_identify_is_asked_by_the_day(harvester):
    harvest = harvester(repository := Repository(OJS))
    repository.fault = lambda asked, body: asked["verb"] == "Identify" and 404
    assert harvest()["added"] == 6
    harvest()
    assert repository.asked[-1]["from"] == "2024-05-06"


@pytest.mark.parametrize("end", [b"Jagung", b"page=2"])
def test_a_page_that_is_cut_short_is_not_the_end_of_the_list(harvester, end):
    harvest = harvester(repository := Repository({"oai_dc": dc}))
    repository.fault = lambda asked, body: body.partition(end)[0]
    assert "page 1 is cut short" in harvest(status=1)["said"]
    assert "Padi gogo" in titles(harvest.library)
    repository.fault = lambda asked, body: None
    assert "announced" not in harvest()["said"]
    assert titles(harvest.library) == sorted(TITLES)


def test_a_list_shorter_than_announced_is_reported_even_after_an_interruption(harvester):
    harvest = harvester(repository := Repository({"oai_dc": dc}))
    repository.titles.pop()
    repository.fault = lambda asked, body: "resumptionToken" in asked and 500
    harvest(status=1)
    repository.fault = lambda asked, body: None
    assert "announced 6 records and sent 5" in harvest()["said"]


@pytest.mark.parametrize("earlier_release", [False, True])
def test_edits_in_slims_arrive_though_their_datestamps_stay(harvester, earlier_release):
    harvest = harvester(repository := Repository({"oai_dc": dc}, "slims-"))
    harvest()
    if earlier_release:
        old = {f"harvest {harvest.url} oai_dc ": '{"since":"2024-05-06T07:08:09Z"}'}
        old[f"format of harvest {harvest.url} "] = ""
        harvest.library.catalog.load([Batch("", "", lambda: iter(()), notes=old)])
    repository.titles[4] = "Lada putih Bangka"
    report = harvest()
    assert (report["updated"], report["unchanged"]) == (1, 5)
