import tracemalloc

import pytest

from indexer.common.errors import UnreadableFile
from indexer.intake import batches
from indexer.model import Number, Text
from tests.indexer.intake.files import AP_OPENING, ap, ap_resource, book, iso, read, read_paths

OAI = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>
<record><header status="deleted"><identifier>oai:example.org:1</identifier></header></record>
<record><header><identifier>oai:example.org:2</identifier></header><metadata>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
           xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title xml:lang="en-US">Pemupukan pada &lt;i&gt;Oryza&lt;/i&gt; di lahan sawah</dc:title>
<dc:creator>Contoh, A.</dc:creator><dc:creator>Universitas Contoh</dc:creator>
<dc:subject>padi; pupuk</dc:subject><dc:subject>F04</dc:subject>
<dc:date>2021-03-04T05:06:07Z</dc:date><dc:date>2019-06-01</dc:date>
<dc:type>info:eu-repo/semantics/article</dc:type><dc:format>application/pdf</dc:format>
<dc:identifier>https://doi.org/10.5555/abc.1</dc:identifier>
<dc:source>Jurnal Contoh; Vol 3, No 2 (2019); 11-19</dc:source><dc:source>1234-5679</dc:source>
<dc:language>ind</dc:language></oai_dc:dc></metadata></record></ListRecords></OAI-PMH>"""


def record_with(more, title="Rice in Java"):
    return read(ap(ap_resource(1, title, more))).records[0]


def test_a_saved_oai_response():
    deleted, entry = read(OAI).entries
    assert (deleted.action, deleted.keys) == ("withdraw", ("oai:example.org:1",))
    record, serial = entry.record, entry.record.serial
    assert entry.keys == ("oai:example.org:2",)
    assert record.title == "Pemupukan pada Oryza di lahan sawah"
    assert record.work.titles[0].language == "id"
    assert [one.name for one in record.work.people] == ["Contoh, A."]
    assert record.work.people[0].affiliations == [Text("Universitas Contoh")]
    assert (record.year, record.type, record.levels, record.categories) == (
        2019,
        "J",
        "AS",
        ["F04"],
    )
    assert [one.label for one in record.descriptors] == ["padi", "pupuk"]
    assert (serial.titles[0].value, serial.volume, serial.issue) == ("Jurnal Contoh", "3", "2")
    assert serial.pages == "11-19"
    assert record.numbers == [Number("doi", "10.5555/abc.1"), Number("issn", "1234-5679")]
    assert "application/pdf" in [field.value for field in record.unmapped]


def test_a_title_cut_at_its_commas_is_joined_and_wrong_languages_are_put_right():
    pieces = [("en", "Kinerja reproduksi induk kambing boer"), ("", "kacang dan boerka")]
    record = record_with(
        "".join(
            f'<dc:title xml:lang="{code}"><dcterms:alternative>{text}'
            "</dcterms:alternative></dc:title>"
            for code, text in pieces
        )
        + "<dc:language>id</dc:language>",
        "Reproductive performance of does",
    )
    assert [(one.value, one.language) for one in record.work.titles] == [
        ("Kinerja reproduksi induk kambing boer, kacang dan boerka", "id"),
        ("Reproductive performance of does", "en"),
    ]


def test_abstracts_cut_at_their_semicolons_are_joined():
    pieces = [
        ("en", "Three rates of urea were tried in the wet season"),
        ("id", "the highest gave the most grain."),
        ("", "Tiga dosis urea dicoba pada musim hujan di lahan sawah"),
        ("", "dosis tertinggi memberi hasil terbanyak."),
    ]
    record = record_with(
        "".join(f'<dcterms:abstract xml:lang="{c}">{text}</dcterms:abstract>' for c, text in pieces)
    )
    assert record.abstracts == [
        Text(f"{pieces[0][1]}; {pieces[1][1]}", "en"),
        Text(f"{pieces[2][1]}; {pieces[3][1]}", "id"),
    ]


def test_a_citation_and_a_conference():
    record = record_with(
        "<ags:creatorConference>Rice Workshop, Bogor (Indonesia), 4-7 May 2009"
        "</ags:creatorConference><dc:type>Journal Article</dc:type><ags:citation>"
        "<ags:citationTitle>Jurnal Contoh</ags:citationTitle>"
        '<ags:citationIdentifier scheme="ags:ISSN">ISSN 1234-5679</ags:citationIdentifier>'
        "<ags:citationNumber>v.14/n.no. 3</ags:citationNumber></ags:citation>"
    )
    assert (record.levels, record.forms, record.country) == ("AS", ["K"], "ID")
    assert (record.serial.volume, record.serial.issue) == ("14", "3")
    assert record.work.conference.places == [Text("Bogor (Indonesia)")]
    assert Number("issn", "1234-5679") in record.numbers


def test_a_date_slip_is_a_notice_and_no_year():
    outcome = read(ap(ap_resource(1, "Rice", "<dcterms:dateIssued>12/2-14</dcterms:dateIssued>")))
    assert outcome.records[0].year is None
    assert "12/2-14" in outcome.notices[0]


@pytest.mark.parametrize("fault", ["<dc:type>open", "</dc:type>", "<x:y>1</x:y>", "&nosuch;"])
def test_a_faulty_record_costs_only_itself(fault):
    outcome = read(ap(ap_resource(1, "A"), ap_resource(2, "B", fault), ap_resource(3, "C")), "a")
    assert outcome.titles == ["A", "C"]
    assert [one.where for one in outcome.rejections] == ["a, record 2"]


def test_bare_ampersands_html_entities_and_control_characters_are_mended():
    xml = ap(ap_resource(1, "A"), ap_resource(2, "TITLE"), ap_resource(3, "C"))
    outcome = read(xml.replace("TITLE", "R&D at caf&eacute;s,\x0bp < 5"))
    assert outcome.titles == ["A", "R&D at cafés, p < 5", "C"]
    assert "escaped" in outcome.notices[0]


def test_documents_joined_end_to_end():
    whole = '<?xml version="1.0"?>\n{}'
    outcome = read(whole.format(ap(ap_resource(1, "A"))) + whole.format(ap(ap_resource(2, "B"))))
    assert (outcome.titles, outcome.rejections) == (["A", "B"], [])


def test_an_external_entity_is_never_read(tmp_path):
    (tmp_path / "other.txt").write_text("from another file")
    doctype = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    outcome = read(doctype + ap(ap_resource(1, "A"), ap_resource(2, "B", "<dc:type>&e;</dc:type>")))
    assert (outcome.titles, len(outcome.rejections)) == (["A"], 1)
    assert "from another file" not in repr(outcome.rejections)


def test_internal_entities_are_expanded_within_bounds():
    nested = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
    xml = ap(ap_resource(1, "SMALL"), ap_resource(2, "HUGE"), ap_resource(3, "C"))
    xml = xml.replace("SMALL", "&e0;").replace("HUGE", "&e9;")
    outcome = read(f'<!DOCTYPE r [<!ENTITY e0 "rice">{nested}]>{xml}')
    assert (outcome.titles, len(outcome.rejections)) == (["rice", "C"], 1)


def test_other_xml_is_refused_by_its_root():
    with pytest.raises(UnreadableFile, match="root is <letters>"):
        read("<letters><title>Rice</title></letters>")


@pytest.mark.parametrize(
    "write",
    [
        lambda count: iso([book(1, "Café", (282, "note " * 400))]) * count,
        lambda count: (AP_OPENING + ap_resource(1, "Café " * 400) * count).encode(),
    ],
)
def test_memory_does_not_grow_with_the_file(tmp_path, write):
    def peak(count):
        (tmp_path / "file").write_bytes(write(count))
        tracemalloc.start()
        read_count = sum(hasattr(item, "record") for item in batches([tmp_path / "file"])[0].read())
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert read_count == count
        return most

    peak(1)
    assert peak(1_600) < 1.3 * peak(600)


@pytest.mark.parametrize(
    "opening", [iso([book()]), ap(ap_resource(), ap_resource()).encode()[:-40]]
)
def test_an_endless_record_is_never_held_in_memory(tmp_path, opening):
    read(opening)  # so that tables loaded on first use are not counted
    (tmp_path / "file").write_bytes(opening + b"x" * 20_000_000)
    tracemalloc.start()
    outcome = read_paths(tmp_path / "file", max_record_bytes=100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(outcome.records), "max_record_bytes" in outcome.rejections[0].cause) == (1, True)
    assert peak < 3_000_000
