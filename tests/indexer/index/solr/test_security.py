"""TLS, basic authentication and a read-only account, on a real cluster that demands them."""

import base64
import hashlib
import json
import subprocess
from dataclasses import replace

import psutil
import pytest

from benchmarks.solr_cluster import running
from indexer.common.errors import EngineUnavailable
from indexer.index.protocol import FacetRequest, Request
from indexer.index.solr import SolrEngine
from tests.indexer.index.corpus import ListFeed, quietly, random_documents
from tests.indexer.index.solr.shared_cluster import QUICK_START, need_java, new_options

pytestmark = pytest.mark.solr

PASSWORDS = {"loader": "made-up p@ss:word/1", "web": "รหัสผ่าน"}
FEED = ListFeed().put(random_documents(30))


def hashed(password, salt=b"made-up salt"):
    digest = hashlib.sha256(hashlib.sha256(salt + password.encode()).digest()).digest()
    return f"{base64.b64encode(digest).decode()} {base64.b64encode(salt).decode()}"


SECURITY = {
    "authentication": {
        "class": "solr.BasicAuthPlugin",
        "blockUnknown": True,
        "credentials": {user: hashed(password) for user, password in PASSWORDS.items()},
    },
    "authorization": {
        "class": "solr.RuleBasedAuthorizationPlugin",
        "user-role": {"loader": ["reader", "admin"], "web": "reader"},
        "permissions": [{"name": "read", "role": "reader"}, {"name": "all", "role": "admin"}],
    },
}


def listening(cluster):
    sockets = psutil.Process(cluster.process.pid).net_connections()
    return {s.laddr.ip.removeprefix("::ffff:") for s in sockets if s.status == psutil.CONN_LISTEN}


@pytest.fixture(scope="module")
def loader(tmp_path_factory):
    """The loading machine's options, for a catalogue that it has indexed."""
    need_java()
    folder = tmp_path_factory.mktemp("keys")
    keys, certificate = folder / "keys.p12", folder / "ca.pem"
    keytool = ["keytool", "-keystore", keys, "-storepass", "made-up", "-alias", "solr"]
    subject = ["-dname", "CN=127.0.0.1", "-ext", "SAN=ip:127.0.0.1"]
    subprocess.run([*keytool, "-genkeypair", "-keyalg", "EC", *subject], check=True)
    subprocess.run([*keytool, "-exportcert", "-rfc", "-file", certificate], check=True)
    tls = [
        f"-Djavax.net.ssl.{store}{setting}"
        for store in ("keyStore", "trustStore")
        for setting in (f"={keys}", "Password=made-up")
    ]
    with running(2, java_options=[*QUICK_START, *tls], security=json.dumps(SECURITY)) as cluster:
        options = new_options(
            cluster, user="loader", password=PASSWORDS["loader"], ca_file=str(certificate)
        )
        assert options.url.startswith("https://") and listening(cluster) == {"127.0.0.1"}
        SolrEngine(options).rebuild(FEED, quietly)
        yield options


def test_a_read_only_account_can_serve_but_not_load(loader):
    web = SolrEngine(replace(loader, user="web", password=PASSWORDS["web"]))
    reader = web.reader()
    assert reader.vocabulary() == FEED.vocabulary
    assert reader.search(Request(facets=[FacetRequest("author_key")])).total == 27
    assert reader.keys("author_key", "b", 3, backwards=True) and reader.words("text", "r", 3)
    for write in (lambda: web.rebuild(FEED, quietly), lambda: web.update(FEED, 0, quietly)):
        with pytest.raises(EngineUnavailable, match=r"refused access \(403\)"):
            write()
    assert SolrEngine(loader).check() == []


def test_the_login_may_be_in_the_url(loader):
    url = loader.url.replace("://", "://loader:made-up%20p%40ss%3Aword%2F1@")
    assert (
        SolrEngine(replace(loader, url=url, user="", password="")).reader().version == FEED.version
    )


@pytest.mark.parametrize("change", [{"password": "wrong"}, {"user": "", "password": ""}])
def test_a_wrong_login_names_the_settings(loader, change):
    with pytest.raises(EngineUnavailable, match=r"\(401\); check solr_user and solr_password"):
        SolrEngine(replace(loader, **change)).reader()


def test_the_certificate_must_be_trusted_and_be_for_this_host(loader):
    for change in ({"ca_file": ""}, {"url": loader.url.replace("127.0.0.1", "localhost")}):
        with pytest.raises(EngineUnavailable, match=r"CERTIFICATE_VERIFY_FAILED.*solr_ca_file"):
            SolrEngine(replace(loader, retries=0, **change)).reader()


def test_the_test_cluster_listens_only_on_loopback(cluster):
    assert listening(cluster) == {"127.0.0.1"}
