"""BibTeX in UTF-8, as biber and reference managers read it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from unicodedata import normalize
from urllib.parse import quote

from indexer.model import Record
from opac.formats.export.csl import Name, csl_item
from opac.formats.export.job import ExportJob, all_but

_TYPES = {
    "article-journal": "article", "book": "book", "chapter": "incollection",
    "paper-conference": "inproceedings", "thesis": "mastersthesis", "report": "techreport",
}  # fmt: skip
_VARIABLES = {
    "collection-title": "series", "volume": "volume", "edition": "edition",
    "publisher-place": "address", "genre": "type", "ISBN": "isbn", "ISSN": "issn",
    "language": "language", "abstract": "abstract", "note": "annote",
    "archive_location": "accession",
}  # fmt: skip
_PUBLISHER = {"mastersthesis": "school", "phdthesis": "school", "techreport": "institution"}
# BibTeX counts braces even after a backslash, so they are written as commands.
_SPECIAL = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_"}
    | {"\\": r"{\textbackslash}", "{": r"{\textbraceleft}", "}": r"{\textbraceright}"}
    | {"~": r"{\textasciitilde}", "^": r"{\textasciicircum}"}
)
_DOCTORAL = re.compile(r"ph\.?\s?d|doctor|doktor|dis+erta|ดุษฎี|ปร\.ด", re.IGNORECASE)
_LACKS = all_but("editions", "degrees", "notes")


def write_bibtex(records: Iterable[Record], job: ExportJob) -> Iterator[bytes]:
    for record in records:
        job.lacks(record, _LACKS)
        item = csl_item(record)
        kind = _TYPES.get(item["type"], "misc")
        if kind == "mastersthesis" and _DOCTORAL.search(item.get("genre", "")):
            kind = "phdthesis"
        fields = _fields(item, kind) | {"keywords": _text(", ".join(job.keywords(record)))}
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        yield f"@{kind}{{{_key(record, item)},\n{lines}}}\n\n".encode()


def _fields(item: dict[str, Any], kind: str) -> dict[str, str]:
    def text(*variables: str) -> str:
        return _text(next(filter(None, map(item.get, variables)), ""))

    return {
        "author": " and ".join(map(_name, item.get("author", []))),
        "editor": " and ".join(map(_name, item.get("editor", []))),
        "title": text("title"),
        "journal" if kind == "article" else "booktitle": text("container-title", "event-title"),
        "year": str(item["issued"]["date-parts"][0][0]) if "issued" in item else "",
        "number": text("issue", "collection-number", "number"),
        "pages": text("page").replace("-", "--"),
        _PUBLISHER.get(kind, "publisher"): text("publisher"),
        **{name: text(variable) for variable, name in _VARIABLES.items()},
        "doi": _verbatim(item.get("DOI", "")),
        "url": _verbatim(item.get("URL", "")),
    }


def _text(value: str) -> str:
    return " ".join(value.split()).translate(_SPECIAL)


def _verbatim(value: str) -> str:
    return re.sub(r"[{}\\\s]", lambda found: quote(found[0]), value)


def _name(name: Name) -> str:
    """Braces keep a Thai or corporate name whole."""
    if "literal" in name:
        return f"{{{_text(name['literal'])}}}"
    parts = (_text(name[part]) for part in ("family", "suffix", "given") if part in name)
    return ", ".join(f"{{{p}}}" if "," in p or " and " in p.lower() else p for p in parts)


def _key(record: Record, item: dict[str, Any]) -> str:
    """A word to remember it by, and the record's id, so that it is the same in every export."""
    first: Name = next(iter(item.get("author", [])), {})
    name = normalize("NFKD", first.get("family") or first.get("literal", ""))
    word = "".join(re.findall("[a-z]", name.partition(" ")[0].lower()))
    return f"{word}{record.year or ''}_{record.id}".strip("_") or "record"
