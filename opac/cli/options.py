"""Options and arguments that several commands take."""

import glob
import os
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from indexer.common.i18n import LANGUAGES, using
from indexer.intake import Corrections
from indexer.intake.folders import in_order
from opac.cli.output import warn
from opac.cli.progress import ProgressMeter
from opac.library import Library

Command = TypeVar("Command", bound=Callable[..., Any])

profile_option = click.option(
    "--profile", help="A scheme's name or file, where it cannot be detected."
)
encoding_option = click.option(
    "--encoding", help="Such as cp850 or tis-620, where it cannot be detected."
)
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Show what would change, and store nothing."
)
# Every command accepts --catalog, also one that needs no catalogue.
ignored_catalog_option = click.option("--catalog", hidden=True, expose_value=False)


def corrections_options(command: Command) -> Command:
    """Passes `corrections`."""

    @wraps(command)
    def corrected(maps: tuple[str, ...], kind: str | None, dates: str | None, **rest: Any) -> Any:
        pairs = [given.rpartition("=") for given in maps]
        if not all(header.strip() for header, _sign, _name in pairs):
            raise click.BadParameter('write it as "HEADER=field"', param_hint="--map")
        columns = {header.strip(): name.strip() for header, _sign, name in pairs}
        return command(corrections=Corrections.given(columns, kind or "", dates or ""), **rest)

    options = (
        click.option(
            "--dates",
            type=click.Choice(["day-first", "month-first", "auto"], case_sensitive=False),
            help="How to read 03/04/2004 in a spreadsheet.",
        ),
        click.option(
            "--kind",
            type=click.Choice(["publication", "project", "auto"], case_sensitive=False),
            help="What a spreadsheet's rows are.",
        ),
        click.option(
            "--map",
            "maps",
            multiple=True,
            metavar="HEADER=FIELD",
            help="Read a spreadsheet's column as this field, or as `ignore`. May be repeated.",
        ),
    )
    decorated = cast(Command, corrected)
    for option in options:
        decorated = option(decorated)
    return decorated


def output_option(text: str) -> Callable[[Command], Command]:
    file = click.Path(dir_okay=False, path_type=Path)
    return click.option("--output", metavar="FILE", type=file, help=text)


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
    meter = click.get_current_context().with_resource(ProgressMeter())
    library.catalog.tell = warn
    library.catalog.progress = partial(meter.show, "Indexing")
    return library
