"""The three users in Chromium: on a phone with no script, on a desktop with it, and by keyboard."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.opac.web.sites import DESKTOP, PHONE, site

expect.set_options(timeout=30_000)

each_device = pytest.mark.parametrize(
    "device",
    [{"width": PHONE, "java_script_enabled": False}, {"width": DESKTOP}],
    ids=["phone without script", "desktop"],
)


def search(tab, text):
    tab.locator("#main-query").fill(text)
    with tab.expect_navigation():
        tab.locator("#main-query").press("Enter")


def follow(tab, locator):
    with tab.expect_navigation():
        locator.first.click()


def link(tab, name):
    follow(tab, tab.get_by_role("link", name=name))


def total(tab):
    return int(re.sub(r"\D", "", tab.locator("h1").inner_text()))


def tick(tab, facet, label):
    """Ticks a value, and checks that the results are as many as it promised."""
    value = tab.locator(f"#facet-{facet} .tick", has_text=re.compile(label, re.IGNORECASE)).first
    promised = int(re.sub(r"\D", "", value.locator(".count").inner_text()))
    follow(tab, value)
    assert total(tab) == promised


@each_device
def test_a_patron_finds_a_book_its_shelf_and_its_card_and_takes_a_list_away(visit, device):
    tab = visit("/", locale="th-TH", **device)
    search(tab, "กาแฟ")
    results, facets = (tab.locator(part).bounding_box() for part in (".results", ".facets"))
    assert (facets["y"] > results["y"] + results["height"]) == (device["width"] == PHONE)
    tick(tab, "kind", "สิ่งพิมพ์")
    tab.get_by_role("button", name="เลือก: Budi daya kopi").click()
    expect(tab.locator("#marked-count")).to_have_text("1")
    link(tab, "Budi daya kopi")
    expect(tab.locator(".where")).to_contain_text("633.73 KHA")
    expect(tab.locator(".eyebrow")).to_contain_text("พ.ศ. 2564")
    follow(tab, tab.locator(".tabs a", has_text="บัตรรายการ"))
    expect(tab.locator("main")).to_contain_text("Jember : Penerbit Contoh")
    link(tab, "ที่เลือก")
    link(tab, "ส่งออก")
    follow(tab, tab.get_by_role("button", name="เตรียมไฟล์"))
    with tab.expect_download() as download:
        tab.get_by_role("link", name="ดาวน์โหลด").click()
    assert "Budi daya kopi" in Path(download.value.path()).read_text("utf-8")


@each_device
def test_a_researcher_learns_who_is_already_doing_it(visit, device):
    tab = visit("/", locale="en-GB", **device)
    link(tab, "Is somebody already doing this?")
    tab.locator("textarea").fill("Alternate wetting and drying to cut methane from irrigated rice")
    follow(tab, tab.locator("main button.primary"))
    follow(tab, tab.locator("#projects .record-item h3 a", has_text="เปียกสลับแห้ง"))
    expect(tab.locator(".where h2")).to_have_text("Ongoing")
    follow(tab, tab.locator(".people a"))
    expect(tab.locator("h1")).to_contain_text("Wichai Thotlong")
    search(tab, "methane")
    tick(tab, "status", "Ongoing")
    feed = tab.get_by_role("link", name="Follow this search").get_attribute("href")
    assert feed == "/feed.atom?q=methane&status=ongoing"


@each_device
def test_a_librarian_looks_up_numbers_and_reads_the_tags(visit, device):
    tab = visit("/", locale="id-ID", **device)
    search(tab, "id 2021-000105")
    expect(tab.locator(".decoded")).to_contain_text("Indonesia")
    link(tab, "Untuk petugas")
    expect(tab.locator(".tags")).to_contain_text("ID2021000105")
    search(tab, "ID2023000135")
    expect(tab.locator("main")).to_contain_text("dibatalkan")
    follow(tab, tab.locator(".sections a", has_text="Nomor"))
    tab.locator("textarea").fill("ID2021000105\nID2021999999")
    follow(tab, tab.locator("form:has(textarea) button"))
    expect(tab.locator("tbody tr")).to_have_count(2)
    expect(tab.locator("tbody tr").first.locator("a[href*='/records/']")).to_have_count(1)
    expect(tab.locator("tbody tr").last.locator("a[href*='/records/']")).to_have_count(0)


def tab_to(tab, selector):
    """Presses Tab until the focus is on such an element, which must show that it has it."""
    for _ in range(150):
        tab.keyboard.press("Tab")
        if tab.evaluate("selector => document.activeElement.matches(selector)", selector):
            assert tab.evaluate("getComputedStyle(document.activeElement).outlineStyle") != "none"
            return
    pytest.fail(f"Tab never reached {selector}")


def enter(tab):
    with tab.expect_navigation():
        tab.keyboard.press("Enter")


def test_the_keyboard_alone_completes_narrows_marks_and_opens(visit):
    tab = visit("/")
    tab_to(tab, ".skip")
    tab.keyboard.press("Enter")
    tab_to(tab, "#main-query")
    tab.keyboard.type("jagu")
    expect(tab.get_by_role("option").first).to_contain_text("jagung")
    tab.keyboard.press("Escape")
    expect(tab.get_by_role("listbox")).to_be_hidden()
    tab.keyboard.type("n")
    expect(tab.get_by_role("listbox")).to_be_visible()
    tab.keyboard.press("ArrowDown")
    enter(tab)
    expect(tab.locator("#main-query")).to_have_value("jagung")
    tab_to(tab, ".to-facets")
    tab.keyboard.press("Enter")
    tab_to(tab, ".tree summary")
    tab.keyboard.press("Enter")
    tab_to(tab, ".tree details .tick")
    enter(tab)
    assert re.search(r"category=[A-Z]\d\d", tab.url)
    tab_to(tab, ".mark")
    tab.keyboard.press("Space")
    expect(tab.locator(".mark:focus")).to_have_attribute("aria-pressed", "true")
    expect(tab.get_by_role("status")).to_have_text("Marked 1")
    tab_to(tab, ".histogram a")
    enter(tab)
    tab_to(tab, ".filters a")
    enter(tab)
    assert re.search(r"\?q=jagung&year_from=\d+&year_to=\d+$", tab.url)
    tab_to(tab, ".record-item a")
    enter(tab)
    assert "/records/" in tab.url


def test_paper_gets_the_records_and_none_of_the_controls(visit):
    tab = visit("/search?q=kopi", color_scheme="dark")
    tab.emulate_media(media="print")
    expect(tab.locator(".record-item").first).to_be_visible()
    expect(tab.locator(":is(.masthead, .facets, button, .colophon):visible")).to_have_count(0)
    expect(tab.locator("body")).to_have_css("color", "rgb(0, 0, 0)")


def test_thai_is_set_in_the_bundled_font(visit):
    tab = visit("/", locale="th")
    faces = "async () => [...await document.fonts.ready].filter(face => face.status == 'loaded')"
    ranges = tab.evaluate(f"async () => (await ({faces})()).map(face => face.unicodeRange)")
    assert any("E01" in each for each in ranges)


def open_first_result(tab):
    title = tab.locator(".record-item h2").first.inner_text()
    follow(tab, tab.locator(".record-item h2 a"))
    expect(tab.locator("h1")).to_have_text(title)


def test_real_agris_files_are_searched_narrowed_and_opened(
    visit, serve, make_library, shared, cases
):
    made_up = [cases / name for name in ("agrin.iso", "thai-tab.iso", "caris.iso")]
    library = make_library(shared / "real" / "agris", *made_up)
    tab = visit("/", base=serve(site(library)))
    for word in ("padi", "rice", "ข้าว"):
        search(tab, word)
        assert total(tab) > 50
        expect(tab.locator(".record-item mark").first).to_be_visible()
        tick(tab, "category", "Plant science and production")
        tick(tab, "descriptor", r"^rice \d")
        open_first_result(tab)
        expect(tab.locator(".record .chips")).to_contain_text("rice")
    # Only projects name specialities, and none of these three is about rice.
    search(tab, "")
    tick(tab, "speciality", r"^agronomy 2$")
    tick(tab, "category", "Animal science")
    tick(tab, "descriptor", "beef cattle")
    open_first_result(tab)
    expect(tab.locator(".people")).to_contain_text("agronomy")
