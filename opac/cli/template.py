"""`opac template`."""

from pathlib import Path

import click

from indexer.common.errors import BadRequest
from indexer.common.i18n import LANGUAGES
from indexer.intake.schemes.spreadsheet.columns import header_in, vocabulary
from opac.cli.options import (
    ignored_catalog_option,
    output_option,
)
from opac.cli.output import warn, write_output
from opac.formats.export.spreadsheet import csv_bytes, xlsx_bytes

_KINDS = ["publications", "projects", "publication", "project"]


@click.command()
@click.argument(
    "kind", default=_KINDS[0], type=click.Choice(_KINDS, False), metavar="[publications|projects]"
)
@output_option("A new .xlsx, .csv or .tsv file [default: CSV on standard output].")
@click.option("--lang", type=click.Choice(list(LANGUAGES)), default="en", help="Of the headers.")
@ignored_catalog_option
def template(kind: str, output: Path | None, lang: str) -> None:
    """Write an empty sheet for publications or projects, to fill in and load."""
    columns = vocabulary()["template"][kind.lower().removesuffix("s")]
    headers = [header_in(column, lang) for column in columns]
    suffix = output.suffix.lower() if output else ".csv"
    if suffix not in (".xlsx", ".csv", ".tsv"):
        raise BadRequest(f"{output}: the name must end in .xlsx, .csv or .tsv")
    if output and output.is_file() and output.stat().st_size:
        raise BadRequest(f"{output} is already there, and may hold your work; choose another name")
    separator = "\t" if suffix == ".tsv" else ","
    sheet = xlsx_bytes(headers, []) if suffix == ".xlsx" else csv_bytes(headers, [], separator)
    write_output(sheet, output)
    if output:
        warn(f"Wrote {output}. Fill in one record a row, then run: opac load {output}")
