"""Files of numbered fields: decode each record, choose a scheme from a sample, and read on."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path, PurePath

from indexer.common.errors import UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers.encodings import Decoder, decode
from indexer.intake.containers.input_sheets import is_sheets, read_sheets
from indexer.intake.containers.isis import field_names
from indexer.intake.containers.printout import is_printout, read_printout
from indexer.intake.containers.tagged import RawRecord, TaggedRecord
from indexer.intake.declarations import FieldReader, Format, TaggedScheme
from indexer.intake.schemes.scheme_file import (
    BUILT_IN,
    Table,
    built_in,
    built_in_scheme,
    is_thai_record,
    own_scheme,
    read_scheme_file,
    read_tagged,
)
from indexer.intake.schemes.starter import starter_text, survey
from indexer.intake.source import ReadOptions, Source
from indexer.model import Field
from indexer.model.entries import Entry, Item, Rejection

Container = Callable[[Source], Iterator[RawRecord | Rejection]]
Schemes = Sequence[TaggedScheme]

TABLES = [built_in_scheme(name) for name in BUILT_IN]


def tagged_format(
    name: str,
    recognise: Callable[[Source], bool],
    container: Container,
    schemes: Schemes,
    *,
    update_files: bool = True,
) -> Format:
    """A container that can hold any of the schemes, or a library's own."""
    read = partial(_read, container, schemes)
    return Format(name, recognise, read, schemes, by_profile=False, update_files=update_files)


# Which scheme a file is in, judged from its first records.

_THAI_SHARE = 0.5
_LEAST_FIT, _CLEAR_LEAD, _SURE_FIT = 0.5, 0.1, 0.9
_HEADER_FIELDS = 3  # a deletion has no more, and looks alike in several schemes
_STARTERS_A_NAME = 20


def own_table(options: ReadOptions) -> Table | None:
    """The library's own scheme, if the profile is not a built-in one."""
    path = options.scheme_file
    return _read_once(path, path.stat().st_mtime_ns, path.stat().st_size) if path else None


@lru_cache(maxsize=8)
def _read_once(path: Path, modified: int, size: int) -> Table:
    return read_scheme_file(path)


def _asked_for(schemes: Schemes, options: ReadOptions) -> TaggedScheme | None:
    if table := own_table(options):
        return own_scheme(table)
    return next((scheme for scheme in schemes if scheme.name == options.profile), None)


def _candidates(schemes: Schemes, sample: Sequence[TaggedRecord]) -> list[TaggedScheme]:
    """The Thai scheme is AGRIN with more tags, so only one of the two is tried."""
    agris = built_in_scheme("thai")
    if sum(map(is_thai_record, sample)) < _THAI_SHARE * len(sample):
        agris = replace(agris, name="agrin", read=_read_agrin_or_thai)
    return [agris, *(scheme for scheme in schemes if scheme.name not in ("agrin", "thai"))]


def _read_agrin_or_thai(tagged: TaggedRecord) -> list[Item]:
    """A Thai record among plain ones keeps its Thai titles, and a draft stays a draft."""
    return read_tagged(built_in("thai" if is_thai_record(tagged) else "agrin"), tagged)


def _choose(
    schemes: Schemes, source: Source, sample: list[TaggedRecord], names: dict[str, str]
) -> TaggedScheme:
    telling = [record for record in sample if len(record.fields) > _HEADER_FIELDS] or sample
    fits = [(scheme.fit(telling), scheme) for scheme in _candidates(schemes, telling)]
    (best_fit, best), (next_fit, rival), *_others = sorted(fits, key=lambda pair: -pair[0])
    if asked := _asked_for(schemes, source.options):
        if asked.fit(telling) >= _LEAST_FIT:
            return asked
        if best_fit >= _SURE_FIT:
            return _despite(source, asked, best)
        if source.named or not _for_another_database(source, sample):
            return asked
    if next_fit >= _LEAST_FIT - _CLEAR_LEAD and best_fit - next_fit <= _CLEAR_LEAD:
        raise source.unreadable(
            _(
                "its records fit the schemes %(one)s and %(other)s about equally; "
                "choose with --profile %(one)s or --profile %(other)s",
                one=best.name,
                other=rival.name,
            )
        )
    if best_fit < _LEAST_FIT:
        raise _unknown_layout(source, sample, names)
    return best


def _for_another_database(source: Source, sample: list[TaggedRecord]) -> bool:
    """Whether most of the tags in the scheme file are absent from this file."""
    table = own_table(source.options)
    if table is None or table.extends:
        return False
    used = {field.tag for record in sample for field in record.fields}
    return len(used & table.tags.keys()) * 2 < len(table.tags)


def _despite(source: Source, asked: TaggedScheme, found: TaggedScheme) -> TaggedScheme:
    """A profile given for a whole folder is meant for the files in it that need one."""
    names = {"asked": asked.name, "found": found.name}
    if source.named:
        source.notice(_("read as %(asked)s, as asked, though it looks like %(found)s", **names))
        return asked
    source.notice(_("read as %(found)s, which it plainly is, and not as %(asked)s", **names))
    return found


def _unknown_layout(
    source: Source, sample: list[TaggedRecord], names: dict[str, str]
) -> UnreadableFile:
    stem = re.sub(r"[^\w-]+", "-", PurePath(source.name.rpartition(": ")[2]).stem.lower())[:60]
    uses = survey(sample, names)
    starter = starter_text(source.name, f"local-{stem}", uses)
    tags = "\n".join(f"  {use.tag:>4}  {use.line()}" for use in uses)
    opening = _(
        "its tags are not those of any known scheme. "
        "They are, with sample values and the number of records of %(count)s that use each:",
        count=len(sample),
    )
    if path := _saved(source.options.starter_folder, stem, starter):
        advice = _(
            'Say in %(path)s what each tag holds, then load again with --profile "%(path)s"',
            path=path,
        )
    else:
        advice = _("Save this as %(name)s.toml, edit it, and pass it to --profile:", name=stem)
        advice += f"\n\n{starter}"
    return source.unreadable(f"{opening}\n{tags}\n{advice}")


def _saved(folder: Path | None, stem: str, starter: str) -> Path | None:
    """A starter that is there already may have been edited, so none is ever overwritten."""
    heading = starter.partition("\n")[0].encode(errors="replace")
    try:
        for number in range(1, _STARTERS_A_NAME) if folder else ():
            path = Path(folder or "", f"{stem}.toml" if number == 1 else f"{stem}-{number}.toml")
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(starter, encoding="utf-8", errors="replace")
                return path
            if heading in path.read_bytes():
                return path
    except OSError:
        return None
    return None


# Decoding and mapping the records.

_SAMPLE_RECORDS, _SAMPLE_BYTES = 500, 20_000_000


def _decoded(source: Source, container: Container) -> Iterator[TaggedRecord | Rejection]:
    def pieces() -> Iterator[bytes]:
        quiet = replace(source, detected=[], notices=[])
        return (b"\n".join(one.values) for one in container(quiet) if isinstance(one, RawRecord))

    decoder = None
    for record in container(source):
        if isinstance(record, Rejection):
            yield record
            continue
        decoder = decoder or Decoder(source, pieces, marc8=record.leader[10:12] == "22")
        values = _texts(decoder, record)
        yield TaggedRecord(
            record.where, list(map(Field, record.tags, values)), record.leader, record.local
        )


def _texts(decoder: Decoder, record: RawRecord) -> list[str]:
    whole = b"\x1e".join(record.values)
    encoding = decoder.encoding_of(whole)
    texts = decoder.checked(decode(whole, encoding), whole, record.where).split("\x1e")
    if len(texts) == len(record.values):
        return texts
    return [decode(value, encoding) for value in record.values]


def _read(container: Container, schemes: Schemes, source: Source) -> Iterator[Item]:
    records = _decoded(source, container)
    opening = _opening(records)
    sample = [record for record in opening if isinstance(record, TaggedRecord) and record.fields]
    names = field_names(source.sibling("fdt"))
    scheme = (
        _choose(schemes, source, sample, names) if sample else _asked_for(schemes, source.options)
    )
    if scheme is None:
        yield from _without_scheme(source, chain(opening, records))
        return
    source.detect(scheme.name)
    yield from _mapped(scheme.read, chain(opening, records), names)


def _opening(records: Iterator[TaggedRecord | Rejection]) -> list[TaggedRecord | Rejection]:
    opening, size = [], 0
    for record in islice(records, _SAMPLE_RECORDS):
        opening.append(record)
        size += sum(len(field.value) for field in record.fields)
        size += len(record.raw) if isinstance(record, Rejection) else 0
        if size > _SAMPLE_BYTES:
            break
    return opening


def _without_scheme(source: Source, records: Iterator[TaggedRecord | Rejection]) -> Iterator[Item]:
    for record in records:
        if isinstance(record, TaggedRecord) and record.fields:
            raise source.unreadable(
                _("its first records are damaged; name its scheme with --profile")
            )
        yield record if isinstance(record, Rejection) else Rejection(record.where, _("it is empty"))


def _mapped(
    read: Callable[[TaggedRecord], Iterable[Item]],
    records: Iterator[TaggedRecord | Rejection],
    names: dict[str, str],
) -> Iterator[Item]:
    for record in records:
        for item in (record,) if isinstance(record, Rejection) else read(record):
            yield with_names(item, names)


def with_names(item: Item, names: dict[str, str]) -> Item:
    """Gives unmapped fields the names that the database's FDT has for their tags."""
    if names and isinstance(item, Entry):
        unmapped = item.record.unmapped
        unmapped[:] = [Field(f.tag, f.value, names.get(f.tag, f.name)) for f in unmapped]
    return item


def _sheets(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return read_sheets(source, frozenset(built_in("agris-sheet").tags))


def _typed_format(
    name: str, recognise: Callable[[Source], bool], records: FieldReader, scheme: str
) -> Format:
    """Sheets and printouts have one scheme each, unless a scheme file extends it."""

    def read(source: Source) -> Iterator[Item]:
        table = own_table(source.options)
        table = table if table and table.extends == scheme else built_in(scheme)
        source.detect(table.name)
        return _mapped(partial(read_tagged, table), records(source), {})

    return Format(name, recognise, read, TABLES, by_profile=False, update_files=True)


INPUT_SHEETS = _typed_format("input sheets", is_sheets, _sheets, "agris-sheet")
PRINTOUT = _typed_format("printout", is_printout, read_printout, "caris")
