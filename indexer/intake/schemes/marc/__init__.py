"""MARC 21 and INDOMARC: binary, kept in CDS/ISIS, MARCXML and .mrk."""

import re
from collections.abc import Callable, Iterator, Sequence

from indexer.intake.containers import marc
from indexer.intake.containers.marc import MARK, is_marc_leader, is_mrk, marc_fields, read_mrk
from indexer.intake.containers.tagged import Scheme, TaggedRecord
from indexer.intake.containers.xml import Element
from indexer.intake.schemes.marc.mapping import marc_items
from indexer.intake.source import Format, Source
from indexer.model.entries import Item, Rejection

_TITLE = re.compile(r"[\d#\\_ ]{0,2} *[\x1f^$][aA6k]")


def marcxml_items(record: Element, where: str) -> Iterator[Item]:
    """For a MARCXML record that comes inside something else, such as an OAI-PMH response."""
    return marc_items(marc.marcxml_fields(record), where)


def _is_marc(tagged: TaggedRecord) -> bool:
    titles = [field.value for field in tagged.fields if field.tag == "245"]
    # Some programs, such as ULIBM, leave out the mark of a field's first subfield.
    if any(map(_TITLE.match, titles)) or (titles and is_marc_leader(tagged.leader)):
        return True
    # A deletion may be no more than its leader and its number. UNIMARC's title is in 200.
    titled = any(field.tag == "200" and MARK in field.value for field in tagged.fields)
    return bool(re.match(r".{5}d[a-z]{2}", tagged.leader)) and not titled


def _fit(sample: Sequence[TaggedRecord]) -> float:
    return sum(map(_is_marc, sample)) / max(len(sample), 1)


def _read(tagged: TaggedRecord) -> Iterator[Item]:
    return marc_items(marc_fields(tagged.leader, tagged.fields), tagged.where, tagged.local)


def _format(
    name: str,
    recognise: Callable[[Source], bool],
    records: Callable[[Source], Iterator[TaggedRecord | Rejection]],
) -> Format:
    def read(source: Source) -> Iterator[Item]:
        source.detect("marc")
        for found in records(source):
            if isinstance(found, Rejection):
                yield found
            else:
                yield from marc_items(found.fields, found.where)

    return Format(name, recognise, read, profiles=("marc",))


SCHEMES = (Scheme("marc", _fit, _read),)
FORMATS = (
    _format("MARCXML", marc.is_marcxml, marc.read_marcxml),
    _format("MARC text", is_mrk, read_mrk),
)
