"""`opac verify`, `opac remap`, `opac reindex`, `opac backup` and `opac restore`."""

from functools import partial
from pathlib import Path

import click

from indexer.catalog.remapping import Survey
from opac.cli.load import report_load, warn_of_faulty_names
from opac.cli.options import (
    catalog_option,
    dry_run_option,
    json_option,
    lang_option,
)
from opac.cli.output import answer, print_json, say, warn
from opac.cli.progress import ProgressMeter
from opac.library import Library
from opac.settings import SETTINGS_FILE


@click.command()
@lang_option
@catalog_option
@json_option
def verify(library: Library, as_json: bool) -> None:
    """Read the store and the index through. A faulty index is rebuilt.

    It also says whether `opac remap` would change any records.
    """
    damage, repaired = library.catalog.verify()
    for fault in damage:
        warn(f"Error: {fault}; restore a backup")
    for fault in repaired:
        warn(f"Repaired by building the index anew: {fault}")
    found = Survey() if damage else library.catalog.survey()
    if as_json:
        verdict = {"ok": not damage, "problems": damage, "repaired": repaired}
        print_json(verdict | {"remap": found.outdated, "advice": found.advice})
    elif not damage:
        say("The store is sound, and the index agrees with it.")
        for advice in found.advice:
            say(advice)
    click.get_current_context().exit(1 if damage else 0)


@click.command()
@dry_run_option
@click.option(
    "--profile",
    "scheme_files",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path),
    help="A scheme file of your own, where it is not found. May be repeated.",
)
@lang_option
@catalog_option
@json_option
def remap(dry_run: bool, scheme_files: tuple[Path, ...], library: Library, as_json: bool) -> None:
    """Map the stored source fields again, by today's rules. Every record keeps its id."""
    with ProgressMeter() as meter:
        report = library.catalog.remap(dry_run, scheme_files, partial(meter.show, "Mapping"))
    report_load(report, as_json)


@click.command()
@catalog_option
@json_option
def reindex(library: Library, as_json: bool) -> None:
    """Build the index anew from the store. Searching goes on meanwhile."""
    library.catalog.reindex()
    warn_of_faulty_names(library)
    _done(library, "Indexed", as_json)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@catalog_option
@json_option
def backup(file: Path, library: Library, as_json: bool) -> None:
    """Copy records, thesaurus, settings and word lists into FILE, also while serving."""
    library.catalog.backup(file, [SETTINGS_FILE])
    answer(as_json, {"file": str(file)}, f"Saved the catalogue in {file}")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@catalog_option
@json_option
def restore(file: Path, library: Library, as_json: bool) -> None:
    """Replace the catalogue with the backup in FILE. The present store is kept beside it."""
    if aside := library.catalog.restore(file, [SETTINGS_FILE]):
        warn(f"The store as it was is now {aside}")
    _done(library, "Restored", as_json)


def _done(library: Library, verb: str, as_json: bool) -> None:
    records = library.searcher().count()
    answer(as_json, {"records": records}, f"{verb} {records:,} records.")
