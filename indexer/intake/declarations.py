"""What a format declares: how its files are recognised and read, and how its fields are mapped."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from indexer.intake.allow_lists import ONLY_WHAT_IS_MAPPED, AllowList
from indexer.intake.containers.table import Row
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.sheet import Sheet
from indexer.intake.source import Source
from indexer.model import Field, Record
from indexer.model.entries import Item, Rejection

OWN_EXPORT = 1_000  # how well a sheet fits the program that wrote it: better than any other

Reader = Callable[[Source], Iterator[Item]]
FieldReader = Callable[[Source], Iterator[TaggedRecord | Rejection]]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """What the fields of a record mean. Several formats may carry the same scheme."""

    name: str  # stored as `Record.scheme`, and a value of --profile
    remap: Callable[[Record], Iterable[Item]]  # maps a stored record's source fields again
    allow_list: AllowList = ONLY_WHAT_IS_MAPPED  # takes the private fields out of a record
    # Source fields that are written anew from the public record, given with the stored one.
    rewritten: Callable[[Record, Record], list[Field]] = lambda public, stored: []
    has_parsed_names: Callable[[Record], bool] = lambda record: False  # so not parsed again
    numeric_tags: bool = False  # every stored tag is a number, as in a CDS/ISIS database
    whole_subjects: bool = False  # a controlled subject is one heading, never a list of them


@dataclass(frozen=True, kw_only=True)
class TaggedScheme(Scheme):
    """A scheme of numbered fields. A file is read by the one that fits its first records best."""

    fit: Callable[[Sequence[TaggedRecord]], float]  # the share of a sample that is plainly its own
    read: Callable[[TaggedRecord], Iterable[Item]]


@dataclass(frozen=True, kw_only=True)
class SheetScheme(Scheme):
    """A kind of spreadsheet. A sheet is read by the one that fits its first rows best."""

    fit: Callable[[list[Row], Source], int]  # how many columns it knows; 0 if it is not its own
    read: Callable[[Sheet], Iterator[Item]]


@dataclass(frozen=True)
class Format:
    """A kind of file."""

    name: str
    recognise: Callable[[Source], bool]  # by the start of the file, never by its name
    read: Reader
    schemes: Sequence[Scheme]  # every scheme that its records may have
    by_profile: bool = True  # --profile with one of its schemes makes it read unrecognised text
    last_resort: bool = False  # explains what is wrong with a text file that nothing recognises
    update_files: bool = False  # a file may hold only changes, and is then loaded after the others


def mapped(read: FieldReader, mapping: Callable[[list[Field], str], Iterable[Item]]) -> Reader:
    """A reader that gives each record's fields, and its place in the file, to `mapping`."""

    def items(source: Source) -> Iterator[Item]:
        for found in read(source):
            if isinstance(found, Rejection):
                yield found
            else:
                yield from mapping(found.fields, found.where)

    return items
