"""RIS, for Zotero, Mendeley and EndNote."""

from collections.abc import Iterable, Iterator

from indexer.intake.containers.marc import MARK
from indexer.model import Field, Record
from opac.formats.export import facts
from opac.formats.export.csl import Name, csl_item, inverted
from opac.formats.export.job import ExportJob, all_but

_TYPES = {
    "article-journal": "JOUR", "book": "BOOK", "chapter": "CHAP", "paper-conference": "CPAPER",
    "thesis": "THES", "report": "RPRT", "patent": "PAT", "standard": "STAND", "map": "MAP",
    "song": "SOUND", "software": "COMP", "motion_picture": "VIDEO", "graphic": "ART",
    "musical_score": "MUSIC",
}  # fmt: skip
_PEOPLE = {"author": "AU", "editor": "A2", "container-author": "A2"}
_PEOPLE |= dict.fromkeys(("translator", "illustrator", "contributor"), "A4")
_VARIABLES = {
    "container-title": "T2", "collection-title": "T3", "event-title": "C3", "volume": "VL",
    "collection-number": "VL", "issue": "IS", "edition": "ET", "publisher-place": "CY",
    "publisher": "PB", "genre": "M3", "DOI": "DO", "language": "LA", "abstract": "AB",
    "archive_location": "AN",
}  # fmt: skip
_LACKS = all_but(
    "parallel titles", "editions", "degrees", "conferences", "notes", "call numbers",
    "further links", "affiliations", "unmapped fields",
)  # fmt: skip


def write_ris(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    for record in records:
        job.lacks(record, _LACKS)
        if job.private_tags is None:
            job.lacks(record, ["unmapped fields"])
        # One line a tag, so that no text can pass for a tag of its own.
        lines = (
            f"{tag}  - {' '.join(text.split())}\r\n" for tag, text in _tags(record, job) if text
        )
        yield ("".join(lines) + "ER  - \r\n\r\n").encode()


def _tags(record: Record, job: ExportJob) -> Iterator[tuple[str, str]]:
    item = csl_item(record)
    yield "TY", "GRANT" if record.kind == "project" else _TYPES[item["type"]]
    yield "TI", record.title
    yield from (("TT", title.value) for title in record.work.titles[1:] if not title.variant)
    bodies = {facts.name_of(record, body) for body in record.work.bodies}
    for role, tag in _PEOPLE.items():
        yield from ((tag, _name(name, bodies)) for name in item.get(role, []))
    yield "PY", str(record.year or "")
    yield from ((tag, item.get(variable, "")) for variable, tag in _VARIABLES.items())
    first_page, _, last_page = item.get("page", "").partition("-")
    yield from (("SP", first_page), ("EP", last_page))
    yield from (("SN", number) for number in facts.numbers(record, "isbn", "issn", "report"))
    yield from (("KW", keyword) for keyword in job.keywords(record))
    addresses = (facts.in_script(record, person.affiliations) for person in record.work.people)
    yield from (("AD", address) for address in dict.fromkeys(addresses))
    yield from (("N1", note) for note in item.get("note", "").split("\n"))
    yield from (("CN", number) for number in record.call_numbers)
    yield from (("UR", url) for url in record.urls)
    if job.private_tags is not None:
        yield from (_private(record, field) for field in record.unmapped)


def _private(record: Record, field: Field) -> tuple[str, str]:
    """Under its own tag if it came as RIS; otherwise as a research note, which stays private."""
    if record.scheme == "ris" and len(field.tag) == 2:
        return field.tag, field.value
    return "RN", f"{field.name or field.tag}: {field.value.replace(MARK, '$')}"


def _name(name: Name, bodies: set[str]) -> str:
    if name.get("literal") in bodies:  # a last comma keeps EndNote from inverting it
        return name["literal"].replace(",", ",,") + ","
    return inverted(name)
