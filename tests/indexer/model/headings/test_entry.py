import pytest

from indexer.model import Body, Conference, Level, Person, Record, Text, Title
from indexer.model.headings import filing_title, main_entry
from indexer.model.headings.entry import conference_heading

BODY = [Body("Balai Penelitian Contoh")]
SEMINAR = Conference([Text("3. Seminar Padi")], [Text("Bogor (Indonesia)")], [Text("3 Jan 2003")])


def entry(title="Padi", people=(), *, record=None, **work):
    people = [Person(one) if isinstance(one, str) else one for one in people]
    return main_entry(Record(work=Level([Title(title)], people=people, **work), **record or {}))


def test_up_to_three_authors_enter_under_the_first():
    assert entry(people=["Ani Contoh", "Budi Misal", "Cici Umpama"]) == "Contoh, Ani"


def test_four_authors_or_none_enter_under_title():
    assert entry(people=["A. Satu", "B. Dua", "C. Tiga", "D. Empat"]) == ""
    assert entry(people=["A. Satu"], responsibility="A. Satu ... [et al.]") == ""
    assert entry() == ""


def test_people_with_another_function_are_not_counted():
    editor = Person("D. Empat", role="editor")
    assert entry(people=[editor, "A. Satu", "B. Dua", "C. Tiga"]) == "Satu, A."
    assert entry(people=[editor]) == ""


@pytest.mark.parametrize(
    ("role", "heading"),
    [("translator", "Asli, A."), ("adapter", "Lain, B."), ("interviewee", "Lain, B.")],
)
def test_mixed_responsibility(role, heading):
    assert entry(people=["A. Asli", Person("B. Lain", role=role)]) == heading


def test_a_compiler_is_the_author_only_of_a_bibliography():
    compiler = [Person("Ani Contoh", role="compiler")]
    assert entry("Bibliografi khusus tebu", compiler) == "Contoh, Ani"
    assert entry("Kumpulan makalah tebu", compiler) == ""


@pytest.mark.parametrize("title", ["Laporan tahunan 2003", "Annual report", "รายงานประจำปี 2546"])
def test_a_body_is_the_entry_for_its_own_affairs(title):
    assert entry(title, bodies=BODY) == "Balai Penelitian Contoh"


def test_a_body_is_the_entry_for_its_map_but_not_for_any_book():
    assert entry("Peta tanah", bodies=BODY, record={"material": "map"}) == BODY[0].name
    assert entry("Budi daya padi", bodies=BODY) == ""


def test_proceedings_enter_under_the_conference_but_a_paper_does_not():
    editors = [Person("A. Satu", role="editor")]
    assert entry("Prosiding", editors, conference=SEMINAR) == "Seminar Padi (3 : 2003 : Bogor)"
    assert entry("Makalah", conference=SEMINAR, record={"levels": "AM"}) == ""
    assert entry("Makalah", ["A. Satu"], conference=SEMINAR) == "Satu, A."


def test_the_cataloguers_choice_is_kept():
    assert entry(people=["A. Satu", Person("Dua, B.", main=True)]) == "Dua, B."
    assert entry(people=[Person("Satu, A.", heading=True)], record={"scheme": "marc"}) == ""


def test_a_thai_title_takes_the_thai_name():
    person = Person("Somchai Tuayang", name_th="สมชาย ตัวอย่าง")
    assert entry("ข้าว", [person]) == "สมชาย ตัวอย่าง"
    assert entry("Rice", [person]) == "Somchai Tuayang"


@pytest.mark.parametrize(
    ("name", "date", "heading"),
    [
        ("Rice Congress", "1999", "Rice Congress (1999 : Bogor)"),
        ("The 2nd Rice Congress 2005", "", "Rice Congress (2nd : 2005 : Bogor)"),
        ("Latihan Padi ke-3", "2003", "Latihan Padi (Ke-3 : 2003 : Bogor)"),
        ("Seminar Nasional IV", "2003", "Seminar Nasional (IV : 2003 : Bogor)"),
        ("Rice in the 21st Century", "2000", "Rice in the 21st Century (2000 : Bogor)"),
        ("การประชุมข้าว ครั้งที่ 37", "5 ม.ค. 2542", "การประชุมข้าว (ครั้งที่ 37 : 2542 : Bogor)"),
        ("Rice Congress (2nd : 2005 : Bali)", "2005", "Rice Congress (2nd : 2005 : Bali)"),
    ],
)
def test_a_conferences_number_and_year_move_into_brackets(name, date, heading):
    assert conference_heading(Conference([Text(name)], [Text("Bogor")], [Text(date)])) == heading


@pytest.mark.parametrize(
    ("title", "filed"),
    [
        (Title("The rice plant"), "rice plant"),
        (Title("A to Z of rice"), "A to Z of rice"),
        (Title("Theory of rent"), "Theory of rent"),
        (Title("[Peta tanah]"), "Peta tanah]"),
        (Title("L'agriculture", "fr"), "agriculture"),
        (Title("Die back of citrus", "en"), "Die back of citrus"),
        (Title("Sang kancil", nonfiling=5), "kancil"),
    ],
)
def test_an_initial_article_does_not_file(title, filed):
    assert filing_title(Record(work=Level([title]))) == filed
