"""MARC 21 and INDOMARC: binary, kept in CDS/ISIS, MARCXML and .mrk."""

import re
from collections.abc import Iterator, Sequence

from indexer.intake.containers import marc
from indexer.intake.containers.marc import MARK, is_marc_leader, is_mrk, marc_fields, read_mrk
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.xml import Element
from indexer.intake.declarations import Format, TaggedScheme, mapped
from indexer.intake.schemes.marc.mapping import marc_items
from indexer.intake.schemes.marc.privacy import new_supplement, without_private_fields
from indexer.intake.schemes.marc.supplement import came_whole
from indexer.model.entries import Item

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


SCHEME = TaggedScheme(
    name="marc",
    fit=_fit,
    read=_read,
    remap=lambda held: marc_items(held.source, ""),
    allow_list=without_private_fields,
    rewritten=new_supplement,
    has_parsed_names=came_whole,
    whole_subjects=True,
)
MARCXML = Format("MARCXML", marc.is_marcxml, mapped(marc.read_marcxml, marc_items), [SCHEME])
MRK = Format("MARC text", is_mrk, mapped(read_mrk, marc_items), [SCHEME])
