"""AGRIS input sheets typed as text: `100: value`, with a blank line between records."""

import re
from collections.abc import Iterator

from indexer.intake.containers.boundaries import Boundaries, TypedField, loose_end
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.source import Source
from indexer.model.entries import Rejection

_FIELD = re.compile(r"(\s*)([0-9]{3})(\s*[:=]\s*|\t\s*| +|$)(.*)", re.DOTALL)
_SIGN = re.compile(
    r"(?im)^\s*(?:009[:=\s]+(?:[AMS]|X ?/.*)|008[:=\s]+[A-Z] ?/.*|003[:=\s]+[NCD]"
    r"|001[:=\s]+[A-Z]\w ?\d{6,}|20[06]:\s*\S.*)\s*$"
)
_OPENING = re.compile(r"001[:=\t] ?[A-Z]\w ?\d{6,} *$")
_ONCE = ("A 009", "M 009", "A 200", "M 200")
_CONTINUED_SHEET = re.compile(r"[2-9] ?/")


def is_sheets(source: Source) -> bool:
    head = [line for line in head_text(source)[:6_000].splitlines() if line.strip()]
    tagged = sum(bool(_FIELD.match(line)) for line in head)
    return tagged * 4 >= len(head) and len(_SIGN.findall("\n".join(head))) >= 2


def read_sheets(source: Source, known: frozenset[str]) -> Iterator[TaggedRecord | Rejection]:
    """Records, each from its first header tag on. A second sheet (`002: 2/2`) joins its first."""
    held: TaggedRecord | None = None
    for sheet in _sheets(source, known):
        if held and isinstance(sheet, TaggedRecord) and _continues(held, sheet):
            held.fields += [field for field in sheet.fields if field.tag != "001"]
            continue
        if held:
            yield held
        held = sheet if isinstance(sheet, TaggedRecord) else None
        if held is None:
            yield sheet
    if held:
        yield held


def _continues(first: TaggedRecord, sheet: TaggedRecord) -> bool:
    def value(tagged: TaggedRecord, tag: str) -> str:
        return next((field.value for field in tagged.fields if field.tag == tag), "")

    numbered = _CONTINUED_SHEET.match(value(sheet, "002"))
    return bool(numbered) and value(sheet, "001") in ("", value(first, "001"))


def _sheets(source: Source, known: frozenset[str]) -> Iterator[TaggedRecord | Rejection]:
    fields: list[TypedField] = []
    where, size, gap = "", 0, False
    style = ("", "")
    bounds = Boundaries(source, _OPENING)
    for number, line in bounds.numbered(lines(source, clip=True)):
        text = line.rstrip()
        found = _FIELD.fullmatch(text)
        if found and fields and not _is_field(found, style, known):
            found = None
        if found and (not fields or _opens_record(found[2], fields, gap)):
            if fields and fields[0].tag == "001" != found[2] and not gap:
                for damaged in loose_end(fields):  # this sheet's own first lines
                    bounds.left_out(damaged.line)
            yield from bounds.records(where, fields, size, _ONCE, keys=[*_tags_with_levels(fields)])
            fields, size, where = [], 0, source.where(number, "sheet at line")
            style = (found[1], found[3].strip())
        size += len(line) + 1
        if size > source.options.max_record_bytes:
            del fields[1:-1]  # it will be rejected; keep only enough to see where it ends
            fields[-1:] = [TypedField(field.tag, []) for field in fields[-1:]]
        if found:
            fields.append(TypedField(found[2], [found[4]], number))
        elif fields and re.search(r"\w", text) and not (gap and _is_aside(text, fields[-1])):
            fields[-1].lines.append(text)
        elif re.search(r"\w", text):
            bounds.left_out(number)
        elif fields:
            fields[-1].lines.append("")
        gap = not re.search(r"\w", text)
    yield from bounds.records(where, fields, size, _ONCE, keys=[*_tags_with_levels(fields)])
    bounds.close()


def _is_field(found: re.Match[str], style: tuple[str, str], known: frozenset[str]) -> bool:
    """A wrapped line may start with a number too: `     200 kg/ha of urea`."""
    indent, mark = style
    if found[3].strip():
        return found[2] in known or len(found[1]) <= len(indent)
    return len(found[1]) <= len(indent) and found[2] in known and (not mark or "\t" in found[3])


def _opens_record(tag: str, fields: list[TypedField], gap: bool) -> bool:
    """Blank lines alone do not part records: some files have none, some one after each line."""
    if tag > "008":
        return gap and _second_title(tag, fields)
    if tag == "001":
        return any(field.tag == tag or field.tag > "008" for field in fields)
    return fields[-1].tag > "008" and (gap or any(field.tag == tag for field in fields))


def _second_title(tag: str, fields: list[TypedField]) -> bool:
    return fields[0].tag == tag != "009" and not any(field.tag == "009" for field in fields)


def _is_aside(text: str, last: TypedField) -> bool:
    """After a blank line, only an indented line or an abstract's paragraph goes on a field."""
    return not text[0].isspace() and last.tag != "860"


def _tags_with_levels(fields: list[TypedField]) -> Iterator[str]:
    """The analytic and the monographic level use the same tags."""
    level = ""
    for field in fields:
        mark = field.value.upper() if field.tag == "009" else ""
        level = mark if mark in ("A", "M") else level
        yield f"{mark or level} {field.tag}"
