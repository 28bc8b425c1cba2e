"""The plain spreadsheet: a header, then one publication or project a row."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import chain
from typing import TypeVar

from msgspec.structs import replace

from analyzers.dates import gregorian, parse_date
from analyzers.language import language_of
from analyzers.languages import languages
from indexer.common.i18n import _
from indexer.intake.allow_lists import ONLY_WHAT_IS_MAPPED, PERSONAL_COLUMN, is_opened
from indexer.intake.containers.table import (
    Row,
    Where,
    is_total,
    misfit,
    refused,
    unguarded,
    whole_number,
)
from indexer.intake.declarations import SheetScheme
from indexer.intake.schemes import isbd
from indexer.intake.schemes.spreadsheet.columns import (
    Cells,
    columns_of,
    is_guessed,
    meaning,
    vocabulary,
    words,
)
from indexer.model import (
    Body,
    Copy,
    Descriptor,
    Field,
    Level,
    Number,
    Person,
    Project,
    Record,
    Text,
    Title,
)
from indexer.model.codes import language_code
from indexer.model.entries import Entry, Item, Notice
from indexer.model.numbers import ascii_digits, local_number, number_key, record_number
from indexer.model.record import Kind

# A row of the plain spreadsheet as a publication or a project.


_CATEGORY = re.compile(r"\b(?:[A-Za-z]\d\d|\d{3})\b")
_NEXT_URL = re.compile(r"\s*;\s+|[;\s]+(?=https?://)")
_OF_PROJECTS = ("objectives", "leader", "start", "end", "months")
_OF_PUBLICATIONS = ("journal", "host", "publisher", "isbn", "issn", "doi")


def plain_record(cells: Cells) -> Record:
    record = Record(kind=_kind(cells), scheme="spreadsheet", source=cells.fields)
    record.work.languages = _languages(cells)
    record.work.titles = _titles(cells, next(iter(record.languages), ""))
    record.abstracts = _abstracts(cells)
    _add_numbers(record, cells)
    _add_names(record, cells)
    _add_subjects(record, cells)
    _add_description(record, cells)
    _add_holdings(record, cells)
    if record.kind == "project":
        _add_project(record, cells)
    record.unmapped = cells.left()
    return record


def _kind(cells: Cells) -> Kind:
    if kind := meaning("kind", cells.peek("kind")):
        cells.take("kind")
        return "project" if kind == "project" else "publication"
    if cells.peek("kind") or any(map(cells.peek, _OF_PUBLICATIONS)):
        return "publication"
    # In a sheet with the columns of both kinds, only the row's own cells can tell.
    told_by = cells.peek if any(map(cells.has_column, _OF_PUBLICATIONS)) else cells.has_column
    planned = any(map(told_by, _OF_PROJECTS)) or meaning("status", cells.peek("status"))
    return "project" if planned else "publication"


def _languages(cells: Cells) -> list[str]:
    names = [name.strip() for name in re.split("[;,/]", cells.peek("language"))]
    codes = [code for name in names if name and (code := language_code(name))]
    if len(codes) == len(names):
        cells.take("language")
    return list(dict.fromkeys(codes))


def _titles(cells: Cells, language: str) -> list[Title]:
    titles = []
    if main := cells.line("title"):
        main = " : ".join(filter(None, [main, cells.line("subtitle")]))
        titles.append(_title(main, language_of(main, language)))
    for code in languages():
        value = cells.line(f"title_{code}")
        if value and value != main:
            titles.append(_title(value, code))
    return titles


def _title(value: str, language: str) -> Title:
    # As in AGRIS, square brackets around the whole mark the indexer's translation.
    if re.fullmatch(r"\[(?:[^\[\]]|\[[^\[\]]*\])+\]", value):
        return Title(value[1:-1].strip(), language, translated=True)
    return Title(value, language)


def _abstracts(cells: Cells) -> list[Text]:
    texts: list[Text] = []
    for column in ("abstract", "objectives"):
        texts += [Text(value, language_of(value)) for value in cells.every(column)]
        for code in languages():
            texts += [Text(value, code) for value in cells.every(f"{column}_{code}")]
    return texts


def _add_numbers(record: Record, cells: Cells) -> None:
    record.numbers = [record_number(value, record.kind) for value in cells.numbers("id")]
    types = {number.type: number_key(number.value) for number in record.numbers}
    known = {"trn": "AGRIS", "tab": "TAB", "caris": "CARIS"}
    given = [name.upper() for name in cells.items("database")]
    record.databases = given or [name for kind, name in known.items() if kind in types]
    centre = types.get("trn") or types.get("caris") or ("TH" if "tab" in types else "")
    record.country = centre[:2]
    if re.fullmatch("[A-Za-z][A-Za-z0-9]", cells.peek("country")):
        record.country = cells.take("country").upper()
    for column in ("isbn", "issn"):
        for value in cells.numbers(column):
            record.numbers += isbd.standard_number(value, serial=column == "issn")
    record.numbers += isbd.doi_number(cells.take("doi"))


def _add_names(record: Record, cells: Cells) -> None:
    people = [Person(name, role="leader") for name in cells.items("leader")]
    role = "co-worker" if people else ""
    leaders = {person.name for person in people}
    people += [Person(name, role=role) for name in cells.items("authors") if name not in leaders]
    people += [Person(name, role="editor") for name in cells.items("editors")]
    if record.kind == "project" and not leaders:
        for position, person in enumerate(people):
            person.role = person.role or ("co-worker" if position else "leader")
    if not people and cells.peek("specialities"):
        people.append(Person(""))  # the expertise is known, though not whose it is
    if people:
        for person, value in isbd.shared_out(people, cells.slots("specialities")):
            person.specialities += [one.strip() for one in value.split("|") if one.strip()]
        for person, value in isbd.shared_out(people, cells.slots("affiliations")):
            person.affiliations += isbd.statement(value)
    record.work.people = people
    record.work.bodies = [Body(name) for name in cells.items("institution")]
    if record.work.bodies:
        record.work.bodies[0].address = cells.line("address")


def _add_subjects(record: Record, cells: Cells) -> None:
    codes: list[str] = []
    while _CATEGORY.search(cells.peek("categories")):
        codes += _CATEGORY.findall(cells.take("categories"))
    record.categories = list(dict.fromkeys(code.upper() for code in codes))
    for value in cells.items("descriptors"):
        if value.startswith(("http://", "https://")):
            record.descriptors.append(Descriptor(uri=value))
        else:
            record.descriptors.append(Descriptor(value, isbd.term_language(value)))
    for value in cells.items("keywords"):
        record.descriptors.append(Descriptor(value, isbd.term_language(value), type="local"))
    for value in cells.items("subjects"):
        label, *rest = re.split(r"\s*--\s*", value.strip("- "))
        heading = Descriptor(label, isbd.term_language(label), type="heading", subdivisions=rest)
        record.descriptors.append(heading)


def _add_description(record: Record, cells: Cells) -> None:
    work = record.work
    date = re.sub(r"(?<=\d{4}-\d\d-\d\d)[T ]\d\d:\d\d.*", "", cells.line("date"))
    if date and not isbd.set_date(record, date):
        cells.warnings.append(_("the date has no year that can be read; it is kept as it is"))
    work.edition = isbd.statement(cells.line("edition"))
    work.collation = isbd.statement(cells.line("collation"))
    work.notes = [text for note in cells.every("notes") for text in isbd.statement(note)]
    if host := cells.line("host"):
        record.host = Level(titles=[Title(host, language_of(host))])
    imprint = record.host or work
    imprint.places = isbd.statement(cells.line("place"))
    imprint.publishers = isbd.statement(cells.line("publisher"))
    journal = cells.line("journal")
    if serial := journal or cells.line("series"):
        record.serial = Level(titles=[Title(serial, language_of(serial))])
    numbered = record.serial or work
    numbered.volume, numbered.issue = cells.line("volume"), cells.line("issue")
    (numbered if journal else work).pages = cells.line("pages")
    if record.kind == "publication":
        record.type = "J" if journal else "B" if host or work.publishers else ""
        monograph = ("AM" if host else "M") + ("S" if serial else "")
        record.levels = "AS" if journal and not host else monograph


def _add_holdings(record: Record, cells: Cells) -> None:
    # Call numbers have semicolons of their own, so only "; " parts them.
    given = cells.every("call_number")
    record.call_numbers = [part.strip() for cell in given for part in cell.split("; ")]
    record.copies = [Copy(barcode) for barcode in cells.numbers("barcodes")]
    record.urls = [url for cell in cells.every("url") for url in _NEXT_URL.split(cell) if url]


# The columns that only a project has.

_CARIS_DATE = re.compile(r"\d{4}(?:\d\d|\?)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ](\d\d?)\b|(\d\d)\d\d$)")
_YEAR_LAST = re.compile(r"(?:(\d\d?)[-/. ]+)?(\d\d?)[-/. ]+(\d{4})\b")


def _add_project(record: Record, cells: Cells) -> None:
    status = meaning("status", cells.peek("status"))
    if status:
        cells.take("status")
    elif cells.peek("status"):
        cells.warnings.append(_("the status is neither ongoing nor completed, so the dates decide"))
    project = record.project = Project(
        start=_month("start", cells),
        end=_month("end", cells),
        reported=_month("reported", cells),
        months=cells.line("months"),
        completed=status == "completed",
        publications=cells.items("publications"),
        budget=cells.line("budget"),
        funder=cells.line("funder"),
    )
    record.numbers += [Number("project_code", code) for code in cells.items("project_code")]
    if not project.start and record.year:  # a date such as 2003-2005 is the project's span
        ranged = record.last_year not in (None, record.year)
        given = record.work.dates[0].value
        project.start = f"{record.year}00" if ranged else caris_date(given)[0]
        project.end = project.end or (f"{record.last_year}00" if ranged else "")
    if project.start:
        record.year = gregorian(int(project.start[:4]))
        record.last_year = gregorian(int(project.end[:4])) if project.end else record.year
        record.year_uncertain = project.start.endswith("?")


def _month(column: str, cells: Cells) -> str:
    if not cells.peek(column):
        return ""
    date, doubtful = caris_date(cells.peek(column))
    if not date:
        cells.warnings.append(
            _("the date under %(column)s has no four-digit year, so it is not used", column=column)
        )
        return ""
    if doubtful:
        cells.warnings.append(
            _(
                "a date under %(column)s could have its day or its month first, and was read day "
                "first; write it as 2004-01-31 to settle it",
                column=column,
            )
        )
    cells.take(column)
    return date


def caris_date(text: str) -> tuple[str, bool]:
    """The date as CARIS writes it (200401, or 200400), and whether day and month could swap."""
    text = ascii_digits(whole_number(text.strip()))
    doubtful = False
    if _CARIS_DATE.fullmatch(text):
        return text, False
    if found := _YEAR_FIRST.match(text):
        year, month = int(found[1]), int(found[2] or found[3])
    elif found := _YEAR_LAST.match(text):
        day, month, year = int(found[1] or 0), int(found[2]), int(found[3])
        doubtful = 0 < day <= 12 and month <= 12 and day != month
        month = day if month > 12 else month
    else:
        year, month = parse_date(text).first or 0, _named_month(text)
    return (f"{gregorian(year)}{month if month <= 12 else 0:02}" if year else ""), doubtful


def _named_month(text: str) -> int:
    parts = words(text.replace(".", ""))
    for month, names in enumerate(vocabulary()["months"], 1):
        if any(part.startswith(tuple(names)) for part in parts):
            return month
    return 0


# The sheet: finding its header, and reading its rows.


def _known_columns(row: Row) -> int:
    columns = set(columns_of(row.cells)) - {""}
    return len(columns) if any(column.startswith("title") for column in columns) else 0


def _fit(rows: list[Row]) -> int:
    # A lone "title" counts only at the top: further down it is a word in some other text.
    scores = (_known_columns(row) for n, row in enumerate(rows) if n < 3 or len(row.cells) > 1)
    return max(scores, default=0)


def _read(first: list[Row], rest: Iterator[Row], where: Where) -> Iterator[Item]:
    header = max(first, key=lambda row: (_known_columns(row), len(row.cells) > 1))
    headers = [" ".join(cell.split()) for cell in header.cells]
    columns = columns_of(header.cells)
    shortest = len(headers)  # some programs leave out a row's empty last cells
    for row in chain(first[first.index(header) + 1 :], rest):
        if row.cells == header.cells:  # repeated on each page, or where two files were joined
            continue
        row.last = row.last and len(row.cells) < shortest
        shortest = min(shortest, len(row.cells))
        if cause := misfit(row, len(headers)):
            yield refused(row, where, cause)
        elif is_total(row):
            yield Notice(where(row), _("a row of totals was passed over"))
        else:
            values = [unguarded(cell).replace("\r\n", "\n") for cell in row.cells]
            yield from _entry(Cells(headers, columns, values), where(row))


def _remap(held: Record) -> Iterator[Item]:
    """A stored row has lost its sheet's empty columns, so the record speaks for them."""
    headers, values = [one.tag for one in held.source], [one.value for one in held.source]
    # Where no cell tells the kind, an empty column did.
    telling = ["objectives" if held.kind == "project" else "journal"]
    columns = columns_of(headers)
    # A header that is only guessed at may have given way to an empty column, named outright.
    if doubtful := {one.tag for one in held.unmapped if is_guessed(one.tag)}:
        trial = plain_record(Cells(headers, columns + telling, values))
        doubtful -= {one.tag for one in trial.unmapped}
        columns = ["" if h in doubtful else c for h, c in zip(headers, columns, strict=True)]
    return _entry(Cells(headers, columns + telling, values), "")


def _entry(cells: Cells, where: str) -> Iterator[Item]:
    record = plain_record(cells)
    yield Entry(record, where, local=local_number(record))
    yield from (Notice(where, warning) for warning in cells.warnings)


# Which cells are public.

Described = TypeVar("Described", Record, Level)

_DEALINGS = re.compile(
    r"price|borrow|loan|vendor|supplier|acqui[rs]|purchas|harga|pinjam|pemasok|pengadaan|pembelian"
    r"|ราคา|ยืม|ผู้ขาย|จัดซื้อ",
    re.IGNORECASE,
)
_FOR_STAFF = re.compile(
    r"privat|intern(?:al)?\b|confiden|non-?public|staf|pribadi|rahasia|petugas"
    r"|ภายใน|ความลับ|เจ้าหน้าที่",
    re.IGNORECASE,
)


def _allow_list(record: Record, opened: Collection[str]) -> Record:
    return ONLY_WHAT_IS_MAPPED(_without_misread_columns(record, opened), opened)


def _without_misread_columns(record: Record, opened: Collection[str]) -> Record:
    """A header such as "Notes (staff only)" is read as the notes. This takes its cell back out."""
    misread = [
        field
        for field in record.source
        if _is_private_header(field.tag)
        and field not in record.unmapped
        and (PERSONAL_COLUMN.search(field.tag) or not is_opened(field, opened))
    ]
    if not misread:
        return record
    source = [field for field in record.source if field not in misread]
    shown = _following(record, _read_row(record.source), _read_row(source))
    return replace(shown, kind=record.kind, source=source, unmapped=record.unmapped)


@lru_cache(maxsize=1_024)
def _is_private_header(header: str) -> bool:
    (column,) = columns_of([header])
    if not column or column.startswith("title"):
        return False
    if column.startswith(("notes", "abstract")) and _FOR_STAFF.search(header):
        return True
    # "Author / e-mail" still names the authors, and addresses are taken out of every text.
    return bool(_DEALINGS.search(header) or (column == "date" and PERSONAL_COLUMN.search(header)))


def _read_row(fields: list[Field]) -> Record:
    headers = [field.tag for field in fields]
    return plain_record(Cells(headers, columns_of(headers), [field.value for field in fields]))


def _following(stored: Described, before: Described, after: Described) -> Described:
    """The stored description, changed wherever two readings of its row differ."""
    changes = {}
    for name in stored.__struct_fields__:
        held, old, new = (getattr(one, name) for one in (stored, before, after))
        if old != new:
            changes[name] = _following(held, old, new) if name == "work" else new
    return replace(stored, **changes)


SCHEME = SheetScheme(name="spreadsheet", fit=_fit, read=_read, remap=_remap, allow_list=_allow_list)
