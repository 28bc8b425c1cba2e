"""`opac harvest`."""

import click

from opac.cli.load import load_and_report
from opac.cli.options import (
    catalog_option,
    json_option,
    lang_option,
)
from opac.cli.output import warn
from opac.exchange.harvester import harvested_batches
from opac.library import Library


@click.command()
@click.argument("url")
@click.option("--prefix", help="The metadata format [default: the one that gives most].")
@click.option("--set", "set_spec", default="", metavar="SET", help="Only this set.")
@click.option("--full", is_flag=True, help="Fetch every record, not only what has changed.")
@click.option("--encoding", help="Such as tis-620, where it cannot be detected.")
@lang_option
@catalog_option
@json_option
def harvest(
    url: str,
    prefix: str | None,
    set_spec: str,
    full: bool,
    encoding: str | None,
    library: Library,
    as_json: bool,
) -> None:
    """Load what has changed in the OAI-PMH repository at URL since it was last harvested."""
    options = {"prefix": prefix or "", "set_spec": set_spec, "encoding": encoding or ""}
    with harvested_batches(library, url, warn, full=full, transport=None, **options) as found:
        load_and_report(library, found, False, as_json)
