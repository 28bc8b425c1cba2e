"""What AGRIS AP and Dublin Core share: elements as fields, and texts in several languages.

Real files split an alternative title at every comma and an abstract at every semicolon, then
deal the record's language tags out to the pieces in turn, leaving the rest with an empty one.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from analyzers.language import checked_language, guess_language
from analyzers.markup import plain_text
from analyzers.scripts import script_of
from indexer.intake.containers.xml import Element, elements
from indexer.intake.schemes.genres import Genre, genre_of
from indexer.intake.schemes.transforms import TRANSFORMS
from indexer.intake.schemes.transforms.description import add_title
from indexer.intake.schemes.worksheet import WORK, Rule, Worksheet
from indexer.intake.source import Source
from indexer.model import Field, Text
from indexer.model.codes import language_code
from indexer.model.entries import Item, Rejection

# Putting together titles and abstracts that an AGRIS provider's program cut into pieces.

Piece = tuple[str, str]  # the text and its xml:lang

_SENTENCE_END = re.compile(r"[.!?][)\]\"”»]?$")
_SENTENCE_OPENING = re.compile(r"[^\W\d]+[ ,:-]")  # not "T4-" or "V/PC" in a list of results
_CUT_ENTITY = re.compile(r"&(?:amp|quot|lt|gt|nbsp|#0?39)$")
_SURE_LENGTH = 60


def joined_titles(main: str, pieces: list[Piece]) -> list[Piece]:
    """The alternative titles, less any that only repeats the main one."""
    if not _is_cut(pieces, tagged=bool(pieces and pieces[0][1])):
        return [piece for piece in pieces if piece[0] != main]
    titles: list[Piece] = []
    for text, language in pieces:
        held = titles[-1][0] if titles else main
        again = main.startswith(f"{text},") and not main.startswith(held)
        if held == main or again or _other_script(held, text):
            titles.append((text, language))
        else:
            titles[-1] = (f"{held}, {text}", titles[-1][1])
    return [title for title in titles if title[0] != main]


def joined_abstracts(pieces: list[Piece]) -> list[Piece]:
    if not _is_cut(pieces, tagged=True):
        return pieces
    texts = [pieces[0][0]]
    for text, _ in pieces[1:]:
        if _CUT_ENTITY.search(texts[-1][-8:]):
            texts[-1] += f";{_after_entity(texts[-1], text)}{text}"
        elif _starts_abstract(texts[-1], text):
            texts.append(text)
        else:
            texts[-1] += f"; {text}"
    return list(zip(texts, (language for _, language in pieces), strict=False))


def _is_cut(pieces: list[Piece], *, tagged: bool) -> bool:
    """`tagged` says that a whole text would have had a language."""
    return any(
        (tagged and not language) or (text[0].islower() and text[1:2].islower())
        for text, language in pieces[1:]
    ) or any(_CUT_ENTITY.search(text[-8:]) for text, _ in pieces[:-1])


def _after_entity(before: str, text: str) -> str:
    """The space that the cut lost, if there was one: `&quot` then `rice`, `&amp` then `soil`."""
    if before.endswith("&quot"):
        return "" if before[-6:-5] in " (" or not (text[0].isalnum() or text[0] in "(&") else " "
    if before.endswith("39"):
        return " " if before.endswith("s&#039") and not re.match(r"s\b", text) else ""
    return " " * before[: before.rindex("&")].endswith(" ")


def _starts_abstract(before: str, text: str) -> bool:
    if text[0].islower():
        return False
    if _other_script(before, text):
        return True
    if len(text) < _SURE_LENGTH // 2:
        return False
    if not text[0].isupper() or not _SENTENCE_OPENING.match(text):
        return False
    changes = len(text) > _SURE_LENGTH and guess_language(before) != guess_language(text)
    return changes or bool(_SENTENCE_END.search(before[-3:]))


def _other_script(before: str, text: str) -> bool:
    """A Latin name in a Russian title is no new title, so a short piece changes nothing."""
    script = script_of(text)
    return script != script_of(before) and (script != "latin" or len(text) > _SURE_LENGTH)


# Elements as fields, and their values on a worksheet.

XML = "{http://www.w3.org/XML/1998/namespace}"

_LANG = f"{XML}lang"
_PREFIXES = {"/dc/elements/": "dc:", "/dc/terms": "dcterms:", "/agmes/": "ags:", "/agls/": "agls:"}
_INLINE = frozenset({"i", "b", "em", "strong", "sub", "sup", "u", "p", "br", "span", "italic"})
_SCHEMED = re.compile(r"(?i)identifier|classification|relation|^(?:is|has)[A-Z]|references|date")


class Value(NamedTuple):
    name: str  # the element's local name
    text: str
    language: str
    scheme: str  # in lower case, without its prefix
    tag: str  # as kept in the record's source: dc:title[en]
    given: str  # the text as the source keeps it


def reader(
    names: Collection[str], items: Callable[[Element, str], list[Item]]
) -> Callable[[Source], Iterator[Item]]:
    """Reads a file whose records are the elements with these names."""

    def read(source: Source) -> Iterator[Item]:
        for position, element in enumerate(elements(source, names), 1):
            if isinstance(element, Rejection):
                yield element
            else:
                yield from items(element, source.where(position))

    return read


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


def leave(sheet: Worksheet, *unused: Value) -> None:
    for value in unused:
        sheet.leave(value.tag, value.given)


def add_texts(sheet: Worksheet, titles: list[Piece], abstracts: list[Piece]) -> None:
    spoken = sheet.level(WORK).languages
    for text, declared in dict(titles).items():
        if text := plain_text(text):
            add_title(sheet, WORK, text, checked_language(text, language_code(declared), spoken))
    for text, declared in dict(abstracts).items():
        if text := plain_text(text):
            sheet.record.abstracts.append(
                Text(text, checked_language(text, language_code(declared), spoken))
            )


def read_type(sheet: Worksheet, value: Value) -> None:
    kind, form, *_ = genre_of(value.text) or Genre()
    if not (kind or form):
        leave(sheet, value)
    record = sheet.record
    if record.type == "J" and kind == "B" and form != "K":
        return  # a journal's section, such as "Case report" or "Book review"
    record.type = record.type or kind
    if form:
        sheet.add_form(form)
