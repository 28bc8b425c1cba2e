import re

import pytest

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.intake.schemes.transforms import TRANSFORMS
from tests.indexer.intake.files import book, iso, master, read, read_paths, zipped
from tests.paths import ROOT

OWN = [
    [(10, "Bertanam padi"), (20, "Contoh, A."), (30, "^aBogor^bPenerbit^c1999"), (40, "Rak 3")],
    [(10, "Beternak itik"), (20, "Misal"), (30, "^aSolo^c2001"), (40, "Rak 4")],
]
DOCS = ROOT / "docs" / "librarians" / "scheme-files.md"


def scheme_file(folder, text):
    (folder / "own.toml").write_text(text, encoding="utf-8")
    return str(folder / "own.toml")


def test_an_unknown_layout_gets_a_starter_that_works_once_edited(tmp_path):
    mst, xrf = master(OWN)
    base = zipped({"buku.mst": mst, "buku.xrf": xrf, "buku.fdt": "F|20|Pengarang|0|\n"})
    with pytest.raises(UnreadableFile, match=r"010  Bertanam padi \| Beternak itik") as refusal:
        read(base, starter_folder=tmp_path)
    starter = tmp_path / "buku.toml"
    assert f'--profile "{starter}"' in str(refusal.value)
    with pytest.raises(BadRequest, match='no tag is read as the "title"'):
        read(base, profile=str(starter))

    imprint = '030 = { subfields = { a = "place", b = "publisher", c = "date" } }'
    edited = starter.read_text().replace('010 = ""', '010 = "title"').replace('030 = ""', imprint)
    starter.write_text(edited, encoding="utf-16")  # as Notepad saves "Unicode"
    record = read(base, profile=str(starter)).records[0]
    assert (record.title, record.work.people[0].name, record.year) == (
        "Bertanam padi",
        "Contoh, A.",
        1999,
    )
    assert (record.levels, [field.value for field in record.unmapped]) == ("M", ["Rak 3"])

    with pytest.raises(UnreadableFile):
        read(base, starter_folder=tmp_path)
    assert starter.read_text("utf-16") == edited


def test_without_a_folder_the_starter_is_in_the_message():
    with pytest.raises(UnreadableFile, match=r'(?s)\[tags\].*010 = ""'):
        read(iso(OWN))


def test_a_scheme_file_extends_a_built_in_one(tmp_path):
    profile = scheme_file(tmp_path, 'extends = "AGRIN"\n[tags]\n900 =\u00a0“Call number”')
    [record] = read(iso([book(1, "Rice", (900, "633.18"))]), profile=profile).records
    assert (record.title, record.call_numbers, record.databases) == ("Rice", ["633.18"], ["AGRIS"])


def test_a_profile_for_a_folder_leaves_its_known_files_alone(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "agrin.iso").write_bytes(iso([book(1, "Rice")]))
    (tmp_path / "old" / "buku.iso").write_bytes(iso(OWN))
    profile = scheme_file(tmp_path, '[tags]\n10 = "title"')
    assert read_paths(tmp_path / "old", profile=profile).titles[:2] == ["Rice", "Bertanam padi"]
    named = read_paths(tmp_path / "old" / "agrin.iso", profile=profile)
    assert (named.titles, "looks like agrin" in named.notices[0]) == (["B"], True)


def test_a_profile_is_not_forced_on_another_unknown_database_in_the_archive(tmp_path):
    other = iso([[(10, "0-8147-2595-3"), (200, "^aPsychology"), (675, "159.9")]])
    profile = scheme_file(tmp_path, '[tags]\n10 = "title"\n20 = "authors"\n30 = ""\n40 = ""')
    outcome = read(zipped({"a.iso": iso(OWN), "b.iso": other}), profile=profile)
    assert outcome.titles == ["Bertanam padi", "Beternak itik"]
    assert "not those of any known scheme" in outcome.rejections[0].cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[tags]\n10 = "titel"', "tag 10: .*did you mean title"),
        ("[tags]\n10 = title", "line 2"),
        ('[tags]\n10 = { to = "title", levl = "A" }', "tag 10: .*levl"),
        ('[tags]\n10 = { to = "title", language = "zz9" }', "not a language"),
        ('extends = "marc"', "none of agrin"),
        ('extends = ["agrin"]', "none of agrin"),
        ('name = "thai"\n[tags]\n10 = "title"', "built-in"),
    ],
)
def test_a_faulty_scheme_file_is_explained(tmp_path, text, cause):
    with pytest.raises(BadRequest, match=f"own.toml.*{cause}"):
        read(iso(OWN), profile=scheme_file(tmp_path, text))


def test_the_manual_names_every_transform_and_its_example_works(tmp_path):
    manual = DOCS.read_text("utf-8")
    assert [name for name in TRANSFORMS if f"`{name}`" not in manual] == []
    example = re.search(r"(?s)```toml\n(.*?)```", manual)[1]
    assert read(iso(OWN), profile=scheme_file(tmp_path, example)).records[1].year == 2001
