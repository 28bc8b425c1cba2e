"""A record as MARC 21 fields."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from indexer.intake.containers.marc import LEADER, code_lists, data_field
from indexer.intake.schemes.marc import supplement
from indexer.intake.schemes.marc.mapping import COMPLETED, MATERIALS, PROJECT_GENRE, marc_record
from indexer.model import Body, Field, Person, Record
from indexer.model.codes import marc_language
from indexer.model.headings.entry import main_heading, nonfiling_length
from indexer.model.headings.persons import person_heading
from opac.formats.export import facts
from opac.formats.export.job import ExportJob

_CONTROL = re.compile(r"[\x00-\x1f]+")
_LONGEST_TEXT = 9_000  # bytes: a field holds 9,999
_THESAURI = {"fr": "agrovocf", "es": "agrovocs"}


def record_fields(record: Record, job: ExportJob) -> list[Field]:
    """A record that came as MARC leaves as it came."""
    if record.scheme == "marc" and record.source and record.source[0].tag == LEADER:
        # MARC kept in CDS/ISIS may have four-digit tags, and names from the FDT.
        fields = [field for field in record.source if len(field.tag) == 3]
        if len(fields) == len(record.source) and not any(one.name for one in record.unmapped):
            return fields
    else:
        fields = standard_fields(record, job)
    return fields + supplement.supplement_fields(record, marc_record(fields))


def standard_fields(record: Record, job: ExportJob) -> list[Field]:
    """The leader, then the fields in the order of their tags."""
    made = [
        *_numbers(record),
        *_names(record),
        *_titles(record),
        *_description(record),
        *_notes(record),
        *_subjects(record, job),
        *_holdings(record),
    ]
    control = [Field("001", record.id), Field("005", _stamp(record)), Field("008", _fixed(record))]
    fields = [field for field in (*control, *made) if field and field.value]
    return [_leader(record), *sorted(fields, key=lambda field: field.tag)]


def _field(tag: str, indicators: str, *parts: tuple[str, str]) -> Field | None:
    """None if it would say nothing: numbered subfields only qualify the others."""
    filled = [(code, text) for code, value in parts if (text := _CONTROL.sub(" ", value).strip())]
    says = any(code.isalpha() or code == "0" for code, _ in filled)
    return data_field(tag, indicators, filled) if says else None


def _punctuated(*parts: tuple[str, str, str]) -> list[tuple[str, str]]:
    """Of (mark, code, text): ISBD's mark for each subfield ends the one before it."""
    filled = [part for part in parts if part[2]]
    marks = [mark for mark, _, _ in filled[1:]] + [""]
    return [(code, text + mark) for (_, code, text), mark in zip(filled, marks, strict=False)]


def _leader(record: Record) -> Field:
    kind = next((code for code, name in MATERIALS.items() if name == record.material), "a")
    level = "b" if facts.is_article(record) else {"A": "a", "S": "s"}.get(record.levels[:1], "m")
    return Field(LEADER, f"00000n{kind}{level} a22000007i 4500")


def _stamp(record: Record) -> str:
    return re.sub(r"\D", "", record.modified) + ".0" if record.modified else ""


def _fixed(record: Record) -> str:
    dates = f"s{record.year:04}    " if record.year else "nuuuuuuuu"
    if record.year and (record.last_year or 0) > record.year:
        dates = f"{'q' if record.year_uncertain else 'm'}{record.year:04}{record.last_year:04}"
    place = facts.imprint(record).place
    # The centre's country is where the item was published only if the imprint says so.
    country = "io" if "(Indonesia)" in place else "th" if "(Thailand)" in place else "xx"
    language = marc_language(record.languages[0]) if record.languages else "und"
    return f"{_stamp(record)[2:8] or '000000'}{dates}{country} {'|' * 17}{language} d"


def _numbers(record: Record) -> Iterator[Field | None]:
    prefixes = code_lists()["system_numbers"]
    for number in record.numbers:
        code = "z" if number.former else "a"
        if number.type in prefixes:
            yield _field("035", "", (code, f"({prefixes[number.type]}){number.value}"))
        elif number.type == "doi":
            yield _field("024", "7", (code, number.value), ("2", "doi"))
        elif number.type == "isbn" and not record.host:
            yield _field("020", "", (code, number.value))
        elif number.type == "issn" and not record.serial:
            yield _field("022", "", (code, number.value))
        elif number.type in ("report", "secondary"):
            yield _field("088", "", (code, number.value))
    if len(record.languages) > 1:
        yield _field("041", "", *(("a", marc_language(code)) for code in record.languages))
    for code in record.categories:
        yield _field("072", " 7", ("a", code), ("2", "ibic" if code.isdigit() else "agrissc"))


def _names(record: Record) -> Iterator[Field | None]:
    main = main_heading(record)
    wanted = {main.text, main.twin} - {""} if main else set()
    named: list[Person | Body] = [*record.work.people, *record.work.bodies]
    for position, one in enumerate(named, 1):
        heading = person_heading(one, record) if isinstance(one, Person) else one.name
        tag = ("1" if heading in wanted else "7") + ("00" if isinstance(one, Person) else "10")
        wanted = set() if heading in wanted else wanted
        indicators, parts = _heading(one, record)
        if one.name and one.name_th:
            yield _field(tag, indicators, ("6", f"880-{position:02}"), *parts)
            direct = "0" if isinstance(one, Person) else indicators
            yield _field("880", direct, ("6", f"{tag}-{position:02}"), ("a", one.name_th))
        else:
            yield _field(tag, indicators, *parts)
    if met := facts.conference(record):
        name, date, place = (facts.in_script(record, t) for t in (met.names, met.dates, met.places))
        tag = "111" if main and main.type == "conference" else "711"
        yield _field(tag, "2", ("a", name), ("d", date), ("c", place))


def _heading(one: Person | Body, record: Record) -> tuple[str, list[tuple[str, str]]]:
    if isinstance(one, Body):
        return "2", [("a", one.any_name), ("u", one.address)]
    name = person_heading(replace(one, dates=""), record)
    relator = code_lists()["roles"].get(one.role, [""])[0]
    parts = [("a", name), ("d", one.dates), ("e", one.role)]
    parts += [("g", speciality) for speciality in one.specialities]
    parts += [("u", facts.in_script(record, one.affiliations)), ("4", relator)]
    return "1" if "," in name else "0", parts


def _titles(record: Record) -> Iterator[Field | None]:
    for first in record.work.titles[:1]:
        proper, _, rest = first.value.partition(" : ")
        skipped = nonfiling_length(first)
        indicators = f"{int(main_heading(record) is not None)}{skipped if skipped < 10 else 0}"
        parts = _punctuated(
            ("", "a", proper),
            ("", "h", record.gmd and f"[{record.gmd}]"),
            (" :", "b", rest),
            (" /", "c", record.work.responsibility),
        )
        yield _field("245", indicators, *parts)
    for title in record.work.titles[1:]:
        if title.translated:
            language = title.language and marc_language(title.language)
            yield _field("242", "10", ("a", title.value), ("y", language))
        else:
            yield _field("246", "3 " if title.variant else "31", ("a", title.value))


def _description(record: Record) -> Iterator[Field | None]:
    edition, place, publisher, date = facts.imprint(record)
    yield _field("250", "", ("a", edition))
    yield _field("256" if record.material == "computer" else "255", "", ("a", record.special_area))
    date = date or facts.years(record)
    yield _field(
        "260", "", *_punctuated(("", "a", place), (" :", "b", publisher), (",", "c", date))
    )
    yield _field("300", "", ("a", facts.in_script(record, record.work.collation)))
    volume, issue, pages = facts.numbering(record)
    serial = facts.title_of(record, record.serial)
    issn = next(iter(facts.numbers(record, "issn")), "")
    if record.host:
        isbns = (("z", isbn) for isbn in facts.numbers(record, "isbn"))
        host = facts.title_of(record, record.host)
        yield _field("773", "0", ("7", "nnam"), ("t", host), ("g", pages and f"p. {pages}"), *isbns)
    if record.serial and facts.is_article(record):
        parts = (volume and f"Vol. {volume}", issue and f"no. {issue}", pages and f"p. {pages}")
        part = ", ".join(filter(None, parts)) or facts.in_script(record, record.serial.collation)
        yield _field("773", "0", ("7", "nnas"), ("t", serial), ("g", part), ("x", issn))
    elif record.serial:
        number = record.serial.volume or facts.in_script(record, record.serial.collation)
        series = _punctuated(("", "a", serial), (",", "x", issn), (" ;", "v", number))
        yield _field("490", "0", *series)


def _notes(record: Record) -> Iterator[Field | None]:
    for level in record.all_levels:
        for note in level.notes:
            yield from (_field("500", "", ("a", piece)) for piece in _pieces(note.value))
        yield from (_field("535", "1", ("a", text.value)) for text in level.availability)
        yield _field("546", "", ("a", level.summary_statement))
    if "U" in record.forms:
        degree = record.work.degree
        yield _field("502", "", ("b", degree) if degree else ("a", "Thesis"))
    for abstract in record.abstracts:
        yield from (_field("520", "3", ("a", piece)) for piece in _pieces(abstract.value))
    if project := record.project:
        period = f"{project.start}-{project.end}" if project.start or project.end else ""
        kind = COMPLETED if project.completed else PROJECT_GENRE
        yield _field("513", "", ("a", kind), ("b", period))
        codes = (("f", code) for code in facts.numbers(record, "project_code"))
        yield _field("536", "", ("a", project.funder), *codes)


def _pieces(text: str) -> Iterator[str]:
    while len(text.encode()) > _LONGEST_TEXT:
        room = len(text.encode()[:_LONGEST_TEXT].decode(errors="ignore"))
        cut = text.rfind(" ", room // 2, room) + 1 or room
        yield text[:cut]
        text = text[cut:]
    yield text


def _subjects(record: Record, job: ExportJob) -> Iterator[Field | None]:
    for one in record.descriptors:
        parts = [("a", one.label or job.label(one)), *(("x", part) for part in one.subdivisions)]
        if one.type == "agrovoc":
            thesaurus = _THESAURI.get(one.language, "agrovoc")
            yield _field("650", " 7", *parts, ("2", thesaurus), ("0", one.uri))
        elif one.type == "heading":
            yield _field("650", " 4", *parts)
        else:
            yield _field("653", "", ("a", job.label(one)))
    if record.kind == "project":
        yield _field("655", " 7", ("a", PROJECT_GENRE), ("2", "local"))


def _holdings(record: Record) -> Iterator[Field | None]:
    yield from (_field("090", "", ("a", number)) for number in record.call_numbers)
    for copy in record.copies:
        yield _field("852", "", ("b", copy.location), ("h", copy.call_number), ("p", copy.barcode))
    for url in record.urls:
        label = record.url_labels.get(url, "")
        yield _field("856", "41" if record.full_text else "4", ("3", label), ("u", url))
