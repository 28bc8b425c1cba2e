"""Each reader gives back generated records, and reports damage rather than crashing."""

import gzip
import random
import textwrap
import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.markup import plain_text
from indexer.common.errors import UnreadableFile
from indexer.intake.containers.isis import read_id_text, read_master
from indexer.intake.containers.iso2709 import read_iso2709
from indexer.intake.source import Source
from indexer.intake.validation import findings
from tests.indexer.intake import files
from tests.indexer.intake.files import ap, ap_resource, book, iso, master, read, zipped

ROUNDS = 150


def tagged(alphabet):
    field = st.tuples(st.integers(1, 999), st.text(alphabet, max_size=170))
    return st.lists(st.lists(field, min_size=1, max_size=8), min_size=1, max_size=4)


AWKWARD = tagged(st.sampled_from("ab 09#^$\r\n\x1féข้าว"))
WORDS = st.text(st.sampled_from("abcXYZéขาว&<>'"), min_size=2, max_size=12).map(lambda w: f"w{w}")
PHRASE = st.lists(WORDS, min_size=1, max_size=25).map(" ".join)


def as_pairs(records):
    return [[(int(t), v.decode()) for t, v in zip(r.tags, r.values, strict=True)] for r in records]


@given(AWKWARD, st.sampled_from([b"##", b"\x1e\x1d"]), st.sampled_from([b"", b"\n", b"\r\n"]))
def test_iso_2709_in_every_dialect(records, ends, line_end):
    source = Source.of_bytes(iso(records, ends=ends, line_end=line_end), "a")
    assert as_pairs(read_iso2709(source)) == records
    assert not source.notices


@given(AWKWARD, st.sampled_from(list(files.LAYOUTS)), st.sampled_from([0, 3, 6]), st.data())
def test_master_files_in_every_layout(records, layout, shift, data):
    some = st.sets(st.integers(1, len(records)))
    deleted = data.draw(some)
    mst, xrf = master(records, layout, shift, deleted=deleted, locked=data.draw(some))
    source = replace(Source.of_bytes(mst, "a"), sibling=lambda _: Source.of_bytes(xrf, "x"))
    live = [fields for mfn, fields in enumerate(records, 1) if mfn not in deleted]
    assert as_pairs(read_master(source)) == live


@given(tagged(st.sampled_from("ab 09#^!vID$éข้าว")))
def test_id_text(records):
    assert as_pairs(read_id_text(Source.of_bytes(files.id_text(records).encode(), "a"))) == records


def assert_abstracts(records, phrases):
    """The source keeps each letter. A phrase may happen to hold markup, which an abstract loses."""
    assert [record.source[-1].value for record in records] == phrases
    assert [record.abstracts[0].value for record in records] == list(map(plain_text, phrases))


@given(st.lists(PHRASE, min_size=1, max_size=4), st.sampled_from(["\n", "\r\n", "\r"]))
def test_input_sheets(phrases, line_end):
    sheets = [
        f"001: ID2003{number:04}\n008: B/M\n009: M\n200: Title\n009: X/EN\n"
        + textwrap.fill(f"860: {phrase}", 50, subsequent_indent="     ")
        for number, phrase in enumerate(phrases)
    ]
    records = read("\n\n".join(sheets).replace("\n", line_end)).records
    assert_abstracts(records, phrases)


@given(st.lists(PHRASE, min_size=1, max_size=4))
def test_printouts(phrases):
    projects = [
        f"{number:05} ***\nLOCAL RECORD NUMBER : ID2004{number:05}\nTITLE: Title.\n"
        + textwrap.fill(f"OBJECTIVES: {phrase}", 50)
        for number, phrase in enumerate(phrases)
    ]
    assert_abstracts(read("\n\n".join(projects)).records, phrases)


@given(st.lists(PHRASE, min_size=1, max_size=4), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_agris_ap(phrases, encoding):
    xml = ap(*(ap_resource(number, phrase) for number, phrase in enumerate(phrases)))
    records = read(xml.encode(encoding)).records
    assert [record.source[1].value for record in records] == phrases


@pytest.mark.parametrize("profile", ["agrin", "thai", "caris", "cds", "agris-sheet"])
def test_any_value_in_any_tag_is_mapped_and_checked(profile):
    from indexer.intake.schemes.scheme_file import built_in

    chance = random.Random(profile)
    pieces = [*"()[]<>;/^$-.,:=? ", "^n", "^x", "^a", "X/", "ข้าว", "2003", "A", "T", "(eds.)", "²"]
    tags = [int(tag) for tag in built_in(profile).tags]
    records = [
        [
            (chance.choice(tags), "".join(chance.choices(pieces, k=chance.randrange(6))))
            for _ in tags
        ]
        for _ in range(300)
    ]
    outcome = read(iso(records), profile=profile, keep_untitled=True)
    for record, fields in zip(outcome.records, records, strict=True):
        kept = [(int(field.tag), field.value) for field in record.source]
        assert kept == [(tag, unicodedata.normalize("NFC", value)) for tag, value in fields]
        assert all(finding.message and finding.remedy for finding in findings(record))


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, size = chance.randrange(len(data) + 1), chance.choice([1, 1, 4, 40])
        noise = chance.choice([chance.randbytes(size), b"9" * size, b"\xff" * size, b""])
        end = chance.choice([at, at + size, at + size, at + size, len(data)])
        data[at:end] = noise
    return bytes(data)


def specimens(cases):
    records = [book(number, f"Café {number}") for number in range(5)]
    ods = (
        '<t:Dataset xmlns:t="http://purl.org/dc/dcmitype/" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        + "<t:BibliographicResource><dc:title>Rice</dc:title></t:BibliographicResource>" * 5
    )
    return {
        "iso": (cases / "thai-tab.iso").read_bytes(),
        "unwrapped": iso(records, "cp850", b"\x1e\x1d", b""),
        "id": files.id_text(records).encode(),
        "sheets": (cases / "agris-sheets.txt").read_bytes(),
        "printout": (cases / "caris-printout.txt").read_bytes(),
        "ap": ap(*(ap_resource(number) for number in range(5))).encode(),
        "ods": f"{ods}</t:Dataset>".encode(),
        "gzip": gzip.compress(iso(records), mtime=0),
        "zip": zipped({"a.iso": iso(records), "b.iso": iso(records)}),
        "mst": master(records)[0],
        "xrf": master(records)[1],
    }


@pytest.mark.parametrize(
    "kind",
    ["iso", "unwrapped", "id", "sheets", "printout", "ap", "ods", "gzip", "zip", "mst", "xrf"],
)
def test_damage_is_reported(cases, kind):
    whole, chance = specimens(cases), random.Random(kind)
    reports = 0
    for _ in range(ROUNDS):
        data = damaged(whole[kind], chance)
        if kind in ("mst", "xrf"):
            data = zipped({"a.mst": whole["mst"], "a.xrf": whole["xrf"], f"a.{kind}": data})
        try:
            outcome = read(data, "damaged")
        except UnreadableFile as error:
            assert str(error).startswith("damaged")
            reports += 1
        else:
            assert outcome.entries or outcome.rejections or outcome.notices
            assert all(one.where.startswith("damaged") and one.cause for one in outcome.rejections)
            reports += bool(outcome.rejections or outcome.notices)
    assert reports


@given(st.data())
def test_damage_to_one_iso_record_spares_the_others(data):
    before, middle, after = (iso([book(number, f"Title {number}")]) for number in range(3))
    start = data.draw(st.integers(0, len(middle) - 1))
    end = data.draw(st.integers(start, len(middle)))
    middle = middle[:start] + data.draw(st.binary(max_size=30)) + middle[end:]
    titles = read(before + middle + after).titles
    assert (titles[0], titles[-1]) == ("Title 0", "Title 2")


@pytest.mark.parametrize(
    "write", [iso, lambda rs: ap(*(ap_resource(1, r[5][1]) for r in rs)).encode()]
)
def test_a_file_cut_anywhere_gives_its_whole_records_and_says_so(write):
    records = [book(number, f"Title {number}") for number in range(3)]
    whole = write(records)
    second_ends = len(write(records[:2]).removesuffix(b"</ags:resources>\n"))
    for cut in range(second_ends + 1, whole.index(b"Title 2") + 7):
        outcome = read(whole[:cut])
        assert outcome.titles == ["Title 0", "Title 1"]
        assert "cut short" in " ".join([one.cause for one in outcome.rejections] + outcome.notices)
