"""`opac overlap`: check a proposal."""

from collections.abc import Iterable
from typing import BinaryIO

import click

from indexer.intake.containers.text import is_text, lines
from indexer.intake.source import Source
from opac.cli.options import (
    catalog_option,
    json_option,
)
from opac.cli.output import print_json, say, warn
from opac.library import Library
from opac.overlap import check, overlap_json
from opac.search.summary import Json

_BYTES_A_CHARACTER = 8  # UTF-32, and Windows line ends
_DOCUMENTS = (b"%PDF", b"PK\x03\x04", b"{\\rtf", b"\xd0\xcf\x11\xe0")
_VERDICTS = {
    "likely": "Very similar research is in the catalogue.",
    "possible": "Some related research is in the catalogue.",
}
_DETAILS = {
    "shared": "Shared",
    "only_in_proposal": "Only in the proposal",
    "only_in_record": "Only in the record",
    "leader": "Leader",
    "institution": "Institution",
    "address": "Address",
    "funder": "Funder",
}


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--add", metavar="TERM", multiple=True, help="A concept or word to check as well.")
@click.option("--drop", metavar="TERM", multiple=True, help="A concept or word to leave out.")
@click.option("--encoding", metavar="E", help="The file's encoding, if it is not detected.")
@catalog_option
@json_option
def overlap(
    file: BinaryIO,
    add: tuple[str, ...],
    drop: tuple[str, ...],
    encoding: str | None,
    library: Library,
    as_json: bool,
) -> None:
    """Check a proposal against ongoing and published research.

    FILE holds its title or abstract as plain text, in English, Indonesian or Thai; - is standard
    input.
    """
    text, searcher = _read(file, library, encoding), library.searcher()
    report = check(
        searcher, text, add=add, drop=drop, max_length=library.settings.max_proposal_length
    )
    answer = overlap_json(searcher, report)
    if as_json:
        print_json(answer)
    else:
        _print_report(answer)


def _read(file: BinaryIO, library: Library, encoding: str | None) -> str:
    limit = library.settings.max_proposal_length
    data = file.read(limit * _BYTES_A_CHARACTER + 1)
    name = str(getattr(file, "name", "standard input"))
    source = Source.of_bytes(data, name, library.read_options(encoding=encoding))
    if data.startswith(_DOCUMENTS) or (len(data) > 4 and not is_text(source)):
        raise source.unreadable("not plain text; save the proposal as a .txt file")
    if len(data) > limit * _BYTES_A_CHARACTER:
        raise source.unreadable(f"a proposal may have at most {limit} characters")
    text = "".join(lines(source))
    for notice in source.notices:
        warn(f"{notice.where}: {notice.message}")
    return text


def _print_report(answer: Json) -> None:
    say(_VERDICTS.get(answer["level"], "Nothing close was found."))
    _print_list("Checked for", answer["concepts"] or ["nothing: the text names no subject"])
    for section in ("projects", "publications"):
        if answer[section]:
            say(f"\n{section.capitalize()}")
        for match in answer[section]:
            _print_match(match)
    say()
    _print_list("Nearest researchers", [one["name"] for one in answer["researchers"]])
    categories = (f"{one['value']} {one['label']}" for one in answer["categories"])
    _print_list("Suggested categories", categories)
    _print_list("Suggested descriptors", answer["descriptors"])
    searched = answer["searched"]
    for kind in ("project", "publication"):
        newest = searched[f"newest_{kind}"]
        since = f", the newest from {newest}" if newest else ""
        say(f"{kind.capitalize()}s searched: {searched[f'{kind}s']:,}{since}")
    if searched["updated"]:
        say(f"Catalogue last changed: {searched['updated']}")


def _print_match(match: Json) -> None:
    years = "-".join(map(str, dict.fromkeys(filter(None, (match["year"], match.get("last_year"))))))
    facts = ", ".join(filter(None, (*match["numbers"][:1], years, match.get("status"))))
    say(f"  {match['level']:<8} {match['score']:.2f}  {match['title']}" + (facts and f" ({facts})"))
    indent = " " * 17
    for key, label in _DETAILS.items():
        value = match.get(key, "")
        _print_list(indent + label, [value] if isinstance(value, str) else value)
    _print_list(f"{indent}Publications", [one["title"] for one in match.get("publications", ())])


def _print_list(label: str, values: Iterable[str]) -> None:
    if joined := "; ".join(values):
        say(f"{label}: {joined}")
