"""The same made-up article in each format gives the same clean record."""

import pytest

from tests.indexer.intake.files import ap, ap_resource, book, iso, read, read_paths

TITLE = "<i>Vigna</i> &amp; maize at pH <5"
KEYWORDS = "weeds &amp; pests, 2,4-D, acid soils"
ESCAPED = TITLE.replace("&", "&amp;").replace("<", "&lt;")
MARC = "=LDR  00000nab a2200000 i 4500\n=245  0{}$a{}\n{}\n"
FILES = {
    "a.ris": f"TY  - JOUR\nTI  - {TITLE}\nJO  - Crops &amp; Soils\nVL  - Vol. 12 No. 3\n"
    f"SP  - 45\nEP  - 56\nKW  - {KEYWORDS}\nER  - \n",
    "a.csv": f'title,journal,keywords\n{TITLE},"Crops &amp; Soils, 12(3): 45-56","{KEYWORDS}"\n',
    "773.mrk": MARC.format(
        0, TITLE, f"=653  \\\\$a{KEYWORDS}\n=773  0\\$tCrops &amp; Soils$gปีที่ ๑๒ ฉบับที่ ๓ หน้า ๔๕-๕๖"
    ),
    "786.mrk": MARC.format(
        0, TITLE, f"=653  \\\\$a{KEYWORDS}\n=786  0\\$nCrops &amp; Soils; Vol 12 No 3 (2019); 45-56"
    ),
    "a.xml": ap(
        ap_resource(
            1,
            "TITLE",
            f"<dc:subject>{KEYWORDS}</dc:subject><ags:citation>"
            "<ags:citationTitle>Crops &amp;amp; Soils</ags:citationTitle>"
            "<ags:citationNumber>Jilid 12 Nomor 3, hlm. 45-56</ags:citationNumber></ags:citation>",
        ).replace("TITLE", ESCAPED)
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_is_finished_alike(name):
    (record,) = read(FILES[name], name).records
    serial = record.serial
    assert record.title == "Vigna & maize at pH <5"
    assert [one.label for one in record.descriptors] == ["weeds & pests", "2,4-D", "acid soils"]
    assert serial.titles[0].value == "Crops & Soils"
    assert (serial.volume, serial.issue, serial.pages) == ("12", "3", "45-56")
    assert any(TITLE in field.value for field in record.source)


def test_words_that_do_not_file_are_counted_without_the_markup():
    (marc,) = read(MARC.format(7, "<i>The rice</i> book", "")).records
    (isis,) = read(iso([book(1, "<The> <i>rice</i> book")]), profile="agrin").records
    for record in (marc, isis):
        assert (record.title, record.work.titles[0].nonfiling) == ("The rice book", 4)


def test_what_is_only_markup_is_left_out():
    ris = "TY  - JOUR\nTI  - {}\nAB  - <p>&nbsp;</p>\nKW  - <br>\nAU  - &nbsp;\nER  - \n"
    outcome = read(ris.format("Rice") + ris.format("<b></b>"))
    (record,) = outcome.records
    assert record.abstracts == record.descriptors == record.work.people == []
    assert [one.cause for one in outcome.rejections] == ["it has no title"]


def test_a_year_is_no_issue():
    (record,) = read("title,journal,year,volume,issue\nRice,Tani,2016,7,2016\n", "a.csv").records
    assert (record.serial.volume, record.serial.issue) == ("7", "")


def test_an_abstract_cut_at_the_semicolons_of_its_entities():
    pieces = ["The farm&#039", "s rice &quot", "Mentik&quot", "Wangi at P&lt", "0.05 &amp", "More."]
    more = "".join(
        f"<dcterms:abstract>{piece.replace('&', '&amp;')}</dcterms:abstract>" for piece in pieces
    )
    (abstract,) = read(ap(ap_resource(1, "Rice", more))).records[0].abstracts
    assert abstract.value == 'The farm\'s rice "Mentik" Wangi at P<0.05 & More.'


def test_real_articles_of_an_ojs_journal(shared):
    records = read_paths(shared / "real/exports/ojs-oai.zip").records
    assert {one.serial.titles[0].value for one in records} == {"Journal of Forensic Entomology"}
    assert {(one.serial.volume, one.serial.issue, one.year) for one in records} == {
        ("", "", 2022),
        ("1", "", 2023),
        ("2", "", 2024),
        ("3", "", 2025),
    }
    assert min(len(one.urls) for one in records) == 2
