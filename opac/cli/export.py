"""`opac export`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from indexer.common.errors import BadRequest
from indexer.index.query import Term
from indexer.index.searcher import Searcher
from indexer.intake import privacy
from indexer.model import Record
from indexer.model.headings.agents import with_parsed_names
from opac.cli.options import (
    catalog_option,
    json_option,
    output_option,
)
from opac.cli.output import print_json, warn, write_output
from opac.cli.search import filter_pairs
from opac.formats import export as formats
from opac.library import Library
from opac.search.numbers import lookup
from opac.search.run import search_query
from opac.search.state import SearchState


@click.command()
@click.argument("numbers", nargs=-1, metavar="[NUMBER]...")
@click.option("--format", "name", required=True, type=click.Choice(list(formats.FORMATS), False))
@click.option("--query", default="", metavar="Q", help="Only what this search finds.")
@click.option("--filter", "filters", multiple=True, metavar="FACET=VALUE", help="May be repeated.")
@output_option("Where to write [default: standard output].")
@click.option("--scheme", "--profile", help="For isis: agrin, thai, caris, marc or indomarc-isis.")
@click.option("--encoding", help="For isis: utf-8 (the default), tis-620, cp850, cp437, cp1252.")
@click.option(
    "--with-private",
    is_flag=True,
    help="For staff: also private columns, acquisition details, e-mail addresses and drafts.",
)
@catalog_option
@json_option
def export(
    numbers: tuple[str, ...],
    name: str,
    query: str,
    filters: tuple[str, ...],
    output: Path | None,
    scheme: str | None,
    encoding: str | None,
    with_private: bool,
    library: Library,
    as_json: bool,
) -> None:
    """Export the records known by each NUMBER or id, those a search finds, or all public ones."""
    if output is None and as_json:
        raise BadRequest("with --json, standard output is the report; name a file with --output")
    if output is None and name == "xlsx" and sys.stdout.isatty():
        raise BadRequest("a workbook cannot be shown on the screen; name a file with --output")
    if numbers and (query or filters):
        raise BadRequest("give either numbers or a search, not both")
    searcher, settings = library.searcher(), library.settings
    search = SearchState.from_params([("q", query), *filter_pairs(filters)], settings)
    chosen: Iterable[Record] = (
        _numbered(searcher, numbers)
        if numbers
        else searcher.scan(search_query(searcher, search, settings))
    )
    warnings, private_tags = list[str](), None
    if with_private:
        ids = [record.id for record in chosen]
        if not (numbers or query or filters):
            ids += _drafts(searcher, warnings)
        chosen, private_tags = _with_private(library, ids)
    count = 0

    def counted() -> Iterator[Record]:
        nonlocal count
        for record in chosen:
            count += 1
            yield record

    pieces = formats.export(
        counted(),
        name,
        thesaurus=searcher.thesaurus,
        report=warnings.append,
        scheme=scheme,
        encoding=encoding,
        private_tags=private_tags,
    )
    write_output(pieces, output)
    for warning in warnings:
        warn(f"Note: {warning}")
    if as_json:
        print_json({"records": count, "warnings": warnings})
    else:
        where = f" to {output}" if output else ""
        warn(f"Exported {count:,} record{'s' * (count != 1)}{where}.")


def _numbered(searcher: Searcher, numbers: Iterable[str]) -> list[Record]:
    found = {number: lookup(searcher, number) for number in numbers}
    if unknown := [number for number, records in found.items() if not records]:
        raise BadRequest(f"no public record is known by {', '.join(unknown)}")
    return list({record.id: record for records in found.values() for record in records}.values())


def _drafts(searcher: Searcher, warnings: list[str]) -> list[str]:
    ids = [stub.id for stub in searcher.scan(Term("state", "draft"), hidden=True)]
    if ids:
        warnings.append(
            f"drafts in this file: {len(ids):,}. Only isis, in their own scheme, marks them as "
            "drafts; loaded from any other format they become public"
        )
    return ids


def _with_private(library: Library, ids: list[str]) -> tuple[Iterator[Record], list[str]]:
    """The store is read twice, because a sheet needs all its columns before its first row."""

    def records() -> Iterator[Record]:
        return map(privacy.with_private, map(with_parsed_names, library.catalog.stored(ids)))

    tags = {field.tag: None for record in records() for field in record.unmapped}
    return records(), list(tags)
