import re
import shlex
import shutil

import msgspec
import pytest
from click.testing import CliRunner
from werkzeug.test import Client

from opac.cli import COMMANDS, main
from opac.settings import Settings
from tests.paths import ROOT

DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def links(page):
    """The file and the anchor of each local link and picture."""
    found = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text("utf-8"))
    return [((page.parent / to).resolve() if to else page, anchor) for to, anchor in found]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_setting_is_documented_with_its_default():
    rows = (DOCS / "server/settings.md").read_text("utf-8").splitlines()
    for field in msgspec.structs.fields(Settings):
        (row,) = [
            row
            for row in rows
            if f"`{field.name}`" in row.partition(" | ")[0][:40] and row[0] == "|"
        ]
        default = "" if field.default == () else str(field.default).lower()
        assert row.split("|")[2].strip(" `") == default, field.name


def test_every_command_is_documented():
    text = (DOCS / "librarians/commands.md").read_text("utf-8")
    assert [name for name in COMMANDS if f"`opac {name}" not in text] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    broken = [
        (page.name, to.name, anchor)
        for page in PAGES
        for to, anchor in links(page)
        if not to.exists() or (anchor and anchor not in anchors(to))
    ]
    assert broken == []
    assert set(PAGES[1:]) <= {to for to, _ in links(README)}


def test_the_source_paths_that_pages_name_exist():
    source = r"`((?:analyzers|benchmarks|data|docs|indexer|opac|templates|tests)/[\w./-]*)`"
    named = [
        (page.name, path) for page in PAGES for path in re.findall(source, page.read_text("utf-8"))
    ]
    assert named
    assert [(page, path) for page, path in named if not (ROOT / path).exists()] == []


def test_the_python_example_prints_what_it_says(tmp_path, monkeypatch, capsys):
    (code,) = blocks(DOCS / "programmers/api.md", "python")
    monkeypatch.chdir(ROOT)
    exec(code.replace('"my-catalog"', repr(str(tmp_path))), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", code)


@pytest.mark.parametrize("page", ["tutorial.md", "start-id.md", "start-th.md"])
def test_the_first_steps_print_what_the_page_says(page, tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPAC_CATALOG", str(tmp_path / "catalog"))
    sites = []

    def search_once_and_stop(server):
        client = Client(server.application)
        sites.append(client.get("/search?q=rice", environ_base={"REMOTE_ADDR": "127.0.0.1"}).text)
        server.task_dispatcher.shutdown()
        server.close()

    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", search_once_and_stop)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    for step in "".join(blocks(DOCS / page, "console")).split("$ opac ")[1:]:
        command, _, answer = step.partition("\n")
        command = command.replace("serve", "serve --port 0")  # a real site may have 8000
        result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        if answer:
            assert result.stdout == answer
    (site,) = sites
    assert "Ani Contoh" in site
    assert "สมชาย ตัวอย่าง" in site
