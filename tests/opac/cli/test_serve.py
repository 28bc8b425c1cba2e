"""`opac serve` from several processes."""

import os
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager

import httpx
import psutil
import pytest

from benchmarks.measure import opac_command

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows serves from one process")


@contextmanager
def serving(library, **settings):
    command = opac_command("serve", "--port", 0, "--catalog", library.folder)
    environment = os.environ | {"OPAC_PROCESSES": "2", "OPAC_MODEL": "off"} | settings
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield server, server.stdout.readline().split()[2]
        finally:
            if server.is_running():
                server.kill()


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


@contextmanager
def connected_to(process, other, url):
    """While the other process is stopped, only this one can accept."""
    with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        other.suspend()
        try:
            eventually(lambda: other.status() == psutil.STATUS_STOPPED)
            assert client.get("/healthz").status_code == 200
        finally:
            other.resume()
        yield client


def second_process(server):
    (second,) = eventually(server.children)
    eventually(lambda: second.num_threads() > 8)  # Waitress has started its own
    return second


def test_both_answer_and_a_client_has_one_allowance(sample_library):
    with serving(sample_library, OPAC_RATE_LIMIT="4") as (server, url):
        second = second_process(server)
        with connected_to(server, second, url) as one, connected_to(second, server, url) as other:
            answers = [client.get("/api/v1/search") for client in (one, other) * 4]
        assert Counter(answer.status_code for answer in answers) == {200: 4, 429: 4}
        assert answers[0].json() == answers[1].json()
        server.terminate()
        assert ("Serving on" in server.stdout.read(), server.wait(60)) == (False, 0)
        assert not second.is_running()


def test_a_process_is_replaced_and_ends_with_a_killed_server(sample_library):
    with serving(sample_library) as (server, url):
        second = second_process(server)
        second.kill()
        eventually(lambda: not second.is_running())
        third = second_process(server)
        with connected_to(third, server, url) as client:
            assert client.get("/api/v1/search").json()["total"] > 0
        server.kill()
        eventually(lambda: not third.is_running() or third.status() == psutil.STATUS_ZOMBIE)
