"""Files written by other people's programs."""

import csv
import re

import pytest

import opac
from indexer.common.errors import UnreadableFile
from indexer.intake import ReadOptions
from indexer.intake.containers.isis import read_master
from indexer.intake.folders import file_source
from tests.indexer.intake.files import read_paths

GARBLED = re.compile("[\ufffd\x80-\x9f\u2500-\u259f]|Ã[©£§¡]")


@pytest.fixture(scope="module")
def real(shared):
    return shared / "real"


@pytest.fixture(scope="module")
def counts(real):
    with (real / "SOURCES.tsv").open(encoding="utf-8") as file:
        return {row["file"]: row["records"] for row in csv.DictReader(file, delimiter="\t")}


@pytest.mark.parametrize(
    "twins",
    [
        ("cds-cisis/CDS.mst", "cds-cisis/CDS.iso", "cds-cisis/CDS.id"),
        ("cds-winisis/winisis-cds.mst", "cds-winisis/cds.iso", "cds-winisis/cds-var.iso"),
        ("abcd-marc-win/marc.mst", "abcd-marc-linux/marc.mst"),
    ],
)
def test_isis_twins_are_equal_and_whole(real, counts, twins):
    first, *others = (read_paths(real / "isis" / name) for name in twins)
    assert len(first.records) == int(counts[f"isis/{twins[0]}"])
    assert (first.rejections, first.notices) == ([], [])
    assert not [f.value for one in first.records for f in one.source if GARBLED.search(f.value)]
    for other in others:
        assert other.records == first.records


def test_the_cds_sample_is_in_code_page_850(real):
    records = read_paths(real / "isis/cds-cisis/CDS.iso").records
    assert "Slavík, B." in [person.name for one in records for person in one.work.people]


def test_deleted_records_are_left_out(real):
    source = file_source(real / "isis/deleted-records/BIBL.mst", "BIBL.mst", ReadOptions())
    assert len([record.local for record in read_master(source)]) == 4


@pytest.mark.parametrize("system", ["win", "linux"])
def test_dubcore_loads_through_its_starter(real, counts, tmp_path, system):
    name = f"isis/abcd-dubcore-{system}/dubcore.mst"
    with pytest.raises(UnreadableFile, match="001  Title: titel with amharic አስመ"):
        read_paths(real / name, starter_folder=tmp_path)
    starter = tmp_path / "dubcore.toml"
    # The later parts of a long document have nothing but their address.
    edited = starter.read_text("utf-8").replace('095 = ""', '095 = "fallback_title"')
    starter.write_text(edited, encoding="utf-8")
    outcome = read_paths(real / name, profile=str(starter))
    assert (len(outcome.records), outcome.rejections) == (int(counts[name]), [])
    assert outcome.records[0].work.people[0].name == "Fred"


@pytest.mark.parametrize("name", ["agris-ap.zip", "FAO_Farmers.xml", "AGRIS.ODS.TR6.xml"])
def test_agris_files_are_read_whole(real, counts, name):
    outcome = read_paths(real / "agris" / name)
    own = {n.value for one in outcome.records for n in one.numbers if n.type in ("trn", "agris")}
    assert (len(own), outcome.rejections) == (int(counts[f"agris/{name}"]), [])
    assert len(outcome.notices) < 10


# How many entries each has, and how many of them have a year, an author and an abstract.
EXPORTS = {
    "agris.ris": (12, 12, 12, 0),
    "cab.ris": (687, 687, 660, 0),
    "dspace-kaust.zip": (129, 129, 129, 123),
    "dspace-rangelands.csv": (11, 11, 10, 3),
    "eprints.xml.gz": (100, 100, 100, 100),
    "irri.csv": (185, 185, 185, 154),
    "mods-farm-science.xml": (135, 135, 0, 135),
    "ojs-oai.zip": (19, 19, 19, 16),
    "ovid.ris": (4, 4, 4, 4),
    "pubmed.txt": (2, 2, 2, 2),
    "scopus.ris": (92, 92, 92, 89),
    "thai-projects-a.csv": (3, 3, 3, 0),
    "thai-projects-b.csv": (41, 41, 41, 0),
    "ulibm.mrc": (22, 15, 11, 1),
    "web-of-science.txt": (4, 4, 4, 4),
    "zotero.bib": (34, 34, 33, 24),
    "zotero.csv": (69, 69, 69, 67),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_whole(real, counts, name):
    outcome = read_paths(real / "exports" / name)
    found = outcome.records
    authored = [r.work.bodies or [p for p in r.work.people if p.role != "editor"] for r in found]
    filled = ([one.year for one in found], authored, [one.abstracts for one in found])
    assert (len(found), *(sum(map(bool, values)) for values in filled)) == EXPORTS[name]
    assert (len(found), outcome.rejections) == (int(counts[f"exports/{name}"]), [])
    assert {one.kind for one in found} == {"project" if "projects" in name else "publication"}


def test_rows_with_one_handle_are_one_record(real, tmp_path):
    report = opac.Catalog(tmp_path).load(real / "exports/dspace-kaust.zip", dry_run=True)
    assert (report["added"], report["unchanged"]) == (29, 100)


def test_a_citation_corrects_a_year_of_two_digits(real):
    assert read_paths(real / "exports/dspace-rangelands.csv").records[0].year == 2010
