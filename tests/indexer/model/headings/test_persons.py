import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model import Person
from indexer.model.headings import person_heading
from indexer.model.headings.persons import direct_order
from tests.builders import publication

# The manual's heading for the first has lost its comma; the others add dates the name lacks.
UNDECIDED = {
    "Gioacchino Li Greci": "Li Greci, Gioacchino",
    "Sukarno": "Sukarno",
    "Suharto": "Suharto",
}


def name_tables(shared):
    (manual,) = (shared / "manuals").glob("002_*")
    for block in manual.read_text(encoding="utf-8").split("\n\n"):
        head, *rows = block.strip().splitlines() or [""]
        if head == "Nama\tTajuk":
            yield from (row.split("\t") for row in rows)


def test_every_row_of_the_manuals_name_tables(shared):
    rows = dict(name_tables(shared))
    assert len(rows) == 54
    assert {name: person_heading(Person(name)) for name in rows} == rows | UNDECIDED


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("Ida Nyoman Oka", "Oka, Ida Nyoman"),
        ("M. Thamrin", "Thamrin, M."),
        ("Wibowo, T.", "Wibowo, T."),
        ("Edward B. Espenshade Jr.", "Espenshade, Edward B. Jr."),
        ("Edward B. Espenshade, Jr.", "Espenshade, Edward B. Jr."),
        ("Prof. Dr. Ir. Budi Santoso, M.Sc.", "Santoso, Budi"),
        ("Ir. Budi Santoso, M.P.", "Santoso, Budi"),
        ("Reis Neto, M.S.", "Reis Neto, M.S."),
        ("Drs. Utama", "Utama"),
        ("Hendrik de Vries", "Vries, Hendrik de"),
        ("Anna van de Berg", "Berg, Anna van de"),
        ("Paul Van der Meer", "Van der Meer, Paul"),
        ("Daphne Du Maurier", "Du Maurier, Daphne"),
        ("Siti binti Abdul Rahman", "Siti binti Abdul Rahman"),
        ("Abdul Kadir", "Abdul Kadir"),
        ("Sutan Takdir Alisjahbana", "Alisjahbana, Sutan Takdir"),
        ("Aman Datuk Madjo Indo", "Madjo Indo, Aman Datuk"),
        ("Rahmat Hidayat A.R.", "Hidayat A.R., Rahmat"),
        ("Santoso DR", "Santoso DR"),
        ("Kwik Kian Gie", "Kwik, Kian Gie"),
        ("Liem Swie King", "Liem, Swie King"),
        ("Yuan Long-ping", "Yuan, Long-ping"),
        ("Wang Xiaoming", "Wang, Xiaoming"),
        ("PRASETYO Eko", "PRASETYO, Eko"),
        ("Osman BAKAR", "BAKAR, Osman"),
        ("Yusuf Al Qardhawi", "Al Qardhawi, Yusuf"),
        ("Tim Penyusun Kamus", "Tim Penyusun Kamus"),
        ("International Rice Research Institute", "International Rice Research Institute"),
        ("Ani Contoh (Bogor)", "Contoh, Ani (Bogor)"),
        ("Ani Contoh, dkk.", "Contoh, Ani"),
        ("Tim Contoh", "Contoh, Tim"),
        ("Tan Malaka", "Malaka, Tan"),
        ("Lee Harvey Smith", "Smith, Lee Harvey"),
        ("สมชาย ตัวอย่าง", "สมชาย ตัวอย่าง"),
        ("รศ.ดร. สมชาย ตัวอย่าง", "สมชาย ตัวอย่าง"),
    ],
)
def test_other_names_of_each_kind(name, heading):
    assert person_heading(Person(name)) == heading


def test_a_heading_the_cataloguer_gave_is_kept():
    assert person_heading(Person("Sri Hastuti", heading=True)) == "Sri Hastuti"
    assert person_heading(Person("Sukarno", dates="1901-1970")) == "Sukarno, 1901-1970"


def test_a_romanised_thai_name_stays_direct():
    plain = Person("Somchai Tuayang")
    assert person_heading(Person("Somchai Tuayang", name_th="สมชาย")) == "Somchai Tuayang"
    assert person_heading(plain, publication("Rice", country="TH")) == "Somchai Tuayang"
    assert person_heading(plain, publication("ข้าวหอมมะลิ")) == "Somchai Tuayang"


def test_agris_ap_names_are_in_filing_order_already():
    record = publication("Rice", scheme="agris-ap")
    assert person_heading(Person("Oaigen Ricardo"), record) == "Oaigen Ricardo"


@pytest.mark.parametrize(
    "name",
    ["B. Sriyadi", "Jan van Wayenburg", "Lim Yauw Tjin", "Edward B. Espenshade Jr.", "Misal"],
)
def test_direct_order_undoes_a_heading(name):
    assert direct_order(person_heading(Person(name))) == name


WORDS = st.sampled_from(["Budi", "van", "De", "A", "M.", "bin", "Tan", "Lo", "Abdul"])


@given(st.lists(WORDS, unique=True))  # a name given twice is a filler, and is given once
def test_inversion_loses_no_word(words):
    heading = person_heading(Person(" ".join(words)))
    assert sorted(heading.replace(",", " ").split()) == sorted(words)
