"""Reading bytes as `opac load` would, without a catalogue."""

import csv
import io

from hypothesis import strategies as st

from indexer.common.errors import UnreadableFile
from indexer.intake import ReadOptions, batches, read_bytes
from indexer.model.entries import Entry, Notice, Rejection

WORDS = st.sampled_from(
    ["padi", "Rice", "ข้าว", "café", "Müller", "5%", "a,b", '"so"', "R&D", "<i", "x=y", "{z}", "$5"]
)
PHRASES = st.lists(WORDS, min_size=1, max_size=5).map(" ".join)


def items(data, **options):
    if isinstance(data, str):
        data = data.encode()
    if isinstance(data, bytes):
        return list(read_bytes(data, "file", ReadOptions(**options)))
    return [item for batch in batches([data], ReadOptions(**options)) for item in batch.read()]


def entries(data, **options):
    return [item for item in items(data, **options) if isinstance(item, Entry)]


def records(data, **options):
    """The records of a file that has none to reject."""
    found = items(data, **options)
    assert [item for item in found if isinstance(item, Rejection)] == []
    return [item.record for item in found if isinstance(item, Entry)]


def causes(data, **options):
    return [(i.where, i.cause) for i in items(data, **options) if isinstance(i, Rejection)]


def notices(data):
    return [item.message for item in items(data) if isinstance(item, Notice)]


def table(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        marks = st.sampled_from([b'"', b"\n", b"$", b"^", b"\x1f", b"{", b"=", b"<", b"\xff", b""])
        data = (
            data[:at] + draw(marks | st.binary(max_size=4)) + data[at + draw(st.integers(0, 30)) :]
        )
    return data[: draw(st.just(None) | st.integers(1, len(data) + 1))]


def reads_or_refuses(data):
    """Every item says where it is, and a refusal names the file. Anything else is a crash."""
    try:
        found = items(data)
    except UnreadableFile as error:
        return str(error).startswith("file")
    return all(item.where.startswith("file") for item in found)
