"""RIS, as Zotero, EndNote and the bibliographic databases write it."""

import re

from analyzers.language import guess_language, language_of
from indexer.intake.allow_lists import allow_unmapped
from indexer.intake.containers.ris import is_ris, read_ris
from indexer.intake.declarations import Format, Scheme, mapped
from indexer.intake.schemes import isbd
from indexer.model import (
    Body,
    Conference,
    Descriptor,
    Field,
    Level,
    Person,
    Project,
    Record,
    Text,
    Title,
)
from indexer.model.codes import language_code
from indexer.model.entries import Entry, Item
from indexer.model.numbers import local_number, record_number
from indexer.model.record import Material

_IN_SERIAL = frozenset({"JOUR", "EJOUR", "MGZN", "NEWS", "INPR", "ABST"})
_IN_BOOK = frozenset({"CHAP", "ECHAP", "CPAPER", "CONF", "ENCYC", "DICT"})
_FORMS = {
    "THES": "U", "RPRT": "R", "CONF": "K", "CPAPER": "K", "PAT": "P", "MAP": "Y", "STAND": "C",
}  # fmt: skip
_MATERIALS: dict[str, Material] = {
    "MAP": "map", "SOUND": "sound", "COMP": "computer", "DATA": "computer", "VIDEO": "video",
    "MPCT": "video", "ART": "graphic", "MUSIC": "music",
}  # fmt: skip


class _Tags:
    """The fields not yet used."""

    def __init__(self, fields: list[Field]) -> None:
        self.left = [field for field in fields if field.value]

    def every(self, *tags: str) -> list[str]:
        taken = [field.value for field in self.left if field.tag in tags]
        self.left = [field for field in self.left if field.tag not in tags]
        return taken

    def lines(self, *tags: str) -> list[str]:
        """For tags whose repetitions some programs write as bare lines."""
        return [line for value in self.every(*tags) for line in value.split("\n")]

    def first(self, *tags: str) -> str:
        for tag in tags:
            for position, field in enumerate(self.left):
                if field.tag == tag:
                    return " ".join(self.left.pop(position).value.split())
        return ""


def ris_items(fields: list[Field], where: str) -> list[Item]:
    record = _record(fields)
    return [Entry(record, where, local=local_number(record))]


def _record(fields: list[Field]) -> Record:
    tags = _Tags(fields)
    kind = tags.first("TY").upper()
    record = Record(scheme="ris", source=fields, material=_MATERIALS.get(kind, ""))
    record.forms = [_FORMS[kind]] if kind in _FORMS else []
    work = record.work
    names = [name for value in tags.every("LA") for name in re.split("[;,]", value)]
    work.languages = [code for code in map(language_code, names) if code]
    title = tags.first("TI", "T1", "CT") or ("" if kind in _IN_BOOK else tags.first("BT"))
    work.titles = isbd.title_proper(record, title)
    work.titles += [Title(" ".join(one.split()), guess_language(one)) for one in tags.every("TT")]
    _add_containers(record, tags, kind)
    _add_names(record, tags)
    _add_imprint(record, tags)
    _add_access(record, tags, kind)
    work.notes = [text for note in tags.every("N1") for text in isbd.statement(note)]
    record.abstracts = [Text(t, language_of(t)) for t in dict.fromkeys(tags.every("AB", "N2"))]
    record.unmapped = tags.left
    return record


def _add_containers(record: Record, tags: _Tags, kind: str) -> None:
    def level(*names: str) -> Level | None:
        title = tags.first(*names)
        return Level(titles=[Title(title, guess_language(title))]) if title else None

    if kind in _IN_SERIAL:
        record.serial = level("JF", "T2", "JO", "JA", "J2")
        record.type, record.levels = "J", "AS"
    elif kind == "GRANT":
        record.kind, record.project = "project", Project()
    else:
        record.host = level("T2", "BT", "JF", "JO") if kind in _IN_BOOK else None
        record.serial = level("T3", "T2")
        record.type = "T" if record.material not in ("", "map", "music") else "B"
        record.levels = ("AM" if record.host else "M") + ("S" if record.serial else "")
    if kind in ("CONF", "CPAPER") and (name := tags.first("C3")):
        (record.host or record.work).conference = Conference(names=isbd.statement(name))
    numbered = record.serial or record.work
    numbered.volume, numbered.issue = tags.first("VL"), tags.first("IS")
    pages = "-".join(filter(None, [tags.first("SP"), tags.first("EP")]))
    if record.levels.startswith("A"):
        (numbered if record.type == "J" else record.work).pages = pages
    else:  # of a whole book, SP is the number of pages
        record.work.collation = isbd.statement(f"{pages} p." if pages.isdigit() else pages)
    if kind == "THES":
        record.work.degree = tags.first("M3")


def _add_names(record: Record, tags: _Tags) -> None:
    work = record.work
    for name in tags.lines("AU", "A1"):
        if name.endswith(","):  # EndNote's mark of a corporate name, whose own commas it doubles
            work.bodies.append(Body(name[:-1].replace(",,", ",")))
        else:
            work.people.append(Person(name))
    editors = [Person(name, role="editor") for name in tags.lines("A2", "ED")]
    (record.host or work).people += editors
    work.people += [Person(name, role="contributor") for name in tags.lines("A4")]
    if work.people:
        for person, address in isbd.shared_out(work.people, tags.every("AD")):
            person.affiliations += isbd.statement(" ".join(address.split()))


def _add_imprint(record: Record, tags: _Tags) -> None:
    imprint = record.host or record.work
    imprint.places = isbd.statement(tags.first("CY", "PP"))
    imprint.publishers = isbd.statement(tags.first("PB"))
    imprint.edition = isbd.statement(tags.first("ET"))
    date = "-".join(part for part in tags.first("PY", "Y1", "DA").split("/")[:3] if part)
    isbd.set_date(record, date)
    if record.project and record.year:
        record.project.start = f"{record.year}00"


def _add_access(record: Record, tags: _Tags, kind: str) -> None:
    numbers = (part.strip() for value in tags.every("AN") for part in value.split(";"))
    record.numbers = [record_number(value, record.kind) for value in numbers if value]
    for value in tags.lines("SN"):
        for part in re.split(r"[;,]| (?=[\dX-]{9,}(?: |$))", value):
            found = isbd.standard_number(part, serial=kind in _IN_SERIAL)
            if found and kind in ("RPRT", "PAT") and not isbd.is_standard(part):
                found[0].type = "report"
            record.numbers += found
    record.numbers += isbd.doi_number(tags.first("DO"))
    record.descriptors = [Descriptor(line.strip(), type="local") for line in tags.lines("KW")]
    record.descriptors = [one for one in record.descriptors if one.label]
    record.urls = [url for line in tags.lines("UR") for url in re.split(r";\s*(?=http)", line)]
    record.call_numbers = tags.every("CN")


# Further titles, names, dates and numbering. The rest of RIS is for a reader's own use.
_PUBLIC_TAGS = frozenset({
    "TY", "TI", "T1", "T2", "T3", "CT", "BT", "ST", "OP", "JF", "JO", "JA", "J1", "J2", "A2", "A3",
    "PY", "Y1", "DA", "VL", "IS", "SP", "EP", "NV", "ET", "CY", "PP", "PB", "DO", "M3", "C7", "DB",
})  # fmt: skip

SCHEME = Scheme(
    name="ris",
    remap=lambda held: ris_items(held.source, ""),
    allow_list=allow_unmapped(lambda tag: tag in _PUBLIC_TAGS),
)
FORMAT = Format("RIS", is_ris, mapped(read_ris, ris_items), [SCHEME])
