"""A file to be read, wherever it lies, and the options that it is read with."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from io import BytesIO
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO, Final, Literal

from msgspec import Struct, ValidationError, convert

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.common.i18n import N_, _
from indexer.model.entries import Notice, SheetReport

HEAD_BYTES = 65_536
ZEROS = "\0" * 8  # what a bad disk leaves; fewer are padding

_PLACES = {
    "record": N_("%(file)s, record %(number)s"),
    "line": N_("%(file)s, line %(number)s"),
    "row": N_("%(file)s, row %(number)s"),
    "sheet at line": N_("%(file)s, sheet at line %(number)s"),
    "project at line": N_("%(file)s, project at line %(number)s"),
}


IGNORE: Final = "ignore"  # the column is stored, and stays private
AUTOMATIC: Final = "auto"  # forgets an earlier correction
CORRECTIONS_NOTE = "corrections "  # begins the key of a batch's note


class Corrections(Struct, frozen=True, omit_defaults=True):
    """What a librarian says of a spreadsheet, where its headers do not tell."""

    columns: dict[str, str] = {}  # by header: the name of a field, "ignore" or "auto"
    kind: Literal["", "publication", "project", "auto"] = ""
    dates: Literal["", "day-first", "month-first", "auto"] = ""

    @classmethod
    def given(cls, columns: Mapping[str, str], kind: str = "", dates: str = "") -> "Corrections":
        """From a form or a script, which may have mistyped them."""
        try:
            return convert({"columns": dict(columns), "kind": kind, "dates": dates}, cls)
        except ValidationError as error:
            raise BadRequest(str(error)) from None


@dataclass(frozen=True, slots=True)
class ReadOptions:
    profile: str | None = None  # a scheme's name, or the path of a scheme file
    encoding: str | None = None
    max_record_bytes: int = 2_000_000
    max_archive_ratio: int = 500
    keep_untitled: bool = False  # for checking: a record without a title is still an entry
    starter_folder: Path | None = None  # where the scheme file for an unknown layout is put
    scheme_file: Path | None = None  # the file that `profile` names, found before reading starts
    corrections: Corrections = field(default_factory=Corrections)
    remembered: Mapping[str, str] = field(default_factory=dict)  # the notes of earlier corrections


@dataclass
class Source:
    """A file on disk, in an archive or in memory."""

    name: str  # "old.zip: a.iso"
    open: Callable[[], IO[bytes]]  # a fresh, seekable stream each time
    size: int = 0
    options: ReadOptions = field(default_factory=ReadOptions)
    sibling: Callable[[str], "Source | None"] = lambda extension: None
    detected: list[str] = field(default_factory=list)
    encodings: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)  # not yet passed on
    sheets: list[SheetReport] = field(default_factory=list)  # the batch's own list
    notes: dict[str, str] = field(default_factory=dict)  # the batch's own notes
    encoding: str = ""  # of what is read from it, where its container leaves no doubt
    text: str | None = None  # the head, once it has been decoded
    tags: list[str] | None = None  # the XML elements in the head, once it has been parsed
    named: bool = False  # asked for by name, not met in a folder or an archive
    sequential: bool = False  # compressed, so that going back means starting again

    @classmethod
    def of_bytes(cls, data: bytes, name: str, options: ReadOptions | None = None) -> "Source":
        return cls(name, lambda: BytesIO(data), len(data), options or ReadOptions())

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @contextmanager
    def random_access(self) -> Iterator[IO[bytes]]:
        with self.open() as stream:
            if not self.sequential:
                yield stream
                return
            with TemporaryFile() as copy:
                copyfileobj(stream, copy)
                copy.seek(0)
                yield copy

    def where(self, position: int, unit: str = "record") -> str:
        if unit in _PLACES:
            return _(_PLACES[unit], file=self.name, number=position)
        return f"{self.name}, {unit} {position}"

    def where_in_text(self, position: int, line: int) -> str:
        return _("%(record)s (line %(number)s)", record=self.where(position), number=line)

    def detect(self, *words: str) -> None:
        """Note the format or scheme chosen, for the summary."""
        self.detected.extend(word for word in words if word not in self.detected)

    def detect_encoding(self, encoding: str) -> None:
        if encoding not in self.encodings:
            self.encodings.append(encoding)

    def notice(self, message: str, where: str = "") -> None:
        self.notices.append(Notice(where or self.name, message))

    def unreadable(self, cause: str) -> UnreadableFile:
        return UnreadableFile(f"{self.name}: {cause}")

    def unpacks_too_far(self) -> UnreadableFile:
        return self.unreadable(
            _(
                "unpacks to more than %(ratio)s times its size (the setting max_archive_ratio)",
                ratio=f"{self.options.max_archive_ratio:,}",
            )
        )

    def too_long(self, what: str = "") -> str:
        return _(
            "%(what)s is longer than %(limit)s bytes (the setting max_record_bytes)",
            what=what or _("the record"),
            limit=f"{self.options.max_record_bytes:,}",
        )


def cut_short(size: int) -> str:
    return _(
        "the file is cut short: it ends inside this record, at byte %(byte)s", byte=f"{size:,}"
    )


def lost_to_zeros() -> str:
    return _("text was lost here: the file holds zeros in its place")
