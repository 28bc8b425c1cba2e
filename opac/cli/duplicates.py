"""`opac duplicates`: the shelf-list check."""

import click

from indexer.catalog.merging import different_pairs
from indexer.model import Record
from opac.cli.options import (
    catalog_option,
    json_option,
)
from opac.cli.output import print_json, say
from opac.cli.progress import ProgressMeter
from opac.library import Library
from opac.overlap.duplicates import Group, duplicates_json, find_duplicates
from opac.search.related import chief_number

_HEADINGS = {
    "duplicate": "One work",
    "doubtful": "Perhaps one work",
    "overlap": "Overlapping projects",
    "part": "Parts",
    "edition": "Editions",
    "translation": "Translations",
    "version": "Versions",
}


@click.command()
@click.option("--related", is_flag=True, help="Also list parts, editions and translations.")
@catalog_option
@json_option
def duplicates(related: bool, library: Library, as_json: bool) -> None:
    """List records that describe the same work, and projects that overlap. Nothing is changed."""
    searcher = library.searcher()
    total = searcher.count()
    with ProgressMeter() as meter:
        findings = find_duplicates(
            searcher,
            lambda done: meter.show("Reading records", done, total),
            different_pairs(library.catalog.editor),
        )
    if as_json:
        print_json(duplicates_json(findings))
        return
    listed = findings.duplicates + findings.doubtful + findings.overlaps
    for group in listed + (findings.related if related else []):
        _print_group(group)
    say(f"Records checked: {total:,}. Nothing was changed.")
    say(f"Groups of duplicates: {len(findings.duplicates):,}")
    say(f"Groups in doubt: {len(findings.doubtful):,}")
    say(f"Groups of overlapping projects: {len(findings.overlaps):,}")
    hint = " (--related lists them)" if findings.related and not related else ""
    say(f"Groups of related records, which are not duplicates: {len(findings.related):,}{hint}")


def _print_group(group: Group) -> None:
    say(f"{_HEADINGS[group.relation]}: {'; '.join(group.reasons)}")
    for record in group.records:
        say(f"  {chief_number(record) or record.id}  {record.title}{_details(record)}")
    say()


def _details(record: Record) -> str:
    names = [person.any_name for person in record.work.people[:1]]
    details = ", ".join(filter(None, (*names, str(record.year or ""), *record.call_numbers[:1])))
    return f" ({details})" if details else ""
