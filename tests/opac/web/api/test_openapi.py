import subprocess
import sys


def test_the_document_has_every_route_and_facet(client):
    paths = client.get("/api/v1/openapi.json").json["paths"]
    assert {"/api/v1/records/{id}", "/api/v1/lookup", "/api/v1/overlap", "/healthz"} < paths.keys()
    names = {each["name"] for each in paths["/api/v1/search"]["get"]["parameters"]}
    facets = client.get("/api/v1/search").json["facets"]
    assert {"q", *facets, *(f"not_{name}" for name in facets)} < names


def test_schemathesis_finds_no_fault(base_url, tmp_path):
    document = f"{base_url}/api/v1/openapi.json"
    command = [sys.executable, "-m", "schemathesis.cli", "run", document]
    options = [
        "--checks=all",
        "--seed=7",
        "--max-examples=25",
        "--suppress-health-check=all",
        "--no-color",
    ]
    run = subprocess.run(
        [*command, *options], cwd=tmp_path, capture_output=True, text=True, timeout=600
    )
    assert run.returncode == 0, run.stdout[-6000:]
    assert "Tested: 11" in run.stdout
