"""Made-up records, laid out as each repository program writes oai_dc."""

import copy
from xml.sax.saxutils import escape

import pytest

from indexer.intake.finishing import finished
from indexer.intake.schemes.dublin_core import dc_field_items
from indexer.model import Number, Text
from tests.indexer.intake.files import read


def dc(lines):
    """The record for lines of `element[language]=text`."""
    xml = ""
    for line in lines.strip().splitlines():
        tag, _, text = line.strip().partition("=")
        name, _, language = tag.rstrip("]").partition("[")
        attribute = f' xml:lang="{language}"' if language else ""
        xml += f"<dc:{name}{attribute}>{escape(text)}</dc:{name}>"
    (entry,) = read(
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
        f' xmlns:dc="http://purl.org/dc/elements/1.1/">{xml}</oai_dc:dc>'
    ).entries
    record = entry.record
    assert finished(dc_field_items(list(record.source), "")[0]).record == record
    assert finished(copy.deepcopy(entry)).record == record
    assert all(field in record.source for field in record.unmapped)
    return record


def place(record):
    serial = record.serial
    return [title.value for title in serial.titles], serial.volume, serial.issue, serial.pages


def labels(record):
    return [one.label for one in record.descriptors]


def eprint(kind, citation, more=""):
    return dc(f"""
        relation=https://eprints.example.org/7/
        title=Mutu kopi: apa yang berubah?
        creator=Larasinta, Dewi
        type={kind}
        type=NonPeerReviewed
        identifier=https://eprints.example.org/7/1/kopi.pdf
        identifier=Larasinta, Dewi  (2018) Mutu kopi: apa yang berubah?  {citation}
        {more}""")


def test_an_article_of_a_journal_in_two_languages():
    record = dc("""
        title[en]=Compost for <i>kale</i> in pots
        title[th]=ปุ๋ยหมักสำหรับคะน้า
        creator[en]=Tuayangdee, Somjai
        creator[en]=Sommut, Mana
        creator[th]=ตัวอย่างดี, สมใจ
        creator[th]=สมมุติ, มานะ
        subject[en]=Kale, Compost
        subject[th]=คะน้า ปุ๋ยหมัก ผลผลิต
        description[en]=<p>The plants grew faster at pH &lt;7.</p>
        description[th]=<p>พืชโตเร็วขึ้น</p>
        publisher[en]=Example &amp; Co
        publisher[th]=Example &amp; Co
        date=2023-06-01
        type=info:eu-repo/semantics/article
        type[en]=Case report
        identifier=https://j.example.org/kaset/article/view/90
        identifier=10.99999/k.90
        source[en]=Farm Journal; Vol. 38 No. 2 (2020): April - June; 45-52
        source[th]=วารสารนา; ปีที่ 38 ฉบับที่ 2 (2563): เมษายน-มิถุนายน; 45-52
        source=2999-0017
        source=10.99999/k.v38i2
        language=th
        relation=https://j.example.org/kaset/article/view/90/7
        relation=10.99999/k.90.g7""")
    assert [one.value for one in record.work.titles] == [
        "ปุ๋ยหมักสำหรับคะน้า",
        "Compost for kale in pots",
    ]
    assert [(one.name, "สม" in one.name_th) for one in record.work.people] == [
        ("Tuayangdee, Somjai", True),
        ("Sommut, Mana", True),
    ]
    assert labels(record) == ["Kale", "Compost", "คะน้า", "ปุ๋ยหมัก", "ผลผลิต"]
    assert record.abstracts == [
        Text("The plants grew faster at pH <7.", "en"),
        Text("พืชโตเร็วขึ้น", "th"),
    ]
    assert record.work.publishers == [Text("Example & Co")]
    assert (record.type, record.levels, record.forms, record.year) == ("J", "AS", [], 2020)
    assert place(record) == (["วารสารนา", "Farm Journal"], "38", "2", "45-52")
    assert record.numbers == [Number("doi", "10.99999/k.90"), Number("issn", "2999-0017")]
    assert [url.rpartition("view/")[2] for url in record.urls] == ["90", "90/7"]


def test_an_eprints_article():
    record = eprint(
        "Article",
        "Jurnal Kebun, 7 (1).  pp. 21-30.  ISSN 2999-0017",
        """relation=https://doi.org/10.99999/jk.7
        subject=HD Industries, Land use, Labor
        description=Tiga cara dibandingkan. Kata kunci: kopi, pengeringan.""",
    )
    assert place(record) == (["Jurnal Kebun"], "7", "1", "21-30")
    assert (record.type, record.year) == ("J", 2018)
    assert record.numbers == [Number("doi", "10.99999/jk.7"), Number("issn", "2999-0017")]
    assert record.urls[0] == "https://eprints.example.org/7/"
    assert labels(record) == ["HD Industries, Land use, Labor", "kopi", "pengeringan"]


def test_an_eprints_article_without_numbering():
    assert place(eprint("Article", "Jurnal Kebun.  (In Press)")) == (["Jurnal Kebun"], "", "", "")
    assert eprint("Article", "(Unpublished)").serial is None


def test_an_eprints_thesis():
    record = eprint("Thesis", "Sarjana thesis, Universitas Contoh.")
    assert (record.forms, record.work.degree) == (["U"], "Sarjana thesis")
    assert (record.work.publishers, record.serial) == ([Text("Universitas Contoh")], None)


def test_an_eprints_conference_paper():
    record = eprint("Conference or Workshop Item", "In: Seminar Kopi, 3-4 Mei 2018, Bogor.")
    meeting = record.work.conference
    assert meeting.names + meeting.dates + meeting.places == [
        Text(one) for one in ("Seminar Kopi", "3-4 Mei 2018", "Bogor")
    ]


def test_an_eprints_chapter_and_book():
    imprint = "Pustaka Contoh, Bogor, pp. 5-19. ISBN 978-602-00-0001-5"
    record = eprint("Book Section", f"In: Bunga rampai. {imprint}", "publisher=Pustaka Contoh")
    assert (record.levels, record.host.titles[0].value) == ("AM", "Bunga rampai")
    assert (record.work.pages, record.host.places) == ("5-19", [Text("Bogor")])
    assert record.numbers == [Number("isbn", "978-602-00-0001-5")]
    book = eprint("Book", "Pustaka Contoh, Bogor. ISBN 9786020000015", "publisher=Pustaka Contoh")
    assert (book.levels, book.work.places) == ("M", [Text("Bogor")])


@pytest.mark.parametrize(
    "line",
    [
        "identifier=Sari, D. (2010). Grazing on dry land. Rangelands, 32(6), 9-14.",
        "identifier=Sari D. 2010. Grazing of the dry lands. Rangelands 32(6): 9-14",
        "identifier=Grazing on dry land. Rangelands, 32(6), 9-14 (2010).",
        "identifier=Rangelands. Vol.32, No.6 (2010), 9-14",
        "source=Sari, D. (2010). Grazing on dry land. Rangelands, 32(6), 9-14.",
        "relation=Rangelands;Vol. 32 No. 6, hlm. 9-14",
    ],
)
def test_a_dspace_article(line):
    record = dc(f"""
        title=Grazing on dry land
        date=2021-03-04T05:06:07Z
        date=2021-03-04T05:06:07Z
        date=2010-12
        date=info:eu-repo/date/embargoEnd/2009-01-01
        type=Article
        identifier=http://repo.example.org/handle/1/2
        relation=https://doi.org/10.99999/another.work
        format=123456 bytes
        {line}""")
    assert place(record) == (["Rangelands"], "32", "6", "9-14")
    assert (record.year, record.work.dates) == (2010, [Text("2010-12")])
    assert (record.numbers, record.work.collation) == ([], [])


def test_a_slims_book():
    record = dc("""
        title=Budidaya lele
        subject=Perikanan -- Jawa
        relation=https://p.example.org/index.php?p=show_detail&id=4
        type=Text
        identifier=https://p.example.org/index.php?p=show_detail&amp;id=3
        identifier_isbn=6020000015
        identifier=639.3 WIC b
        coverage=Bogor
        identifier=https://p.example.org/lib/minigalnano/createthumb.php?filename=a.jpg
        source=Seri Agribisnis
        format=viii, 96 hlm. : ilus. ; 21 cm
        subject=639.3""")
    assert (record.type, record.levels) == ("B", "MS")
    assert place(record) == (["Seri Agribisnis"], "", "", "")
    assert record.urls == ["https://p.example.org/index.php?p=show_detail&id=3"]
    assert (record.numbers, record.call_numbers) == (
        [Number("isbn", "6020000015")],
        ["639.3 WIC b"],
    )
    assert [(one.label, one.subdivisions) for one in record.descriptors] == [
        ("Perikanan", ["Jawa"])
    ]
    assert record.work.places + record.work.collation == [
        Text("Bogor"),
        Text("viii, 96 hlm. : ilus. ; 21 cm"),
    ]
