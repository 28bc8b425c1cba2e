"""BibTeX and BibLaTeX, as reference managers, Google Scholar and the databases write them."""

import re

from analyzers.dates import named_month
from analyzers.latex import from_latex
from analyzers.names import is_body
from indexer.intake.containers.bibtex import TYPE, is_bibtex, read_bibtex
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes.cell_mapping import items_of
from indexer.intake.schemes.cells import Cells, columns_by_tag
from indexer.intake.schemes.references import reference_record
from indexer.model import Body, Field
from indexer.model.entries import Item

_COLUMNS = columns_by_tag({
    "entry_type": TYPE, "title": "title", "subtitle": "subtitle", "authors": "author",
    "host_editors": "editor", "translators": "translator", "journal": "journal, journaltitle",
    "host": "booktitle", "series": "series", "conference": "eventtitle",
    "conference_place": "venue", "conference_date": "eventdate", "date": "date", "year": "year",
    "month": "month", "volume": "volume", "number": "number", "issue": "issue", "pages": "pages",
    "article_number": "art_number, article-number, articleno", "page_count": "pagetotal",
    "edition": "edition", "place": "address, location", "publisher": "publisher",
    "issuer": "school, institution, organization", "work_type": "type", "isbn": "isbn",
    "issn": "issn, eissn", "doi": "doi", "url": "url", "id": "accession, unique-id",
    "abstract": "abstract", "language": "language, langid", "notes": "note",
    "keywords": "keywords, keyword, author_keywords, keywords-plus",
    "affiliations": "affiliation, affiliations", "how": "howpublished",
})  # fmt: skip
_TYPES = columns_by_tag({
    "article": "article", "proceedings": "inproceedings, conference, proceedings",
    "chapter": "incollection, inbook, inreference, bookinbook",
    "book": "book, mvbook, booklet, collection, manual, reference", "patent": "patent",
    "thesis": "thesis, phdthesis, mastersthesis, masterthesis", "report": "report, techreport",
    "software": "software, dataset", "unpublished": "unpublished", "standard": "standard",
    "video": "video, movie", "sound": "audio",
})  # fmt: skip
_DEGREES = {"phdthesis": "PhD thesis", "mastersthesis": "Master's thesis"}
_DEGREES |= {"mathesis": _DEGREES["mastersthesis"]}
_NAMES = ("authors", "host_editors", "translators")
_VERBATIM = ("doi", "url")
_LANGUAGES = {"bahasa": "id", "bahasai": "id", "american": "en", "british": "en", "ngerman": "de"}
_SUFFIXED = re.compile(r"([^,]+), ([JS]r\.?|I{2,3}|IV), (.+)")
_ADDRESS = re.compile(r"https?://[^\s{}]+")


def bibtex_items(fields: list[Field], where: str) -> list[Item]:
    cells = Cells.by_tag(fields, _COLUMNS)
    entry_type = cells.take("entry_type").lower()
    kind = _TYPES.get(entry_type, "article" if cells.peek("journal") else "")
    cells.rewrite("how", _ADDRESS.findall)
    cells.move("how", "url")
    for column in cells.columns():
        if column in _NAMES:
            cells.rewrite(column, lambda names: _names(names, cells))
        else:
            cells.rewrite(column, _verbatim if column in _VERBATIM else from_latex)
    cells.rewrite("language", lambda name: _LANGUAGES.get(name, name))
    cells.rewrite("pages", lambda pages: re.sub(" ?[–—] ?", "-", pages))
    cells.move("issuer", "publisher")
    cells.move("number", {"report": "report_number", "patent": "report_number"}.get(kind, "issue"))
    if kind == "thesis":
        degree = cells.line("work_type") or entry_type
        cells.give("degree", _DEGREES.get(degree, "" if degree in _TYPES else degree))
    if kind != "article":  # Scopus has every source under "journal"
        cells.move("journal", "source")
    if cells.peek("host") == cells.peek("title"):  # as a volume of proceedings has it
        cells.take("host")
    _add_date(cells)
    return items_of(reference_record(cells, "bibtex", kind), cells, where)


def _verbatim(value: str) -> str:
    return re.sub(r"\\url|\\(?=[_%&#~])|[{}]", "", value.replace("\\textunderscore", "_"))


def _names(value: str, cells: Cells) -> list[str]:
    """The people. A corporate name, which braces keep whole, goes among the bodies."""
    from bibtexparser.middlewares.names import split_multiple_persons_names

    names: list[str] = []
    for written in split_multiple_persons_names(" ".join(value.split())):
        name = from_latex(written)
        if re.fullmatch(r"\{[^{}]*\}", written) and is_body(name):
            cells.bodies.append(Body(name))
            name = "-"
        elif name == "others" and names:
            name = f"{names.pop()} et al."
        names.append(_SUFFIXED.sub(r"\1, \3, \2", name))
    return names


def _add_date(cells: Cells) -> None:
    year, month = cells.peek("year"), cells.peek("month")
    number = int(month) if re.fullmatch("0?[1-9]|1[0-2]", month) else named_month(month)
    if number and re.fullmatch("[0-9]{4}", year) and not cells.peek("date"):
        cells.take("month")
        cells.give("date", f"{cells.take('year')}-{number:02}")
    elif year and year not in cells.peek("date"):
        cells.move("date", "")
        cells.move("year", "date")


SCHEME = Scheme(name="bibtex", remap=lambda held: bibtex_items(held.source, ""))
FORMAT = Format("BibTeX", is_bibtex, mapped(read_bibtex, bibtex_items), [SCHEME])
