"""Files of numbered fields: decode each record, choose a scheme from a sample, and read on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from indexer.errors import UnreadableFile
from indexer.i18n import _
from indexer.intake.choosing import choose_scheme
from indexer.intake.profiles import chosen_scheme, own_table
from indexer.model import Field
from indexer.model.entries import Entry, Item, Rejection
from indexer.readers.decoding import Decoder, decode
from indexer.readers.fdt import field_names
from indexer.readers.id_text import is_id_text, read_id_text
from indexer.readers.iso2709 import is_iso2709, read_iso2709
from indexer.readers.master import is_master, read_master
from indexer.readers.printout import is_printout, read_printout
from indexer.readers.sheets import is_sheets, read_sheets
from indexer.readers.source import Format, Source
from indexer.readers.tagged import Tagged, Undecoded
from indexer.schemes.mapping import read_tagged
from indexer.schemes.scheme_file import built_in

Container = Callable[[Source], Iterator[Undecoded | Rejection]]

_PEEK_BYTES = 16_000
_SAMPLE_RECORDS, _SAMPLE_BYTES = 500, 20_000_000


def decoded(source: Source, container: Container) -> Iterator[Tagged | Rejection]:
    def pieces() -> Iterator[bytes]:
        quiet = replace(source, detected=[], notices=[])
        return (b"\n".join(one.values) for one in container(quiet) if isinstance(one, Undecoded))

    decoder = None
    for record in container(source):
        if isinstance(record, Rejection):
            yield record
            continue
        decoder = decoder or Decoder(source, pieces, marc8=record.leader[10:12] == "22")
        values = _texts(decoder, record)
        yield Tagged(
            record.where, list(map(Field, record.tags, values)), record.leader, record.local
        )


def _texts(decoder: Decoder, record: Undecoded) -> list[str]:
    whole = b"\x1e".join(record.values)
    encoding = decoder.encoding_of(whole)
    texts = decoder.checked(decode(whole, encoding), whole, record.where).split("\x1e")
    if len(texts) == len(record.values):
        return texts
    return [decode(value, encoding) for value in record.values]


def _read(container: Container, source: Source) -> Iterator[Item]:
    records = decoded(source, container)
    opening = _opening(records)
    sample = [record for record in opening if isinstance(record, Tagged) and record.fields]
    names = field_names(source.sibling("fdt"))
    scheme = choose_scheme(source, sample, names) if sample else chosen_scheme(source.options)
    if scheme is None:
        yield from _without_scheme(source, chain(opening, records))
        return
    source.detect(scheme.name)
    yield from _mapped(scheme.read, chain(opening, records), names)


def _opening(records: Iterator[Tagged | Rejection]) -> list[Tagged | Rejection]:
    opening, size = [], 0
    for record in islice(records, _SAMPLE_RECORDS):
        opening.append(record)
        size += sum(len(field.value) for field in record.fields)
        size += len(record.raw) if isinstance(record, Rejection) else 0
        if size > _SAMPLE_BYTES:
            break
    return opening


def _without_scheme(source: Source, records: Iterator[Tagged | Rejection]) -> Iterator[Item]:
    for record in records:
        if isinstance(record, Tagged) and record.fields:
            raise source.unreadable(
                _("its first records are damaged; name its scheme with --profile")
            )
        yield record if isinstance(record, Rejection) else Rejection(record.where, _("it is empty"))


def _mapped(
    read: Callable[[Tagged], Iterable[Item]],
    records: Iterator[Tagged | Rejection],
    names: dict[str, str],
) -> Iterator[Item]:
    for record in records:
        for item in (record,) if isinstance(record, Rejection) else read(record):
            if names and isinstance(item, Entry):
                unmapped = item.record.unmapped
                unmapped[:] = [Field(f.tag, f.value, names.get(f.tag, f.name)) for f in unmapped]
            yield item


def _read_typed(
    name: str, read: Callable[[Source], Iterator[Tagged | Rejection]], source: Source
) -> Iterator[Item]:
    """Sheets and printouts have one scheme each, unless a scheme file extends it."""
    table = own_table(source.options)
    table = table if table and table.extends == name else built_in(name)
    source.detect(table.name)
    return _mapped(partial(read_tagged, table), read(source), {})


def _sheets(source: Source) -> Iterator[Tagged | Rejection]:
    return read_sheets(source, frozenset(built_in("agris-sheet").tags))


def holds_only_changes(source: Source) -> bool:
    """Whether a file opens with changes and deletions alone, and so should be loaded last."""
    found = next(
        (one for one in (ISO_2709, ID_TEXT, SHEETS, PRINTOUT) if one.recognise(source)), None
    )
    if found is None:
        return False
    head = Source.of_bytes(source.head[:_PEEK_BYTES], source.name)
    try:
        actions = [item.action for item in found.read(head) if isinstance(item, Entry)]
    except UnreadableFile:
        return False
    return bool(actions) and "put" not in actions


MASTER = Format("CDS/ISIS master file", is_master, partial(_read, read_master))
ISO_2709 = Format("ISO 2709", is_iso2709, partial(_read, read_iso2709))
ID_TEXT = Format("!ID text", is_id_text, partial(_read, read_id_text))
SHEETS = Format("input sheets", is_sheets, partial(_read_typed, "agris-sheet", _sheets))
PRINTOUT = Format("printout", is_printout, partial(_read_typed, "caris", read_printout))
