"""The wheel holds everything, and the demo runs from it, away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import httpx
import pytest

from tests.paths import ROOT

FOLDERS = {"opac": "opac", "indexer": "indexer", "analyzers": "analyzers"}
FOLDERS |= {"templates": "opac_templates", "data": "opac_data"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"{package}/{path.relative_to(source / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    return next(source.glob("dist/*.whl")), expected


def test_the_wheel_holds_every_file(wheel):
    path, expected = wheel
    with zipfile.ZipFile(path) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_demo_runs_from_the_wheel_without_a_home(wheel, tmp_path):
    with zipfile.ZipFile(wheel[0]) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "not a folder").touch()
    paths = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    environment = os.environ | {"PYTHONPATH": paths, "HOME": str(tmp_path / "not a folder")}
    # -S keeps the editable install of the checkout out of it.
    command = [sys.executable, "-S", "-m", "opac", "demo", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as demo:
        try:
            url = demo.stdout.readline().decode().split()[2]
            with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
                assert "made up" in client.get("/").text
                assert client.get("/api/v1/search").json()["total"] > 140
                assert client.get("/api/v1/search", params={"q": "ข้าว"}).json()["total"] > 10
                assert "ค้นหา" in client.get("/search?q=padi&lang=th").text
        finally:
            demo.terminate()
