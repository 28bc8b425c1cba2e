"""Records out, in the formats that other libraries and reference managers read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from indexer.common.errors import BadRequest
from indexer.model import Record
from indexer.vocabulary import Thesaurus
from opac.formats.export.agris_ap import write_agris_ap
from opac.formats.export.bibtex import write_bibtex
from opac.formats.export.csl import write_csl
from opac.formats.export.dublin_core import write_dc
from opac.formats.export.isis import write_isis
from opac.formats.export.job import ExportJob
from opac.formats.export.marc import write_marc, write_marcxml
from opac.formats.export.ris import write_ris
from opac.formats.export.spreadsheet import write_csv, write_xlsx


class ExportFormat(NamedTuple):
    label: str
    media_type: str
    extension: str  # without the dot
    write: Callable[[Iterable[Record], ExportJob], Iterator[bytes]]


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    "agris-ap": ExportFormat("AGRIS AP", "application/xml", "xml", write_agris_ap),
    "isis": ExportFormat("CDS/ISIS", "application/octet-stream", "iso", write_isis),
    "marc": ExportFormat("MARC 21", "application/marc", "mrc", write_marc),
    "marcxml": ExportFormat("MARCXML", "application/marcxml+xml", "xml", write_marcxml),
    "dc": ExportFormat("Dublin Core", "application/xml", "xml", write_dc),
    "ris": ExportFormat("RIS", "application/x-research-info-systems", "ris", write_ris),
    "bibtex": ExportFormat("BibTeX", "application/x-bibtex", "bib", write_bibtex),
    "csl-json": ExportFormat(
        "CSL-JSON", "application/vnd.citationstyles.csl+json", "json", write_csl
    ),
    "csv": ExportFormat("CSV", "text/csv", "csv", write_csv),
    "xlsx": ExportFormat("Excel", _XLSX, "xlsx", write_xlsx),
}


def export(
    records: Iterable[Record],
    format: str,
    *,
    thesaurus: Thesaurus,
    report: Callable[[str], None],
    scheme: str | None = None,
    encoding: str | None = None,
    private_tags: Sequence[str] | None = None,
) -> Iterator[bytes]:
    """The file, piece by piece. At its end `report` is told, once a kind, what it could not hold.

    A wrong format, scheme or encoding is refused at once, before the first piece is asked for.
    """
    if format not in FORMATS:
        raise BadRequest(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if format != "isis" and (scheme or encoding):
        raise BadRequest(f"a scheme and an encoding can be chosen only for isis; {format} is UTF-8")
    job = ExportJob(thesaurus, scheme or "", encoding or "", private_tags)
    pieces = FORMATS[format].write(records, job)

    def reported() -> Iterator[bytes]:
        yield from pieces
        for line in job.losses():
            report(line)

    return reported()
