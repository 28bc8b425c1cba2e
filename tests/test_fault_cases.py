"""Runs every case in tests/cases/faults through the commands, each on an empty catalogue."""

import json
import tomllib
from pathlib import Path

import pytest
from werkzeug import Request, Response

import opac

CASES = [
    pytest.param(path.parent, case, id=f"{path.parent.name}: {case['name']}")
    for path in sorted((Path(__file__).parent / "cases/faults").glob("*/cases.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
]


def saved_repository(folder):
    """Answers OAI-PMH requests with VERB-TOKEN.xml, VERB-PREFIX.xml or VERB.xml."""

    @Request.application
    def answer(request):
        verb, get = request.args["verb"], request.args.get
        for name in (f"{verb}-{get('resumptionToken', get('metadataPrefix'))}", verb):
            if (page := folder / f"{name}.xml").exists():
                return Response(page.read_bytes(), content_type="text/xml")
        return Response(status=404)

    return answer


def assert_wording(text, wanted):
    assert [part for part in wanted.get("has", ()) if part not in text] == [], text
    assert [part for part in wanted.get("lacks", ()) if part in text] == [], text


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_the_case_holds(folder, case, run_opac, serve, tmp_path):
    def run(*args):
        return run_opac(*args, "--catalog", tmp_path)

    def search(wanted):
        filters = [f"--filter={pair}" for pair in wanted.get("filter", ())]
        return json.loads(run("search", wanted.get("q", ""), *filters, "--json").stdout)

    said = "".join(run("load", folder / name).output for name in case.get("load", ()))
    if "harvest" in case:
        said += run("harvest", serve(saved_repository(folder / case["harvest"])) + "/oai").output
    assert_wording(said, {"has": case.get("says", ()), "lacks": case.get("says_not", ())})
    if "records" in case:
        assert search({})["total"] == case["records"], said
    for wanted in case.get("search", ()):
        found = search(wanted)
        if "total" in wanted:
            assert found["total"] == wanted["total"], wanted
        if "first" in wanted:
            assert wanted["first"] in found["hits"][0]["title"]
    for wanted in case.get("facet", ()):
        labels = [value["label"] for value in search(wanted)["facets"][wanted["name"]]]
        if "values" in wanted:
            assert len(labels) == wanted["values"], labels
        assert_wording("\n".join(labels), wanted)
    for wanted in case.get("record", ()):
        record = opac.Catalog(tmp_path).record(search(wanted)["hits"][0]["id"])
        for key in wanted.keys() & {"kind", "year", "type"}:
            assert record.get(key) == wanted[key]
        assert_wording(json.dumps(record | {"source": []}, ensure_ascii=False), wanted)
    for wanted in case.get("export", ()):
        written = run("export", "--format", wanted["format"], "--query", wanted.get("q", ""))
        assert_wording(written.stdout, wanted)
