"""Many clients on loopback while another process loads, updates and rebuilds."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from benchmarks.measure import opac_command

CLIENTS, ROWS, FILES = 32, 150, 6
# `SOAK_SECONDS=60 pytest` keeps loading for a minute; the default is one round of the files.
SECONDS = float(os.environ.get("SOAK_SECONDS", "0"))


def sheet(folder, number, version):
    rows = [f"ID{2000 + number}{n:05},Padi percobaan {version},F30,1999" for n in range(ROWS)]
    path = folder / f"part{number}.csv"
    path.write_text("\n".join(["id,title,categories,year", *rows]), "utf-8")
    return path


def ask(url, number, running):
    """Every answer must be true of some whole number of files, and never go back."""
    totals = [ROWS]
    with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        while running and len(totals) < 20_000:
            if number % 4 == 0:
                assert client.get("/search", params={"q": "padi"}).status_code == 200
            found = client.get("/api/v1/search", params={"q": "padi"}).raise_for_status().json()
            assert found["total"] % ROWS == 0
            assert found["total"] >= totals[-1]
            assert {each["count"] for each in found["facets"]["category"]} == {found["total"]}
            assert len({hit["id"] for hit in found["hits"]}) == 20
            client.get(f"/api/v1/records/{found['hits'][0]['id']}").raise_for_status()
            totals.append(found["total"])
    return totals


def test_clients_get_right_answers_during_loads(tmp_path):
    def opac(*arguments):
        subprocess.run(
            opac_command(*arguments, "--catalog", tmp_path / "c"), check=True, timeout=200
        )

    opac("load", sheet(tmp_path, 0, "awal"))
    command, running = opac_command("serve", "--port", 0, "--catalog", tmp_path / "c"), [True]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=sys.stderr, text=True) as server:
        try:
            url = server.stdout.readline().split()[2]
            with ThreadPoolExecutor(CLIENTS) as pool:
                clients = [pool.submit(ask, url, number, running) for number in range(CLIENTS)]
                try:
                    end = time.monotonic() + SECONDS
                    for version in range(100):
                        for part in (range(FILES // 2), range(FILES // 2, FILES)):
                            opac("load", *(sheet(tmp_path, n, version) for n in part))
                        opac("reindex")
                        opac("backup", tmp_path / "backup.sqlite")
                        if time.monotonic() > end:
                            break
                finally:
                    running.clear()
            seen = {total for client in clients for total in client.result()}
            assert seen == {ROWS, ROWS * FILES // 2, ROWS * FILES}
        finally:
            server.terminate()
