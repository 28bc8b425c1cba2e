"""Sites with other settings over one catalogue, and ways to read their pages."""

import copy

import lxml.html
from msgspec.structs import replace

from opac.web import create_app
from tests.paths import ROOT

PHONE, DESKTOP = 360, 1280


def site(library, **settings):
    changed = copy.copy(library)
    changed.settings = replace(library.settings, **settings)
    return create_app(changed)


def page(client, path, status=200, **options):
    response = client.get(path, follow_redirects=True, **options)
    assert (response.status_code, response.mimetype) == (status, "text/html")
    return lxml.html.fromstring(response.text)


def words(element):
    return " ".join(element.text_content().split())


def texts(document, selector):
    return [words(element) for element in document.cssselect(selector)]


def href(document, selector, text=""):
    """Where the first such link that holds the text leads."""
    links = document.cssselect(selector)
    return next(a.get("href") for a in links if text in words(a) + a.get("aria-label", ""))


def total(document):
    heading = texts(document, "h1")[0]
    return int("".join(filter(str.isdigit, heading)) or 0)


def titles(document):
    return texts(document, ".record-item > h2")


def templates():
    found = (ROOT / "templates").rglob("*")
    return sorted(path for path in found if path.suffix in (".html", ".xml"))
