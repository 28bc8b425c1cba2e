"""A catalogue of each test's own, which it may change, and staff who are logged in to it."""

import shutil

import pytest

from opac.library import Library
from tests.opac.web.desk.staff import logged_in
from tests.opac.web.sites import site


@pytest.fixture
def desk_library(sample_library, tmp_path):
    """A copy of the sample catalogue."""
    shutil.copytree(
        sample_library.folder, tmp_path / "catalog", ignore=shutil.ignore_patterns("staff.*")
    )
    return Library(tmp_path / "catalog")


@pytest.fixture
def desk_app(desk_library):
    return site(desk_library)


@pytest.fixture
def cataloguer(desk_app):
    return logged_in(desk_app)


@pytest.fixture
def admin(desk_app):
    return logged_in(desk_app, "admin")
