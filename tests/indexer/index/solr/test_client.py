"""Settings that are wrong, and servers that do not answer. None of this needs Java."""

import socket

import pytest

from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.solr import SolrEngine, SolrOptions
from indexer.index.solr.client import Client


@pytest.fixture
def port():
    """A socket that holds a port, and refuses connections until it is told to listen."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held


def url_of(held, login=""):
    return f"http://{login}127.0.0.1:{held.getsockname()[1]}/solr/opac"


@pytest.mark.parametrize(
    "url",
    [
        "127.0.0.1:8983/solr/opac",
        "ftp://127.0.0.1/solr/opac",
        "http://127.0.0.1:8983",
        "http://127.0.0.1:8983/solr/",
        "http://127.0.0.1:8983/solr/#/opac",
        "http://127.0.0.1:8983/solr/opac?q=rice",
        "http://127.0.0.1:8983/solr/my opac",
        "http://127.0.0.1:port/solr/opac",
        "http://[::1/solr/opac",
        "http:///solr/opac",
        "http://127.0.0.1:1/solr/opac,http://127.0.0.1:2/solr/other",
        " , ",
    ],
)
def test_a_wrong_url_names_the_setting(url):
    with pytest.raises(CatalogError, match="solr_url"):
        SolrEngine(SolrOptions(url))


def test_urls_may_be_spaced_and_end_in_a_slash():
    client = Client(SolrOptions(" HTTP://127.0.0.1:1/solr/opac/ , https://[::1]:2/a/solr/opac,"))
    assert client.nodes == ["http://127.0.0.1:1/solr", "https://[::1]:2/a/solr"]
    assert client.alias == "opac"


@pytest.mark.parametrize("content", [None, "not a certificate"])
def test_an_unusable_certificate_file_is_named(tmp_path, content):
    path = tmp_path / "ca.pem"
    if content:
        path.write_text(content)
    with pytest.raises(CatalogError, match=r"solr_ca_file .*ca\.pem"):
        SolrEngine(SolrOptions("https://127.0.0.1:1/solr/opac", ca_file=str(path)))


def test_an_unreachable_solr_is_not_taken_for_a_missing_index(port):
    options = SolrOptions(url_of(port, "loader:secret@"), password="secret", retries=1)
    with pytest.raises(EngineUnavailable, match=r"127\.0\.0\.1") as raised:
        SolrEngine(options).reader()
    assert "secret" not in f"{raised.value} {options}"


def test_a_silent_node_is_asked_only_once(port):
    port.listen(8)
    with pytest.raises(EngineUnavailable, match="in time"):
        SolrEngine(SolrOptions(url_of(port), timeout=0.1, retries=5)).reader()
    port.setblocking(False)
    port.accept()[0].close()
    with pytest.raises(BlockingIOError):
        port.accept()
