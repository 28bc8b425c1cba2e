import json
import time
from email.utils import formatdate
from types import SimpleNamespace

import msgspec
import pytest
from werkzeug import Request, Response

from indexer.intake import batches
from indexer.model.entries import Entry
from opac.cli.serve import sample_files
from opac.exchange import oai_client as client
from opac.library import Library
from opac.settings import Settings
from opac.web import create_app
from tests.builders import batch, publication, titles


@pytest.fixture
def harvest(run_opac, tmp_path):
    def run(url, *options, status=0):
        result = run_opac("harvest", url, *options, "--json", "--catalog", tmp_path / "copy")
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) | {"said": result.stderr}

    run.library = Library(tmp_path / "copy")
    return run


@pytest.fixture
def waits(monkeypatch):
    slept = []
    monkeypatch.setattr(
        client, "time", SimpleNamespace(sleep=slept.append, monotonic=time.monotonic)
    )
    return slept


@pytest.fixture
def source(tmp_path, serve):
    """Seven records in pages of two, behind a `fault` that may answer in the site's place."""
    library = Library(tmp_path / "source", settings=Settings(oai_page_size=2))
    library.catalog.load([batch(*(publication(f"Padi {n}", f"ID2003000{n}") for n in range(7)))])
    site, state = (
        create_app(library),
        SimpleNamespace(asked=[], fault=lambda n: None, library=library),
    )

    @Request.application
    def app(request):
        if request.args.get("verb") != "ListRecords":
            return site
        state.asked.append(request.args.to_dict())
        return state.fault(len(state.asked)) or site

    state.url = f"{serve(app)}/oai"
    return state


def oai_error(code):
    return Response(
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><error code="{code}"/></OAI-PMH>'
    )


def content(library):
    own = {"id": "", "modified": "", "scheme": "", "source": []}
    return sorted(
        msgspec.json.encode(msgspec.structs.replace(r, **own)) for r in library.searcher().scan()
    )


def test_one_catalogue_follows_another(harvest, make_library, serve, cases):
    library = make_library(*sample_files(), cases / "caris.iso", cases / "agrin.iso")
    url = f"{serve(create_app(library))}/oai"
    assert harvest(url)["added"] == library.searcher().count()
    assert content(harvest.library) == content(library)

    changes = batches(
        [cases / "caris-update.iso", cases / "agris-sheets.txt"], library.read_options()
    )
    merge = Entry(publication("Both", "ID2003000707"), "", "replace", "ID2003000706")
    library.catalog.load([*changes, batch(merge, publication("No number"))])
    report = harvest(url)
    assert (report["added"], report["updated"], report["deleted"]) == (3, 3, 2)
    assert content(harvest.library) == content(library)

    library.catalog.undo()
    harvest(url)
    assert content(harvest.library) == content(library)


@pytest.mark.parametrize("prefix", ["oai_dc", "agris_ap"])
def test_other_formats_and_a_set(harvest, sample_url, sample_library, prefix):
    harvest(f"{sample_url}/oai?verb=Identify", "--prefix", prefix, "--set", "database:TAB")
    wanted = [
        record.title for record in sample_library.searcher().scan() if "TAB" in record.databases
    ]
    assert titles(harvest.library) == sorted(wanted)


def test_later_harvests_ask_only_for_what_is_new(harvest, source):
    assert harvest(source.url)["added"] == 7
    stamp = max(record.modified for record in source.library.searcher().scan())
    source.asked.clear()
    source.fault = lambda n: oai_error("noRecordsMatch")
    for _ in range(2):
        assert harvest(source.url)["unchanged"] == 0
    harvest(source.url, "--full")
    assert [each.get("from") for each in source.asked] == [stamp, stamp, None]


def test_an_undone_harvest_is_fetched_again(harvest, source):
    harvest(source.url)
    harvest.library.catalog.undo()
    source.asked.clear()
    assert harvest(source.url)["added"] == 7
    assert "from" not in source.asked[0]


def test_retry_after_is_honoured(harvest, source, waits):
    pauses = {2: "7", 3: formatdate(time.time() + 600, usegmt=True)}
    source.fault = lambda n: n in pauses and Response("", 503, {"Retry-After": pauses[n]})
    assert harvest(source.url)["added"] == 7
    assert waits[0] == 7 < waits[1] <= 600


@pytest.mark.parametrize("expired", [False, True])
def test_an_interrupted_harvest_goes_on(harvest, source, waits, expired):
    source.fault = lambda n: n > 2 and Response("", 500)
    report = harvest(source.url, status=1)
    assert (report["added"], "status 500" in report["said"]) == (4, True)
    assert len(titles(harvest.library)) == 4
    source.asked.clear()
    source.fault = lambda n: expired and n == 1 and oai_error("badResumptionToken")
    report = harvest(source.url)
    assert (report["added"], report["unchanged"]) == (3, 4 if expired else 0)
    assert "resumptionToken" in source.asked[0]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Response("<html><p>Welcome</p></html>"), "not an OAI-PMH"),
        (Response("<OAI-PMH"), "not OAI-PMH XML"),
        (Response("Gone", 404), "status 404"),
        (Response("", 429, {"Retry-After": "86400"}), "86400"),
        (oai_error("cannotDisseminateFormat"), "cannotDisseminateFormat"),
    ],
)
def test_a_bad_answer_is_named(harvest, source, waits, answer, cause):
    source.fault = lambda n: answer
    assert cause in harvest(source.url, status=2)["said"]
    assert waits == []


def test_a_silent_repository_times_out(harvest, source, waits, monkeypatch):
    source.fault = lambda n: time.sleep(3)
    monkeypatch.setenv("OPAC_HARVEST_TIMEOUT", "0.5")
    assert "no answer within 0.5 seconds" in harvest(source.url, status=2)["said"]


def test_a_repeated_token_ends_the_harvest(harvest, source):
    page = (
        create_app(source.library).test_client().get("/oai?verb=ListRecords&metadataPrefix=marc21")
    )
    source.fault = lambda n: Response(page.data)
    assert "repeats a resumption token" in harvest(source.url, status=1)["said"]


def test_only_web_addresses_are_taken(harvest):
    assert "http://" in harvest("records.xml", status=2)["error"]
