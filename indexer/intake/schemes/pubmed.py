"""PubMed's own format (MEDLINE, `.nbib`), and its XML."""

import re
from collections.abc import Iterator

from analyzers.names import surname_first
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.tagged_lines import Syntax, unwrapped
from indexer.intake.containers.xml import Document, opening_tags
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes import isbd
from indexer.intake.schemes.cell_mapping import items_of, record_of
from indexer.intake.schemes.cells import Cell, Cells, columns_by_tag
from indexer.intake.schemes.xml_paths import (
    by_path,
    element_records,
    groups,
    inverted_name,
    parts,
    path_fields,
)
from indexer.intake.source import Source
from indexer.model import Field, Person, Text
from indexer.model.entries import Item, Rejection

_SYNTAX = Syntax(
    line=re.compile(r"([A-Z]{2,4}) {0,2}[-–](?: +(.*)|$)"),
    sign=re.compile(r"^ *PMID *[-–] +\d+ *$", re.MULTILINE),
    opening=re.compile(r"PMID- \d+ *$"),
    first="PMID",
    once=("TI", "DP", "OWN", "STAT", "JT"),
)
_TAGS = columns_by_tag({
    "id": "PMID", "title": "TI", "vernacular": "TT", "abstract": "AB, OAB", "date": "DP",
    "people": "FAU, AU, AD", "institution": "CN", "host_editors": "FED", "journal": "JT",
    "abbreviation": "TA", "host": "BTI", "series": "CTI", "volume": "VI", "issue": "IP",
    "pages": "PG", "issn": "IS", "isbn": "ISBN", "publisher": "PB", "doi": "LID, AID",
    "language": "LA", "subjects": "MH", "keywords": "OT",
})  # fmt: skip
_ARTICLE, _ISSUE = "MedlineCitation/Article*", "MedlineCitation/Article*/Journal/JournalIssue"
_AUTHOR = f"{_ARTICLE}/AuthorList/Author"
_by_path = by_path({
    "id": "MedlineCitation/PMID", "title": f"{_ARTICLE}/ArticleTitle",
    "vernacular": f"{_ARTICLE}/VernacularTitle", "sections": f"{_ARTICLE}/Abstract/AbstractText*",
    "abstract": "MedlineCitation/OtherAbstract/AbstractText*",
    "people": f"{_AUTHOR}/(LastName|ForeName|Suffix|AffiliationInfo/Affiliation)",
    "institution": f"{_AUTHOR}/CollectiveName", "journal": f"{_ARTICLE}/Journal/Title",
    "issn": f"{_ARTICLE}/Journal/ISSN", "volume": f"{_ISSUE}/Volume", "issue": f"{_ISSUE}/Issue",
    "date": f"{_ISSUE}/PubDate/(Year|MedlineDate)", "pages": f"{_ARTICLE}/Pagination/MedlinePgn",
    "doi": rf"({_ARTICLE}/ELocationID|PubmedData/ArticleIdList/ArticleId)\[doi\]",
    "language": f"{_ARTICLE}/Language", "keywords": "MedlineCitation/KeywordList/Keyword",
    "subjects": "MedlineCitation/MeshHeadingList/MeshHeading/DescriptorName",
})  # fmt: skip
_MAIL = re.compile(r"[.;,]? *(?:Electronic address: *)?\S+@\S+$")
_SHORT_RANGE = re.compile(r"(\d+)-(\d+)")


def pubmed_items(fields: list[Field], where: str) -> list[Item]:
    if any("/" in field.tag for field in fields):
        cells = _xml_cells(fields)
    else:
        cells = _medline_cells(fields)
    if not cells.peek("title") and not cells.peek("vernacular"):
        cells.move("host", "title")
    cells.rewrite("title", lambda title: "" if title == "[Not Available]." else isbd.bare(title))
    cells.rewrite("vernacular", isbd.bare)
    if cells.peek("vernacular"):  # the title as published; the other is PubMed's translation
        cells.move("title", "other_titles")
        cells.move("vernacular", "title")
    cells.rewrite("subjects", lambda heading: heading.replace("*", "").replace("/", " -- "))
    cells.rewrite("keywords", lambda keyword: keyword.lstrip("*"))
    cells.rewrite("pages", lambda pages: _SHORT_RANGE.sub(_whole_range, pages))
    return items_of(record_of(cells, "pubmed"), cells, where)


def _whole_range(pages: re.Match[str]) -> str:
    """606-14 is 606-614."""
    return f"{pages[1]}-{pages[1][: -len(pages[2])]}{pages[2]}"


def _medline_cells(fields: list[Field]) -> Cells:
    cells = Cells.by_tag(fields, _TAGS)
    for column in cells.columns():
        cells.rewrite(column, unwrapped)
    cells.rewrite("doi", lambda one: one.removesuffix("[doi]") if one.endswith("[doi]") else "")
    cells.move("abbreviation", "journal")
    _add_people(cells, cells.pop("people"))
    return cells


def _add_people(cells: Cells, given: list[Cell]) -> None:
    """An address follows its author. Old records have one only, the first author's, before all."""
    before: list[Text] = []
    last = ""
    for cell in given:
        tag = cell.field.tag
        if tag == "AD":
            places = isbd.statement(_address(cell.value))
            (cells.people[-1].affiliations if cells.people else before).extend(places)
        elif tag == "FAU" or last != "FAU":
            name = cell.value if tag == "FAU" else surname_first(cell.value)
            cells.people.append(Person(name, affiliations=[] if cells.people else before))
        last = tag


def _address(text: str) -> str:
    return _MAIL.sub("", text).rstrip(".") if "@" in text else text.rstrip(".")


def _xml_cells(fields: list[Field]) -> Cells:
    cells = _by_path(fields)
    sections = []
    for cell in cells.pop("sections"):
        label = cell.field.tag.partition("AbstractText[")[2].removesuffix("]")
        sections.append(f"{label}: {cell.value}" if label else cell.value)
    others = cells.pop("abstract")
    cells.give("abstract", " ".join(sections))
    for cell in others:
        cells.put("abstract", cell)
    for author in groups(cells.pop("people"), 4):
        person = Person(inverted_name(author, "LastName", "ForeName", "Suffix"))
        for place in parts(author, "Affiliation"):
            person.affiliations += isbd.statement(_address(place))
        cells.people.append(person)
    return cells


def _read_xml(source: Source) -> Iterator[TaggedRecord | Rejection]:
    return element_records(
        source,
        Document(source, {"PubmedArticle", "PubmedBookArticle"}),
        lambda article: path_fields(article, ("IdType", "EIdType", "Label")),
    )


SCHEME = Scheme(
    name="pubmed", remap=lambda held: pubmed_items(held.source, ""), whole_subjects=True
)
FORMAT = Format("PubMed", _SYNTAX.recognise, mapped(_SYNTAX.read, pubmed_items), [SCHEME])
XML = Format(
    "PubMed XML",
    lambda source: "PubmedArticle" in opening_tags(source),
    mapped(_read_xml, pubmed_items),
    [SCHEME],
    by_profile=False,
)
