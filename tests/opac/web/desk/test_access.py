"""Who gets in, and what ends a login or a token."""

import json
import re
import subprocess
import sys

import httpx
import pytest

from indexer.model import Field, Person
from opac.library import Library
from opac.staff.accounts import Accounts
from tests.builders import batch, publication
from tests.opac.web.desk.staff import (
    PASSWORD,
    accounts_of,
    csrf_token,
    log_in,
    logged_in,
    with_token,
)
from tests.opac.web.sites import page, site, texts

SECRET = "rahasiastaf"
# Every route that takes more than GET and is open to anyone. None of them changes a record.
OPEN = {
    "/api/v1/overlap", "/api/v1/suggest", "/overlap", "/overlap/offer",
    "/marked", "/numbers", "/oai", "/sru",
    "/desk/login", "/desk/logout", "/desk/first-admin/<secret>",
}  # fmt: skip
FOR_ADMINS = ("/desk/upkeep", "/desk/accounts")


def state(library):
    staff = Accounts(library.folder)
    with library.catalog.editor.reading() as store:
        return store.revision, staff.all(), staff.tokens(), sorted(library.folder.glob("jobs/*"))


def test_every_route_is_closed_to_those_without_its_role(desk_library):
    held = publication(
        "Padi", "ID2020000001", authors=[Person("Contoh", email=f"{SECRET}@example.org")]
    )
    held.unmapped = [Field("price", SECRET)]
    desk_library.catalog.load([batch(held, publication(SECRET, "ID2020000002", state="draft"))])
    ids = [
        one.id
        for one in desk_library.searcher().scan(hidden=True)
        if any("ID20200000" in n.value for n in one.numbers)
    ]
    app = site(desk_library, project_offers=True)
    stranger, cataloguer, forged = app.test_client(), logged_in(app), logged_in(app, "admin")
    stranger.environ_base["HTTP_X_CSRFTOKEN"] = csrf_token(stranger)
    del forged.environ_base["HTTP_X_CSRFTOKEN"]
    before, shown = state(desk_library), 0
    for rule in app.url_map.iter_rules():
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            for id in ids:
                path = re.sub(r"<[^>]*>", id, re.sub(r"<int:\w+>", "1", rule.rule))
                sent = {"method": method, "query_string": {"q": "padi", "number": "ID2020000002"}}
                sent["headers"] = {"If-Match": "*"}
                answer = stranger.open(path, **sent)
                assert SECRET not in answer.get_data().decode(errors="replace"), rule
                closed = (
                    rule.rule.startswith("/desk") or "writing" in rule.endpoint or method != "GET"
                )
                if closed and rule.rule not in OPEN:
                    to_login = (answer.location or "").startswith("/desk/login")
                    assert answer.status_code == 401 or to_login, (rule, method)
                if rule.rule.startswith(FOR_ADMINS):
                    assert cataloguer.open(path, **sent).status_code == 403, rule
                elif method == "GET":
                    shown += SECRET in cataloguer.open(path, **sent).get_data().decode(
                        errors="replace"
                    )
                if method != "GET" and rule.rule not in OPEN:  # a cookie alone writes nothing
                    assert forged.open(path, **sent).status_code in (400, 401), rule
    assert len(ids) == 2 and shown >= 3
    assert state(desk_library) == before


def test_with_no_account_the_desk_is_closed(desk_app):
    assert texts(page(desk_app.test_client(), "/desk", 403), "h1") == ["The desk is closed"]


def test_the_server_prints_a_link_that_makes_one_admin(tmp_path):
    command = [sys.executable, "-m", "opac", "serve", "--port", "0", "--catalog", tmp_path / "new"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = next(line for line in server.stdout if "/first-admin/" in line).strip()
            with httpx.Client(trust_env=False, follow_redirects=True) as http:
                assert http.get(link[:-1]).status_code == 404
                token = re.search('name="csrf_token" value="([^"]+)', http.get(link).text)[1]
                form = {
                    "csrf_token": token,
                    "name": "Sri",
                    "new_password": PASSWORD,
                    "new_password_again": PASSWORD,
                }
                assert "Drafts to check" in http.post(link, data=form).text
                assert http.get(link).status_code == 404
        finally:
            server.terminate()
    assert Accounts(tmp_path / "new").all() == [("Sri", "admin")]
    assert PASSWORD.encode() not in (tmp_path / "new" / "staff.sqlite").read_bytes()


def test_guessing_is_throttled_without_locking_out_another_address(desk_app):
    accounts_of(desk_app)
    client = desk_app.test_client()
    assert [log_in(client, "admin", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert log_in(client, "admin").status_code == 429
    assert log_in(client, "admin", environ_base={"REMOTE_ADDR": "127.0.0.2"}).status_code == 303


@pytest.mark.parametrize("command", ["password", "remove"])
def test_a_new_password_or_a_removal_ends_logins_and_tokens(
    desk_app, desk_library, cataloguer, run_opac, command
):
    script = with_token(desk_app)
    path = f"/api/v1/records/{next(desk_library.searcher().scan()).id}/history"
    assert (script.get(path).status_code, cataloguer.get("/desk").status_code) == (200, 200)
    more = ["--password-stdin"] * (command == "password")
    run_opac(
        "user",
        command,
        "cataloguer",
        *more,
        "--catalog",
        desk_library.folder,
        input="kata sandi baru\n",
    )
    assert (script.get(path).status_code, cataloguer.get("/desk").status_code) == (401, 302)


def test_logging_out_ends_a_copied_cookie_too(desk_app, cataloguer):
    thief = desk_app.test_client()
    thief.set_cookie("desk", cataloguer.get_cookie("desk").value)
    assert thief.get("/desk").status_code == 200
    cataloguer.post("/desk/logout")
    assert thief.get("/desk").status_code == 302


def test_the_commands_make_an_account_and_a_token(run_opac, tmp_path):
    def user(*args, **options):
        return run_opac("user", *args, "--catalog", tmp_path, **options)

    assert user("add", "Sri", "--role", "admin", "--password-stdin", input="short\n").exit_code == 2
    assert (
        user("add", "Sri", "--role", "admin", "--password-stdin", input=f"{PASSWORD}\r\n").exit_code
        == 0
    )
    assert json.loads(user("list", "--json").stdout) == {
        "users": [{"name": "Sri", "role": "admin"}]
    }
    client = site(Library(tmp_path)).test_client()
    assert log_in(client, "sri").status_code == 303
    headers = {
        "Authorization": f"Bearer {json.loads(user('token', 'Sri', '--json').stdout)['token']}"
    }
    body = {"record": {"work": {"titles": [{"value": "The first record"}]}}}
    assert client.post("/api/v1/records", json=body, headers=headers).status_code == 201


@pytest.mark.parametrize(
    ("address", "url", "warned"),
    [
        ("127.0.0.1", "http://localhost", False),
        ("192.0.2.7", "http://localhost", True),
        ("192.0.2.7", "https://localhost", False),
    ],
)
def test_plain_http_from_another_machine_is_warned_of(desk_app, address, url, warned):
    accounts_of(desk_app)
    shown = page(
        desk_app.test_client(), "/desk/login", base_url=url, environ_base={"REMOTE_ADDR": address}
    )
    assert bool(shown.cssselect("#plain-http")) == warned


def test_a_login_never_leads_to_another_site(desk_app):
    accounts_of(desk_app)
    assert (
        log_in(
            desk_app.test_client(), "admin", query_string={"next": "//example.org/desk/"}
        ).location
        == "/desk"
    )


def test_an_admin_manages_accounts_but_cannot_remove_the_last_admin(desk_app, admin):
    def post(**form):
        return admin.post("/desk/accounts", data=form, follow_redirects=True).text

    post(
        do="add", name="Baru", role="cataloguer", new_password=PASSWORD, new_password_again=PASSWORD
    )
    assert log_in(desk_app.test_client(), "Baru").status_code == 303
    assert (
        "opac_" in post(do="token", name="Baru") and "opac_" not in admin.get("/desk/accounts").text
    )
    assert "Another administrator" in post(do="remove", name="ADMIN")
    post(do="remove", name="Baru")
    assert log_in(desk_app.test_client(), "Baru").status_code == 401
