import gzip
import io
import tarfile

import pytest

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.intake import batches
from tests.indexer.intake.files import ap, ap_resource, book, iso, master, read, read_paths, zipped

RICE, TEA = iso([book(1, "Rice")]), iso([book(2, "Tea")])
CLUTTER = {
    "WISIS.EXE": b"MZ\x90\0\x03\0\0\0" * 50,
    "DATA/AGRIN.IFP": bytes(512),
    "DATA/AGRIN.CNT": bytes(52),
    "DATA/AGRIN.PFT": b"mhl,v220/v263/",
    "DATA/AGRIN.BAK": iso([book(1, "An older copy")]),
    "foto.jpg": b"\xff\xd8\xff\xe0" + bytes(range(256)),
    "surat.docx": zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": "<a/>"}),
    "BACA.TXT": b"Jalankan WISIS.EXE, lalu pilih pangkalan data.\r\n",
    "empty": b"",
}


def old_computer():
    mst, xrf = master([book(3, "Maize")])
    return {**CLUTTER, "DATA/AGRIN.MST": mst, "DATA/agrin.xrf": xrf, "WORK/EXPORT.DAT": RICE}


def write_all(folder, members):
    for name, data in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        for name, data in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return file.getvalue()


@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_an_old_computers_folder_gives_its_records_and_one_notice(tmp_path, pack):
    members = old_computer()
    outcome = read(pack(members)) if pack else read_paths(write_all(tmp_path, members))
    assert (outcome.titles, outcome.rejections) == (["Maize", "Rice"], [])
    [notice] = outcome.notices
    assert notice.startswith(f"passed over {len(CLUTTER)} files")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("WISIS.EXE", "a program"), ("foto.jpg", "a picture"), ("empty", "is empty"),
     ("DATA/AGRIN.IFP", "part of a CDS/ISIS"), ("surat.docx", "a document")],
)  # fmt: skip
def test_such_a_file_named_outright_is_an_error(tmp_path, name, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_paths(write_all(tmp_path, CLUTTER) / name)


def test_nothing_to_read_is_an_error(tmp_path):
    with pytest.raises(UnreadableFile, match="no such file"):
        batches([tmp_path / "absent"])
    with pytest.raises(UnreadableFile, match="no file of catalogue records"):
        batches([write_all(tmp_path, CLUTTER)])
    with pytest.raises(UnreadableFile, match="no catalogue records"):
        read(zipped(CLUTTER))


def test_a_file_is_read_once_however_it_is_named(tmp_path):
    data = write_all(tmp_path, old_computer()) / "DATA"
    assert read_paths(data / "agrin.xrf", data / "AGRIN.MST", data).titles == ["Maize"]


@pytest.mark.parametrize("pack", [None, zipped])
def test_numbered_files_load_in_order_and_changes_last(tmp_path, pack):
    deletion = iso([[(1, "ID2003000001"), (3, "D")]])
    members = {"a.iso": deletion, "part10.iso": TEA, "part9.iso": RICE}
    outcome = read(pack(members)) if pack else read_paths(write_all(tmp_path, members))
    assert [(e.action, e.record.title) for e in outcome.entries] == [
        ("put", "Rice"),
        ("put", "Tea"),
        ("withdraw", ""),
    ]


def test_many_small_xml_files_load_as_one_batch(tmp_path):
    members = {f"set/{number}.xml": ap(ap_resource(number)).encode() for number in range(60)}
    write_all(tmp_path, {**members, "set/7.xml": members["set/7.xml"][:-40], "a.iso": TEA})
    assert len(batches([tmp_path])) == 2
    outcome = read_paths(tmp_path)
    assert len(outcome.records) == 60
    assert [one.where for one in outcome.rejections] == [f"{tmp_path / 'set' / '7.xml'}, record 1"]


def test_archives_nest_and_positions_name_the_member():
    outcome = read(zipped({"in.zip": zipped({"a.iso.gz": gzip.compress(RICE)})}), "out.zip")
    assert outcome.entries[0].where == "out.zip: in.zip: a.iso.gz, record 1"


def test_nothing_is_unpacked_to_the_path_a_member_names(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    assert read(zipped({"../a.iso": RICE, str(tmp_path / "b.iso"): TEA})).records
    assert [path.name for path in tmp_path.rglob("*")] == ["here"]


def test_an_unreadable_member_costs_only_itself():
    outcome = read(zipped({"a.mst": master([book()])[0], "b.iso": TEA}), "old.zip")
    assert outcome.titles == ["Tea"]
    assert [(one.where, ".xrf" in one.cause) for one in outcome.rejections] == [
        ("old.zip: a.mst", True)
    ]


def test_a_gzip_file_cut_short_gives_its_whole_records():
    packed = gzip.compress(iso([book(n, f"Title {n**5}") for n in range(300)]))
    outcome = read(packed[: len(packed) // 2])
    assert 100 < len(outcome.records) < 200
    assert "the compressed file is cut short" in outcome.notices


def test_a_zip_file_cut_short_is_refused_if_no_member_is_whole():
    with pytest.raises(UnreadableFile, match="cut short"):
        read(zipped({"a.iso": RICE})[:60], "a.zip")


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: zipped({"a": data}),
        lambda d: zipped({"z": zipped({"a": d}), "b": TEA}),
    ],
)
def test_expansion_past_the_limit_is_refused(pack):
    packed = pack(RICE + b" " * 17_000_000)
    with pytest.raises(UnreadableFile, match="max_archive_ratio"):
        read(packed)
    assert "Rice" in read(packed, max_archive_ratio=1_000_000).titles


def test_archives_nested_without_end_are_refused():
    data = RICE
    for _ in range(6):
        data = gzip.compress(data)
    with pytest.raises(UnreadableFile, match="nested"):
        read(data)


def test_a_batch_reports_what_it_found_and_its_progress(tmp_path):
    (tmp_path / "a").write_bytes(iso([book(1, "Café et thé", (282, "x" * 900))], "cp850") * 900)
    [batch] = batches([tmp_path / "a"])
    steps = [batch.done for _ in batch.read()]
    assert 0 < steps[0] < steps[-1] <= batch.done == batch.size
    assert batch.detected == "ISO 2709, agrin, cp850"


def test_an_unknown_profile_lists_the_known_ones():
    with pytest.raises(BadRequest, match="agrin, thai"):
        read(RICE, profile="agrim")
