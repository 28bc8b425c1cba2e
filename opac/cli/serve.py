"""`opac serve` and `opac demo`."""

import gc
import logging
import os
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from importlib import resources
from pathlib import Path

import click
from flask import Flask
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from indexer.common.errors import CatalogError, EngineUnavailable, OpacError
from indexer.index.workers import core_count
from indexer.intake import batches
from opac.cli.options import (
    catalog_option,
    ignored_catalog_option,
    watched,
)
from opac.cli.output import warn
from opac.cli.siblings import SharedLimiter, Sibling, siblings
from opac.library import Library
from opac.settings import Settings
from opac.staff.accounts import Accounts
from opac.web import create_app

_GC_THRESHOLD = 50_000  # objects; at Python's 700, it keeps walking through the word lists
_MOST_PROCESSES = 4  # unless the settings ask for more; each needs its own memory

_port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True
)
_host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other computers in."
)


@click.command()
@_host_option
@_port_option
@catalog_option
def serve(host: str, port: int, library: Library) -> None:
    """Serve the catalogue until Ctrl+C."""
    _run(Library(library.folder, serving=True), host, port, _process_count(library.settings))


@click.command()
@_host_option
@_port_option
@ignored_catalog_option
def demo(host: str, port: int) -> None:
    """Serve the made-up sample records from a temporary catalogue of their own."""
    with tempfile.TemporaryDirectory(prefix="opac-demo-", ignore_cleanup_errors=True) as folder:
        # Not the user's settings, which might name a real Solr collection.
        library = watched(Library(Path(folder), settings=Settings(demo=True, project_offers=True)))
        library.catalog.load(batches(sample_files(), library.read_options()))
        _run(library, host, port)


def sample_files() -> list[Path]:
    folder = Path(str(resources.files("opac_data"))) / "sample"
    return sorted(path for path in folder.iterdir() if path.suffix not in (".md", ".txt"))


def _run(library: Library, host: str, port: int, processes: int = 1) -> None:
    settings = library.settings
    try:
        library.searcher()
    except EngineUnavailable as error:
        warn(f"Not ready yet: {error}")
    app = create_app(library)
    try:
        sockets = _listening(host, port)
        server = _server(app, sockets, settings)
    except (OSError, ValueError) as error:
        raise OpacError(f"cannot listen on {host}:{port} ({error}); try another --port") from None
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    shown = f"[{host}]" if ":" in host else host
    port = sockets[0].getsockname()[1]
    click.echo(f"Serving on http://{shown}:{port}/ (Ctrl+C stops it)")
    _invite_first_admin(library, settings.base_url.rstrip("/") or f"http://{shown}:{port}")
    app.extensions["opac.chores"].keep_looking()
    limiter = app.extensions.get("rate_limiter")
    others = siblings(processes - 1, _assist, library.folder, settings, sockets, limiter)
    with suppress(KeyboardInterrupt), others:
        server.run()


def _invite_first_admin(library: Library, site: str) -> None:
    with suppress(CatalogError):  # a folder that may only be read has no desk
        if secret := library.keeps_store and Accounts(library.folder).invite_first_admin():
            site = site.replace("//0.0.0.0:", "//127.0.0.1:").replace("//*:", "//127.0.0.1:")
            click.echo(
                "The staff desk has no account. Make the first one, once, at\n"
                f"{site}/desk/first-admin/{secret}"
            )


def _assist(sibling: Sibling) -> None:
    """What every process but the first does."""
    try:
        library = Library(sibling.folder, serving=True, settings=sibling.settings)
        library.follows_file = True
        app = create_app(library)
        if "rate_limiter" in app.extensions:
            app.extensions["rate_limiter"] = SharedLimiter(sibling.line)
        _server(app, sibling.sockets(), sibling.settings).run()
    except Exception as error:
        warn(f"Error: {error}")
    os._exit(1)  # the first process notices, and starts another


def _server(
    app: Flask, sockets: list[socket.socket], settings: Settings
) -> BaseWSGIServer | MultiSocketServer:
    gc.set_threshold(_GC_THRESHOLD)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return create_server(
        app,
        sockets=sockets,
        threads=settings.threads,
        ident="opac",
        # The site refuses a long body in its own words; this stops one that never ends.
        max_request_body_size=max(
            settings.max_request_bytes * 16,
            settings.max_proposal_bytes * 4,
            settings.max_upload_bytes * 2,
        ),
        clear_untrusted_proxy_headers=not settings.trusted_proxies,
    )


def _process_count(settings: Settings) -> int:
    if sys.platform == "win32":  # there a process cannot inherit a socket as a descriptor
        return 1
    return settings.processes or min(core_count(), _MOST_PROCESSES)


def _listening(host: str, port: int) -> list[socket.socket]:
    """Waitress would set SO_REUSEADDR first, with which Windows binds a busy port silently."""
    name = None if host == "*" else host.strip("[]")
    found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    addresses = {address: family for family, _, _, _, address in found}
    return [socket.create_server(address, family=family) for address, family in addresses.items()]
