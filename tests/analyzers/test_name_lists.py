import pytest

from analyzers.names import listed_names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Contoh, A., Misal, B.C., Jr.", ["Contoh, A.", "Misal, B.C., Jr."]),
        ("Contoh AB, van Misal C.", ["Contoh, AB", "van Misal, C."]),
        ("1. Ani Contoh, S.P. 2. Budi Misal", ["Ani Contoh, S.P.", "Budi Misal"]),
        ("สมชาย ตัวอย่าง, มาลี สมมุติ", ["สมชาย ตัวอย่าง", "มาลี สมมุติ"]),
    ],
)
def test_a_list_is_parted(text, names):
    assert listed_names(text) == names


@pytest.mark.parametrize(
    "name", ["Contoh, A.", "Contoh, Ani B.", "Ani Contoh, S.P., M.Si.", "Ani C., S.P., M.P."]
)
def test_one_name_is_left_whole(name):
    assert listed_names(name) == [name]
