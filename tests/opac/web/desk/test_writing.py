"""The writing API, and what becomes of a saved record."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import httpx
import pytest

from indexer.catalog import editing
from indexer.intake import batches
from indexer.store.lock import writing
from opac.cli.serve import sample_files
from opac.formats.export import FORMATS
from opac.library import Library
from opac.staff.accounts import Accounts
from tests.opac.web.desk.staff import PASSWORD, with_token

RECORDS = "/api/v1/records"
NEW = {
    "work": {
        "titles": [{"value": "Zebrawood seedlings", "language": "en"}],
        "dates": [{"value": "2565"}],
    }
}
YEAR = date.today().year


@pytest.fixture
def script(desk_app):
    return with_token(desk_app)


def one_of(library, scheme):
    return next(one for one in library.searcher().scan() if one.scheme == scheme)


def retitled(script, id, title):
    read = script.get(f"{RECORDS}/{id}")
    record = read.json
    record["work"]["titles"] = [{"value": title}]
    return script.put(
        f"{RECORDS}/{id}", json={"record": record}, headers={"If-Match": read.headers["ETag"]}
    )


def found(app, words):
    return [hit["id"] for hit in app.test_client().get(f"/api/v1/search?q={words}").json["hits"]]


def test_a_record_is_added_changed_and_withdrawn(desk_app, script):
    made = script.post(RECORDS, json={"record": NEW, "sequence": "MY"})
    path, first = made.location, {"If-Match": made.headers["ETag"]}
    assert (made.status_code, made.json["numbers"], made.json["year"]) == (
        201,
        [f"MY{YEAR}000001"],
        2022,
    )
    assert made.json["findings"] == [] and found(desk_app, "zebrawood") == [made.json["id"]]
    assert script.put(path, json={"record": made.json}).status_code == 428
    assert (
        script.put(path, json={"record": made.json}, headers=first).headers["ETag"]
        == first["If-Match"]
    )
    assert (
        retitled(script, made.json["id"], "Tigerwood seedlings").json["title"]
        == "Tigerwood seedlings"
    )
    assert found(desk_app, "zebrawood") == []
    assert script.put(path, json={"record": made.json}, headers=first).status_code == 412
    assert (script.delete(path).status_code, script.delete(path, headers=first).status_code) == (
        428,
        412,
    )
    assert (
        script.delete(path, headers={"If-Match": script.get(path).headers["ETag"]}).status_code
        == 200
    )
    assert found(desk_app, "tigerwood") == []
    versions = script.get(f"{path}/history").json["versions"]
    assert [(one["by"], one["action"], one["record"]["title"][:5]) for one in versions] == [
        ("cataloguer", "withdraw", "Tiger"),
        ("cataloguer", "save", "Tiger"),
        ("cataloguer", "save", "Zebra"),
    ]


def test_every_sample_record_can_be_sent_back_unchanged(desk_library, script):
    for record in list(desk_library.searcher().scan())[::4]:
        read = script.get(f"{RECORDS}/{record.id}")
        tag = read.headers["ETag"]
        assert (
            script.put(
                read.request.path, json={"record": read.json}, headers={"If-Match": tag}
            ).headers["ETag"]
            == tag
        )


def test_a_draft_is_seen_only_with_a_token(desk_app, script):
    made = script.post(RECORDS, json={"record": NEW | {"state": "draft"}})
    assert (
        script.get(made.location).status_code,
        desk_app.test_client().get(made.location).status_code,
    ) == (200, 404)
    assert found(desk_app, "zebrawood") == []
    assert (
        desk_app.test_client().get(made.location, headers={"Authorization": "Bearer x"}).status_code
        == 401
    )


def test_a_number_is_never_given_twice(desk_app, desk_library, script):
    def add(n):
        return with_token(desk_app).post(RECORDS, json={"record": NEW, "sequence": "ID"}).json

    with ThreadPoolExecutor(4) as pool:
        made = list(pool.map(add, range(8)))
    assert len({one["numbers"][0] for one in made}) == len({one["id"] for one in made}) == 8
    copy = script.post(RECORDS, json={"record": made[0]}).json
    assert (copy["numbers"], copy["findings"][0]["rule"]) == ([], "number-taken")
    taking = made[1] | {"identifiers": made[0]["identifiers"]}
    assert (
        script.put(
            f"{RECORDS}/{made[1]['id']}", json={"record": taking}, headers={"If-Match": "*"}
        ).status_code
        == 409
    )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "record"),
        ({"record": {}}, "title"),
        ({"record": NEW | {"year": "soon"}}, "year"),
        ({"record": NEW | {"year": 10**20}}, "year"),
        ({"record": NEW | {"titel": "x"}}, "titel"),
        ({"record": NEW | {"state": "removed"}}, "draft"),
        ({"record": NEW, "sequence": "no such"}, "sequence"),
    ],
)
def test_a_bad_record_is_refused_with_its_cause(script, body, cause):
    answer = script.post(RECORDS, json=body)
    assert answer.status_code == 400 and cause in answer.json["detail"]


@pytest.mark.parametrize("scheme", ["agrin", "thai", "caris", "marc", "agris-ap", "spreadsheet"])
def test_an_edit_is_in_every_export_and_the_old_text_in_none(
    desk_app, desk_library, script, run_opac, scheme
):
    id = one_of(desk_library, scheme).id
    old = [title["value"] for title in script.get(f"{RECORDS}/{id}").json["work"]["titles"]]
    retitled(script, id, "Zebrawood seedlings")
    public = desk_app.test_client()
    texts = [public.get(path).text for path in (f"{RECORDS}/{id}", f"/records/{id}/staff")]
    for name in set(FORMATS) - {"xlsx"}:
        result = run_opac(
            "export", "--format", name, "--query", "zebrawood", "--catalog", desk_library.folder
        )
        texts.append(result.stdout_bytes.decode(errors="replace").replace("\r\n", ""))
    identifier = (
        public.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc")
        .text.split("<identifier>")[1]
        .split("<")[0]
    )
    for prefix in ("oai_dc", "marc21"):
        texts.append(
            public.get(
                f"/oai?verb=GetRecord&metadataPrefix={prefix}&identifier={identifier[:-16]}{id}"
            ).text
        )
    for text in texts:
        assert "Zebrawood" in text and not any(title in text for title in old), text[:300]


def test_an_old_file_never_undoes_an_edit(desk_library, script):
    ids = [one_of(desk_library, scheme).id for scheme in ("agrin", "caris", "marc", "spreadsheet")]
    total = desk_library.searcher().count()
    for n, id in enumerate(ids):
        retitled(script, id, f"Zebrawood {n}")
    report = desk_library.catalog.load(batches(sample_files(), desk_library.read_options()))
    assert (report.added, report.updated, desk_library.searcher().count()) == (0, 0, total)
    for n, id in enumerate(ids):
        assert script.get(f"{RECORDS}/{id}").json["title"] == f"Zebrawood {n}"
        told = any(f'"Zebrawood {n}" was changed at the desk' in one for one in report.warnings)
        assert told or n == 1  # the sample's own amendment already marks that file as an old one
        assert [
            one["action"] for one in script.get(f"{RECORDS}/{id}/history").json["versions"]
        ] == ["save", "load"]


def test_a_save_during_a_load_says_so(desk_library, script, cataloguer, monkeypatch):
    monkeypatch.setattr(editing, "SAVE_WAIT", 0.05)
    with writing(desk_library.folder, "a load", 0, print):
        answer = script.post(RECORDS, json={"record": NEW})
        sheet = cataloguer.post("/desk/new/agris", data={"A200.": "Zebrawood", "do": "public"})
    assert (answer.status_code, answer.headers["Retry-After"]) == (
        503,
        "10",
    ) and "load" in answer.json["detail"]
    assert (
        sheet.status_code == 503 and "A load is running" in sheet.text and "Zebrawood" in sheet.text
    )


def test_an_acknowledged_save_survives_a_kill(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Sri", "cataloguer", PASSWORD)
    headers = {"Authorization": f"Bearer {accounts.new_token('Sri')}"}
    command = [sys.executable, "-m", "opac", "serve", "--port", "0", "--catalog", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[2].rstrip("/")
            made = httpx.post(
                url + RECORDS, json={"record": NEW}, headers=headers, trust_env=False, timeout=60
            )
        finally:
            os.kill(server.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert Library(tmp_path).searcher().record(made.json()["id"]).title == "Zebrawood seedlings"
