"""`opac load`, `opac log` and `opac undo`."""

from pathlib import Path

import click
import msgspec

from indexer.common.errors import BadRequest
from indexer.intake import batches
from opac.cli.common import (
    catalog_option,
    counts_line,
    json_option,
    lang_option,
    load_and_report,
    paths_argument,
    print_json,
    print_report,
    say,
)
from opac.library import Library

_LISTED_LOADS = 50


@click.command()
@paths_argument
@click.option("--profile", help="A scheme's name or file, where it cannot be detected.")
@click.option("--encoding", help="Such as cp850 or tis-620, where it cannot be detected.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and store nothing.")
@lang_option
@catalog_option
@json_option
def load(
    paths: tuple[Path, ...],
    profile: str | None,
    encoding: str | None,
    dry_run: bool,
    library: Library,
    as_json: bool,
) -> None:
    """Load files, folders or archives. Format, scheme and encoding are detected."""
    found = batches(list(paths), library.read_options(profile, encoding))
    load_and_report(library, found, dry_run, as_json)


@click.command()
@click.argument("number", type=click.IntRange(1, 2**62), required=False)
@lang_option
@catalog_option
@json_option
def log(number: int | None, library: Library, as_json: bool) -> None:
    """List the latest loads, or show the whole report of load NUMBER."""
    loads = library.catalog.log(_LISTED_LOADS, number)
    if number and not loads:
        raise BadRequest(f"there is no load {number}")
    if as_json:
        rows = [{"started": a, "undone": b or None, **msgspec.to_builtins(c)} for a, b, c in loads]
        print_json({"loads": rows})
        return
    for started, undone, report in loads:
        outcome = counts_line(report) if report.finished else "interrupted"
        names = [file.name for file in report.files]
        files = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
        say(f"{report.number:>4}  {started}  {outcome}{' (undone)' if undone else ''}  {files}")
        if number:
            for line in (*report.warnings, *report.errors):
                say(line)
            print_report(report)
    if not loads:
        say("Nothing has been loaded yet.")


@click.command()
@catalog_option
@json_option
def undo(library: Library, as_json: bool) -> None:
    """Undo the last load that changed anything."""
    number, records = library.catalog.undo()
    if as_json:
        print_json({"load": number, "records": records})
    else:
        say(f"Undid load {number}. Records put back as they were: {records:,}.")
