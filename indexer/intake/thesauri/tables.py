"""Concepts from CSV, TSV and workbooks: one a row, or one a row for each language."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from indexer.intake.containers.table import SEPARATORS, Row, text_rows, unguarded
from indexer.intake.containers.text import head_text, lines
from indexer.intake.containers.workbook import is_workbook, sheets
from indexer.intake.source import Source
from indexer.intake.thesauri.sources import LINKS, PREFERRED, SYNONYM, Draft, Reading
from indexer.model.codes import language_code
from indexer.model.concept import SCIENTIFIC, Concept, concept_id, is_agrovoc, is_uri, term_id

# What a column of a vocabulary table holds, going by its heading.

REFERENCE, LANGUAGE, TERMS = "reference", "language", "terms"

_HEADINGS = {
    REFERENCE: "concept uri url iri id code identifier notation agrovoc concepturi conceptid "
    "agrovocid agrovocuri agrovoccode termcode kode รหัส",
    LANGUAGE: "language lang bahasa ภาษา",
    PREFERRED: "preflabel preferredlabel preferredterm label term descriptor name istilah "
    "deskriptor คำศัพท์ ศัพท์ คำหลัก",
    SYNONYM: "altlabel alternativelabel hiddenlabel synonym nonpreferredterm usedfor uf sinonim "
    "คำพ้อง",
    "broader": "broader allbroader broaderterm broaderconcept bt parent istilahluas คำที่กว้างกว่า",
    "narrower": "narrower allnarrower narrowerterm narrowerconcept nt istilahsempit คำที่แคบกว่า",
    "related": "related allrelated relatedterm relatedconcept rt istilahterkait คำที่เกี่ยวข้อง",
    SCIENTIFIC: "scientific scientificname latin latinname namailmiah namalatin ชื่อวิทยาศาสตร์",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_SEPARATORS = re.compile(r"[\s_@:.()\[\]/-]+")


class Column(NamedTuple):
    role: str  # TERMS: a preferred term, then any synonyms
    language: str = ""


def columns(headings: Sequence[str]) -> dict[int, Column]:
    """The columns understood, by position; none if the row is not a vocabulary's header."""
    found = {at: column for at, heading in enumerate(headings) if (column := _column(heading))}
    if any(column.role == TERMS and column.language != SCIENTIFIC for column in found.values()):
        # Beside "en" and "th", "id" is Indonesian, unless that has a column of its own.
        ids = [at for at, heading in enumerate(headings) if heading.lower() == "id"]
        if ids and Column(TERMS, "id") not in found.values():
            found[ids[-1]] = Column(TERMS, "id")
    roles = {column.role for column in found.values()}
    has_links = REFERENCE in roles and roles & {*LINKS, SYNONYM}
    in_languages = TERMS in roles and len(found) > 1
    return found if has_links or in_languages or PREFERRED in roles else {}


def _column(heading: str) -> Column | None:
    words = [word for word in _SEPARATORS.split(heading.lower()) if word not in ("", "skos")]
    if role := _role(words):
        return Column(TERMS, SCIENTIFIC) if role == SCIENTIFIC else Column(role)
    if language := _language(words):
        return Column(TERMS, language)
    for cut in range(1, len(words)):
        for name, rest in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            if (role := _role(name)) in (PREFERRED, SYNONYM) and (language := _language(rest)):
                return Column(role, language)
    return None


def _role(words: list[str]) -> str:
    name = "".join(words)
    return _ROLES.get(name) or _ROLES.get(name.removesuffix("s"), "")


def _language(words: list[str]) -> str:
    """A column headed "No" is one of row numbers, not of Norwegian."""
    name = " ".join(words)
    return "" if name == "no" else language_code(name)


# The rows under the header.

_HEADER_ROWS = 10  # a title and notes may stand above the header
_LIST = re.compile(r"[;|\r\n]")
_URI_LIST = re.compile(r"[;|,\s]")
_UNHEADED = {0: Column(REFERENCE), 1: Column(PREFERRED)}  # a URI and a label, as Annif has them


def table_concepts(source: Source, reading: Reading) -> Iterator[Concept]:
    if is_workbook(source):
        for _, rows in sheets(source):
            yield from _Table(source, reading).concepts(iter(rows))
    elif separator := _separator(source):
        rows = text_rows(lines(source), separator, source.options.max_record_bytes)
        yield from _Table(source, reading).concepts(rows)


def _separator(source: Source) -> str:
    """The one under which most columns are understood."""
    head = head_text(source)

    def understood(separator: str) -> int:
        rows = text_rows(head.splitlines(keepends=True), separator, len(head))
        return len(_header(list(islice(rows, _HEADER_ROWS)))[0])

    best = max(SEPARATORS, key=understood)
    return best if understood(best) else ""


def _header(rows: list[Row]) -> tuple[dict[int, Column], int]:
    """The columns, and how many rows come before the first concept."""
    found = [(columns(row.cells), at + 1) for at, row in enumerate(rows)]
    best = max(found, key=lambda header: len(header[0]), default=({}, 0))
    if not best[0] and rows and all(_is_unheaded(row.cells) for row in rows):
        return _UNHEADED, 0
    return best


def _is_unheaded(cells: list[str]) -> bool:
    return len(cells) > 1 and is_uri(cells[0].strip("<>"))


def _is_global(reference: str) -> bool:
    return is_uri(reference) or is_agrovoc(reference)


class _Table:
    def __init__(self, source: Source, reading: Reading) -> None:
        self._source, self._reading = source, reading
        self._columns: dict[int, Column] = {}
        self._drafts: dict[str, Draft] = {}
        self._own_codes: dict[str, str] = {}  # they mean nothing outside this table

    def concepts(self, rows: Iterator[Row]) -> Iterator[Concept]:
        top = list(islice(rows, _HEADER_ROWS))
        self._columns, start = _header(top)
        if not self._columns:
            return
        header = top[start - 1].cells if start else []
        for row in chain(top[start:], rows):
            if row.cells != header and (fault := self._fault(row, header) or self._add(row.cells)):
                self._reading.reject(self._source.where(row.number, "row"), fault)
        for draft in self._drafts.values():
            draft.links = [(name, self._linked(link)) for name, link in draft.links]
            yield draft.concept()

    @staticmethod
    def _fault(row: Row, header: list[str]) -> str:
        if header and row.delimited and any(row.cells[len(header) :]):
            return "more cells than headings; quote a cell that holds the separator"
        return row.fault

    def _add(self, cells: list[str]) -> str:
        """Why the row cannot be added, if it cannot."""
        given = [
            (column, unguarded(cells[at]))
            for at, column in self._columns.items()
            if at < len(cells) and cells[at]
        ]
        draft = Draft("")
        row_language = next((cell for column, cell in given if column.role == LANGUAGE), "")
        for column, cell in given:
            self._fill(draft, column.role, column.language or row_language, cell)
        references = [cell.strip("<>") for column, cell in given if column.role == REFERENCE]
        if not self._identify(draft, references):
            return "it has neither a preferred term nor a URI"
        held = self._drafts.setdefault(draft.id, draft)
        if held is not draft:
            held.labels = draft.labels | held.labels
            held.terms += draft.terms
            held.links += draft.links
        self._reading.statements += 1
        return ""

    def _fill(self, draft: Draft, role: str, tag: str, cell: str) -> None:
        if role in LINKS:
            by_uri = is_uri(cell.lstrip("<")) or is_agrovoc(cell)
            links = (link.strip(" <>") for link in (_URI_LIST if by_uri else _LIST).split(cell))
            draft.links += [(role, link) for link in links if link]
        elif role not in (REFERENCE, LANGUAGE):
            for term in [cell] if role == PREFERRED else _LIST.split(cell):
                if language := self._reading.kept_language(tag, term):
                    draft.add_term(PREFERRED if role == TERMS else role, language, term)

    def _identify(self, draft: Draft, references: list[str]) -> bool:
        """By its URI or AGROVOC code, else by its preferred term."""
        global_ids = [each for each in references if _is_global(each)]
        known = [self._own_codes[code] for code in references if code in self._own_codes]
        if global_ids:
            draft.uri = _LIST.split(global_ids[0])[0]
            draft.id = concept_id(draft.uri)
        elif known:
            draft.id = known[0]
        elif draft.labels:
            draft.id = term_id(draft.labels.get("en") or next(iter(draft.labels.values())))
        else:
            return False
        self._own_codes.update((code, draft.id) for code in references if code not in global_ids)
        return True

    def _linked(self, link: str) -> str:
        if link in self._own_codes:
            return self._own_codes[link]
        return concept_id(link) if _is_global(link) else term_id(link)
