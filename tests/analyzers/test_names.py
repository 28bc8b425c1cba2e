"""Reading an author's name. The names are made up and the right readings are model-labelled."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.names import (
    could_be_same,
    is_body,
    name_key,
    parse_name,
    parse_names,
    possible_keys,
    without_titles,
)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Ani Contoh, S.P., M.P.", "Ani Contoh"),
        ("Budi Teladan, SE, MM", "Budi Teladan"),
        ("Budi Teladan S.E., M.M.", "Budi Teladan"),
        ("Budi Teladan, M.M.", "Budi Teladan"),
        ("Sekar Wulandaru, S.P.", "Sekar Wulandaru"),
        ("Sekar Wulandaru, S.Pt., M.Si., IPM", "Sekar Wulandaru"),
        ("SEKAR WULANDARU, S.HUT., M.SI.", "SEKAR WULANDARU"),
        ("Contoh, Ani, S.P., M.P.", "Contoh, Ani"),
        ("Contoh, S.P., M.P., Ani", "Contoh, Ani"),
        ("Wulandaru, S.Pt., Sekar", "Wulandaru, Sekar"),
        ("M.Si, Ani Contoh", "Ani Contoh"),
        ("Budi Teladan, S.I.Kom., M.I.Kom.", "Budi Teladan"),
        ("Budi Teladan, S.Pd.SD., M.Ak., CA", "Budi Teladan"),
        ("Smith, M.A., Jr.", "Smith, M.A."),
        ("Ani Contoh, NIM. 1234567", "Ani Contoh"),
        ("Contoh, Ani (NPM: A14.2019)", "Contoh, Ani"),
        ("มาลี สมมติ1/", "มาลี สมมติ"),
        ("Ani Contoh¹˒²", "Ani Contoh"),
        ("Ani Contoh, S.ST., M.Tr.P.", "Ani Contoh"),
        ("Sumarni, S.P., M.Si.", "Sumarni"),
        ("Ir. Sumarni, M.P.", "Sumarni"),
        ("Ir. H. Eko Rimbawana, M.S.", "Eko Rimbawana"),
        ("H. Budi Teladan", "Budi Teladan"),
        ("Hj. Ani Contoh", "Ani Contoh"),
        ("drh. Eko Rimbawana, M.Vet.", "Eko Rimbawana"),
        ("Prof. Dr. rer. nat. Ann Sampleton", "Ann Sampleton"),
        ("Assoc. Prof. Ann Sampleton, PhD", "Ann Sampleton"),
        ("DR. BUDI TELADAN", "BUDI TELADAN"),
        ("Smith, M.A., Ph.D.", "Smith, M.A."),
        ("John A. Smith, M.D.", "John A. Smith"),
        ("ว่าที่ ร.ต. สมชาย ตัวอย่าง", "สมชาย ตัวอย่าง"),
        ("พ.ต.ท.หญิง ดร.มาลี ตัวอย่าง", "มาลี ตัวอย่าง"),
        ("พันเอกสมชาย ตัวอย่าง", "สมชาย ตัวอย่าง"),
        ("ผู้ช่วยศาสตราจารย์ น.สพ. ดร. สมชาย ตัวอย่าง", "สมชาย ตัวอย่าง"),
        ("นางสาวิตรี ตัวอย่าง", "สาวิตรี ตัวอย่าง"),
        ("น.ส.มาลี ตัวอย่าง และคณะ", "มาลี ตัวอย่าง"),
        ("Sumarni, -", "Sumarni"),
        ("Sumarni, .", "Sumarni"),
        ("-, Sumarni", "Sumarni"),
        ("- Sumarni", "Sumarni"),
        ("Sumarni .", "Sumarni"),
        ("Sumarni Sumarni", "Sumarni"),
        ("SUMARNI, Sumarni", "SUMARNI"),
        ("FNU Sumarni", "Sumarni"),
        ("Sumarni, nFN", "Sumarni"),
        ("Contoh, Ani Contoh", "Contoh, Ani"),
        ("Dewi Misal1", "Dewi Misal"),
        ("Dewi Misal 1,2*", "Dewi Misal"),
        ("Dewi Misal1*)", "Dewi Misal"),
        ("Dewi Misal¹,²†", "Dewi Misal"),
        ("Dewi Misal (1)", "Dewi Misal"),
        ("3,4MISAL D.A", "MISAL D.A"),
        ("Misal3, Dewi", "Misal, Dewi"),
        ("สมชาย ตัวอย่าง1*", "สมชาย ตัวอย่าง"),
        ("Ani Contoh, S.P., M.P.2", "Ani Contoh"),
        ("Ani Contoh et al.", "Ani Contoh"),
        ("O&#039;Sample, Ann", "O'Sample, Ann"),
    ],
)
def test_the_name_alone(text, name):
    assert parse_name(text).plain == name


@pytest.mark.parametrize(
    "name",
    [
        *["Smith, S.P.", "Smith SP", "Smith, M.B.A.", "Silva MSC", "Garcia Lopez, M.P."],
        *["Van der Meer, S.E.", "Ivanov, M.Yu.", "Ivanov IV", "Smith JR", "Kim HJ", "H. Wibawa"],
        *["MS Swaminathan", "CV Raman", "Miss, J.", "Yo-Yo Ma", "Yang, Yang", "Sumarni, S."],
        *["Center, Ted D.", "Jean Bureau", "Badan, M.", "Romano Prodi", "Kántor Attila"],
        *["Balitskaya O.", "Sampleton, Ed", "Li Meng", "Kim, Na"],
        *["ดรุณี สมมติ", "นางนวล สมมติ", "พลเอก สมมติ", "คุณากร สมมติ", "อ. สมมติ", "กองแก้ว สมมติ"],
    ],
)
def test_what_only_looks_like_something_else_stays(name):
    parsed = parse_name(name)
    assert (parsed.plain, parsed.is_body) == (name, False)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Sampleton, Ann, 1950-2010", {"plain": "Sampleton, Ann", "dates": "1950-2010"}),
        ("Ann Sampleton (1950-)", {"plain": "Ann Sampleton", "dates": "1950-"}),
        ("สมชาย ตัวอย่าง, 2454-2538", {"plain": "สมชาย ตัวอย่าง", "dates": "2454-2538"}),
        ("Exemplar, Jr., John", {"plain": "Exemplar, John", "suffix": "Jr."}),
        ("John Exemplar III, Ph.D.", {"plain": "John Exemplar", "suffix": "III"}),
        ("Contoh, Ani (ed.)", {"plain": "Contoh, Ani", "role": "editor"}),
        ("Ani Contoh <ani@example.org>", {"plain": "Ani Contoh", "email": "ani@example.org"}),
        ("Contoh, Ani; IPB", {"plain": "Contoh, Ani", "affiliations": ("IPB",)}),
        ("Contoh, Ani; Bogor, Indonesia", {"affiliations": ("Bogor, Indonesia",)}),
        ("Ani Contoh, Universitas Misal", {"affiliations": ("Universitas Misal",)}),
        ("สมชาย ตัวอย่าง มหาวิทยาลัยสมมติ", {"affiliations": ("มหาวิทยาลัยสมมติ",)}),
    ],
)
def test_what_stands_beside_a_name(text, parts):
    (name,) = parse_names(text)
    assert {part: getattr(name, part) for part in parts} == parts


@pytest.mark.parametrize(
    "text",
    [
        "Contoh, Ani; Teladan, Budi",
        "Ani Contoh dan Budi Teladan",
        "Contoh, Ani and Teladan, Budi",
        "Ani CONTOH, Budi TELADAN",
        "Ani Contoh, S.P., M.P., Budi Teladan, S.E.",
        "Ani Contoh1, Budi Teladan2*",
    ],
)
def test_two_people_in_one_field(text):
    assert [name_key(name.plain) for name in parse_names(text)] == ["ani contoh", "budi teladan"]


@pytest.mark.parametrize(
    "name",
    [
        "Department of Animal Science, Example University",
        "Örnek Üniversitesi, Ziraat Fakültesi",
        "Jawa Barat, Dinas Pertanian",
        "Food and Agriculture Organization",
        "National Research Council",
        "PT Benih Contoh",
        "FAO",
        "กรมวิชาการเกษตร",
        "ภาควิชาพืชไร่ คณะเกษตร",
    ],
)
def test_a_body_stays_whole(name):
    assert is_body(name)
    assert [(one.written, one.is_body) for one in parse_names(f"2{name}")] == [(name, True)]


@pytest.mark.parametrize(
    "forms",
    [
        ("Ali, Abu", "ALI, Abu", "Abu Ali", "ABU ALI"),
        ("Teladan IM", "TELADAN IM", "Teladan, IM", "I.M. Teladan"),
        ("Jan van Misal", "Misal, Jan van", "Van Misal, Jan", "VAN MISAL, Jan"),
        ("Abdul Kadir, Haji", "Haji Abdul Kadir", "Kadir, H. Abdul", "Abdul Kadir"),
        ("Exemplar, John, Jr.", "John Exemplar Jr", "Exemplar Jr., John"),
    ],
)
def test_one_key(forms):
    assert len(set(map(name_key, forms))) == 1


def test_different_people_have_different_keys():
    names = ["Smith, S.P.", "Smith, P.S.", "Smith, M.P.", "Smith", "Smith, Sam", "Smith, Sam, Jr."]
    names += ["Smith, Sam, III", "Smith, H.", "มาลี สมมติ", "มะลิ สมมติ", "Chen, L.I.", "Chen, Li"]
    assert len(set(map(name_key, names))) == len(names)


PIECES = "Ani| |,|;|.|Dr.|S.P.|IM|1|²|*|-|(|)|นาย|Jr.|dkk|Balai Padi|a@b.id|1950-| dan "


@given(st.text() | st.lists(st.sampled_from(PIECES.split("|"))).map("".join))
def test_any_text_is_read(text):
    assert parse_names(text)
    assert name_key(text) in ("", *possible_keys(text))


@pytest.mark.parametrize(
    "forms",
    [
        ("Teladan, I.M.", "I. M. Teladan", "Dr. Teladan IM", "TELADAN, I.M. (ed.)"),
        ("Budi Contoh", "Contoh, Budi", "Prof.Dr.Ir. Budi Contoh, M.Sc., Ph.D."),
        ("สมชาย สมมติ", "นายสมชาย สมมติ", "ผศ.ดร.สมชาย สมมติ", "สมชาย สมมติ, ดร."),
    ],
)
def test_one_name(forms):
    assert {name_key(form) for form in forms} == {name_key(name_key(forms[0]))}


@pytest.mark.parametrize("name", ["Drajat, M.S.", "Irawan, B.", "Contoh DR", "นายิกา สมมติ", "Ibu"])
def test_what_only_looks_like_a_title_stays(name):
    assert without_titles(name) == name


def test_an_initial_may_stand_for_a_forename():
    assert could_be_same("Teladan, I.M.", "Ida Made Teladan")
    assert not could_be_same("Teladan, I.M.", "Ida Ayu Teladan")
