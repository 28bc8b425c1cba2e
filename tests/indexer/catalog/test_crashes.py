"""A load that is killed, or meets a full disk, at seeded points among its writes."""

import os
import random
import shutil
import signal
import sys
from collections import Counter

import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError
from indexer.store import Store
from indexer.store.rows import Row
from tests.builders import batch, publication

resource = pytest.importorskip("resource", reason="needs fork and resource limits")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

CALLS = {
    "store": {"execute", "executemany"},
    "files": {"open", "write", "fsync", "replace", "rename", "mkdir", "unlink", "rmdir"},
}
# Each file rewrites half of the one before it.
FILES = {"old": range(12), "first": range(6, 18), "second": range(12, 24)}


def file(name):
    return batch(*(publication(f"{name} rice", f"ID2003{n:05}") for n in FILES[name]), name=name)


def expected(*names):
    return Counter({n: f"{name} rice" for name in names for n in FILES[name]}.values())


OUTCOMES = [expected(*list(FILES)[:n]) for n in (1, 2, 3)]


def load_watching(folder, kind, at, strike):
    """Load two files, calling `strike` just before the `at`-th call of that kind."""
    calls = 0

    def watch(frame, event, function):
        nonlocal calls
        if event == "c_call" and function.__name__ in CALLS[kind]:
            owner = getattr(function, "__self__", None)
            if not isinstance(owner, str) and frame.f_code.co_name != "write":
                calls += 1
                if calls == at:
                    strike()

    sys.setprofile(watch)
    try:
        Catalog(folder).load([file("first"), file("second")])
    finally:
        sys.setprofile(None)
    return calls


def kill():
    os.kill(os.getpid(), signal.SIGKILL)


def fill_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))


def in_a_child(*arguments):
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    status = 99
    try:
        load_watching(*arguments)
        status = 0
    except CatalogError as error:
        status = 2 if "disk may be full" in str(error) else 98
    finally:
        os._exit(status)


@pytest.mark.parametrize(("strike", "statuses"), [(kill, {-signal.SIGKILL}), (fill_disk, {0, 2})])
def test_fifty_interrupted_loads(tmp_path, strike, statuses):
    rng, start = random.Random(8), tmp_path / "start"
    Catalog(start).load([file("old")])
    totals = {
        kind: load_watching(shutil.copytree(start, tmp_path / kind), kind, 0, None)
        for kind in CALLS
    }
    outcomes, failures = set(), 0
    for attempt in range(50):
        kind, folder = rng.choice(list(CALLS)), shutil.copytree(start, tmp_path / str(attempt))
        status = in_a_child(folder, kind, rng.randint(1, totals[kind]), strike)
        assert status in statuses
        failures += status != 0

        catalog = Catalog(folder, lock_wait=0)
        indexed = {record.id: record.title for record in catalog.searcher().scan()}
        with Store.open(catalog.path) as store:
            rows = map(Row._make, store.execute("SELECT * FROM records"))
            assert indexed == {row.id: row.record().title for row in rows}
        outcomes.add(OUTCOMES.index(Counter(indexed.values())))
        assert catalog.verify() == ([], [])
        if attempt % 10 == 0:
            catalog.load([file("first"), file("second")])
            assert Counter(record.title for record in catalog.searcher().scan()) == OUTCOMES[-1]
    assert outcomes == {0, 1, 2}
    assert failures >= 40
