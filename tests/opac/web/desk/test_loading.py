"""Files, undo, repositories, the thesaurus and the backup, from the desk."""

import io
import socket
import time

import httpx
import lxml.html
import pytest

from indexer.common.errors import BadRequest
from opac.exchange import addresses
from opac.library import Library
from opac.staff.harvesting import harvest_what_is_due
from opac.staff.jobs import Job, Jobs
from opac.staff.repositories import Repositories
from opac.web import create_app
from opac.web.desk import duplicates
from tests.builders import titles
from tests.opac.web.desk.staff import logged_in, submit
from tests.opac.web.sites import page, site, texts

SHEET = (
    "Judul,Satuan,Tahun\nBibit kayu zebra,Balai Contoh,2020\n"
    ",Tanpa judul,2021\nBibit jati,Balai Misal,2022\n"
)


@pytest.fixture
def library(tmp_path):
    return Library(tmp_path / "catalog")


def ended(client, address):
    for _ in range(1_200):
        answer = client.get(address)
        if "Refresh" not in answer.headers:
            document = lxml.html.fromstring(answer.text)
            for form in document.forms:
                form.action = form.action or address
            return document
        time.sleep(0.1)
    pytest.fail("the job did not end")


def uploaded(client, name, text, path="/desk/loads"):
    return ended(
        client, client.post(path, data={"files": (io.BytesIO(text.encode()), name)}).location
    )


def go_on(client, document, **changes):
    form = document.cssselect("main form")[0]
    submit(client, form, **changes)
    return ended(client, form.action)


def test_a_sheet_is_previewed_corrected_loaded_and_undone_after_a_later_load(library):
    client = logged_in(site(library))
    preview = uploaded(client, "..\\..\\daftar โครงการ.csv", SHEET)
    assert texts(preview, "#samples h3") == ["Bibit kayu zebra", "Bibit jati"]
    assert texts(preview, "#files b") == ["daftar โครงการ.csv"] and library.searcher().count() == 0
    preview.cssselect("select[name=field]")[1].value = "institution"
    corrected = go_on(client, preview, do="load", kind="project")
    assert "Balai Contoh" in texts(corrected, "#samples")[0] and library.searcher().count() == 0
    done = go_on(client, corrected, do="load")
    assert "Added: 2." in texts(done, "#counts")[0] and "no title" in texts(done, "#warnings")[0]
    assert "Tanpa judul" in client.get(done.cssselect("a[href$=rejected]")[0].get("href")).text
    assert {(one.kind, one.work.bodies[0].name[:5]) for one in library.searcher().scan()} == {
        ("project", "Balai")
    }
    assert not list(library.folder.glob("jobs/*/files"))

    go_on(client, uploaded(client, "lain.csv", "title\nTeak\n"), do="load")
    edited = next(one for one in library.searcher().scan() if one.title == "Bibit jati")
    form = page(client, f"/desk/records/{edited.id}").get_element_by_id("sheet")
    submit(client, form, do="public", **{"062.": "Dana Contoh"})
    asked = page(client, page(client, "/desk/loads").cssselect("#loads .meta a")[1].get("href"))
    assert texts(asked, "#changed-since a") == ["Bibit jati"] and len(titles(library.catalog)) == 3
    ended(client, client.post(asked.cssselect("main form")[0].action).location)
    assert titles(library.catalog) == ["Bibit jati", "Teak"]


def test_rubbish_and_too_much_are_refused(library):
    client = logged_in(site(library, max_upload_bytes=1_000, max_request_bytes=1_000))
    refused = uploaded(client, "a.pdf", "%PDF-1.7\n")
    assert "PDF" in refused.text_content() and not refused.cssselect("[value=load]")
    assert (
        client.post(
            refused.cssselect("main form")[0].action, data={"profile": "../own.toml"}
        ).status_code
        == 400
    )
    large = client.post("/desk/loads", data={"files": (io.BytesIO(bytes(3_000)), "a.csv")})
    assert large.status_code == 413 and "Zip them" in large.text


def test_a_job_that_the_server_left_says_so(library):
    client = logged_in(site(library))
    jobs = Jobs(library)
    jobs.save(job := jobs.create(Job("load", "admin", "en")))
    assert "The server stopped" in texts(page(client, f"/desk/jobs/{job.id}"), "#ended")[0]


def test_a_thesaurus_is_loaded_and_a_backup_restores(desk_library, admin, run_opac, tmp_path):
    done = uploaded(admin, "terms.csv", "en,id\nzebrawood,kayu zebra\n", "/desk/upkeep/thesaurus")
    assert "Concepts loaded: 1." in done.text_content()
    with admin.post("/desk/upkeep/backup") as answer:
        (tmp_path / "backup").write_bytes(answer.data)
    assert not list(desk_library.folder.glob("backup-*"))
    run_opac("restore", tmp_path / "backup", "--catalog", tmp_path / "other")
    restored = Library(tmp_path / "other").searcher()
    assert restored.count() == desk_library.searcher().count() and restored.thesaurus.find(
        "kayu zebra"
    )


def test_a_large_catalogue_seeks_its_duplicates_in_a_job(cataloguer, monkeypatch):
    at_once = texts(page(cataloguer, "/desk/duplicates"), "#pairs > li")
    monkeypatch.setattr(duplicates, "_SEARCHED_AT_ONCE", 0)
    assert at_once and not texts(page(cataloguer, "/desk/duplicates"), "#pairs > li")
    ended(cataloguer, cataloguer.post("/desk/duplicates").location)
    assert texts(page(cataloguer, "/desk/duplicates"), "#pairs > li") == at_once


def test_a_listed_repository_is_harvested_when_due_if_its_address_is_allowed(
    library, sample_library, serve
):
    url = f"{serve(create_app(sample_library))}/oai"
    client, repositories = logged_in(site(library), "admin"), Repositories(library.folder)
    form = {"url": url, "hours": 24}
    assert (
        "private or local"
        in client.post("/desk/upkeep/repositories", data=form, follow_redirects=True).text
    )
    assert not repositories.all()
    repositories.put(url, "", 0, "admin", "en")  # as if its name had led elsewhere at first
    refused = ended(client, client.post("/desk/upkeep/repositories/1").location)
    assert "private or local" in texts(refused, "#ended")[0]

    repositories.remove(1)
    (library.folder / "settings.toml").write_text("harvest_private = true\n")
    client = logged_in(site(library := Library(library.folder)), "admin")
    client.post("/desk/upkeep/repositories", data=form)
    harvest_what_is_due(library)
    ended(client, f"/desk/jobs/{repositories.all()[0].job}")
    assert (
        library.searcher().count() == sample_library.searcher().count() and not repositories.due()
    )


@pytest.mark.parametrize(
    "ip",
    [
        "127.0.0.1",
        "10.0.0.5",
        "169.254.0.1",
        "100.64.0.1",
        "0.0.0.0",
        "::1",
        "::ffff:10.0.0.5",
        "fd00::1",
        "64:ff9b::a00:5",
    ],
)
def test_a_redirect_to_a_private_address_is_never_sent(monkeypatch, ip):
    """Both the name server and the connection are made up, so nothing leaves this process."""
    hosts, sent = {"open.example": "8.8.4.4", "inner.example": ip}, []

    def answer(transport, request):
        sent.append((request.url.host, request.headers["Host"]))
        return httpx.Response(302, headers={"Location": "http://inner.example/"})

    monkeypatch.setattr(
        socket, "getaddrinfo", lambda host, *_, **__: [(0, 0, 0, "", (hosts[host], 0))]
    )
    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", answer)
    with (
        httpx.Client(transport=addresses.PublicOnly(), follow_redirects=True) as http,
        pytest.raises(BadRequest, match="private"),
    ):
        http.get("http://open.example/oai")
    assert sent == [("8.8.4.4", "open.example")]
