"""Installing the model, against a made-up hub on loopback."""

import hashlib
import json
import random

import pytest
from werkzeug import Request, Response

from indexer.meaning import model as models
from indexer.meaning.model import ModelFile, Release, SentenceModel

FILES = {"config.json": b"{}", "weights": random.Random(1).randbytes(300_000)}
RELEASE = Release(
    "made-up/tiny",
    "0123456789abcdef",
    4,
    tuple(
        ModelFile(name, len(data), hashlib.sha256(data).hexdigest()) for name, data in FILES.items()
    ),
)


@pytest.fixture
def hub(serve, monkeypatch, tmp_path):
    class Hub:
        def __init__(self):
            self.files, self.asked, self.breaks = dict(FILES), [], 0

        @Request.application
        def __call__(self, request):
            name = request.path.removeprefix("/made-up/tiny/resolve/0123456789abcdef/")
            self.asked.append((name, request.headers.get("Range")))
            if name not in self.files:
                return Response(status=404)
            start = request.range.ranges[0][0] if request.range else 0
            data = self.files[name][start:]
            headers = {"Content-Length": str(len(data))}
            if self.breaks and len(data) > 100_000:
                self.breaks -= 1
                data = data[:100_000]
            return Response(iter([data]), 206 if start else 200, headers)

    made = Hub()
    monkeypatch.setattr(models, "PINNED", RELEASE)
    monkeypatch.setenv("OPAC_MODEL", str(tmp_path / "models"))
    monkeypatch.setenv("HF_ENDPOINT", serve(made))
    return made


def installed(run_opac):
    return json.loads(run_opac("model", "status", "--json").stdout)["installed"]


def test_install_status_and_remove(hub, run_opac):
    assert not installed(run_opac) and not hub.asked
    result = run_opac("model", "install")
    assert result.exit_code == 0 and " MB" in result.stderr
    assert installed(run_opac)
    run_opac("model", "install")
    assert len(hub.asked) == len(FILES)
    assert json.loads(run_opac("model", "remove", "--json").stdout)["state"] == "absent"


def test_a_broken_line_goes_on_where_it_stopped(hub, run_opac):
    hub.breaks = 2
    assert run_opac("model", "install").exit_code == 0
    assert [part for _, part in hub.asked[1:]] == [None, "bytes=100000-", "bytes=200000-"]


@pytest.mark.parametrize(
    ("weights", "cause"), [(b"x" * 300_000, "not the expected file"), (None, "404")], ids=range(2)
)
def test_a_failed_download_leaves_no_model(hub, run_opac, weights, cause):
    hub.files = {"config.json": b"{}"} | ({"weights": weights} if weights else {})
    result = run_opac("model", "install")
    assert result.exit_code == 2 and cause in result.stderr
    assert SentenceModel.configured().state() == "absent"


def test_from_a_folder_nothing_is_downloaded(hub, run_opac, tmp_path):
    (tmp_path / "config.json").write_bytes(b"{}")
    assert "weights is not there" in run_opac("model", "install", "--from", tmp_path).stderr
    (tmp_path / "weights").write_bytes(FILES["weights"][::-1])
    assert "weights: damaged" in run_opac("model", "install", "--from", tmp_path).stderr
    (tmp_path / "weights").write_bytes(FILES["weights"])
    assert run_opac("model", "install", "--from", tmp_path).exit_code == 0
    assert installed(run_opac) and not hub.asked


def test_a_damaged_model_is_named_unused_and_mended(hub, run_opac, sample_library):
    run_opac("model", "install")
    (SentenceModel.configured().folder / "weights").write_bytes(FILES["weights"][::-1])
    assert "damaged" in run_opac("model", "status").stdout
    checked = run_opac("overlap", "-", "--catalog", sample_library.folder, input="Wereng cokelat")
    assert "ID202200012" in checked.stdout and "model is damaged" in checked.stdout
    hub.asked.clear()
    run_opac("model", "install")
    assert installed(run_opac) and hub.asked == [("weights", None)]


def test_turned_off_it_downloads_and_embeds_nothing(hub, run_opac, monkeypatch, sample_library):
    monkeypatch.setenv("OPAC_MODEL", "off")
    assert run_opac("model", "install").exit_code == 0
    answer = json.loads(run_opac("embed", "--json", "--catalog", sample_library.folder).stdout)
    assert answer["embedded"] == 0 and not hub.asked
    assert not list(sample_library.folder.glob("vectors*"))
