import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.intake.schemes.spreadsheet.slims import COLUMNS
from indexer.model import Body, Copy, Number
from tests.indexer.intake.reading import PHRASES, causes, damaged, reads_or_refuses, records, table


def row(title):
    return [
        title, "Text", "Cet. 2", "0126-4273", "Penerbit Contoh", "2009", "91 hlm", "Seri Tani",
        "633 CON p", "Indonesia", "Bogor", "633", "", "", "", "<CONTOH, Ida.><Balai Contoh>",
        "<Padi -- Hama><Jagung>", "<B1><B2>",
    ]  # fmt: skip


def old_export(*titles):
    return "".join('"' + '","'.join(row(title)) + '"\n' for title in titles)


def test_a_row():
    (record,) = records(table([row("Hama padi")], ";"))
    assert (record.scheme, record.title, record.year) == ("slims", "Hama padi", 2009)
    assert [person.name for person in record.work.people] == ["CONTOH, Ida"]
    assert record.work.bodies == [Body("Balai Contoh")]
    assert [(d.label, d.subdivisions) for d in record.descriptors] == [
        ("Padi", ["Hama"]),
        ("Jagung", []),
    ]
    assert record.copies == [Copy("B1"), Copy("B2")]
    assert record.numbers == [Number("issn", "0126-4273")]


def test_a_header_changes_nothing():
    assert records(table([COLUMNS, row("Padi")])) == records(table([row("Padi")]))


@pytest.mark.parametrize(
    "title", ['Tarekat "sayuriah"-nya', '"Pembaruan" Islam', 'Kata "a", lalu b', 'Mazhab "Mizan"']
)
def test_unescaped_inner_quotes(title):
    assert [record.title for record in records(old_export(title, "Padi"))] == [title, "Padi"]


def test_a_column_added_at_the_end_is_kept():
    assert records(table([[*row("Padi"), "rusak"]]))[0].unmapped[-1].value == "rusak"


def test_a_missing_column_is_not_misread():
    short = row("Jagung")
    del short[2]
    assert "do not line up" in causes(table([row("Padi"), short]))[0][1]


# The last 13 of the 113 lines of the semicolon file hold nothing but separators.
@pytest.mark.parametrize(("name", "count"), [("slims-comma", 5799), ("slims-semicolon", 100)])
def test_real_exports(shared, name, count):
    read = records(shared / f"real/tables/{name}.csv")
    assert len(read) == count
    assert not any("><" in copy.barcode for record in read for copy in record.copies)


@given(st.lists(PHRASES, min_size=1, max_size=4), st.sampled_from(",;"))
def test_generated_rows_round_trip(titles, separator):
    assert [record.title for record in records(table(map(row, titles), separator))] == titles


@given(damaged(old_export("Padi", 'Kata "a"', "Jagung").encode()))
def test_damaged_bytes_are_reported(data):
    assert reads_or_refuses(data)
