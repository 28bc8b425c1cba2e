import pytest

from indexer.common.errors import BadRequest, UnreadableFile
from tests.indexer.intake.files import ap, ap_resource, book, id_text, iso, master, read, zipped

THAI = "ผลของปุ๋ยไนโตรเจนต่อผลผลิตข้าว"
THREE = [book(number, f"Title {number}") for number in range(3)]


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Café et thé à la Réunion", "cp850"),
        ("Café et thé à la Réunion", "cp1252"),
        ("Produção de feijão em São Paulo", "cp850"),
        ("Produção de feijão em São Paulo", "cp1252"),
        ("Müller’s “golden” rice", "cp1252"),
        ("Storage at 25°C and ≥ 80% humidity, ± 2", "cp437"),
        ("One accent in Bogotá", "cp1252"),
        ("One accent in Bogotá", "cp850"),
        (THAI, "cp874"),
        ("Rice (ข้าว)", "cp874"),
        (THAI, "utf-8"),
        ("Café", "utf-8"),
    ],
)
def test_the_encoding_is_detected(title, encoding):
    assert read(iso([*THREE, book(9, title)], encoding)).titles[-1] == title


def test_an_ambiguous_code_page_is_reported_and_the_option_settles_it():
    doubtful = iso([book(1, "Plot ½ of the trial")], "cp850")
    assert "--encoding" in read(doubtful).notices[0]
    settled = read(doubtful, encoding="cp850")
    assert (settled.titles, settled.notices) == (["Plot ½ of the trial"], [])


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Урожайность риса в дельте", "cp1251"),
        ("水稻产量与氮肥施用", "gbk"),
        ("벼의 수확량과 질소 비료", "cp949"),
    ],
)
def test_an_encoding_that_is_not_detected_gets_a_warning(title, encoding):
    data = iso([book(1, title)], encoding)
    assert "--encoding" in read(data).notices[0]
    assert read(data, encoding=encoding).titles == [title]


def test_valid_utf8_wins_over_a_declaration():
    assert read(iso([book(1, THAI)]), encoding="tis-620").titles == [THAI]
    declared = '<?xml version="1.0" encoding="ISO-8859-1"?>' + ap(ap_resource(1, "Café"))
    assert read(declared).titles == read(declared.encode("latin-1")).titles == ["Café"]


def test_a_short_thai_word_that_is_also_valid_utf8_stays_thai():
    assert read(iso([book(1, THAI), book(2, "รก")], "cp874")).titles == [THAI, "รก"]


def test_files_joined_in_different_encodings():
    assert read(iso([book(1, THAI)], "cp874") + iso([book(2, THAI)])).titles == [THAI, THAI]


def test_an_unknown_encoding_is_refused():
    with pytest.raises(BadRequest, match="klingon"):
        read(iso(THREE), encoding="klingon")


@pytest.mark.parametrize(
    "resave",
    [
        lambda data: data.decode("cp874").encode("utf-8-sig"),
        lambda data: data.decode("cp874").encode("utf-16"),
        lambda data: data.replace(b"\r\n", b"\n"),
        lambda data: b"".join(line.rstrip() + b"\n" for line in data.splitlines()),
        lambda data: b"".join(line + b"  \r\n" for line in data.splitlines()),
        lambda data: b"\r\n" + data + b"\x1a\0\0",
    ],
)
def test_an_iso_file_saved_again_by_an_editor(resave):
    data = iso([book(n, f"{THAI} #1 {'ab ' * 40}end", (282, "x" * n)) for n in range(4)], "cp874")
    assert read(resave(data)).records == read(data).records


def test_wrong_lengths_fall_back_on_terminators_with_one_warning():
    data = b"".join(b"00099" + iso([one], ends=b"\x1e\x1d", line_end=b"")[5:] for one in THREE)
    outcome = read(data)
    assert outcome.records == read(iso(THREE)).records
    assert outcome.notices == [
        "its lengths are wrong, so it was read by its terminators (also record 2; record 3)"
    ]


def test_a_record_without_a_title_is_rejected_with_its_position_and_fields():
    outcome = read(iso([THREE[0], book(7, ""), THREE[2]]), "a.iso")
    [rejection] = outcome.rejections
    assert (rejection.where, rejection.cause) == (
        "a.iso, record 2",
        "it has no title (ID2003000007)",
    )
    assert rejection.fields[0].value == "ID2003000007"
    assert len(outcome.records) == 2


def test_twins_in_different_containers_are_equal():
    records = [book(1, "Café et thé", (999, "kept")), book(2, "Été")]
    mst, xrf = master(records, "FFI aligned", 6, "cp850")
    from_iso = read(iso(records, "cp1252")).records
    assert from_iso == read(id_text(records)).records
    assert from_iso == read(zipped({"x/A.MST": mst, "x/a.xrf": xrf})).records


def test_a_master_file_cut_short_gives_its_whole_records():
    mst, xrf = master(THREE)
    outcome = read(zipped({"a.mst": mst[: mst.index(b"Title 2")], "a.xrf": xrf}))
    assert outcome.titles == ["Title 0", "Title 1"]
    assert "MFN 3" in outcome.rejections[0].where
    assert "cut short" in outcome.rejections[0].cause


def test_a_master_file_needs_its_own_xrf():
    mst, _ = master(THREE)
    with pytest.raises(UnreadableFile, match=r"needs its \.xrf"):
        read(mst, "a.mst")
    other = master([book(1, "A title of another length, in another database")] * 3, "FFI packed")
    with pytest.raises(UnreadableFile, match="another database"):
        read(zipped({"a.mst": mst, "a.xrf": other[1]}))


@pytest.mark.parametrize(
    "fdt", ["W:A\n***\n" + "Shelf mark".ljust(50) + "999 30 0 0\n", "F|999|Shelf mark|0|0|||X|\n"]
)
def test_the_fdt_names_the_unmapped_fields(fdt):
    mst, xrf = master([book(1, "Rice", (999, "R 12"))])
    [record] = read(zipped({"a.mst": mst, "a.xrf": xrf, "A.FDT": fdt})).records
    assert [(one.tag, one.name, one.value) for one in record.unmapped] == [
        ("999", "Shelf mark", "R 12")
    ]


def sheets(records):
    return "\n".join(f"001: {r[0][1]}\n008: B/M\n009: M\n200: {r[5][1]}\n610: x\n" for r in records)


@pytest.mark.parametrize(
    "write",
    [
        iso,
        id_text,
        sheets,
        lambda records: zipped(dict(zip(("a.mst", "a.xrf"), master(records), strict=True))),
        lambda records: ap(*(ap_resource(1, fields[5][1]) for fields in records)),
        lambda records: "".join(
            f"LOCAL RECORD NUMBER : {r[0][1]}\nTITLE: {r[5][1]}\n" for r in records
        ),
    ],
)
def test_a_record_past_the_limit_is_rejected_alone(write):
    outcome = read(write([THREE[0], book(1, "x" * 985), THREE[2]]), max_record_bytes=1_000)
    assert outcome.titles == ["Title 0", "Title 2"]
    assert ["max_record_bytes" in one.cause for one in outcome.rejections] == [True]
