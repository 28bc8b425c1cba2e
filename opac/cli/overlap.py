"""`opac overlap`: check a proposal."""

from collections.abc import Iterable
from typing import BinaryIO

import click

from opac.cli.options import (
    catalog_option,
    json_option,
)
from opac.cli.output import print_json, say, warn
from opac.library import Library
from opac.overlap import check, overlap_json
from opac.overlap.documents import read_upload
from opac.overlap.summaries import Excerpt
from opac.search.summary import Json

_WORDS_ONLY = {
    "ready": "no record has its vector yet; run `opac embed`",
    "off": "the language model is turned off",
    "absent": "`opac model install` adds the language model",
    "damaged": "the language model is damaged; run `opac model install`",
    "vectors_damaged": "the vectors are damaged; run `opac embed`",
    "vectors_unavailable": "the vectors cannot be reached just now",
}
_NOTHING = (
    "Nothing close was found. That does not show that the work is new: projects may be unreported,"
    " held elsewhere, or described in other words."
)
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

    FILE is a .docx or a .pdf, whose title and summary are used, or plain text; - is standard input.
    It may be in English, Indonesian or Thai.
    """
    (text, part), searcher = _read(file, library, encoding), library.searcher()
    report = check(
        searcher, text, add=add, drop=drop, max_length=library.settings.max_proposal_length
    )
    answer = overlap_json(searcher, report)
    if part != "text":
        answer |= {"text_used": text, "part_used": part}
    if as_json:
        print_json(answer)
    else:
        _print_report(answer)


def _read(file: BinaryIO, library: Library, encoding: str | None) -> Excerpt:
    data = file.read(library.settings.max_proposal_bytes + 1)
    name = str(getattr(file, "name", "standard input"))
    upload = read_upload(data, name, library.settings, library.read_options(encoding=encoding))
    for notice in upload.notices:
        warn(notice)
    return upload.excerpt


def _print_report(answer: Json) -> None:
    if "text_used" in answer:
        say(f"Text used ({answer['part_used']}):\n{answer['text_used']}\n")
    say(_VERDICTS.get(answer["level"], _NOTHING))
    checked = answer["concepts"] + answer["words"]
    _print_list("Checked for", checked or ["nothing: the text names no subject"])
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
    method = answer["method"]
    if method["by_meaning"]:
        say(
            f"Compared by words, and by meaning for {method['embedded_projects']:,} projects"
            f" and {method['embedded_publications']:,} publications."
        )
    else:
        say(f"Compared by words only: {_WORDS_ONLY[method['model']]}.")


def _print_match(match: Json) -> None:
    years = "-".join(map(str, dict.fromkeys(filter(None, (match["year"], match.get("last_year"))))))
    facts = ", ".join(filter(None, (*match["numbers"][:1], years, match.get("status"))))
    say(f"  {match['level']:<8} {match['score']:.2f}  {match['title']}" + (facts and f" ({facts})"))
    indent = " " * 17
    for phrase in match["phrases"]:
        say(f"{indent}“{phrase['proposal']}” = “{phrase['record']}”")
    for key, label in _DETAILS.items():
        value = match.get(key, "")
        _print_list(indent + label, [value] if isinstance(value, str) else value)
    _print_list(f"{indent}Publications", [one["title"] for one in match.get("publications", ())])


def _print_list(label: str, values: Iterable[str]) -> None:
    if joined := "; ".join(values):
        say(f"{label}: {joined}")
