"""A facet is one entry: a copy of the source with one more line has it everywhere."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import indexer

LAST_ENTRY = '        _coded("country",'
NEW_ENTRY = """\
        _named("publisher", N_("Publisher"), lambda r: [p.value for p in r.work.publishers]),
"""
SHEET = """Title,Publisher,Year
Rice blast,Sawah Press,2001
Rice straw,SAWAH PRESS,2002
Rice bran,Ladang Books,2003
"""
ASK = """
import json, sys
from click.testing import CliRunner
from opac import create_app
from opac.cli import main

folder = sys.argv[1]
command = ["search", "--catalog", folder, "--json", "--filter", "publisher=ladang books"]
answers = {"command": CliRunner().invoke(main, command, catch_exceptions=False).stdout}
client = create_app(folder).test_client()
print(json.dumps(answers | {path: client.get(path).text for path in sys.argv[2:]}))
"""
PATHS = (
    "/api/v1/search?publisher=Sawah+Press",
    "/api/v1/search?not_publisher=Sawah+Press",
    "/api/v1/openapi.json",
    "/search?q=rice&lang=id",
    "/search/facets/publisher?find=ladang",
    "/sru?operation=searchRetrieve&version=1.2&query=opac.publisher%3D%22sawah+press%22",
)


def test_one_entry_adds_a_facet_to_a_catalogue_that_exists(tmp_path, make_library):
    (tmp_path / "books.csv").write_text(SHEET, encoding="utf-8")
    folder = make_library(tmp_path / "books.csv").catalog.folder
    copy = shutil.copytree(Path(indexer.__file__).parent, tmp_path / "indexer")
    facets = copy / "index" / "fields" / "facets.py"
    source = facets.read_text(encoding="utf-8")
    assert source.count(LAST_ENTRY) == 1
    facets.write_text(source.replace(LAST_ENTRY, NEW_ENTRY + LAST_ENTRY), encoding="utf-8")

    printed = subprocess.check_output(
        [sys.executable, "-c", ASK, folder, *PATHS],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
    )

    command, chosen, excluded, openapi, page, long_list, sru = json.loads(printed).values()
    assert [json.loads(each)["total"] for each in (command, chosen, excluded)] == [1, 2, 1]
    counts = json.loads(chosen)["facets"]["publisher"]
    assert [(each["label"].title(), each["count"]) for each in counts] == [
        ("Sawah Press", 2),
        ("Ladang Books", 1),
    ]
    parameters = json.loads(openapi)["paths"]["/api/v1/search"]["get"]["parameters"]
    assert {"publisher", "not_publisher"} <= {each["name"] for each in parameters}
    group = page.partition('id="facet-publisher"')[2].partition("</details>")[0]
    assert "Penerbit" in group and "Ladang Books" in group and "publisher=ladang+books" in group
    assert "Ladang Books" in long_list and "Sawah Press" not in long_list.title()
    assert "numberOfRecords>2<" in sru
