from datetime import date

import pytest
from msgspec.structs import replace

from indexer.catalog.editing import Conflict
from indexer.common.errors import BadRequest
from indexer.model import Title
from tests.builders import batch, project, publication, titles

YEAR = date.today().year


def retitled(held, title):
    return replace(held.record, work=replace(held.record.work, titles=[Title(title, "en")]))


def only(catalog):
    (record,) = catalog.searcher().scan()
    return catalog.editor.held(record.id)


def test_a_save_is_a_version_and_is_searchable(catalog):
    catalog.load([batch(publication("Upland rize", "ID2003000001"))])
    held = only(catalog)
    catalog.editor.save(retitled(held, "Upland rice"), author="ani", expected=held.version)
    assert titles(catalog) == ["Upland rice"]
    history = catalog.editor.history(held.record.id)
    assert [(v.action, v.author, v.after.record().title) for v in history] == [
        ("save", "ani", "Upland rice"),
        ("load", "", "Upland rize"),
    ]
    catalog.editor.restore(held.record.id, history[1].number, author="ani")
    assert titles(catalog) == ["Upland rize"]


def test_saving_unchanged_changes_nothing(catalog):
    catalog.load([batch(publication("Upland rice", "ID2003000001"))])
    held, version = only(catalog), catalog.searcher().reader.version
    assert catalog.editor.save(held.record, author="ani", expected=held.version) == held
    assert catalog.searcher().reader.version == version
    assert len(catalog.editor.history(held.record.id)) == 1


def test_the_second_of_two_editors_is_told(catalog):
    held = catalog.editor.save(publication("Maize"), author="ani")
    catalog.editor.save(retitled(held, "Sweet maize"), author="ani", expected=held.version)
    with pytest.raises(Conflict, match="changed by ani"):
        catalog.editor.save(retitled(held, "Waxy maize"), author="budi", expected=held.version)
    assert titles(catalog) == ["Sweet maize"]


def test_a_draft_is_hidden(catalog):
    held = catalog.editor.save(publication("Maize", state="draft"), author="ani")
    assert titles(catalog) == []
    assert [draft.record.id for draft in catalog.editor.drafts()] == [held.record.id]
    catalog.editor.save(replace(held.record, state="public"), author="ani")
    assert titles(catalog) == ["Maize"]


@pytest.mark.parametrize(
    ("record", "sequence", "number"),
    [
        (publication("Maize"), "id", ("trn", f"ID{YEAR}000042")),
        (publication("Maize"), "ID1", ("trn", f"ID{YEAR}100901")),
        (publication("Maize"), "TH", ("trn", f"TH{YEAR}000001")),
        (project("Maize"), "ID", ("caris", f"ID{YEAR}00001")),
        (publication("Maize"), "TAB", ("tab", f"TAB0000{YEAR + 543}0001")),
        (publication("Maize", levels="AS"), "TAB", ("tab", f"TAB0001{YEAR + 543}0001")),
    ],
)
def test_the_next_free_number_is_given(catalog, record, sequence, number):
    used = [f"ID{YEAR}000041", f"ID{YEAR}0007", f"ID{YEAR}100900"]
    catalog.load([batch(*(publication(f"Rice {one}", one) for one in used))])
    (given,) = catalog.editor.save(record, author="ani", sequence=sequence).record.numbers
    assert (given.type, given.value) == number


@pytest.mark.parametrize("sequence", ["JJ", "BUF1234", "*", "1"])
def test_an_unknown_sequence_saves_nothing(catalog, sequence):
    with pytest.raises(BadRequest, match="not a sequence"):
        catalog.editor.save(publication("Maize"), author="ani", sequence=sequence)
    assert titles(catalog) == []
