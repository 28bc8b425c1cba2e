"""The measures and loaders behind the ranking benchmark."""

import pytest

from benchmarks.judged import Judged, Passage, cranfield, facqa, ndcg, reciprocal_rank, xquad_thai
from benchmarks.ranking import catalogue_ranker, plain_ranker


def test_reciprocal_rank_stops_at_ten():
    assert reciprocal_rank([7, 8, 9], {9, 8}) == 0.5
    assert reciprocal_rank(range(11), {10}) == 0


def test_ndcg():
    assert ndcg([1, 2], {1, 2}) == 1
    assert ndcg([0, 0, 1], {1, 2}) == pytest.approx(0.5 / (1 + 0.63093), abs=1e-4)


def test_both_rankers_give_places_in_the_collection(tmp_path):
    texts = ["Ducks in rice fields", "Irrigated fields", "Goat milk"]
    judged = Judged("made up", "en", [Passage("", text) for text in texts], [])
    for rank in (plain_ranker(judged), catalogue_ranker(judged, tmp_path)):
        assert rank("irrigation of fields") == [1, 0]


@pytest.mark.parametrize(
    ("read", "questions"), [(xquad_thai, 1190), (facqa, 2495), (cranfield, 225)]
)
def test_the_collections_are_read_whole(shared, read, questions):
    judged = read(shared / "real" / "judged")
    assert len(judged.questions) == questions
    assert all(max(question.relevant) < len(judged.passages) for question in judged.questions)
