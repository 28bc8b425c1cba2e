import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from indexer.index.whoosh.columns import _first_occurrences

# Few low bits and few high ones, so that hashes both repeat and compete for a slot.
HASHES = st.builds(lambda high, low: high << 61 | low, st.integers(0, 7), st.integers(0, 5))


@given(st.lists(st.lists(HASHES, unique=True), max_size=5))
@example([])
@example([[], [1 << 63, 0], [], [0, 1 << 62, 1 << 63], [1 << 62]])
def test_a_key_has_one_number_in_every_segment(segments):
    every = [each for segment in segments for each in segment]
    numbers = _first_occurrences([np.array(segment, np.uint64) for segment in segments])
    assert numbers.tolist() == [every.index(each) for each in every]
