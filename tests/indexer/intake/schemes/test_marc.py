import pytest

from indexer.intake.schemes.isbd import bare
from indexer.model import Conference, Copy, Number, Text
from tests.indexer.intake.reading import causes, entries, records


def mrk(*lines, leader="nam"):
    return f"=LDR  00000{leader}  2200000 a 4500\n" + "".join(f"={line}\n" for line in lines)


def one(*lines, **options):
    (record,) = records(mrk("245  00$aPadi.", *lines, **options))
    return record


def values(texts):
    return [text.value for text in texts]


def test_maps_recordings_and_files_keep_their_special_areas(cases):
    chart, tape, program = records(cases / "nonbook.mrk")
    assert [(r.material, r.gmd, r.special_area) for r in (chart, tape, program)] == [
        ("map", "peta", "Skala 1:250.000"),
        ("sound", "rekaman suara", ""),
        ("computer", "file komputer", "Program komputer (1 file)"),
    ]
    assert values(chart.work.titles)[1] == "Land suitability map of West Kalimantan"
    assert (chart.year, chart.year_uncertain, chart.serial.volume) == (2005, True, "no. 5")
    assert values(tape.work.collation) == ["1 kaset (50 mnt.) : analog, mono"]
    assert (tape.year, tape.call_numbers) == (2006, ["636.597"])
    assert program.work.bodies[0].main


def test_the_fifteen_tag_layout(cases):
    census, pests = records(cases / "indomarc-isis.iso")
    assert values(census.work.titles) == [
        "Penduduk Kalimantan Timur : hasil survei penduduk antarsensus 1985",
        "Population of Kalimantan Timur",
    ]
    assert (census.work.people, census.year, census.languages) == ([], 1987, ["id"])
    assert (census.serial.responsibility, census.serial.volume) == (
        "Biro Pusat Statistik",
        "No. 26",
    )
    assert census.descriptors[0].subdivisions == ["Population", "Statistik"]
    assert [(person.name, person.main) for person in pests.work.people] == [
        ("Contoh, Ida Nyoman", True)
    ]
    assert (pests.scheme, pests.call_numbers) == ("indomarc-isis", ["633.18 CON p"])


def test_indomarc_as_isis_exchanges_it(cases):
    (record,) = records(cases / "indomarc-exchange.iso")
    assert values(record.work.titles)[1] == "Population of Kalimantan Selatan"
    assert (values(record.work.publishers), record.year, record.languages) == (
        ["BPS"],
        1987,
        ["id"],
    )


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("Bogor :", "Bogor"), ("Contoh, Ida,", "Contoh, Ida"), ("Ed. 2.", "Ed. 2"),
        ("Contoh, I.M.", "Contoh, I.M."), ("2nd ed.", "2nd ed."), ("30 ซม.", "30 ซม."),
        ("And so on ...", "And so on ..."), ("Why rice? /", "Why rice?"),
        ("Reston, Va. :", "Reston, Va."),
    ],
)  # fmt: skip
def test_end_punctuation(given, kept):
    assert bare(given) == kept


@pytest.mark.parametrize(
    ("field", "titles"),
    [
        ("10$aRice :$ba guide = Padi : panduan /$cby I.", ["Rice : a guide", "Padi : panduan"]),
        ("00$aSoils.$nPart 2,$pClays.", ["Soils. Part 2, Clays"]),
        ("00$aPadi$bpanduan$lRice$ba guide", ["Padi : panduan", "Rice : a guide"]),
        ("00$aUS{dollar}5 caf{acute}e", ["US$5 café"]),
    ],
)
def test_titles(field, titles):
    assert values(records(mrk(f"245  {field}"))[0].work.titles) == titles


def test_nonfiling_characters_end_with_a_word():
    assert [
        records(mrk(f"245  04$a{t}"))[0].work.titles[0].nonfiling for t in ("The rice", "Ricefield")
    ] == [4, 0]


def test_an_article():
    record = one(
        r"773  0\$tJurnal Contoh$gVol. 12, no. 2 (2001), p. 49-57$x0853-0808", leader="nab"
    )
    serial = record.serial
    assert (record.levels, serial.volume, serial.issue, serial.pages) == ("AS", "12", "2", "49-57")
    assert (record.year, record.numbers) == (2001, [Number("issn", "0853-0808")])


def test_headings_and_their_thai_forms():
    record = one(
        r"100  0\$6880-01$aSomchai Tuayang,$d1950-$eed.",
        r"711  2\$aRice Meeting$n(3rd :$d1999 :$cBogor)",
        r"880  0\$6100-01$aสมชาย ตัวอย่าง.",
    )
    (person,) = record.work.people
    assert (person.name_th, person.dates, person.role) == ("สมชาย ตัวอย่าง", "1950-", "editor")
    assert record.work.conference == Conference(
        [Text("Rice Meeting (3rd)")], [Text("Bogor")], [Text("1999")]
    )


def test_numbers_copies_and_unmapped_fields():
    record = one(r"020  \\$a979514202X (pbk.) :$cRp5", r"952  \\$aMAIN$o633 P$pB1", r"993  \\$ax")
    assert record.numbers == [Number("isbn", "979514202X")]
    assert (record.copies, record.call_numbers) == ([Copy("B1", "MAIN", "633 P")], ["633 P"])
    assert [field.tag for field in record.unmapped] == ["993"]


@pytest.mark.parametrize(("agency", "keys"), [("DLC", ("marc:(DLC)7",)), ("ULIBM", ())])
def test_only_a_librarys_code_makes_a_number_unique(agency, keys):
    (entry,) = entries(mrk("001  7", f"003  {agency}", "245  00$aPadi"))
    assert (entry.keys, entry.local) == (keys, "7")


def test_a_deletion_withdraws_its_record(make_library, tmp_path):
    held = "\n".join(
        mrk(f"001  {n}", "003  DLC", f"245  00$a{t}") for n, t in enumerate(["Padi", "Teh"])
    )
    (tmp_path / "a.mrk").write_text(held)
    (tmp_path / "b.mrk").write_text(mrk("001  0", "003  DLC", leader="dam"))
    searcher = make_library(tmp_path / "a.mrk", tmp_path / "b.mrk").searcher()
    assert [record.title for record in searcher.scan()] == ["Teh"]


def test_a_binary_deletion_may_hold_only_its_number():
    (entry,) = entries(b"00040dam a2200037   4500001000200000\x1e7\x1e\x1d")
    assert (entry.action, entry.local) == ("withdraw", "7")


def test_an_authority_record_is_refused():
    assert "authority" in causes(mrk(r"100  1\$aContoh, Ida", leader="nz "))[0][1]


@pytest.mark.parametrize("function", "0234")
def test_the_publisher_s_264_wins_wherever_it_stands(function):
    record = one(
        f"264  \\{function}$aKlaten :$bPercetakan Contoh,$c2016",
        "264  \\1$aBogor :$bPenerbit Teladan,$c2015",
    )
    assert (values(record.work.publishers), record.year) == (["Penerbit Teladan"], 2015)


def test_a_copyright_date_fills_the_publisher_s_gap():
    record = one("264  \\4$c©2011", "264  \\1$aBogor :$bPenerbit Teladan")
    assert (values(record.work.places), record.year) == (["Bogor"], 2011)


def test_a_link_keeps_its_label():
    record = one(
        "856  42$3Table of contents$uhttps://example.org/toc",
        "856  40$uhttps://example.org/all.pdf$yBaca",
        "856  40$uhttps://example.org/bare",
    )
    assert record.url_labels == {
        "https://example.org/toc": "Table of contents",
        "https://example.org/all.pdf": "Baca",
    }
