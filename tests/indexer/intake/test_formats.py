"""A format is one declaration and one line in the list. The records here are made up."""

import pytest

from indexer.intake import formats
from indexer.intake.allow_lists import allow_unmapped
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.declarations import Format, Scheme, SheetScheme, mapped
from indexer.intake.privacy import public_part
from indexer.model import Field, Person, Record, Title
from indexer.model.entries import Entry
from tests.indexer.intake.reading import records

SLIPS = (
    "%SLIPS\n"
    "name=Budidaya sorgum|by=Contoh, A.|colour=green|price=Rp9000\n"
    "name=ข้าวไร่|by=Misal, B.\n"
)


def read_slips(source):
    for number, line in enumerate(lines(source), 1):
        if "=" in line:
            fields = [Field(*pair.split("=")) for pair in line.strip().split("|")]
            yield TaggedRecord(source.where(number, "line"), fields)


def titles_only(fields, where):
    record = Record(scheme="slip", source=fields)
    record.work.titles = [Title(one.value) for one in fields if one.tag == "name"]
    record.unmapped = [one for one in fields if one.tag != "name"]
    return [Entry(record, where)]


def with_authors(fields, where):
    (entry,) = titles_only(fields, where)
    entry.record.work.people = [Person(one.value) for one in fields if one.tag == "by"]
    entry.record.unmapped = [one for one in entry.record.unmapped if one.tag != "by"]
    return [entry]


@pytest.fixture(autouse=True)
def forget_schemes():
    formats.schemes.cache_clear()
    yield
    formats.schemes.cache_clear()


@pytest.fixture
def declare(monkeypatch):
    known = formats.FORMATS

    def declare(mapping, **more):
        scheme = Scheme(name="slip", remap=lambda held: mapping(held.source, ""), **more)
        toy = Format(
            "Card slips",
            lambda source: head_text(source).startswith("%SLIPS"),
            mapped(read_slips, mapping),
            [scheme],
        )
        monkeypatch.setattr(formats, "FORMATS", [toy, *known])
        formats.schemes.cache_clear()

    return declare


def test_a_declared_format_is_loaded_remapped_and_shown(declare, run_opac, tmp_path):
    def opac(*args):
        return run_opac(*args, "--catalog", tmp_path / "catalog").output

    path = tmp_path / "slips.txt"
    path.write_text(SLIPS, "utf-16")
    assert "not a known format" in opac("load", path)

    declare(titles_only)
    assert "Card slips, slip, utf-16" in opac("load", path)
    shown = opac("search", "sorgum")
    assert "Budidaya sorgum" in shown
    assert "Contoh" not in shown

    declare(with_authors)
    assert "2 updated" in opac("remap")
    assert "Budidaya sorgum" in opac("search", "Contoh")


def test_its_unmapped_fields_are_private_unless_it_allows_them(declare):
    def public_tags():
        return [field.tag for field in public_part(records(SLIPS)[0]).source]

    declare(with_authors)
    assert public_tags() == ["name", "by"]
    declare(with_authors, allow_list=allow_unmapped(lambda tag: tag == "colour"))
    assert public_tags() == ["name", "by", "colour"]


def test_its_scheme_is_a_profile(declare):
    declare(with_authors)
    assert [one.title for one in records("name=Talas Bogor\n", profile="SLIP")] == ["Talas Bogor"]


def test_a_declared_kind_of_sheet_is_found_by_its_headers(monkeypatch):
    def read(sheet):
        header, *rows = *sheet.first, *sheet.rest
        for row in rows:
            yield from with_authors(list(map(Field, header.cells, row.cells)), sheet.where(row))

    sheet = SheetScheme(
        name="slip",
        fit=lambda rows, source: 100 * any(row.cells == ["name", "by"] for row in rows),
        read=read,
        remap=lambda held: with_authors(held.source, ""),
    )
    monkeypatch.setattr(formats, "FORMATS", [formats.csv_format([sheet, *formats.SHEETS])])
    assert [one.scheme for one in records("name;by\nSagu;Contoh\n")] == ["slip"]
    assert [one.scheme for one in records("title;by\nSagu;Contoh\n")] == ["spreadsheet"]


def test_no_two_schemes_have_one_name():
    known = formats.schemes()
    assert all(known[scheme.name] is scheme for one in formats.FORMATS for scheme in one.schemes)


def test_an_own_scheme_called_marc_does_not_get_the_allow_list_of_marc(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('name = "marc"\n[tags]\n10 = "title"\n', "utf-8")
    (record,) = records("!ID 1\n!v010!Kopi Gayo\n!v020!Lent to Contoh\n", profile=str(path))
    assert [field.tag for field in record.source] == ["010", "020"]
    assert [field.tag for field in public_part(record).source] == ["010"]
