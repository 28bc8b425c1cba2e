"""What commands write: text, JSON and files."""

import json
import os
import re
import secrets
import sys
from collections.abc import Iterable
from pathlib import Path

import click
import msgspec

from indexer.common.errors import BadRequest

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def print_json(document: object) -> None:
    click.get_current_context().meta["printed"] = True
    click.echo(json.dumps(msgspec.to_builtins(document), ensure_ascii=False, indent=2))


def answer(as_json: bool, document: object, text: str) -> None:
    """A result that is one line of text, or one JSON document."""
    if as_json:
        print_json(document)
    else:
        say(text)


def say(text: str = "") -> None:
    """Print text that may come from a record, which must not be able to steer the terminal."""
    click.echo(_CONTROL.sub(" ", text))


def warn(text: str) -> None:
    click.echo(_CONTROL.sub(" ", text), err=True)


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
