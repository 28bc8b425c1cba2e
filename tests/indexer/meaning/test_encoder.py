"""The forward pass, against the cosines of texts whose meaning is known."""

import numpy as np
import pytest

from indexer.meaning.vectors import pack, unpack

SAME = ["The doctor examines a child", "Dokter memeriksa seorang anak", "หมอตรวจเด็ก"]
OTHER = ["Oil prices are rising", "Harga minyak sedang naik", "ราคาน้ำมันกำลังสูงขึ้น"]


@pytest.fixture(scope="module")
def encoder(sentence_model):
    return sentence_model.encoder()


def test_translations_are_close_and_other_texts_are_not(encoder):
    vectors = encoder.encode(SAME + OTHER)
    cosines = vectors @ vectors.T
    assert min(cosines[:3, :3].min(), cosines[3:, 3:].min()) > 0.75
    assert cosines[:3, 3:].max() < 0.2


def test_a_vector_does_not_depend_on_its_batch_or_on_capitals(encoder):
    together = encoder.encode([*SAME, "", "x " * 900])
    assert np.allclose(together[1], encoder.encode(SAME[1:2])[0], atol=1e-5)
    assert np.allclose(*encoder.encode([SAME[1].upper(), SAME[1].lower()]), atol=1e-5)


def test_packing_keeps_the_cosines(encoder):
    vectors = encoder.encode(SAME + OTHER)
    assert np.allclose(
        unpack([pack(one) for one in vectors]) @ vectors.T, vectors @ vectors.T, atol=3e-3
    )
