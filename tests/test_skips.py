"""The rule on skips, tried on a copy of conftest.py in a checkout of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.paths import ROOT

NEEDS_DATA = "def test_it(shared): pass"
SKIPS = "import pytest\ndef test_it(): pytest.skip('no browser')"


@pytest.mark.parametrize(
    ("test", "folder", "ci", "outcome"),
    [
        (NEEDS_DATA, "", "true", "1 skipped"),
        (NEEDS_DATA, "shared/real", "true", "1 passed"),
        (NEEDS_DATA, "shared", "true", "1 error"),
        (SKIPS, "", "true", "1 failed"),
        (SKIPS, "shared/real", "true", "1 failed"),
        (SKIPS, "shared/real", "", "1 skipped"),
    ],
)
def test_ci_skips_only_for_absent_reference_data(tmp_path, test, folder, ci, outcome):
    tests = tmp_path / "checkout/tests"
    tests.mkdir(parents=True)
    (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "tests/conftest.py", tests)
    (tests / "test_it.py").write_text(test)
    environment = os.environ | {"CI": ci, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-q"]
    run = subprocess.run(command, cwd=tests, env=environment, capture_output=True, text=True)
    assert run.stdout.splitlines()[-1].startswith(outcome)
