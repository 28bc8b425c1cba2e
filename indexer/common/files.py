"""Writing files so that a power cut leaves the old one or the new one."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

STORE_FILE = "catalog.sqlite"  # it marks a folder as a catalogue


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to, which takes the place of `path` if all goes well."""
    scratch = path.with_name(f"{path.name}.part")
    scratch.unlink(missing_ok=True)
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        _replace(scratch, path)
        sync_folder(path.parent)
    finally:
        scratch.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    if sys.platform != "win32":  # Windows cannot open a folder, and journals its entries
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _replace(scratch: Path, path: Path) -> None:
    for _ in range(50):
        try:
            scratch.replace(path)
            return
        except PermissionError:  # on Windows, while a reader has the old file open
            time.sleep(0.02)
    scratch.replace(path)
