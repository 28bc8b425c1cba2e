import pytest

from opac.web import create_app


@pytest.fixture(scope="session")
def sample_url(sample_library, serve):
    return serve(create_app(sample_library))


@pytest.fixture(scope="session")
def client(sample_library):
    return create_app(sample_library).test_client()
