"""Web of Science: its plain text, and its tab-delimited and Excel exports."""

import re

from analyzers.names import name_key
from indexer.intake.containers.tagged_lines import Syntax, unwrapped
from indexer.intake.declarations import Format, mapped
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.spreadsheet.headed import Layout, by_header, count_among, sheet_scheme
from indexer.model import Field, Person
from indexer.model.entries import Item

_SYNTAX = Syntax(
    line=re.compile(r"([A-Z][A-Z\d])(?: +(.*)|$)"),
    sign=re.compile(r"(?:^ *|\.0)PT +[A-Z] *\n\s*[A-Z][A-Z\d] ", re.MULTILINE),
    opening=re.compile(r"PT J *$|(?<=^ER)(?:PT [A-Z]|EF) *$|(?<=^EF)FN .*"),
    first="PT",
    last="ER",
    once=("TI", "PY", "SO", "UT"),
    around=("FN", "VR", "EF"),
)
# Each field's tag, and its header in the Excel export.
_COLUMNS = columns_by_tag({
    "publication_type": "PT, Publication Type", "type": "DT, Document Type",
    "title": "TI, Article Title", "other_titles": "FT", "authors": "AU, Authors",
    "full_names": "AF, Author Full Names", "institution": "CA, GP, Group Authors",
    "host_editors": "BE, ED, Book Editors", "addresses": "C1, Addresses",
    "journal": "SO, Source Title", "series": "SE, Book Series Title", "language": "LA, Language",
    "conference": "CT, Conference Title", "conference_date": "CY, Conference Date",
    "conference_place": "CL, Conference Location", "abstract": "AB, Abstract",
    "keywords": "DE, ID, Author Keywords, Keywords Plus", "publisher": "PU, Publisher",
    "place": "PI, Publisher City", "issn": "SN, EI, ISSN, eISSN", "isbn": "BN, ISBN",
    "date": "PY, Publication Year", "early_access": "EA, Early Access Date",
    "volume": "VL, Volume", "issue": "IS, Issue", "first_page": "BP, Start Page",
    "last_page": "EP, End Page", "article_number": "AR, Article Number", "doi": "DI, DOI",
    "id": "UT, UT (Unique WOS ID), UT (Unique ID)",
})  # fmt: skip
_REPORTED = {
    "publication_type": "type", "full_names": "authors", "addresses": "affiliations",
    "early_access": "date",
}  # fmt: skip
_WRAPPED = ("keywords", "abstract", "type", "journal")
_TYPES = {"J": "article", "B": "book", "S": "book", "C": "proceedings", "P": "patent"}
_ADDRESS = re.compile(r"\[([^\]]*)\]([^\[]*)")


def _prepare(cells: Cells) -> None:
    for column in _WRAPPED:
        cells.rewrite(column, unwrapped)
    kind = _TYPES.get(cells.take("publication_type"), "")
    # "Article; Book Chapter" is a chapter, but "Article; Proceedings Paper" is in a journal.
    given = cells.take("type")
    in_book = re.search("Chapter|Proceedings", given) and kind != "article"
    cells.give("type", given if in_book else kind or given)
    if not cells.peek("date"):
        cells.move("early_access", "date")
    if cells.peek("full_names"):
        cells.every("authors")
        cells.move("full_names", "authors")
    if "[" not in cells.peek("addresses"):
        cells.move("addresses", "affiliations")
        return
    cells.people = [Person(name) for name in cells.items("authors")]
    by_name = {name_key(person.name): person for person in cells.people}
    for names, place in _ADDRESS.findall(unwrapped(" ".join(cells.every("addresses")))):
        for person in filter(None, (by_name.get(name_key(name)) for name in names.split("; "))):
            person.affiliations += isbd.statement(place.strip(" ;."))


def _items(fields: list[Field], where: str) -> list[Item]:
    cells = Cells.by_tag(fields, _COLUMNS)
    _prepare(cells)
    return items_of(record_of(cells, SCHEME.name), cells, where)


def _is_own(headers: list[str]) -> bool:
    tagged = count_among(headers, "AU", "TI", "SO") == 3 and count_among(headers, "PT", "UT") > 0
    return tagged or count_among(headers, "Publication Type", "Article Title", "Source Title") == 3


SCHEME = sheet_scheme(Layout("web-of-science", _is_own, by_header(_COLUMNS), _prepare, _REPORTED))
FORMAT = Format("Web of Science", _SYNTAX.recognise, mapped(_SYNTAX.read, _items), [SCHEME])
