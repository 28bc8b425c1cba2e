"""Take the pictures in docs/images again: `python docs/screenshots.py`. Needs Chromium."""

import shutil
import tempfile
import threading
from pathlib import Path

import waitress
from playwright.sync_api import Browser, Page, sync_playwright

import opac
from opac.staff.accounts import Accounts

DOCS = Path(__file__).parent
PASSWORD = "for a picture only"
PHONE, SMALL, DESK = (360, 620), (760, 520), (1100, 720)


def serve(folder: Path, *files: Path) -> str:
    opac.Catalog(folder).load(*files)
    server = waitress.create_server(opac.create_app(folder), host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    return f"http://127.0.0.1:{server.effective_port}"


def visit(browser: Browser, url: str, size: tuple[int, int]) -> Page:
    page = browser.new_page(viewport={"width": size[0], "height": size[1]})
    page.goto(url)
    return page


def save(page: Page, name: str) -> None:
    page.wait_for_load_state("networkidle")
    page.screenshot(path=DOCS / "images" / f"{name}.png")


def tutorial(browser: Browser, site: str) -> None:
    page = visit(browser, f"{site}/search?q=rice", SMALL)
    save(page, "tutorial-search")
    page.get_by_role("link", name="Pemupukan padi sawah").click()
    page.get_by_role("link", name="Card", exact=True).click()
    save(page, "tutorial-card")

    page = visit(browser, f"{site}/overlap", SMALL)
    page.locator("textarea").fill("Cassava leaf silage as feed for goats")
    page.get_by_role("main").get_by_role("button").first.click()
    save(page, "tutorial-proposal")

    save(visit(browser, f"{site}/search?q=padi&lang=id", PHONE), "start-id")
    save(visit(browser, f"{site}/search?q=ข้าว&lang=th", PHONE), "start-th")


def desk(browser: Browser, site: str, folder: Path) -> None:
    page = visit(browser, f"{site}/desk/first-admin/{Accounts(folder).invite_first_admin()}", DESK)
    for box, text in (
        ("name", "Sri"),
        ("new_password", PASSWORD),
        ("new_password_again", PASSWORD),
    ):
        page.fill(f"#{box}", text)
    page.get_by_role("main").get_by_role("button").click()
    page.get_by_role("link", name="AGRIS input sheet").click()
    page.fill("#box-S230", "Buletin Contoh (Indonesia)")
    page.fill("#box-A100", "Contoh, S.; Teladan, D.")
    page.fill("#box-A200", "Light traps against the brown planthopper in lowland rice.")
    page.fill("#box-A206", "Lampu perangkap untuk wereng cokelat pada padi sawah")
    page.wait_for_selector("#faults-A200 .fault")
    page.evaluate("document.querySelector('[data-section=A]').scrollIntoView()")
    save(page, "desk-sheet")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tutorial(browser, serve(Path(scratch, "tutorial"), DOCS / "examples"))

        sample = [path for path in (DOCS.parent / "data/sample").iterdir() if path.suffix != ".md"]
        site = serve(Path(scratch, "sample"), *sorted(sample))
        save(visit(browser, f"{site}/search?q=rice", DESK), "results")
        desk(browser, site, Path(scratch, "sample"))


if __name__ == "__main__":
    main()
