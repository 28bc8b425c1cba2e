"""Records as CSL-JSON, from which citations, RIS and BibTeX are made as well."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from msgspec.structs import replace

from indexer.model import Level, Person, Record
from indexer.model.headings.persons import cited_name
from opac.formats.export import facts
from opac.formats.export.job import ExportJob, all_but

Name = dict[str, str]

_BY_FORM = {"U": "thesis", "P": "patent", "C": "standard", "R": "report", "Y": "map"}
_BY_MATERIAL = {
    "map": "map", "sound": "song", "computer": "software", "video": "motion_picture",
    "graphic": "graphic", "music": "musical_score",
}  # fmt: skip
_ROLES = {"editor": "editor", "translator": "translator", "illustrator": "illustrator"}
_AUTHORS = frozenset({
    "", "author", "leader", "co-worker", "compiler", "cartographer", "composer", "inventor",
    "photographer", "performer",
})  # fmt: skip
_LACKS = all_but("editions", "degrees", "conferences", "notes", "call numbers", "collations")


def write_csl(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    opening = "["
    for record in records:
        job.lacks(record, _LACKS)
        item = csl_item(record)
        if keywords := job.keywords(record):
            item["keyword"] = ", ".join(keywords)
        yield f"{opening}\n{json.dumps(item, ensure_ascii=False)}".encode()
        opening = ","
    yield b"[]\n" if opening == "[" else b"\n]\n"


def csl_item(record: Record) -> dict[str, Any]:
    imprint = facts.imprint(record)
    item: dict[str, Any] = {
        "id": record.id,
        "type": _type(record),
        "title": record.title,
        **_names(record),
        "issued": _issued(record),
        **_containers(record),
        "edition": imprint.edition,
        "publisher-place": facts.known(imprint.place),
        "publisher": facts.known(imprint.publisher),
        "genre": "Research project" if record.kind == "project" else record.work.degree,
        "number": "; ".join(facts.numbers(record, "report", "project_code")),
        "ISBN": " ".join(n.replace(" ", "-") for n in facts.numbers(record, "isbn")),
        "ISSN": " ".join(n.replace(" ", "-") for n in facts.numbers(record, "issn")),
        "DOI": next(iter(facts.numbers(record, "doi")), ""),
        "URL": next(iter(record.urls), ""),
        "language": next(iter(record.languages), ""),
        "abstract": facts.in_script(record, record.abstracts),
        "note": "\n".join(text.value for level in record.all_levels for text in level.notes),
        "call-number": "; ".join(record.call_numbers),
        "archive_location": "; ".join(facts.numbers(record, "trn", "tab", "caris")),
    }
    if item["type"] == "map":
        item["scale"] = record.special_area
    if item["type"] in ("thesis", "report") and record.work.bodies and record.work.people:
        item["publisher"] = item["publisher"] or facts.name_of(record, record.work.bodies[0])
    if not record.levels.startswith("A"):
        item["dimensions"] = facts.in_script(record, record.work.collation)
    return {name: value for name, value in item.items() if value}


def inverted(name: Name) -> str:
    """As "Family, Given, Suffix"; a Thai or corporate name as it stands."""
    return ", ".join(filter(None, map(name.get, ("literal", "family", "given", "suffix"))))


def _type(record: Record) -> str:
    if record.kind == "project":
        return "report"
    if facts.is_article(record):
        return "article-journal"
    if record.host or record.levels.startswith("A"):
        return "paper-conference" if facts.conference(record) or "K" in record.forms else "chapter"
    by_form = next((kind for form, kind in _BY_FORM.items() if form in record.forms), "")
    return _BY_MATERIAL.get(record.material) or by_form or "book"


def _issued(record: Record) -> dict[str, Any]:
    if record.year is None:
        return {}
    ranged = (record.last_year or 0) > record.year and record.kind == "project"
    issued: dict[str, Any] = {"date-parts": [[record.year]] + [[record.last_year]] * ranged}
    return issued | {"circa": True} if record.year_uncertain else issued


def _containers(record: Record) -> dict[str, str]:
    volume, issue, pages = facts.numbering(record)
    serial = facts.title_of(record, record.serial)
    found = {"page": pages}
    if facts.is_article(record):
        found |= {"container-title": serial, "volume": volume, "issue": issue}
    else:
        found["container-title"] = facts.title_of(record, record.host)
        found["collection-title"] = serial
        found["collection-number" if serial else "volume"] = volume or issue
    if met := facts.conference(record):
        found["event-title"] = facts.in_script(record, met.names)
        found["event-place"] = facts.in_script(record, met.places)
    return found


def _names(record: Record) -> dict[str, list[Name]]:
    names: dict[str, list[Name]] = {}
    for person in record.work.people:
        role = "author" if person.role in _AUTHORS else _ROLES.get(person.role, "contributor")
        if person.any_name:
            names.setdefault(role, []).append(_name(person, record))
    if not names.keys() & {"author", "editor"}:
        # AGRIS gives the authors' institutions as corporate names, so they never join the people.
        names["author"] = [{"literal": facts.name_of(record, one)} for one in record.work.bodies]
    for person in (record.host or Level()).people:
        role = "container-author" if person.role in ("", "author") else "editor"
        names.setdefault(role, []).append(_name(person, record))
    return names


def _name(person: Person, record: Record) -> Name:
    name = cited_name(replace(person, name=facts.name_of(record, person)), record)
    if not name.given:
        return {"literal": name.family}
    return {part: text for part, text in name._asdict().items() if text}
