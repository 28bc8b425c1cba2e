"""What AGRIS AP and Dublin Core share: elements as fields, and texts in several languages."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from analyzers.markup import plain_text
from indexer.codes import language_code
from indexer.model import Field, Text
from indexer.readers.xml import Element
from indexer.schemes.fragments import Piece, checked_language
from indexer.schemes.transforms import TRANSFORMS
from indexer.schemes.transforms.titles import add_title
from indexer.schemes.worksheet import Rule, Worksheet

XML = "{http://www.w3.org/XML/1998/namespace}"

_LANG = f"{XML}lang"
_PREFIXES = {"/dc/elements/": "dc:", "/dc/terms": "dcterms:", "/agmes/": "ags:", "/agls/": "agls:"}
_INLINE = frozenset({"i", "b", "em", "strong", "sub", "sup", "u", "p", "br", "span", "italic"})
_SCHEMED = re.compile(r"(?i)identifier|classification|relation|^(?:is|has)[A-Z]|references|date")
_TYPES = (
    ("thesis|dissertation|skripsi|tesis|disertasi|tugas akhir|นิพนธ์(?!ต้นฉบับ)", "B", "U"),
    ("proceeding|prosiding", "B", "K"),
    ("poster|presentation", "I", "K"),
    ("conference|konferensi|การประชุม", "", "K"),
    ("article|journal|artikel|jurnal|บทความ", "J", ""),
    ("report|working ?paper|laporan|รายงาน", "B", "R"),
    ("patent", "", "P"),
    ("standard", "B", "C"),
    ("book|monograph|buku|หนังสือ", "B", ""),
    ("bibliograph", "", "Z"),
    ("map|atlas", "", "Y"),
    ("video|film|sound|audio|software", "T", ""),
    ("preprint|^other", "I", ""),
)


class Value(NamedTuple):
    name: str  # the element's local name
    text: str
    language: str
    scheme: str  # in lower case, without its prefix
    tag: str  # as kept in the record's source: dc:title[en]
    given: str  # the text as the source keeps it


def element_fields(record: Element) -> list[Field]:
    """Every element that holds text, as the record's source keeps it."""
    fields = []
    for element in record.iterdescendants("*"):
        text = _own_text(element) if len(element) else element.text
        if not text or text.isspace():
            continue
        name, tag = _names(str(element.tag))
        if name in _INLINE:
            continue
        spaced = "\n" in text or "  " in text or "\t" in text
        text = " ".join(text.split()) if spaced else text.strip()
        language, scheme = None, ""
        for key, given in element.items():
            if key == _LANG:
                language = given
            elif key == "scheme" or key.endswith("type"):
                scheme = given
        if language is None and name == "alternative":
            parent = element.getparent()
            language = None if parent is None or (parent.text or "").strip() else parent.get(_LANG)
        if qualifiers := f"{scheme} {language or ''}".strip():
            tag = f"{tag}[{qualifiers}]"
        fields.append(Field(tag, text))
    return fields


def values(fields: list[Field]) -> Iterator[Value]:
    """A mapping sees only these, so that it can be run again on a stored record."""
    for field in fields:
        name, language, scheme = _tag_parts(field.tag)
        yield Value(name, field.value, language, scheme, field.tag, field.value)


@lru_cache(maxsize=1_024)
def _tag_parts(tag: str) -> tuple[str, str, str]:
    """The name, language and scheme in a tag such as `dc:subject[ags:AGROVOC en]`."""
    prefixed, _, qualifiers = tag.removesuffix("]").partition("[")
    name = prefixed.rpartition(":")[2]
    scheme, _, language = qualifiers.rpartition(" ")
    if not scheme:
        initials = language.isupper() and len(language) > 2 and name.startswith("subject")
        if initials or ":" in language or _SCHEMED.search(name) or not language_code(language):
            scheme, language = language, ""
    return name, language, scheme.rpartition(":")[2].lower()


def _own_text(element: Element) -> str:
    """With italics and the like, but without the elements that refine it."""
    if _names(str(element[0].tag))[0] in _INLINE:
        return "".join(element.itertext())
    return (element.text or "") + (element[-1].tail or "")


@lru_cache(maxsize=1_024)
def _names(tag: str) -> tuple[str, str]:
    namespace, _, name = tag.rpartition("}")
    return name, next((short for key, short in _PREFIXES.items() if key in namespace), "") + name


@lru_cache(maxsize=1_024)
def rule_for(tag: str, level: str = "") -> Rule:
    return Rule(tag=tag, level="S" if level == "S" else "M" if level == "M" else "")


def apply(sheet: Worksheet, transform: str, value: Value, level: str = "") -> None:
    TRANSFORMS[transform](sheet, rule_for(value.tag, level), value.text)


def add_texts(sheet: Worksheet, titles: list[Piece], abstracts: list[Piece]) -> None:
    rule = rule_for("")
    spoken = sheet.level(rule).languages
    for text, declared in dict(titles).items():
        if text := plain_text(text):
            add_title(sheet, rule, text, checked_language(text, declared, spoken))
    for text, declared in dict(abstracts).items():
        if text := plain_text(text):
            sheet.record.abstracts.append(Text(text, checked_language(text, declared, spoken)))


def read_type(sheet: Worksheet, value: Value) -> None:
    kind, form = _type_and_form(value.text)
    if not (kind or form):
        sheet.leave(value.tag, value.given)
    record = sheet.record
    if record.type == "J" and kind == "B" and form != "K":
        return  # a journal's section, such as "Case report" or "Book review"
    record.type = record.type or kind
    if form and form not in record.forms:
        record.forms.append(form)


@lru_cache(maxsize=1_024)
def _type_and_form(text: str) -> tuple[str, str]:
    if len(text) == 1:  # an AGRIS code
        return (text, "") if text in "BIJT" else ("", text if text in "CDEKPQRUVYZ" else "")
    found = ((kind, form) for words, kind, form in _TYPES if re.search(words, text.lower()))
    return next(found, ("", ""))
