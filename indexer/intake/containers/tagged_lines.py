"""RIS: two-letter tags, one a line, from TY to ER."""

import re
from collections.abc import Iterator

from indexer.common.i18n import _
from indexer.intake.containers.boundaries import Boundaries, TypedField
from indexer.intake.containers.table import cleaned
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Rejection

_LINE = re.compile(r"\s*([A-Za-z][A-Za-z\d])(?: {2}-| {1,3}[-–](?= |$)|\t-)\s?(.*)")
_START = re.compile(r"^\s*TY\s{1,3}[-–]\s*\w+\s*$", re.MULTILINE | re.IGNORECASE)
_OPENING = re.compile(r"TY  - [A-Z]{3,7} *$")
_ONCE = ("TI", "T1", "PY", "Y1")


def is_ris(source: Source) -> bool:
    head = head_text(source).replace("\r", "\n")
    return bool(_START.search(head[:4_000])) or len(_START.findall(head)) > 1


def read_ris(source: Source) -> Iterator[TaggedRecord | Rejection]:
    bounds = Boundaries(source, _OPENING)
    fields: list[TypedField] = []
    count = size = 0
    between = ""  # a provider's heading, or all that is left of a record
    where, limit = "", source.options.max_record_bytes
    for number, line in bounds.numbered(lines(source, clip=True)):
        found = _LINE.match(cleaned(line.replace("\xa0", " ")))
        tag = found[1].upper() if found else ""
        if fields and tag in ("TY", "ER"):
            if tag == "TY":
                source.notice(_("it has no ER line; check that it is whole"), where)
            yield from bounds.records(where, fields, size, _ONCE, _fields, by_gap=False)
            fields, between = [], ""
        elif tag == "ER" and between:
            yield bounds.headless([TypedField("", [between], number)])
            between = ""
        if not fields:
            if not found or tag == "ER":
                between = between if found else line.strip() or between
                continue
            count, size = count + 1, 0
            where = source.where_in_text(count, number)
        size += len(line) + 1
        if found and (size <= limit or not fields):
            fields.append(TypedField(tag, [found[2].strip()], number))
        elif size <= limit:
            fields[-1].lines.append(line.strip())
    if fields:
        cause = _("the file is cut short: this record has no ER line")
        yield Rejection(where, cause, tuple(_fields(fields)))


def _fields(typed: list[TypedField]) -> list[Field]:
    return [Field(one.tag, "\n".join(filter(None, one.lines))) for one in typed]
