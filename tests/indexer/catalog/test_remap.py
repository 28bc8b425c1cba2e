"""`opac remap`. The records written here are made up."""

import json
import shutil
from dataclasses import replace

import pytest

from indexer.catalog import journal
from indexer.catalog import remapping as sampling
from indexer.catalog.catalog import Catalog
from indexer.intake import ReadOptions, batches, read_bytes
from indexer.model import Text
from indexer.model.entries import Batch, Entry
from indexer.store import Store
from indexer.store.rows import Row
from opac.cli.serve import sample_files
from tests.builders import batch, counts, publication
from tests.indexer.store.test_formats import released

CASES = (
    "agrin.iso", "thai-tab.iso", "caris.iso", "caris-update.iso", "caris-printout.txt",
    "agris-sheets.txt", "indomarc-isis.iso", "indomarc-exchange.iso", "nonbook.mrk",
)  # fmt: skip
MADE_UP = {
    "a.ris": "TY  - JOUR\nTI  - Hama kedelai\nAU  - Contoh, A.\nJO  - Jurnal Contoh\nER  - \n",
    "projects.csv": "title,leader,start\nPemuliaan sorgum,,\n",
    "mixed.csv": "title,leader,journal\nBudidaya talas,-,\n",
    "guessed.csv": "title,abstract,Abstract (draft)\nMutu gabah,,Not for readers\n",
    "formula.csv": "title,notes\nHarga cabai,''=1+1\n",
    "slims.csv": "title,gmd_name,authors,item_code\nPupuk hayati,Text,<Misal>,<B1><B2>\n",
    "inlislite.csv": (
        "NO,NO BARCODE,HARGA,JUDUL UTAMA,TAJUK PENGARANG,NOMOR PANGGIL EKSEMPLAR\n"
        "1,B01,5000,Beternak itik,Teladan,636 TEL\n2,B02,,Beternak itik,Teladan,\n"
    ),
    "dc.xml": (
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title xml:lang="id-ID">Irigasi tetes'
        "</dc:title><dc:creator>Contoh, B.</dc:creator><dc:date>2019</dc:date></dc>"
    ),
}
OWN_DATABASE = "!ID 1\n!v010!Kopi arabika Gayo\n!v020!Contoh, A.\n!v030!2001\n"
OWN_SCHEME = 'name = "books"\n[tags]\n10 = "title"\n20 = "authors"\n'
THIN_MARC = (
    '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00925njm 22002777a 4500</leader>'
    '<datafield tag="042" ind1=" " ind2=" "><subfield code="a">dc</subfield></datafield>'
    '<datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, A.</subfield></datafield>'
    '<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Padi rawa</subfield></datafield>'
    "</record>"
)


def written(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def rows(catalog):
    with Store.open(catalog.path) as store:
        return [Row(*row) for row in store.execute("SELECT * FROM records ORDER BY number")]


def records(catalog):
    return [row.record() for row in rows(catalog)]


def poorly_mapped(found):
    """The batches as an earlier, poorer mapping would have read them."""

    def spoiled(read):
        for item in read():
            if isinstance(item, Entry) and item.action != "amend":
                item.record.year, item.record.abstracts = None, [Text("misread")]
            yield item

    return [replace(one, read=lambda read=one.read: spoiled(read)) for one in found]


@pytest.fixture(scope="module")
def files(tmp_path_factory, cases):
    folder = tmp_path_factory.mktemp("files")
    made_up = [written(folder / name, text) for name, text in MADE_UP.items()]
    return [*sample_files(), *(cases / name for name in CASES), *made_up]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory, files):
    catalog = Catalog(tmp_path_factory.mktemp("fresh"))
    assert not catalog.load(batches(files)).errors
    return catalog


@pytest.fixture(scope="module")
def outdated_folder(tmp_path_factory, files):
    catalog = Catalog(tmp_path_factory.mktemp("outdated"))
    catalog.load(poorly_mapped(batches(files)))
    return catalog.folder


@pytest.fixture
def outdated(outdated_folder, tmp_path):
    return Catalog(shutil.copytree(outdated_folder, tmp_path / "catalog"))


def test_a_fresh_catalogue_of_every_scheme_does_not_change(fresh, run_opac):
    before = rows(fresh)
    report = fresh.remap()
    assert (counts(report), report.warnings) == ({"unchanged": len(before)}, [])
    assert rows(fresh) == before
    assert set(report.files[0].detected.split(", ")) >= {
        *("agrin", "thai", "agris-sheet", "caris", "marc", "indomarc-isis", "agris-ap"),
        *("dublin-core", "ris", "spreadsheet", "slims", "inlislite"),
    }
    assert "remap" not in run_opac("verify", "--catalog", fresh.folder).output


@pytest.mark.parametrize(
    "name",
    ["isis/cds-winisis", "isis/abcd-marc-win", "agris/FAO_Farmers.xml",
     "exports/ojs-oai.zip", "tables/sample_data_koleksi_AACR.xlsx",
     "exports/zotero.csv", "marc/thai-tis620.mrc"],
)  # fmt: skip
def test_real_files_freshly_loaded_do_not_change(shared, tmp_path, name):
    catalog = Catalog(tmp_path)
    added = catalog.load(batches([shared / "real" / name])).added
    report = catalog.remap()
    assert (counts(report), report.warnings) == ({"unchanged": added}, [])


def test_it_gives_what_a_load_gives_today_under_the_old_ids(outdated, fresh):
    before = rows(outdated)
    assert {row.state for row in before} >= {"public", "draft", "withdrawn"}
    assert any(number.former for row in before for number in row.record().numbers)
    report = outdated.remap()
    assert set(counts(report)) <= {"updated", "unchanged"}
    assert sorted(map(repr, records(outdated))) == sorted(map(repr, records(fresh)))
    assert [row.id for row in rows(outdated)] == [row.id for row in before]
    assert not any(Text("misread") in one.abstracts for one in outdated.searcher().scan())
    assert counts(outdated.remap()) == {"unchanged": len(before)}


def test_the_files_are_still_recognised_and_undo_no_later_change(outdated, files):
    outdated.remap()
    before = records(outdated)
    chosen = [path for path in files if path.name in (*MADE_UP, "caris.iso", "nonbook.mrk")]
    assert set(counts(outdated.load(batches(chosen)))) == {"unchanged"}
    assert records(outdated) == before


def test_a_record_that_was_replaced_keeps_its_link(tmp_path):
    catalog = Catalog(tmp_path / "catalog")
    apart = written(tmp_path / "a.csv", "id,title\nID2003000001,Padi\nID2003000002,Padi gogo\n")
    joined = written(tmp_path / "b.csv", "id,title\nID2003000001;ID2003000002,Padi gogo\n")
    catalog.load(poorly_mapped(batches([apart, joined])))
    catalog.remap()
    replaced = records(catalog)[1]
    assert (replaced.state, replaced.abstracts) == ("replaced", [])
    assert [(one.type, one.number) for one in replaced.relations] == [
        ("replaced_by", "ID2003000001")
    ]
    assert counts(catalog.load(batches([joined]))) == {"unchanged": 1}


def test_only_changed_records_get_a_new_datestamp(tmp_path, cases, monkeypatch):
    catalog = Catalog(tmp_path)
    catalog.load([*poorly_mapped(batches([cases / "agrin.iso"])), *batches([cases / "caris.iso"])])
    monkeypatch.setattr(journal, "now", lambda: "2099-01-01T00:00:00Z")
    assert counts(catalog.remap()) == {"updated": 3, "unchanged": 3}
    stamped = [one.kind for one in catalog.searcher().scan() if one.modified.startswith("2099")]
    assert stamped == ["publication"] * 3


def test_verify_advises_it_and_log_and_undo_know_it(outdated, run_opac):
    def opac(*args):
        result = run_opac(*args, "--json", "--catalog", outdated.folder)
        assert result.exit_code == 0
        return json.loads(result.stdout)

    before, verdict = rows(outdated), opac("verify")
    assert verdict["ok"]
    assert "`opac remap`" in run_opac("verify", "--catalog", outdated.folder).stdout
    assert opac("remap", "--dry-run")["updated"] == verdict["remap"] > 0
    assert (rows(outdated), len(opac("log")["loads"])) == (before, 1)
    report = opac("remap")
    assert report.keys() >= {"added", "updated", "unchanged", "deleted", "rejected", "warnings"}
    assert opac("log")["loads"][0]["updated"] == report["updated"] == verdict["remap"]
    assert opac("verify")["advice"] == []
    assert opac("remap")["updated"] == 0
    assert opac("undo")["load"] == report["number"]
    assert [(row.body, row.keys) for row in rows(outdated)] == [(r.body, r.keys) for r in before]


def test_a_sample_does_not_miss_a_small_file(tmp_path, cases, monkeypatch):
    monkeypatch.setattr(sampling, "SAMPLE", 10)
    sheet = "id,title\n" + "".join(f"{n},Laporan {n}\n" for n in range(200))
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(batches([written(tmp_path / "a.csv", sheet)]))
    catalog.load(poorly_mapped(batches([cases / "agrin.iso"])))
    assert "about 3." in catalog.survey().advice[0]


def test_an_interrupted_remap_changes_nothing(outdated):
    def interrupt(done, total):
        if done == total:
            raise KeyboardInterrupt

    before = rows(outdated)
    with pytest.raises(KeyboardInterrupt):
        outdated.remap(progress=interrupt)
    assert (rows(outdated), len(outdated.log(9))) == (before, 1)


def test_a_released_catalogue_becomes_what_a_load_gives_today(tmp_path, cases):
    catalog, today = released(tmp_path), Catalog(tmp_path / "today")
    before = rows(catalog)
    assert catalog.remap().warnings == []
    assert [(row.id, row.state) for row in rows(catalog)] == [(r.id, r.state) for r in before]
    again = [cases / "agrin.iso", cases / "nonbook.mrk"]
    today.load(batches(again))
    assert all(record in records(catalog) for record in records(today))
    assert counts(catalog.load(batches(again))) == {"unchanged": 6}


@pytest.fixture
def own(tmp_path):
    """A catalogue loaded with a library's own scheme file, and that file."""
    catalog, scheme = Catalog(tmp_path / "catalog"), written(tmp_path / "books.toml", OWN_SCHEME)
    database = written(tmp_path / "books.id", OWN_DATABASE)
    catalog.load(batches([database], ReadOptions(profile=str(scheme))))
    return catalog, scheme


def test_an_edited_scheme_file_is_applied_also_after_an_undo(own):
    catalog, scheme = own
    written(scheme, f'{OWN_SCHEME}30 = "date"\n')
    for _ in range(2):
        assert counts(catalog.remap()) == {"updated": 1}
        assert records(catalog)[0].year == 2001
        catalog.undo()


def test_without_its_scheme_file_a_record_stays_and_is_reported(own, run_opac):
    catalog, scheme = own
    before = rows(catalog)
    scheme.unlink()
    for starter in ("", 'name = "books"\n[tags]\n10 = "title"\n20 = ""\n'):
        written(catalog.folder / "schemes" / "books.toml", starter)
        (warning,) = catalog.remap().warnings
        assert all(part in warning for part in (before[0].id, "Kopi arabika", "--profile"))
        assert rows(catalog) == before
    moved = written(scheme.with_name("moved.toml"), f'{OWN_SCHEME}30 = "date"\n')
    assert "1 updated" in run_opac("remap", "--profile", moved, "--catalog", catalog.folder).output


def test_a_record_that_today_would_be_rejected_stays(own):
    catalog, scheme = own
    before = rows(catalog)
    written(scheme, 'name = "books"\n[tags]\n11 = "title"\n')
    assert "no title" in catalog.remap().warnings[0]
    assert rows(catalog) == before


def test_an_amendment_that_the_source_lacks_is_not_lost(tmp_path, cases):
    catalog = Catalog(tmp_path / "catalog")
    sheet = written(tmp_path / "a.csv", "id,kind,title\nID200400157,project,Jagung hibrida\n")
    catalog.load([*batches([sheet, cases / "caris-update.iso"]), batch(publication("Tanpa ruas"))])
    before = rows(catalog)
    assert before[0].record().work.people
    warnings = " ".join(catalog.remap().warnings)
    assert "amended" in warnings
    assert "no stored fields" in warnings
    assert rows(catalog) == before


def test_thin_marc_asks_for_a_new_harvest(tmp_path):
    catalog, url = Catalog(tmp_path), "https://repository.example.org/oai"
    catalog.load([Batch(url, url, lambda: read_bytes(THIN_MARC.encode(), "a.xml"), live=True)])
    (advice,) = catalog.survey().advice
    assert f"`opac harvest {url}`" in advice
    assert catalog.remap().warnings == [advice]


def test_without_a_catalogue_it_says_so(run_opac):
    result = run_opac("remap")
    assert (result.exit_code, "no catalogue" in result.output) == (2, True)
