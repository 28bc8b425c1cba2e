"""A cataloguer's day, in Chromium."""

import re
from datetime import date

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.inputs import read_records
from opac.search.numbers import lookup
from opac.staff.accounts import Accounts
from tests.opac.web.desk.staff import accounts_of, log_in_browser
from tests.opac.web.sites import PHONE, site

YEAR = date.today().year
_PATIENCE = 90_000  # ms; a job starts a process
_NEXT_LABEL = (
    r"(?=\n(?:Corporate|Main\b|Name|Summary St|Notes|Availab|SERIA"
    r"|ISSN 320|Date of|Collation|3 009|\(Separate))"
)


def worked_example(shared):
    """The filled boxes of the sheet at the end of manual 000, by level and tag."""
    text = next(shared.glob("manuals/000_*.txt")).read_text("utf-8").split("\nLampiran.")[-1]
    text = "\n".join(line.strip() for line in text.splitlines() if line.strip()).replace(
        "80\n0\n", "800 "
    )
    levels = dict(zip("ASX", re.split(r"\d 009 [ASX]", text)[1:], strict=False))
    wanted = {"A": (100, 200, 206, 600, 601, 610), "S": (230, 231, 320, 403, 500, 610), "X": (800,)}
    return {
        (level, tag): " ".join(
            re.search(rf"\b{tag} (.*?){_NEXT_LABEL}", levels[level] + "\n3 009", re.S)[1].split()
        )
        for level, tags in wanted.items()
        for tag in tags
    }


@pytest.fixture
def desk(browser, serve, desk_app):
    accounts_of(desk_app)
    page = browser.new_page(base_url=serve(desk_app))
    page.set_default_timeout(_PATIENCE)
    errors = []
    page.on("pageerror", errors.append)
    page.goto("/desk")
    yield log_in_browser(page, "admin")
    page.close()
    assert not errors


def shows(page, selector, text):
    expect(page.locator(selector).first).to_contain_text(text, timeout=_PATIENCE)


def assert_accessible(page):
    violations = Axe().run(page).response["violations"]
    assert not [(one["id"], one["nodes"][0]["html"]) for one in violations], page.url


def test_a_cataloguers_day(desk, desk_library, shared, run_opac, tmp_path):
    example = worked_example(shared)
    desk.get_by_role("link", name="AGRIS input sheet").click()
    expect(desk.locator("[data-section=M]")).to_be_hidden()
    desk.fill("#sequence", "MY")
    desk.fill("#box-007", "F30")
    desk.get_by_label("E Summary").check()
    for (level, tag), value in example.items():
        desk.fill(f"#box-{level.strip('X')}{tag}", value)
    shows(desk, "#card", "Zuriat")
    desk.keyboard.press("Control+Enter")
    shows(desk, "[role=status].notice", number := f"MY{YEAR}000001")

    # The export is that of the manual's sheet, typed into a file and loaded.
    lines = [f"001: {number}", "007: F30", "008: J/AS/E"]
    for level, switch in (("A", "A"), ("S", "S"), ("X", "X/EN")):
        lines += [
            f"009: {switch}",
            *(f"{tag}: {text}" for (at, tag), text in example.items() if at == level),
        ]
    (tmp_path / "sheet.txt").write_text("\n".join(lines), "utf-8")
    run_opac("load", tmp_path / "sheet.txt", "--catalog", tmp_path / "typed")
    exports = [
        run_opac("export", "--format", "isis", "--query", number, "--catalog", folder).stdout_bytes
        for folder in (desk_library.folder, tmp_path / "typed")
    ]
    assert exports[0] == exports[1]
    (tmp_path / "export.iso").write_bytes(exports[0])
    exported = {field.value for field in next(read_records([tmp_path / "export.iso"])).source}
    assert {text for (_, tag), text in example.items() if tag != 600} <= exported

    desk.click("#next-part")
    expect(desk.locator("#box-S230")).to_have_value(example["S", 230])
    expect(desk.locator("#box-S500")).to_have_value("v. 12(2) p. ")
    expect(desk.locator("#box-A200")).to_have_value("")

    desk.goto("/desk/new/caris")
    desk.fill("#box-004", f"{YEAR + 543}01")
    desk.press("#box-004", "Enter")
    desk.keyboard.type("24")
    desk.fill("#box-010", "Zebrawood traps against the brown planthopper in rice")
    desk.fill("#box-011", "To control the brown planthopper in rice fields")
    desk.fill("#box-020", "Z99")
    desk.press("#box-020", "Enter")
    shows(desk, "#faults-020", "Z99")
    desk.fill("#box-020", "")
    desk.locator("#suggested [data-add=category][value=H10]").click()
    desk.locator("#box-040").press_sequentially("Telad")
    desk.get_by_role("option", name="Teladan, D.").click()
    desk.locator("#box-025").press_sequentially("wereng cok")
    desk.get_by_role("option", name="brown planthopper").click()
    assert_accessible(desk)
    desk.click("#save")
    shows(desk, "[role=status].notice", "Saved, and in the catalogue")
    project = desk_library.searcher().record(desk.url.split("/records/")[1][:16])
    assert (project.year, project.last_year, project.categories) == (YEAR, YEAR + 1, ["H10"])
    assert (project.work.people[0].name, project.descriptors[0].label) == (
        "Teladan, D.",
        "brown planthopper",
    )

    title = "Growth of zebrawood seedlings under shade nets"
    rows = "id,title,authors,year\n" + "".join(
        f"MY202000000{n},{title},Contoh,2020\n" for n in "12"
    )
    desk.get_by_role("link", name="Loading").click()
    desk.set_input_files(
        "#files",
        {
            "name": "list.csv",
            "mimeType": "text/csv",
            "buffer": f"{rows}MY2020000003,Taek,,2020\n".encode(),
        },
    )
    desk.get_by_role("button", name="Preview").click()
    shows(desk, "#samples", "Taek")
    assert_accessible(desk)
    desk.get_by_role("button", name="Load these records").click()
    shows(desk, "#ended", "Done.")

    desk.goto("/desk")
    desk.keyboard.type("MY2020000003\n")
    desk.get_by_role("link", name="Taek").click()
    desk.locator("textarea", has_text="Taek").fill("Teak")
    desk.keyboard.press("Control+Enter")
    shows(desk, "[role=status].notice", "Saved")

    desk.get_by_role("link", name="Duplicates").click()
    desk.locator("#pairs > li", has_text=title).get_by_role("link", name="Compare").click()
    assert_accessible(desk)
    desk.get_by_role("button", name="Merge", exact=True).click()
    shows(desk, "#merged", title)

    def ids(*serials):
        return {
            one.id for n in serials for one in lookup(desk_library.searcher(), f"MY202000000{n}")
        }

    assert len(ids(1, 2)) == 1
    desk.get_by_role("button", name="Undo the merge").click()
    shows(desk, "[role=status].notice", "undone")
    assert len(ids(1, 2)) == 2

    desk.get_by_role("link", name="Loading").click()
    desk.get_by_role("link", name="Undo…").first.click()
    shows(desk, "#changed-since", "Teak")
    assert_accessible(desk)
    desk.get_by_role("button", name="Undo the load").click()
    shows(desk, "#ended", "Done.")
    assert (len(ids(1, 2)), len(ids(3))) == (0, 1)


def test_every_page_is_accessible_in_thai_on_a_phone(desk, desk_library):
    record = f"/records/{next(desk_library.searcher().scan()).id}"
    sheets = [f"/new/{name}" for name in ("agris", "caris", "thai", "indomarc")]
    desk.set_viewport_size({"width": PHONE, "height": 740})
    for path in (
        "?q=padi",
        *sheets,
        record,
        f"{record}/history",
        "/loads",
        "/loads/1",
        "/duplicates",
        "/projects",
        "/upkeep",
        "/accounts",
        "/password",
    ):
        assert desk.goto(f"/desk{path}{'&' if '?' in path else '?'}lang=th").ok
        assert desk.evaluate("document.documentElement.scrollWidth") <= PHONE, path
        assert_accessible(desk)


def test_a_row_is_added_as_the_last_is_filled(desk, desk_library):
    desk.goto("/desk/new/indomarc")
    desk.fill("#box-245-a", "Bertanam kayu zebra")
    for suffix, name in (("", "Contoh, S."), ("--2", "Misal"), ("--3", "Umpama")):
        desk.fill(f"#box-700-a{suffix}", name)
    shows(desk, "#card", "Umpama")
    desk.keyboard.press("Control+s")
    shows(desk, "[role=status].notice", "draft")
    assert len(desk_library.catalog.editor.drafts()[0].record.work.people) == 3


def test_the_pages_before_a_login_and_an_offer_are_accessible(browser, serve, desk_library):
    app = site(desk_library, project_offers=True)
    page = browser.new_page(base_url=serve(app), viewport={"width": PHONE, "height": 740})
    invitation = Accounts(desk_library.folder).invite_first_admin()
    for path in ("/desk/login", f"/desk/first-admin/{invitation}"):
        page.goto(path)
        assert_accessible(page)
    accounts_of(app)
    page.goto("/desk/login")
    assert_accessible(page)
    page.goto("/overlap")
    page.fill("#proposal", "Zebrawood seedlings")
    page.get_by_role("button", name="Check the proposal").click()
    page.get_by_role("button", name="Offer your project").click()
    expect(page.locator("#title")).to_have_value("Zebrawood seedlings")
    assert_accessible(page)
    page.close()
