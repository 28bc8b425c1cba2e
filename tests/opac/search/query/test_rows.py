"""The reference tables, and a second, model-written table of the same kinds with made-up titles."""

from pathlib import Path

import pytest

from opac.web import create_app
from tests.opac.search.query import rows as table
from tests.paths import CASES

HERE = Path(__file__).parent


@pytest.mark.parametrize("path", [CASES / "language.tsv", HERE / "more_rows.tsv"])
def test_every_language_row_holds_through_the_api(make_library, path):
    rows = table.read_rows(path)
    client = create_app(make_library(*table.language_records(rows))).test_client()
    assert len(rows) > 50
    assert table.language_failures(client, rows) == []


def test_every_date_holds_through_the_api(make_library, cases, tmp_path):
    rows = table.read_rows(cases / "dates.tsv")
    client = create_app(make_library(table.dates_file(rows, tmp_path))).test_client()
    assert len(rows) > 20
    assert table.date_failures(client, rows) == []
