import re

import msgspec

from opac.cli import COMMANDS
from opac.settings import Settings
from tests.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_setting_is_documented_with_its_default():
    rows = (ROOT / "docs/settings.md").read_text("utf-8").splitlines()
    for field in msgspec.structs.fields(Settings):
        (row,) = [
            row
            for row in rows
            if f"`{field.name}`" in row.partition(" | ")[0][:40] and row[0] == "|"
        ]
        default = "" if field.default == () else str(field.default).lower()
        assert row.split("|")[2].strip(" `") == default, field.name


def test_every_command_is_documented():
    text = (ROOT / "docs/commands.md").read_text("utf-8")
    assert [name for name in COMMANDS if f"`opac {name}" not in text] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    links = {
        page: re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")) for page in PAGES
    }
    assert [(p.name, to) for p in PAGES for to in links[p] if not (p.parent / to).exists()] == []
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links[PAGES[0]])


def test_the_python_example_prints_what_it_says(tmp_path, monkeypatch, capsys):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL
    )
    monkeypatch.chdir(ROOT)
    exec(code.replace('"my-catalog"', repr(str(tmp_path))), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", code)
