"""A record from another scheme in the tags of AGRIN, the Thai centre, CARIS or INDOMARC."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from msgspec.structs import replace

from analyzers.languages.thai.spelling import has_thai
from indexer.intake.containers.marc import DataField, is_control
from indexer.intake.schemes import isbd
from indexer.intake.schemes.marc.indomarc import LAYOUTS, Layout
from indexer.intake.schemes.scheme_file import built_in
from indexer.intake.schemes.worksheet import Rule
from indexer.model import Conference, Field, Level, Person, Project, Record, Text, Title
from indexer.model.codes import agris_language
from indexer.model.headings.persons import person_heading
from opac.formats.export import facts
from opac.formats.export.job import ExportJob

# AGRIN and the Thai centre. The tags of each level come from their scheme files.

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


def agrin_fields(record: Record, scheme: str, job: ExportJob) -> list[Field]:
    rules = list(built_in(scheme).tags.values())
    pairs = [*_header(record), *_subjects(record, scheme == "thai", job)]
    for letter, level in _levels(record).items():
        pairs += _level(level, [rule for rule in rules if rule.level == letter], record, scheme)
    known = {rule.tag for rule in rules}
    return _in_order((tag, value) for tag, value in pairs if tag in known)


def _in_order(pairs: Iterable[tuple[str, str]]) -> list[Field]:
    fields = (Field(tag, " ".join(value.split())) for tag, value in pairs)
    return sorted((field for field in fields if field.value), key=lambda field: field.tag)


def _listed(items: list[str]) -> str:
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
        serial["S"] = replace(record.serial, dates=record.serial.dates or work.dates)
        host.dates = []
    return {"A": work, "M": host, **serial}


def _header(record: Record) -> Iterator[tuple[str, str]]:
    for tag, kind in (("001", "trn"), ("002", "rn"), ("899", "tab"), ("880", "other")):
        yield tag, _listed([n.value for n in record.numbers if n.type == kind and not n.former])
    for link in [link for link in record.relations if link.type in ("translation", "generic")][:1]:
        yield from (("005", link.type[0].upper()), ("006", link.number))
    for former in [n.value for n in record.numbers if n.former and n.type in ("trn", "rn")][:1]:
        yield from (("003", "C"), ("004", former))
    yield from zip(("007", "008"), record.categories, strict=False)
    yield "009", _listed(record.categories[2:])  # more than three break a rule, but are not lost
    analytic = "AS" if facts.is_article(record) else "AM" if record.host else "M"
    yield "010", record.type or ("J" if analytic == "AS" else "B")
    yield "011", analytic + "S" * (analytic != "AS" and record.serial is not None)
    yield "012", "".join(record.forms)
    yield "019", _listed(record.databases)
    yield "020", "Y" * record.full_text
    yield "052", record.content_type
    yield from (("050", number) for number in record.call_numbers)
    yield from (("490", url) for url in record.urls)
    yield "250", _listed(facts.numbers(record, "report"))
    yield "251", _listed(facts.numbers(record, "secondary"))
    isbns = [f"ISBN {n}" for n in facts.numbers(record, "isbn")]
    yield "252", _listed(isbns + facts.numbers(record, "ipc"))
    yield "450", _listed([f"ISSN {n}" for n in facts.numbers(record, "issn")])
    yield "282", record.special_area


def _level(
    level: Level, rules: list[Rule], record: Record, scheme: str
) -> Iterator[tuple[str, str]]:
    def tag_for(name: str, language: str) -> str:
        """The tag for this language, or else the one for any."""
        tags = {rule.language: rule.tag for rule in rules if rule.to == name}
        return tags.get(language) or tags.get("", "")

    for name, texts in _TEXTS.items():
        yield from (
            (tag_for(name, "th" * (t.language == "th" or has_thai(t.value))), t.value)
            for t in texts(level)
        )
    for title in level.titles:
        if title.variant:
            yield tag_for("variant_title", ""), title.value
        else:
            language = "th" if has_thai(title.value) else title.language
            yield tag_for("title", language) or tag_for("original_title", ""), _marked_title(title)
    yield tag_for("languages", ""), ", ".join(map(agris_language, level.languages))
    if scheme == "thai":
        yield from ((tag_for("authors", ""), _subfields(person, record)) for person in level.people)
        yield "110", _listed([body.name for body in level.bodies if not has_thai(body.name)])
        yield "210", _listed([b.name_th or b.name * has_thai(b.name) for b in level.bodies])
    else:
        yield tag_for("authors", ""), _listed([_author(person, record) for person in level.people])
        yield tag_for("bodies", ""), _listed([body.any_name for body in level.bodies])


def _marked_title(title: Title) -> str:
    """CDS/ISIS does not file what stands in angle brackets."""
    if title.nonfiling and not title.translated:
        return f"<{title.value[: title.nonfiling]}>{title.value[title.nonfiling :]}"
    return facts.bracketed(title)


def _name(person: Person, record: Record) -> str:
    return person_heading(replace(person, dates=""), record) + _ROLES.get(person.role, "")


def _author(person: Person, record: Record) -> str:
    return _name(person, record) + "".join(f" ({one.value})" for one in person.affiliations[:1])


def _subfields(person: Person, record: Record) -> str:
    thai = has_thai(person.name)
    parts = [
        ("n", "" if thai else _name(person, record)),
        ("x", person.name if thai else person.name_th),
    ]
    parts += [("y" if has_thai(one.value) else "a", one.value) for one in person.affiliations]
    return "".join(f"^{code}{text.replace('^', '')}" for code, text in parts if text)


def _subjects(record: Record, thai: bool, job: ExportJob) -> Iterator[tuple[str, str]]:
    terms: dict[str, list[str]] = {}
    for one in record.descriptors:
        label = job.label(one)
        if thai and has_thai(label):
            tag = "591" if one.type == "agrovoc" else "801"
        elif (
            one.type == "agrovoc" and one.language in ("", "en", "fr", "es") and not has_thai(label)
        ):
            tag = {"fr": "521", "es": "541"}.get(one.language, "501")
        else:
            tag = "502" if one.type == "proposed" else "701"
        terms.setdefault(tag, []).append(label)
    yield from ((tag, _listed(labels)) for tag, labels in terms.items())
    if not thai:
        codes = [n for one in record.descriptors for n in re.findall(r"/c_(\d+)$", one.uri)]
        yield "591", _listed(codes)
    others = [text for text in record.abstracts if not (thai and text.language == "th")]
    yield from (("814", text.value) for text in record.abstracts if text not in others)
    for text, tags in zip(others, (("710", "714"), ("720", "724")), strict=False):
        yield from zip(tags, (agris_language(text.language), text.value), strict=True)


# CARIS, for projects.

_TERM_TAGS = {"agrovoc": "025", "proposed": "026", "local": "027", "heading": "027"}
_CO_WORKER_TAGS = range(42, 60, 2)


def caris_fields(record: Record, job: ExportJob) -> list[Field]:
    subjects = _project_subjects(record, job)
    return _in_order(chain(_project_header(record), _texts(record), subjects, _team(record)))


def _project_header(record: Record) -> Iterator[tuple[str, str]]:
    project = record.project or Project()
    yield "001", _listed(facts.numbers(record, "caris"))
    yield "002", "T" if project.completed else "N"
    yield "003", _listed(facts.numbers(record, "project_code"))
    yield "004", project.start or (f"{record.year}00" if record.year else "")
    yield from (("005", project.months), ("006", project.end), ("009", project.reported))
    yield from (("019", publication) for publication in project.publications)
    yield from (("060", project.budget), ("062", project.funder))
    yield from (("065", note.value) for note in record.work.notes)


def _texts(record: Record) -> Iterator[tuple[str, str]]:
    """English, and one working language."""
    titles = [title for title in record.work.titles if not title.variant]
    languages = [*record.languages, *(title.language for title in titles)]
    yield "007", "En"
    yield "008", agris_language(next((code for code in languages if code not in ("", "en")), ""))
    yield from (("010" if t.language == "en" else "012", _marked_title(t)) for t in titles)
    yield from (("011" if t.language == "en" else "013", t.value) for t in record.abstracts)


def _project_subjects(record: Record, job: ExportJob) -> Iterator[tuple[str, str]]:
    yield from zip(("020", "021", "022"), record.categories, strict=False)
    terms: dict[str, str] = {}
    for one in record.descriptors:
        if label := job.label(one).replace("/", " "):
            terms[_TERM_TAGS[one.type]] = f"{terms.get(_TERM_TAGS[one.type], '')}/{label}/"
    yield from terms.items()


def _team(record: Record) -> Iterator[tuple[str, str]]:
    yield from (("030", body.any_name) for body in record.work.bodies)
    yield "031", next((body.address for body in record.work.bodies), "")
    people = sorted(record.work.people, key=lambda person: person.role != "leader")
    for tag, person in zip((40, *_CO_WORKER_TAGS), people, strict=False):
        nationality = f" -n{person.nationality}" if person.nationality else ""
        yield f"{tag:03}", person.any_name + nationality
        yield f"{tag + 1:03}", _listed(person.specialities)


# INDOMARC: MARC fields in the fifteen tags that it has in CDS/ISIS.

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
    parts = list(zip(layout.indicators, map(str.strip, field.indicators), strict=False))
    if field.tag in ("100", "700"):
        field.subfields = [("a", part) for part in field.first("a").split(",", 1)]
    free = dict(zip(layout.letters, layout.codes, strict=True))
    for code, text in field.subfields:
        if letter := next((letter for letter in free if free[letter] == code), ""):
            del free[letter]
            parts.append((letter, isbd.trimmed(text).replace("^", "")))
    return "".join(f"^{letter}{text}" for letter, text in parts if text and letter != "-")
