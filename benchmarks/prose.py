"""The real titles and abstracts of the reference data, written as one sheet and one AGRIS file."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from analyzers.language import guess_language
from benchmarks.corpus import HEAD, element, record_number
from benchmarks.inputs import REAL, read_records
from indexer.model import Record
from opac.cli.serve import sample_files


class Work(NamedTuple):
    """The columns of the plain spreadsheet."""

    id: str
    title: str
    title_en: str
    abstract: str
    authors: list[str]
    institution: list[str]
    year: str
    language: str
    categories: list[str]
    descriptors: list[str]
    journal: str


@cache
def works() -> list[Work]:
    """Each title once. Without the reference data, they are the sample's."""
    paths = [REAL / "agris", REAL / "text"] if REAL.is_dir() else sample_files()
    records = {record.title: record for record in read_records(paths) if record.title}
    return [_work(number, record) for number, record in enumerate(records.values())]


def write_sheet(path: Path) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(Work._fields)
        for work in works():
            writer.writerow(cell if isinstance(cell, str) else "; ".join(cell) for cell in work)
    return path


def write_xml(path: Path) -> Path:
    path.write_text("".join([HEAD, *map(_resource, works()), "</ags:resources>\n"]), "utf-8")
    return path


def _work(number: int, record: Record) -> Work:
    work, serial = record.work, record.serial
    return Work(
        record_number(number),
        record.title,
        next((title.value for title in work.titles[1:] if title.language == "en"), ""),
        record.abstracts[0].value if record.abstracts else "",
        [person.any_name for person in work.people],
        [body.any_name for body in work.bodies],
        str(record.year or ""),
        next(iter(record.languages), "") or guess_language(record.title),
        record.categories,
        [descriptor.label for descriptor in record.descriptors if descriptor.label],
        serial.titles[0].value if serial and serial.titles else "",
    )


def _resource(work: Work) -> str:
    def group(name: str, *parts: str) -> str:
        return f"<{name}>{''.join(parts)}</{name}>" if any(parts) else ""

    parts = [
        element("dc:title", work.title),
        element("dc:title", work.title_en, ' xml:lang="en"'),
        group(
            "dc:creator",
            *(element("ags:creatorPersonal", name) for name in work.authors),
            *(element("ags:creatorCorporate", name) for name in work.institution),
        ),
        group("dc:date", element("dcterms:dateIssued", work.year)),
        group(
            "dc:subject",
            *(
                element("ags:subjectClassification", c, ' scheme="ags:ASC"')
                for c in work.categories
            ),
            *(
                element("ags:subjectThesaurus", d, ' scheme="ags:AGROVOC"')
                for d in work.descriptors
            ),
        ),
        group("dc:description", element("dcterms:abstract", work.abstract)),
        element("dc:language", work.language),
        group("ags:citation", element("ags:citationTitle", work.journal)),
    ]
    return f'<ags:resource ags:ARN="{work.id}">{"".join(parts)}</ags:resource>\n'
