"""From cells to a publication or a project: the one mapping of every format with named fields."""

import re

from analyzers.dates import gregorian
from analyzers.language import language_of
from analyzers.languages import languages
from analyzers.languages.thai.spelling import has_thai
from analyzers.names import could_be_same, listed_names
from analyzers.numbering import parse_numbering
from indexer.common.i18n import _
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cell_dates import CellDate, caris_date, read_date
from indexer.intake.schemes.cells import Cells
from indexer.intake.schemes.dublin_core import cited_work
from indexer.intake.schemes.genres import Genre, genre_of
from indexer.intake.schemes.spreadsheet.columns import meaning
from indexer.model import (
    Body,
    Conference,
    Copy,
    Descriptor,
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
from indexer.model.numbers import bare_doi, local_number, number_key, record_number
from indexer.model.record import Kind

_CATEGORY = re.compile(r"\b(?:[A-Za-z]\d\d|\d{3})\b")
_COUNTRY = re.compile("[A-Za-z][A-Za-z0-9]")
_BRACKETED = re.compile(r"\[(?:[^\[\]]|\[[^\[\]]*\])+\]")
_NEXT_LANGUAGE = re.compile("[;,/\n]")
_NEXT_URL = re.compile(r"\s*;\s+|[;\s]+(?=https?://)")
_NEXT_NUMBER = re.compile(r",|(?<=[\dX)]) (?=[\dX-]{9,}(?: |$))")
_HANDLE = re.compile(r"(?:hdl\.handle\.net|/handle)/(\d[\d.]*/\w+)/?$")
_UNTIL = re.compile(r" +(?:[-–]|to|s[./]d\.?|sampai) +| ?ถึง ?|(?<=^\d{4})[-–](?=\d{4}$)")
_LENGTH = re.compile(r"(?i)(\d{1,3}) ?(?:months?|bulan|เดือน|(?P<years>years?|tahun|ปี))")
_ROLES = {"translators": "translator", "advisors": "advisor", "contributors": "contributor"}


def items_of(record: Record, cells: Cells, where: str) -> list[Item]:
    """A repository's item that has no id is known by its Handle."""
    handles = (found[1] for url in record.urls if (found := _HANDLE.search(url)))
    entry = Entry(record, where, local=local_number(record) or next(handles, ""))
    return [entry, *(Notice(where, warning) for warning in cells.warnings)]


def record_of(cells: Cells, scheme: str, kind: Kind = "publication") -> Record:
    record = Record(kind=kind, scheme=scheme, source=cells.fields)
    genre = _genre(cells) if kind == "publication" else Genre()
    record.work.languages = _languages(cells)
    record.work.titles = _titles(cells, next(iter(record.languages), ""))
    record.abstracts = _abstracts(cells)
    _add_numbers(record, cells)
    _add_subjects(record, cells)
    date = _date(cells, "date")
    _add_source(record, cells, genre)
    _add_description(record, cells)
    if kind == "publication":
        cited_year = _add_citation(record, cells, genre)
        # Excel shortens a year to two digits, and people then mistype it.
        if cited_year and (not date.text or (date.short and cited_year != int(date.text[:4]))):
            date = CellDate(str(cited_year))
        _add_type(record, genre)
    if date.text and not isbd.set_date(record, date.text):
        cells.warnings.append(_("the date has no year that can be read; it is kept as it is"))
    _add_names(record, cells)
    _add_holdings(record, cells)
    if kind == "project":
        _add_project(record, cells)
    record.unmapped = cells.left()
    return record


def _genre(cells: Cells) -> Genre:
    """The first of the types that is known. The others say nothing more."""
    given = cells.pop("type")
    genre = next(filter(None, (genre_of(cell.value) for cell in given)), None)
    for cell in () if genre else given:
        cells.put("", cell)
    return genre or Genre()


def _languages(cells: Cells) -> list[str]:
    codes: list[str] = []
    for cell in cells.pop("language"):
        found = [language_code(name) for name in _NEXT_LANGUAGE.split(cell.value)]
        codes += filter(None, found)
        if not all(found):
            cells.put("", cell)
    return list(dict.fromkeys(codes))


def _titles(cells: Cells, language: str) -> list[Title]:
    titles = []
    if main := cells.line("title"):
        subtitle = cells.line("subtitle")
        main = f"{main.rstrip(' :')} : {subtitle}" if subtitle else main
        titles.append(_title(main, language_of(main, language)))
    codes = [column[6:] for column in cells.columns() if column.startswith("title_")]
    for code in [code for code in languages() if code in codes] if main else codes:
        if (value := cells.line(f"title_{code}")) != main:
            titles.append(_title(value, code))
    for value in (" ".join(value.split()) for value in cells.every("other_titles")):
        if all(value != title.value for title in titles):
            titles.append(_title(value, language_of(value)))
    return titles


def _title(value: str, language: str) -> Title:
    # As in AGRIS, square brackets around the whole mark the indexer's translation.
    if _BRACKETED.fullmatch(value):
        return Title(value[1:-1].strip(), language, translated=True)
    return Title(value, language)


def _abstracts(cells: Cells) -> list[Text]:
    texts: list[Text] = []
    filled = " ".join(cells.columns())
    for column in (column for column in ("abstract", "objectives") if column in filled):
        texts += [Text(value, language_of(value)) for value in dict.fromkeys(cells.every(column))]
        for code in languages():
            texts += [Text(value, code) for value in cells.every(f"{column}_{code}")]
    return texts


def _add_numbers(record: Record, cells: Cells) -> None:
    numbers = [record_number(value, record.kind) for value in cells.numbers("id")]
    types = {number.type: number_key(number.value) for number in numbers}
    known = {"trn": "AGRIS", "tab": "TAB", "caris": "CARIS"}
    given = [name.upper() for name in cells.items("database")]
    record.databases = given or [name for kind, name in known.items() if kind in types]
    centre = types.get("trn") or types.get("caris") or ("TH" if "tab" in types else "")
    record.country = centre[:2]
    if _COUNTRY.fullmatch(cells.peek("country")):
        record.country = cells.take("country").upper()
    for column in ("isbn", "issn"):
        for value in (part for item in cells.numbers(column) for part in _NEXT_NUMBER.split(item)):
            numbers += isbd.standard_number(value, serial=column == "issn")
    numbers += [Number("report", value) for value in cells.items("report_number")]
    numbers += isbd.doi_number(doi := cells.take("doi"))
    while cells.peek("doi") and bare_doi(cells.peek("doi")) == bare_doi(doi):
        cells.take("doi")
    record.numbers = list({(one.type, one.value): one for one in numbers}.values())


def _names(cells: Cells, column: str) -> list[str]:
    return [name for item in cells.items(column) for name in listed_names(item)]


def _add_names(record: Record, cells: Cells) -> None:
    leaders = _names(cells, "leader")
    if not leaders and cells.peek("leader_surname"):
        leaders = [", ".join(filter(None, map(cells.line, ("leader_surname", "leader_forename"))))]
    authors = _names(cells, "authors")
    for first in _names(cells, "first_author")[::-1]:
        if not (authors and (first == authors[0] or could_be_same(first, authors[0]))):
            authors.insert(0, first)
    role = "co-worker" if leaders else ""
    people = [Person(name, role="leader") for name in leaders] + cells.people
    people += [Person(name, role=role) for name in authors if name not in leaders]
    people += [Person(name, role="editor") for name in _names(cells, "editors")]
    editors = [Person(name, role="editor") for name in _names(cells, "host_editors")]
    if record.host:
        record.host.people += editors
    else:
        people += editors
    for column, role in _ROLES.items():
        people += [Person(name, role=role) for name in _names(cells, column)]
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
    record.work.bodies = cells.bodies + [Body(name) for name in cells.items("institution")]
    if record.work.bodies and cells.peek("address"):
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
    keywords: dict[str, str] = {}
    for value in cells.items("keywords"):
        keywords.setdefault(value.casefold(), value)
    for value in keywords.values():
        record.descriptors.append(Descriptor(value, isbd.term_language(value), type="local"))
    for value in cells.items("subjects"):
        label, *rest = re.split(r"\s*--\s*", value.strip("- "))
        heading = Descriptor(label, isbd.term_language(label), type="heading", subdivisions=rest)
        record.descriptors.append(heading)


def _date(cells: Cells, column: str, *, take: bool = True) -> CellDate:
    cell = cells.first(column)
    if cell is None:
        return CellDate("")
    order = cells.date_orders.get(cell.field.tag, "")
    date = read_date(cell.value, order, thai=has_thai(cell.field.tag), planned=column == "end")
    if date.swappable and not order:
        cells.warnings.append(
            _(
                "a date under %(column)s could have its day or its month first, and was read day "
                "first; settle it with --dates day-first or --dates month-first",
                column=cell.field.tag,
            )
        )
    if take:
        cells.take(column)
    return date


def _add_source(record: Record, cells: Cells, genre: Genre) -> None:
    """The journal, book or series. Many programs have one field for all three."""

    def level(column: str) -> Level | None:
        title = cells.line(column)
        return Level(titles=[Title(title, language_of(title))]) if title else None

    numbered = cells.peek("volume") or cells.peek("issue")
    if cells.peek("journal") and genre.type != "J":
        in_series = genre.form == "K" and numbered and any(n.type == "issn" for n in record.numbers)
        if genre.type == "B" and cells.peek("journal") == record.title:
            cells.take("journal")
        elif genre.in_book and not in_series:
            cells.move("journal", "series" if cells.peek("host") else "host")
        elif genre.type == "B" and not numbered:
            cells.move("journal", "series")
    record.host, journal = level("host"), level("journal")
    record.serial = journal or level("series")
    if record.kind == "publication" and (journal or (genre.type == "J" and not record.host)):
        record.type = "J"
    holder = record.serial or record.work
    holder.volume, holder.issue = cells.line("volume"), cells.line("issue")
    if record.kind == "publication" or journal:  # in a list of projects, a page is the list's own
        (holder if journal else record.work).pages = _pages(cells)
    if journal and not numbered and any(found := parse_numbering(cells.peek("collation"))):
        cells.take("collation")
        journal.volume, journal.issue, journal.pages = *found[:2], journal.pages or found.pages
    if name := cells.line("conference"):
        conference = Conference(isbd.statement(name))
        conference.places = isbd.statement(cells.line("conference_place"))
        conference.dates = isbd.statement(cells.line("conference_date"))
        (record.host or record.work).conference = conference


def _pages(cells: Cells) -> str:
    if pages := cells.line("pages"):
        return pages
    ends = dict.fromkeys(filter(None, (cells.line("first_page"), cells.line("last_page"))))
    return "-".join(ends) or cells.line("article_number")


def _add_description(record: Record, cells: Cells) -> None:
    work = record.work
    work.edition = isbd.statement(cells.line("edition"))
    extent = cells.line("collation")
    work.collation = isbd.statement(extent)
    if record.type != "J" and not (extent or record.host) and cells.peek("page_count").isdecimal():
        work.collation = isbd.statement(f"{cells.line('page_count')} p.")
    work.responsibility, work.degree = cells.line("responsibility"), cells.line("degree")
    work.notes = [text for note in cells.every("notes") for text in isbd.statement(note)]
    imprint = record.host or work
    imprint.places = isbd.statement(cells.line("place"))
    imprint.publishers = isbd.statement(cells.line("publisher"))


def _add_citation(record: Record, cells: Cells, genre: Genre) -> int | None:
    """A citation supplies what no field has said. Returns its year."""
    if not (cells.peek("citation") and record.title):
        return None
    cited = cited_work(record.title, cells.peek("citation"), record.type or genre.type)
    if cited.serial and cited.serial.titles and not record.host:
        cells.take("citation")
        given = record.serial or record.work
        serial = record.serial or cited.serial
        for part in ("volume", "issue", "pages"):
            value = getattr(given, part) or getattr(cited.serial, part)
            setattr(record.work, part, "")
            setattr(serial, part, value)
        record.serial, record.type = serial, "J"
    elif cited.host and not (record.host or record.serial):
        cells.take("citation")
        record.host, record.work.pages = cited.host, record.work.pages or cited.work.pages
    return cited.year


def _add_type(record: Record, genre: Genre) -> None:
    book = "B" if record.host or record.work.publishers or genre.form else ""
    record.type = record.type or genre.type.replace("J", "") or book
    record.forms, record.material = list(genre.form), genre.material
    monograph = ("AM" if record.host else "M") + ("S" if record.serial else "")
    record.levels = "AS" if record.type == "J" and not record.host else monograph


def _add_holdings(record: Record, cells: Cells) -> None:
    # Call numbers have semicolons of their own, so only "; " parts them.
    given = cells.every("call_number")
    record.call_numbers = [part.strip() for cell in given for part in cell.split("; ")]
    place = cells.line("copy_location")
    barcodes = cells.numbers("barcodes") or [""] * bool(place)
    record.copies = [Copy(barcode, place) for barcode in barcodes]
    cells.rewrite("url", lambda cell: [url for url in _NEXT_URL.split(cell) if "." in url])
    record.urls = list(dict.fromkeys(cells.every("url")))


def _add_project(record: Record, cells: Cells) -> None:
    status = meaning("status", cells.peek("status"))
    if status:
        cells.take("status")
    elif cells.peek("status"):
        cells.warnings.append(_("the status is neither ongoing nor completed, so the dates decide"))
    _part_period(cells)
    cells.rewrite("months", lambda value: "" if value == "0" else value)
    cells.rewrite("budget", lambda value: "" if value == "0" else value)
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
    if programme := cells.first("programme"):  # its header says what it is called there
        record.work.notes += isbd.statement(f"{programme.field.tag}: {cells.line('programme')}")
    record.numbers += [Number("project_code", code) for code in cells.items("project_code")]
    if not project.start and record.year:  # a date such as 2003-2005 is the project's span
        ranged = record.last_year not in (None, record.year)
        given = record.work.dates[0].value
        project.start = f"{record.year}00" if ranged else caris_date(given)
        project.end = project.end or (f"{record.last_year}00" if ranged else "")
    if project.start:
        record.year = gregorian(int(project.start[:4]))
        record.last_year = gregorian(int(project.end[:4])) if project.end else record.year
        record.year_uncertain = project.start.endswith("?")
    elif project.end:
        record.year = record.last_year = gregorian(int(project.end[:4]))
        record.year_uncertain = True


def _part_period(cells: Cells) -> None:
    """One cell may hold "Mar 2021 - Feb 2022", or "12 bulan"."""
    period = cells.first("period")
    if period is None:
        return
    ends = _UNTIL.split(period.value)
    if length := _LENGTH.fullmatch(period.value):
        parts = {"months": str(int(length[1]) * (12 if length["years"] else 1))}
    elif len(ends) == 2 and all(caris_date(read_date(end).text) for end in ends):
        parts = dict(zip(("start", "end"), ends, strict=True))
    else:
        return
    cells.take("period")
    for column, value in parts.items():
        cells.put(column, period._replace(value=value))


def _month(column: str, cells: Cells) -> str:
    if not cells.peek(column):
        return ""
    if month := caris_date(_date(cells, column, take=False).text):
        cells.take(column)
    else:
        cells.warnings.append(
            _("the date under %(column)s has no year, so it is not used", column=column)
        )
    return month
