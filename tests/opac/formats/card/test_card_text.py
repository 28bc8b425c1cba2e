from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.common.i18n import using
from indexer.model import Body, Descriptor, Level, Number, Person, Record, Text, Title
from indexer.vocabulary import Thesaurus
from opac.formats.card import added_cards, card_text, main_card
from opac.formats.card.description import plain
from opac.formats.card.layout import STOCK_COLUMNS, STOCK_LINES, faces, line_text, width, wrapped
from opac.search.numbers import lookup
from tests.builders import publication


@pytest.fixture(scope="module")
def held(make_library, cases):
    names = ("nonbook.mrk", "agrin.iso", "thai-tab.iso", "caris.iso", "indomarc-isis.iso")
    searcher = make_library(*(cases / name for name in names)).searcher()
    return lambda number: lookup(searcher, number)[0]


def paragraphs(record):
    card = main_card(record)
    return [plain(run) for run in (*card.description, *card.notes)]


def test_the_card_of_nb0002_is_as_the_cases_show_it(held, cases):
    readme = (cases / "README.md").read_text(encoding="utf-8")
    shown = readme.split("and reads:\n\n")[1].split("\n\nTables")[0]
    assert card_text(held("NB0002")) == "\n".join(line[4:] for line in shown.splitlines())


def test_a_map_under_its_author_is_set_in_paragraphs(held):
    assert card_text(held("NB0001")).splitlines() == [
        "912.43",
        "CON   CONTOH, Muhamad",
        "p       Peta kesesuaian lahan di Kalimantan Barat [peta] = Land suitability map of West",
        "      Kalimantan / oleh Muhamad Contoh. -- Ed. 2. -- Skala 1:250.000. -- Bogor : Balit",
        "      Tanah, [2005?]",
        "        4 peta : berwarna ; 54 x 70 cm. -- (Seri kesesuaian lahan ; no. 5)",
        "",
        "        1. Land suitability - Kalimantan Barat",
        "        I. Title",
        "        II. Title: Land suitability map of West Kalimantan",
        "        III. Series",
    ]


def test_a_computer_file_under_its_body(held):
    card = main_card(held("NB0003"))
    assert card.call_number == ["633.18-15", "PUS", "s"]
    assert plain(card.heading) == "PUSAT PENELITIAN CONTOH"
    assert paragraphs(held("NB0003")) == [
        "Sistem pakar budi daya padi [file komputer] / Pusat Penelitian Contoh. -- Versi 3.0. -- "
        "Program komputer (1 file). -- Bogor : Puslit Contoh, 2008.",
        "1 CD-ROM ; 4 3/4 in. + petunjuk penggunaan.",
        "Persyaratan sistem: IBM PC.",
    ]


def test_an_article_by_four_shows_its_journal(held):
    title, host, *_ = paragraphs(held("ID2003000705"))
    assert title.startswith("IDENTIFIKASI pembeda")
    assert title.endswith(" / B. Sriyadi ... [et al.]")
    assert host.startswith("In: Zuriat (Indonesia)")
    assert host.endswith(", ISSN 0853-0808. -- v. 12(2) p. 49-57 (2001)")
    traced = [plain(one.text) for one in main_card(held("ID2003000705")).tracings]
    assert "Sriyadi, B." in traced
    assert "Astika, W." not in traced


def test_a_run_of_pages_in_a_serial_makes_an_article():
    journal = Level([Title("Buletin")], volume="7", issue="2", pages="3-9")
    record = publication("Padi", serial=journal, year=2003)
    assert paragraphs(record) == ["PADI.", "In: Buletin. -- v. 7(2) p. 3-9 (2003)"]


def test_a_chapter_shows_its_book_and_series(held):
    title, host, *_ = paragraphs(held("ID2003000706"))
    assert title.endswith("in West Java [Indonesia]] / T. Wibowo. -- p. 52-58.")
    assert host.startswith("In: Prosiding seminar tanaman pangan = [Proceedings of")
    assert "/ editor, I. Prawati, M. Effendi. -- Bogor (Indonesia), Apr-Jun 2003. -- 500 p." in host
    assert host.endswith("(Seri Prosiding Contoh (Indonesia) ; no. 5)")


def test_a_thai_thesis_has_no_sine_nomine(held):
    card = main_card(held("TAB000025390042"))
    assert (card.call_number, plain(card.heading)) == (["วพ SH380", "ก912"], "กาญจนา ทดลอง")
    assert plain(card.description[0]).endswith(". -- กรุงเทพฯ, [2539?]")


def test_a_project_enters_under_its_leader(held):
    text = " ".join(card_text(held("ID200400156")).split())
    assert text.startswith("CONTOH, I. ")
    assert "[research project]" in text
    assert "project leader, I. Contoh ; co-worker, I.M. Teladan, Misal. -- Balai" in text
    assert "Objectives: " in text
    assert "d54" not in text


def test_the_designation_comes_before_the_subtitle_and_in_the_readers_language():
    record = publication("Indonesia: peta bergambar", material="map", authors=["Drs. Utama"])
    with using("id"):
        assert paragraphs(record) == [
            "Indonesia [peta] : peta bergambar / Utama. -- [s.l.] : [s.n.], [s.a.]"
        ]


def test_an_article_is_capitalised_with_the_first_filing_word():
    assert paragraphs(publication("The rice plant"))[0].startswith("THE RICE plant. -- ")


@pytest.mark.parametrize(
    "name", ["Ani Contoh dkk.", "Contoh, Ani, et al.", "Ani Contoh ... [et al.]"]
)
def test_et_al_in_a_name_means_a_title_entry(name):
    assert paragraphs(publication("Padi", authors=[name]))[0].startswith(
        "PADI / Ani Contoh ... [et al.]."
    )


def test_a_bare_ratio_is_called_a_scale():
    record = publication("Peta", material="map", special_area="1:36,000")
    assert paragraphs(record)[0].startswith("PETA [map]. -- Scale 1:36,000. -- ")


def test_standard_numbers_come_last():
    record = publication("Padi", numbers=[Number("isbn", "979-8191-23-4"), Number("report", "R-7")])
    assert paragraphs(record)[1:] == ["Report no. R-7.", "ISBN 979-8191-23-4"]


def test_a_subject_is_traced_once_however_it_is_given():
    thesaurus = Thesaurus()
    uri = thesaurus.find("rice").uri
    given_twice = [Descriptor("RICE"), Descriptor(uri=uri), Descriptor("ข้าว", "th")]
    assert card_text(publication("X", descriptors=given_twice), thesaurus).endswith("\n  1. RICE")
    only_uri = publication("X", descriptors=[Descriptor(uri=uri)])
    assert card_text(only_uri, thesaurus).lower().endswith("1. rice")


def test_each_tracing_has_an_added_entry_card():
    record = publication("Padi", authors=["Ani Contoh", "Budi Misal"], descriptors=["Rice"])
    record.work.bodies = [Body("Balai Contoh")]
    cards = added_cards(main_card(record))
    tops = [line_text(faces(card)[0][0]).strip() for card in cards]
    assert tops == ["RICE", "Misal, Budi", "Balai Contoh", "Padi"]
    assert all(line_text(faces(card)[0][1]) == "CONTOH, Ani" for card in cards)


def test_a_long_record_runs_on_to_continuation_cards():
    record = publication("Padi sawah", authors=["Ani Contoh"], call_numbers=["633.18"])
    record.work.notes = [Text(f"Catatan nomor {number}") for number in range(25)]
    first, second, last = ([line_text(line) for line in face] for face in faces(main_card(record)))
    assert first[-1].strip() == second[-1].strip() == "(Continued on next card)"
    assert second[:2] == last[:2] == ["633.18", "CON   CONTOH, Ani"]
    assert second[2].endswith("(Card 2)")
    notes = [line.strip() for line in first + second + last if "Catatan" in line]
    assert notes == [f"Catatan nomor {number}." for number in range(25)]


def test_thai_lines_break_between_words():
    lines = wrapped([Text("การป้องกันกำจัดเพลี้ยกระโดดด้วยสารสกัดสะเดา")], 14, 14)
    assert plain(lines[0]) == "การป้องกันกำจัด"


WORDS = st.lists(
    st.sampled_from(["padi", "ข้าวหอมมะลิ", "x" * 90, ":", "--", "稻米", "A."]), max_size=60
)
TEXT = WORDS.map(" ".join)


@given(TEXT, TEXT, TEXT, TEXT)
def test_any_record_fits_the_stock(title, name, note, call_number):
    work = Level([Title(title)], people=[Person(name)], notes=[Text(note)])
    card = main_card(Record(work=work, call_numbers=[call_number]))
    for face in faces(replace(card, added_heading=card.description[0])):
        assert len(face) <= STOCK_LINES
        assert max(width(line_text(line)) for line in face) <= STOCK_COLUMNS


@given(TEXT, st.integers(10, 60))
def test_wrapping_loses_nothing(text, columns):
    lines = wrapped([Text(text)], columns, columns)
    assert "".join(map(plain, lines)).replace(" ", "") == text.replace(" ", "")
