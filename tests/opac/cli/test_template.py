import csv

import openpyxl
import pytest

from indexer.intake.schemes.spreadsheet.columns import columns_of, vocabulary
from tests.indexer.intake.reading import records


@pytest.mark.parametrize("language", ["en", "id", "th"])
@pytest.mark.parametrize("kind", ["publication", "project"])
def test_every_header_of_a_template_is_understood(run_opac, kind, language):
    text = run_opac("template", f"{kind}s", "--lang", language).stdout_bytes.decode("utf-8-sig")
    (headers,) = csv.reader(text.splitlines())
    assert columns_of(headers) == vocabulary()["template"][kind]


@pytest.mark.parametrize("kind", ["publication", "project"])
def test_a_workbook_with_only_a_title_filled_in_loads_as_its_kind(run_opac, tmp_path, kind):
    path = tmp_path / "sheet.xlsx"
    assert run_opac("template", kind, "--output", path).exit_code == 0
    book = openpyxl.load_workbook(path)
    book.active["C2"] = "Soil mapping"
    book.save(path)
    assert [(record.title, record.kind) for record in records(path)] == [("Soil mapping", kind)]


def test_a_filled_sheet_is_not_overwritten(run_opac, tmp_path):
    path = tmp_path / "sheet.csv"
    path.write_text("title\nA week of typing\n")
    assert run_opac("template", "--output", path).exit_code == 2
    assert "typing" in path.read_text()
