"""Options and output that the commands share."""

import glob
import json
import os
import re
import secrets
import sys
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click
import msgspec

from indexer.catalog.journal import LoadReport
from indexer.common.errors import BadRequest
from indexer.common.i18n import LANGUAGES, _, using
from indexer.intake.folders import in_order
from indexer.model.entries import Batch
from indexer.vocabulary.analysis import read_library_files
from opac.cli.progress import ProgressMeter
from opac.library import Library
from opac.search.references import read_names

Command = TypeVar("Command", bound=Callable[..., Any])

_SHOWN_WARNINGS = 30
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def catalog_option(command: Command) -> Command:
    """Passes `library`."""

    def library(ctx: click.Context, param: click.Parameter, folder: Path | None) -> Library:
        earlier = ctx.meta.get("catalog")
        return watched(Library(folder or (Path(earlier) if earlier else None)))

    return click.option(
        "--catalog",
        "library",
        metavar="DIR",
        type=click.Path(file_okay=False, path_type=Path),
        callback=library,
        help="The catalogue's folder [default: $OPAC_CATALOG, else your data folder].",
    )(command)


def paths_argument(command: Command) -> Command:
    """Passes `paths`, with patterns such as *.iso expanded, since no Windows shell does that."""

    def paths(ctx: click.Context, param: click.Parameter, given: list[str]) -> tuple[Path, ...]:
        return tuple(Path(name) for pattern in given for name in _expanded(pattern))

    argument = click.argument("paths", nargs=-1, required=True, type=click.Path(), callback=paths)
    return argument(command)


def _expanded(pattern: str) -> list[str]:
    """A name that exists is no pattern. One that matches nothing is kept, to be reported."""
    if os.path.lexists(pattern):
        return [pattern]
    pattern = os.path.expanduser(os.path.expandvars(pattern))  # noqa: PTH111
    # Square brackets are tried as text first, since folders have names such as "[old]".
    for form in (pattern.replace("[", "[[]"), pattern):
        if names := glob.glob(form, recursive=True):  # noqa: PTH207
            return in_order(names)
    return [pattern]


def json_option(command: Command) -> Command:
    """Passes `as_json`."""

    def as_json(ctx: click.Context, param: click.Parameter, given: bool) -> bool:
        ctx.meta["json"] = given or bool(ctx.meta.get("json"))
        return bool(ctx.meta["json"])

    text = "Print one JSON document."
    option = click.option(
        "--json", "as_json", is_flag=True, is_eager=True, callback=as_json, help=text
    )
    return option(command)


def lang_option(command: Command) -> Command:
    """Runs a command that takes `library` in the language asked for, or else the catalogue's."""

    @wraps(command)
    def in_language(lang: str | None, **arguments: Any) -> Any:
        with using(lang or arguments["library"].settings.language):
            return command(**arguments)

    return click.option(
        "--lang",
        type=click.Choice(list(LANGUAGES), case_sensitive=False),
        help="The language of the report [default: the catalogue's].",
    )(cast(Command, in_language))


def watched(library: Library) -> Library:
    """Show on standard error when the catalogue is waiting or indexing."""
    meter = ProgressMeter()
    click.get_current_context().call_on_close(meter.stop)
    library.catalog.tell = warn
    library.catalog.progress = lambda done, total: meter.show("Indexing", done, total)
    return library


def print_json(document: object) -> None:
    click.get_current_context().meta["printed"] = True
    click.echo(json.dumps(msgspec.to_builtins(document), ensure_ascii=False, indent=2))


def say(text: str = "") -> None:
    """Print text that may come from a record, which must not be able to steer the terminal."""
    click.echo(_CONTROL.sub(" ", text))


def warn(text: str) -> None:
    click.echo(_CONTROL.sub(" ", text), err=True)


def load_and_report(
    library: Library, batches: Iterable[Batch], dry_run: bool, as_json: bool
) -> None:
    meter = ProgressMeter()
    try:
        report = library.catalog.load(map(meter.watching, batches), dry_run)
    finally:
        meter.stop()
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
        print_report(report)
    click.get_current_context().exit(1 if report.rejected or report.errors else 0)


def print_report(report: LoadReport) -> None:
    for file in report.files:
        if file.records:
            count = _("%(count)s read", count=f"{file.records:,}")
            say(f"{file.name}: {count} ({file.detected})")
    for change in report.changes:
        say(f"would be {change}")
    counts = counts_line(report)
    say(
        _("Dry run, nothing stored: %(counts)s.", counts=counts) if report.dry_run else f"{counts}."
    )
    if report.drafts:
        say(_("Drafts among them, hidden until checked: %(count)s.", count=f"{report.drafts:,}"))
    if report.rejected_file:
        say(_("The rejected records are in %(file)s", file=report.rejected_file))


def counts_line(report: LoadReport) -> str:
    names = ("added", "updated", "unchanged", "deleted", "rejected")
    return _(
        "%(added)s added, %(updated)s updated, %(unchanged)s unchanged, "
        "%(deleted)s deleted, %(rejected)s rejected",
        **{name: f"{getattr(report, name):,}" for name in names},
    )


# Writing a file so that it is whole or not there.


def write_output(pieces: Iterable[bytes], path: Path | None) -> None:
    """To standard output if there is no path. A file already there outlives a failure."""
    if path is None or str(path) == "-":
        stream = sys.stdout.buffer
        stream.writelines(pieces)
        stream.flush()
        return
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as file:
                file.writelines(pieces)
        else:
            _replace(path.resolve(), pieces)
    except OSError as error:
        raise BadRequest(f"{path}: cannot be written: {error.strerror or error}") from None


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    partial = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        with partial.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
