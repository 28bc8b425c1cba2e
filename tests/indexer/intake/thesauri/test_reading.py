import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
import xlsxwriter

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.intake.source import ReadOptions
from indexer.intake.thesauri import Reading, read_concepts
from indexer.vocabulary import Thesaurus, merge
from tests.indexer.vocabulary.vocabularies import (
    BASE,
    CSV,
    EXPECTED,
    SYNTAXES,
    TRIPLES,
    TURTLE,
    XML,
)


def merged(concepts):
    held = {}
    for concept in concepts:
        held[concept.id] = merge(held[concept.id], concept) if concept.id in held else concept
    return sorted(held.values(), key=lambda concept: concept.id)


@pytest.fixture
def read(tmp_path):
    def read(content, reading=None, **options):
        path = tmp_path / "words.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return merged(read_concepts([path], ReadOptions(**options), reading))

    return read


def zipped(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"folder/{number}", member)
    return packed.getvalue()


def tarred(member):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        info = tarfile.TarInfo("words")
        info.size = len(member)
        archive.addfile(info, io.BytesIO(member))
    return packed.getvalue()


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped, tarred]
)
def test_each_syntax_is_known_by_content_however_it_is_packed(read, syntax, pack):
    assert read(pack(SYNTAXES[syntax].encode())) == EXPECTED


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_saved_by_windows_programs(read, syntax, encoding):
    text = SYNTAXES[syntax].replace("\r\n", "\n").replace("\n", "\r\n")
    assert read(text.encode(encoding)) == EXPECTED


def test_a_thai_code_page_is_detected_declared_or_named(read):
    assert read(CSV.encode("cp874")) == EXPECTED
    assert read(XML.replace("UTF-8", "TIS-620").encode("cp874")) == EXPECTED
    assert read(XML.replace("UTF-8", "TIS-620")) == EXPECTED
    assert read(TURTLE.encode("cp874"), encoding="tis-620") == EXPECTED
    with pytest.raises(UnreadableFile, match="--encoding"):
        read(TURTLE.encode("cp874"))


def test_labels_may_be_defined_in_another_file_and_other_files_are_passed_over(read):
    lines = TRIPLES.replace("_:c", f"<{BASE}xl_c>").splitlines(keepends=True)
    reading = Reading()
    archive = zipped("".join(lines[:7]), "Licence: CC BY", "".join(lines[7:]))
    assert read(archive, reading) == EXPECTED
    assert [warning.partition("folder/")[2][:14] for warning in reading.warnings] == [
        "1: passed over"
    ]


def test_two_files_blank_nodes_are_not_confused(read):
    other = TRIPLES.replace(BASE, "http://example.org/w/").replace("ถั่วจันทร์แคระ", "ถั่วอื่น")
    assert read(zipped(TRIPLES, other))[:2] == EXPECTED


def test_other_languages_are_kept_on_request(read):
    reading = Reading()
    read(TURTLE, reading)
    assert reading.left_out == {"de"}
    assert read(TURTLE, Reading(["German"]))[0].labels["de"] == "Mondbohnen"
    with pytest.raises(BadRequest, match="unknown language"):
        Reading(["xx"])


def test_a_table_needs_no_uris(read):
    table = (
        "No,Inggris,id,th,Nama ilmiah,broader\n"
        "1,moon beans,kacang bulan; koro bulan,ถั่วจันทร์,Vigna lunaris,kacang-kacangan\n"
        "2,,kacang sabit,,,moon beans\n"
    )
    thesaurus = Thesaurus(read(table))
    assert {thesaurus.key(term) for term in ("koro bulan", "ถั่วจันทร์", "Vigna lunaris")} == {
        "moon beans"
    }
    above = thesaurus.broader(thesaurus.find("kacang sabit").id, deep=True)
    assert [concept.labels["en"] for concept in above] == ["moon beans", "legumes", "crops"]


def test_two_tables_own_codes_do_not_collide(read):
    first = read("code,label,parent\n2,dwarf moon beans,1\n1,moon beans,\n")
    thesaurus = Thesaurus(first + read("code,label\n1,sun beans\n"))
    assert thesaurus.key("sun beans") != thesaurus.key("moon beans")
    assert thesaurus.broader(thesaurus.find("dwarf moon beans").id) == [first[1]]


def test_a_list_of_uris_and_labels_needs_no_header(read):
    assert read(f"<{BASE}1>\tmoon beans\n") == EXPECTED[:1]


def test_a_workbook_is_read_like_csv(read):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, line in enumerate(CSV.splitlines()):
            sheet.write_row(number, 0, line.split(","))
    assert read(packed.getvalue()) == EXPECTED


@pytest.mark.parametrize(
    ("content", "where"),
    [
        (TRIPLES.replace("_:c <", "<not a triple .\n_:c <"), "line 9"),
        (CSV + f"{BASE}3,beans, sun,,,,{BASE}1\n", "row 4"),
        (CSV + ",,,orphan,\n", "row 4"),
    ],
)
def test_a_bad_line_costs_only_itself(read, content, where):
    reading = Reading()
    assert read(content, reading) == EXPECTED
    assert reading.rejected == 1
    assert f"words.dat, {where}: left out" in reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no concepts"),
        (b"\x89PNG\x00\x01\x02", "no concepts"),
        ("title,authors,year\nRice,Sari,2003\n", "no concepts"),
        ("<html><body>Not found</body></html>", "no concepts"),
        (TURTLE[:-20], "faulty Turtle.*line 8"),
        (XML[:-60], "faulty RDF/XML"),
        (XML.removesuffix("</rdf:RDF>\n"), "cut short"),
        (gzip.compress(TRIPLES.encode(), mtime=0)[:-20], "cut short"),
        (bz2.compress(CSV.encode())[:-20], "cut short"),
        (zipped(CSV)[:-30], "cut short"),
        (zipped(zipped(zipped(zipped(CSV)))), "nested too deeply"),
    ],
    ids=range(11),
)
def test_an_unreadable_file_is_named_with_its_cause(read, content, cause):
    with pytest.raises(UnreadableFile, match=f"words.dat.*: .*{cause}"):
        read(content)


def test_an_archive_may_not_expand_without_bound(read):
    bomb = gzip.compress(TURTLE.encode() + b"# padding\n" * 2_000_000, 1)
    with pytest.raises(UnreadableFile, match="max_archive_ratio"):
        read(bomb, max_archive_ratio=10)


def test_an_external_entity_is_never_read(read, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("secret")
    declared = XML.replace("]>", f'<!ENTITY s SYSTEM "{secret.as_uri()}"> ]>')
    with pytest.raises(UnreadableFile, match="external"):
        read(declared.replace("lunettes", "&s;"))


@pytest.mark.parametrize("padding", [0, 300_000])
def test_entities_may_not_multiply(read, padding):
    nested = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    declarations = f'{" " * padding}<!ENTITY e0 "ha">{nested}]>'
    start = '<!-- xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" --><!DOCTYPE'
    with pytest.raises(UnreadableFile, match="XML entity"):
        read(XML.replace("<!DOCTYPE", start).replace("]>", declarations))
