"""Two states of a record as a librarian reads them: field by field, and word by word."""

import re
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from indexer.common.i18n import N_, _
from indexer.model import Record
from indexer.model.differences import differing, fields_of

_LEVELS = {"host": N_("Monograph"), "serial": N_("Serial")}
_STATES = {
    "public": N_("Public"),
    "draft": N_("Draft"),
    "withdrawn": N_("Withdrawn"),
    "replaced": N_("Merged or replaced"),
    "removed": N_("Load undone"),
}
_NAMES = {
    "state": N_("State"), "kind": N_("Kind"), "scheme": N_("Scheme"), "databases": N_("Database"),
    "country": N_("Country"), "numbers": N_("Numbers"), "type": N_("Type"), "levels": N_("Level"),
    "forms": N_("Form"), "year": N_("Year"), "last_year": N_("Last year"),
    "categories": N_("Categories"), "descriptors": N_("Descriptors"), "abstracts": N_("Abstract"),
    "call_numbers": N_("Call number"), "copies": N_("Copies"), "urls": N_("Web address"),
    "relations": N_("Related records"), "unmapped": N_("Other fields"), "titles": N_("Title"),
    "people": N_("Author"), "bodies": N_("Institution"), "conference": N_("Conference"),
    "edition": N_("Edition"), "places": N_("Place"), "publishers": N_("Publisher"),
    "dates": N_("Dates"), "collation": N_("Collation"), "volume": N_("Volume"),
    "issue": N_("Issue"),
    "pages": N_("Pages"), "languages": N_("Language"), "notes": N_("Notes"), "start": N_("Start"),
    "end": N_("End"), "months": N_("Months"), "reported": N_("Date of information"),
    "completed": N_("Completed"), "budget": N_("Budget"), "funder": N_("Funder"),
    "responsibility": N_("Statement of responsibility"), "availability": N_("Availability"),
    "summary_statement": N_("Summary statement"), "publications": N_("Its publications"),
}  # fmt: skip
_WORD = re.compile(r"\s+|[^\sก-๎]+|[ก-๎][ัิ-ฺ็-๎]*")
_LONGEST_COMPARED = 3_000  # words

Pieces = list[tuple[str, bool]]  # text, and whether the other side lacks it


class Change(NamedTuple):
    path: str
    label: str
    before: Pieces
    after: Pieces
    is_list: bool


def changes(before: Record, after: Record, paths: list[str] | None = None) -> list[Change]:
    old, new = (
        fields_of(record) | {"state": _(_STATES[record.state])} for record in (before, after)
    )
    return [
        Change(
            path,
            _label(path),
            *_compared(_text(old.get(path)), _text(new.get(path))),
            isinstance(old.get(path), list) and isinstance(new.get(path), list),
        )
        for path in (differing(before, after) if paths is None else paths)
    ]


def _label(path: str) -> str:
    level, _dot, name = path.rpartition(".")
    label = _(_NAMES[name]) if name in _NAMES else name.replace("_", " ")
    return f"{_(_LEVELS[level])}: {label}" if level in _LEVELS else label


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    if isinstance(value, dict):
        parts = {key: key if part is True else _text(part) for key, part in value.items()}
        main = next((key for key in ("value", "name", "label") if key in parts), None)
        first = parts.pop(main) if main else ""
        rest = ", ".join(filter(None, parts.values()))
        return f"{first} ({rest})" if first and rest else first or rest
    return "" if value is None else "✓" if value is True else str(value).replace("\x1f", " $")


def _compared(before: str, after: str) -> tuple[Pieces, Pieces]:
    old, new = _WORD.findall(before), _WORD.findall(after)
    if max(len(old), len(new)) > _LONGEST_COMPARED:
        return [(before, True)], [(after, True)]
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return (
        [("".join(old[a:b]), step != "equal") for step, a, b, _c, _d in steps if b > a],
        [("".join(new[c:d]), step != "equal") for step, _a, _b, c, d in steps if d > c],
    )
