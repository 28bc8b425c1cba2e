"""Where one record ends and the next begins, in text with one field a line.

Such text has no lengths to check. If the line that opens a record is lost, its fields seem to
belong to the record before it; if the file is cut short, its last record seems whole.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from indexer.common.i18n import _
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.source import ZEROS, Source, lost_to_zeros
from indexer.model import Field
from indexer.model.entries import Rejection

_ZEROS = re.compile(f"{ZEROS}+")
_NOISE = re.compile(r"\S{1,12}")
_LOOSE_LINES, _OPENING_LENGTH = 3, 45
_FEWEST_FIELDS = 5  # a change or a deletion may have fewer, and still be whole


@dataclass(slots=True)
class TypedField:
    """A field of a text file, which may run over many lines."""

    tag: str
    lines: list[str]  # with "" for each empty line
    line: int = 0  # the number of the first

    @property
    def value(self) -> str:
        return " ".join(" ".join(self.lines).split())


def plain_fields(typed: list[TypedField]) -> list[Field]:
    return [Field(field.tag, field.value) for field in typed]


class Boundaries:
    """Watches over one file. `opening` finds the line that opens a record."""

    def __init__(self, source: Source, opening: re.Pattern[str]) -> None:
        self._source, self._opening = source, opening
        self._ended = True  # the last line has its line end
        self._gap = False  # the last line is empty
        self._count = 0
        self._where = ""
        self._common: set[str] = set()  # the tags of every record but the last
        self._previous: list[str] = []
        self._last: list[str] = []

    def numbered(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        """Each line without its line end. Lines that ran together are parted again."""
        for number, line in enumerate(lines, 1):
            text = line.rstrip("\r\n")
            self._ended = len(text) < len(line) or not text.strip()
            parts = _ZEROS.split(text) if "\0" in text else [text]
            if len(parts) > 1:
                self._source.notice(lost_to_zeros(), self._source.where(number, "line"))
            for part in parts:
                part = part.replace("\0", "")
                found = self._opening.search(part)
                if found and part[: found.start()].strip(" \t\xa0\xef\xbb\xbf"):
                    message = _("a record starts in the middle of this line; check the one before")
                    self._source.notice(message, self._source.where(number, "line"))
                    before, part = part[: found.start()], part[found.start() :]
                    if not (self._gap and _NOISE.fullmatch(before)):
                        yield number, before
                yield number, part
            self._gap = not text.strip()

    def records(
        self,
        where: str,
        typed: list[TypedField],
        size: int,
        once: Collection[str],
        fields: Callable[[list[TypedField]], Iterable[Field]] = plain_fields,
        *,
        keys: Sequence[str] = (),
        by_gap: bool = True,
    ) -> Iterator[TaggedRecord | Rejection]:
        """The record that has just ended, then a rejection for each that `parted` finds in it."""
        if typed and size > self._source.options.max_record_bytes:
            yield Rejection(where, self._source.too_long())
        elif typed:
            whole, *headless = parted(typed, once, keys, by_gap=by_gap)
            self.note(where, whole)
            yield TaggedRecord(where, list(fields(whole)))
            yield from map(self.headless, headless)

    def note(self, where: str, fields: Sequence[TypedField]) -> None:
        if self._count:
            self._common = self._common & {*self._last} if self._previous else {*self._last}
        self._count += 1
        self._where, self._previous, self._last = where, self._last, [one.tag for one in fields]

    def close(self) -> None:
        """A whole record may look the same as a cut one, so it is loaded, with a warning."""
        if self._count and not self._ended:
            message = _("the last line has no line end: the file may be cut short in this record")
            self._source.notice(message, self._where)
        elif self._stops_early():
            message = _("it stops before fields that all others have: the file may be cut short")
            self._source.notice(message, self._where)

    def _stops_early(self) -> bool:
        if self._gap or self._count < 3 or len(self._last) < _FEWEST_FIELDS:
            return False
        lacking = self._common - {*self._last}
        stop = self._previous.index(self._last[-1]) if self._last[-1] in self._previous else None
        return stop is not None and not lacking.isdisjoint(self._previous[stop:])

    def headless(self, fields: list[TypedField]) -> Rejection:
        cause = _("the line that opens this record is missing or damaged")
        return Rejection(
            self._source.where(fields[0].line, "line"), cause, tuple(plain_fields(fields))
        )

    def left_out(self, number: int) -> None:
        where = self._source.where(number, "line")
        self._source.notice(_("a line outside any field was left out"), where)


def parted(
    fields: list[TypedField],
    once: Collection[str],
    keys: Sequence[str] = (),
    *,
    by_gap: bool = True,
) -> list[list[TypedField]]:
    """A record, and then any that follow it without their opening lines.

    The tags in `once` do not come back within a record. It takes two signs to part records: two
    such tags that do come back, or one after the only empty line. `keys` stand in for the tags.
    """
    keys = keys or [field.tag for field in fields]
    records = []
    while start := _second_start(fields, keys, once, by_gap):
        first, fields, keys = fields[:start], fields[start:], keys[start:]
        if _is_spaced(first[-1]):
            fields[:0] = loose = loose_end(first[-1:])
        else:
            fields[:0] = loose = _last_lines(first[-1])
        keys = [""] * len(loose) + list(keys)
        records.append(first)
    return [*records, fields]


def _second_start(
    fields: list[TypedField], keys: Sequence[str], once: Collection[str], by_gap: bool
) -> int:
    first: dict[str, int] = {}
    again: dict[str, int] = {}
    for at, key in enumerate(keys):
        if first.setdefault(key, at) < at and key in once and key != keys[at - 1]:
            again.setdefault(key, at)
            if len(again) > 1:
                break
    if not again:
        return 0
    key, start = next(iter(again.items()))
    gaps = [at for at in range(1, start + 1) if _is_spaced(fields[at - 1])]
    gap = gaps[-1] if gaps and gaps[-1] > first[key] and len(gaps) * 2 <= start else 0
    if len(again) + (by_gap and gaps == [gap]) < 2:
        return 0
    # The second record is likely to have its fields in the order of the first.
    while start - 1 > first[key] and first[keys[start - 1]] <= first[keys[start]]:
        start -= 1
    return gap if gap and (by_gap or gap == start) else start


def _is_spaced(field: TypedField) -> bool:
    return "" in field.lines[1:]


def _last_lines(field: TypedField) -> list[TypedField]:
    """What is left of an opening line looks like the end of the field before it."""
    taken: list[str] = []
    while len(field.lines) > 1 and not field.lines[-1].startswith("  "):
        if sum(map(len, taken)) + len(field.lines[-1]) > _OPENING_LENGTH:
            break
        taken.insert(0, field.lines.pop())
    return [TypedField("", taken, field.line + len(field.lines))] if taken else []


def loose_end(fields: list[TypedField]) -> list[TypedField]:
    """Takes off a record the few lines that an empty line parts from the rest of it."""
    if len(fields) > 1 and sum(map(_is_spaced, fields)) * 2 > len(fields):
        return []  # the file has an empty line after every line
    count = 0
    for at in reversed(range(len(fields))):
        field = fields[at]
        for position in reversed(range(len(field.lines))):
            if count and position and not field.lines[position]:
                rest = field.lines[position + 1 :]
                loose = [TypedField("", rest, field.line + position + 1)] if any(rest) else []
                loose += fields[at + 1 :]
                del field.lines[position:], fields[at + 1 :]
                return loose
            count += bool(field.lines[position]) or not position
            if count > _LOOSE_LINES:
                return []
    return []
