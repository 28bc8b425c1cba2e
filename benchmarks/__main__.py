"""`make bench`: speed and memory against their targets, as ratios within one run."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from benchmarks import speed
from benchmarks.corpus import material

_QUALITY = ("ranking", "languages", "overlap", "subjects", "duplicates")


@click.command()
@click.option("--sizes", default="10000,100000,1000000", show_default=True)
@click.option("--baseline", type=int, default=100_000, help="Records in plain Whoosh; 0 for none.")
@click.option("--solr/--no-solr", default=bool(shutil.which("mvn")), help="Run Solr as the peer.")
@click.option("--quality/--no-quality", default=True, help="Also run the quality benchmarks.")
@click.option("--folder", type=click.Path(path_type=Path), help="Keep the catalogues here.")
def main(sizes: str, baseline: int, solr: bool, quality: bool, folder: Path | None) -> None:
    """A million records need about 20 GB of disk."""
    source = "../shared/real" if material().real else "the sample only"
    click.echo(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    click.echo(f"Corpus text from {source}. Times are p50 / p95.")
    with tempfile.TemporaryDirectory(prefix="opac-bench-") as scratch:
        speed.run(folder or Path(scratch), sorted(map(int, sizes.split(","))), baseline, solr)
    names = (*_QUALITY, "solr_analysis") if solr else _QUALITY
    for name in names if quality and material().real else ():
        click.echo(f"\n== {name}")
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False)


main()
