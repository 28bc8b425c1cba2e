from itertools import count

import pytest

from indexer.common import stages


def test_an_error_comes_after_all_that_preceded_it():
    def failing():
        yield from range(450)
        raise ValueError("cut short")

    seen = []
    with pytest.raises(ValueError, match="cut short"):
        seen.extend(stages.ahead(failing()))
    assert seen == list(range(450))


def test_slow_items_come_in_small_groups(monkeypatch):
    clock = (tick / 10 for tick in count())
    monkeypatch.setattr(stages.time, "monotonic", lambda: next(clock))
    assert list(stages.groups(range(7))) == [[0, 1, 2], [3, 4, 5], [6]]
