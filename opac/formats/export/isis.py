"""ISO 2709 as CDS/ISIS imports it: `#` for terminators, in lines of 80 bytes."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

import msgspec
from msgspec.structs import replace

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_
from indexer.intake.containers.encodings import encoding_name
from indexer.intake.containers.marc import MARK, DataField, is_control
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.schemes import isbd
from indexer.intake.schemes.marc import indomarc
from indexer.intake.schemes.marc.indomarc import LAYOUTS, Layout
from indexer.intake.schemes.scheme_file import built_in, is_thai_record, read_tagged
from indexer.intake.schemes.worksheet import Rule
from indexer.model import Conference, Field, Level, Person, Project, Record, Text, Title
from indexer.model.codes import agris_language
from indexer.model.entries import Entry
from indexer.model.headings.persons import is_thai, person_heading
from opac.formats.export import facts, iso2709
from opac.formats.export.job import PARTS, ExportJob
from opac.formats.export.marc import record_fields, standard_fields

# A record from another scheme in AGRIN's tags or the Thai centre's, by their scheme tables.

_ROLES = {"editor": " (ed.)", "compiler": " (comp.)", "translator": " (tr.)"}
_TEXTS: dict[str, Callable[[Level], list[Text]]] = {
    "edition": lambda level: level.edition,
    "place": lambda level: level.places,
    "publisher": lambda level: level.publishers,
    "date": lambda level: level.dates,
    "collation": lambda level: level.collation or [Text(facts.numbering_statement(level))],
    "note": lambda level: level.notes,
    "availability": lambda level: level.availability,
    "degree": lambda level: [Text(level.degree)],
    "summary_statement": lambda level: [Text(level.summary_statement)],
    "conference": lambda level: (level.conference or Conference()).names,
    "conference_place": lambda level: (level.conference or Conference()).places,
    "conference_date": lambda level: (level.conference or Conference()).dates,
}


def has_thai(record: Record) -> bool:
    titled = any(is_thai(title.value) for title in record.work.titles)
    return (
        titled or bool(facts.numbers(record, "tab")) or any(p.name_th for p in record.work.people)
    )


def agrin_fields(record: Record, scheme: str, job: ExportJob) -> list[Field]:
    rules = list(built_in(scheme).tags.values())
    pairs = [*_header(record), *_subjects(record, scheme == "thai", job)]
    for letter, level in _levels(record).items():
        pairs += _level(level, [rule for rule in rules if rule.level == letter], record, scheme)
    known = {rule.tag for rule in rules}
    fields = (Field(tag, " ".join(value.split())) for tag, value in pairs if tag in known)
    return sorted((field for field in fields if field.value), key=lambda field: field.tag)


def listed(items: list[str]) -> str:
    return "; ".join(item.replace(";", ",") for item in dict.fromkeys(items) if item)


def _levels(record: Record) -> dict[str, Level]:
    """AGRIN has no tags for an analytic's imprint: it goes to the book or journal around it."""
    work = record.work
    if record.year and not any(level.dates for level in record.all_levels):
        work = replace(work, dates=[Text(facts.years(record))])
    serial = {"S": record.serial} if record.serial else {}
    if not (record.host or facts.is_article(record)):
        return {"M": work, **serial}
    imprint = ("edition", "places", "publishers", "availability", "dates")
    host = record.host or Level()
    host = replace(host, **{name: getattr(host, name) or getattr(work, name) for name in imprint})
    if record.serial and not record.host:
        serial, host.dates = (
            {"S": replace(record.serial, dates=record.serial.dates or work.dates)},
            [],
        )
    return {"A": work, "M": host, **serial}


def _header(record: Record) -> Iterator[tuple[str, str]]:
    for tag, kind in (("001", "trn"), ("002", "rn"), ("899", "tab"), ("880", "other")):
        yield tag, listed([n.value for n in record.numbers if n.type == kind and not n.former])
    for link in [link for link in record.relations if link.type in ("translation", "generic")][:1]:
        yield from (("005", link.type[0].upper()), ("006", link.number))
    for former in [n.value for n in record.numbers if n.former and n.type in ("trn", "rn")][:1]:
        yield from (("003", "C"), ("004", former))
    yield from zip(("007", "008"), record.categories, strict=False)
    yield "009", listed(record.categories[2:])  # more than three break a rule, but are not lost
    analytic = "AS" if facts.is_article(record) else "AM" if record.host else "M"
    yield "010", record.type or ("J" if analytic == "AS" else "B")
    yield "011", analytic + "S" * (analytic != "AS" and record.serial is not None)
    yield "012", "".join(record.forms)
    yield "019", listed(record.databases)
    yield "020", "Y" * record.full_text
    yield "052", record.content_type
    yield from (("050", number) for number in record.call_numbers)
    yield from (("490", url) for url in record.urls)
    yield "250", listed(facts.numbers(record, "report"))
    yield "251", listed(facts.numbers(record, "secondary"))
    yield (
        "252",
        listed([f"ISBN {n}" for n in facts.numbers(record, "isbn")] + facts.numbers(record, "ipc")),
    )
    yield "450", listed([f"ISSN {n}" for n in facts.numbers(record, "issn")])
    yield "282", record.special_area


def _level(
    level: Level, rules: list[Rule], record: Record, scheme: str
) -> Iterator[tuple[str, str]]:
    def tag_for(name: str, language: str) -> str:
        """The tag for this language, or else the one for any."""
        tags = {rule.language: rule.tag for rule in rules if rule.to == name}
        return tags.get(language) or tags.get("", "")

    for name, texts in _TEXTS.items():
        yield from ((tag_for(name, "th" * is_thai(t.value)), t.value) for t in texts(level))
    for title in level.titles:
        if title.variant:
            yield tag_for("variant_title", ""), title.value
        else:
            language = "th" if is_thai(title.value) else title.language
            yield tag_for("title", language) or tag_for("original_title", ""), marked_title(title)
    yield tag_for("languages", ""), ", ".join(map(agris_language, level.languages))
    if scheme == "thai":
        yield from ((tag_for("authors", ""), _subfields(person, record)) for person in level.people)
        yield "110", listed([body.name for body in level.bodies if not is_thai(body.name)])
        yield "210", listed([b.name_th or b.name * is_thai(b.name) for b in level.bodies])
    else:
        yield tag_for("authors", ""), listed([_author(person, record) for person in level.people])
        yield tag_for("bodies", ""), listed([body.name or body.name_th for body in level.bodies])


def marked_title(title: Title) -> str:
    text, skipped = title.value, title.nonfiling
    text = f"<{text[:skipped]}>{text[skipped:]}" if skipped and not title.translated else text
    return f"[{text}]" if title.translated else text


def _name(person: Person, record: Record) -> str:
    return person_heading(replace(person, dates=""), record) + _ROLES.get(person.role, "")


def _author(person: Person, record: Record) -> str:
    return _name(person, record) + "".join(f" ({one.value})" for one in person.affiliations[:1])


def _subfields(person: Person, record: Record) -> str:
    thai = is_thai(person.name)
    parts = [
        ("n", "" if thai else _name(person, record)),
        ("x", person.name if thai else person.name_th),
    ]
    parts += [("y" if is_thai(one.value) else "a", one.value) for one in person.affiliations]
    return "".join(f"^{code}{text.replace('^', '')}" for code, text in parts if text)


def _subjects(record: Record, thai: bool, job: ExportJob) -> Iterator[tuple[str, str]]:
    terms: dict[str, list[str]] = {}
    for one in record.descriptors:
        label = job.label(one)
        if thai and is_thai(label):
            tag = "591" if one.type == "agrovoc" else "801"
        elif (
            one.type == "agrovoc" and one.language in ("", "en", "fr", "es") and not is_thai(label)
        ):
            tag = {"fr": "521", "es": "541"}.get(one.language, "501")
        else:
            tag = "502" if one.type == "proposed" else "701"
        terms.setdefault(tag, []).append(label)
    yield from ((tag, listed(labels)) for tag, labels in terms.items())
    if not thai:
        yield (
            "591",
            listed([n for one in record.descriptors for n in re.findall(r"/c_(\d+)$", one.uri)]),
        )
    others = [text for text in record.abstracts if not (thai and text.language == "th")]
    yield from (("814", text.value) for text in record.abstracts if text not in others)
    for text, tags in zip(others, (("710", "714"), ("720", "724")), strict=False):
        yield from zip(tags, (agris_language(text.language), text.value), strict=True)


# A project from another scheme in the tags of CARIS.

_TERM_TAGS = {"agrovoc": "025", "proposed": "026", "local": "027", "heading": "027"}
_CO_WORKER_TAGS = range(42, 60, 2)


def caris_fields(record: Record, job: ExportJob) -> list[Field]:
    pairs = [
        *_project_header(record),
        *_texts(record),
        *_project_subjects(record, job),
        *_team(record),
    ]
    fields = (Field(tag, " ".join(value.split())) for tag, value in pairs)
    return sorted((field for field in fields if field.value), key=lambda field: field.tag)


def _project_header(record: Record) -> Iterator[tuple[str, str]]:
    project = record.project or Project()
    yield "001", listed(facts.numbers(record, "caris"))
    yield "002", "T" if project.completed else "N"
    yield "003", listed(facts.numbers(record, "project_code"))
    yield "004", project.start or (f"{record.year}00" if record.year else "")
    yield from zip(
        ("005", "006", "009"), (project.months, project.end, project.reported), strict=True
    )
    yield from (("019", publication) for publication in project.publications)
    yield from (("060", project.budget), ("062", project.funder))
    yield from (("065", note.value) for note in record.work.notes)


def _texts(record: Record) -> Iterator[tuple[str, str]]:
    """English, and one working language."""
    titles = [title for title in record.work.titles if not title.variant]
    languages = [*record.languages, *(title.language for title in titles)]
    yield "007", "En"
    yield "008", agris_language(next((code for code in languages if code not in ("", "en")), ""))
    yield from (("010" if t.language == "en" else "012", marked_title(t)) for t in titles)
    yield from (("011" if t.language == "en" else "013", t.value) for t in record.abstracts)


def _project_subjects(record: Record, job: ExportJob) -> Iterator[tuple[str, str]]:
    yield from zip(("020", "021", "022"), record.categories, strict=False)
    terms: dict[str, str] = {}
    for one in record.descriptors:
        if label := job.label(one).replace("/", " "):
            terms[_TERM_TAGS[one.type]] = f"{terms.get(_TERM_TAGS[one.type], '')}/{label}/"
    yield from terms.items()


def _team(record: Record) -> Iterator[tuple[str, str]]:
    yield from (("030", body.name or body.name_th) for body in record.work.bodies)
    yield "031", next((body.address for body in record.work.bodies), "")
    people = sorted(record.work.people, key=lambda person: person.role != "leader")
    for tag, person in zip((40, *_CO_WORKER_TAGS), people, strict=False):
        nationality = f" -n{person.nationality}" if person.nationality else ""
        yield f"{tag:03}", (person.name or person.name_th) + nationality
        yield f"{tag + 1:03}", listed(person.specialities)


# MARC fields in the fifteen tags that INDOMARC has in CDS/ISIS.

_TAGS = {layout.marc_tag: tag for tag, layout in LAYOUTS.items()}
_TAGS |= {"111": "007", "711": "015", "653": "013"}


def indomarc_fields(marc: list[Field]) -> list[Field]:
    fields = [Field(_TAGS[f.tag], f.value) for f in marc if f.tag in _TAGS and is_control(f.tag)]
    data = [DataField.of(field) for field in marc[1:] if not is_control(field.tag)]
    parallel = [f.first("a") for f in data if f.tag == "242" or f.tag + f.indicators == "24631"]
    for field in data:
        if field.tag == "245":
            field.subfields += [("l", title) for title in parallel]
        if tag := _TAGS.get(field.tag):
            fields.append(Field(tag, _value(field, LAYOUTS[tag])))
    return sorted(fields, key=lambda field: field.tag)


def _value(field: DataField, layout: Layout) -> str:
    if not layout.letters:
        return field.first("a")
    parts = [
        (letter, digit.strip())
        for letter, digit in zip(layout.indicators, field.indicators, strict=False)
    ]
    if field.tag in ("100", "700"):
        field.subfields = [("a", part) for part in field.first("a").split(",", 1)]
    free = dict(zip(layout.letters, layout.codes, strict=True))
    for code, text in field.subfields:
        if letter := next((letter for letter in free if free[letter] == code), ""):
            del free[letter]
            parts.append((letter, isbd.trimmed(text).replace("^", "")))
    return "".join(f"^{letter}{text}" for letter, text in parts if text and letter != "-")


# ISO 2709 as CDS/ISIS imports it: `#` for terminators, in lines of 80 bytes.

SCHEMES = ("agrin", "thai", "caris", "marc", "indomarc-isis")

_AGRIS = "agrin or thai"  # which may share a file
_ENCODINGS = re.compile(r"utf-8|ascii|cp\d{3}|cp125\d|iso8859-\d+")
_LEADER = "000000000000000000004500"
_LINE = 80
_PLAIN = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--", "…": "..."})


def write_isis(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    if job.scheme and job.scheme not in SCHEMES:
        raise BadRequest(f"unknown scheme {job.scheme!r}; choose from {', '.join(SCHEMES)}")
    encoding = encoding_name(job.encoding or "utf-8")
    if not _ENCODINGS.fullmatch(encoding) or "#^a0".encode(encoding) != b"#^a0":
        raise BadRequest(
            f"CDS/ISIS does not read {job.encoding}; choose utf-8, tis-620, cp850, cp437 or cp1252"
        )
    return _write(iter(records), job, encoding)


def _write(records: Iterator[Record], job: ExportJob, encoding: str) -> Iterator[bytes]:
    for scheme, record in ((job.scheme, r) for r in records) if job.scheme else _chosen(records):
        if scheme != "marc" and (record.kind == "project") != (scheme == "caris"):
            job.lose(
                record, N_("LEFT OUT: projects need the scheme caris, and publications another")
            )
            continue
        leader, fields = _fields(record, scheme, job)
        texts = [(field.tag, _encoded(field.value, encoding)) for field in fields]
        if any(not whole for _, (_, whole) in texts):
            job.lose(
                record,
                N_("characters that the encoding lacks became plainer ones or question marks"),
            )
        encoded = [(tag, value) for tag, (value, _) in texts]
        encoded = iso2709.fitted(encoded, encoding, partial(job.lose, record))
        data = iso2709.iso_record(leader, encoded, b"#", b"#")
        yield b"".join(data[at : at + _LINE] + b"\r\n" for at in range(0, len(data), _LINE))


def _chosen(records: Iterator[Record]) -> Iterator[tuple[str, Record]]:
    """The records' own scheme if they all have the same, and otherwise AGRIS's."""
    own, rest = "", list[Record]()
    with tempfile.SpooledTemporaryFile(4_000_000) as waiting:
        for record in records:
            if (family := _family(record)) == _AGRIS or own not in ("", family):
                own, rest = _AGRIS, [record]
                break
            own = family
            waiting.write(msgspec.json.encode(record) + b"\n")
        waiting.seek(0)
        waited = (msgspec.json.decode(line, type=Record) for line in waiting)
        yield from ((own, record) for record in chain(waited, rest, records))


def _family(record: Record) -> str:
    if record.kind == "project":
        return "caris"
    tagged = record.source and all(f.tag.isdecimal() or f.tag == "LDR" for f in record.source)
    return (
        record.scheme
        if tagged and record.scheme not in ("agrin", "thai", "agris-sheet")
        else _AGRIS
    )


def _fields(record: Record, scheme: str, job: ExportJob) -> tuple[str, list[Field]]:
    if scheme == "marc":
        leader, *fields = record_fields(record, job)
        if any(re.search(r"\^[a-zA-Z\d]", field.value) for field in fields):
            job.lose(record, N_("CDS/ISIS takes a ^ within the text for the start of a subfield"))
        typed = [Field(field.tag, field.value.replace(MARK, "^")) for field in fields]
        return f"00000{leader.value[5:9]}00000000{leader.value[17:]}", typed
    if scheme == _AGRIS:
        scheme = "thai" if record.scheme == "thai" or has_thai(record) else "agrin"
    same_tags = (record.scheme, scheme) == ("agrin", "thai") and not any(
        field.tag == "210" for field in record.source
    )
    if record.source and (record.scheme == scheme or same_tags):
        return _LEADER, record.source
    return _LEADER, _converted(record, scheme, job)


def _converted(record: Record, scheme: str, job: ExportJob) -> list[Field]:
    """The fields are read back, to see what the scheme did not hold."""
    if scheme == "indomarc-isis":
        fields = indomarc_fields(standard_fields(record, job))
        items = list(indomarc.SCHEME.read(TaggedRecord("", fields)))
    else:
        fields = (
            caris_fields(record, job) if scheme == "caris" else agrin_fields(record, scheme, job)
        )
        as_read = (
            "thai" if scheme == "agrin" and is_thai_record(TaggedRecord("", fields)) else scheme
        )
        items = read_tagged(built_in(as_read), TaggedRecord("", fields))
    read = next(item.record for item in items if isinstance(item, Entry))
    job.lacks(record, [part for part, held in PARTS.items() if not held(read)])
    for what, count in _counts(record).items():
        if count > _counts(read)[what]:
            job.no_place(record, what)
    return fields


def _counts(record: Record) -> dict[str, int]:
    return {
        N_("some of the numbers"): sum(not number.former for number in record.numbers),
        N_("some of the titles"): len(record.work.titles),
        N_("some of the names"): len(record.work.people),
        N_("some of the abstracts"): len(record.abstracts),
        N_("some of the categories"): len(record.categories),
        N_("some of the descriptors"): len(record.descriptors),
        N_("some of the links"): len(record.urls),
    }


def _encoded(text: str, encoding: str) -> tuple[bytes, bool]:
    """The bytes, and whether they hold every character."""
    try:
        return text.encode(encoding), True
    except UnicodeEncodeError:
        return b"".join(_nearest(char, encoding) for char in text), False


def _nearest(char: str, encoding: str) -> bytes:
    plain = unicodedata.normalize("NFKD", char.translate(_PLAIN))
    bare = "".join(part for part in plain if not unicodedata.combining(part))
    return char.encode(encoding, "ignore") or bare.encode(encoding, "replace")
