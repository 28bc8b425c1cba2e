"""The description in MARC: titles, edition, imprint, collation, series and notes."""

import re

from analyzers.language import guess_language, language_of
from analyzers.languages.thai.spelling import has_thai
from analyzers.numbering import parse_citation, parse_numbering
from indexer.intake.containers.marc import DataField
from indexer.intake.schemes import isbd
from indexer.model import Level, Number, Record, Text, Title

# Titles: 245 with its parallel titles, and the added ones.

_NONFILING_INDICATOR = {"130": 0, "222": 1, "240": 1, "242": 1, "245": 1, "730": 0, "740": 0}
_LINKS = {"=": " = ", ";": " ; ", ",": ", ", ":": " : "}
_GMD = re.compile(r"\s*\[([^\[\]]*)\]?")


def title_statement(record: Record, field: DataField) -> None:
    parts = [part for part in map(isbd.bare, _joined(field).split(" = ")) if part]
    first, *parallels = parts or [""]
    work = record.work
    if first:
        language = language_of(first, next(iter(work.languages), ""))
        _add(record, Title(first, language, nonfiling=_nonfiling(field, first)))
    for value in parallels:
        _add(record, Title(value, guess_language(value)))
    work.responsibility = work.responsibility or isbd.bare(" ".join(field.all("c")))
    if medium := field.first("h"):
        bracketed = _GMD.match(medium)
        record.gmd = isbd.bare(bracketed[1] if bracketed else medium)


def added_title(record: Record, field: DataField) -> None:
    value = isbd.bare(_joined(field))
    if not value:
        return
    title = Title(value, guess_language(value), nonfiling=_nonfiling(field, value))
    if field.tag == "242":
        title.translated = True
        title.language = isbd.declared_language(field.first("y")) or title.language
    else:
        title.variant = not (field.tag == "246" and field.indicators[1] == "1")
    _add(record, title)


def _add(record: Record, title: Title) -> None:
    held = {one.value.casefold() for one in record.work.titles}
    if title.value.casefold() not in held:
        record.work.titles.append(title)


def _joined(field: DataField) -> str:
    """The title's parts with ISBD's marks between them, whether or not the record has them."""
    # INDOMARC's parallel title is $l, which old printouts and their retypings show as $1.
    codes = "abfgknpsl1" if field.tag == "245" else "abnp"
    text = mark = ""
    for code, value in field.subfields:
        if code in codes and not value.startswith("http"):
            if value[0] in "=:;" and text:  # the mark typed after the code
                mark, value = value[0], value[1:].strip()
            if text:
                text = _linked(text, "=" if code in "l1" else mark, code)
            text += isbd.trimmed(value)
        if code in codes or code == "h":
            mark = value[-1:]
    return text


def _linked(text: str, mark: str, code: str) -> str:
    if mark in _LINKS:
        return text + _LINKS[mark]
    if code in "np" or mark == ".":
        return text + (" " if text[-1] in ".?!" else ". ")
    return text + " : "


def _nonfiling(field: DataField, title: str) -> int:
    position = _NONFILING_INDICATOR.get(field.tag)
    digit = "" if position is None else field.indicators[position]
    count = int(digit) if digit.isdecimal() else 0
    # Some systems put other things in this indicator; an article never ends inside a word.
    whole_words = 0 < count < len(title) and not title[count - 1].isalnum()
    return count if whole_words and not has_thai(title[:count]) else 0


# The areas of the description after the title: edition, imprint, collation, series, notes.


def edition(record: Record, field: DataField) -> None:
    record.work.edition += isbd.statement(_with_marks(field, {"a": ", ", "b": " / "}))


def special_area(record: Record, field: DataField) -> None:
    """A map's scale, a computer file's characteristics, or the form of printed music."""
    text = _with_marks(field, {"a": " ; ", "b": " ; ", "c": " "})
    record.special_area = " ; ".join(filter(None, [record.special_area, text]))


def imprint(record: Record, field: DataField) -> bool:
    """The publisher's statement. A printer's, or a copyright date, only fills a gap."""
    work = record.work
    secondary = field.tag == "264" and field.indicators[1] not in " 1"
    whole = True
    for held, code in ((work.places, "a"), (work.publishers, "b"), (work.dates, "c")):
        parts = [_unbracketed(isbd.bare(part)) for part in field.all(code)]
        texts = isbd.statement(" ; ".join(filter(None, parts)))
        if texts and held and (secondary or texts[0].language == held[0].language):
            whole = False
        else:
            held += texts
    return whole


def _unbracketed(text: str) -> str:
    """One pair of brackets may span several elements, as in "[S.l. : s.n.]": each gets its own."""
    opened = text.count("[") - text.count("]")
    return text + "]" if opened > 0 else "[" + text if opened < 0 else text


def collation(record: Record, field: DataField) -> None:
    marks = {"a": ", ", "f": " ", "g": " ", "b": " : ", "c": " ; ", "e": " + "}
    if text := _with_marks(field, marks):
        held = record.work.collation
        if held and has_thai(held[0].value) == has_thai(text):
            held[0].value += f" + {text}"
        else:
            held += isbd.statement(text)


def series(record: Record, field: DataField) -> None:
    parts = field.all("t") if field.tag in ("800", "810", "811") else field.all("a")
    name = ". ".join(map(isbd.bare, [*parts, *field.all("np")]))
    if subtitles := [isbd.bare(part) for part in field.all("b") if field.tag == "490"]:
        name = " : ".join([name, *subtitles])
    name, _, responsibility = name.partition(" / ")
    if not name:
        return
    serial = record.serial = record.serial or Level()
    if not serial.titles:
        serial.volume = isbd.bare(field.first("v"))
        serial.responsibility = responsibility or isbd.bare(field.first("c"))
    if name.casefold() not in (title.value.casefold() for title in serial.titles):
        serial.titles.append(Title(name, isbd.term_language(name), variant=bool(serial.titles)))
    add_numbers(record, isbd.standard_number(field.first("x"), serial=True))


def host_item(record: Record, field: DataField) -> bool:
    """The book or journal that an analytic is part of."""
    name, part = isbd.bare(field.first("t") or field.first("a")), " ".join(field.all("g"))
    found = parse_numbering(part)
    if field.tag == "786" and not name:  # Dublin Core's source, as OJS and DSpace write it
        name, found, _ = parse_citation(field.first("n"))
        if not (found.volume or found.issue):
            return False
    elif field.tag == "786" and not (found.volume or found.issue):
        return False  # a source of the data, not a journal
    level = field.first("7")[3:4]
    in_serial = level == "s" if level else bool(field.all("x") or found.volume or found.issue)
    in_serial = in_serial or not (level or field.all("zdh"))
    if not name or (record.serial if in_serial else record.host):
        return False
    host = Level(titles=[Title(name, isbd.term_language(name))])
    host.publishers = isbd.statement(isbd.bare(field.first("d")))
    if field.first("t"):
        host.responsibility = isbd.bare(field.first("a"))
    if in_serial and any(found):
        host.volume, host.issue, host.pages = found
    elif in_serial:
        host.collation = isbd.statement(isbd.bare(part))
    else:
        record.work.pages = found.pages or isbd.bare(part)
    if not record.work.dates and (year := re.search(r"\(([^()]*\d{4})\)", part)):
        host.dates = isbd.statement(year[1])
    setattr(record, "serial" if in_serial else "host", host)
    record.levels = "AM" if record.host else "AS"
    add_numbers(record, isbd.standard_number(field.first("x"), serial=True))
    add_numbers(record, isbd.standard_number(field.first("z")))
    return True


def note(record: Record, field: DataField) -> bool:
    if field.tag in ("541", "542", "561", "583") and field.indicators[0] == "0":
        return False  # the indicator marks it private
    words = " ".join(value for code, value in field.subfields if code.isalpha() and code != "x")
    if not any(map(str.isalpha, words)) and field.tag >= "590":
        return False  # a local code, such as a branch's number
    record.work.notes += isbd.statement(isbd.bare(words))
    if field.tag == "502":
        record.work.degree = isbd.bare(field.first("b"))
    return True


def abstract(record: Record, field: DataField) -> None:
    if text := " ".join(field.all("ab")):
        record.abstracts.append(Text(text, language_of(text)))


def add_numbers(record: Record, numbers: list[Number]) -> None:
    record.numbers += [number for number in numbers if number not in record.numbers]


def _with_marks(field: DataField, marks: dict[str, str]) -> str:
    """The subfields, each after the mark the cataloguer typed or else the one ISBD gives it."""
    text = ""
    for code, value in field.subfields:
        if code in marks:
            typed = text.endswith((":", ";", "+", "/", "=", ","))
            text += (" " if typed else marks[code] if text else "") + value
    return isbd.bare(text)
