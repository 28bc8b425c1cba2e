"""A changed name of a place or variety makes another work. The titles are made up."""

import pytest

from indexer.catalog.identity.titles import same_wording


@pytest.mark.parametrize(
    ("title", "one", "other"),
    [
        ("Keragaman sapi potong di {}", "Sulut", "Sumut"),
        ("KERAGAMAN SAPI POTONG DI {}", "SULBAR", "SUMBAR"),
        ("Analisis Usahatani Padi Di Kabupaten {}", "Sigi", "Sigli"),
        ("analisis usahatani padi di kab. {}", "bangli", "bangil"),
        ("Uji Daya Hasil Kedelai Varietas {}", "Argomulyo", "Argomulya"),
        ("Rice Farming Systems In {} Province", "Hunan", "Henan"),
        ("Apple orchards of northern {}", "Shanxi", "Shaanxi"),
        ("การปลูกลำไยในอำเภอ{}", "แม่ริม", "แม่จริม"),
    ],
)
def test_a_changed_name_is_no_slip(title, one, other):
    assert not same_wording(title.format(one), title.format(other))


@pytest.mark.parametrize(
    ("title", "one", "other"),
    [
        ("Rice {} in Hunan province", "yeild", "yield"),
        ("Response of Rice {} under Drought", "Yeild", "Yield"),
        ("Pengaruh pupuk {} padi di Kabupaten Sigi", "terhadp", "terhadap"),
        ("Usahatani padi di {}", "Kulon Progo", "Kulonprogo"),
    ],
)
def test_a_slip_beside_a_name_is_still_mended(title, one, other):
    assert same_wording(title.format(one), title.format(other))
