"""What every engine's vector index must do."""

import numpy as np
import pytest

from indexer.meaning.model import Release
from indexer.meaning.vector_file import VectorFile
from indexer.meaning.vectors import Entry, pack, text_key

RELEASE = Release("made-up/tiny", "0123456789abcdef", 16, ())
VECTORS = np.random.default_rng(1).normal(size=(300, 16)).astype(np.float32)
VECTORS /= np.linalg.norm(VECTORS, axis=1, keepdims=True)
KINDS = ["project" if n % 3 == 0 else "publication" for n in range(len(VECTORS))]


@pytest.fixture
def vectors(new_index, tmp_path):
    """An index, and a function that adds records as the embedder does: id, kind, vector's row."""
    path = tmp_path / "vectors.sqlite"
    with new_index() as engine, VectorFile.open(path, create=True) as file:
        index = engine().vector_index(path, RELEASE)
        assert index.counts() == {}
        assert index.prepare(0)

        def add(rows):
            entries = [Entry(id, kind, text_key(str(n)), pack(VECTORS[n])) for id, kind, n in rows]
            file.enqueue((id, kind, str(n)) for id, kind, n in rows)
            file.keep({one.key: one.packed for one in entries})
            index.add(entries)
            file.finish(entries)

        add([(f"{n:016x}", kind, n) for n, kind in enumerate(KINDS)])
        yield index, add


def test_the_nearest_of_a_kind_come_in_order(vectors):
    index, _ = vectors
    assert index.counts() == {"project": 100, "publication": 200}
    for query, kind in ((1, "project"), (2, "publication"), (3, "project")):
        found = [int(id, 16) for id in index.nearest(VECTORS[query], kind, 10)]
        cosines = VECTORS @ VECTORS[query]
        best = sorted((c for c, k in zip(cosines, KINDS, strict=True) if k == kind), reverse=True)
        assert {KINDS[n] for n in found} == {kind}
        assert np.allclose(cosines[found], best[:10], atol=0.01)
    assert len(index.nearest(VECTORS[0], "project", 150)) == 100


def test_vectors_are_found_by_their_text(vectors):
    index, _ = vectors
    keys = [text_key(text) for text in ("5", "6", "not held")]
    assert index.packed(keys) == {keys[0]: pack(VECTORS[5]), keys[1]: pack(VECTORS[6])}
    assert index.packed([]) == {}


def test_a_change_and_a_withdrawal_show_at_once(vectors):
    index, add = vectors
    first, second = f"{0:016x}", f"{3:016x}"
    assert index.nearest(VECTORS[0], "project", 1) == [first]
    add([(first, "", 0), (second, "project", 0)])
    found = index.nearest(VECTORS[0], "project", 100)
    assert (found[0], len(set(found)), first in found) == (second, 99, False)
    assert index.counts()["project"] == 99
    assert index.prepare(299)
