"""From paths to batches of records: each file or archive, read from end to end."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path, PurePath
from typing import IO

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _, ngettext
from indexer.common.stages import ahead
from indexer.intake.archives import DAMAGE, ExpansionLimit, archive_kind, gunzipped, members
from indexer.intake.containers.xml import opening_tags
from indexer.intake.declarations import Format
from indexer.intake.finishing import finished
from indexer.intake.folders import file_source, files_under
from indexer.intake.formats import (
    FORMATS,
    checked,
    format_of,
    is_stray,
    is_used_by_master,
    last_resort,
    suffix,
)
from indexer.intake.source import ReadOptions, Source
from indexer.model.entries import Batch, Entry, Item, Notice, Rejection

# Notices that say the same thing are given once, with a count.

_MOST_MESSAGES, _PLACES_SHOWN, _NAMES_SHOWN = 200, 3, 12


class NoticeCounter:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._places: dict[str, list[str]] = {}

    def add(self, notice: Notice) -> None:
        message = notice.message
        if message not in self._counts and len(self._counts) >= _MOST_MESSAGES:
            message = _("there are more warnings than are listed; `opac validate` gives them all")
        self._counts[message] += 1
        places = self._places.setdefault(message, [])
        if len(places) < _PLACES_SHOWN:
            places.append(notice.where)

    def notices(self) -> Iterator[Notice]:
        for message, count in self._counts.items():
            first, *others = self._places[message]
            also = "; ".join(_briefly(place, first) for place in others)
            if (rest := count - 1 - len(others)) > 0:
                also = _("%(places)s; and %(count)s more", places=also, count=f"{rest:,}")
            if also:
                message = _("%(message)s (also %(places)s)", message=message, places=also)
            yield Notice(first, message)


def _briefly(place: str, first: str) -> str:
    """Without the name of the file, or of the archive, that has just been given."""
    for separator in (", ", ": "):
        if place.startswith(shared := first.rpartition(separator)[0] + separator):
            return place.removeprefix(shared)
    return place


def _passed_over(where: str, names: list[str]) -> Notice:
    """One notice for all the programs, indexes, pictures and documents of a folder."""
    message = ngettext(
        "passed over %(count)s file that holds no catalogue records: %(names)s",
        "passed over %(count)s files that hold no catalogue records: %(names)s",
        len(names),
        count=f"{len(names):,}",
        names=_listed_names(names),
    )
    return Notice(where, message)


def _listed_names(names: list[str]) -> str:
    if len(names) <= _NAMES_SHOWN:
        return ", ".join(names)
    kinds = Counter(PurePath(name).suffix.lower() or _("without extension") for name in names)
    listed = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common(_NAMES_SHOWN))
    return listed + (", ..." if len(kinds) > _NAMES_SHOWN else "")


# Reading one file or archive from end to end.

_DEEPEST = 4
_PROGRESS_EVERY = 64
_KINDS_SHOWN = 4
_PEEK_BYTES = 16_000


class FileReader:
    """`named` is false for a file found in a folder, which may turn out to hold no records."""

    def __init__(self, batch: Batch, source: Source, *, named: bool) -> None:
        self._batch, self._source, self._named = batch, source, named
        self._notices = NoticeCounter()
        self._expansion = ExpansionLimit(source)
        self._passed: list[str] = []
        self._kinds: dict[str, None] = {}
        self._streams: list[IO[bytes]] = []
        self._in_archive = self._read_any = False
        self._refusal: UnreadableFile | None = None

    def items(self) -> Iterator[Item]:
        source, opener = self._source, self._source.open
        source.open = lambda: self._watched(opener())
        self._batch.sheets.clear()
        yield from self._guarded(source, self._items(source, 0))
        if not (self._kinds or self._read_any) and self._named:
            names = _listed_names(self._passed) or _("it is empty")
            raise source.unreadable(
                _("the archive holds no catalogue records: %(names)s", names=names)
            )
        yield from self._closing()

    def items_of(self, listed: Sequence[Callable[[], Source]]) -> Iterator[Item]:
        """Many files of a folder, read as if they were one archive."""
        yield from self._guarded(self._source, self._members(listed, 0))
        yield from self._closing()

    def _closing(self) -> Iterator[Notice]:
        yield from self._notices.notices()
        if self._passed:
            yield _passed_over(self._source.name, self._passed)
        self._batch.done = self._batch.size

    def _guarded(self, source: Source, items: Iterator[Item]) -> Iterator[Item]:
        try:
            yield from items
        except DAMAGE as error:
            cause = getattr(error, "strerror", None) or _(
                "damaged, or cut short (%(error)s)", error=error
            )
            raise source.unreadable(cause) from None

    def _items(self, source: Source, depth: int) -> Iterator[Item]:
        kind = archive_kind(source)
        if kind and depth >= _DEEPEST:
            raise source.unreadable(
                _("archives are nested more than %(depth)s deep", depth=_DEEPEST)
            )
        if kind == "gzip":
            yield from self._items(gunzipped(source, self._expansion), depth + 1)
            self._take_notices(source)
        elif kind:
            with members(source, kind, self._expansion) as (listed, lost):
                self._read_any = self._read_any or bool(lost)
                yield from self._members(listed, depth, whole=not lost)
                yield from lost
            self._take_notices(source)
        elif found := format_of(source):
            yield from self._records(source, found)
        elif self._named and not self._in_archive:
            yield from self._records(source, last_resort(source))
        else:
            self._pass_over(source)

    def _members(
        self, listed: Sequence[Callable[[], Source]], depth: int, *, whole: bool = True
    ) -> Iterator[Item]:
        outermost, self._in_archive = not self._in_archive, True
        for position, member in enumerate(_changes_last(listed)):
            if not is_stray(member):
                yield from self._member(member, depth + 1, alone=whole and len(listed) == 1)
            elif not is_used_by_master(member):
                self._pass_over(member)
            if outermost and len(listed) > 1:
                self._streams.clear()
                self._batch.done = self._batch.size * (position + 1) // len(listed)
        if self._refusal and not self._read_any and outermost:
            raise self._refusal

    def _member(self, member: Source, depth: int, *, alone: bool) -> Iterator[Item]:
        """A member that cannot be read costs only itself, as it would in a folder."""
        begun = False
        try:
            for item in self._guarded(member, self._items(member, depth)):
                begun = self._read_any = True
                yield item
        except UnreadableFile as error:
            self._expansion.spend(0)
            if alone:
                raise
            self._refusal = self._refusal or error
            cause = str(error).removeprefix(f"{member.name}: ")
            if begun:
                cause = _("the rest of it could not be read: %(cause)s", cause=cause)
            yield Rejection(member.name, cause)

    def _records(self, source: Source, found: Format) -> Iterator[Item]:
        for item in ahead(self._unfinished(source, found)):
            yield finished(item, keep_untitled=source.options.keep_untitled)

    def _unfinished(self, source: Source, found: Format) -> Iterator[Item]:
        source.detect(found.name)
        if len(found.schemes) == 1 and found.schemes[0].name != found.name.lower():
            source.detect(found.schemes[0].name)
        source.sheets, source.notes = self._batch.sheets, self._batch.notes
        source.named = self._named and not self._in_archive
        count = 0
        for item in found.read(source):
            if source.notices:
                self._take_notices(source)
            if isinstance(item, Notice):
                self._notices.add(item)
                continue
            if not count % _PROGRESS_EVERY:
                self._report(source)
            count += 1
            yield item
        self._take_notices(source)
        self._report(source)
        self._kinds[_described(source)] = None
        if not count:
            self._notices.add(Notice(source.name, _("it holds no records")))

    def _report(self, source: Source) -> None:
        kinds = list(self._kinds | {_described(source): None})
        kinds = [one for one in kinds if not any(other.startswith(f"{one}, ") for other in kinds)]
        more = "; ..." if len(kinds) > _KINDS_SHOWN else ""
        self._batch.detected = "; ".join(kinds[:_KINDS_SHOWN]) + more
        if stream := next((one for one in self._streams if not one.closed), None):
            self._batch.done = max(self._batch.done, min(stream.tell(), self._batch.size))

    def _watched(self, stream: IO[bytes]) -> IO[bytes]:
        self._streams = [one for one in self._streams if not one.closed] + [stream]
        return stream

    def _take_notices(self, source: Source) -> None:
        for notice in source.notices:
            self._notices.add(notice)
        source.notices.clear()

    def _pass_over(self, source: Source) -> None:
        self._passed.append(source.name.removeprefix(f"{self._source.name}: "))


def _changes_last(listed: Sequence[Callable[[], Source]]) -> Iterator[Source]:
    later = []
    for get in listed:
        member = get()
        if len(listed) > 1 and _is_update(member):
            later.append(get)
        else:
            yield member
    yield from (get() for get in later)


def _is_update(source: Source) -> bool:
    """A file that opens with changes and deletions alone must follow the file that it changes."""
    try:
        if is_stray(source) or opening_tags(source):
            return False
        found = next((one for one in FORMATS if one.update_files and one.recognise(source)), None)
        items = found.read(Source.of_bytes(source.head[:_PEEK_BYTES], source.name)) if found else ()
        actions = {item.action for item in items if isinstance(item, Entry)}
    except (*DAMAGE, UnreadableFile):
        return False  # reading it will say what is wrong
    return bool(actions) and "put" not in actions


def _described(source: Source) -> str:
    return ", ".join(source.detected + source.encodings)


# The batches that a list of paths stands for.

_MANY_FILES, _SMALL_BYTES = 50, 200_000


def batches(paths: Iterable[str | Path], options: ReadOptions | None = None) -> list[Batch]:
    """One batch for each file or archive, named or found in a folder, each given once."""
    options = checked(options or ReadOptions())
    found: dict[str, Batch] = {}
    for path in map(Path, paths):
        for batch in _folder(path, options) if path.is_dir() else [_file(path, options)]:
            found.setdefault(batch.origin, batch)
    if options.scheme_file:  # for `opac remap`, which must find it again
        for batch in found.values():
            batch.notes[f"scheme {batch.origin}"] = str(options.scheme_file.resolve())
    return list(found.values())


def read_bytes(data: bytes, name: str, options: ReadOptions | None = None) -> Iterator[Item]:
    settled = checked(options or ReadOptions())
    return _batch(name, name, lambda: Source.of_bytes(data, name, settled), len(data), True).read()


def _batch(name: str, origin: str, source: Callable[[], Source], size: int, named: bool) -> Batch:
    def read() -> Iterator[Item]:
        try:
            opened = source()
        except OSError as error:
            raise UnreadableFile(f"{name}: {error.strerror}") from None
        yield from FileReader(batch, opened, named=named).items()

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
            (updates if _is_update(source) else found).append(batch)
        elif not is_used_by_master(source):
            passed.append(name)
    found += updates
    if passed:
        notices.insert(0, _passed_over(str(folder), passed))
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
        return FileReader(batch, whole, named=False).items_of(listed)

    name = str(folder / "*.xml")
    batch = Batch(name, str(folder.resolve() / "*.xml"), read, sum(sizes.values()))
    return batch


def _may_hold_records(source: Source) -> bool:
    try:
        return not is_stray(source) and bool(archive_kind(source) or format_of(source))
    except (OSError, UnreadableFile):
        return True  # reading it will say what is wrong
