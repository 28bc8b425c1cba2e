"""`make bench`: speed and memory against their targets, as ratios within one run."""

import gc
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import click
import psutil

from benchmarks.corpus import material
from benchmarks.queries import query_mix
from benchmarks.speed import Bench

_SPEED = ("loading", "searching", "peers", "writing", "serving", "growth", "tools")
_QUALITY = ("ranking", "languages", "overlap", "subjects", "duplicates")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice([*_SPEED, "quality"]))
@click.option("--size", default=100_000, show_default=True, help="Made-up records.")
@click.option("--rounds", default=3, show_default=True, help="Of loads, and of eight readers.")
@click.option("--solr/--no-solr", default=bool(shutil.which("mvn")), help="Run Solr as a peer.")
@click.option("--folder", type=click.Path(path_type=Path), help="Keep and reuse catalogues here.")
def main(parts: tuple[str, ...], size: int, rounds: int, solr: bool, folder: Path | None) -> None:
    """Runs every part unless some are named. A million records need about 12 GB of disk."""
    source = "../shared/real" if material().real else "the sample only"
    click.echo(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    click.echo(f"Corpus text from {source}. Times are p50 / p95.")
    query_mix()
    gc.freeze()  # or collections would walk the corpus's material in the middle of a timing
    with tempfile.TemporaryDirectory(prefix="opac-bench-") as scratch:
        (folder := (folder or Path(scratch)).absolute()).mkdir(parents=True, exist_ok=True)
        bench = Bench(folder, size, rounds, solr)
        with patch.dict(os.environ, OPAC_MODEL="off"):
            for part in (part for part in parts or _SPEED if part in _SPEED):
                busy = psutil.cpu_percent(interval=1)
                click.echo(f"\n== {part} (the machine was {busy:.0f}% busy just before)")
                getattr(bench, part)()
    names = (*_QUALITY, "solr_analysis") if solr else _QUALITY
    for name in names if material().real and (not parts or "quality" in parts) else ():
        click.echo(f"\n== {name}")
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False)


if __name__ == "__main__":  # Whoosh's writers may import this module again
    main()
