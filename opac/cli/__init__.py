"""The `opac` command. A command's module is imported only when that command runs."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from indexer.common.errors import OpacError

# name: its module here, and its line in `opac --help`
COMMANDS = {
    "demo": ("serve", "Serve a catalogue of made-up sample records."),
    "load": ("load", "Load files, folders or archives."),
    "serve": ("serve", "Serve the catalogue."),
    "search": ("search", "Search the catalogue."),
    "show": ("search", "Show a record, or its card."),
    "overlap": ("overlap", "Check a proposal against ongoing and published research."),
    "model": ("model", "Install, check or remove the language model."),
    "embed": ("model", "Compute the records' vectors, and wait for them."),
    "duplicates": ("duplicates", "List records that describe the same work."),
    "validate": ("validate", "Check files against their cataloguing rules."),
    "template": ("template", "Write an empty spreadsheet to fill in."),
    "thesaurus": ("thesaurus", "Add a vocabulary such as AGROVOC."),
    "export": ("export", "Write records in an exchange format."),
    "harvest": ("harvest", "Load records from an OAI-PMH repository."),
    "stats": ("search", "Count the records."),
    "log": ("load", "List past loads, or show the report of one."),
    "undo": ("load", "Undo a load."),
    "user": ("user", "Manage the accounts of the staff desk."),
    "verify": ("upkeep", "Check the store and the index."),
    "remap": ("upkeep", "Map the stored source fields again, by today's rules."),
    "reindex": ("upkeep", "Build the index anew."),
    "backup": ("upkeep", "Copy the catalogue into one file."),
    "restore": ("upkeep", "Replace the catalogue with a backup."),
}


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        # On Windows, Click would turn the query "padi*" into the names of files.
        return super().main(*args, **{**options, "windows_expand_args": False})

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"opac.cli.{COMMANDS[cmd_name][0]}")
        command: click.Command = getattr(module, cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OpacError as error:
            click.echo(f"Error: {error}", err=True)
            if ctx.meta.get("json") and not ctx.meta.get("printed"):
                import json

                click.echo(json.dumps({"error": str(error)}, ensure_ascii=False))
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--catalog", metavar="DIR", help="The catalogue's folder; also after the command.")
@click.option("--json", "as_json", is_flag=True, hidden=True)
@click.version_option(package_name="opac")
@click.pass_context
def main(ctx: click.Context, catalog: str | None, as_json: bool) -> None:
    """A library catalogue for agricultural research in English, Indonesian and Thai."""
    ctx.meta.update(catalog=catalog, json=as_json)
    # Thai must survive a pipe on Windows, whose default there is a one-byte code page.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
