"""Dublin Core: the AGRIS Open Data Set, and oai_dc as OJS, DSpace, EPrints and SLiMS write it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from analyzers.keywords import CLASS_HEADING, LABEL
from analyzers.languages.thai.spelling import has_thai
from analyzers.markup import plain_text
from analyzers.numbering import parse_citation, parse_numbering
from indexer.intake.allow_lists import PUBLISHED_ELEMENTS
from indexer.intake.containers.xml import Element, local_name, opening_tags
from indexer.intake.declarations import Format, Scheme
from indexer.intake.schemes import isbd
from indexer.intake.schemes.assembly import assemble, years_of
from indexer.intake.schemes.transforms import TRANSFORMS
from indexer.intake.schemes.transforms.description import add_numbering, add_title
from indexer.intake.schemes.worksheet import HOST, SERIAL, WORK, Worksheet
from indexer.intake.schemes.xml_fields import (
    XML,
    Value,
    add_texts,
    apply,
    element_fields,
    leave,
    read_type,
    reader,
    rule_for,
    values,
)
from indexer.intake.source import Source
from indexer.model import Descriptor, Field, Record, Text
from indexer.model.codes import category_group, code_label, language_code
from indexer.model.entries import Item
from indexer.model.numbers import DOI, DOI_RESOLVER

# Each of these programs puts things of its own into the same fifteen elements.
Program = Literal["", "ojs", "eprints", "slims"]

_OAI_DC = "{http://www.openarchives.org/OAI/2.0/oai_dc/}dc"
_RECORDS = ("BibliographicResource", "dc")
_SAME_AS = {
    "alternative": "title",
    "abstract": "description",
    "extent": "format",
    "bibliographicCitation": "identifier",
    "identifier_isbn": "identifier",
    "identifier_issn": "identifier",
    "doi": "identifier",
    "isPartOf": "relation",
}
_ISSN = re.compile(r"(?i)(?:urn:)?(?:[ep]?-?ISSN:? ?)?(\d{4}-\d{3}[\dX])(?: ?\(\w+\))?")
_URL = re.compile(r"(?i)(?:https?|ftp)://\S+")
_DOI = re.compile(f"(?i)(?:{DOI_RESOLVER}|doi:? ?)?{DOI}")
_NOT_THE_WORK = re.compile(
    r"(?i)createthumb|thumbnail|/images/docs/|\.pdf\.(?:jpg|txt)|/license(?:\.txt|_rdf)"
    r"|/(?:lightbox|preview)\.jpg|/indexcodes\.txt|creativecommons\.org|/communities/"
)
_OJS_PAGE = re.compile(r"/(?:article|preprint)/view/")
_OWN_NUMBER = re.compile(r"info:eu-repo/semantics/altIdentifier/(doi|isbn|[ep]?issn)/(.+)", re.I)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[T ](?!00:00:00)\d")
_CLASS_NUMBER = re.compile(r"\d[\dXx]\d(?:[./ -][\d./ ]*)?|NONE")
_COLLATION = re.compile(
    r"(?i)\d ?(?:(?:p|pp|pages|h|ha?lm?|halaman|leaves|cm|v)\b|หน้า|แผ่น)|^pp?\. ?\d"
)
_DEPOSIT_NOTE = re.compile(
    r"(?:Submitted by|Approved for entry|Made available in DSpace) .* on \d{4}-"
)
_LONGEST_KEYWORDS = 300


def dc_items(element: Element, where: str) -> list[Item]:
    fields = element_fields(element)
    data_set = local_name(element) == "BibliographicResource"
    numbered = (one.name == "identifier" and one.scheme == "agris" for one in values(fields))
    if data_set and (xml_id := element.get(f"{XML}id")) and not any(numbered):
        fields.append(Field("xml:id", xml_id))
    return dc_field_items(fields, where, data_set=data_set)


def dc_field_items(fields: list[Field], where: str, *, data_set: bool = False) -> list[Item]:
    """`data_set` says that the record is from the AGRIS Open Data Set."""
    sheet = Worksheet(Record(scheme="dublin-core", source=fields, databases=["AGRIS"] * data_set))
    given: dict[str, list[Value]] = defaultdict(list)
    for value in values(fields):
        if value.tag == "xml:id":
            sheet.add_number("agris", value.text)
        elif (text := plain_text(value.text)) and sheet.is_new(value.tag, text):
            given[_SAME_AS.get(value.name, value.name)].append(value._replace(text=text))
        elif value.name == "date" and text:  # a date that comes twice is one of deposit
            given["date"].append(value)
    program = _program(given)
    for value in given.pop("language", []):
        apply(sheet, "languages", value)
    _add_types(sheet, given.pop("type", []), program)
    add_texts(
        sheet,
        [(one.text, one.language) for one in given.pop("title", [])],
        [(one.text, one.language) for one in _abstracts(sheet, given.pop("description", []))],
    )
    _add_creators(sheet, given.pop("creator", []), program)
    for value in _once(given.pop("contributor", [])):
        apply(sheet, "editors" if program == "eprints" else "contributors", value)
    _add_imprint(sheet, given, program)
    for value in _once(given.pop("source", [])):
        _add_source(sheet, value, program)
    for value in given.pop("identifier", []):
        _add_identifier(sheet, value, program)
    for value in given.pop("relation", []):
        _add_relation(sheet, value, program)
    _add_subjects(sheet, given.pop("subject", []), program)
    _add_date(sheet, given.pop("issued", []), given.pop("date", []))
    for rest in given.values():
        leave(sheet, *rest)
    return _assembled(sheet, where)


def _assembled(sheet: Worksheet, where: str) -> list[Item]:
    record, serial = sheet.record, sheet.levels.get("S")
    in_journal = record.type == "J" or (not record.type and serial is not None)
    sheet.analytic = in_journal or "M" in sheet.levels or bool(serial and serial.pages)
    record.numbers.sort(key=lambda number: number.type == "issn")  # the work's own come first
    items = assemble(sheet, where)
    if not (record.type or record.serial or record.host):
        record.levels = ""  # nothing says whether it is a book or an article
    return items


def _program(given: dict[str, list[Value]]) -> Program:
    addresses = " ".join(value.text for value in given["identifier"])
    if "p=show_detail" in addresses:
        return "slims"
    if _OJS_PAGE.search(addresses):
        return "ojs"
    refereed = any(value.text in ("PeerReviewed", "NonPeerReviewed") for value in given["type"])
    return "eprints" if refereed else ""


def _once(given: list[Value]) -> list[Value]:
    """OJS repeats a statement for each of the journal's languages, translated or not."""
    first: dict[str, Value] = {}
    for value in given:
        first.setdefault(value.text.casefold(), value)
    return list(first.values())


def _add_types(sheet: Worksheet, types: list[Value], program: Program) -> None:
    record = sheet.record
    for value in types:
        if program == "slims" and (material := isbd.material_of(value.text)):
            record.gmd, record.material, record.type = value.text, material, "T"
        else:
            read_type(sheet, value)
    if program == "slims":
        record.type = record.type or "B"


def _abstracts(sheet: Worksheet, descriptions: list[Value]) -> Iterator[Value]:
    for value in descriptions:
        if _DEPOSIT_NOTE.match(value.text):
            leave(sheet, value)
        else:
            yield value


def _add_creators(sheet: Worksheet, creators: list[Value], program: Program) -> None:
    """From version 3.4, OJS names each author once in each of the journal's languages."""
    lists: dict[str, list[Value]] = defaultdict(list)
    for value in creators:
        lists[value.language if program == "ojs" else ""].append(value)
    ranked = sorted(lists.values(), key=lambda names: (-len(names), has_thai(names[0].text)))
    for value in _once(ranked[0]) if ranked else ():
        apply(sheet, "author", value)
    people = sheet.level(WORK).people
    for names in ranked[1:]:
        paired = len(names) == len(people)
        for position, value in enumerate(names):
            if paired and has_thai(value.text) and not has_thai(people[position].name):
                people[position].name_th = value.text
            elif all(value.text != one.text for one in ranked[0]):
                leave(sheet, value)


def _add_imprint(sheet: Worksheet, given: dict[str, list[Value]], program: Program) -> None:
    work = sheet.level(WORK)
    for value in _once(given.pop("publisher", [])):
        work.publishers += isbd.statement(value.text)
    for value in given.pop("coverage", []) if program == "slims" else ():
        work.places += isbd.statement(value.text)
    for value in given.pop("format", []):
        is_extent = value.name == "extent" and not value.text.endswith("bytes")
        if is_extent or program == "slims" or _COLLATION.search(value.text):
            apply(sheet, "collation", value)
        else:
            leave(sheet, value)


def _add_source(sheet: Worksheet, value: Value, program: Program) -> None:
    if issn := _ISSN.fullmatch(value.text):
        sheet.add_number("issn", issn[1])
    elif _URL.match(value.text) or _DOI.match(value.text):  # the DOI is the whole issue's
        leave(sheet, value)
    elif program != "slims" and _is_citation(sheet, value.text, strictly=True):
        _add_citation(sheet, value.text)
    else:
        _add_serial(sheet, value.text, value.language)


def _add_identifier(sheet: Worksheet, value: Value, program: Program) -> None:
    text = value.text
    if value.scheme == "agris":
        sheet.add_number("agris", text)
    elif value.scheme in ("isbn", "issn"):
        apply(sheet, "standard_number", value)
    elif value.name.startswith("identifier_") and (numbers := isbd.standard_number(text)):
        sheet.add_number(numbers[0].type, numbers[0].value)
    elif _URL.match(text) and _NOT_THE_WORK.search(text):
        leave(sheet, value)
    elif program == "slims" and value.name == "identifier" and not _URL.match(text):
        apply(sheet, "call_number", value)
    elif _is_citation(sheet, text):
        if not _add_citation(sheet, text):
            leave(sheet, value)
    else:
        apply(sheet, "identifier", value)


def _add_relation(sheet: Worksheet, value: Value, program: Program) -> None:
    """Links to the files are here. So are the DOIs of other works, which are not this one's."""
    text, urls = value.text, sheet.record.urls
    if own := _OWN_NUMBER.fullmatch(text):
        TRANSFORMS[own[1].lower().lstrip("ep")](sheet, rule_for(value.tag), own[2])
    elif _DOI.fullmatch(text):
        if program == "eprints":
            apply(sheet, "identifier", value)
        else:
            leave(sheet, value)
    elif _URL.fullmatch(text) and program != "slims" and not _NOT_THE_WORK.search(text):
        apply(sheet, "url", value)
        if program == "eprints" and text.endswith("/") and urls[0].startswith(text):
            urls.sort(key=lambda url: url != text)  # the item's page comes before its files
    elif issn := _ISSN.fullmatch(text):
        sheet.add_number("issn", issn[1])
    elif ":" in text.partition(" ")[0].rstrip(":") or not _add_serial(
        sheet, text, value.language, only_numbered=value.name != "isPartOf"
    ):
        leave(sheet, value)


def _add_subjects(sheet: Worksheet, subjects: list[Value], program: Program) -> None:
    record = sheet.record
    for value in _once(subjects):
        text, language = value.text, language_code(value.language)
        if text.startswith(("http://", "https://")) and "agrovoc" in text:
            record.descriptors.append(Descriptor(uri=text))
        elif _is_category(text) and program != "slims":
            apply(sheet, "categories", value)
        elif program == "slims" and _CLASS_NUMBER.fullmatch(text):
            if record.call_numbers or text == "NONE":
                leave(sheet, value)
            else:
                apply(sheet, "call_number", value)
        elif program == "slims" or "--" in text:
            apply(sheet, "headings", value)
        elif program == "eprints" and CLASS_HEADING.match(text):
            record.descriptors.append(Descriptor(text, language, type="heading"))
        else:
            language = "th" if has_thai(text) else "" if language == "th" else language
            descriptor = Descriptor(text, language)
            descriptor.type = "agrovoc" if value.scheme == "agrovoc" else "local"
            record.descriptors.append(descriptor)
    if all(one.type == "heading" for one in record.descriptors):
        _add_keywords_of_abstracts(record)


def _is_category(text: str) -> bool:
    known = text.isupper() and code_label("category", text, "en") != text
    return known and category_group(text) not in ("", "IBIC", text)


def _add_keywords_of_abstracts(record: Record) -> None:
    """EPrints sends no keywords, nor does many a journal, but authors end abstracts with them."""
    for abstract in record.abstracts:
        *before, words = LABEL.split(abstract.value)
        if before and 0 < len(words) <= _LONGEST_KEYWORDS:
            record.descriptors.append(Descriptor(words, abstract.language, type="local"))


def _add_date(sheet: Worksheet, issued: list[Value], dates: list[Value]) -> None:
    """One date is that of issue. The others are of deposit, or of the end of an embargo.

    DSpace gives the moment of deposit twice. OJS dates an old article by the day it was put
    online, so the year in a citation counts for more than any of these.
    """
    texts = [date.text for date in dates]

    def doubt(date: Value) -> tuple[bool, bool, bool, int]:
        year = None if date.text.startswith("info:") else years_of(date.text, "").first
        return not year, bool(_MOMENT.match(date.text)), texts.count(date.text) > 1, year or 0

    best = min(issued or dates, key=doubt, default=None)
    cited = years_of(sheet.cited_year, "").first if sheet.cited_year and not issued else None
    if cited and (best is None or doubt(best)[3] != cited):
        best = None
        TRANSFORMS["date"](sheet, WORK, sheet.cited_year)
    elif best:
        apply(sheet, "date", best._replace(text=re.sub(r"T\d\d:.*", "", best.text)))
    leave(sheet, *(date for date in (*issued, *dates) if date is not best))


# Where a work appeared, out of a citation: all that EPrints and DSpace say of it in oai_dc.

_LONGEST = 3_000
_WORD = re.compile(r"[\w\u0e01-\u0e4e]+")
_YEAR = re.compile(r"[(.,] ?((?:19|20|24|25)\d\d)[a-z]?(?:\)|[.,] )")
# Authors, year and title, in a citation that words the title otherwise than the record does.
_OPENING = re.compile(r"\D+?(?:\(\d{4}[a-z]?\)[.,]?|[., ] ?\d{4}\.) \D.{10,}?[.?!] (?=\D{4})")
_NUMBER = re.compile(rf"(IS[BS]N)[:. ]*(\d[\dXx -]{{6,}}[\dXx])|(?i:doi:? ?|https?://\S*?)?\b{DOI}")
_STATE = re.compile(r"\((?:Unpublished|Submitted|In Press)\)", re.IGNORECASE)
_THESIS = re.compile(r"(.{0,60}?\b(?:thesis|skripsi|tesis|disertasi)), (.+)", re.IGNORECASE)
_IN = re.compile(r"(?:In|Dalam|ใน):? (?:.*?\(eds?\.\)[.,]? )?(.+)")
_MEETING = re.compile(r"(.+?), ([^,]*\d[^,]*(?:, \d{4})?)(?:, (.+))?")
_LAST_PAGES = re.compile(r"[,.] \(?((?:pp?|hlm|hal)\. ?[\w-]+)\)?$")


def cited_work(title: str, citation: str, agris_type: str) -> Record:
    """What a citation says of the work with this title: its journal or book, and its year."""
    sheet = Worksheet(Record(type=agris_type))
    add_title(sheet, WORK, title, "")
    if _is_citation(sheet, citation):
        _add_citation(sheet, citation)
    record = sheet.record
    record.work, record.host, record.serial = sheet.level(WORK), *map(sheet.levels.get, "MS")
    record.year = years_of(sheet.cited_year, "").first
    return record


def _is_citation(sheet: Worksheet, text: str, *, strictly: bool = False) -> bool:
    """`strictly` asks for the whole of one, with the author and title before the journal."""
    if text.count(" ") < 2 or text.startswith(("http", "ISBN", "ISSN")):
        return False
    end = _title_end(sheet, text)
    if strictly:
        return bool(_YEAR.search(text, 0, end)) and "; " not in text[end:]
    cited = parse_citation(text)
    return bool(end or (cited.title and sum(map(bool, cited.numbering)) > 1))


def _add_citation(sheet: Worksheet, text: str) -> bool:
    """Whether it told anything of where the work appeared."""
    record, end = sheet.record, _title_end(sheet, text)
    if year := _YEAR.search(text, 0, end):
        sheet.cited_year = sheet.cited_year or year[1]
    for number in _NUMBER.finditer(text, end):
        TRANSFORMS[(number[1] or "doi").lower()](sheet, WORK, number[2] or number[0])
    rest = _NUMBER.sub("", _STATE.sub("", text[end:])).lstrip(" .,?!\"'”’)]").rstrip(" .")
    work = sheet.level(WORK)
    if thesis := _THESIS.fullmatch(rest):
        work.degree = thesis[1].removeprefix("Other ")
        work.publishers = work.publishers or isbd.statement(thesis[2])
    elif host := _IN.fullmatch(rest):
        _add_host(sheet, host[1])
    elif record.type in ("", "J"):
        return _add_serial(sheet, rest, "", only_numbered=not record.type)
    elif work.publishers and (
        place := re.search(rf"{re.escape(work.publishers[0].value)}, ([^\d.]+)$", rest)
    ):
        work.places = work.places or isbd.statement(place[1])
    else:
        return False
    return True


def _add_serial(sheet: Worksheet, text: str, language: str, *, only_numbered: bool = False) -> bool:
    """A journal or series with its numbering, or either alone. Whether it was taken."""
    title, numbering, year = parse_citation(text)
    if not any(numbering) and (only_numbered or not title):
        return False
    serial = sheet.level(SERIAL)
    if only_numbered and serial.titles and serial.volume:
        return False
    if title and all(title.casefold() != held.value.casefold() for held in serial.titles):
        code = language_code(language)
        add_title(sheet, SERIAL, title, "" if code == "th" else code)
    add_numbering(serial, numbering)
    if title and sheet.record.type != "B":
        sheet.cited_year = sheet.cited_year or year
    return True


def _add_host(sheet: Worksheet, text: str) -> None:
    """`Book. Publisher, Place, pp. 1-9`, or `Conference, 3-4 May 2019, Place`."""
    work = sheet.level(WORK)
    if pages := _LAST_PAGES.search(text):
        work.pages, text = parse_numbering(pages[1]).pages, text[: pages.start()]
    if "K" in sheet.record.forms and not pages:
        conference, parts = sheet.conference(WORK), _MEETING.fullmatch(text)
        conference.names.append(Text(parts[1] if parts else text))
        conference.dates += isbd.statement(parts[2] if parts else "")
        conference.places += isbd.statement(parts[3] or "" if parts else "")
        return
    title, _, imprint = text.partition(". ")
    add_title(sheet, HOST, title, "")
    host = sheet.level(HOST)
    host.publishers, work.publishers = work.publishers, []
    if host.publishers:
        host.places = isbd.statement(imprint.partition(f"{host.publishers[0].value}, ")[2])


def _title_end(sheet: Worksheet, text: str) -> int:
    """Where the work's own title ends in the citation, or 0."""
    words = list(_WORD.finditer(text[:_LONGEST]))
    spaced = f" {' '.join(word[0].casefold() for word in words)} "
    for title in sheet.level(WORK).titles:
        own = _WORD.findall(title.value.casefold())
        start = spaced.find(f" {' '.join(own)} ") if own else -1
        end = words[spaced.count(" ", 0, start) + len(own) - 1].end() if start >= 0 else 0
        # A title at the very start may be only the first words of the journal's name.
        if start > 0 or (end and text[end : end + 2] == ". "):
            return end
    opening = _OPENING.match(text[:_LONGEST])
    return opening.end() if opening else 0


# The files.


def _recognise(source: Source) -> bool:
    tags = opening_tags(source)
    data_set = bool(tags) and tags[0] == "{http://purl.org/dc/dcmitype/}Dataset"
    listed = any(tag == _OAI_DC or tag.endswith("}BibliographicResource") for tag in tags)
    return data_set or listed or _is_bare(tags)


def _is_bare(tags: list[str]) -> bool:
    """A `dc` element of any namespace, as SRU servers and some exports have it."""
    pairs = pairwise(tags)
    return any(one.rpartition("}")[2] == "dc" and "/dc/elements/" in after for one, after in pairs)


SCHEME = Scheme(
    name="dublin-core",
    remap=lambda held: dc_field_items(held.source, "", data_set="AGRIS" in held.databases),
    allow_list=PUBLISHED_ELEMENTS,
)
FORMAT = Format("XML", _recognise, reader(_RECORDS, dc_items), [SCHEME])
