"""Reads vocabularies from SKOS files and tables, compressed or not."""

from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath

from indexer.common.errors import UnreadableFile
from indexer.intake.archives import DAMAGE
from indexer.intake.source import ReadOptions, Source
from indexer.intake.thesauri.skos import ExtendedLabels, rdf_format, skos_concepts, statements
from indexer.intake.thesauri.sources import Progress, Reading, found_sources, unpacked
from indexer.intake.thesauri.tables import table_concepts
from indexer.model.concept import Concept

__all__ = ["Reading", "read_concepts"]

_NOT_A_VOCABULARY = (
    "no concepts in it; expected SKOS (RDF/XML, Turtle or N-Triples), or a table whose header "
    "has columns such as concept, prefLabel and altLabel, or en, id and th"
)


def read_concepts(
    paths: Iterable[str | Path],
    options: ReadOptions | None = None,
    reading: Reading | None = None,
    progress: Progress = lambda name, done, size: None,
) -> Iterator[Concept]:
    """Each concept as each file gives it, for `merge`. A damaged file raises UnreadableFile.

    Within a folder or an archive, files that hold no vocabulary are passed over with a warning.
    """
    reading = reading or Reading()
    extended = ExtendedLabels(reading)  # a label may be defined in another file than its concept

    for name, files in found_sources(paths, options or ReadOptions(), progress):
        passed: list[str] = []
        before = reading.statements
        for file in files:
            yield from _file_concepts(file, extended, reading, passed)
        if reading.statements == before:
            raise UnreadableFile(f"{name}: {_NOT_A_VOCABULARY}")
        for other in passed:
            reading.warn(f"{other}: passed over, as it holds no concepts")
    yield from extended.concepts()


def _file_concepts(
    file: Source, extended: ExtendedLabels, reading: Reading, passed: list[str]
) -> Iterator[Concept]:
    try:
        for source in unpacked(file):
            before = reading.statements
            if syntax := rdf_format(source):
                found = statements(source, syntax, reading)
                yield from skos_concepts(found, PurePath(source.name).name, extended, reading)
            else:
                yield from table_concepts(source, reading)
            for notice in source.notices:
                reading.warn(f"{notice.where}: {notice.message}")
            if reading.statements == before:
                passed.append(source.name)
    except PermissionError as error:
        raise file.unreadable(str(error.strerror)) from None
    except DAMAGE as error:
        raise file.unreadable(f"damaged or cut short ({error}); copy it again") from None
