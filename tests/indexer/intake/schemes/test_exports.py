"""What reference managers, databases and repositories export. The records are model-written."""

import json
import re

import msgspec
import pytest

from indexer.intake.finishing import finished
from indexer.intake.formats import scheme_of
from indexer.intake.privacy import public_part
from indexer.model import Body, Copy, Number
from tests.indexer.intake import exports
from tests.indexer.intake.files import read, zipped
from tests.indexer.intake.reading import causes, records, table

SAMPLES = {name: start + record() + end for name, (start, record, end) in exports.FILES.items()}
SAMPLES |= {name: table([row(), row().values()]) for name, row in exports.ROWS.items()}


def one(text):
    (record,) = records(text)
    return record


def affiliations(record):
    return [[place.value for place in person.affiliations] for person in record.work.people]


def names(level):
    return [(person.name, person.role) for person in level.people]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_export_gives_the_same_article(name):
    record = one(SAMPLES[name])
    assert (record.title, record.year) == (exports.TITLE, 2015)
    assert (record.type, record.levels) == ("J", "AS")
    assert names(record.work) == [("Contoh, Ida", ""), ("Müsterling, Karl", "")]
    assert [text.value for text in record.abstracts] == [exports.ABSTRACT]
    assert [term.label for term in record.descriptors] == ["shade", "birds"]
    serial = record.serial
    assert serial.titles[0].value == "Example Crops"
    assert (serial.volume, serial.issue, serial.pages) == ("4", "2", "21-30")
    assert Number("doi", "10.5555/a_0") in record.numbers


@pytest.mark.parametrize("name", SAMPLES)
def test_what_is_not_understood_is_stored_and_private(name):
    def markers(record):
        return set(re.findall("zqx[a-z]+", msgspec.json.encode(record).decode()))

    record = one(SAMPLES[name])
    assert markers(record) >= {"zqxnote", "zqxfile"}
    assert markers(public_part(record)) == set()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_remap_gives_the_same_record(name):
    record = one(SAMPLES[name])
    assert finished(next(iter(scheme_of(record).remap(record)))).record == record


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_again_by_windows(name, encoding):
    saved = re.sub("\r?\n", "\r\n", SAMPLES[name]).encode(encoding)
    assert records(saved) == records(SAMPLES[name])


def test_bibtex_abbreviations_parents_and_names():
    text = """@String{ex = "Example"}
    @comment{jabref-meta: databaseType:bibtex;}
    %@book{gone, title = {Commented out}}
    @InProceedings(a, Title = "The {"}best{"} " # ex, crossref = {P}, month = mar,
      author = {{Food and Agriculture Organization} and Contoh, Jr., Ida and others})
    @proceedings{p, title = {Rice Days}, year = {2019}, editor = {Budi Misal}}"""
    paper, _ = records(text)
    assert (paper.title, paper.work.dates[0].value) == ('The "best" Example', "2019-03")
    assert (paper.host.titles[0].value, paper.forms) == ("Rice Days", ["K"])
    assert paper.work.bodies == [Body("Food and Agriculture Organization")]
    assert names(paper.work) == [("Contoh, Ida, Jr. et al.", "")]
    assert names(paper.host) == [("Budi Misal", "editor")]


@pytest.mark.parametrize(
    "entry",
    [
        "@article{\n  title = {Rice},\n  year = {2019},\n}",  # EndNote writes no key
        "@ARTICLE{De Contoh2019,\ntitle={Rice},\nfunding_text 1={x},\nyear={2019},\n}",  # Scopus
        "@article{ ISI:1,\nTitle = {{Rice}},\nYear = {{2019}},\n}",  # Web of Science
        " @article{a, title={Rice}, year={2019}, month=May }",  # Crossref
        "@article{a,\n title = {Rice}\n year = {2019}\n}",
        "@article{a,\n title = {Rice},\n year = {2019},\n year = {2019},\n abstract={5% a@b.c}}",
    ],
)
def test_bibtex_as_databases_write_it(entry):
    assert [(record.title, record.year) for record in records(entry * 2)] == [("Rice", 2019)] * 2


def test_a_faulty_bibtex_entry_is_named():
    text = exports.bibtex("One") + exports.bibtex("T{wo") + exports.bibtex("Three")
    assert read(text).titles == ["One", "Three"]
    ((where, cause),) = causes(text)
    assert (where, "a brace" in cause) == ("file, record 2 (line 14)", True)


@pytest.mark.parametrize(
    "text",
    [
        "@phdthesis{a, title={Rice}, school={Example University}, type={Disertasi}}",
        "%0 Thesis\n%T Rice\n%I Example University\n%9 Disertasi\n\n",
        "<eprints><eprint><type>thesis</type><title>Rice</title><thesis_name>Disertasi"
        "</thesis_name><institution>Example University</institution></eprint></eprints>",
        "dc.title,dc.type,thesis.degree.name,dc.publisher\n"
        "Rice,Thesis,Disertasi,Example University\n",
    ],
)
def test_a_thesis(text):
    record = one(text)
    assert (record.forms, record.levels, record.work.degree) == (["U"], "M", "Disertasi")
    assert record.work.publishers[0].value == "Example University"


def test_an_endnote_chapter_and_grant():
    chapter, grant = records(
        "%0 Book Section\n%T Seed\n%A Food Agency,\n%E Misal, B.\n%B Farming\n%P 4-9\n\n"
        "%0 Grant\n%T Sorghum lines\n%A Contoh, Ida\n%D 2021\n\n"
    )
    assert (chapter.levels, chapter.work.pages) == ("AM", "4-9")
    assert chapter.work.bodies == [Body("Food Agency")]
    assert names(chapter.host) == [("Misal, B.", "editor")]
    assert (grant.kind, grant.year) == ("project", 2021)


@pytest.mark.parametrize("name", ["scopus", "Web of Science"])
def test_each_affiliation_goes_to_its_own_author(name):
    bogor, bonn = "Example Univ, Bogor, Indonesia", "Sample Inst, Bonn, Germany"
    assert affiliations(one(SAMPLES[name])) == [[bogor], [bogor, bonn]]


@pytest.mark.parametrize("authors", ["Contoh, I., van Misal, B.-C.", "Contoh I., van Misal B.-C."])
def test_scopus_before_2023(authors):
    row = exports.scopus_row() | {
        "Authors": authors,
        "Authors with affiliations": "Contoh, I.; van Misal, B.-C., Sample Inst, Bonn",
        "ISSN": "1234567",
    }
    del row["Author full names"], row["Affiliations"]
    record = one(table([row, row.values()]))
    assert names(record.work) == [("Contoh, I.", ""), ("van Misal, B.-C.", "")]
    assert affiliations(record) == [[], ["Sample Inst, Bonn"]]
    assert Number("issn", "0123-4567") in record.numbers


def test_pubmed_translations_headings_and_addresses():
    more = "TT  - Naungan dan hama kebun kopi.\nMH  - Coffea/*growth & development\nLA  - ind\nOWN"
    record = one(exports.pubmed("[Shade]").replace("OWN", more).replace("21-30", "121-9"))
    titles = [(title.value, title.translated) for title in record.work.titles]
    assert titles == [("Naungan dan hama kebun kopi", False), ("Shade", True)]
    assert record.descriptors[-1].subdivisions == ["growth & development"]
    assert record.serial.pages == "121-129"
    assert affiliations(record) == [
        ["Example Univ, Bogor, Indonesia"],
        ["Sample Inst, Bonn, Germany"],
    ]


def test_mods_as_slims_writes_it():
    record = one("""<modsCollection xmlns="http://www.loc.gov/mods/v3"
    xmlns:slims="http://slims.web.id"><mods version="3.3" ID="17">
    <titleInfo><title>Kelapa sawit :</title><subTitle>pembibitan</subTitle></titleInfo>
    <name type="Personal Name" authority=""><namePart>Misal, Dewi</namePart>
    <role><roleTerm type="text">Primary Author</roleTerm></role></name>
    <name type="Organizational Body"><namePart>PPKS</namePart></name>
    <genre authority="marcgt">bibliography</genre>
    <originInfo><place><placeTerm type="text">Medan</placeTerm><publisher>Pustaka</publisher>
    <dateIssued>2010</dateIssued></place></originInfo>
    <physicalDescription><form authority="gmd">CD-ROM</form></physicalDescription>
    <note>Bibit muda perlu naungan.</note><classification>NONE</classification>
    <location><shelfLocator>633 MIS k</shelfLocator><holdingSimple><copyInformation>
    <numerationAndChronology type="1">B1</numerationAndChronology><sublocation>Pusat</sublocation>
    </copyInformation><copyInformation><numerationAndChronology type="1">B2
    </numerationAndChronology></copyInformation></holdingSimple></location>
    </mods></modsCollection>""")
    assert (record.title, record.year, record.forms) == ("Kelapa sawit : pembibitan", 2010, [])
    assert (names(record.work), record.work.bodies) == ([("Misal, Dewi", "")], [Body("PPKS")])
    assert (record.gmd, record.material, record.type) == ("CD-ROM", "computer", "T")
    assert (record.abstracts[0].value, record.call_numbers) == (
        "Bibit muda perlu naungan.",
        ["633 MIS k"],
    )
    assert record.copies == [Copy("B1", "Pusat"), Copy("B2")]


def test_mods_in_a_saved_harvest():
    (entry,) = read(
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record><header>'
        f"<identifier>oai:a:1</identifier></header><metadata>{exports.mods()}</metadata>"
        "</record></ListRecords></OAI-PMH>"
    ).entries
    assert (entry.keys, entry.record.title) == (("oai:a:1",), exports.TITLE)


def test_eprints_keeps_only_open_documents_and_never_their_contents():
    def document(security):
        return (
            f"<document><security>{security}</security><files><file><url>https://example.org/"
            f'{security}.pdf</url><data encoding="base64">{"QUJD" * 200_000}</data></file></files>'
            "</document>"
        )

    more = f"<documents>{document('public')}{document('staffonly')}</documents>"
    text = f"{exports.EPRINTS}{exports.eprint(more=more)}</eprints>"
    (record,) = records(text, max_record_bytes=5_000)
    assert record.urls == ["https://example.org/id/eprint/0", "https://example.org/public.pdf"]
    assert b"staffonly" not in msgspec.json.encode(public_part(record))


@pytest.mark.parametrize("status", ["inbox", "buffer", "deletion"])
def test_an_eprint_that_is_not_live_is_a_draft(status):
    eprint = exports.eprint(more=f"<eprint_status>{status}</eprint_status>")
    assert one(f"{exports.EPRINTS}{eprint}</eprints>").state == "draft"


def test_a_dspace_archive():
    local = '<dublin_core schema="local"><dcvalue element="a">b</dcvalue></dublin_core>'
    members = {"1/contents": "a.pdf\tbundle:ORIGINAL\n", "1/metadata_local.xml": local}
    members |= {f"{n}/dublin_core.xml": exports.dspace_xml(f"Rice {n}") for n in (1, 2)}
    outcome = read(zipped(members), "saf.zip")
    assert (outcome.titles, outcome.rejections) == (["Rice 1", "Rice 2"], [])


def item_row(code, title):
    moment = "2019-03-04 09:00:00"
    start = [code, "633 CON h", "Textbook", "", "", "zqxsupplier", "", "Pusat", "", "", "Rak 6"]
    return [*start, "1", "", "87500", "", "", moment, moment, title]


def test_slims_items_are_copies_wherever_they_lie():
    rows = [item_row("B1", "Hama kedelai"), item_row("B2", "Tanah"), item_row("B3", "Hama kedelai")]
    soy, soil = records(table(rows))
    assert soy.copies == [Copy(code, "Pusat, Rak 6", "633 CON h") for code in ("B1", "B3")]
    assert (soy.title, len(soil.copies)) == ("Hama kedelai", 1)
    assert scheme_of(soy).remap(soy)[0].record == soy
    assert not re.search(b"zqx|87500", msgspec.json.encode(public_part(soy)))


def test_a_list_of_copies_replaces_no_description(run_opac, tmp_path):
    titles = [f"Pengendalian hama terpadu pada tanaman {crop}" for crop in ("padi", "kopi", "lada")]
    (tmp_path / "a.csv").write_text(table([["title", "authors"], *([t, "Misal"] for t in titles)]))
    (tmp_path / "b.csv").write_text(table(item_row(f"B{n}", t) for n, t in enumerate(titles)))
    for name in ("a.csv", "b.csv"):
        result = run_opac("load", tmp_path / name, "--json", "--catalog", tmp_path / "c")
    assert json.loads(result.stdout)["updated"] == 0
