"""The last step for every record, whichever format or repository it came from."""

import re
from collections import Counter
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from analyzers.dates import gregorian
from analyzers.keywords import split_keywords
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import may_have_markup, plain_text
from analyzers.numbering import parse_citation, tidy_numbering
from analyzers.placeholders import is_placeholder
from indexer.common.i18n import _
from indexer.intake.formats import scheme_of
from indexer.model import Descriptor, Number, Record, Title
from indexer.model.entries import Entry, Item, Rejection
from indexer.model.headings.agents import with_parsed_names
from indexer.model.record import Part

_Value = TypeVar("_Value")

_MAY_BE_LIST = re.compile(r"[,;:\n•·|，、；]|[ก-์] +[ก-ไ]")
_DIGIT = re.compile(r"\d")


def finished(item: Item, *, keep_untitled: bool = False) -> Item:
    if not isinstance(item, Entry):
        return item
    _remove_markup(item.record)
    _remove_placeholders(item.record)
    scheme = scheme_of(item.record)
    if not (scheme and scheme.has_parsed_names(item.record)):
        item.record = with_parsed_names(item.record)
    _split_keywords(item.record, whole=bool(scheme and scheme.whole_subjects))
    _normalise_numbering(item.record)
    return item if keep_untitled else _checked(item)


def _remove_markup(record: Record) -> None:
    """From all but the fields that are kept as the file gave them."""
    kept = record.source, record.unmapped
    record.source, record.unmapped = [], []
    if may_have_markup(msgspec.json.encode(record)):
        _cleaned(record)
    record.source, record.unmapped = kept


def _cleaned(value: _Value) -> _Value:
    if isinstance(value, list):
        value[:] = [new for old in value if _says_something(new := _cleaned_item(old))]
    elif isinstance(value, Part):
        for name in value.__struct_fields__:
            if held := getattr(value, name):
                setattr(value, name, plain_text(held) if isinstance(held, str) else _cleaned(held))
    return value


def _cleaned_item(item: object) -> object:
    if isinstance(item, str):
        return plain_text(item)
    if isinstance(item, Number) and item.type != "doi":  # the record is known by it
        return item
    if isinstance(item, Title) and item.nonfiling:
        filed = plain_text(item.value[item.nonfiling :])
        item.nonfiling = max(len(plain_text(item.value)) - len(filed), 0)
    return _cleaned(item)


def _says_something(item: object) -> bool:
    """False for what was nothing but markup."""
    if isinstance(item, Descriptor):
        return bool(item.label or item.uri)
    if isinstance(item, Part):
        return bool(
            getattr(item, "value", None) != "" and msgspec.to_builtins(item) != {"name": ""}
        )
    return bool(item)


def _remove_placeholders(record: Record) -> None:
    """A source field keeps its "NA", but the description has nothing there."""
    lists = [record.abstracts]
    for level in record.all_levels:
        lists += (level.publishers, level.places, level.edition, level.collation, level.notes)
        lists += (person.affiliations for person in level.people)
        for name in ("volume", "issue", "pages"):
            if (value := getattr(level, name)) and is_placeholder(value):
                setattr(level, name, "")
    for texts in filter(None, lists):
        texts[:] = [text for text in texts if not is_placeholder(text.value)]
    if len(record.descriptors) == 1 and is_placeholder(record.descriptors[0].label):
        record.descriptors = []
    for whole in filter(None, (record.host, record.serial)):
        whole.titles = [title for title in whole.titles if not is_placeholder(title.value)]


def _split_keywords(record: Record, *, whole: bool) -> None:
    """One field may hold a list of keywords. With `whole`, a controlled subject never does."""
    held = record.descriptors
    if not _MAY_BE_LIST.search("\0".join([one.label for one in held])):
        return
    alike = Counter(_kind(one) for one in held)
    known = {(one.label.casefold(), one.type) for one in held}
    record.descriptors = []
    for one in held:
        controlled = one.type in ("agrovoc", "heading")
        if one.uri or one.subdivisions or (controlled and whole):
            labels = [one.label]
        else:
            labels = split_keywords(one.label, alone=alike[_kind(one)] == 1, controlled=controlled)
        if labels == [one.label]:
            record.descriptors.append(one)
            continue
        for label in labels:
            if (label.casefold(), one.type) not in known:
                known.add((label.casefold(), one.type))
                language = "th" if has_thai(label) else one.language.replace("th", "")
                record.descriptors.append(replace(one, label=label, language=language))


def _kind(descriptor: Descriptor) -> tuple[str, str, bool]:
    return descriptor.type, descriptor.language, has_thai(descriptor.label)


def _normalise_numbering(record: Record) -> None:
    """An article's numbering may come with labels, in one field, or after the journal's name."""
    serial = record.serial
    if serial is None or record.levels != "AS":
        return
    given = tidy_numbering(serial.volume, serial.issue, serial.pages)
    for title in () if given.volume or given.issue else serial.titles:
        cited = parse_citation(title.value) if _DIGIT.search(title.value) else None
        if cited and cited.title and (cited.numbering.volume or cited.numbering.issue):
            title.value = cited.title
            given = cited.numbering._replace(pages=given.pages or cited.numbering.pages)
            if cited.year and not record.year:
                record.year = gregorian(int(cited.year))
    serial.volume, serial.issue, serial.pages = given
    if len(serial.issue) == 4 and serial.issue.isdecimal():
        serial.issue = "" if gregorian(int(serial.issue)) == record.year else serial.issue


def _checked(entry: Entry) -> Entry | Rejection:
    record = entry.record
    if entry.action in ("amend", "withdraw"):
        if record.numbers or entry.affected or entry.keys or entry.local or record.title:
            return entry
        return Rejection(
            entry.where, _("a change or deletion with no number"), tuple(record.source)
        )
    if record.title.strip():
        return entry
    number = f" ({record.numbers[0].value})" if record.numbers else ""
    return Rejection(entry.where, _("it has no title") + number, tuple(record.source))
