"""CARIS printouts, turned back into the tags that they were printed from."""

import re
from collections.abc import Iterator

from indexer.intake.containers.boundaries import Boundaries, TypedField, loose_end
from indexer.intake.containers.tagged import TaggedRecord
from indexer.intake.containers.text import head_text, lines
from indexer.intake.source import Source
from indexer.model import Field
from indexer.model.entries import Rejection

# By a label's letters alone: printouts differ in spacing and full stops.
_TAGS = {
    "001": "LOCALRECORDNUMBER LOCALRECORDNO",
    "002": "STATUS",
    "003": "PROJECTCODE",
    "004": "STARTINGDATE STARTDATE",
    "005": "DURATION",
    "006": "TERMINATIONDATE",
    "007": "EXCHANGELANGUAGE",
    "008": "OTHERLANGUAGE WORKINGLANGUAGE",
    "009": "DATEOFINFORMATION",
    "010": "TITLE TITLEENGLISH",
    "011": "OBJECTIVES OBJECTIVE OBJECTIVESENGLISH",
    "012": "TITLEOTHERLANG TITLEOTHERLANGUAGE",
    "013": "OBJECTIVESOTHERLANG OBJECTIVESOTHERLANGUAGE",
    "019": "PUBLICATIONS PUBLICATION",
    "020": "CATEGORYPRIM CATEGORYPRIMARY CATEGORY",
    "021": "CATEGORYSEC CATEGORYSECOND CATEGORYSECONDARY CATEGORIESSEC",
    "025": "AGROVOCDESCRIPTORS DESCRIPTORS",
    "026": "PROPOSEDDESCRIPTORS PROPOSEDAGROVOCDESCRIPTORS",
    "027": "LOCALDESCRIPTORS LOCALTERMS",
    "030": "INSTNAME INSTITUTION INSTITUTIONNAME",
    "031": "INSTADDR INSTADDRESS ADDRESS",
    "040": "RESEARCHLEADER LEADER",
    "042": "COWORKER COWORKERS",
    "060": "BUDGETAMOUNT ANNUALBUDGET BUDGET",
    "062": "BUDGETSOURCE SOURCE FUNDINGAGENCY",
    "065": "NOTES NOTE",
}
_LABELS = {label: tag for tag, labels in _TAGS.items() for label in labels.split()}
_LINE = re.compile(r"\s*([A-Za-z][A-Za-z ().-]{2,40}?)\s*\d{0,2}\s*:(.*)", re.DOTALL)
_MFN = re.compile(r"\s*(\d{1,9})\s*(?:\\?\*){3}\s*")
_RESEARCHER = re.compile(r"(?is)(.*?)\s*(?:\bNation\w* ?: ?(\w\w\b)?\s*)?(?:SPECIALI?TY ?:(.*))?")
_OPENING = re.compile(r"LOCAL RECORD N[A-Z.]+ ?:|(?:^\s*\d+|\d{5}) \*{3} *$")
_ONCE = ("002", "003", "004", "005", "006", "009", "010", "020", "030", "040")
_SENTENCES = ("010", "012")
_LAST_CO_WORKER = 58


def is_printout(source: Source) -> bool:
    tags = {_label(line)[0] for line in head_text(source)[:6_000].splitlines()}
    return "001" in tags and len(tags - {""}) >= 2


def _label(line: str) -> tuple[str, str]:
    found = _LINE.fullmatch(line)
    tag = _LABELS.get(re.sub("[^A-Z]", "", found[1].upper()), "") if found else ""
    return (tag, found[2].strip()) if found and tag else ("", line.strip())


def read_printout(source: Source) -> Iterator[TaggedRecord | Rejection]:
    bounds = Boundaries(source, _OPENING)
    printed: list[TypedField] = []
    where, size, in_capitals, has_mfns = "", 0, True, False
    for number, line in bounds.numbered(lines(source, clip=True)):
        tag, text = _label(line)
        label = line.partition(":")[0].strip()
        is_mfn = bool(_MFN.fullmatch(line))
        if tag == "001" or is_mfn:
            if has_mfns and not is_mfn and printed:
                for damaged in loose_end(printed[-1:]):  # this project's own MFN line
                    bounds.left_out(damaged.line)
            yield from bounds.records(where, printed, size, _ONCE, _fields)
            printed, size, where = [], 0, source.where(number, "project at line")
            in_capitals, has_mfns = label.isupper(), has_mfns or is_mfn
        elif in_capitals and not label.isupper():  # "source: ..." within a wrapped sentence
            tag, text = "", line.strip()
        size += len(line) + 1
        fits = size <= source.options.max_record_bytes
        if tag and (fits or not printed):
            where = where or source.where(number, "project at line")
            printed.append(TypedField(tag, [text], number))
        elif printed and fits:
            _add_line(printed, text, number)
        elif text and not printed and not is_mfn:
            bounds.left_out(number)
    yield from bounds.records(where, printed, size, _ONCE, _fields)
    bounds.close()


def _add_line(printed: list[TypedField], text: str, number: int) -> None:
    unknown = _LINE.fullmatch(text)
    of_researcher = unknown and re.match("(?i)special|nation", unknown[1])
    if unknown and unknown[1].isupper() and " " in unknown[1] and not of_researcher:
        printed.append(TypedField(unknown[1], [unknown[2]], number))
    elif not text or re.search(r"[\w/]", text):
        printed[-1].lines.append(text)


def _fields(printed: list[TypedField]) -> Iterator[Field]:
    seen: set[str] = set()
    co_worker = 40
    for field in printed:
        tag, value = field.tag, field.value
        if tag == "011" and seen & {"011", "012"}:  # both objectives have one label
            tag = "013"
        elif tag == "042":
            co_worker = min(co_worker + 2, _LAST_CO_WORKER)
            tag = f"{co_worker:03}"
        seen.add(tag)
        if field.tag in ("040", "042"):
            yield from _researcher(tag, value)
        elif value:
            yield Field(tag, _without_full_stop(value) if tag in _SENTENCES else value)


def _researcher(tag: str, value: str) -> Iterator[Field]:
    parts = _RESEARCHER.fullmatch(value)
    name, nation, speciality = parts.groups("") if parts else (value, "", "")
    if name := _without_full_stop(name):
        yield Field(tag, f"{name} -n{nation.upper()}" if nation else name)
    if speciality.strip():
        yield Field(f"{int(tag) + 1:03}", speciality.strip())


def _without_full_stop(text: str) -> str:
    """The print format ends titles and names with a full stop; an initial keeps its own."""
    kept = re.search(r"(?:\b[A-Z]|\b(?:spp?|Jr|Sr|etc)|\.)\.$", text[-8:])
    return text if kept else text.removesuffix(".")
