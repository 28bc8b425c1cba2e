import re

import pytest

from opac.web import create_app

POINTS_A_CM = 72 / 2.54


@pytest.fixture(scope="module")
def app(sample_library):
    return create_app(sample_library)


@pytest.fixture(scope="module")
def ids(sample_library):
    return [record.id for record in sample_library.searcher().scan()]


@pytest.fixture
def open_page(app, browser, serve):
    page = browser.new_page()

    def open_(path):
        page.goto(serve(app) + path)
        page.evaluate("document.fonts.ready")
        return page

    yield open_
    page.close()


def cards_of(ids):
    return "/cards?" + "&".join(f"id={one}" for one in ids)


def page_sizes(page):
    pdf = page.pdf(prefer_css_page_size=True)
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    return [tuple(round(float(side) / POINTS_A_CM, 1) for side in box) for box in boxes]


def test_each_card_prints_on_a_page_of_its_own_size(open_page, ids):
    page = open_page(cards_of(ids[:3]) + "&added=1")
    assert page_sizes(page) == [(12.5, 7.5)] * page.locator(".face").count()


def test_four_cards_fit_an_a4_sheet(open_page, ids):
    page = open_page(cards_of(ids[:9]) + "&paper=a4")
    assert page_sizes(page) == [(29.7, 21.0)] * -(-page.locator(".face").count() // 4)


def test_no_line_of_any_script_runs_off_its_card(open_page, ids):
    page = open_page(cards_of(ids[:100]) + "&lang=th")
    page.emulate_media(media="print")
    overflowing = page.eval_on_selector_all(
        ".face",
        """faces => faces
            .filter(face => face.scrollWidth > face.clientWidth
                         || face.scrollHeight > face.clientHeight)
            .map(face => face.innerText)""",
    )
    assert page.locator(".face").count() >= 100
    assert overflowing == []


def test_the_marked_records_are_printed_by_default(app, ids):
    client = app.test_client()
    assert "Mark some records first" in client.get("/cards").text
    client.post("/marked", data={"mark": ids[0]})
    assert 'class="face"' in client.get("/cards").text


def test_the_card_as_text_and_what_is_refused(app, ids):
    client = app.test_client()
    text = client.get(f"/records/{ids[0]}/card.txt")
    assert (text.content_type, " -- " in text.text or " --\n" in text.text) == (
        "text/plain; charset=utf-8",
        True,
    )
    assert client.get("/records/none/card").status_code == 404
    assert client.get(cards_of(range(101))).status_code == 400
