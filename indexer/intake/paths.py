"""The batches that a list of paths stands for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO
from pathlib import Path

from indexer.errors import UnreadableFile
from indexer.i18n import _
from indexer.intake.archives import archive_kind
from indexer.intake.detection import format_of, is_stray, is_used_by_master, suffix
from indexer.intake.folders import file_source, files_under
from indexer.intake.notices import passed_over
from indexer.intake.profiles import own_table, profile_names, scheme_path
from indexer.intake.reading import Reading, is_update
from indexer.model.entries import Batch, Item, Notice
from indexer.readers.decoding import encoding_name
from indexer.readers.source import ReadOptions, Source

_MANY_FILES, _SMALL_BYTES = 50, 200_000


def batches(paths: Iterable[str | Path], options: ReadOptions | None = None) -> list[Batch]:
    """One batch for each file or archive, named or found in a folder, each given once."""
    options = _checked(options or ReadOptions())
    found: dict[str, Batch] = {}
    for path in map(Path, paths):
        for batch in _folder(path, options) if path.is_dir() else [_file(path, options)]:
            found.setdefault(batch.origin, batch)
    if scheme := scheme_path(options):  # for `opac remap`, which must find it again
        for batch in found.values():
            batch.notes[f"scheme {batch.origin}"] = str(scheme.resolve())
    return list(found.values())


def read_bytes(data: bytes, name: str, options: ReadOptions | None = None) -> Iterator[Item]:
    checked = _checked(options or ReadOptions())
    return _batch(name, name, lambda: Source.of_bytes(data, name, checked), len(data), True).read()


def _checked(options: ReadOptions) -> ReadOptions:
    """A mistyped option is refused before anything is read."""
    if options.encoding:
        encoding_name(options.encoding)
    if options.profile and options.profile.lower() in profile_names():
        return replace(options, profile=options.profile.lower())
    own_table(options)
    return options


def _batch(name: str, origin: str, source: Callable[[], Source], size: int, named: bool) -> Batch:
    def read() -> Iterator[Item]:
        try:
            opened = source()
        except OSError as error:
            raise UnreadableFile(f"{name}: {error.strerror}") from None
        yield from Reading(batch, opened, named=named).items()

    batch = Batch(name, origin, read, size)
    return batch


def _file(path: Path, options: ReadOptions, *, named: bool = True) -> Batch:
    if not path.is_file():
        cause = _("not a file") if path.exists() else _("no such file or folder")
        raise UnreadableFile(f"{path}: {cause}")
    if suffix(path.name) in (".xrf", ".fdt"):
        # `opac load *` names these too; they stand for their master file.
        master = file_source(path, str(path), options).sibling("mst")
        path = Path(master.name) if master else path
    name, size = str(path), path.stat().st_size
    return _batch(name, str(path.resolve()), lambda: file_source(path, name, options), size, named)


def _folder(folder: Path, options: ReadOptions) -> list[Batch]:
    notices: list[Notice] = []

    def refused(error: OSError) -> None:
        message = _("could not be opened: %(error)s", error=error.strerror)
        notices.append(Notice(str(error.filename), message))

    found: list[Batch] = []
    updates: list[Batch] = []
    passed = []
    names = files_under(folder, refused)
    if together := _one_record_files(folder, names, options):
        found.append(_together(folder, together, options))
    for name in (name for name in names if name not in together):
        source = file_source(folder / name, str(folder / name), options)
        if _may_hold_records(source):
            batch = _file(folder / name, options, named=False)
            (updates if is_update(source) else found).append(batch)
        elif not is_used_by_master(source):
            passed.append(name)
    found += updates
    if passed:
        notices.insert(0, passed_over(str(folder), passed))
    if not found:
        detail = f" ({notices[0].message})" if notices else ""
        cause = _("no file of catalogue records in this folder")
        raise UnreadableFile(f"{folder}: {cause}{detail}")
    if notices:
        found.append(Batch(str(folder), str(folder.resolve()), lambda: iter(notices)))
    return found


def _one_record_files(folder: Path, names: list[str], options: ReadOptions) -> dict[str, int]:
    """A harvest leaves thousands of small XML files, too many to commit and list one by one."""
    sizes = {name: (folder / name).stat().st_size for name in names if suffix(name) == ".xml"}
    small = {name: size for name, size in sizes.items() if size < _SMALL_BYTES}
    sources = (file_source(folder / name, name, options) for name in small)
    return small if len(small) > _MANY_FILES and any(map(_may_hold_records, sources)) else {}


def _together(folder: Path, sizes: dict[str, int], options: ReadOptions) -> Batch:
    def read() -> Iterator[Item]:
        listed = [partial(file_source, folder / one, str(folder / one), options) for one in sizes]
        whole = Source(name, BytesIO, batch.size, options)
        return Reading(batch, whole, named=False).items_of(listed)

    name = str(folder / "*.xml")
    batch = Batch(name, str(folder.resolve() / "*.xml"), read, sum(sizes.values()))
    return batch


def _may_hold_records(source: Source) -> bool:
    try:
        return not is_stray(source) and bool(archive_kind(source) or format_of(source))
    except (OSError, UnreadableFile):
        return True  # reading it will say what is wrong
