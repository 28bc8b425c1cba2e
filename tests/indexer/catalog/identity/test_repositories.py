"""OAI identifiers and datestamps. The records are made up."""

from itertools import permutations

import pytest

from indexer.model import Record
from indexer.model.entries import Batch, Entry
from tests.builders import counts, publication, titles
from tests.indexer.catalog.stores import load_into, public

ONE, TWO = "https://satu.example.org/index.php/tani/oai", "https://dua.example.net/oai"
DEFAULT, OWN = "oai:ojs.pkp.sfu.ca:article/", "oai:satu.example.org:article/"
SOY, PEPPER = "Daya simpan benih kedelai", "Busuk pangkal batang lada"


def live(title, name=f"{DEFAULT}1", stamp="2024-01-01", author="Contoh, Ani"):
    return Entry(publication(title, authors=[author]), "", keys=(name,), datestamp=stamp)


def gone(name=f"{DEFAULT}1", stamp="2024-06-01"):
    return Entry(Record(), "", "withdraw", keys=(name,), datestamp=stamp)


def page(url, *entries, saved=""):
    for entry in entries:
        entry.repository = url
    return Batch(saved or url, saved or url, lambda: iter(entries), live=not saved)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "catalog.sqlite"


def held(store):
    return sorted(public(store).values())


@pytest.mark.parametrize("saved", ["", "/files/response.xml"])
@pytest.mark.parametrize("name", [f"{DEFAULT}1", "oai:generic.eprints.org:1", f"{OWN}1", "1"])
def test_one_repository_never_touches_anothers_record(store, name, saved):
    load_into(store, page(ONE, live(SOY, name), saved=saved))
    assert counts(load_into(store, page(TWO, gone(name, "2024-02-01"), saved=saved))) == {
        "unchanged": 1
    }
    load_into(store, page(TWO, live(PEPPER, name, "2024-03-01"), saved=saved))
    assert held(store) == [PEPPER, SOY]
    load_into(store, page(TWO, gone(name), saved=saved))
    assert held(store) == [SOY]


def test_each_journal_keeps_its_editorial(store):
    for url in (ONE, TWO):
        entry = live("Editorial", author="Redaksi")
        entry.record.urls = [f"{url}/view/1"]
        assert counts(load_into(store, page(url, entry))) == {"added": 1}


@pytest.mark.parametrize("url", ["", "http://localhost/oai"])
def test_responses_that_name_no_repository(store, url):
    load_into(store, page(url, live(SOY), live("Padi", f"{OWN}2"), saved="/a.xml"))
    load_into(store, page(url, gone(), gone(f"{OWN}2"), saved="/b.xml"))
    load_into(store, page(url, live(PEPPER, stamp="2025-01-01"), saved="/c.xml"))
    assert held(store) == [PEPPER, SOY]


@pytest.mark.parametrize("url", [ONE, "http://www.SATU.example.org:80/tani/oai/?verb=Identify"])
def test_a_harvest_continues_a_saved_response(store, url):
    load_into(store, page(ONE, live(SOY), live("Padi", f"{DEFAULT}2"), saved="/a.xml"))
    report = load_into(store, page(url, live("Soybean seed storage"), gone(f"{DEFAULT}2")))
    assert counts(report) == {"updated": 1, "deleted": 1}


def test_a_repository_that_moves_is_known_by_its_records(store):
    load_into(store, page(ONE, live(SOY), live(PEPPER, f"{DEFAULT}2"), live("Padi", f"{DEFAULT}3")))
    moved = page(TWO, gone(f"{DEFAULT}2")), page(TWO, live(SOY), live("Padi", f"{DEFAULT}3"))
    assert counts(load_into(store, *moved)) == {"unchanged": 2, "deleted": 1}


def test_a_repository_installed_anew_does_not_overwrite(store):
    load_into(store, page(ONE, live(SOY)))
    report = load_into(store, page(ONE, live(PEPPER, stamp="2024-02-01", author="Misal, Budi")))
    assert "both are kept" in report.warnings[0]
    load_into(store, page(ONE, gone()))
    assert held(store) == [SOY]


@pytest.mark.parametrize("parted", ["page", "pages", "runs"])
@pytest.mark.parametrize(
    ("deleted", "wanted"), [("2021-09-20T08:00:00Z", [SOY]), ("2021-10-04T02:00:01Z", [])]
)
def test_the_newest_datestamp_decides_in_any_order(tmp_path, parted, deleted, wanted):
    said = [live(SOY, stamp="2021-10-04T02:00:00Z"), gone(stamp=deleted), gone(stamp="2020-01-01")]
    for n, order in enumerate(permutations(said)):
        pages = [page(ONE, *order)] if parted == "page" else [page(ONE, each) for each in order]
        for run in ([[each] for each in pages] if parted == "runs" else [pages]) * 2:
            load_into(tmp_path / f"{n}.sqlite", *run)
        assert held(tmp_path / f"{n}.sqlite") == wanted, order


@pytest.mark.parametrize("step", [1, -1])
def test_live_and_deleted_at_one_time_stays(store, step):
    for _ in range(2):
        load_into(store, page(ONE, *[live(SOY), gone(stamp="2024-01-01")][::step]))
        assert held(store) == [SOY]
    load_into(store, page(ONE, gone(stamp="2024-01-01")))
    assert held(store) == []


def test_an_old_saved_response_does_not_undo_a_harvest(store):
    load_into(store, page(ONE, live(f"{SOY} hitam", stamp="2025-01-01")))
    assert counts(load_into(store, page(ONE, live(SOY), saved="/old.xml"))) == {"unchanged": 1}


def test_undo_forgets_the_deletions_of_its_load(catalog):
    catalog.load([page(ONE, gone(), live(PEPPER, f"{DEFAULT}2"))])
    catalog.undo()
    catalog.load([page(ONE, live(SOY))])
    assert titles(catalog) == [SOY]
