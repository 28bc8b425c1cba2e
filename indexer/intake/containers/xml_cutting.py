"""Cutting XML at its records' tags, without parsing it, so that a fault stays in its own piece."""

import re
from collections.abc import Collection, Iterable, Iterator

from indexer.intake.containers.xml_mending import TAG_REST

_SECTIONS = {b"<!--": re.compile(rb"<!--|-->"), b"<![CDATA[": re.compile(rb"<!\[CDATA\[|]]>")}
_WHOLE_TAG = re.compile(b"<" + TAG_REST)
_START_TAG = re.compile(rb"<[A-Za-z_]")
_KEPT_END = 4_096  # of a piece that is too long, so that closing tags are still seen
_LONGEST_MARK = 200


def tag_pattern(names: Collection[str], slash: bytes = b"") -> bytes:
    """For the start of a tag with one of these local names, under any prefix."""
    choice = b"|".join(re.escape(name.encode()) for name in names) or rb"(?!)"
    return rb"%b(?:[\w.-]{1,64}+:)?(?:%b)(?=[\s>/])" % (slash, choice)


class Cutter:
    """`parts` tell a record from another element of its name, around it or inside it."""

    def __init__(
        self, names: Collection[str], parts: Collection[str], asides: Collection[str], limit: int
    ) -> None:
        self._limit = limit
        sections = rb"!--|!\[CDATA\["
        self._starts = re.compile(rb"<(?:%b|%b)" % (sections, tag_pattern([*names, *asides])))
        self._marks = re.compile(rb"<(?:%b|%b)" % (sections, tag_pattern([*names, *asides], b"/?")))
        self._record = re.compile(b"<" + tag_pattern(names))
        part_or_end = (sections, tag_pattern(parts), tag_pattern(names, b"/"))
        self._part = re.compile(rb"<(?:%b|%b|%b)" % part_or_end) if parts else None

    def pieces(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """What comes before the first element, then each element with what follows it.

        A piece that is longer than the limit loses its middle, and stays longer than the limit.
        """
        cut = self._cut(iter(chunks))
        held = [next(cut)]
        size = len(held[0])
        for piece in cut:
            if not self._record.match(piece) or self._starts_record(piece):
                yield self._shortened(b"".join(held))
                held, size = [], 0
            elif size > 2 * (self._limit + _KEPT_END):
                held = [self._shortened(b"".join(held))]
                size = len(held[0])
            held.append(piece)
            size += len(piece)
        yield self._shortened(b"".join(held))

    def end(self, piece: bytes) -> int:
        """Where the element that starts the piece ends; 0 if it is not closed."""
        # The quick way serves unless a comment, or an element of the same name, is inside.
        if (own := self._starts.match(piece)) and b"<!" not in piece:
            name = own[0][1:]
            end = piece.find(b"</%b>" % name)
            if end > 0 and not (self._part and piece.find(name, own.end(), end) > 0):
                return end + len(name) + len(b"</>")
        depth = at = 0
        while mark := self._marks.search(piece, at):
            at = mark.end()
            if mark[0] in _SECTIONS:
                at = self._section_end(piece, mark) or at
                continue
            close = piece.find(b">", at)
            if close < 0 or piece.find(b"<", at, close) >= 0:
                close = at - 1 if mark[0][1:2] == b"/" else at
            if mark[0][1:2] == b"/":
                depth -= 1
            elif piece[close - 1 : close + 1] != b"/>":
                depth += 1
            if not depth:
                return close + 1
        return 0

    def _starts_record(self, piece: bytes) -> bool:
        """If not, it belongs to the record before it, or to what stands between records."""
        if not _WHOLE_TAG.match(piece):
            return False
        if not self._part:
            return bool(_START_TAG.search(piece, 1))
        at = 0
        while (mark := self._part.search(piece, at)) and mark[0] in _SECTIONS:
            at = self._section_end(piece, mark) or mark.end()
        return mark is not None and not mark[0].startswith(b"</")

    def _cut(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held, searched, ended = b"", 0, False
        while not ended:
            chunk = next(chunks, None)
            held, start, ended = held + (chunk or b""), 0, chunk is None
            while mark := self._starts.search(held, searched):
                if mark[0] not in _SECTIONS:
                    yield self._shortened(held[start : mark.start()])
                    start, searched = mark.start(), mark.end()
                    continue
                end = self._section_end(held, mark)
                if end is None and not ended and len(held) - mark.start() <= self._limit:
                    searched = mark.start()  # the next chunk may close it
                    break
                searched = end or mark.end()
            else:
                searched = max(searched, len(held) - _LONGEST_MARK)
            done = self._shortened(held[start:searched])
            held, searched = done + held[searched:], len(done)
        yield self._shortened(held)

    def _section_end(self, data: bytes, opening: re.Match[bytes]) -> int | None:
        """Of a comment or CDATA section: 0 if it was left open, None if the data ends first."""
        found = _SECTIONS[opening[0]].search(data, opening.end())
        if not found:
            return None
        if found[0] == opening[0]:
            return 0
        if opening[0] == b"<!--":
            # A comment may hold whole records. An arrow inside a later record does not end it.
            marks = [*self._marks.finditer(data, opening.end(), found.start())]
            begun = marks[-1] if marks and _START_TAG.match(marks[-1][0]) else None
            if begun and _START_TAG.search(data, begun.end(), found.start()):
                return 0
        return found.end()

    def _shortened(self, piece: bytes) -> bytes:
        if len(piece) <= self._limit + _KEPT_END:
            return piece
        return piece[: self._limit] + piece[-_KEPT_END:]
