"""Records with a local number or none: corrections update, other sources never overwrite."""

import pytest

from indexer.model import Copy, Field, Number
from indexer.model.entries import Entry
from tests.builders import batch, counts, publication, titles
from tests.indexer.catalog.stores import load_into

OURS = ["Budidaya padi gogo", "Hama tanaman kedelai", "Pakan ternak sapi", "Irigasi tetes"]
THEIRS = ["Teak plantation yields", "Shrimp pond liming", "Dairy goat housing", "Cocoa drying"]


def row(title, local="", action="put", **fields):
    numbers = [Number("local", local)] if local else []
    return Entry(publication(title, numbers=numbers, **fields), "row", action, local=local)


def sheet(names, name="export.csv", numbered=True, **fields):
    rows = [row(t, str(n) if numbered else "", **fields) for n, t in enumerate(names, 1)]
    return [batch(*rows, name=name)]


@pytest.mark.parametrize("name", ["export.csv", "other.csv"])
@pytest.mark.parametrize("size", [1, 4])
def test_coinciding_numbers_do_not_overwrite(catalog, name, size):
    catalog.load(sheet(OURS[:size]))
    assert counts(catalog.load(sheet(THEIRS[:size], name))) == {"added": size}
    assert titles(catalog) == sorted(OURS[:size] + THEIRS[:size])


def test_like_titles_under_one_number_are_not_one_record(catalog):
    catalog.load(
        [batch(row("Laporan tahunan 2003", "1"), row("Statistik", "2", authors=["Dinas A"]))]
    )
    other = [row("Laporan tahunan 2004", "1"), row("Statistik", "2", authors=["Balai Besar"])]
    assert counts(catalog.load([batch(*other, name="other.csv")])) == {"added": 2}


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("name", ["export.csv", "export (2).csv"])
def test_a_corrected_export_updates(catalog, name, numbered):
    catalog.load(sheet(["Budidaya pdi gogo", *OURS[1:]], numbered=numbered))
    ids = {record.id for record in catalog.searcher().scan()}
    assert counts(catalog.load(sheet(OURS, name, numbered))) == {"updated": 1, "unchanged": 3}
    assert counts(catalog.load(sheet(OURS, name, numbered, year=2003))) == {"updated": 4}
    assert titles(catalog) == sorted(OURS)
    assert {record.id for record in catalog.searcher().scan()} == ids


@pytest.mark.parametrize("numbered", [True, False])
def test_a_single_corrected_record_updates(catalog, numbered):
    catalog.load(sheet(OURS[:1], numbered=numbered, year=2003))
    assert counts(catalog.load(sheet(OURS[:1], numbered=numbered, year=2004))) == {"updated": 1}
    fuller = sheet(OURS[:1], "fixed.csv", numbered, year=2004, abstract="Upland rice.")
    assert counts(catalog.load(fuller)) == {"updated": 1}


def test_a_number_used_again_in_a_proven_source_keeps_both(catalog):
    catalog.load(sheet(OURS))
    report = catalog.load(sheet([*OURS[:3], "Mesin perontok"], "new name.csv"))
    assert counts(report) == {"added": 1, "unchanged": 3}
    assert '"Irigasi tetes"; both are kept' in report.warnings[0]


def test_a_proven_source_may_retitle_a_record_that_keeps_its_abstract(catalog):
    abstract = "Air diberikan melalui pipa berlubang pada tanaman cabai selama dua musim kemarau."
    others = [row(title, str(n)) for n, title in enumerate(OURS[:3], 1)]
    catalog.load([batch(*others, row("Irigasi tetes", "4", abstract=abstract))])
    report = catalog.load([batch(*others, row("Pengairan hemat", "4", abstract=abstract))])
    assert counts(report) == {"updated": 1, "unchanged": 3}


def test_renumbered_records_follow_their_content(catalog):
    catalog.load(sheet(OURS))
    assert counts(catalog.load(sheet(["Mesin perontok", *OURS]))) == {"added": 1, "updated": 4}
    assert titles(catalog) == sorted(["Mesin perontok", *OURS])


def test_one_book_in_two_libraries_stays_two_records(catalog):
    catalog.load(sheet(OURS, numbered=False, call_numbers=["633"]))
    assert counts(catalog.load(sheet([OURS[0], *THEIRS], "b.csv", False))) == {"added": 5}
    copy = row(OURS[1], copies=[Copy("B-1")], call_numbers=["632"])
    assert counts(catalog.load([batch(copy, name="c.csv")])) == {"added": 1}


def test_equal_rows_without_numbers_are_all_kept(catalog):
    rows = sheet([OURS[0]] * 3, numbered=False)
    assert counts(catalog.load(rows)) == {"added": 3}
    assert counts(catalog.load(rows)) == {"unchanged": 3}


def test_a_numbered_record_repeated_is_one(catalog):
    assert counts(catalog.load([batch(row(OURS[0], "7"), row(OURS[0], "7"))])) == {
        "added": 1,
        "unchanged": 1,
    }


def test_a_deletion_finds_its_own_sources_record(catalog):
    catalog.load([*sheet(OURS, "a.mrc"), *sheet(THEIRS, "b.mrc")])
    report = catalog.load([batch(row(THEIRS[0], "1", "withdraw"), row("", "2", "withdraw"))])
    assert counts(report) == {"deleted": 1, "unchanged": 1}
    assert "withdraws 2" in report.warnings[0]
    assert titles(catalog) == sorted(OURS + THEIRS[1:])


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        ("Budidaya jagung manis", "Budidaya jamur manis", "added"),
        ("Annual report of station A", "Annual report of station B", "added"),
        ("Rice", "Rice blast", "added"),
        ("การปลูกข้าวในภาคเหนือ", "การปลูกข้าวในภาคใต้", "added"),
        ("Budidaya jagnug manis", "Budidaya jagung manis", "updated"),
        ("Budi daya jagung", "Budidaya jagung", "updated"),
        ("Budidaya jagung manis", "Budidaya jagung manis: edisi revisi", "updated"),
    ],
)
def test_one_number_in_files_of_two_names(catalog, first, second, outcome):
    catalog.load(sheet([first], "a.csv", year=2003))
    assert counts(catalog.load(sheet([second], "b.csv", year=2003))) == {outcome: 1}


OTHER_WORKS = [
    ("การปลูกถั่ว", "การปลูกงา"),
    ("ข้าว", "ข่าว"),
    ("การเลี้ยงหมูในภาคเหนือ", "การเลี้ยงหมีในภาคเหนือ"),
    ("การวิจัยข้าวไร่ ตอนที่ ๑", "การวิจัยข้าวไร่ ตอนที่ ๒"),
    ("Budidaya ikan nila", "Budidaya ikan lele"),
    ("Budidaya ikan nila", "Budidaya ikan nila merah"),
    ("Pengaruh pupuk pada tanaman pala", "Pengaruh pupuk pada tanaman padi"),
    ("Uji daya hasil padi Inpari", "Uji daya hasil padi Inpara"),
    ("Pedoman budidaya kopi", "Pedoman budidaya kopi: jilid kedua"),
    ("Control of pests of rice", "Control of pests of mice"),
    ("Diseases of farm goats", "Diseases of farm gnats"),
    ("Biotic stress in upland rice", "Abiotic stress in upland rice"),
    ("Micronutrient needs of maize", "Macronutrient needs of maize"),
    ("Vitamin A in feed for hens", "Vitamin E in feed for hens"),
    ("Soils of Java, part VII", "Soils of Java, part VIII"),
    ("Yield at 1.5 t of lime", "Yield at 15 t of lime"),
    ("Rice statistics of Java", "Rice statistics of Java 2004"),
    ("Maize grown with tillage", "Maize grown without tillage"),
]
CORRECTIONS = [
    ("Pests of maise", "Pests of maize"),
    ("Managment of acid soils", "Management of acid soils"),
    ("Protien in feed of goats", "Protein in the feed of goats"),
    ("Fertiliser for <i>Zea mays</i> &amp; beans", "Fertilizer for Zea mays and beans"),
    ("Pengaruh pupuk kandnag", "Pengaruh pupuk kandang"),
    ("Budidaya ikan nlia", "Budidaya ikan nila"),
    ("การปลูกข้าวโพตในภาคเหนือ", "การปลูกข้าวโพดในภาคเหนือ"),
    ("การผลิตลำใยนอกฤดู", "การผลิตลำไยนอกฤดู"),
]


@pytest.mark.parametrize("local", ["7", ""])
@pytest.mark.parametrize("name", ["a.csv", "b.csv"])
@pytest.mark.parametrize("others", [0, 4])
def test_only_a_mended_title_replaces_its_record(tmp_path, local, name, others):
    def outcome(case, titles):
        rest = [row(title, local and str(n)) for n, title in enumerate(OURS[:others], 1)]
        for title, file in zip(titles, ("a.csv", name), strict=True):
            given = row(title, local, authors=["Contoh, Ani"], year=2019)
            report = load_into(tmp_path / f"{case}.sqlite", batch(*rest, given, name=file))
        return report.added

    # With no number, nothing shows that a lone record in another file is from the same source.
    pairs = OTHER_WORKS + (CORRECTIONS if local or others or name == "a.csv" else [])
    assert [pair for n, pair in enumerate(pairs) if outcome(n, pair)] == OTHER_WORKS


@pytest.mark.parametrize("name", ["a.csv", "b.csv"])
@pytest.mark.parametrize("local", ["1", ""])
def test_a_title_that_recurs_each_year_is_another_work(catalog, name, local):
    catalog.load([batch(row("Laporan tahunan", local, year=2003), name="a.csv")])
    report = catalog.load([batch(row("Laporan tahunan", local, year=2004), name=name)])
    assert counts(report) == {"added": 1}


def marc(title, agency, action="put"):
    record = publication(title, scheme="marc", source=[Field("003", agency), Field("245", title)])
    return Entry(record, "record", action, keys=(f"marc:({agency})1",), local="1")


@pytest.mark.parametrize("agency", ["Perpustakaan", "DLC", "TH-BaKU"])
def test_marc_003_does_not_make_two_works_one(catalog, agency):
    catalog.load([batch(marc("Budidaya ikan nlia", agency), name="a.mrc")])
    for title, outcome in (("Budidaya ikan lele", "added"), ("Budidaya ikan nila", "updated")):
        assert counts(catalog.load([batch(marc(title, agency), name="b.mrc")])) == {outcome: 1}


def test_a_bare_deletion_spares_another_agencys_record(catalog):
    catalog.load([batch(marc("Budidaya ikan nila", "Balitbang"), row("Irigasi tetes", "1"))])
    catalog.load([batch(marc("", "Kampus", "withdraw"), name="b.mrc")])
    assert len(titles(catalog)) == 2
    catalog.load([batch(marc("", "Balitbang", "withdraw"), name="b.mrc")])
    assert titles(catalog) == ["Irigasi tetes"]
