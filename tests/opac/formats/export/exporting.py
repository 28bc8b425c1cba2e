"""Exporting records and reading them again."""

from msgspec.structs import replace

from indexer.intake.privacy import public_part
from indexer.vocabulary import Thesaurus
from opac.formats.export import export
from tests.indexer.intake.reading import entries

THESAURUS = Thesaurus()


def public(path):
    """A file's records as a catalogue would give them out; of those with one TRN, the last."""
    found = {}
    for n, entry in enumerate(entries(path)):
        if entry.action in ("put", "replace") and entry.record.state == "public":
            key = next((one.value for one in entry.record.numbers if one.type == "trn"), n)
            found[key] = replace(public_part(entry.record), id=f"{n:012}")
    return list(found.values())


def exported(records, name, **options):
    losses = []
    pieces = export(records, name, thesaurus=THESAURUS, report=losses.append, **options)
    return b"".join(pieces), losses


def reloaded(records, name, **options):
    return [entry.record for entry in entries(exported(records, name, **options)[0])]


def content(records, **blanked):
    return [replace(record, id="", modified="", source=[], **blanked) for record in records]
