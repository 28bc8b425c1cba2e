"""`opac thesaurus`: add a vocabulary to the shipped glossary."""

from pathlib import Path

import click

from opac.cli.options import (
    catalog_option,
    json_option,
    paths_argument,
)
from opac.cli.output import print_json, say, warn
from opac.cli.progress import ProgressMeter
from opac.library import Library


@click.group()
def thesaurus() -> None:
    """Manage the vocabulary behind descriptors and cross-language search."""


@thesaurus.command()
@paths_argument
@click.option(
    "--language",
    "languages",
    metavar="CODE",
    multiple=True,
    help="Keep terms in this language too, besides en, id, th, la, fr and es. Repeatable.",
)
@click.option("--encoding", help="Of files that are not UTF-8 [default: detected for tables].")
@catalog_option
@json_option
def load(
    paths: tuple[Path, ...],
    languages: tuple[str, ...],
    encoding: str | None,
    library: Library,
    as_json: bool,
) -> None:
    """Add SKOS (RDF/XML, Turtle, N-Triples) or CSV files, compressed or not.

    Records already in the catalogue are indexed again with the new terms.
    """
    from indexer.intake.thesauri import Reading, read_concepts

    reading, options = Reading(languages), library.read_options(encoding=encoding)

    def progress(name: str, done: int, size: int) -> None:
        meter.show(f"Reading {name}", done, size)

    # Read to the end first, so that the catalogue is not locked meanwhile.
    with ProgressMeter() as meter:
        concepts = list(read_concepts(paths, options, reading, progress))
    if reading.left_out:
        left_out = ", ".join(sorted(reading.left_out))
        reading.warn(f"Terms in these languages were not kept (see --language): {left_out}")
    for warning in reading.warnings:
        warn(warning)
    count = library.catalog.add_concepts(concepts)
    if as_json:
        print_json({"concepts": count, "rejected": reading.rejected, "warnings": reading.warnings})
    else:
        left = f"; {reading.rejected:,} rows or lines left out" if reading.rejected else ""
        say(f"{count:,} {'concept' if count == 1 else 'concepts'} loaded{left}.")
    click.get_current_context().exit(1 if reading.rejected else 0)
