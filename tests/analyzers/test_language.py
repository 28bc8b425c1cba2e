import pytest

from analyzers.language import checked_language, guess_language, language_of
from analyzers.wordlists import is_stopword


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Pemupukan padi", "id"),
        ("Kebutuhan air tanaman tebu", "id"),
        ("Air pollution near feedlots", "en"),
        ("ผลของ Bacillus subtilis ต่อโรคข้าว", "th"),
        ("Efecto de la densidad en el maíz", ""),
        ("Кедр сибирский", ""),
        ("1999", ""),
    ],
)
def test_language(text, language):
    assert guess_language(text) == language


def test_farm_words_are_no_stopwords():
    assert all(map(is_stopword, ["The", "yang", "ของ"]))
    assert not any(map(is_stopword, ["air", "มัน", "ไหม"]))


@pytest.mark.parametrize(
    ("text", "declared", "language"),
    [
        ("การปลูกข้าว", "en", "th"),
        ("The growing of rice", "th", "en"),
        ("The growing of rice", "mul", "en"),
        ("The growing of rice", "id", "id"),
        ("The growing of jasmine rice, or ข้าว, in the north", "en", "en"),
    ],
)
def test_the_script_decides_then_the_record_then_the_words(text, declared, language):
    assert language_of(text, declared) == language


@pytest.mark.parametrize(
    ("text", "tag", "spoken", "language"),
    [
        ("Pengaruh pemupukan terhadap hasil padi", "en", [], "id"),
        ("Hasil padi", "en", [], "en"),
        ("Кедр сибирский", "en", ["ru"], "ru"),
        ("Producción de maíz según la densidad", "en", ["es"], "es"),
    ],
)
def test_a_doubtful_tag_is_checked(text, tag, spoken, language):
    assert checked_language(text, tag, spoken) == language
