"""axe on every kind of page: light on a desktop, then dark on a phone. Languages take turns."""

import json
from itertools import cycle

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from flask import template_rendered

from indexer.model import Person, Text
from tests.builders import publication
from tests.opac.web.sites import DESKTOP, PHONE, href, page, site, templates
from tests.paths import ROOT

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_OPTIONS = {"runOnly": WCAG_22_AA, "resultTypes": ["violations"], "preload": False}
_RUN = f"""async () => (await axe.run({json.dumps(_OPTIONS)})).violations.flatMap(
    rule => rule.nodes.map(node => `${{rule.id}}: ${{node.html.slice(0, 160)}}`))"""

# A path; {number} stands for that record's path, and ">selector" for following a link.
PAGES = [
    "/",
    "/search?q=padi&category=F&not_language=en&year_from=2010&per_page=5",
    "/search?q=jaggung+kopi",
    "/search?page=x",
    "/search/facets/descriptor?q=kopi",
    "/advanced",
    "/help",
    "/categories",
    "/thesaurus",
    "/thesaurus?concept=rice",
    "{ID202200012}?number=ID202200012",
    "{C00701}",
    "{TH2026000211}/staff",
    "{TH2026000211}/cite",
    "{C00701}/card",
    "{ID2020000124}/related",
    "{withdrawn}",
    "/marked",
    "/marked/export?format=bibtex&check=1",
    "/nonesuch",
    "/drawer?by=subject&at=padi",
    "/drawer?by=author&at=Contoh>.filed a",
    "/number?number=ID2021000999",
    "/numbers?prefix=ID&year=2021&numbers=ID2021000105,ID2023000134,ID2023000135,X1",
    "/overlap",
    "/researchers",
    "/researchers?speciality=entomology",
    "{ID202200012}>.people a[href*=researchers]",
    "/institutions",
    "{ID202200012}>.people a[href*=institutions]",
]
PROPOSAL = "Pengairan berselang untuk menekan emisi metana dari padi sawah"


@pytest.fixture
def address(client, path_of, sample_library):
    def resolve(spec):
        path, _, selector = spec.partition(">")
        if path == "{withdrawn}":
            stubs = sample_library.searcher().scan(hidden=True)
            return f"/records/{next(one.id for one in stubs if one.state == 'withdrawn')}"
        if path.startswith("{"):
            number, _, rest = path[1:].partition("}")
            path = path_of(number) + rest
        return href(page(client, path), selector) if selector else path

    return resolve


def faults(tab):
    tab.evaluate(AXE_SCRIPT)
    found = []
    for width, scheme in ((DESKTOP, "light"), (PHONE, "dark")):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(color_scheme=scheme)
        found += [f"{scheme}, {width} px, {fault}" for fault in tab.evaluate(_RUN)]
        if tab.evaluate("document.documentElement.scrollWidth") > width:
            found.append(f"scrolls sideways at {width} px")
    return found


def test_no_kind_of_page_is_missing_from_the_list(app, client, address):
    rendered = set()
    with template_rendered.connected_to(lambda _, template, **__: rendered.add(template.name), app):
        for spec in PAGES:
            client.get(address(spec))
        client.post("/overlap", data={"text": PROPOSAL})
    rendered.add("overlap/offer.html")  # it needs a setting, and is checked with the desk's pages
    pages = [path for path in templates() if 'extends "base.html"' in path.read_text("utf-8")]
    assert {path.relative_to(ROOT / "templates").as_posix() for path in pages} <= rendered


@pytest.mark.parametrize(("spec", "language"), list(zip(PAGES, cycle(("en", "th", "id")))))
def test_axe_finds_no_violation(visit, address, path_of, spec, language):
    marked = [path_of(number).rpartition("/")[2] for number in ("C00701", "ID202200012")]
    assert faults(visit(address(spec), locale=language, marked=marked)) == []


def test_nor_in_a_proposals_report(visit):
    tab = visit("/overlap")
    tab.locator("textarea").fill(PROPOSAL)
    tab.locator("main button.primary").click()
    tab.wait_for_selector("#verdict")
    assert faults(tab) == []


def test_nor_in_the_open_list_of_completions(visit):
    tab = visit("/nonesuch")
    tab.locator("#main-query").press_sequentially("pad")
    tab.get_by_role("option").first.wait_for()
    tab.keyboard.press("ArrowDown")
    assert faults(tab) == []


def test_a_very_long_word_does_not_widen_a_phones_page(visit, serve, make_library):
    word = "padi" * 30
    author = Person(word, affiliations=[Text(word)], specialities=[word])
    record = publication(word, authors=[author], abstract=word, descriptors=[word], urls=[word])
    record.work.publishers = record.work.availability = [Text(word)]
    library = make_library(record)
    tab = visit("/", base=serve(site(library)), width=PHONE)
    record_path = f"/records/{next(library.searcher().scan()).id}"
    for path in ("/", f"/search?descriptor={word}", "/search/facets/author", record_path):
        tab.goto(path)
        assert tab.evaluate("document.documentElement.scrollWidth") == PHONE, path


def test_axe_would_notice_a_violation(visit):
    tab = visit("/nonesuch")
    tab.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert any("label" in fault for fault in faults(tab))
