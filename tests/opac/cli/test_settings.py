import pytest

from indexer.common.errors import CatalogError
from opac.settings import read_settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_file_is_read_as_notepad_saves_it(tmp_path, encoding):
    (tmp_path / "settings.toml").write_bytes('name = "ห้องสมุด"\r\nthreads = 2\r\n'.encode(encoding))
    settings = read_settings(tmp_path)
    assert (settings.name, settings.threads) == ("ห้องสมุด", 2)


def test_the_environment_wins(tmp_path, monkeypatch):
    (tmp_path / "settings.toml").write_text("rate_limit = 5")
    monkeypatch.setenv("OPAC_RATE_LIMIT", "9")
    assert read_settings(tmp_path).rate_limit == 9
    monkeypatch.setenv("OPAC_RATE_LIMIT", "many")
    with pytest.raises(CatalogError, match="OPAC_RATE_LIMIT"):
        read_settings(tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b'nmae = "x"', "nmae"),
        (b'language = "fr"', "language"),
        (b"threads = 0", "threads"),
        (b"name = Contoh", "line 1"),
        ('name = "ห้อง"'.encode("cp874"), "UTF-8"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(tmp_path, text, cause):
    (tmp_path / "settings.toml").write_bytes(text)
    with pytest.raises(CatalogError, match=rf"settings\.toml.*{cause}"):
        read_settings(tmp_path)
