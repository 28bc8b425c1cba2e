"""INLISLite's import sheet: one copy a row, with the book's description repeated."""

import re
from collections.abc import Iterator
from itertools import chain

from analyzers.language import language_of
from indexer.intake.containers.table import Row, misfit, refused
from indexer.intake.declarations import OWN_EXPORT, SheetScheme
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cells import columns_by_tag
from indexer.intake.sheet import Sheet
from indexer.intake.source import Source
from indexer.model import Body, Copy, Field, Person, Record, Text
from indexer.model.codes import language_code
from indexer.model.entries import Entry, Item

_TELLING = frozenset({"JUDUL UTAMA", "TAJUK PENGARANG", "NO BARCODE"})
_OF_THE_COPY = frozenset({
    "NO", "TGL PENGADAAN", "NO INDUK", "NO BARCODE", "NO RFID", "JENIS SUMBER", "NAMA SUMBER",
    "MATA UANG", "HARGA", "KODE LOKASI PERPUSTAKAAN", "KODE LOKASI RUANG", "AKSES", "KATEGORI",
    "MEDIA", "KETERSEDIAAN", "NOMOR PANGGIL EKSEMPLAR",
})  # fmt: skip
_READ_AS = columns_by_tag({
    "title": "JUDUL UTAMA", "subtitle": "ANAK JUDUL", "responsibility": "PERNYATAAN TANGGUNGJAWAB",
    "authors": "TAJUK PENGARANG, PENGARANG TAMBAHAN NAMA ORANG", "edition": "EDISI",
    "institution": "TAJUK PENGARANG BADAN KOOPERASI, PENGARANG TAMBAHAN NAMA BADAN",
    "place": "KOTA TERBIT", "publisher": "PENERBIT", "date": "TAHUN TERBIT", "isbn": "ISBN",
    "issn": "ISSN", "collation": "JUMLAH HALAMAN, DIMENSI", "issue": "EDISI SERIAL",
    "language": "BAHASA", "abstract": "ABSTRAK", "subjects": "SUBJEK TOPIK", "type": "JENIS BAHAN",
    "call_number": "NOMOR PANGGIL KATALOG, NOMOR PANGGIL EKSEMPLAR",
    "barcodes": "NO BARCODE, NO INDUK",
    "copy_location": "KODE LOKASI PERPUSTAKAAN, KODE LOKASI RUANG",
})  # fmt: skip

Cells = dict[str, str]


def _header(row: Row) -> list[str]:
    names = [" ".join(re.findall(r"\w+", cell.upper())) for cell in row.cells]
    return names if _TELLING.issubset(names) else []


def _fit(rows: list[Row], source: Source) -> int:
    return OWN_EXPORT if any(map(_header, rows)) else 0


def _read(sheet: Sheet) -> Iterator[Item]:
    """Rows that follow each other with the same description are copies of one record."""
    first, where = sheet.first, sheet.where
    start = next(n for n, row in enumerate(first) if _header(row))
    names = _header(first[start])
    sheet.read_as({name: _READ_AS.get(name, "") for name in names if name})
    entry, described = None, None
    for row in chain(first[start + 1 :], sheet.rest):
        if cause := misfit(row, len(names)):
            yield refused(row, where, cause)
            continue
        cells = {name: cell for name, cell in zip(names, row.cells, strict=False) if cell and name}
        description = {name: cell for name, cell in cells.items() if name not in _OF_THE_COPY}
        if entry is None or description != described:
            if entry:
                yield entry
            entry, described = Entry(_record(dict(description)), where(row)), description
        _add_copy(entry.record, {name: cells[name] for name in cells if name in _OF_THE_COPY})
    if entry:
        yield entry


def stored_book(held: Record) -> Record:
    """The source does not show where one copy's row ends, so the copies stay as they were read."""
    record = _record({one.tag: one.value for one in held.source if one.tag not in _OF_THE_COPY})
    record.source = held.source
    record.unmapped += [one for one in held.unmapped if one.tag in _OF_THE_COPY]
    for copy in held.copies:
        _shelve(record, copy)
    return record


def _record(cells: Cells) -> Record:
    record = Record(scheme="inlislite", type="B", levels="M")
    record.source = [Field(*pair) for pair in cells.items()]
    if language := language_code(cells.get("BAHASA", "")):
        record.work.languages = [language]
        del cells["BAHASA"]
    _describe(record, cells)
    _add_headings(record, cells)
    for column in ("ISBN", "ISSN"):
        for value in _items(cells, column):
            record.numbers += isbd.standard_number(value, serial=column == "ISSN")
    record.call_numbers = _items(cells, "NOMOR PANGGIL KATALOG")
    if abstract := cells.pop("ABSTRAK", ""):
        record.abstracts = [Text(abstract, language_of(abstract))]
    if material := isbd.material_of(cells.get("JENIS BAHAN", "")):
        record.material, record.gmd, record.type = material, cells.pop("JENIS BAHAN"), "T"
    record.unmapped = [Field(*pair) for pair in cells.items()]
    return record


def _describe(record: Record, cells: Cells) -> None:
    def take(*columns: str, between: str = "") -> str:
        parts = (isbd.trimmed(cells.pop(column, "")) for column in columns)
        return isbd.bare(between.join(filter(None, parts)))

    work = record.work
    work.titles = isbd.title_proper(record, take("JUDUL UTAMA", "ANAK JUDUL", between=" : "))
    work.responsibility = take("PERNYATAAN TANGGUNGJAWAB")
    work.edition = isbd.statement(take("EDISI"))
    work.places = isbd.statement(take("KOTA TERBIT"))
    work.publishers = isbd.statement(take("PENERBIT"))
    work.collation = isbd.statement(take("JUMLAH HALAMAN", "DIMENSI", between=" ; "))
    work.issue = take("EDISI SERIAL")
    isbd.set_date(record, take("TAHUN TERBIT"))


def _add_headings(record: Record, cells: Cells) -> None:
    work = record.work
    for column in ("TAJUK PENGARANG", "PENGARANG TAMBAHAN NAMA ORANG"):
        for name in _items(cells, column):
            main = column.startswith("TAJUK") and not work.people
            work.people.append(Person(name, heading=True, main=main))
    for column in ("TAJUK PENGARANG BADAN KOOPERASI", "PENGARANG TAMBAHAN NAMA BADAN"):
        for name in _items(cells, column):
            taken = any(person.main for person in work.people) or work.bodies
            work.bodies.append(Body(name, main=column.startswith("TAJUK") and not taken))
    record.descriptors += map(isbd.parse_heading, _items(cells, "SUBJEK TOPIK"))


def _add_copy(record: Record, cells: Cells) -> None:
    cells.pop("NO", "")  # the row's place in the sheet says nothing of the book
    record.source += [Field(*pair) for pair in cells.items()]
    barcode = cells.pop("NO BARCODE", "") or cells.pop("NO INDUK", "")
    places = (cells.pop(f"KODE LOKASI {place}", "") for place in ("PERPUSTAKAAN", "RUANG"))
    copy = Copy(barcode, ", ".join(filter(None, places)), cells.pop("NOMOR PANGGIL EKSEMPLAR", ""))
    if copy != Copy():
        _shelve(record, copy)
    record.unmapped += [Field(*pair) for pair in cells.items()]


def _shelve(record: Record, copy: Copy) -> None:
    record.copies.append(copy)
    if copy.call_number and not record.call_numbers:
        record.call_numbers = [copy.call_number]


def _items(cells: Cells, column: str) -> list[str]:
    return [item for part in cells.pop(column, "").split(";") if (item := isbd.bare(part))]


SCHEME = SheetScheme(
    name="inlislite", fit=_fit, read=_read, remap=lambda held: [Entry(stored_book(held), "")]
)
