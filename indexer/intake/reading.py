"""Reading one file or archive from end to end."""

from collections.abc import Callable, Iterator, Sequence
from typing import IO

from indexer.errors import UnreadableFile
from indexer.i18n import _
from indexer.intake.archives import DAMAGE, Expansion, archive_kind, gunzipped, members
from indexer.intake.detection import format_of, is_stray, is_used_by_master, last_resort
from indexer.intake.finishing import finished
from indexer.intake.notices import Tally, listed_names, passed_over
from indexer.intake.tagged_files import holds_only_changes
from indexer.model.entries import Batch, Item, Notice, Rejection
from indexer.readers.source import Format, Source
from indexer.readers.xml import opening_tags

_DEEPEST = 4
_PROGRESS_EVERY = 64
_KINDS_SHOWN = 4


class Reading:
    """`named` is false for a file found in a folder, which may turn out to hold no records."""

    def __init__(self, batch: Batch, source: Source, *, named: bool) -> None:
        self._batch, self._source, self._named = batch, source, named
        self._tally = Tally()
        self._expansion = Expansion(source)
        self._passed: list[str] = []
        self._kinds: dict[str, None] = {}
        self._streams: list[IO[bytes]] = []
        self._in_archive = self._read_any = False
        self._refusal: UnreadableFile | None = None

    def items(self) -> Iterator[Item]:
        source, opener = self._source, self._source.open
        source.open = lambda: self._watched(opener())
        yield from self._guarded(source, self._items(source, 0))
        if not (self._kinds or self._read_any) and self._named:
            names = listed_names(self._passed) or _("it is empty")
            raise source.unreadable(
                _("the archive holds no catalogue records: %(names)s", names=names)
            )
        yield from self._closing()

    def items_of(self, listed: Sequence[Callable[[], Source]]) -> Iterator[Item]:
        """Many files of a folder, read as if they were one archive."""
        yield from self._guarded(self._source, self._members(listed, 0))
        yield from self._closing()

    def _closing(self) -> Iterator[Notice]:
        yield from self._tally.notices()
        if self._passed:
            yield passed_over(self._source.name, self._passed)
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
        source.detect(found.name)
        source.named = self._named and not self._in_archive
        count = 0
        for item in found.read(source):
            if source.notices:
                self._take_notices(source)
            if isinstance(item, Notice):
                self._tally.add(item)
                continue
            if not count % _PROGRESS_EVERY:
                self._report(source)
            count += 1
            yield finished(item, keep_untitled=source.options.keep_untitled)
        self._take_notices(source)
        self._report(source)
        self._kinds[_described(source)] = None
        if not count:
            self._tally.add(Notice(source.name, _("it holds no records")))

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
            self._tally.add(notice)
        source.notices.clear()

    def _pass_over(self, source: Source) -> None:
        self._passed.append(source.name.removeprefix(f"{self._source.name}: "))


def _changes_last(listed: Sequence[Callable[[], Source]]) -> Iterator[Source]:
    later = []
    for get in listed:
        member = get()
        if len(listed) > 1 and is_update(member):
            later.append(get)
        else:
            yield member
    yield from (get() for get in later)


def is_update(source: Source) -> bool:
    """A file of changes must follow the file it changes, whatever the two are called."""
    try:
        return not is_stray(source) and not opening_tags(source) and holds_only_changes(source)
    except (*DAMAGE, UnreadableFile):
        return False  # reading it will say what is wrong


def _described(source: Source) -> str:
    return ", ".join(source.detected + source.encodings)
