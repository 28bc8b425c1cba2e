"""Files on disk: which there are, in what order they load, and what lies beside them."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath
from typing import TypeVar

from analyzers.languages import languages
from indexer.common.files import STORE_FILE
from indexer.intake.source import ReadOptions, Source

_Path = TypeVar("_Path", bound=PurePath)

_LANGUAGE_FOLDERS = (*languages(), "es", "fr", "pt")


def in_order(names: Iterable[str]) -> list[str]:
    """As people number files: caris.iso, caris-update2.iso, caris-update10.iso."""

    def key(name: str) -> tuple[list[str], str]:
        stem = re.sub(r"\.\w{1,4}(\.gz)?$", "", name.lower())
        return re.sub(r"\d+", lambda digits: digits[0].zfill(12), stem).split("/"), name

    return sorted(names, key=key)


def files_under(folder: Path, refused: Callable[[OSError], None]) -> list[str]:
    """Relative names. Links to folders are not followed, nor is a catalogue's own folder read."""
    names = []
    for parent, children, files in os.walk(folder, onerror=refused):
        children[:] = [child for child in children if not child.startswith(".")]
        if STORE_FILE in files:
            children.clear()
            continue
        inside = Path(parent).relative_to(folder)
        names += [(inside / file).as_posix() for file in files if Path(parent, file).is_file()]
    return in_order(names)


def sibling_names(path: _Path, extension: str) -> list[_Path]:
    """Where a master file's XRF or FDT may be. ABCD keeps the FDT under def/<language>."""
    name = re.sub(r"(?i)\.\w+(\.gz)?$", "", path.name) + f".{extension}"
    found = [path.with_name(name), path.with_name(f"{name}.gz")]
    if extension == "fdt":
        found += [path.parent.parent / "def" / language / name for language in _LANGUAGE_FOLDERS]
    return found


def file_source(path: Path, name: str, options: ReadOptions) -> Source:
    def sibling(extension: str) -> Source | None:
        found = next(filter(None, map(_in_any_case, sibling_names(path, extension))), None)
        return (
            file_source(found, str(PurePath(name).parent / found.name), options) if found else None
        )

    return Source(name, lambda: path.open("rb"), path.stat().st_size, options, sibling)


def _in_any_case(path: Path) -> Path | None:
    if path.is_file():
        return path
    if not path.parent.is_dir():
        return None
    wanted = path.name.lower()
    names = (name for name in os.listdir(path.parent) if name.lower() == wanted)  # noqa: PTH208
    return next((path.with_name(name) for name in names), None)
