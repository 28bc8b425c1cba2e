"""ISO 2709 as CDS/ISIS imports it: `#` for terminators, in lines of 80 bytes."""

import re
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

import msgspec

from analyzers.languages.thai.spelling import has_thai
from indexer.common.errors import BadRequest
from indexer.common.i18n import N_
from indexer.intake.containers.encodings import encoding_name
from indexer.intake.containers.marc import MARK
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.schemes.marc import indomarc
from indexer.intake.schemes.scheme_file import built_in, is_thai_record, read_tagged
from indexer.model import Field, Record
from indexer.model.entries import Entry
from opac.formats.export import facts, iso2709
from opac.formats.export.isis_fields import agrin_fields, caris_fields, indomarc_fields
from opac.formats.export.job import PARTS, ExportJob
from opac.formats.export.marc_fields import record_fields, standard_fields

SCHEMES = ("agrin", "thai", "caris", "marc", "indomarc-isis")

_AGRIS = "agrin or thai"  # which may share a file
_ENCODINGS = re.compile(r"utf-8|ascii|cp\d{3}|cp125\d|iso8859-\d+")
_LEADER = "000000000000000000004500"
_LINE = 80
_PLAIN = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--", "…": "..."})


def write_isis(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    if job.scheme and job.scheme not in SCHEMES:
        raise BadRequest(f"unknown scheme {job.scheme!r}; choose from {', '.join(SCHEMES)}")
    encoding = encoding_name(job.encoding or "utf-8")
    if not _ENCODINGS.fullmatch(encoding) or "#^a0".encode(encoding) != b"#^a0":
        raise BadRequest(
            f"CDS/ISIS does not read {job.encoding}; choose utf-8, tis-620, cp850, cp437 or cp1252"
        )
    return _write(iter(records), job, encoding)


def _write(records: Iterator[Record], job: ExportJob, encoding: str) -> Iterator[bytes]:
    for scheme, record in (
        ((job.scheme, r) for r in records) if job.scheme else _with_schemes(records)
    ):
        lose = partial(job.lose, record)
        if scheme != "marc" and (record.kind == "project") != (scheme == "caris"):
            lose(N_("LEFT OUT: projects need the scheme caris, and publications another"))
            continue
        leader, fields = _fields(record, scheme, job)
        try:
            encoded = [(field.tag, field.value.encode(encoding)) for field in fields]
        except UnicodeEncodeError:
            lose(N_("characters that the encoding lacks became plainer ones or question marks"))
            encoded = [(field.tag, _approximated(field.value, encoding)) for field in fields]
        encoded = iso2709.fitted(encoded, encoding, lose)
        data = iso2709.iso_record(leader, encoded, b"#", b"#")
        yield b"".join(data[at : at + _LINE] + b"\r\n" for at in range(0, len(data), _LINE))


def _with_schemes(records: Iterator[Record]) -> Iterator[tuple[str, Record]]:
    """The records' own scheme if they all have the same, and otherwise AGRIS's."""
    own, rest = "", list[Record]()
    with tempfile.SpooledTemporaryFile(4_000_000) as waiting:
        for record in records:
            if (family := _family(record)) == _AGRIS or own not in ("", family):
                own, rest = _AGRIS, [record]
                break
            own = family
            waiting.write(msgspec.json.encode(record) + b"\n")
        waiting.seek(0)
        waited = (msgspec.json.decode(line, type=Record) for line in waiting)
        yield from ((own, record) for record in chain(waited, rest, records))


def _family(record: Record) -> str:
    if record.kind == "project":
        return "caris"
    tagged = record.source and all(f.tag.isdecimal() or f.tag == "LDR" for f in record.source)
    is_agris = record.scheme in ("agrin", "thai", "agris-sheet")
    return record.scheme if tagged and not is_agris else _AGRIS


def _fields(record: Record, scheme: str, job: ExportJob) -> tuple[str, list[Field]]:
    if scheme == "marc":
        leader, *fields = record_fields(record, job)
        if any(re.search(r"\^[a-zA-Z\d]", field.value) for field in fields):
            job.lose(record, N_("CDS/ISIS takes a ^ within the text for the start of a subfield"))
        typed = [Field(field.tag, field.value.replace(MARK, "^")) for field in fields]
        return f"00000{leader.value[5:9]}00000000{leader.value[17:]}", typed
    if scheme == _AGRIS:
        scheme = "thai" if record.scheme == "thai" or _is_for_thai_tags(record) else "agrin"
    same_tags = (record.scheme, scheme) == ("agrin", "thai") and not any(
        field.tag == "210" for field in record.source
    )
    if record.source and (record.scheme == scheme or same_tags):
        return _LEADER, record.source
    return _LEADER, _converted(record, scheme, job)


def _is_for_thai_tags(record: Record) -> bool:
    titled = any(has_thai(title.value) for title in record.work.titles)
    named = any(person.name_th for person in record.work.people)
    return titled or named or bool(facts.numbers(record, "tab"))


def _converted(record: Record, scheme: str, job: ExportJob) -> list[Field]:
    """The fields are read back, to see what the scheme did not hold."""
    if scheme == "indomarc-isis":
        fields = indomarc_fields(standard_fields(record, job))
        items = list(indomarc.SCHEME.read(TaggedRecord("", fields)))
    else:
        is_caris = scheme == "caris"
        fields = caris_fields(record, job) if is_caris else agrin_fields(record, scheme, job)
        tagged = TaggedRecord("", fields)
        as_read = "thai" if scheme == "agrin" and is_thai_record(tagged) else scheme
        items = read_tagged(built_in(as_read), tagged)
    read = next(item.record for item in items if isinstance(item, Entry))
    job.lacks(record, [part for part, held in PARTS.items() if not held(read)])
    for what, count in _counts(record).items():
        if count > _counts(read)[what]:
            job.no_place(record, what)
    return fields


def _counts(record: Record) -> dict[str, int]:
    return {
        N_("some of the numbers"): sum(not number.former for number in record.numbers),
        N_("some of the titles"): len(record.work.titles),
        N_("some of the names"): len(record.work.people),
        N_("some of the abstracts"): len(record.abstracts),
        N_("some of the categories"): len(record.categories),
        N_("some of the descriptors"): len(record.descriptors),
        N_("some of the links"): len(record.urls),
    }


def _approximated(text: str, encoding: str) -> bytes:
    return b"".join(_nearest(char, encoding) for char in text)


def _nearest(char: str, encoding: str) -> bytes:
    plain = unicodedata.normalize("NFKD", char.translate(_PLAIN))
    bare = "".join(part for part in plain if not unicodedata.combining(part))
    return char.encode(encoding, "ignore") or bare.encode(encoding, "replace")
