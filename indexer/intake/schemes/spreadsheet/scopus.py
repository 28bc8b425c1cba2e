"""Scopus's CSV export, in the forms that it has had before and since 2023."""

import re

from analyzers.names import listed_names, surname_first
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.spreadsheet.headed import Layout, by_header, count_among, sheet_scheme
from indexer.model import Person

_COLUMNS = columns_by_tag({
    "authors": "Authors", "full_names": "Author full names", "title": "Title, Titles",
    "date": "Year", "journal": "Source title", "volume": "Volume", "issue": "Issue",
    "article_number": "Art. No.", "first_page": "Page start", "last_page": "Page end",
    "doi": "DOI", "url": "Link", "affiliations": "Affiliations",
    "affiliated": "Authors with affiliations", "abstract": "Abstract",
    "keywords": "Author Keywords, Index Keywords", "host_editors": "Editors",
    "publisher": "Publisher", "conference": "Conference name",
    "conference_date": "Conference date", "conference_place": "Conference location",
    "issn": "ISSN", "isbn": "ISBN", "language": "Language of Original Document",
    "type": "Document Type", "id": "EID",
})  # fmt: skip
_TELLING = ("EID", "Author(s) ID", "Authors with affiliations", "Art. No.", "Source title")
_AUTHOR_ID = re.compile(r" ?\(\d+\)$")
_BARE_ISSN = re.compile(r"\b(\d{1,4})(\d{3}[\dX])\b")
_TRANSLATED = re.compile(r"(.{15,}?);? \[([^\[\]]{15,})\]")
_NAME = re.compile(r"[^,]+(?:, (?:[^\W\d_]{1,2}\.[ -]?)+(?:, [JS]r\.?)?)?(?:, |$)")


def _prepare(cells: Cells) -> None:
    short = [surname_first(name) for item in cells.items("authors") for name in listed_names(item)]
    full = [_AUTHOR_ID.sub("", name) for name in cells.items("full_names")]
    cells.people = [Person(name) for name in full or short]
    entries = cells.peek("affiliated").split("; ")
    if cells.people and len(entries) == len(cells.people) and cells.take("affiliated"):
        known = cells.items("affiliations")
        for person, entry in zip(cells.people, entries, strict=True):
            places = _places(entry, known)
            person.affiliations = [text for place in places for text in isbd.statement(place)]
    elif len(cells.people) > 1:
        cells.move("affiliations", "")  # which is whose cannot be told
    cells.rewrite("issn", lambda issn: _BARE_ISSN.sub(lambda n: f"{n[1]:0>4}-{n[2]}", issn))
    # A title in another language follows the English one, in square brackets.
    is_foreign = cells.peek("language") not in ("", "English")
    if is_foreign and (both := _TRANSLATED.fullmatch(cells.peek("title"))):
        cells.take("title")
        cells.give("title", both[2])
        cells.give("other_titles", f"[{both[1]}]")


def _places(entry: str, known: list[str]) -> list[str]:
    """Only commas part an author's affiliations, so they are found by the record's list of them."""
    found = {}
    for place in sorted(known, key=len, reverse=True):
        if (at := entry.find(place)) >= 0:
            found[at], entry = place, entry.replace(place, " " * len(place))
    if found:
        return [found[at] for at in sorted(found)]
    name = _NAME.match(entry)
    return [entry[name.end() :]] if name else []


def _is_own(headers: list[str]) -> bool:
    return count_among(headers, "Title", "Titles") > 0 and count_among(headers, *_TELLING) > 1


_REPORTED = {"full_names": "authors", "affiliated": "affiliations"}

SCHEME = sheet_scheme(Layout("scopus", _is_own, by_header(_COLUMNS), _prepare, _REPORTED))
