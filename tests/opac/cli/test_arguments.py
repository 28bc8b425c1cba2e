"""Arguments as Windows passes them, simulated."""

import os
from types import SimpleNamespace

import click.core

from opac.cli import main


def test_a_query_is_not_expanded_to_file_names_on_windows(tmp_path, monkeypatch):
    given = []
    (tmp_path / "padi.txt").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPAC_CATALOG", str(tmp_path))
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("sys.argv", ["opac", "search", "padi*"])
    monkeypatch.setattr(main.get_command(None, "search"), "callback", lambda **o: given.append(o))
    main(standalone_mode=False)
    assert "padi*" in str(given)
