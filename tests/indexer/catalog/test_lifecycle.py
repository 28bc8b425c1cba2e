import pytest

from indexer.catalog.catalog import Catalog
from indexer.common.errors import CatalogError, UnreadableFile
from indexer.intake import ReadOptions, batches
from indexer.model import Field, Number
from indexer.model.entries import Batch, Entry, Rejection
from opac.search.numbers import lookup
from tests.builders import batch, counts, project, publication, titles


def load(catalog, *paths, **options):
    return catalog.load(batches(list(paths), ReadOptions()), **options)


def entry(title, number, action, affected=""):
    return Entry(publication(title, number), "changes.txt, record 1", action, affected)


def states(catalog):
    return sorted(record.state for record in catalog.searcher().scan(hidden=True))


def test_loading_twice_changes_nothing(catalog, cases):
    files = [path for path in sorted(cases.iterdir()) if path.suffix in (".iso", ".txt", ".mrk")]
    load(catalog, *files)
    before = list(catalog.searcher().scan(hidden=True))
    assert set(counts(load(catalog, *files))) == {"unchanged"}
    for path in files:
        assert set(counts(load(catalog, path))) == {"unchanged"}, path
    assert list(catalog.searcher().scan(hidden=True)) == before


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0)])
def test_caris_changes_touch_only_their_projects(catalog, cases, order):
    names = ["agrin.iso", "caris.iso", "caris-update.iso"]
    load(catalog, *(cases / names[n] for n in order))
    searcher = catalog.searcher()
    (done,), (changed,) = lookup(searcher, "ID200400156"), lookup(searcher, "ID200400157")
    assert (done.project.completed, done.project.end) == (True, "200502")
    assert done.title.startswith("Pewilayahan") or done.title.startswith("Mapping")
    assert [person.name for person in changed.work.people] == ["Pengganti, R.", "Misal"]
    assert [record.kind for record in lookup(searcher, "ID2003000705")] == ["publication"]


def test_a_sheet_replaces_another_and_both_numbers_resolve(catalog, cases):
    assert counts(load(catalog, cases / "agris-sheets.txt")) == {"added": 2, "updated": 1}
    for number in ("ID20030801", "ID20031003"):
        (found,) = lookup(catalog.searcher(), number)
        assert "plantain" in found.title
    assert found.numbers == [Number("rn", "ID20031003"), Number("trn", "ID20030801", former=True)]


def test_a_change_may_name_the_old_record_in_tag_004(catalog):
    catalog.load([batch(publication("Old", "ID20030001"))])
    change = [batch(entry("New", "ID20040009", "replace", "ID20030001"))]
    assert counts(catalog.load(change)) == {"updated": 1}
    assert counts(catalog.load(change)) == {"unchanged": 1}
    (record,) = catalog.searcher().scan()
    assert record.numbers == [Number("trn", "ID20040009"), Number("trn", "ID20030001", former=True)]
    catalog.load([batch(publication("New, corrected", "ID20040009"))])
    assert [found.title for found in lookup(catalog.searcher(), "ID20030001")] == ["New, corrected"]


def test_a_change_that_names_two_held_records_leaves_one(catalog):
    catalog.load([batch(publication("One", "ID20030001"), publication("Two", "ID20030002"))])
    report = catalog.load([batch(entry("Both", "ID20030002", "replace", "ID20030001"))])
    assert counts(report) == {"updated": 1}
    assert 'also replaces ID20030002, "Two"' in report.warnings[0]
    assert states(catalog) == ["public", "replaced"]
    for number in ("ID20030001", "ID20030002"):
        assert [found.title for found in lookup(catalog.searcher(), number)] == ["Both"]


@pytest.mark.parametrize(("number", "affected"), [("ID20030001", ""), ("ID20040002", "ID20030001")])
def test_withdrawal_by_either_tag(catalog, number, affected):
    catalog.load([batch(publication("Rice", "ID20030001"), project("Rice trial", "ID20030001"))])
    assert counts(catalog.load([batch(entry("", number, "withdraw", affected))])) == {"deleted": 1}
    assert titles(catalog) == ["Rice trial"]
    catalog.load([batch(publication("Rice", "ID20030001"), name="again.iso")])
    assert titles(catalog) == ["Rice", "Rice trial"]


def test_changes_to_records_not_held_are_reported(catalog, cases):
    report = load(catalog, cases / "caris-update.iso")
    assert counts(report) == {"unchanged": 1, "rejected": 2}
    assert [w for w in report.warnings if "not held" in w] == report.warnings
    assert len(report.warnings) == 3
    report = catalog.load([batch(entry("Whole", "ID20030001", "replace"))])
    assert counts(report) == {"added": 1}
    assert "changes ID20030001, which is not held" in report.warnings[0]


def test_a_draft_is_hidden_until_checked_and_may_gain_a_trn(catalog):
    tab = Number("tab", "TAB000025490007")
    report = catalog.load([batch(publication("Goat feed", numbers=[tab], state="draft"))])
    assert (report.added, report.drafts, titles(catalog)) == (1, 1, [])
    (stub,) = catalog.searcher().scan(hidden=True)
    assert (stub.title, stub.modified) == ("", "")
    checked = publication("Goat feed", numbers=[Number("trn", "TH2006000001"), tab])
    assert counts(catalog.load([batch(checked)])) == {"updated": 1}
    assert titles(catalog) == ["Goat feed"]


def test_a_number_used_twice_in_a_file_loses_nothing(catalog):
    first = publication("Rice blast", "ID20030001", source=[Field("200", "Rice blast")])
    both = [batch(first, publication("Goat milk yield", "ID20030001"))]
    report = catalog.load(both)
    assert counts(report) == {"added": 2}
    assert '"Rice blast"; both are kept' in report.warnings[0]
    assert counts(catalog.load(both)) == {"unchanged": 2}
    assert counts(catalog.load([batch(entry("", "ID20030001", "withdraw"))])) == {"rejected": 1}
    catalog.load([batch(entry("Rice blast", "ID20030001", "withdraw"))])
    assert titles(catalog) == ["Goat milk yield"]


def test_a_number_given_to_another_work_in_a_later_file(catalog):
    catalog.load([batch(publication("Rice blast", "ID20030001", authors=["Contoh, A."]))])
    other = publication("Goat milk yield", "ID20030001", authors=["Misal, B."])
    assert counts(catalog.load([batch(other, name="b.iso")])) == {"added": 1}
    retitled = publication("Produksi susu kambing", "ID20030001", authors=["Misal, Budi"])
    report = catalog.load([batch(retitled, name="c.iso")])
    assert '"Goat milk yield", which it overwrites' in report.warnings[0]
    assert titles(catalog) == ["Produksi susu kambing", "Rice blast"]


def test_rejected_records_are_saved_and_the_rest_load(catalog):
    bad = Rejection("old.iso, record 2", "the directory is damaged", raw=b"\xff00123")
    report = catalog.load(
        [batch(publication("A", "ID20030001"), bad, publication("B", "ID20030002"))]
    )
    assert counts(report) == {"added": 2, "rejected": 1}
    saved = (catalog.folder / report.rejected_file).read_bytes()
    assert saved == b"# old.iso, record 2: the directory is damaged\n\xff00123\n\n"


def test_a_file_given_up_halfway_changes_nothing(catalog):
    def read():
        yield Entry(publication("Half", "ID20030001"), "bad.zip")
        raise UnreadableFile("bad.zip: damaged")

    report = catalog.load([Batch("bad.zip", "/bad.zip", read), batch(publication("Whole"))])
    assert (counts(report), report.errors) == ({"added": 1}, ["bad.zip: damaged"])
    assert titles(catalog) == ["Whole"]


def test_a_dry_run_counts_as_the_load_would_and_stores_nothing(catalog, cases):
    assert counts(load(catalog, cases / "caris.iso", dry_run=True)) == {"added": 3}
    assert not catalog.folder.exists()
    load(catalog, cases / "caris.iso")
    version = catalog.searcher().reader.version
    dry = load(catalog, cases / "caris-update.iso", dry_run=True)
    assert "deleted: Storage of shallot seed bulbs" in dry.changes
    assert (Catalog(catalog.folder).searcher().reader.version, len(catalog.log(9))) == (version, 1)
    assert counts(dry) == counts(load(catalog, cases / "caris-update.iso"))
    assert counts(dry) == {"updated": 2, "deleted": 1}


def test_undo_puts_back_what_the_last_changing_load_did(catalog, cases):
    def content():
        return [(r.id, r.work, r.project) for r in catalog.searcher().scan()]

    load(catalog, cases / "caris.iso")
    before = content()
    second = [cases / "caris-update.iso", cases / "agrin.iso"]
    load(catalog, *second)
    after = content()
    load(catalog, *second)
    undone = catalog.undo()
    assert (undone.load, undone.records) == (2, 6)
    assert content() == before
    assert states(catalog) == ["public"] * 3 + ["removed"] * 3
    with pytest.raises(CatalogError, match="no load to undo"):
        catalog.undo()
    assert counts(load(catalog, *second)) == {"added": 3, "updated": 2, "deleted": 1}
    assert content() == after
