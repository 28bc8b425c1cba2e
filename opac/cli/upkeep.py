"""`opac verify`, `opac remap`, `opac reindex`, `opac backup` and `opac restore`."""

from functools import partial
from pathlib import Path

import click

from indexer.catalog.remapping import Survey
from opac.cli.common import (
    catalog_option,
    json_option,
    lang_option,
    print_json,
    report_load,
    say,
    warn,
    warn_of_faulty_names,
)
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
@click.option("--dry-run", is_flag=True, help="Show what would change, and store nothing.")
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
    meter = ProgressMeter()
    try:
        report = library.catalog.remap(dry_run, scheme_files, partial(meter.show, "Mapping"))
    finally:
        meter.stop()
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
    if as_json:
        print_json({"file": str(file)})
    else:
        say(f"Saved the catalogue in {file}")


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
    records = library.view().count()
    if as_json:
        print_json({"records": records})
    else:
        say(f"{verb} {records:,} records.")
