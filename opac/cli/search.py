"""`opac search`, `opac show` and `opac stats`."""

from collections.abc import Iterator

import click

from indexer.common.errors import BadRequest
from indexer.index.fields.facets import FACETS
from indexer.index.searcher import Searcher
from indexer.model import Level, Record
from indexer.model.codes import code_label
from indexer.model.status import project_status
from opac.cli.options import (
    catalog_option,
    json_option,
)
from opac.cli.output import print_json, say, warn
from opac.formats.card import card_text
from opac.library import Library
from opac.search.numbers import lookup
from opac.search.related import Related, related
from opac.search.run import run_search
from opac.search.state import MATCHES, SORTS, SearchState
from opac.search.summary import lookup_json, search_json, summary

_FILTERS = (*FACETS, *(f"not_{name}" for name in FACETS), "year_from", "year_to")
_COUNTED = ("kind", "database", "status", "language", "country")


def filter_pairs(filters: tuple[str, ...]) -> list[tuple[str, str]]:
    pairs = [(name.strip(), value) for name, _, value in (text.partition("=") for text in filters)]
    for name, value in pairs:
        if name not in _FILTERS or not value:
            raise BadRequest(
                f"--filter takes FACET=VALUE, not {name!r}; the facets are {', '.join(FACETS)}"
            )
    return pairs


@click.command()
@click.argument("query", nargs=-1)
@click.option("--filter", "filters", multiple=True, metavar="FACET=VALUE", help="May be repeated.")
@click.option(
    "--match",
    type=click.Choice(MATCHES),
    default="all",
    help="All or any of the words, or their meaning.",
)
@click.option("--sort", type=click.Choice(list(SORTS)), default="relevance")
@click.option("--page", type=int, default=1)
@click.option("--per-page", type=int, default=20)
@catalog_option
@json_option
def search(
    query: tuple[str, ...],
    filters: tuple[str, ...],
    library: Library,
    as_json: bool,
    **rest: object,
) -> None:
    """Search the catalogue. With no QUERY, list all of it."""
    pairs = [("q", " ".join(query)), *filter_pairs(filters)]
    pairs += [(name, str(value)) for name, value in rest.items()]
    settings = library.settings
    results = run_search(
        library.searcher(), SearchState.from_params(pairs, settings), settings, settings.language
    )
    if as_json:
        print_json(search_json(results))
        return
    for rank, hit in enumerate(results.hits, results.search.offset + 1):
        brief = summary(hit.record)
        facts = [brief["year"], brief.get("status"), *(brief["numbers"][:1] or [brief["id"]])]
        say(f"{rank:>4}. {brief['title']} ({', '.join(str(fact) for fact in facts if fact)})")
    say(f"{results.total:,} found.")
    if results.suggestions:
        say(f"Did you mean: {'; '.join(results.suggestions)}")


@click.command()
@click.argument("number", nargs=-1, required=True)
@click.option("--card", is_flag=True, help="Print the catalogue card.")
@catalog_option
@json_option
def show(number: tuple[str, ...], card: bool, library: Library, as_json: bool) -> None:
    """Show the records known by NUMBER: a TRN, an ISBN, a record's id and so on."""
    searcher, typed = library.searcher(), " ".join(number)
    records = lookup(searcher, typed)
    if as_json:
        print_json(lookup_json(searcher, typed))
    elif records:
        texts = [
            card_text(each, searcher.thesaurus) if card else "\n".join(_lines(searcher, each))
            for each in records
        ]
        say("\n\n".join(text.rstrip("\n") for text in texts))
    if not records:
        warn(f"No public record is known by {typed}.")
        click.get_current_context().exit(1)


@click.command()
@catalog_option
@json_option
def stats(library: Library, as_json: bool) -> None:
    """Count the public records."""
    results = run_search(
        library.searcher(), SearchState(per_page=1), library.settings, facets=_COUNTED
    )
    if as_json:
        counts = {name: {v.value: v.records for v in rows} for name, rows in results.facets.items()}
        print_json({"records": results.total, **counts})
        return
    say(f"{results.total:,} records in {library.folder}")
    for name, rows in results.facets.items():
        if rows:
            say(f"{name}: " + ", ".join(f"{row.label} {row.records:,}" for row in rows))


def _lines(searcher: Searcher, record: Record) -> Iterator[str]:
    rows: list[tuple[str, list[str]]] = [
        ("Title", [title.value for title in record.work.titles]),
        ("Numbers", ["; ".join(summary(record)["numbers"])]),
        ("Status", [project_status(record) or ""]),
        ("People", [_with(p.any_name, p.specialities) for p in record.work.people]),
        ("Institution", [body.any_name for body in record.work.bodies]),
        ("Year", [str(record.year or "")]),
        ("In", [_source(level) for level in record.all_levels[1:]]),
        ("Categories", [f"{c} {code_label('category', c, 'en')}" for c in record.categories]),
        ("Descriptors", ["; ".join(each.label for each in record.descriptors if each.label)]),
        ("Abstract", [text.value for text in record.abstracts]),
        ("Call number", record.call_numbers),
        ("Link", record.urls),
        ("Related", [_link(link) for link in related(searcher, record)]),
        ("Id", [record.id]),
    ]
    for label, values in rows:
        for position, value in enumerate(filter(None, values)):
            yield f"{'' if position else label:<13}{value}"


def _link(link: Related) -> str:
    return f"{link.relation}: {link.number} {link.record.title if link.record else '(not held)'}"


def _source(level: Level) -> str:
    extent = [level.volume, level.issue, level.pages]
    details = [text.value for text in level.collation[:1]] or [part for part in extent if part]
    return _with(level.titles[0].value if level.titles else "", details)


def _with(text: str, details: list[str]) -> str:
    return f"{text} ({', '.join(details)})" if details else text
