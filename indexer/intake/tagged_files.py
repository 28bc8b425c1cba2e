"""Files of numbered fields: decode each record, choose a scheme from a sample, and read on."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path, PurePath

from indexer.common.errors import BadRequest, UnreadableFile
from indexer.common.i18n import _
from indexer.intake.containers.encodings import Decoder, decode
from indexer.intake.containers.input_sheets import is_sheets, read_sheets
from indexer.intake.containers.isis import (
    field_names,
    is_id_text,
    is_master,
    read_id_text,
    read_master,
)
from indexer.intake.containers.iso2709 import is_iso2709, read_iso2709
from indexer.intake.containers.printout import is_printout, read_printout
from indexer.intake.containers.tagged import RawRecord, Scheme, TaggedRecord
from indexer.intake.plugins import added_formats, added_schemes
from indexer.intake.schemes.scheme_file import (
    BUILT_IN,
    Table,
    built_in,
    coverage,
    fit,
    is_thai_record,
    read_scheme_file,
    read_tagged,
    table_scheme,
)
from indexer.intake.schemes.starter import starter_text, survey
from indexer.intake.source import Format, ReadOptions, Source
from indexer.model import Field
from indexer.model.entries import Entry, Item, Rejection

# The schemes for numbered fields, and what `--profile` may name.

_XML_PROFILES = ("agris-ap", "dublin-core")
_THAI_SHARE = 0.5


def profile_names() -> list[str]:
    names = [*BUILT_IN, *_XML_PROFILES, *(scheme.name for scheme in added_schemes())]
    return list(dict.fromkeys(names + [name for one in added_formats() for name in one.profiles]))


def own_table(options: ReadOptions) -> Table | None:
    """The library's own scheme, if the profile is not a built-in one."""
    path = scheme_path(options)
    return _read_once(path, path.stat().st_mtime_ns, path.stat().st_size) if path else None


def scheme_path(options: ReadOptions) -> Path | None:
    if not options.profile or options.profile in profile_names():
        return None
    saved = (options.starter_folder or Path()) / f"{options.profile.removesuffix('.toml')}.toml"
    for path in (Path(options.profile), saved):
        if path.is_file():
            return path
    raise BadRequest(
        _(
            "--profile %(name)s: neither a scheme file nor one of %(names)s",
            name=options.profile,
            names=", ".join(profile_names()),
        )
    )


@lru_cache(maxsize=8)
def _read_once(path: Path, modified: int, size: int) -> Table:
    return read_scheme_file(path)


def chosen_scheme(options: ReadOptions) -> Scheme | None:
    if options.profile in BUILT_IN:
        return table_scheme(built_in(options.profile))
    if table := own_table(options):
        return Scheme(table.name, partial(coverage, table), partial(read_tagged, table))
    return next((scheme for scheme in added_schemes() if scheme.name == options.profile), None)


def detectable_schemes(sample: Sequence[TaggedRecord]) -> list[Scheme]:
    """Every scheme once: the Thai one is AGRIN with more tags, so only one of the two runs."""
    thai = built_in("thai")
    if sum(map(is_thai_record, sample)) >= _THAI_SHARE * len(sample):
        agris = table_scheme(thai)
    else:
        agris = Scheme("agrin", partial(fit, thai), _read_agrin_or_thai)
    others = [table_scheme(built_in(name)) for name in BUILT_IN if name not in ("agrin", "thai")]
    return [agris, *others, *added_schemes()]


def _read_agrin_or_thai(tagged: TaggedRecord) -> list[Item]:
    """A Thai record among plain ones keeps its Thai titles, and a draft stays a draft."""
    return read_tagged(built_in("thai" if is_thai_record(tagged) else "agrin"), tagged)


# Which scheme a file of numbered fields is in, judged from its first records.

_LEAST_FIT, _CLEAR_LEAD, _SURE_FIT = 0.5, 0.1, 0.9
_HEADER_FIELDS = 3  # a deletion has no more, and looks alike in several schemes
_STARTERS_A_NAME = 20


def choose_scheme(source: Source, sample: list[TaggedRecord], names: dict[str, str]) -> Scheme:
    telling = [record for record in sample if len(record.fields) > _HEADER_FIELDS] or sample
    fits = [(scheme.fit(telling), scheme) for scheme in detectable_schemes(telling)]
    (best_fit, best), (next_fit, rival), *_others = sorted(fits, key=lambda pair: -pair[0])
    if asked := chosen_scheme(source.options):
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


def _despite(source: Source, asked: Scheme, found: Scheme) -> Scheme:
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


# Files of numbered fields: decode each record, choose a scheme from a sample, and read on.

Container = Callable[[Source], Iterator[RawRecord | Rejection]]

_PEEK_BYTES = 16_000
_SAMPLE_RECORDS, _SAMPLE_BYTES = 500, 20_000_000


def decoded(source: Source, container: Container) -> Iterator[TaggedRecord | Rejection]:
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


def _read(container: Container, source: Source) -> Iterator[Item]:
    records = decoded(source, container)
    opening = _opening(records)
    sample = [record for record in opening if isinstance(record, TaggedRecord) and record.fields]
    names = field_names(source.sibling("fdt"))
    scheme = choose_scheme(source, sample, names) if sample else chosen_scheme(source.options)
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
            if names and isinstance(item, Entry):
                unmapped = item.record.unmapped
                unmapped[:] = [Field(f.tag, f.value, names.get(f.tag, f.name)) for f in unmapped]
            yield item


def _read_typed(
    name: str, read: Callable[[Source], Iterator[TaggedRecord | Rejection]], source: Source
) -> Iterator[Item]:
    """Sheets and printouts have one scheme each, unless a scheme file extends it."""
    table = own_table(source.options)
    table = table if table and table.extends == name else built_in(name)
    source.detect(table.name)
    return _mapped(partial(read_tagged, table), read(source), {})


def _sheets(source: Source) -> Iterator[TaggedRecord | Rejection]:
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
