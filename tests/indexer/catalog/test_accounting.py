"""Every record of a file is counted once, whatever it asks for."""

from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Number
from indexer.model.entries import Entry, Rejection
from tests.builders import batch, counts, publication
from tests.indexer.catalog.stores import load_into

TRNS = st.sampled_from(["", "", "ID20030001", "ID20030002"])


@st.composite
def entries(draw):
    action = draw(st.sampled_from(["put", "put", "replace", "amend", "withdraw"]))
    titles = ["Budidaya padi gogo", "Budidaya pdi gogo", "Goat milk"]
    title = draw(st.sampled_from(titles + [""] * (action in ("amend", "withdraw"))))
    state = draw(st.sampled_from(["public", "public", "draft", "withdrawn"]))
    record = publication(title, draw(TRNS), state=state, year=draw(st.sampled_from([None, 2003])))
    if local := draw(st.sampled_from(["", "1", "2"])):
        record.numbers.append(Number("local", local))
    return Entry(
        record,
        "record",
        action,
        affected=draw(TRNS) if action != "put" else "",
        keys=draw(st.sampled_from([(), (), ("oai:localhost:1",), ("marc:(DLC)1",)])),
        local=local,
        repository=draw(st.sampled_from(["", "https://a.example.org", "https://b.example.org"])),
        datestamp=draw(st.sampled_from(["", "2020-01-01", "2021-01-01"])),
    )


FILES = st.lists(entries() | st.just(Rejection("record", "damaged")), max_size=6)


@given(st.lists(st.lists(FILES, min_size=1, max_size=2), min_size=1, max_size=3))
def test_the_counts_add_up_to_the_records(tmp_path_factory, loads):
    store = tmp_path_factory.mktemp("counts") / "catalog.sqlite"
    for files in loads:
        batches = (batch(*items, name=f"{n}.dat") for n, items in enumerate(files))
        counted = counts(load_into(store, *batches))
        assert sum(counted.values()) == sum(map(len, files))
        assert min(counted.values(), default=1) > 0
