"""Fixtures for all tests, and the rule on what CI may skip."""

import os
import shutil
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).parents[2] / "shared"
NO_SHARED = "the reference data is absent; see docs/reference-data.md"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Kept under another name, since the workers of a parallel run inherit what is set below.
_MODEL_SETTING = os.environ.setdefault("TESTED_OPAC_MODEL", os.environ.get("OPAC_MODEL", ""))

# A developer's own catalogue and settings must never be touched.
for name in [name for name in os.environ if name.startswith("OPAC_")]:
    del os.environ[name]
os.environ["OPAC_MODEL"] = "off"  # for speed; the fixtures below turn it on


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _unskippable((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _unskippable((yield))


def _unskippable(report):
    """CI installs all that tests need but the reference data, which is not ours to give."""
    if report.skipped and os.environ.get("CI"):
        if not SHARED.exists() and NO_SHARED in str(report.longrepr):
            return report
        report.outcome, report.longrepr = "failed", f"a skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "real").is_dir():
        pytest.skip(NO_SHARED)
    return SHARED


@pytest.fixture(scope="session")
def sentence_model():
    """The installed sentence model. No library uses it unless `model_on` is asked for too."""
    from indexer.meaning.model import SentenceModel

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPAC_MODEL", _MODEL_SETTING)
        model = SentenceModel.configured()
    if model.state() != "ready":
        pytest.skip(f"the sentence model is {model.state()}; see `opac model status`")
    return model


@pytest.fixture
def model_on(sentence_model, monkeypatch):
    """Turns the model on for the libraries and commands that a test opens."""
    monkeypatch.setenv("OPAC_MODEL", str(sentence_model.home))


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def make_library(tmp_path_factory):
    """Makes a `Library` loaded with paths, in order, and then with `Record`s or `Entry`s."""
    from indexer.intake import batches
    from opac.library import Library
    from tests.builders import batch

    def make(*things):
        library = Library(tmp_path_factory.mktemp("catalog"))
        paths = [Path(thing) for thing in things if isinstance(thing, str | Path)]
        records = [thing for thing in things if not isinstance(thing, str | Path)]
        found = batches(paths, library.read_options()) if paths else []
        report = library.catalog.load([*found, batch(*records)])
        assert not report.errors
        return library

    return make


@pytest.fixture(scope="session")
def sample_library(make_library):
    from opac.cli.serve import sample_files

    return make_library(*sample_files())


@pytest.fixture(scope="session")
def run_opac(tmp_path_factory):
    """Runs a command in this process. Without --catalog it works on a scratch catalogue."""
    from click.testing import CliRunner

    from opac.cli import main

    def run(*args, **options):
        runner = CliRunner(env={"OPAC_CATALOG": str(tmp_path_factory.mktemp("default"))})
        return runner.invoke(main, [str(arg) for arg in args], catch_exceptions=False, **options)

    return run


@pytest.fixture(scope="session")
def serve():
    """Serves a WSGI application on loopback, and returns its URL without a final slash."""
    import waitress

    def start(app):
        server = waitress.create_server(app, host="127.0.0.1", port=0, threads=8)
        threading.Thread(target=server.run, daemon=True).start()
        return f"http://127.0.0.1:{server.effective_port}"

    return start


@pytest.fixture(scope="session")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not path:
        pytest.skip("Chromium is not on the path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
        yield chromium
        chromium.close()
