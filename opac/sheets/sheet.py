"""What every input sheet has and does, whichever scheme it is drawn from."""

import tomllib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from msgspec.structs import replace

from indexer.common.i18n import current_language
from indexer.intake.finishing import finished
from indexer.intake.privacy import with_private
from indexer.intake.schemes.scheme_file import tidy
from indexer.intake.validation import Finding
from indexer.model import Record
from indexer.model.entries import Entry, Item, Notice
from indexer.model.record import Kind
from indexer.model.three_way import with_change
from indexer.vocabulary import Thesaurus

Row = dict[str, str]  # by the code of each part; a box without subfields has the one code ""
Values = dict[str, list[Row]]  # by the key of each box; empty rows and boxes are left out

_LANGUAGES = ("en", "id", "th")  # of the lists in data/sheets/


class Part(NamedTuple):
    """One input."""

    code: str = ""
    label: str = ""  # where the box has several
    choices: Sequence[tuple[str, str]] = ()
    several: bool = False  # of the choices, which are letters
    long: bool = False
    completes: str = ""  # from which list of what is held
    separator: str = ""  # between the values of a list
    language: str = ""


@dataclass(frozen=True)
class Box:
    key: str
    tag: str  # as the manual numbers it
    element: str  # what it holds, in the words of the scheme tables: "authors", "categories"
    label: str
    help: str
    section: str
    parts: Sequence[Part]
    repeats: bool = False
    rare: bool = False  # folded away while it is empty


class Reading(NamedTuple):
    record: Record  # its `source` holds the boxes as fields
    notices: list[str]


class Sheet(ABC):
    name: str
    title: str
    kind: Kind = "publication"
    sequence: str = ""  # the usual prefix of its record numbers
    boxes: Sequence[Box]

    @abstractmethod
    def boxed(self, record: Record, thesaurus: Thesaurus) -> Values: ...

    @abstractmethod
    def items(self, values: Values) -> Iterable[Item]:
        """What a load would make of these boxes."""

    @abstractmethod
    def findings(self, record: Record, thesaurus: Thesaurus) -> list[Finding]:
        """Of a record just read. Each `tag` is the key of a box, if one is meant."""

    def defaults(self) -> Values:
        return {}

    def values_of(self, record: Record, thesaurus: Thesaurus) -> Values:
        """A private note is left off the sheet, where a corrected letter would make it public."""
        return self.cleaned(self.boxed(with_private(record), thesaurus))

    def read(self, values: Values) -> Reading:
        items = [finished(item, keep_untitled=True) for item in self.items(values)]
        record = next(item.record for item in items if isinstance(item, Entry))
        return Reading(record, [item.message for item in items if isinstance(item, Notice)])

    def applied(self, held: Record, values: Values, thesaurus: Thesaurus) -> Record:
        """The held record, with what the cataloguer has changed on the sheet and no more."""
        before, after = (
            replace(self.read(each).record, source=[])
            for each in (self.values_of(held, thesaurus), values)
        )
        return with_change(held, before, after)

    def cleaned(self, values: Mapping[str, Iterable[Row]]) -> Values:
        """As a browser sends them back: on one line, and only this sheet's boxes and parts."""
        found: Values = {}
        for box in self.boxes:
            rows = (
                {part.code: text for part in box.parts if (text := _text(part, row))}
                for row in values.get(box.key, ())
            )
            if filled := list(filter(None, rows)):
                found[box.key] = filled
        return found


def _text(part: Part, row: Row) -> str:
    text = tidy(row.get(part.code, "").replace("\x1f", " "))
    return "".join(sorted(set(text))) if part.several else text


@cache
def sheet_data(name: str) -> dict[str, Any]:
    return tomllib.loads(files("opac_data").joinpath("sheets", f"{name}.toml").read_text("utf-8"))


def worded(texts: Sequence[str]) -> str:
    """One of a list of translations, in the reader's language."""
    language = current_language()
    return texts[_LANGUAGES.index(language) if language in _LANGUAGES else 0] if texts else ""
