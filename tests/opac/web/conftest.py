"""One site over the sample catalogue, for the test client and for Chromium."""

import pytest

from opac.search.numbers import lookup
from tests.opac.web.sites import site


@pytest.fixture(scope="session")
def app(sample_library):
    return site(sample_library, demo=True)


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture(scope="session")
def path_of(sample_library):
    """The path of the sample record with a number."""
    return lambda number: f"/records/{lookup(sample_library.searcher(), number)[-1].id}"


@pytest.fixture(scope="session")
def base_url(app, serve):
    return serve(app)


@pytest.fixture
def visit(browser, base_url):
    """Opens a path as a new visitor. A script error or a blocked resource fails the test."""
    contexts, faults = [], []

    def open_page(path, *, width=1280, base=base_url, marked=(), **options):
        viewport = {"width": width, "height": 800}
        contexts.append(browser.new_context(base_url=base, viewport=viewport, **options))
        if marked:
            contexts[-1].add_cookies([{"name": "marked", "value": ".".join(marked), "url": base}])
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda sent: sent.url.startswith(base) or faults.append(sent.url))
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
