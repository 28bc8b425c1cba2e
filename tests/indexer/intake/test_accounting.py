"""Damage one record of many, in any container: the others load unchanged, and none goes unsaid."""

import csv
import gzip
import io
import random
import tarfile
import textwrap
import zipfile
from collections.abc import Callable
from dataclasses import dataclass

import openpyxl
import pytest

from indexer.common.errors import UnreadableFile
from tests.indexer.intake import exports
from tests.indexer.intake.files import book, id_text, iso, master, read, zipped

COUNT, ROUNDS = 5, 12
TITLES = [
    "Rice blast in the delta",
    "ผลของปุ๋ยไนโตรเจนต่อผลผลิตข้าว",
    "Pemupukan jagung di lahan kering, Jawa Timur",
    "การป้องกันกำจัดโรคของทุเรียน",
    "Soil salinity after the floods",
]
ABSTRACT = "Made-up trials on three farms were followed for two seasons, and the yields compared."


def agrin(n):
    return book(n, TITLES[n], (210, f"Contoh, {'ABCDE'[n]}."), (860, ABSTRACT))


def marc(n):
    fields = [(1, f"b{n}"), (100, "1 \x1faContoh, Ida"), (245, f"10\x1fa{TITLES[n]}")]
    data = iso([[*fields, (520, f"  \x1fa{ABSTRACT}")]], ends=b"\x1e\x1d", line_end=b"")
    return data[:5] + b"nam a22" + data[12:]


def sheet(n):
    abstract = textwrap.fill(f"860: {ABSTRACT}", 50, subsequent_indent="     ")
    return (
        f"001: ID2003{n:04}\n003: N\n007: F01\n008: B/M\n009: M\n100: Contoh, I.\n"
        f"200: {TITLES[n]}\n403: 2003\n009: X/EN\n{abstract}\n\n"
    )


def printout(n):
    return (
        f"{n + 1:05} ***\n\nLOCAL RECORD NUMBER : ID2004{n:05}\nSTATUS : N\nDURATION : 12\n"
        f"TITLE: {TITLES[n]}.\n{textwrap.fill(f'OBJECTIVES: {ABSTRACT}', 50)}\n"
        "CATEGORY (PRIM):\nH10\nINST.NAME : Balai Contoh\n\n"
    )


def mrk(n):
    return (
        f"=LDR  00000nam a2200000   4500\n=001  b{n}\n=100  1\\$aContoh, Ida\n"
        f"=245  10$a{TITLES[n]}\n=260  \\\\$aBogor,$c2003\n=520  \\\\$a{ABSTRACT}\n\n"
    )


def ris(n):
    fields = f"AU  - Contoh, Ida\nTI  - {TITLES[n]}\nPY  - 2003\nAB  - {ABSTRACT}\n"
    return f"TY  - BOOK\n{fields}ER  - \n\n"


def row(cells, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerow(cells)
    return text.getvalue()


def plain(n):
    return [TITLES[n], "Contoh, Ida", ABSTRACT.replace(", ", ",\n" if n % 2 else ", "), 2003]


def slims(n):
    return [
        TITLES[n], "Text", "", "", "Penerbit Contoh", "2009", "91 hlm", "", "633 CON p",
        "Indonesia", "Bogor", "633", ABSTRACT, "", "", "<Contoh, Ida>", "<Padi>", f"<B{n}>",
    ]  # fmt: skip


HEADER = ["title", "authors", "abstract", "year"]


@dataclass
class Container:
    """A file is `before`, the records, and `after`, then passed through `packed`."""

    record: Callable
    before: str | bytes = b""
    after: bytes = b""
    packed: Callable = bytes
    encoding: str = "utf-8"
    name: str = "file"
    is_text: bool = True

    def parts(self):
        parts = [self.before, *map(self.record, range(COUNT)), self.after]
        return [one.encode(self.encoding) if isinstance(one, str) else one for one in parts]

    def read(self, parts):
        return read(self.packed(b"".join(parts)), self.name)


def in_place(whole, starts, end, **options):
    """A container whose records lie at `starts` in a file that a library has written."""
    ends = [*starts[1:], end]
    return Container(
        lambda n: whole[starts[n] : ends[n]],
        whole[: starts[0]],
        whole[end:],
        is_text=False,
        **options,
    )


def workbook():
    made, file = openpyxl.Workbook(), io.BytesIO()
    for cells in [HEADER, *map(plain, range(COUNT))]:
        made.active.append(cells)
    made.save(file)
    archive, name = zipfile.ZipFile(file), "xl/worksheets/sheet1.xml"
    parts = {one: archive.read(one) for one in archive.namelist()}
    starts = [parts[name].index(b'<row r="%d"' % (n + 2)) for n in range(COUNT)]
    end = parts[name].index(b"</sheetData>")
    return in_place(parts[name], starts, end, packed=lambda xml: zipped(parts | {name: xml}))


def master_file():
    mst, xrf = master([agrin(n) for n in range(COUNT)])
    starts = [mst.index(b"ID2003%06d" % n) - 18 - 6 * len(agrin(n)) for n in range(COUNT)]
    end = len(mst.rstrip(b"\0"))
    return in_place(mst, starts, end, packed=lambda data: zipped({"a.mst": data, "a.xrf": xrf}))


def pointers():
    mst, xrf = master([agrin(n) for n in range(COUNT)])
    starts = [4 + 4 * n for n in range(COUNT)]
    return in_place(xrf, starts, 4 + 4 * COUNT, packed=lambda x: zipped({"a.mst": mst, "a.xrf": x}))


class Pipe(io.BytesIO):
    def seek(self, *_):
        raise OSError


def zip_file(file=io.BytesIO):
    file = file()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for n in range(COUNT):
            archive.writestr(zipfile.ZipInfo(f"{n}.iso"), iso([agrin(n)]), zipfile.ZIP_DEFLATED)
    starts = [info.header_offset for info in archive.infolist()]
    return in_place(file.getvalue(), starts, archive.start_dir, name="a.zip")


def tar_file(**options):
    def member(n):
        data, info = iso([agrin(n)]), tarfile.TarInfo(f"{n}.iso")
        info.size = len(data)
        return info.tobuf() + data + bytes(-len(data) % 512)

    return Container(member, after=bytes(1024), name="a.tar", is_text=False, **options)


def exported(before, record, after):
    return Container(lambda n: record(TITLES[n], n), before, after.encode())


def exported_sheet(cells):
    return Container(lambda n: row(cells(TITLES[n], n).values()), row(cells()))


def slims_item(n):
    acquired = [*[""] * 8, "1", "", "0", "", "", "2019-03-04 09:00:00", ""]
    return [f"B{n}", "633 CON p", "Textbook", *acquired, TITLES[n]]


TEXTS = {
    "ISIS ISO 2709": Container(lambda n: iso([agrin(n)], "cp874"), is_text=False),
    "MARC ISO 2709": Container(marc, is_text=False),
    "!ID": Container(lambda n: id_text([agrin(n)]).replace("!ID 000001", f"!ID {n + 1:06}")),
    "sheets": Container(sheet),
    "sheets in TIS-620": Container(sheet, encoding="cp874"),
    "printout": Container(printout),
    "mrk": Container(mrk),
    "RIS": Container(ris),
    "CSV": Container(lambda n: row(plain(n)), row(HEADER)),
    "TSV": Container(lambda n: row(plain(n), delimiter="\t"), row(HEADER, delimiter="\t")),
    "SLiMS": Container(lambda n: row(slims(n), quoting=csv.QUOTE_ALL)),
    "XLSX": workbook(),
    "SLiMS items": Container(lambda n: row(slims_item(n), quoting=csv.QUOTE_ALL)),
    **{name: exported(*parts) for name, parts in exports.FILES.items()},
    **{name: exported_sheet(cells) for name, cells in exports.ROWS.items()},
}
ARCHIVES = {
    "zip": zip_file(),
    "zip written to a pipe": zip_file(Pipe),
    "tar": tar_file(),
    "tar.gz": tar_file(packed=gzip.compress),
}
# Their other parts say where each record lies, so damage here moves nothing.
IN_PLACE = {"MST": master_file(), "XRF": pointers(), **ARCHIVES}
CONTAINERS = TEXTS | IN_PLACE
TABLES = ("CSV", "TSV", "SLiMS", "SLiMS items", *exports.ROWS)
LINED = ["!ID", "sheets", "printout", "mrk", "RIS", "BibTeX", "EndNote", "Web of Science", "PubMed"]

NOISES = {
    "any bytes": lambda chance, size: chance.randbytes(size),
    "digits": lambda chance, size: bytes(chance.choices(b"0123456789", k=size)),
    "zeros": lambda _, size: bytes(size),
    "bad encoding": lambda chance, size: bytes(chance.choices(b"\xff\xc3\x81\xe0", k=size)),
    "marks": lambda chance, size: bytes(chance.choices(b'"#\x1d\x1e\n,\t!=<', k=size)),
}


def damages(record, chance, *, in_place):
    """Damaged forms of one record. Most of the damage is near its start or its end."""

    def span():
        size = min(chance.choice([1, 1, 3, 12]), len(record))
        room = len(record) - size
        near = chance.randint(0, min(room, 12))
        at = chance.choice([near, room - near, chance.randint(0, room)])
        return record[:at], size, record[at + size :]

    for noise in NOISES.values():
        before, size, after = span()
        yield before + noise(chance, size) + after
        if not in_place:
            at = len(span()[0]) or 1
            yield record[:at] + noise(chance, size) + record[at:]
    if not in_place:
        before, _, after = span()
        yield before + after
        yield record[: chance.randrange(len(record) // 2, len(record))]


def lost_lines(record):
    lines = record.splitlines(keepends=True)
    for at in range(len(lines)):
        yield b"".join(lines[:at] + lines[at + 1 :])
    yield b"".join(lines[2:])


def check(container, victim, damaged, whole):
    parts = container.parts()
    parts[victim + 1] = damaged
    outcome = container.read(parts)
    others = whole[:victim] + whole[victim + 1 :]
    assert [record for record in outcome.records if record in others] == others, damaged
    accounted = len(outcome.records) + len(outcome.rejections) >= COUNT
    assert accounted or outcome.notices, damaged
    assert all(one.cause and one.where.startswith(container.name) for one in outcome.rejections)
    return outcome


def undamaged(container):
    outcome = container.read(container.parts())
    assert (outcome.titles, outcome.rejections, outcome.notices) == (TITLES, [], [])
    return outcome.records


@pytest.mark.parametrize("kind", CONTAINERS)
def test_damage_to_one_record_spares_the_others(kind):
    container, chance = CONTAINERS[kind], random.Random(kind)
    whole = undamaged(container)
    for turn in range(ROUNDS):
        victim = turn % COUNT
        record = container.parts()[victim + 1]
        # Without its line end, a row and the next are one row; that has a test of its own.
        end = b"\r\n" if kind in TABLES else b""
        for damaged in damages(record.removesuffix(end), chance, in_place=kind in IN_PLACE):
            check(container, victim, damaged + end, whole)


@pytest.mark.parametrize("victim", range(COUNT))
@pytest.mark.parametrize("kind", ["ISIS ISO 2709", *LINED])
def test_a_record_that_has_lost_any_line_is_loaded_or_rejected(kind, victim):
    container = CONTAINERS[kind]
    whole = undamaged(container)
    for damaged in lost_lines(container.parts()[victim + 1]):
        outcome = check(container, victim, damaged, whole)
        assert len(outcome.records) + len(outcome.rejections) == COUNT, damaged


@pytest.mark.parametrize("kind", [kind for kind in CONTAINERS if kind not in ARCHIVES])
def test_a_record_wiped_out_with_zeros_is_reported(kind):
    container = CONTAINERS[kind]
    outcome = check(container, 2, bytes(len(container.parts()[3])), undamaged(container))
    assert TITLES[2] not in outcome.titles


@pytest.mark.parametrize("kind", [kind for kind in TEXTS if TEXTS[kind].is_text])
def test_a_line_past_the_limit_costs_only_its_record(kind):
    parts = TEXTS[kind].parts()
    parts[3] = parts[3].replace(b"Pemupukan", b"x" * 600_000)
    outcome = read(b"".join(parts), max_record_bytes=2_000)
    assert outcome.titles == TITLES[:2] + TITLES[3:]
    assert ["longer than 2,000" in one.cause for one in outcome.rejections] == [True]


@pytest.mark.parametrize("kind", LINED)
def test_text_cut_short_gives_its_whole_records_and_says_so(kind):
    parts = TEXTS[kind].parts()
    whole, last = undamaged(TEXTS[kind]), parts[-2]
    for cut in range(last.index(b"Soil"), last.index(b"Made-up"), 3):
        outcome = read(b"".join(parts[:-2]) + last[:cut])
        assert outcome.records[:4] == whole[:4]
        said = outcome.notices + [one.cause for one in outcome.rejections]
        assert "cut short" in " ".join(said), last[:cut]


@pytest.mark.parametrize("kind", LINED)
def test_files_joined_without_a_last_line_end(kind):
    joined = b"".join(part.rstrip() for part in TEXTS[kind].parts())
    assert read(joined).records == undamaged(TEXTS[kind])


def test_a_ris_record_without_its_end_does_not_take_in_one_without_its_start():
    outcome = read(ris(0).replace("ER  - \n", "") + ris(1).replace("TY  - BOOK\n", "") + ris(2))
    assert outcome.records == read(ris(0) + ris(2)).records
    assert [field.tag for field in outcome.rejections[0].fields] == ["AU", "TI", "PY", "AB"]


@pytest.mark.parametrize("kind", TABLES)
def test_rows_that_ran_together_are_rejected_with_their_cells(kind):
    parts = CONTAINERS[kind].parts()
    outcome = read(b"".join([*parts[:3], parts[3].rstrip(), *parts[4:]]))
    saved = " ".join(field.value for one in outcome.rejections for field in one.fields)
    assert all(title in outcome.titles or title in saved for title in TITLES)


@pytest.mark.parametrize("separator", ",;\t")
def test_two_stray_quotes_do_not_make_one_row_of_many(separator):
    text = 'title|year\nOne|2001\n"Two|2002\nThree|2003\nPipes of 5"|2004\nFive|2005\n'
    outcome = read(text.replace("|", separator))
    assert [title for title in outcome.titles if "Two" not in title] == [
        "One", "Three", 'Pipes of 5"', "Five",
    ]  # fmt: skip
    assert len(outcome.records) + len(outcome.rejections) == 5


@pytest.mark.parametrize("kind", ["zip", "zip written to a pipe", "tar"])
def test_an_archive_cut_short_gives_its_whole_members_and_says_so(kind):
    parts, whole = ARCHIVES[kind].parts(), undamaged(ARCHIVES[kind])
    data = b"".join(parts)
    with pytest.raises(UnreadableFile, match="cut short"):
        read(data[: len(parts[1]) // 2 - 20])
    for cut in range(len(parts[1]), len(data) - 512 * (kind == "tar"), 37):
        outcome = read(data[:cut])
        complete = sum(len(b"".join(parts[: n + 2])) <= cut for n in range(COUNT))
        assert outcome.records in (whole[:complete], whole[: complete + 1])
        assert "cut short" in " ".join(outcome.notices + [one.cause for one in outcome.rejections])


def test_damage_to_the_list_at_the_end_of_a_zip_file_hides_no_member():
    parts, chance = ARCHIVES["zip"].parts(), random.Random(1)
    for at in range(len(parts[-1])):
        listing = parts[-1][:at] + chance.randbytes(1) + parts[-1][at + 1 :]
        outcome = read(b"".join([*parts[:-1], listing]))
        assert len(outcome.records) >= COUNT - 1, at
        assert len(outcome.records) == COUNT or outcome.rejections or outcome.notices, at
