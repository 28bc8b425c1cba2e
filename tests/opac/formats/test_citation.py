import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.common.errors import BadRequest
from indexer.model import Conference, Level, Person, Text, Title
from opac.formats.citation import STYLES, citation
from tests.builders import publication

ARTICLE = publication(
    "Pemupukan padi di Jawa",
    "ID2003000705",
    authors=["Teladan, I.M.", "Ida Nyoman Contoh"],
    year=2003,
    levels="AS",
    serial=Level(titles=[Title("Jurnal Contoh")], collation=[Text("v. 21(2) p. 45-50")]),
)


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ("apa", "Teladan, I. M., & Contoh, I. N. (2003). {}. Jurnal Contoh, 21(2), 45–50."),
        (
            "chicago",
            "Teladan, I.M., and Ida Nyoman Contoh. 2003. “{}.” Jurnal Contoh 21 (2): 45–50.",
        ),
        ("vancouver", "Teladan IM, Contoh IN. {}. Jurnal Contoh. 2003;21(2):45–50."),
    ],
)
def test_an_article(style, text):
    assert citation(ARTICLE, style) == text.format(ARTICLE.title)


@pytest.mark.parametrize("style", STYLES)
def test_thai_names_are_kept_whole(style):
    people = [Person("Somchai Tuayang", name_th="สมชาย ตัวอย่าง")]
    assert citation(publication("การปลูกข้าว", authors=people), style).startswith("สมชาย ตัวอย่าง.")
    assert citation(publication("Growing rice", authors=people), style).startswith(
        "Somchai Tuayang."
    )


@pytest.mark.parametrize("style", STYLES)
def test_a_title_that_stands_for_the_author_comes_once(style):
    assert citation(publication("Peta tanah", year=2005), style).lower().count("peta tanah") == 1


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ("apa", "Contoh, I., & Misal (Eds.). (2019). Beternak itik."),
        ("chicago", "Contoh, Ida, and Misal, eds. 2019. Beternak itik."),
        ("vancouver", "Contoh I, Misal, editors. Beternak itik. 2019."),
    ],
)
def test_editors_stand_for_the_author_once(style, text):
    editors = [Person(name, role="editor") for name in ("Contoh, Ida", "Misal")]
    assert citation(publication("Beternak itik", authors=editors, year=2019), style) == text


@pytest.mark.filterwarnings("error")
def test_records_of_every_scheme_are_cited(mixed):
    for record in mixed:
        for style in STYLES:
            assert record.title.lower()[:20] in citation(record, style).lower()


ODD = st.text("aA ก.,-?(1<", max_size=8)


@settings(max_examples=30)
@given(
    ODD,
    ODD,
    ODD,
    st.sampled_from(["", "editor", "translator", "advisor"]),
    st.sampled_from(["M", "AS", "AM"]),
)
def test_odd_text_never_stops_a_citation(title, name, other, role, levels):
    record = publication(f"The rice {title}", authors=[Person(name, role=role)], levels=levels)
    record.work.edition = [Text(other)]
    record.work.conference = Conference([Text(other)])
    record.serial = Level(titles=[Title(other)], volume=other, issue=name, pages=title)
    assert all("rice" in citation(record, style).lower() for style in STYLES)


def test_an_unknown_style():
    with pytest.raises(BadRequest, match="apa, chicago, vancouver"):
        citation(ARTICLE, "mla")


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("levels", ["AS", "M"])
@pytest.mark.parametrize("edition", ["Rev. ed.", "1 st.", "Edisi revisi", "พิมพ์ครั้งที่ 2", "-"])
def test_an_edition_in_words_gets_no_second_label(style, levels, edition):
    record = publication("Padi", authors=["Contoh, A."], levels=levels, serial=ARTICLE.serial)
    record.work.edition = [Text(edition)]
    text = citation(record, style)
    assert "edition" not in text.lower()
    assert "(-)" not in text
    assert ". -." not in text
    if levels == "M" and edition != "-":
        assert edition.rstrip(".") in text
