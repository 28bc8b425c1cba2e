"""`opac load`, `opac log` and `opac undo`, and the report of a load."""

from collections.abc import Iterable
from pathlib import Path

import click
import msgspec

from indexer.catalog.journal import LoadReport
from indexer.common.errors import BadRequest
from indexer.common.i18n import _
from indexer.index.workers import collect_seldom
from indexer.intake import Corrections, batches
from indexer.model.entries import Batch
from indexer.vocabulary.analysis import read_library_files
from opac.cli.columns import sheet_lines
from opac.cli.options import (
    catalog_option,
    corrections_options,
    dry_run_option,
    encoding_option,
    json_option,
    lang_option,
    paths_argument,
    profile_option,
)
from opac.cli.output import answer, print_json, say, warn
from opac.cli.progress import ProgressMeter
from opac.library import Library
from opac.search.references import read_names

_LISTED_LOADS = 50
_SHOWN_WARNINGS = 30


@click.command()
@paths_argument
@profile_option
@encoding_option
@corrections_options
@dry_run_option
@lang_option
@catalog_option
@json_option
def load(
    paths: tuple[Path, ...],
    profile: str | None,
    encoding: str | None,
    corrections: Corrections,
    dry_run: bool,
    library: Library,
    as_json: bool,
) -> None:
    """Load files, folders or archives. Format, scheme and encoding are detected."""
    found = batches(list(paths), library.read_options(profile, encoding, corrections))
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
        outcome = _counts_line(report) if report.finished else "interrupted"
        names = [file.name for file in report.files]
        files = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
        say(f"{report.number:>4}  {started}  {outcome}{' (undone)' if undone else ''}  {files}")
        if number:
            for line in (*report.warnings, *report.errors):
                say(line)
            _print_report(report)
    if not loads:
        say("Nothing has been loaded yet.")


@click.command()
@click.argument("number", type=click.IntRange(1, 2**62), required=False)
@dry_run_option
@lang_option
@catalog_option
@json_option
def undo(number: int | None, dry_run: bool, library: Library, as_json: bool) -> None:
    """Undo load NUMBER, or the last that changed anything. Records changed since are left."""
    report = library.catalog.undo(number, dry_run=dry_run)
    said = _("Undid load %(number)s. Records put back as they were: %(count)s.")
    if dry_run:
        said = _("Dry run of undoing load %(number)s. Records to put back: %(count)s.")
    lines = [said % {"number": report.load, "count": f"{report.records:,}"}]
    if report.kept:
        lines.append(
            _("Changed since, and so left as they are: %(count)s.", count=f"{report.kept:,}")
        )
    for one in report.changed_since:
        who = one.by or _("load %(number)s", number=one.load)
        lines.append(f"  {one.id}  {one.at}  {who}  {one.title}")
    answer(as_json, msgspec.to_builtins(report), "\n".join(lines))


def load_and_report(
    library: Library, batches: Iterable[Batch], dry_run: bool, as_json: bool
) -> None:
    collect_seldom()
    with ProgressMeter() as meter:
        report = library.catalog.load(map(meter.watching, batches), dry_run)
    warn_of_faulty_names(library)
    report_load(report, as_json)


def warn_of_faulty_names(library: Library) -> None:
    if names := read_library_files(library.folder).get("names.txt"):
        for fault in read_names(names)[1]:
            warn(fault)


def report_load(report: LoadReport, as_json: bool) -> None:
    """Print a load's outcome and exit with its status."""
    for warning in report.warnings[:_SHOWN_WARNINGS]:
        warn(warning)
    if (more := len(report.warnings) + report.more_warnings - _SHOWN_WARNINGS) > 0:
        rest = _("see `opac log %(number)s`", number=report.number)
        rest = _("--json lists them") if report.dry_run else rest
        warn(_("... and %(count)s more warnings; %(rest)s.", count=f"{more:,}", rest=rest))
    if as_json:
        print_json(report)
    report.raise_if_nothing_read()
    for error in report.errors:
        warn(f"Error: {error}")
    if not as_json:
        _print_report(report)
    click.get_current_context().exit(1 if report.rejected or report.errors else 0)


def _print_report(report: LoadReport) -> None:
    for file in report.files:
        if file.records:
            count = _("%(count)s read", count=f"{file.records:,}")
            say(f"{file.name}: {count} ({file.detected})")
            for sheet in file.sheets:
                for line in sheet_lines(sheet, named=sheet.name != file.name):
                    say(line)
    for change in report.changes:
        say(f"would be {change}")
    counts = _counts_line(report)
    if report.dry_run:
        say(_("Dry run, nothing stored: %(counts)s.", counts=counts))
    else:
        say(f"{counts}.")
    if report.drafts:
        say(_("Drafts among them, hidden until checked: %(count)s.", count=f"{report.drafts:,}"))
    if report.rejected_file:
        say(_("The rejected records are in %(file)s", file=report.rejected_file))


def _counts_line(report: LoadReport) -> str:
    names = ("added", "updated", "unchanged", "deleted", "rejected")
    return _(
        "%(added)s added, %(updated)s updated, %(unchanged)s unchanged, "
        "%(deleted)s deleted, %(rejected)s rejected",
        **{name: f"{getattr(report, name):,}" for name in names},
    )
