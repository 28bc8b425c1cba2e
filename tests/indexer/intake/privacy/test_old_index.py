"""An index that shows what is private is never served, not even while it is rebuilt."""

import json
import shutil

import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import EngineUnavailable
from indexer.index.whoosh import WhooshEngine
from indexer.model import Field
from indexer.store.lock import writing
from tests.builders import batch, publication


def opening(*columns):
    return lambda: columns


def unmapped(catalog, patience=None):
    return [field.tag for record in catalog.searcher(patience).scan() for field in record.unmapped]


@pytest.fixture(params=["made before the rules", "made with the column open"])
def folder(request, tmp_path):
    folder, price = tmp_path / "catalog", [Field("Harga", "87500")]
    catalog = Catalog(folder, public_columns=opening("harga"))
    catalog.load([batch(publication("Tomat", "ID20030001", source=price, unmapped=price))])
    assert unmapped(catalog) == ["Harga"]
    if request.param == "made before the rules":
        manifest = json.loads((folder / "index/manifest.json").read_text())
        del manifest["edition"]["public_columns"]
        (folder / "index/manifest.json").write_text(json.dumps(manifest))
    return folder


@pytest.mark.parametrize("on_a_server", [False, True])
def test_it_is_refused_until_it_is_rebuilt(folder, on_a_server):
    catalog = Catalog(folder, WhooshEngine(folder / "index") if on_a_server else None)
    with writing(folder, "a load", 0, print):
        for _ in range(2):
            with pytest.raises(EngineUnavailable, match="now private"):
                catalog.searcher(patience=0)
    assert unmapped(catalog, patience=60) == []


def test_a_web_machine_without_the_store_refuses_it(folder, tmp_path):
    with pytest.raises(EngineUnavailable, match="opac reindex"):
        Catalog(tmp_path / "web", WhooshEngine(folder / "index")).searcher()


def test_an_index_that_shows_less_is_served_meanwhile(folder, tmp_path):
    Catalog(folder).reindex()
    shutil.copytree(folder / "index", tmp_path / "web/index")
    assert unmapped(Catalog(tmp_path / "web", public_columns=opening("harga"))) == []
