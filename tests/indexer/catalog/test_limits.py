"""Whatever is sent, a server with little memory and time to spare answers or refuses."""

import subprocess

import httpx
import pytest

from benchmarks.measure import opac_command

resource = pytest.importorskip("resource", reason="needs resource limits")

MEMORY_BYTES, CPU_SECONDS = 1_000_000_000, 60
REFUSED = {
    "long": ("/api/v1/search", {"q": "padi " * 2_000}, "2000"),
    "nested": ("/api/v1/search", {"q": "(a OR (b AND " * 60 + "c" + "))" * 60}, "20"),
    "clauses": ("/api/v1/search", {"q": "a b " * 450}, "400"),
    "filters": ("/api/v1/search", {"author": [f"a{n}" for n in range(500)]}, "100"),
    "deep page": ("/api/v1/search", {"page": "9" * 50}, "1000"),
    "large page": ("/api/v1/search", {"per_page": 10**6}, "100"),
    "long number": ("/api/v1/lookup", {"number": "1" * 50_000}, "2000"),
}
AWKWARD = ["ก" * 300, "เ" * 2_000, '"' * 2_000, "* " * 300, "NOT " * 400, "a* " * 200, "9" * 2_000]


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


@pytest.fixture(scope="module")
def client(sample_library):
    command = opac_command("serve", "--port", 0, "--catalog", sample_library.folder)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=cap) as server:
        try:
            url = server.stdout.readline().split()[2]
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


@pytest.mark.parametrize("case", REFUSED)
def test_past_a_limit_comes_a_refusal_that_names_it(client, case):
    path, parameters, limit = REFUSED[case]
    response = client.get(path, params=parameters)
    assert (response.status_code, limit in response.json()["detail"]) == (400, True)


@pytest.mark.parametrize("query", AWKWARD, ids=lambda query: query[:4])
def test_up_to_the_limits_there_is_an_answer(client, query):
    for path in ("/search", "/api/v1/search", "/api/v1/complete"):
        assert client.get(path, params={"q": query}).status_code == 200


def test_proposals_and_bodies(client):
    for text, status in (
        ("ก" * 20_000, 200),
        ("a" * 20_000, 200),
        ("a" * 20_001, 400),
        ("a" * 2_000_000, 413),
    ):
        assert client.post("/api/v1/overlap", json={"text": text}).status_code == status
    assert client.post("/api/v1/overlap", content=b"[" * 500_000).status_code == 400
