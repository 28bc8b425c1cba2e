"""`opac harvest`."""

from importlib.metadata import version

import click
import httpx

from indexer.common.errors import BadRequest
from opac.cli.load import load_and_report
from opac.cli.options import (
    catalog_option,
    json_option,
    lang_option,
)
from opac.cli.output import warn
from opac.exchange.harvester import Harvester
from opac.exchange.oai_client import OaiClient
from opac.library import Library

_OWN_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken")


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
    address = _address(url)
    prefix = prefix or address.params.get("metadataPrefix")
    set_spec = set_spec or address.params.get("set", "")
    for name in _OWN_ARGUMENTS:  # people paste the address of a response
        address = address.copy_remove_param(name)
    timeout, agent = library.settings.harvest_timeout, {"User-Agent": f"opac/{version('opac')}"}
    with httpx.Client(timeout=timeout, headers=agent, follow_redirects=True) as http:
        client = OaiClient(http, str(address), library.read_options(encoding=encoding), warn)
        harvester = Harvester(client, prefix, set_spec, library.catalog.note)
        load_and_report(library, harvester.batches(full=full), False, as_json)


def _address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url.strip())
    except httpx.InvalidURL as error:
        raise BadRequest(f"{url}: not an address ({error})") from None
    if address.scheme not in ("http", "https") or not address.host:
        raise BadRequest(f"{url}: a repository's address starts with http:// or https://")
    return address
