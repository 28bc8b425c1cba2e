"""Text with one tagged field a line, as RIS, EndNote, Web of Science and PubMed have it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from indexer.common.i18n import _
from indexer.intake.containers.boundaries import Boundaries, TypedField
from indexer.intake.containers.table import cleaned
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Rejection

_NEAR_THE_TOP = 4_000


@dataclass(frozen=True, kw_only=True)
class Syntax:
    line: re.Pattern[str]  # a tag and its value; any other line continues the field before it
    sign: re.Pattern[str]  # finds the start of a record in the head of a file
    opening: re.Pattern[str]  # finds it at the end of another line, where files were joined
    first: str  # the tag that opens a record
    last: str = ""  # the tag that closes it, if there is one
    once: Collection[str]  # tags that do not come twice in a record
    around: Collection[str] = ()  # tags of the file itself

    def recognise(self, source: Source) -> bool:
        head = re.sub("\r\n?", "\n", head_text(source)).replace("\xa0", " ")
        return bool(self.sign.search(head[:_NEAR_THE_TOP])) or len(self.sign.findall(head)) > 1

    def read(self, source: Source) -> Iterator[TaggedRecord | Rejection]:
        """The lines of a field are parted by line breaks."""
        bounds = Boundaries(source, self.opening)
        fields: list[TypedField] = []
        count = size = 0
        between = ""  # a provider's heading, or all that is left of a record
        where, limit = "", source.options.max_record_bytes
        for number, line in bounds.numbered(lines(source, clip=True)):
            text = line.replace("\xa0", " ")
            found = self.line.match(" " * text.startswith(" ") + cleaned(text))
            tag = found[1].upper() if found else None
            if fields and tag in (self.first, self.last):
                if tag == self.first and self.last:
                    source.notice(_("it has no ER line; check that it is whole"), where)
                yield from bounds.records(where, fields, size, self.once, _fields, by_gap=False)
                fields, between = [], ""
            elif tag == self.last and between:
                yield bounds.headless([TypedField("", [between], number)])
                between = ""
            if not fields:
                if not found or tag == self.last or tag in self.around:
                    between = between if found else line.strip() or between
                    continue
                count, size = count + 1, 0
                where = source.where_in_text(count, number)
            size += len(line) + 1
            if found and tag and (size <= limit or not fields):
                fields.append(TypedField(tag, [(found[2] or "").strip()], number))
            elif size <= limit:
                fields[-1].lines.append(line.strip())
        if fields and self.last:
            cause = _("the file is cut short: this record has no ER line")
            yield Rejection(where, cause, tuple(_fields(fields)))
        elif fields:
            yield from bounds.records(where, fields, size, self.once, _fields, by_gap=False)
            bounds.close()


def _fields(typed: list[TypedField]) -> list[Field]:
    return [Field(one.tag, "\n".join(filter(None, one.lines))) for one in typed]


def unwrapped(value: str) -> str:
    return " ".join(value.split())
