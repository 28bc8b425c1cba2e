"""The two programs that are compared: this checkout, and a release installed from its commit."""

import compileall
import subprocess
import sys
import tarfile
import venv
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

RELEASE = "f0ccf47"

_ROOT = Path(__file__).resolve().parents[1]


class Program(NamedTuple):
    name: str
    python: str


def current() -> Program:
    for package in ("analyzers", "indexer", "opac"):  # as pip does for the release
        compileall.compile_dir(_ROOT / package, quiet=1)
    return Program("current", sys.executable)


def release(folder: Path, commit: str = RELEASE) -> Program:
    """In an environment of its own under `folder`, which is used again if it is complete."""
    home = folder / f"release-{commit}"
    python = home / "venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (home / "installed").exists():
        packed = subprocess.check_output(["git", "archive", commit], cwd=_ROOT)
        with tarfile.open(fileobj=BytesIO(packed)) as archive:
            archive.extractall(home / "source", filter="data")
        venv.create(home / "venv", clear=True, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", home / "source"], check=True)
        (home / "installed").touch()
    return Program("release", str(python))
